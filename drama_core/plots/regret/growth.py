"""Regret against the number of requests, with the slopes that theory proves."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import typeset_label
from drama_core.experiments.scaling import fitted_rows
from drama_core.experiments.tasks import FLOOR
from drama_core.plots import style
from drama_core.plots.regret.curves import Line, curves_figure, policy_lines
from drama_core.plots.regret.floor import floor_lines
from drama_core.theory.rates import BOUNDED, Bound, Guarantee

SLOPE = "Theory (slope only)"
GUIDES = "┈ the slope that theory proves"
CLEARANCE = 1.1  # the ratio between a slope and the nearest point of its curve


def scaling_figure(
    table: pd.DataFrame,
    unit: str = "",
    log: bool = True,
    proved: Mapping[str, Guarantee] | None = None,
    floor: pd.DataFrame | None = None,
    explained: bool = False,
    kinks: Mapping[str, tuple[int, str]] | None = None,
    requests: str = "requests",
) -> go.Figure:
    """With `explained`, labels say what each policy does, which needs more width than a phone has.

    With `proved` the curves get dotted slopes. `kinks` gives a horizon to point at on a curve, and a note.
    """
    log = log and bool((table["regret"] > 0).any())
    curves = dict(list(table.groupby("policy", sort=False)))
    lines = policy_lines(table, "horizon", unit, log, explained)
    notes = [_kink_note(table, curves[name], *kink, log) for name, kink in (kinks or {}).items()]
    if proved:
        lines = [
            _with_theory(line, name, proved[name], table, log)
            for line, name in zip(lines, curves, strict=True)
        ]
    lines = [*floor_lines(floor, "horizon", unit, log, explained), *lines]
    has_slopes = any(trace.get("name") == SLOPE for line in lines for trace in line.traces)
    key = [style.note(GUIDES, 1, 1, "x domain", "y domain", xanchor="right", yanchor="bottom")] * has_slopes
    title = f"Number of {requests}, <i>T</i>"
    return curves_figure(lines, title, unit, log, log, notes=key, arrows=[note for note in notes if note])


def _with_theory(line: Line, name: str, proved: Guarantee, table: pd.DataFrame, log: bool) -> Line:
    """The curve gains a dotted slope, and its label tells the proved growth on hover."""
    if name == FLOOR or not line.end or proved.rate is None:
        return line
    growth = typeset_label("bounded" if proved.rate == BOUNDED else proved.growth)
    slope = _slope(name, table, proved) if log else []
    return line._replace(traces=[*line.traces, *slope], meaning=f"{line.meaning}<br>Proved growth: {growth}")


def _slope(name: str, table: pd.DataFrame, proved: Guarantee) -> list[style.Part]:
    """A theorem gives no height. So a ceiling is drawn above all of its curve, and a floor below.

    It begins where no other policy's curve is near enough to be taken for its own.
    """
    fitted = fitted_rows(table[table["policy"] == name])
    fitted = fitted[fitted["horizon"].isin(proved.visible(fitted["horizon"].to_numpy(dtype=float)))]
    if proved.rate is None or fitted.empty or (fitted["regret"] <= 0).any():
        return []
    horizons = fitted["horizon"].to_numpy(dtype=float)
    shape = proved.rate.shape(horizons)
    ratios = fitted["regret"].to_numpy() / shape
    height = ratios.min() / CLEARANCE if proved.bound == Bound.LOWER else ratios.max() * CLEARANCE
    dotted = {"color": style.colour(name), "width": 1.5, "dash": "dot"}
    others = table[~table["policy"].isin([name, FLOOR])]
    ratio = others["regret"] / others["horizon"].map(dict(zip(horizons, height * shape, strict=True)))
    crowded = others.loc[ratio.between(CLEARANCE**-2, CLEARANCE**2), "horizon"]
    clear = horizons > max(crowded, default=0)
    guide = style.curve(horizons[clear], height * shape[clear], line=dotted, hoverinfo="skip", name=SLOPE)
    return [guide] if clear.sum() > 1 else []


def _kink_note(
    table: pd.DataFrame, rows: pd.DataFrame, horizon: int, text: str, log: bool
) -> style.Part | None:
    """At the computed point nearest to `horizon`, or at the curve's end if that comes first."""
    rows = rows[rows["regret"] > 0].sort_values("horizon")
    if len(rows) < 2 or horizon <= rows["horizon"].iloc[0] or not log:
        return None
    point = rows.iloc[np.abs(np.log(rows["horizon"] / horizon)).argmin()]
    colour = style.colour(point["policy"])
    is_early = point["horizon"] ** 2 < rows["horizon"].min() * rows["horizon"].max()
    arrow: style.Part = {
        "showarrow": True,
        "arrowcolor": colour,
        "arrowhead": 0,
        "arrowwidth": 1,
        "standoff": 4,
    }
    x, y = np.log10([point["horizon"], point["regret"]])
    place: style.Part = {"ax": -60, "ay": 0, "xanchor": "right"}
    if is_early:  # above the curves' low ends, in the axes' own units so that the axis can make room
        top = y + 0.32 * np.ptp(np.log10(table.loc[table["regret"] > 0, "regret"]))
        left = np.log10(rows["horizon"].min())
        place = {"ax": left, "ay": top, "axref": "x", "ayref": "y", "xanchor": "left", "yanchor": "top"}
    font = {"size": style.FONT_SIZE - 1, "color": colour}
    return style.note(text, x, y, font=font, align="left", **arrow, **place)
