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
from drama_core.experiments.ranking import lowest
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.explain.games.take_or_pass import Person
from drama_core.explain.sentences.cwg import why_cwg_loses
from drama_core.explain.sentences.growth import theory_sentence
from drama_core.explain.sentences.paths import net_regret
from drama_core.explain.sentences.policy_names import FULL_NAMES
from drama_core.explain.sentences.regret import doubts
from drama_core.explain.sentences.rounding import rounded
from drama_core.explain.typical import CANDIDATES, most_typical_seed
from drama_core.policies.cwg import PRACTICAL, PUBLISHED, RADIUS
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
    picture: Literal["choices", "path", "policy map", "scaling", "map", "what if", "recap"]
    page: str = "sample_path"
    theory_of: str = ""  # the policy whose proved rate the step states


def _two_clusters(beta: float = 0.0, gap: float = 0.5, **changes: Any) -> Scenario:
    source = Designed(bimodal_clusters(beta, gap)) if gap else presets.DESIGNS["Uniform values"]
    return presets.with_design(presets.DEFAULT, source).but(**changes)


def _with_radius(radius: float) -> Scenario:
    if radius == PRACTICAL_RADIUS:
        return _two_clusters(horizon=200, policies=("CE", PRACTICAL))
    return _two_clusters(horizon=200, policies=("CE", PUBLISHED), radius=radius, static_tail=False)


PRACTICAL_RADIUS = 0.25  # what the practical reach comes to on the default two clusters
_GAPS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
PATHS = ("path", "policy map", "what if")
OWN_PATH = 2  # neither Sample path nor a game shows it
SHORT = 120  # requests: few enough to see each one
STEPS = (
    Step(
        0,
        f"{SHORT // 2} seats and {SHORT} offers",
        f"You have {SHORT // 2} seats to sell: your **stock**. One by one, {SHORT} travellers each make an "
        "offer, a **request**, and you must take it or pass at once. Its **value** is the price offered. "
        "Tourists offer little and business travellers a lot, with a **gap** between.\n\n"
        "A **policy** takes the requests above its **threshold**. "
        f"**CE** ({FULL_NAMES['CE']}) sells at an even pace. **RAMS** ({FULL_NAMES['RAMS']}) looks ahead.\n\n"
        "**Hindsight** sees every offer first. What a policy loses against it is its **regret**. Press Play "
        "to watch them sell.",
        "Width of the gap",
        _GAPS,
        0.5,
        lambda gap: _two_clusters(gap=gap, horizon=SHORT, policies=("CE", "RAMS")),
        "path",
    ),
    Step(
        1,
        "The problem, and hindsight",
        "Try it yourself, with 15 seats and 30 requests. Pick a threshold, and take every request above it "
        "while your stock lasts. If it is too low, you sell out early. If it is too high, seats stay "
        "empty.\n\n"
        "Hindsight takes the best 15. A ring marks a **mistake**, a choice that lowered the best score that "
        "you could still reach.\n\n"
        "One sequence of requests is a **path**. Draw a new one, and see whether the same threshold suits "
        "it.",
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
        "It is better to adapt. If you have stock for 40 of the next 100 requests, take those in the top "
        f"40%. That is CE. It is called {FULL_NAMES['CE']} because it acts as if the future were certain to "
        "be average.\n\n"
        "When values are spread evenly, its threshold stays near hindsight's until the very end, so its "
        "mistakes are close calls. Try ten times as many requests: its regret does not even double.",
        "Number of requests",
        (100, 1000, 10_000),
        100,
        lambda horizon: _two_clusters(gap=0.0, horizon=int(horizon), policies=("CE",)),
        "path",
    ),
    Step(
        3,
        "Open a gap",
        "Now remove the middle values. When CE is slightly short of stock, its threshold is above the gap. "
        "When it has a little to spare, its threshold leaps below the gap.\n\n"
        "That is why a gap hurts. CE may sell to a tourist and later have no seat for a business traveller, "
        "or pass a business traveller and be left with only tourists. "
        "Such a mistake costs at least the whole width of the gap. Close the gap, and the same mistakes "
        "become cheap.",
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
        f"**CwG** ({FULL_NAMES['CwG']}) is CE with one change. When CE's threshold would be near a gap, CwG "
        "keeps its own inside the gap. Luck then has time to even out.\n\n"
        "The **radius** says how near. At 0, CwG is CE. If the radius is too wide, CwG corrects too late and "
        "ends with the wrong amount of stock.\n\n"
        f"The **practical** CwG fits its radius to the gap: {PRACTICAL_RADIUS} here, less at a narrow one. "
        f"The published one, made for a proof, uses {RADIUS.default:g} and freezes its threshold for a final "
        "stretch, the **tail**.",
        "Radius",
        (0.0, 0.02, 0.05, 0.1, 0.2, PRACTICAL_RADIUS, 0.5, 1.0, 2.0, 4.0),
        PRACTICAL_RADIUS,
        _with_radius,
        "path",
    ),
    Step(
        5,
        "Simulate the future",
        f"RAMS ({FULL_NAMES['RAMS']}) is told nothing about gaps. For each request it imagines several "
        "**futures**, which are ways that the remaining requests might go. In each, it asks what one more "
        "seat would earn. The average answer is its threshold.\n\n"
        "In some futures that seat goes to a business traveller and in others to a tourist, so the average "
        "falls inside the gap. With "
        "few futures, the average is noisy.",
        "Futures that RAMS imagines",
        (1, 2, 5, 10, 20, 50, 100),
        20,
        lambda futures: _two_clusters(horizon=200, policies=("CE", "RAMS"), futures=int(futures)),
        "path",
    ),
    Step(
        8,
        "A cliff, a plateau and a slope",
        "Each policy sets its threshold from the time and the stock that are left. Colour shows that "
        "threshold. The line is the stock on one path, which luck pushes up and down. No run can be in the "
        "grey area.\n\n"
        "CE has a **cliff** just where the path goes, so a little luck changes its "
        "threshold a lot. CwG has a flat **plateau** there. RAMS has a gentle **slope**.",
        "Width of the gap",
        _GAPS[1:],
        0.5,
        lambda gap: _two_clusters(gap=gap, horizon=400, policies=("CE", PRACTICAL, "RAMS")),
        "policy map",
    ),
    Step(
        6,
        "Thin edges are hard for everyone",
        "Now let the values become rare near the gap, as in the small picture. The number **β** (beta) says "
        "how thin those edges are. Regret then grows faster with the number of requests, even for "
        "**Optimal**, the best policy that cannot see the future. No policy can be in the grey area below "
        "it.\n\n"
        "Raise β, and Optimal's line steepens towards CE's. **RAMS ∞** is RAMS with every possible future, "
        "and it stays close to Optimal.",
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
        "Gaps occur in real data. Warehouses in Sacramento and Salt Lake City serve California and Utah. "
        "Each order is a request for Sacramento's stock, and its value is the distance saved by shipping "
        "from there. The desert between the states is a gap.\n\n"
        "The gap matters when Sacramento holds 92.3% of the stock, which is just enough for its own side. "
        "A few small towns lie in this gap and blur it, so the practical CwG waits there less than it would "
        "in an empty one.",
        "Sacramento's share of stock, %",
        (50, 70, 80, 85, 90, 92.3, 95, 98),
        92.3,
        lambda share: Scenario(
            "California and Utah",
            presets.CALIFORNIA_UTAH,
            10_000,
            share / 100,
            policies=("CE", PRACTICAL, "RAMS ∞"),
        ),
        "map",
    ),
    Step(
        9,
        "When the forecast is wrong",
        "So far every policy had the right **forecast**: it knew which values were likely. Now let the real "
        "values be higher than that. CE sets its threshold too low, spends its stock early, and must pass "
        "the best requests at the end.\n\n"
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
    Step(
        10,
        "Who wins when",
        f"**CE** stands for {FULL_NAMES['CE']}. It spends its stock at an even pace.\n\n"
        f"**CwG** stands for {FULL_NAMES['CwG']}. It keeps its threshold in a nearby gap.\n\n"
        f"**RAMS** stands for {FULL_NAMES['RAMS']}. It averages over futures, and RAMS ∞ uses them all.\n\n"
        "A gap hurts because a mistake across it costs at least its whole width. The bars show exact regret "
        "with the right forecast, and each case has its own scale.",
        "Number of requests",
        (200, 2000, 10_000),
        10_000,
        lambda horizon: _two_clusters(horizon=int(horizon), policies=("CE", PRACTICAL, "RAMS ∞")),
        "recap",
        "design",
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


def shows_cwg(step: Step) -> bool:
    return PRACTICAL in step.scenario(step.default).policies


def unexplained_policies(step: Step, scenario: Scenario) -> list[str]:
    """The abbreviations in a step's picture that its text does not spell out."""
    shown = [] if step.picture == "choices" else " ".join(scenario.policies).split()
    return [short for short, name in FULL_NAMES.items() if short in shown and name not in step.text]


def with_published_cwg(scenario: Scenario) -> Scenario:
    """The same scenario with the paper's Algorithm 1 in place of its CwG."""
    policies = [PUBLISHED if name == PRACTICAL else name for name in scenario.policies]
    return scenario.but(policies=policies, radius=RADIUS.default, static_tail=True)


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
        f"Your regret is **{amount(net_regret(run))}**. You score {run.reward:.2f}, and hindsight scores "
        f"{run.hindsight:.2f}."
    )


def proved_sentence(step: Step, scenario: Scenario) -> str:
    if not step.theory_of:
        return ""
    proved = guarantee(scenario.problem_as(Multisecretary), scenario.policy(step.theory_of))
    return f"{theory_sentence(step.theory_of, proved)} Here $T$ is the number of requests."


def expected_sentence(points: list[Point], results: Results) -> str:
    """Who loses least on average, and then the others, with Optimal as the yardstick."""
    table = tidy_table(points, results)
    if table.empty:
        return ""
    scenario = points[0].scenario
    rivals = table[table["verdict"] != "floor"].sort_values("regret", kind="stable")
    has_winner = len(rivals) > 1 and len(lowest(rivals, paired=True)) == 1
    regrets = [(row["policy"], f"**{rounded(row, scenario.unit)}**") for _, row in rivals.iterrows()]
    sentences = [f"**{regrets[0][0]} does best.**"] if has_winner else []
    each = listing([f"{regret} for {name}" for name, regret in regrets])
    sentences.append(f"Over {scenario.horizon:,} requests, the average regret is {each}.")
    for _, floor in table[table["verdict"] == "floor"].iterrows():
        sentences.append(f"Without hindsight, no policy can get below {rounded(floor, scenario.unit)}.")
    exact = rivals[rivals["method"] == "exact"]
    sentences.append(why_cwg_loses(scenario, dict(zip(exact["policy"], exact["regret"], strict=True))))
    return " ".join(filter(None, [*sentences, doubts(table)]))
