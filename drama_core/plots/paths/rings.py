"""The rings that mark a path's mistakes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.story import Story
from drama_core.explain.sentences.paths import costly
from drama_core.plots import style
from drama_core.plots.paths.lane_notes import mistake
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

MOST_RINGS = 30  # of each kind, bold and faint
FAINTEST_RING = 0.02  # of the cost that gets the largest


def ring_scale(problem: Multisecretary, runs: Mapping[str, ThresholdRun]) -> float:
    """The cost that gets the largest ring. It is tied to the values' range, so close calls look small."""
    low, high = problem.values.quantile([0.01, 0.99]).tolist()
    return max((high - low) / 2, *(float(run.steps["compensation"].max()) for run in runs.values())) or 1.0


def ringed(run: ThresholdRun, scale: float) -> tuple[pd.DataFrame, Floats]:
    """The mistakes that are dear enough to see, and the share of the largest ring's width that each gets."""
    steps = costly(run)
    shares = steps["compensation"].to_numpy() / scale
    shown = (shares > FAINTEST_RING) | (np.arange(len(steps)) < 3)
    return steps[shown], np.sqrt(shares[shown])


def stand_clear(x: Floats, y: Floats, diameters: Floats) -> Bools:
    """Of rings in falling order of size, those that do not lie over a larger one that is kept."""
    kept = np.zeros(len(x), dtype=bool)
    open_to = np.ones(len(x), dtype=bool)
    while open_to.any() and kept.sum() < MOST_RINGS:
        first = int(open_to.argmax())
        kept[first] = True
        open_to &= np.hypot(x - x[first], y - y[first]) > 0.4 * (diameters + diameters[first])
    return kept


def ring_trace(
    steps: pd.DataFrame,
    heights: Floats,
    diameters: Floats,
    timeline: Timeline,
    span: list[float],
    pixels: tuple[float, float],
    words: Story,
    colour: str,
) -> style.Part:
    """In a panel of that many `pixels`, which shows `span`. Crowded rings are faint, or they would blot."""
    periods, actions, values, costs = (
        steps[column].to_numpy() for column in ("period", "action", "value", "compensation")
    )
    across = timeline.share(periods) * pixels[0]
    up = heights / (span[1] - span[0]) * pixels[1]
    bold = stand_clear(across, up, diameters)
    drawn = bold | (np.cumsum(~bold) <= MOST_RINGS)
    return style.curve(
        timeline.x(periods[drawn]),
        heights[drawn],
        mode="markers",
        marker={
            "symbol": "circle-open",
            "size": diameters[drawn],
            "color": colour,
            "line": {"width": np.where(bold, 2, 1)[drawn].tolist()},
            "opacity": np.where(bold, 0.9, 0.2)[drawn],
        },
        text=[
            f"At {words.request} {periods[row]:,} it "
            + mistake(actions[row], values[row], costs[row], words.unit)
            for row in np.flatnonzero(drawn)
        ],
        hoverinfo="text",
        showlegend=False,
        meta={"snaps": True},
    )
