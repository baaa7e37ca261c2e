"""The lesson's steps. Each has one idea, at most one new word, in bold, and at most one control.

A text says only what holds for every setting of its control. In it, `w` is the visitor's story. Values
run from 0 to 1 here, and `lesson.retold` stretches them to the visitor's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.explain.sentences.policy_names import FULL_NAMES
from drama_core.policies.cwg import PRACTICAL, PUBLISHED, RADIUS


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
    picture: Literal["game", "choices", "path", "policy map", "scaling", "map", "what if", "recap"]
    page: str = "sample_path"
    theory_of: str = ""  # the policy whose proved rate the step states
    measures: Literal["", "value", "width"] = ""  # what its options are, as shares of the values' range


def _two_clusters(beta: float = 0.0, gap: float = 0.5, **changes: Any) -> Scenario:
    source = Designed(bimodal_clusters(beta, gap)) if gap else presets.DESIGNS["Uniform values"]
    return presets.with_design(presets.PLAIN, source).but(**changes)


def _with_radius(radius: float) -> Scenario:
    if radius == PRACTICAL_RADIUS:
        return _two_clusters(horizon=200, policies=("CE", PRACTICAL))
    return _two_clusters(horizon=200, policies=("CE", PUBLISHED), radius=radius, static_tail=False)


PRACTICAL_RADIUS = 0.25  # what the practical reach comes to on the default two clusters
_GAPS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
STEPS = (
    Step(
        11,
        "Where to draw the line",
        "Here are the same {w.requests} again, from left to right. A higher dot is a higher offer, and a "
        "filled one was taken.\n\n"
        "CE, CwG and RAMS are automatic rules. Each has a lowest offer that it would take just then. That "
        "solid line is its **threshold**. It rises when {w.stock} might run out, and falls when "
        "{w.requests} might.\n\n"
        "Hindsight saw every offer first, so its dashed line never has to move. Press Play to watch.",
        "",
        (),
        0,
        lambda _: presets.PLAIN,
        "game",
    ),
    Step(
        1,
        "One threshold for all",
        "A rule that decides for you is a **policy**. The simplest one never moves its threshold.\n\n"
        "Try it with 15 {w.items} and 30 {w.requests}, whose offers are spread evenly. If your threshold is "
        "too low, you run out early. If it is too high, you are left with {w.stock}.\n\n"
        "Press New offers, and see whether the same threshold suits them.",
        "Your threshold",
        tuple(step / 20 for step in range(21)),
        0.3,
        lambda _: _two_clusters(gap=0.0, horizon=30, policies=("CE", "RAMS")),
        "choices",
        "play",
        measures="value",
    ),
    Step(
        2,
        "CE keeps pace",
        "It is better to adapt. If you have {w.stock} for 40 of the next 100 {w.requests}, take the offers "
        f"in the top 40%. That is CE, short for **{FULL_NAMES['CE']}**: it acts as if the future were "
        "certain to be average.\n\n"
        "When offers are spread evenly, its threshold stays near hindsight's until the very end, so its "
        "mistakes are close calls. Try ten times as many {w.requests}: its regret does not even double.",
        "Number of {w.requests}",
        (100, 1000, 10_000),
        100,
        lambda horizon: _two_clusters(gap=0.0, horizon=int(horizon), policies=("CE",)),
        "path",
    ),
    Step(
        3,
        "Open a gap",
        "Now remove the middle offers, which leaves a **gap**. When CE is slightly short of {w.stock}, its "
        "threshold is above the gap. With a little to spare, it leaps below.\n\n"
        "That is why a gap hurts. CE may take a low offer and later have to pass a high one, or pass a high "
        "one and be left with only low ones. Such a mistake costs at least the whole width of the gap. Close "
        "the gap, and the same mistakes become cheap.",
        "Width of the gap",
        _GAPS,
        0.6,
        lambda gap: _two_clusters(gap=gap, horizon=120, policies=("CE",)),
        "path",
        theory_of="CE",
        measures="width",
    ),
    Step(
        4,
        "Be conservative at gaps",
        f"CwG ({FULL_NAMES['CwG']}) is CE with one change. When CE's threshold would be near a gap, CwG "
        "keeps its own inside the gap. Luck then has time to even out.\n\n"
        "The **radius** says how near. At 0, CwG is CE. If the radius is too wide, CwG corrects too late and "
        "ends with too much or too little.\n\n"
        f"This app fits the radius to the gap, which gives {PRACTICAL_RADIUS} here. The paper's CwG, made "
        f"for a proof, uses {RADIUS.default:g} and stops adapting near the end.",
        "Radius",
        (0.0, 0.02, 0.05, 0.1, 0.2, PRACTICAL_RADIUS, 0.5, 1.0, 2.0, 4.0),
        PRACTICAL_RADIUS,
        _with_radius,
        "path",
    ),
    Step(
        5,
        "Simulate what may come",
        f"RAMS ({FULL_NAMES['RAMS']}) is told nothing about gaps. At each offer it imagines several "
        "**futures**, which are ways that the remaining offers might go. In each, it asks what one more "
        "{w.item} would earn. The average answer is its threshold.\n\n"
        "In some futures that {w.item} goes to a high offer and in others to a low one, so the average falls "
        "inside the gap. With few futures, the average is noisy.",
        "Futures that RAMS imagines",
        (1, 2, 5, 10, 20, 50, 100),
        20,
        lambda futures: _two_clusters(horizon=200, policies=("CE", "RAMS"), futures=int(futures)),
        "path",
    ),
    Step(
        8,
        "A cliff, a plateau and a slope",
        "Each policy sets its threshold from the time and the {w.stock} left. Colour shows that threshold. "
        "The line is the **path** that one set of offers takes, as luck pushes the {w.stock} left up and "
        "down. Rings mark mistakes. No path can enter the grey area.\n\n"
        "CE has a cliff just where the path goes, so a little luck changes its threshold a lot. CwG has a "
        "flat plateau there. RAMS has a gentle slope.",
        "Width of the gap",
        _GAPS[1:],
        0.5,
        lambda gap: _two_clusters(gap=gap, horizon=400, policies=("CE", PRACTICAL, "RAMS")),
        "policy map",
        measures="width",
    ),
    Step(
        6,
        "Thin edges are hard for everyone",
        "Now let offers become rare near the gap, as in the small picture. The number **β** (beta) says how "
        "thin those edges are. Regret then grows faster with the number of {w.requests}, even for the best "
        "possible policy, whose line tops the grey area.\n\n"
        "Raise β, and the best possible line steepens towards CE's. RAMS stays close to the best possible. "
        "The sign ∞ means that RAMS averages over all futures.",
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
        "Each order asks for Sacramento's stock, and what it offers is the distance saved by shipping from "
        "there. The desert between the states is a gap.\n\n"
        "The gap matters when Sacramento holds 92.3% of the stock, which is just enough for its own side. "
        "A few small towns lie in this gap and blur it, so CwG waits there less than in an empty one.",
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
        "So far every policy had the right **forecast**: it knew which offers were likely. Now let the real "
        "offers be higher than that. CE sets its threshold too low, spends its {w.stock} early, and must "
        "pass the best offers at the end.\n\n"
        "Learning CE corrects the forecast with each offer that it sees. A wrong forecast can cost far more "
        "than a gap.",
        "Real offers are higher by",
        (0.0, 0.05, 0.1, 0.2, 0.3, 0.4),
        0.2,
        lambda error: _two_clusters(
            gap=0.0, horizon=400, policies=("CE", "Learning CE"), what_if=WhatIf("error", error)
        ),
        "what if",
        "what_if",
        measures="width",
    ),
    Step(
        10,
        "Who wins when",
        "CE spends its {w.stock} at an even pace. CwG keeps its threshold in a nearby gap. RAMS averages "
        "over futures.\n\n"
        "A gap hurts because a mistake across it costs at least its whole width. The bars show exact regret "
        "with the right forecast, and each case has its own scale.",
        "Number of {w.requests}",
        (200, 2000, 10_000),
        10_000,
        lambda horizon: _two_clusters(horizon=int(horizon), policies=("CE", PRACTICAL, "RAMS ∞")),
        "recap",
        "design",
    ),
)
BY_NUMBER = {step.number: step for step in STEPS}
