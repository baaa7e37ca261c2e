"""The Design page's screen: as data for the browser to draw, and as a figure to save."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.story import capital
from drama_core._utils.text import amount, hover, significant
from drama_core.distributions.distribution import Distribution
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.scenarios.dragging import axis_of, clusters_to_drag, stock_covering
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved, Observed
from drama_core.explain.sentences.design import BEST, meaning, name_of
from drama_core.plots import marks, style
from drama_core.plots.regret import curves
from drama_core.plots.values import MAX_STEMS, density_figure, density_outline, quantile_outline
from drama_core.policies.catalogue import card_for

SVG_DASHES = {
    "solid": "none",
    "dash": "9 6",
    "dot": "3 4",
    "dashdot": "9 4 3 4",
    "longdash": "15 6",
    "longdashdot": "15 5 3 5",
}


def screen(scenario: Scenario, results: Sequence[StockResult] | None, headline: str) -> dict[str, Any]:
    """The `Screen` of design_types.js, but for `answered`."""
    source = scenario.source
    assert isinstance(source, Designed | Observed | DistanceSaved)
    values = source.distribution()
    # Every share is of whole units, since the browser would round a half the other way.
    horizon = scenario.horizon
    gaps = [
        {"low": gap.low, "high": gap.high, "share": stock_covering(1 - gap.quantile, horizon) / horizon}
        for gap in values.gaps
    ]
    design: dict[str, Any] = {"clusters": None, "gaps": gaps, "share": scenario.budget / horizon}
    if isinstance(source, Designed):
        design |= {"clusters": [vars(cluster) for cluster in clusters_to_drag(source)], "gaps": None}
        gaps = gaps if len(gaps) <= MAX_STEMS else []
    start, end, step = axis_of(source)
    quantiles, edges = quantile_outline(values)
    picture = {
        "title": f"{scenario.value_title}. Taller is more common.",
        "span": [start, end],
        "step": step,
        "threshold": float(values.threshold(max(1 - scenario.share, 0))),
        "above": {"x": edges.tolist(), "share": (1 - quantiles).round(5).tolist()},
        "gaps": gaps,
        **_shapes(values, source),
    }
    shown = None if results is None else [_result(each, scenario.unit) for each in results]
    words = scenario.words
    told = {
        "stock": capital(words.stock),
        "covers": f"for every {words.request} above this value",
        "regret": words.titled("Regret"),
    }
    sizes = {"horizon": horizon, "words": told}
    return {"design": design, "values": picture, "headline": headline, "results": shown, **sizes}


def _shapes(values: Distribution, source: object) -> dict[str, Any]:
    """The browser draws designed clusters itself, and needs only their separate values, if they have any."""
    empty = (np.empty(0), np.empty(0))
    is_design = isinstance(source, Designed)
    has_stems = len(values.table) <= MAX_STEMS and (not is_design or getattr(source, "spacing", None))
    return {
        "density": _scaled(*(empty if is_design else density_outline(values))),
        "stems": _scaled(*(values.atoms if has_stems else empty)),
    }


def _scaled(x: Floats, heights: Floats) -> dict[str, list[float]]:
    return {"x": x.tolist(), "y": (heights / (heights.max(initial=0) or 1)).round(4).tolist()}


def _result(result: StockResult, unit: str) -> dict[str, Any]:
    name = name_of(result.policy)
    dash = style.look(result.policy).dash
    curve = None
    if result.curve is not None:
        shares, regrets = result.curve
        curve = {"share": shares.round(6).tolist(), "regret": significant(regrets, 4).tolist()}
    return {
        "name": name,
        "meaning": meaning(result.policy),
        "about": card.meaning if (card := card_for(result.policy)) else "",
        "colour": _colour(result.policy),
        "dash": SVG_DASHES.get(dash, dash),
        "isBest": name == BEST,
        "regret": result.regret,
        "text": amount(result.regret, unit),
        "curve": curve,
    }


def _colour(policy: str) -> str:
    return style.GREY if name_of(policy) == BEST else style.colour(policy)


def design_figure(scenario: Scenario, results: Sequence[StockResult]) -> go.Figure:
    """The values above, and regret against stock below, with each policy's regret at the present stock."""
    source = scenario.source
    assert isinstance(source, Designed | Observed | DistanceSaved)
    words, title = scenario.words.html, hover(scenario.value_title)
    top = density_figure(source.distribution(), title, 1 - scenario.share, words=words).to_dict()
    lines = [_line(result, scenario) for result in results]
    span = curves.regret_span(lines)
    stock = style.stripe("x2", scenario.budget, scenario.budget, "y2")
    stock["line"] = {"color": marks.INK, "dash": "dash", "width": 1.5}
    layout = top["layout"]
    return style.figure(
        [*top["data"], *(trace | {"xaxis": "x2", "yaxis": "y2"} for trace in curves.traces_of(lines))],
        640,
        xaxis=layout["xaxis"] | {"anchor": "y"},
        yaxis=layout["yaxis"] | {"domain": [0.62, 1]},
        xaxis2=style.axis(capital(words.stock), anchor="y2", range=[0, scenario.horizon]),
        yaxis2=style.axis(words.titled("Regret"), domain=[0, 0.46], anchor="x2", range=list(span)),
        shapes=[*layout.get("shapes", []), stock],
        annotations=[
            *layout.get("annotations", []),
            *curves.labels(lines, span, room=0.1, xref="x2 domain", yref="y2"),
        ],
        margin=curves.margin_for(lines, top=28),
        showlegend=False,
    )


def _line(result: StockResult, scenario: Scenario) -> curves.Line:
    name = name_of(result.policy)
    shares, regrets = result.curve or (np.array([scenario.share]), np.array([result.regret]))
    stocks = (shares * scenario.horizon).round()
    if name == BEST:
        trace = style.band(stocks, np.zeros(len(stocks)), regrets, style.faded(style.GREY, 0.35))
    else:
        trace = style.curve(stocks, regrets, name=name, line=style.line(result.policy))
    label = f"<b>{name}</b> loses {scenario.words.html.amount(result.regret)}"
    return curves.Line([trace], label, result.regret, _colour(result.policy))
