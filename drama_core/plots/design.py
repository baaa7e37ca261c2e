"""The Design page's screen: as data for the browser to draw, and as a figure to save."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.story import capital
from drama_core._utils.text import hover, listing, without_markdown
from drama_core.experiments import sweeps
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved, Observed
from drama_core.explain.sentences.design import BEST, DOTTED_LINE, handles_hint, meaning, name_of
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.plots import live, marks, style
from drama_core.plots.regret import curves
from drama_core.plots.values import MAX_STEMS, density_figure, density_outline
from drama_core.policies.catalogue import card_for

SVG_DASHES = {
    "solid": "none",
    "dash": "9 6",
    "dot": "3 4",
    "dashdot": "9 4 3 4",
    "longdash": "15 6",
    "longdashdot": "15 5 3 5",
}


def screen(
    scenario: Scenario,
    results: Sequence[StockResult] | None,
    headline: str,
    is_saved: bool = False,
    awaits_curves: bool = True,
) -> dict[str, Any]:
    """The `Screen` of design_types.js. Without `results`, the browser computes those that it can."""
    words, found = scenario.words, {result.policy: result for result in results or ()}
    labels = {name: scenario.label(name) for name in scenario.policies}
    shown = [
        _look(label)
        | _numbers(found.get(label))
        | {"short": without_variants(label, labels.values()), "rule": live.rule_of(scenario, name, is_saved)}
        for name, label in labels.items()
    ]
    told = {
        "stock": capital(words.stock),
        "runsOut": f"{words.stock_that('runs', 'run')} out",
        "request": words.request,
        "run": words.run,
        "regret": words.titled("Regret"),
    }
    picture = {"title": f"{scenario.value_title}. Taller is more common.", **_shapes(scenario)}
    return {
        **live.model(scenario),
        "values": picture,
        "headline": headline,
        "results": shown,
        "words": told,
        "awaitsCurves": awaits_curves,
    }


def live_design(scenario: Scenario) -> live.LiveFigure:
    """The screen as a figure to save, with the policies that a browser can compute."""
    chosen = sweeps.with_floor(sweeps.with_exact_rams(scenario))
    kept = [name for name in chosen if live.rule_of(scenario, name, is_saved=True)]
    saved = scenario.but(horizon=min(scenario.horizon, live.MOST_REQUESTS)).with_policies(kept)
    requests, notices = saved.words.count_requests(saved.horizon), [live.notice(scenario)]
    if left_out := [scenario.label(name) for name in chosen if name not in kept]:
        notices.append(f"It leaves out {listing(left_out)}, which only the app can compute.")
    if saved.horizon < scenario.horizon:
        notices.append(f"It has {requests} in place of {scenario.horizon:,}, so that a browser can keep up.")
    hint = scenario.words.retold(without_markdown(f"{handles_hint(scenario)} {DOTTED_LINE}"))
    shown = screen(saved, None, "", is_saved=True)
    title = f"{scenario.name}: {requests}"
    return live.LiveFigure(shown, title, live.about(saved), hint, " ".join(notices).strip())


def _shapes(scenario: Scenario) -> dict[str, Any]:
    """Those of data. The browser draws designed clusters itself."""
    empty, source = (np.empty(0), np.empty(0)), scenario.source
    if not isinstance(source, Observed | DistanceSaved):
        return {"density": _scaled(*empty), "stems": _scaled(*empty)}
    values = source.distribution()
    stems = values.atoms if len(values.table) <= MAX_STEMS else empty
    return {"density": _scaled(*density_outline(values)), "stems": _scaled(*stems)}


def _scaled(x: Floats, heights: Floats) -> dict[str, list[float]]:
    return {"x": x.tolist(), "y": (heights / (heights.max(initial=0) or 1)).round(4).tolist()}


def _look(policy: str) -> dict[str, Any]:
    dash = style.look(policy).dash
    return {
        "name": name_of(policy),
        "meaning": meaning(policy),
        "about": card.meaning if (card := card_for(policy)) else "",
        "colour": _colour(policy),
        "dash": SVG_DASHES.get(dash, dash),
        "isBest": name_of(policy) == BEST,
        "usesGaps": policy.startswith("CwG"),
    }


def _numbers(result: StockResult | None) -> dict[str, Any]:
    if result is None or result.curve is None:
        return {"regret": result and result.regret, "curve": None}
    stocks, regrets = result.curve
    curve = {"stock": stocks.tolist(), "regret": [float(f"{each:.7g}") for each in regrets.tolist()]}
    return {"regret": result.regret, "curve": curve}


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
    stocks, regrets = result.curve or (np.array([scenario.budget]), np.array([result.regret]))
    if name == BEST:
        trace = style.band(stocks, np.zeros(len(stocks)), regrets, style.faded(style.GREY, 0.35))
    else:
        trace = style.curve(stocks, regrets, name=name, line=style.line(result.policy))
    label = f"<b>{name}</b> loses {scenario.words.html.amount(result.regret)}"
    return curves.Line([trace], label, result.regret, _colour(result.policy))
