"""Turns what the Design page's chart sends into a scenario, checked like any other input."""

from collections.abc import Mapping
from dataclasses import astuple, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np

from drama_core._utils.errors import InputError
from drama_core.distributions.clusters import Cluster
from drama_core.distributions.distribution import Distribution
from drama_core.experiments.scenarios.presets import span, with_design
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved, Observed

NEW_WIDTH = 0.3  # of the stretch that a new cluster or gap is put in


def clusters_to_drag(design: Designed) -> list[Cluster]:
    """From left to right, with masses that sum to 1."""
    total = sum(cluster.mass for cluster in design.clusters)
    ordered = sorted(design.clusters, key=lambda cluster: (cluster.low, cluster.high))
    return [replace(cluster, mass=cluster.mass / total) for cluster in ordered]


def axis_of(source: Designed | Observed | DistanceSaved) -> tuple[float, float, float]:
    """The two ends of the chart of values, and the step by which an edge moves."""
    low, high = source.distribution().usual_range
    if isinstance(source, Designed):
        low, high = span(source)
        pad = 0.1 * (high - low) or abs(high) or 1.0
        start = max(low - pad, 0.0) if low >= 0 else low - pad
        low, high = (0.0, 1.0) if low >= 0 and 0.1 <= high <= 1 else (start, high + pad)
    elif low == high:
        low, high = low - 1, high + 1
    return low, high, float(10 ** np.floor(np.log10((high - low) / 50)))


def stock_covering(share: float, horizon: int) -> int:
    """The stock at a gap that has `share` of the requests above it. Noise in the share settles no tie."""
    return round(round(share, 12) * horizon)


def dragged(scenario: Scenario, edit: Mapping[str, Any]) -> Scenario:
    """Apply an edit, which has the `share` and either `clusters` or `gaps`. With `add`, add one more."""
    source = scenario.source
    try:
        share = float(edit["share"])
        if isinstance(source, Designed):
            names = [field.name for field in fields(Cluster)]
            clusters = [Cluster(*(float(each[name]) for name in names)) for each in edit["clusters"]]
        else:
            gaps = [(float(each["low"]), float(each["high"])) for each in edit["gaps"]]
    except (TypeError, KeyError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("The chart no longer matches the scenario. Reload the page.") from None

    if isinstance(source, Designed):
        if edit.get("add") and clusters:
            clusters = _with_new_cluster(clusters, *axis_of(source))
        if not _are_alike(clusters, clusters_to_drag(source)):
            scenario = with_design(scenario, source.but(clusters=clusters))
    else:
        assert isinstance(source, Observed | DistanceSaved)
        values = source.distribution()
        if edit.get("add"):
            gaps = _with_new_gap(gaps, values)
        if gaps != [(gap.low, gap.high) for gap in values.gaps]:
            scenario = scenario.with_source(gaps=gaps)
    return _with_stock(scenario, share)


def _with_stock(scenario: Scenario, share: float) -> Scenario:
    """The chart knows only whole units. A gap's own share keeps the stock there when the requests change."""
    moved = scenario.but(share=share)
    if moved.budget == scenario.budget:
        return scenario
    at_gaps = (
        each for each in scenario.source.gap_shares() if stock_covering(each, moved.horizon) == moved.budget
    )
    return scenario.but(share=round(next(at_gaps, share), 12))


def _are_alike(first: list[Cluster], second: list[Cluster]) -> bool:
    rows = [[astuple(cluster) for cluster in each] for each in (first, second)]
    return len(first) == len(second) and np.allclose(rows[0], rows[1], rtol=1e-12, atol=0)


def _with_new_cluster(clusters: list[Cluster], start: float, end: float, step: float) -> list[Cluster]:
    """In the widest empty stretch. Where there is none to speak of, the widest cluster is cut in two."""
    edges = [start, *(edge for cluster in clusters for edge in (cluster.low, cluster.high)), end]
    low, high = max(zip(edges[::2], edges[1::2], strict=True), key=_width)
    if high - low >= 8 * step:
        mass = sum(cluster.mass for cluster in clusters) / len(clusters)
        new = Cluster(*_middle_part(low, high, step), mass)
        return sorted([*clusters, new], key=lambda cluster: cluster.low)
    place, widest = max(enumerate(clusters), key=lambda each: each[1].high - each[1].low)
    if widest.high - widest.low < 8 * step:
        raise InputError("There is no room for another cluster. Remove one, or add a row to the table.")
    low, high = _middle_part(widest.low, widest.high, step)
    left = replace(widest, high=low, mass=widest.mass / 2, beta_high=0.0)
    right = replace(widest, low=high, mass=widest.mass / 2, beta_low=0.0)
    return [*clusters[:place], left, right, *clusters[place + 1 :]]


def _with_new_gap(gaps: list[tuple[float, float]], values: Distribution) -> list[tuple[float, float]]:
    """Between the two neighbouring values that are furthest apart and in no gap yet."""
    neighbours = pairwise(values.atoms[0].tolist())
    free = [pair for pair in neighbours if not any(low < pair[1] and pair[0] < high for low, high in gaps)]
    if not free:
        raise InputError("Every space between two values is a gap already. Remove a gap to place another.")
    return sorted([*gaps, max(free, key=_width)])


def _width(interval: tuple[float, float]) -> float:
    return interval[1] - interval[0]


def _middle_part(low: float, high: float, step: float) -> tuple[float, float]:
    margin = (1 - NEW_WIDTH) / 2 * (high - low)
    first, last = (float(f"{round(edge / step) * step:.12g}") for edge in (low + margin, high - margin))
    return first, last
