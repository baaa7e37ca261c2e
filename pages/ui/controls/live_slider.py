"""A slider whose results follow the hand during a drag."""

from collections.abc import Callable
from typing import Any

from pages.ui.controls.live_edits import mount_editable
from pages.ui.session import state


def live_slider(
    label: str, key: str, value: int, low: int, high: int, apply: Callable[[int], object]
) -> None:
    """Draw it after the results that it changes, since the browser sends the next value once it is drawn."""

    def move(edit: dict[str, Any]) -> None:
        if isinstance(edit.get("value"), int):
            with state.gesture(key, edit.get("gesture")):
                apply(min(max(edit["value"], low), high))

    mount_editable("slider", key, {"label": label, "value": value, "low": low, "high": high}, move)
