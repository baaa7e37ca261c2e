"""A typed cell as text. The worker process imports this module, so it needs only the standard library."""

from decimal import Decimal
from typing import Any

MAX_COLUMNS = 256
MAX_CELL_LENGTH = 400  # room for a whole address, even as JSON


def cell_text(cell: Any) -> str:
    """A true number such as 1.234 gains a zero, so that it cannot be taken for 1,234."""
    text = "" if cell is None else str(cell)[:MAX_CELL_LENGTH]
    has_three_decimals = isinstance(cell, float | Decimal) and text[-4:-3] == "." and "e" not in text
    return text + "0" if has_three_decimals else text
