"""The guided lesson: one idea and one control a step.

The fixed text says only what holds for every setting of the control. What happened is computed,
and a rate of growth comes from the theory package.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from drama_core.captions.growth import theory_sentence
from drama_core.captions.paths import net_regret
from drama_core.captions.regret import doubts
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.multisecretary.paths import Decisions
from drama_core.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.scenarios import presets
from drama_core.scenarios.scenario import Scenario
from drama_core.scenarios.value_sources import Designed
from drama_core.support.text import amount, listing
from drama_core.teaching.game import GAME_PATH, Person
from drama_core.theory.guarantees import guarantee

CREDIT = (
    "The policies and theory are from Besbes, Kanoria and Kumar, *Dynamic Resource Allocation: Algorithmic "
    "Design Principles and Spectrum of Achievable Performances*, Operations Research 73(3), 2025."
)


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    control: str
    options: tuple[float, ...]
    default: float
    scenario: Callable[[Any], Scenario]
    picture: Literal["choices", "path", "scaling", "map"]
    page: str
    theory_of: str = ""  # the policy whose proved rate the step states


def _two_clusters(beta: float = 0.0, gap: float = 0.5, **changes: Any) -> Scenario:
    source = Designed(bimodal_clusters(beta, gap)) if gap else presets.DESIGNS["Uniform values"]
    return presets.with_design(presets.DEFAULT, source).but(**changes)


_GAPS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
STEPS = (
    Step(
        "A gap breaks the obvious policy",
        "Requests arrive one by one, you can accept only half, and each answer is final. The obvious "
        "policy, CE, accepts whatever lies above a moving threshold. When the values have a gap, that "
        "threshold leaps across it and back. **Regret**, below, is what CE loses against someone who saw "
        "every request in advance.",
        "Width of the gap",
        _GAPS,
        0.5,
        lambda gap: _two_clusters(gap=gap, policies=("CE",)),
        "path",
        "sample_path",
    ),
    Step(
        "The problem, and hindsight",
        "Thirty candidates come in turn, and you have 15 places. Pick a threshold and take everyone above "
        "it while places last. **Hindsight** sees all thirty first and takes the best 15. Its score less "
        "yours is your **regret**. Too low a threshold fills the places early; too high leaves them empty.",
        "Your threshold",
        tuple(step / 20 for step in range(21)),
        0.3,
        lambda _: _two_clusters(gap=0.0, horizon=30, policies=("CE", "RAMS")),
        "choices",
        "play",
    ),
    Step(
        "CE keeps pace",
        "A better idea is to adapt. With 40 places left for 100 candidates, take the top 40%. That is the "
        "**certainty equivalent** policy, CE. On evenly spread values its threshold stays near "
        "hindsight's, so its mistakes are close calls. Take ten times as many requests, and see how little "
        "regret is added.",
        "Number of requests",
        (100, 1000, 10_000),
        1000,
        lambda horizon: _two_clusters(gap=0.0, horizon=int(horizon), policies=("CE",)),
        "path",
        "sample_path",
    ),
    Step(
        "Open a gap",
        "Now remove the middle values. One acceptance too many and CE must turn down values above the gap; "
        "one too few and it takes values below it. Such a mistake can cost the gap's whole width. Close "
        "the gap to see what that does to the growth of regret with the number of requests, T.",
        "Width of the gap",
        _GAPS,
        0.3,
        lambda gap: _two_clusters(gap=gap, horizon=10_000, policies=("CE",)),
        "path",
        "sample_path",
        "CE",
    ),
    Step(
        "Be conservative at gaps",
        "**CwG**, conservativeness with respect to gaps, is CE with one change: while CE's threshold is "
        "within reach of a gap, it rests in the gap, taking all above and none below. Luck then has time "
        "to even out. The radius sets that reach: 0 is CE, and the paper proves its result for 2. The "
        "paper also freezes the threshold near the end, which is left out here.",
        "Radius",
        (0.0, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 4.0),
        2.0,
        lambda radius: _two_clusters(
            horizon=10_000, policies=("CE", "CwG"), radius=radius, static_tail=False
        ),
        "path",
        "sample_path",
    ),
    Step(
        "Simulate the future",
        "**RAMS**, repeatedly act using multiple simulations, is told nothing about gaps. For each request "
        "it samples K futures, asks what its last place would fetch in each, and accepts if the request "
        "beats the average. Some futures answer from above the gap and some from below, so the average "
        "falls inside it. With few futures the average is noisy.",
        "Futures, K",
        (1, 2, 5, 10, 20, 50, 100),
        20,
        lambda futures: _two_clusters(policies=("CE", "RAMS"), futures=int(futures)),
        "path",
        "sample_path",
    ),
    Step(
        "Thin edges are hard for everyone",
        "Let the values fade out towards the gap; **β** says how fast. The larger it is, the dearer a near "
        "miss, even for the best possible policy, Optimal. Raise β and watch its curve steepen towards "
        "CE's. On these axes a power of the number of requests, T, is a slope. RAMS ∞ averages over all "
        "futures.",
        "Edge thinness, β",
        (0.0, 0.5, 1.0, 2.0, 3.0, 5.0),
        1.0,
        lambda beta: _two_clusters(beta, policies=("CE", "RAMS ∞"), longest=5000),
        "scaling",
        "regret",
        "Optimal",
    ),
    Step(
        "The same thing on a map",
        "Two warehouses serve California and Utah. An order's value is the distance saved by shipping from "
        "Sacramento, and Sacramento's stock is the budget. The empty desert between the states is a gap. "
        "Real gaps are ragged, so see which policy copes as the stock split nears it, at 92.3%.",
        "Sacramento's share of stock, %",
        (50, 70, 80, 85, 90, 92.3, 95, 98),
        92.3,
        lambda share: Scenario(
            "California and Utah",
            presets.CALIFORNIA_UTAH,
            10_000,
            share / 100,
            policies=("CE", "CwG", "RAMS ∞"),
            static_tail=False,
        ),
        "map",
        "sample_path",
    ),
)


def fixed_threshold_run(scenario: Scenario, level: float) -> ThresholdRun:
    """Take all above the level while places last, on a path that does not give the game away."""
    problem = scenario.problem_as(Multisecretary)
    quantiles, values = problem.arrivals(scenario.seed, GAME_PATH + 1)
    accepted = (values >= level) & (np.cumsum(values >= level) <= problem.budget)
    bars = np.full(len(values), level)
    return problem.score(Person(), quantiles, values, Decisions(accepted, bars, bars))


def fixed_threshold_code(scenario: Scenario, level: float) -> str:
    return (
        "import drama_core as dc\n\n"
        f"problem = dc.Multisecretary(dc.uniform(), horizon={scenario.horizon}, budget={scenario.budget})\n"
        f"run = dc.simulate(problem, dc.CE(), seed={scenario.seed}, path={GAME_PATH + 1})  # for its values\n"
        f'score = sum([value for value in run.steps["value"] if value >= {level}][: problem.budget])\n'
        "print(score, run.hindsight, run.hindsight - score)\n"
    )


def score_sentence(run: ThresholdRun) -> str:
    return (
        f"You score {run.reward:.2f} and hindsight {run.hindsight:.2f}, so your regret is "
        f"**{amount(net_regret(run))}**."
    )


def proved_sentence(step: Step, scenario: Scenario) -> str:
    if not step.theory_of:
        return ""
    return theory_sentence(
        step.theory_of, guarantee(scenario.problem_as(Multisecretary), scenario.policy(step.theory_of))
    )


def expected_sentence(points: list[Point], results: Results) -> str:
    """Expected regret of each policy, with Optimal as the yardstick."""
    parts = []
    for point in points:
        if (estimate := point.estimate(results)) is not None:
            name = "the best possible policy" if point.policy == "Optimal" else point.policy
            parts.append(f"{name} **{estimate.shown(point.scenario.unit, if_exact='')}**")
    opening = f"Average regret over all paths of {points[0].scenario.horizon:,} requests"
    return f"{opening}: {listing(parts)}. {doubts(tidy_table(points, results))}"
