"""The floor on regret, drawn under a figure's curves."""

import pandas as pd

from drama_core._utils.text import plus_minus
from drama_core.plots import marks, style
from drama_core.plots.regret.curves import Line

NAME = "Floor: no online policy loses less"
MEANING = "No policy that cannot see the future loses less than this."


def floor_lines(floor: pd.DataFrame | None, x: str, unit: str, log: bool, explained: bool) -> list[Line]:
    """One line, or none if there is no floor to draw."""
    if floor is not None and log:
        floor = floor[floor["regret"] > 0]
    if floor is None or floor.empty:
        return []
    curve = style.curve(
        floor[x],
        floor["regret"],
        name=NAME,
        mode="lines" if len(floor) > 1 else "lines+markers",
        line={"color": style.GREY, "width": 2},
        fill="tozeroy",
        fillcolor=style.faded(style.GREY, 0.25),
        text=[plus_minus(row.regret, row.margin, unit) for row in floor.itertuples()],
        hovertemplate="%{text}",
    )
    label = "<b>Floor</b> no policy loses less" if explained else "<b>Floor</b>"
    return [Line([curve], label, floor["regret"].iloc[-1], marks.INK, MEANING)]
