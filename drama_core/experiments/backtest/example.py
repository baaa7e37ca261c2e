"""The bundled order log, which scripts/build_example_log.py invents."""

from functools import cache

from drama_core._utils.locations import ASSETS
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders.reader import read_demand

EXAMPLE_FILE = ASSETS / "invented_orders.csv"
EXAMPLE_NAME = "Invented example"


@cache
def example_log() -> Demand:
    """Shared by all callers, who must not change it."""
    return read_demand(EXAMPLE_FILE)
