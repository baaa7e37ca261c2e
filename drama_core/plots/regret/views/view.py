"""What a view of regret consists of."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import FLOOR, Point

Control = Literal["longest", "horizon", "share", "axes", "policies", "one policy"]
LINES = (
    "Lower is better. A thick line is exact. Markers are averages over random paths, and the band around "
    "them is a 95% interval, as is a number after ±. Point at a line for its numbers, or at a name for what "
    "that policy does."
)


class Display(NamedTuple):
    """How a figure is shown. A `narrow` one has room only for the policies' names.

    `floor` is a network's lower bound on regret, if it has one.
    """

    log: bool = True
    narrow: bool = False
    floor: pd.DataFrame | None = None


class RegretView(ABC):
    """Expected regret against one thing: what to compute, what to say and what to draw."""

    name: ClassVar[str]  # in links, and after --against
    rank: ClassVar[int]  # its place in the list of views
    title: ClassVar[str | None]  # in the Regret page's list; None keeps it off that page
    controls: ClassVar[tuple[Control, ...]]

    def applies_to(self, scenario: Scenario) -> bool:
        return scenario.family == "multisecretary" and scenario.what_if is None

    @abstractmethod
    def points(self, scenario: Scenario, sampled: bool = False) -> list[Point]:
        """The estimates to compute. With `sampled`, none is exact."""

    @abstractmethod
    def headline(self, table: pd.DataFrame, scenario: Scenario) -> str:
        """The answer in one sentence. `table` has the points that are finished so far, and is not empty."""

    @abstractmethod
    def figure(self, table: pd.DataFrame, scenario: Scenario, display: Display) -> go.Figure:
        """`table` may still be empty."""

    def guide(self, scenario: Scenario) -> str:
        """How to read the figure."""
        return LINES


def with_taglines(table: pd.DataFrame, scenario: Scenario, display: Display) -> pd.DataFrame:
    """On a wrong forecast, the floor's label says that it alone is not misled."""
    if scenario.is_misinformed and not display.narrow:
        return table.assign(tagline=table["policy"].map({FLOOR: "knows the truth"}))
    return table
