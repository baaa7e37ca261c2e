"""Turns what the Design page's chart sends into a scenario, checked like any other input."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from drama_core._utils.errors import InputError
from drama_core.distributions.clusters import Cluster
from drama_core.experiments.scenarios.presets import span, with_design
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved, Observed


def clusters_to_drag(design: Designed) -> list[Cluster]:
    """From left to right. Masses stay as typed, since their last digit can settle a tie for CwG."""
    return sorted(design.clusters, key=lambda cluster: (cluster.low, cluster.high))


def value_step(design: Designed) -> float:
    """A power of ten that is small beside the range of the values."""
    low, high = span(design)
    return float(10 ** np.floor(np.log10((high - low or abs(high) or 1.0) / 40)))


def stock_covering(share: float, horizon: int) -> int:
    """The stock at a gap that has `share` of the requests above it. Noise in the share settles no tie."""
    return round(round(share, 12) * horizon)


def dragged(scenario: Scenario, edit: Mapping[str, Any]) -> Scenario:
    """Apply an edit, which has the `stock` and either `clusters` or `gaps`."""
    source = scenario.source
    try:
        share = float(edit["stock"]) / scenario.horizon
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
        if clusters != clusters_to_drag(source):
            scenario = with_design(scenario, source.but(clusters=clusters))
    else:
        assert isinstance(source, Observed | DistanceSaved)
        if gaps != [(gap.low, gap.high) for gap in source.distribution().gaps]:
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
