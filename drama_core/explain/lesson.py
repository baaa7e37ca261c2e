"""What the lesson computes and says for each of its steps. A rate of growth comes from the theory package."""

import numpy as np
import pandas as pd

from drama_core._utils.randomness import MAX_SEED
from drama_core._utils.story import Story
from drama_core.experiments.ranking import lowest
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.games.take_or_pass import YOU, Person, short_names
from drama_core.explain.lesson_steps import Step
from drama_core.explain.sentences.cwg import why_cwg_loses
from drama_core.explain.sentences.earnings import YARDSTICK, earnings_table
from drama_core.explain.sentences.growth import theory_sentence
from drama_core.explain.sentences.paths import net_regret
from drama_core.explain.sentences.regret import doubts
from drama_core.explain.sentences.rounding import rounded
from drama_core.explain.typical import CANDIDATES, most_typical_seed
from drama_core.policies.cwg import PRACTICAL, PUBLISHED, RADIUS
from drama_core.policies.first_come import FirstCome
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.theory.guarantees import guarantee

CREDIT = (
    "The policies and theory are from Besbes, Kanoria and Kumar, *Dynamic Resource Allocation: Algorithmic "
    "Design Principles and Spectrum of Achievable Performances*, Operations Research 73(3), 2025."
)
PATHS = ("path", "policy map", "what if")
OWN_PATH = 2  # neither Sample path nor a game shows it


def _telling(yours: Scenario) -> tuple[Story, float, float]:
    """The visitor's story and range of values, or the opening ones where those cannot carry the lesson."""
    if isinstance(yours.source, Designed):
        low, high = presets.span(yours.source)
        if 0 <= low < high:
            return yours.story, low, high
    return _telling(presets.DEFAULT)


def retold(scenario: Scenario, yours: Scenario) -> Scenario:
    """A step's scenario in the visitor's story. The map has its own."""
    if not isinstance(scenario.source, Designed):
        return scenario
    story, low, high = _telling(yours)
    return scenario.but(source=presets.stretched(scenario.source, low, high), story=story)


def text_of(step: Step, yours: Scenario) -> str:
    return step.text.format(w=(_telling(yours)[0] if step.control else yours.words).md)


def control_words(step: Step, yours: Scenario) -> tuple[str, dict[float, str]]:
    """The control's label, and each option's."""
    story, low, high = _telling(yours)
    start = low if step.measures == "value" else 0
    labels = {
        each: story.md.amount(start + each * (high - low)) if step.measures else f"{each:,g}"
        for each in step.options
    }
    return step.control.format(w=story.md), labels


def scenario_for(step: Step, setting: float, seed: int) -> Scenario:
    """A visitor who has not asked for a new path gets a typical one, chosen at the step's first setting."""
    if seed == presets.DEFAULT.seed and step.picture in PATHS:
        seed = most_typical_seed(step.scenario(step.default))
    elif step.picture in PATHS:
        seed = (seed + CANDIDATES) % MAX_SEED
    return step.scenario(setting).but(seed=seed)


def shows_cwg(step: Step) -> bool:
    return PRACTICAL in step.scenario(step.default).policies


def with_published_cwg(scenario: Scenario) -> Scenario:
    """The same scenario with the paper's Algorithm 1 in place of its CwG."""
    policies = [PUBLISHED if name == PRACTICAL else name for name in scenario.policies]
    return scenario.but(policies=policies, radius=RADIUS.default, static_tail=True)


def _level(scenario: Scenario, share: float) -> tuple[float, float, float]:
    """The value at that share of the range, and the range's ends."""
    _, low, high = _telling(scenario)
    return low + share * (high - low), low, high


def fixed_threshold_run(scenario: Scenario, share: float) -> ThresholdRun:
    """Take all above a level while the stock lasts, on a path that does not give the game away."""
    problem, level = scenario.problem_as(Multisecretary), _level(scenario, share)[0]
    quantiles, values = problem.arrivals(scenario.seed, OWN_PATH)
    accepted = (values >= level) & (np.cumsum(values >= level) <= problem.budget)
    thresholds = np.full(len(values), level)
    return problem.score(
        Person(), quantiles, values, Decisions(accepted, np.full(len(values), share), thresholds)
    )


def fixed_threshold_code(scenario: Scenario, share: float) -> str:
    level, low, high = _level(scenario, share)
    sizes = f"horizon={scenario.horizon}, budget={scenario.budget}"
    return (
        "import drama_core as dc\n\n"
        f"problem = dc.Multisecretary(dc.uniform({low}, {high}), {sizes})\n"
        f"run = dc.simulate(problem, dc.CE(), seed={scenario.seed}, path={OWN_PATH})  # for its values\n"
        f'score = sum([value for value in run.steps["value"] if value >= {level}][: problem.budget])\n'
        "print(score, run.hindsight, run.hindsight - score)\n"
    )


def score_sentence(run: ThresholdRun, words: Story) -> str:
    return f"You earn {words.amount(run.reward)}, and your regret is **{words.amount(net_regret(run))}**."


def score_table(scenario: Scenario, run: ThresholdRun) -> pd.DataFrame:
    first_come = scenario.problem().run(FirstCome(), scenario.seed, OWN_PATH)
    return earnings_table(
        {YOU: net_regret(run), YARDSTICK: net_regret(first_come)}, run.hindsight, scenario.unit
    )


def proved_sentence(step: Step, scenario: Scenario) -> str:
    if not step.theory_of:
        return ""
    proved = guarantee(scenario.problem_as(Multisecretary), scenario.policy(step.theory_of))
    name = "the best possible policy" if step.theory_of == FLOOR else step.theory_of
    return f"{theory_sentence(name, proved)} Here $T$ is the number of {scenario.words.md.requests}."


def expected_sentence(table: pd.DataFrame, words: Story) -> str:
    """Who loses least and most, or one policy beside the best possible."""
    rivals, floor = (
        table[(table["verdict"] == "floor") == each].sort_values("regret") for each in (False, True)
    )
    if rivals.empty or floor.empty:  # the visitor stopped the job
        return ""
    names, (best, worst) = short_names(rivals["policy"]), (rivals.iloc[0], rivals.iloc[-1])
    loses = f"On average {names[best['policy']]} loses **{rounded(best, words.unit)}** {words.run}"
    if len(rivals) == 1:
        return f"{loses}. No policy can average less than {rounded(floor.iloc[0], words.unit)}."
    is_clear = len(lowest(rivals, paired=True)) == 1
    winner = f"**{names[best['policy']]} does best.** " if is_clear else ""
    return f"{winner}{loses}, and {names[worst['policy']]} **{rounded(worst, words.unit)}**."


def reservations(table: pd.DataFrame, scenario: Scenario) -> str:
    """Why CwG loses, if it does, and what sampling leaves in doubt."""
    exact = table[table["method"] == "exact"]
    regrets = dict(zip(exact["policy"], exact["regret"], strict=True))
    return f"{why_cwg_loses(scenario, regrets)} {doubts(table)}".strip()
