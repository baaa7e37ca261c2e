"""How a path of one resource is to be drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.story import NEUTRAL, Story
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun


@dataclass(frozen=True)
class PathView:
    """`to_go` names the policy whose hindsight-to-go is drawn. `explained` notes the dearest mistake."""

    quantiles: bool = False
    magnified: bool = False
    to_go: str | None = None
    narrow: bool = False
    explained: bool = False
    clickable: bool = True
    reach: tuple[float, ...] = ()  # further values that the axis must hold
    height: int = 560
    shows_stock: bool = False
    plain: bool = False  # for a newcomer: no variants, taglines or gaps are named
    story: Story = NEUTRAL

    @property
    def words(self) -> Story:
        """Ready for a label."""
        return self.story.html

    def timeline(self, horizon: int) -> Timeline:
        return Timeline(horizon, self.magnified, self.story)

    @property
    def clicks(self) -> str:
        return "path" if self.clickable else ""

    @property
    def request_column(self) -> str:
        return "quantile" if self.quantiles else "value"

    @property
    def threshold_column(self) -> str:
        return "cutoff" if self.quantiles else "threshold"

    @property
    def title(self) -> str:
        value = self.words.titled(f"Value per {self.words.request}")
        return "Share of values below" if self.quantiles else value

    def thresholds(self, run: ThresholdRun) -> Floats:
        """NaN once the stock is gone."""
        return np.where(
            run.steps["budget"].to_numpy() > 0, run.steps[self.threshold_column].to_numpy(), np.nan
        )


def value_range(problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView) -> list[float]:
    seen = next(iter(runs.values())).steps[view.request_column]
    low, high = (0.0, 1.0) if view.quantiles else problem.values.quantile([0.005, 0.995]).tolist()
    low, high = min(low, seen.min(), *view.reach), max(high, seen.max(), *view.reach)
    pad = 0.05 * (high - low) or 0.5 * abs(high) or 1.0
    return [low - pad, high + pad]
