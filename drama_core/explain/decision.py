"""What each policy saw in one period of a path: the paper's Figure 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import compare
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import listing
from drama_core.explain.sentences.paths import costly
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.multisecretary.rules import Moment, Reason
from drama_core.problems.policy import Keys

MAX_DRAWS_SHOWN = 1000


@dataclass(frozen=True, eq=False)
class Decision:
    """`step` is the run's row. `ball` is CwG's reach around the nearest gap, in quantiles."""

    name: str
    step: Any
    ce_cutoff: float
    ball: tuple[float, float] | None
    draws: Floats
    reason: str
    outcome: str


def inspect(
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], seed: int, period: int, story: Story = NEUTRAL
) -> list[Decision]:
    """Their sentences are Markdown."""
    words = story.md
    left = problem.horizon - period + 1
    found = []
    for name, run in runs.items():
        step = next(run.steps.iloc[[period - 1]].itertuples())
        if period not in costly(run)["period"].to_numpy():  # any cost is only rounding
            step = step._replace(compensation=0.0)
        moment = Moment(left, step.budget, words.amount(step.threshold), Keys.of(seed, 0), words)
        text, ball, draws = _reason(problem, run, moment)
        cutoff = float(np.clip(moment.cutoff, 0, 1))
        found.append(Decision(name, step, cutoff, ball, draws, text, _outcome(step, words)))
    return found


def _reason(problem: Multisecretary, run: ThresholdRun, moment: Moment) -> Reason:
    frozen = moment.periods_left <= run.frozen_periods
    if moment.budget == 0:
        return Reason(f"It has no {moment.words.stock} left.")
    rule = problem.rule(run.policy)
    if moment.budget >= moment.periods_left and (problem.must_fill or (rule.draws_per_cutoff and not frozen)):
        return Reason(f"{moment.stock}, so it has no reason to hold back.")
    if frozen:
        since = problem.horizon - run.frozen_periods + 1
        return Reason(
            f"Its threshold has been frozen at {moment.threshold} since {moment.words.request} {since:,}."
        )
    return rule.reason(moment)


def _outcome(step: Any, words: Story) -> str:
    verb = "took" if step.action else "passed"
    lost_a_toss = step.value == step.threshold and step.cutoff > 0 and not step.action
    said = f"It **{verb}** the {words.request}{', after a coin broke the tie' if lost_a_toss else ''}."
    if step.compensation <= 0:
        return f"{said} Hindsight could have done no better, so this cost nothing."
    return f"{said} {_alternative(step, words)}, so this cost **{words.amount(step.compensation)}**."


def _alternative(step: Any, words: Story) -> str:
    """What hindsight would have done with the unit of stock."""
    rival = step.value + step.compensation * (1 if step.action else -1)
    if step.action and step.value < 0 and abs(rival) <= 1e-12 * abs(step.value):
        return f"Leaving the {words.item} unused would have been better"
    if step.action:
        return f"That left no {words.item} for a later one worth {words.amount(rival)}"
    if abs(rival) <= 1e-12 * abs(step.value):
        return f"No later {words.request} could use that {words.item}"
    return f"The best one left to take its place was worth {words.amount(rival)}"


def summary(decisions: list[Decision], story: Story) -> str:
    """The dearest mistake at this request, or else who took it."""
    words, steps = story.md, {each.name: each.step for each in decisions}
    worst = max(steps.values(), key=lambda step: step.compensation)
    request = f"{words.request} {worst.period:,}"
    if worst.compensation <= 0:
        takers = listing([name for name, step in steps.items() if step.action])
        return f"{takers or 'No policy'} took {request}. No policy lost anything by its decision."
    cost = words.amount(worst.compensation)
    alike = [
        name
        for name, step in steps.items()
        if step.action == worst.action and words.amount(step.compensation) == cost
    ]
    others = [name for name, step in steps.items() if step.compensation > 0 and name not in alike]
    sentence = (
        f"{listing(alike)} {'took' if worst.action else 'passed'} {request}, and the mistake cost {cost}."
    )
    return f"{sentence} {listing(others)} made a mistake too." if others else sentence


def costliest(runs: Mapping[str, ThresholdRun], story: Story, each: int = 5) -> dict[int, str]:
    """Periods worth looking at, with a label for each."""
    mistakes = {name: costly(run) for name, run in runs.items()}
    rows = [
        (s.compensation, s.period, name)
        for name, steps in mistakes.items()
        for s in steps.head(each).itertuples()
    ]
    # A frozen threshold shows no reasoning, so the dearest decision before the static tail leads.
    thaw = min(
        len(run.steps) - run.frozen_periods
        for name, run in runs.items()
        if name != "Static" or len(runs) == 1
    )
    early = [
        (s.compensation, s.period, name)
        for name, steps in mistakes.items()
        for s in steps.query(f"period <= {thaw}").head(1).itertuples()
    ]
    labels: dict[int, str] = {}
    for cost, period, _ in [*sorted(early, reverse=True)[:1], *sorted(rows + early, reverse=True)]:
        alike = [each for lost, at, each in rows + early if at == period and not compare(lost, cost)]
        names = listing([each for each in runs if each in alike])
        labels.setdefault(period, f"{capital(story.request)} {period:,}: {names} lost {story.amount(cost)}")
    return labels


def decision_table(decisions: list[Decision]) -> pd.DataFrame:
    rows = [
        {
            "policy": d.name,
            **d.step._asdict(),
            "sampled_thresholds": ";".join(map(str, d.draws[:MAX_DRAWS_SHOWN])),
        }
        for d in decisions
    ]
    return pd.DataFrame(rows).drop(columns="Index")
