"""Curves of expected regret, each labelled at its right end."""

import html
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import titled
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.sentences.policy_names import BEST
from drama_core.explain.sentences.regret import shown
from drama_core.plots import marks, style
from drama_core.policies.catalogue import card_for

HEIGHT = 420
LABEL_ROOM = 0.052  # a label's share of the height of the lowest plot that the app draws
LETTER_WIDTH = 0.54 * style.FONT_SIZE
WIDEST_MARGIN = 340
LEADER = 14  # pixels
REQUESTS = "Number of requests"


class Line(NamedTuple):
    """Its traces, and the label that goes beside its `end`, a regret."""

    traces: list[style.Part]
    label: str
    end: float
    colour: str
    meaning: str = ""


def regret_title(unit: str) -> str:
    return titled("Regret: average loss against hindsight", unit)


def policy_lines(
    table: pd.DataFrame, x: str, unit: str, log: bool = False, explained: bool = False
) -> list[Line]:
    """With `explained`, each label also says what its policy does. A column `tagline` overrides that."""
    lines = []
    for name, every_row in table.groupby("policy", sort=False):
        rows = every_row[every_row["regret"] > 0] if log else every_row
        card = card_for(name)
        label = f"<b>{name}</b>"
        if rows.empty:
            label += " loses 0"
        elif "tagline" in rows and rows["tagline"].notna().all():
            label += f" {rows['tagline'].iloc[0]}"
        elif explained and card:
            label += f" {card.tagline}"
        end = rows.sort_values(x)["regret"].iloc[-1] if len(rows) else 0.0
        traces = _policy_traces(name, rows, x, unit, log)
        line = Line(traces, label, end, style.colour(name), marks.about(name).get("hovertext", ""))
        is_floor = "verdict" in rows and len(rows) > 1 and rows["verdict"].eq("floor").all()
        lines.append(_as_floor(line, explained and "tagline" not in rows) if is_floor else line)
    return lines


def _as_floor(line: Line, explained: bool) -> Line:
    """The best possible policy is the top of a grey area, which no other policy can enter."""
    *band, curve = line.traces
    shaded = {
        "line": {"color": style.GREY, "width": 1.5},
        "fill": "tozeroy",
        "fillcolor": style.faded(style.GREY, 0.22),
    }
    label = f"{line.label.partition('</b>')[0]}</b>: no policy loses less" if explained else line.label
    label = label.replace(f"<b>{FLOOR}</b>", f"<b>{BEST}</b>")
    return line._replace(traces=[*band, curve | shaded], label=label, colour=style.GREY)


def _policy_traces(name: str, rows: pd.DataFrame, x: str, unit: str, log: bool) -> list[style.Part]:
    """Exact results are plain lines; sampled ones have markers inside a 95% band."""
    exact = (rows["method"] == "exact").all()
    curve = style.curve(
        rows[x],
        rows["regret"],
        name=f"{name} ({'exact' if exact else 'sampled'})" if rows["method"].ne("").all() else name,
        mode="lines" if exact and len(rows) > 1 else "lines+markers",
        line=style.line(name, 3 if exact else 1.5),
        marker=style.marker(name),
        text=[shown(row, unit) for row in rows.to_dict("records")],
        hovertemplate="%{text}",
    )
    if exact:
        return [curve]
    low = rows["regret"] - rows["margin"]
    if log:
        low = np.maximum(low, rows["regret"] / 10)
    fill = style.faded(style.colour(name), 0.2)
    return [style.band(rows[x], low, rows["regret"] + rows["margin"], fill), curve]


def traces_of(lines: Sequence[Line]) -> list[style.Part]:
    return [trace for line in lines for trace in line.traces]


def _drawn(lines: Sequence[Line], letter: str, log: bool) -> np.ndarray:
    numbers = np.concatenate([[], *(trace[letter] for trace in traces_of(lines))]).astype(float)
    return numbers[np.isfinite(numbers) & ((numbers > 0) | (not log))]


def regret_span(lines: Sequence[Line], log: bool = False) -> tuple[float, float]:
    """The range of an axis that shows all of them, in logarithms if `log`."""
    regrets = _drawn(lines, "y", log)
    if not log:
        top = regrets.max(initial=0.0) or 1.0
        lowest_end = min([0.0, *(line.end for line in lines)])
        return lowest_end - 0.02 * top, 1.06 * top
    return _padded(np.log10(regrets), 0.06)


def _padded(numbers: np.ndarray, share: float) -> tuple[float, float]:
    low, high = (float(numbers.min()), float(numbers.max())) if len(numbers) else (0.0, 1.0)
    pad = share * (high - low) or 0.2
    return low - pad, high + pad


def labels(
    lines: Sequence[Line],
    span: tuple[float, float],
    log: bool = False,
    room: float = LABEL_ROOM,
    **place: Any,
) -> list[style.Part]:
    """To the right of the plot, in the order of the lines' ends and clear of each other."""
    ordered = sorted((line for line in lines if np.isfinite(line.end)), key=lambda line: line.end)
    ends = np.array([line.end for line in ordered], dtype=float)
    if log:
        ends = np.log10(np.maximum(ends, 10 ** span[0]))
    heights = {str(index): float(end) for index, end in enumerate(ends)}
    notes = marks.end_labels(heights, span, min(room, 1 / max(len(ordered), 1)), **place)
    for note, line, end in zip(notes, ordered, ends, strict=True):
        note["text"] = line.label
        note["align"] = "left"
        note["font"]["color"] = line.colour
        # A leader joins a label that had to move to the end of its line.
        note |= {"ay": note["y"], "ayref": note["yref"], "y": float(np.clip(end, *span)), "ax": LEADER}
        note |= {"showarrow": True, "arrowcolor": line.colour, "arrowwidth": 1, "arrowhead": 0, "xshift": 0}
        if line.meaning:
            note["hovertext"] = line.meaning
    return notes


def margin_for(lines: Sequence[Line], top: int = 12) -> dict[str, float]:
    """Room on the right for the longest label."""
    rows = [re.sub(r"<[^>]*>", "", row) for line in lines for row in line.label.split("<br>")]
    letters = max((len(html.unescape(row)) for row in rows), default=0)
    return {"l": 8, "r": min(20 + LEADER + LETTER_WIDTH * letters, WIDEST_MARGIN), "t": top, "b": 8}


def curves_figure(
    lines: Sequence[Line],
    x_title: str,
    unit: str,
    log_x: bool = False,
    log_y: bool = False,
    height: int = HEIGHT,
    notes: Sequence[style.Part] = (),
    arrows: Sequence[style.Part] = (),
    **layout: Any,
) -> go.Figure:
    """`notes` go above the plot, and `arrows` point into it."""
    places = _drawn(lines, "x", log_x)
    low, high = regret_span(lines, log_y)
    span = low, max([high, *(arrow["ay"] for arrow in arrows if arrow.get("ayref") == "y")])
    has_two_rows = any("<br>" in line.label for line in lines)
    x_axis = style.log_axis(f"{x_title} (log scale)", places) if log_x else style.axis(x_title)
    y_axis = (
        style.log_axis(f"{titled('Regret: average loss', unit)}, log scale", _drawn(lines, "y", log_y))
        if log_y
        else style.axis(regret_title(unit))
    )
    return style.figure(
        traces_of(lines),
        height,
        xaxis=x_axis | {"range": list(_padded(np.log10(places) if log_x else places, 0.02))},
        yaxis=y_axis | {"range": list(span)},
        annotations=[*labels(lines, span, log_y, LABEL_ROOM * (2.1 if has_two_rows else 1)), *notes, *arrows],
        margin=margin_for(lines, top=28 if notes else 12),
        showlegend=False,
        **{"hovermode": "x unified", **layout},
    )
