"""A scenario: a source of requests, sizes, policies and a seed."""

from typing import Any, Self, TypeVar

from drama_core._utils.cache import cached
from drama_core._utils.errors import MAX_HORIZON, InputError, as_text, number, whole_number
from drama_core._utils.randomness import MAX_SEED
from drama_core._utils.story import NEUTRAL, Story
from drama_core.experiments.scenarios.base import Data
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved, Observed, ValueSource
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.policies import catalogue
from drama_core.policies.card import BuiltIn, Option
from drama_core.policies.threshold_curve import DRAWN, ThresholdCurve
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.problem import Problem

Source = Designed | Observed | DistanceSaved | Shipping | Products
Kind = TypeVar("Kind", bound=Problem)
MAX_CURVE_POINTS = 100
MOST_SHARE = 10**6


class Scenario(Data, frozen=True):
    """`share` is stock over requests, B/T; for a network it multiplies the capacities.

    `longest` and `paths` size the regret curves. `settings` has the policies' options that have no field.
    `curve` has the points of a `ThresholdCurve`, which is then offered as the policy "Your curve".
    `story` has its currency and its words for the stock and the requests.
    """

    name: str
    source: Source
    horizon: int = 2000
    share: float = 0.5
    seed: int = 1
    policies: tuple[str, ...] = ("CE", "CwG", "RAMS")
    radius: float = 2.0
    static_tail: bool = True
    futures: int = 50
    kept_futures: bool = False
    kappa: float = 0.1
    longest: int = 5000
    paths: int = 100
    settings: tuple[tuple[str, float], ...] = ()
    what_if: WhatIf | None = None
    curve: tuple[tuple[float, float], ...] = ()
    story: Story = NEUTRAL

    def __post_init__(self) -> None:
        whole_number(self.horizon, "The number of requests", 1, MAX_HORIZON)
        whole_number(self.longest, "The largest number of requests", 2, MAX_HORIZON)
        whole_number(self.paths, "The number of paths", 2, 1e7)
        whole_number(self.seed, "The seed", 0, MAX_SEED)
        number(self.share, "Stock as a share of requests", 0, MOST_SHARE)
        if len(self.name) > 200:
            raise InputError("The scenario's name is longer than 200 characters. Shorten it.")
        if not self.policies or len(set(self.policies)) < len(self.policies):
            raise InputError("Choose at least one policy, and each only once.")
        for name in self.policies:
            if name not in self.offered:
                raise InputError(f"“{name[:40]}” does not apply here. Choose from {', '.join(self.offered)}.")
        if self.what_if is not None and not isinstance(self.source, ValueSource):
            raise InputError(
                "A scenario's `what_if` is for one resource. Remove it, or use `forecast=` in Python."
            )
        for key, _ in self.settings:
            if key not in catalogue.OPTIONS or key in self.__struct_fields__:
                raise InputError(f"No policy has the setting “{key[:40]}”. Remove it.")
        if len(self.curve) > MAX_CURVE_POINTS:
            raise InputError(f"The curve has {len(self.curve):,} points. Use {MAX_CURVE_POINTS} or fewer.")
        for name in catalogue.CARDS:
            if name != DRAWN or self.curve:
                self.policy(name)

    def __repr__(self) -> str:
        sizes = f"horizon={self.horizon}, share={self.share:.6g}, seed={self.seed}"
        return f"Scenario({self.name!r}, {self.family}, {sizes}, policies={list(self.policies)})"

    @property
    def family(self) -> str:
        return self.source.family

    @property
    def offered(self) -> tuple[str, ...]:
        drawn = (DRAWN,) if self.curve and isinstance(self.source, ValueSource) else ()
        return catalogue.offered(self.family) + drawn

    @property
    def words(self) -> Story:
        """The story as it is told: a source's own unit, such as km, wins."""
        return self.source.words(self.story)

    @property
    def unit(self) -> str:
        return self.words.unit

    @property
    def share_title(self) -> str:
        return self.source.share_title(self.words)

    @property
    def value_title(self) -> str:
        """With its unit, in plain text."""
        title = self.source.value_title
        return title if isinstance(self.source, DistanceSaved) else self.words.titled(title)

    @property
    def budget(self) -> int:
        return round(self.share * self.horizon)

    def with_budget(self, budget: int) -> Self:
        return self.but(share=whole_number(budget, "The stock", 0, MOST_SHARE * self.horizon) / self.horizon)

    def with_source(self, **changes: object) -> Self:
        """Changes to the source. The horizon shrinks if the new source cannot fill it."""
        source = self.source.but(**changes)
        return self.but(source=source, horizon=min(self.horizon, source.longest_horizon or self.horizon))

    def with_policies(self, names: list[str]) -> Self:
        return self.but(policies=tuple(name for name in self.offered if name in names))

    def with_curve(self, curve: ThresholdCurve) -> Self:
        """Return a copy that carries `curve`, and has it among its policies."""
        return self.but(curve=curve.points, policies=list(dict.fromkeys([*self.policies, DRAWN])))

    def setting(self, option: Option) -> Any:
        if option.key in self.__struct_fields__:
            return getattr(self, option.key)
        return type(option.default)(dict(self.settings).get(option.key, option.default))

    def with_setting(self, option: Option, value: float) -> Self:
        if option.key in self.__struct_fields__:
            return self.but(**{option.key: value})
        return self.but(settings=sorted({**dict(self.settings), option.key: float(value)}.items()))

    def problem(self) -> Problem:
        """Return the problem, for `simulate`, `regret` and the rest."""
        return self.problem_at(self.horizon, self.share)

    def problem_at(self, horizon: int, share: float) -> Problem:
        """Return the problem with another horizon and share."""
        if self.what_if is None:
            return self.source.problem(horizon, share)
        return _supposed(self.source, horizon, share, self.what_if)[0]

    @property
    def identity(self) -> tuple[Any, ...]:
        """All that decides the problem."""
        return self.source, self.horizon, self.share, self.what_if

    @property
    def supposed(self) -> WhatIf:
        return self.what_if or WhatIf.usual("error")

    @property
    def is_misinformed(self) -> bool:
        return self.what_if is not None and not (self.what_if.told or self.what_if.changes_nothing)

    def informed(self) -> Self:
        """The same demand, with policies that know it."""
        return self.but(what_if=self.supposed.but(told=True)) if self.is_misinformed else self

    def truth_and_forecast(self) -> tuple[Multisecretary, Multisecretary]:
        return _supposed(self.source, self.horizon, self.share, self.supposed)[1:]

    def label(self, name: str) -> str:
        """Return what to call a policy on screen. `policy` accepts it too."""
        if name not in catalogue.CARDS:
            return name
        if self.is_misinformed and name in self.source.floor:
            return f"{name} for the forecast"  # it is not the best possible on a wrong one
        return self.policy(name).scenario_label()

    def problem_as(self, kind: type[Kind]) -> Kind:
        """For a caller that shows only one family."""
        problem = self.problem()
        if not isinstance(problem, kind):
            raise InputError(f"This needs a {kind.__name__} scenario. Choose or open one.")
        return problem

    def policy(self, name: str) -> BuiltIn:
        """Return the policy of that name or label, with this scenario's settings."""
        if as_text(name) not in catalogue.CARDS:
            name = {self.label(each): each for each in self.offered}.get(as_text(name), name)
        if as_text(name) not in catalogue.CARDS:
            raise InputError(
                f"There is no policy “{as_text(name)[:40]}”. Choose from {', '.join(self.offered)}."
            )
        if name == DRAWN:
            return ThresholdCurve(self.curve)
        return catalogue.build(name, self.family, self.setting)


@cached(maxsize=16)
def _supposed(
    source: Source, horizon: int, share: float, what_if: WhatIf
) -> tuple[Problem, Multisecretary, Multisecretary]:
    """The problem as policies meet it, the truth and the forecast."""
    assert isinstance(source, ValueSource)
    truth, forecast = what_if.problems(source.problem(horizon, share))
    return truth.planned_with(forecast), truth, forecast
