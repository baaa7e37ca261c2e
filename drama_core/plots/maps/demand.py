"""Orders on a map, beside the values that geography gives them."""

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import with_unit
from drama_core.distributions.distribution import Distribution
from drama_core.experiments.scenarios.value_sources import DistanceSaved
from drama_core.plots import marks, style
from drama_core.plots.maps.places import demand_layers, frame_of, short_name

BINS = 40
HEIGHT = 520


def demand_figure(
    source: DistanceSaved, cutoff: float, narrow: bool = False, story: Story = NEUTRAL
) -> go.Figure:
    """`cutoff` is the share of orders that the first warehouse has no stock for."""
    demand = source.places.demand()
    savings = source.savings()
    frame = frame_of(demand, source.warehouses)
    words = source.words(story).html
    bars, members = _bars(savings, demand.table["weight"].to_numpy(), words)
    table = demand.table.assign(saving=savings, bar=members)
    nearer = "cheaper" if source.costs else "nearer"
    traces, notes = demand_layers(frame, table, source.warehouses, nearer, words.unit)
    span = (bars["x"][0] - bars["width"], bars["x"][-1] + bars["width"])
    tallest = float(bars["y"].max())
    values = source.distribution()
    first = short_name(source.warehouses[0])
    notes += _gap_notes(values, span)
    if 0 < cutoff < 1:
        reach = _reach(values, cutoff)
        line = {"color": marks.INK, "dash": "dash", "width": 1.5}
        look = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip", "showlegend": False}
        traces.append(style.curve([reach, reach], [0, 1.05 * tallest], line=line, **look))
        side = ("left", "center", "right")[int(np.clip(3 * (reach - span[0]) / (span[1] - span[0]), 0, 2))]
        place: style.Part = {"xref": "x2", "yref": "y2", "xanchor": side, "yanchor": "bottom"}
        text = f"{first} has {words.stock} for<br>the {words.requests} to the right"
        notes.append(marks.label(text, reach, 1.05 * tallest, **place))
    share = min(frame.share_of_width, 0.58)
    across, up = ([0, 1], [0, 0.36]) if narrow else ([share + 0.08, 1], [0, 1])
    saved = words.titled(f"{'Cost' if source.costs else 'Distance'} saved by shipping<br>from {first}")
    heights = {"range": [0, (1.45 if narrow else 1.2) * tallest], "tickformat": ".0%", "showgrid": False}
    return style.figure(
        [*traces, bars],
        HEIGHT,
        annotations=notes,
        hovermode="closest",
        **(frame.axes(up=(0.4, 1)) if narrow else frame.axes(across=(0, share))),
        xaxis2=style.axis(saved, domain=across, anchor="y2", range=span, showline=True, linecolor=style.GREY),
        yaxis2=style.axis(f"Share of {words.requests}", domain=up, anchor="x2", **heights),
    )


def _bars(savings: Floats, weights: Floats, words: Story) -> tuple[style.Part, Ints]:
    """The histogram, and each place's bar.

    Zero is an edge, so that each bar has one warehouse's colour. Ties have a grey bar astride it.
    """
    width = float(max(savings.max(), 0) - min(savings.min(), 0)) / BINS or 1.0
    bins, members = np.unique(np.where(savings == 0, -0.5, np.floor(savings / width)), return_inverse=True)
    colours = [style.GREY if each == -0.5 else style.resource_look(int(each < 0))[0] for each in bins]
    saving = with_unit("%{x:,.3r}", words.unit)
    return {
        "type": "bar",
        "x": (bins + 0.5) * width,
        "y": np.bincount(members, weights) / weights.sum(),
        "width": width,
        "marker": {"color": colours, "line": {"width": 0}},
        "hovertemplate": f"%{{y:.1%}} of {words.requests} save about {saving}<extra></extra>",
        "meta": {"pointsAtPlaces": True},
        "xaxis": "x2",
        "yaxis": "y2",
        "showlegend": False,
    }, members


def _reach(values: Distribution, cutoff: float) -> float:
    """Midway between the last value that the stock covers and the first that it does not."""
    return float(np.mean(values.quantile(np.clip([cutoff - 1e-12, cutoff + 1e-12], 0, 1))))


def _gap_notes(values: Distribution, span: tuple[float, float]) -> list[style.Part]:
    wide = [gap for gap in values.widest_gaps(3) if gap.high - gap.low > 0.1 * (span[1] - span[0])]
    return [marks.label("gap", (gap.low + gap.high) / 2, 0.12, xref="x2", yref="y2 domain") for gap in wide]
