"""The guided lesson: one idea and one control a step.

The fixed text says only what holds for every setting of the control. What happened is computed,
and a rate of growth comes from the theory package.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from drama_core._utils.randomness import MAX_SEED
from drama_core._utils.text import amount, listing
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.explain.games.take_or_pass import Person
from drama_core.explain.sentences.growth import theory_sentence
from drama_core.explain.sentences.paths import net_regret
from drama_core.explain.sentences.regret import doubts
from drama_core.explain.typical import CANDIDATES, most_typical_seed
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.theory.guarantees import guarantee

CREDIT = (
    "The policies and theory are from Besbes, Kanoria and Kumar, *Dynamic Resource Allocation: Algorithmic "
    "Design Principles and Spectrum of Achievable Performances*, Operations Research 73(3), 2025."
)


@dataclass(frozen=True)
class Step:
    """`number` is its name in links, and so does not change with its place in the lesson."""

    number: int
    title: str
    text: str
    control: str
    options: tuple[float, ...]
    default: float
    scenario: Callable[[Any], Scenario]
    picture: Literal["choices", "path", "policy map", "scaling", "map", "what if"]
    page: str = "sample_path"
    theory_of: str = ""  # the policy whose proved rate the step states


def _two_clusters(beta: float = 0.0, gap: float = 0.5, **changes: Any) -> Scenario:
    source = Designed(bimodal_clusters(beta, gap)) if gap else presets.DESIGNS["Uniform values"]
    return presets.with_design(presets.DEFAULT, source).but(**changes)


_GAPS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
PATHS = ("path", "policy map", "what if")
OWN_PATH = 2  # neither Sample path nor a game shows it
SHORT = 120  # requests: few enough to see each one
STEPS = (
    Step(
        0,
        "A gap breaks the obvious policy",
        "Requests arrive one by one. You can take only half, and each answer is final. A policy takes the "
        "requests above its **threshold**.\n\n"
        "The obvious policy, CE, spends its stock evenly. When the values have a gap, its threshold leaps "
        "across, and it takes poor requests or passes good ones. RAMS looks ahead, and drifts through the "
        "gap.\n\nLosses are against **hindsight**, which sees every request first. Press **Play**, under the "
        "picture.",
        "Width of the gap",
        _GAPS,
        0.5,
        lambda gap: _two_clusters(gap=gap, horizon=SHORT, policies=("CE", "RAMS")),
        "path",
    ),
    Step(
        1,
        "The problem, and hindsight",
        "Thirty requests come in turn, and you have stock for 15. Pick a threshold, and take everything "
        "above it while stock lasts. Too low, and the stock runs out early. Too high, and some is left "
        "over.\n\n"
        "**Hindsight** sees all thirty first and takes the best 15. What you lose against it is your "
        "**regret**. A ring marks a choice that lowered the best score still in reach.",
        "Your threshold",
        tuple(step / 20 for step in range(21)),
        0.3,
        lambda _: _two_clusters(gap=0.0, horizon=30, policies=("CE", "RAMS")),
        "choices",
        "play",
    ),
    Step(
        2,
        "CE keeps pace",
        "It is better to adapt. With stock for 40 of the next 100 requests, take the top 40%. That is CE, "
        "or certainty equivalent: it acts as if the future were sure to be average.\n\n"
        "On evenly spread values its threshold stays near hindsight's until the very end, so its mistakes "
        "are close calls. Try ten times as many requests: regret does not even double.",
        "Number of requests",
        (100, 1000, 10_000),
        100,
        lambda horizon: _two_clusters(gap=0.0, horizon=int(horizon), policies=("CE",)),
        "path",
    ),
    Step(
        3,
        "Open a gap",
        "Now remove the middle values. With a little too little stock, CE's threshold is above the gap. With "
        "a little to spare, it is below.\n\n"
        "A request on the wrong side of the gap is no close call: such a mistake can cost the gap's whole "
        "width. Close the gap, and the same mistakes become cheap.",
        "Width of the gap",
        _GAPS,
        0.6,
        lambda gap: _two_clusters(gap=gap, horizon=SHORT, policies=("CE",)),
        "path",
        theory_of="CE",
    ),
    Step(
        4,
        "Be conservative at gaps",
        "**CwG**, conservativeness with respect to gaps, is CE with one change. While CE's threshold would "
        "be near a gap, CwG rests in the gap: it takes all above and none below. Luck then has time to even "
        "out.\n\n"
        "The radius says how near. At 0 it is CE, and its inventors use 2. Rest too long, and the bill comes "
        "at the end.",
        "Radius",
        (0.0, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 4.0),
        2.0,
        lambda radius: _two_clusters(horizon=200, policies=("CE", "CwG"), radius=radius, static_tail=False),
        "path",
    ),
    Step(
        5,
        "Simulate the future",
        "**RAMS** is told nothing about gaps. For each request it imagines several futures, and asks of each "
        "what its last unit of stock would fetch. The average is its threshold.\n\n"
        "Some futures answer from above the gap and some from below, so the average falls inside it. With "
        "few futures the average is noisy.",
        "Futures that RAMS imagines",
        (1, 2, 5, 10, 20, 50, 100),
        20,
        lambda futures: _two_clusters(horizon=200, policies=("CE", "RAMS"), futures=int(futures)),
        "path",
    ),
    Step(
        8,
        "A cliff, a plateau and a slope",
        "A policy turns the time and the stock left into a threshold, shown here as colour. The line is "
        "one path's stock, which luck pushes up and down. Grey is out of reach.\n\n"
        "At a gap, CE has a **cliff** exactly where the path walks. CwG has a **plateau** there. RAMS has a "
        "**slope**, so a little luck changes little.",
        "Width of the gap",
        _GAPS[1:],
        0.5,
        lambda gap: _two_clusters(gap=gap, horizon=400, radius=0.2, static_tail=False),
        "policy map",
    ),
    Step(
        6,
        "Thin edges are hard for everyone",
        "Now let the values fade out towards the gap, as in the small picture. **β** says how fast. A near "
        "miss then costs more, even for Optimal, the best possible policy.\n\n"
        "The chart shows how regret grows with the number of requests. Raise β, and Optimal's line steepens "
        "towards CE's. RAMS ∞ averages over all futures, and stays close to Optimal.",
        "Edge thinness, β",
        (0.0, 0.5, 1.0, 2.0, 3.0, 5.0),
        1.0,
        lambda beta: _two_clusters(beta, policies=("CE", "RAMS ∞"), longest=5000),
        "scaling",
        "regret",
        "Optimal",
    ),
    Step(
        7,
        "The same thing on a map",
        "Two warehouses serve California and Utah. An order's value is the distance saved by shipping it "
        "from Sacramento. The empty desert between the states is a gap.\n\n"
        "The gap matters when Sacramento holds 92.3% of the stock, just enough for its own side. That is the "
        "dashed line: orders to its right should ship from there. A few small towns break up this gap, and "
        "the figures above the map say which policy copes.",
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
    ),
    Step(
        9,
        "When the forecast is wrong",
        "So far every policy knew where values lie. Now let the real values be higher than forecast. CE sets "
        "its threshold too low, spends its stock early, and must pass the best requests at the end.\n\n"
        "**Learning CE** corrects the forecast with each request that it sees. A wrong forecast can cost far "
        "more than a gap.",
        "Real values are higher by",
        (0.0, 0.05, 0.1, 0.2, 0.3, 0.4),
        0.2,
        lambda error: _two_clusters(
            gap=0.0, horizon=400, policies=("CE", "Learning CE"), what_if=WhatIf("error", error)
        ),
        "what if",
        "what_if",
    ),
)
BY_NUMBER = {step.number: step for step in STEPS}


def scenario_for(step: Step, setting: float, seed: int) -> Scenario:
    """A visitor who has not asked for a new path gets a typical one, chosen at the step's first setting."""
    if seed == presets.DEFAULT.seed and step.picture in PATHS:
        seed = most_typical_seed(step.scenario(step.default))
    elif step.picture in PATHS:
        seed = (seed + CANDIDATES) % MAX_SEED
    return step.scenario(setting).but(seed=seed)


def fixed_threshold_run(scenario: Scenario, level: float) -> ThresholdRun:
    """Take all above the level while places last, on a path that does not give the game away."""
    problem = scenario.problem_as(Multisecretary)
    quantiles, values = problem.arrivals(scenario.seed, OWN_PATH)
    accepted = (values >= level) & (np.cumsum(values >= level) <= problem.budget)
    thresholds = np.full(len(values), level)
    return problem.score(Person(), quantiles, values, Decisions(accepted, thresholds, thresholds))


def fixed_threshold_code(scenario: Scenario, level: float) -> str:
    return (
        "import drama_core as dc\n\n"
        f"problem = dc.Multisecretary(dc.uniform(), horizon={scenario.horizon}, budget={scenario.budget})\n"
        f"run = dc.simulate(problem, dc.CE(), seed={scenario.seed}, path={OWN_PATH})  # for its values\n"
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
    opening = f"Lost on average, over many paths of {points[0].scenario.horizon:,} requests"
    return f"{opening}: {listing(parts)}. {doubts(tidy_table(points, results))}"
