"""Regret against the number of requests, with the slopes that theory proves."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import typeset_label
from drama_core.experiments.scaling import fitted_rows
from drama_core.experiments.tasks import FLOOR
from drama_core.plots import style
from drama_core.plots.regret.curves import REQUESTS, Line, curves_figure, policy_lines
from drama_core.plots.regret.floor import floor_lines
from drama_core.theory.rates import BOUNDED, Bound, Guarantee

CLEARANCE = 1.15  # the ratio between a slope and the nearest point of its curve


def scaling_figure(
    table: pd.DataFrame,
    unit: str = "",
    log: bool = True,
    proved: Mapping[str, Guarantee] | None = None,
    floor: pd.DataFrame | None = None,
    explained: bool = False,
    kinks: Mapping[str, tuple[int, str]] | None = None,
) -> go.Figure:
    """With `explained`, labels say what each policy does, which needs more width than a phone has.

    With `proved` they say how its regret grows. `kinks` gives a horizon to point at on a curve, and a note.
    """
    log = log and bool((table["regret"] > 0).any())
    curves = dict(list(table.groupby("policy", sort=False)))
    lines = policy_lines(table, "horizon", unit, log, explained)
    notes = [_kink_note(curves[name], *kink, log) for name, kink in (kinks or {}).items()]
    if proved:
        lines = [
            _with_theory(line, name, proved[name], rows, log)
            for line, (name, rows) in zip(lines, curves.items(), strict=True)
        ]
    lines = [*floor_lines(floor, "horizon", unit, log, explained), *lines]
    title = f"{REQUESTS}, <i>T</i>"
    return curves_figure(lines, title, unit, log, log, arrows=[note for note in notes if note])


def _with_theory(line: Line, name: str, proved: Guarantee, rows: pd.DataFrame, log: bool) -> Line:
    """The label gains the proved growth, and the curve a dotted slope."""
    if name == FLOOR or not line.end:
        return line
    slope = _slope(name, rows, proved) if log else []
    claim = "no rate is proved"
    if proved.rate is not None:
        claim = f"proved growth: {typeset_label('bounded' if proved.rate == BOUNDED else proved.growth)}"
        claim = f"┈ {claim}" if slope else f"{claim}, in the long run"
    return line._replace(traces=[*line.traces, *slope], label=f"<b>{name}</b><br>{claim}")


def _slope(name: str, rows: pd.DataFrame, proved: Guarantee) -> list[style.Part]:
    """A theorem gives no height. So a ceiling is drawn above all of its curve, and a floor below."""
    fitted = fitted_rows(rows)
    fitted = fitted[fitted["horizon"].isin(proved.visible(fitted["horizon"].to_numpy(dtype=float)))]
    if proved.rate is None or fitted.empty or (fitted["regret"] <= 0).any():
        return []
    horizons = fitted["horizon"].to_numpy(dtype=float)
    shape = proved.rate.shape(horizons)
    ratios = fitted["regret"].to_numpy() / shape
    height = ratios.min() / CLEARANCE if proved.bound == Bound.LOWER else ratios.max() * CLEARANCE
    dotted = {"color": style.colour(name), "width": 1.5, "dash": "dot"}
    return [style.curve(horizons, height * shape, line=dotted, hoverinfo="skip", name="Theory (slope only)")]


def _kink_note(rows: pd.DataFrame, horizon: int, text: str, log: bool) -> style.Part | None:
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
    place: style.Part = {
        "ax": -30 if is_early else -60,
        "ay": -150 if is_early else 0,
        "xanchor": "left" if is_early else "right",
    }
    font = {"size": style.FONT_SIZE - 1, "color": colour}
    x, y = np.log10([point["horizon"], point["regret"]])
    return style.note(text, x, y, font=font, align="left", **arrow, **place)
