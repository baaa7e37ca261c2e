"""What each policy saw in one period of a path: the paper's Figure 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import compare
from drama_core._utils.text import amount, listing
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
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], seed: int, period: int, unit: str = ""
) -> list[Decision]:
    left = problem.horizon - period + 1
    found = []
    for name, run in runs.items():
        step = next(run.steps.iloc[[period - 1]].itertuples())
        if period not in costly(run)["period"].to_numpy():  # any cost is only rounding
            step = step._replace(compensation=0.0)
        moment = Moment(left, step.budget, amount(step.threshold, unit), Keys.of(seed, 0))
        text, ball, draws = _reason(problem, run, moment)
        cutoff = float(np.clip(moment.cutoff, 0, 1))
        found.append(Decision(name, step, cutoff, ball, draws, text, _outcome(step, unit)))
    return found


def _reason(problem: Multisecretary, run: ThresholdRun, moment: Moment) -> Reason:
    frozen = moment.periods_left <= run.frozen_periods
    if moment.budget == 0:
        return Reason("It has no stock left.")
    rule = problem.rule(run.policy)
    if moment.budget >= moment.periods_left and (problem.must_fill or (rule.draws_per_cutoff and not frozen)):
        return Reason(f"{moment.stock}, so it has no reason to hold back.")
    if frozen:
        since = problem.horizon - run.frozen_periods + 1
        return Reason(f"Its threshold has been frozen at {moment.threshold} since request {since:,}.")
    return rule.reason(moment)


def _outcome(step: Any, unit: str) -> str:
    verb = "took" if step.action else "passed"
    lost_a_toss = step.value == step.threshold and step.cutoff > 0 and not step.action
    said = f"It **{verb}** the request{', after a coin broke the tie' if lost_a_toss else ''}."
    if step.compensation <= 0:
        return f"{said} Hindsight could have done no better, so this cost nothing."
    return f"{said} {_alternative(step, unit)}, so this cost **{amount(step.compensation, unit)}**."


def _alternative(step: Any, unit: str) -> str:
    """What hindsight would have done with the unit of stock."""
    rival = step.value + step.compensation * (1 if step.action else -1)
    if step.action and step.value < 0 and abs(rival) <= 1e-12 * abs(step.value):
        return "Leaving the stock unused would have been better"
    if step.action:
        return f"That left no stock for a later one worth {amount(rival, unit)}"
    if abs(rival) <= 1e-12 * abs(step.value):
        return "No later request could use that stock"
    return f"The best one left to take its place was worth {amount(rival, unit)}"


def summary(decisions: list[Decision], unit: str) -> str:
    """The dearest mistake at this request, or else what each policy did."""
    worst = max(decisions, key=lambda each: each.step.compensation).step
    request = f"request {worst.period:,}, worth {amount(worst.value, unit)}"
    if worst.compensation <= 0:
        takers = [each.name for each in decisions if each.step.action]
        who = listing(takers) if takers else "No policy"
        return f"{who} took {request}. No policy lost anything by its decision."
    cost = amount(worst.compensation, unit)
    alike = [
        each.name
        for each in decisions
        if each.step.action == worst.action and amount(each.step.compensation, unit) == cost
    ]
    others = [
        f"{each.name} lost {amount(each.step.compensation, unit)}"
        for each in decisions
        if each.step.compensation > 0 and each.name not in alike
    ]
    verb = "took" if worst.action else "passed"
    sentence = f"{listing(alike)} {verb} {request}. {_alternative(worst, unit)}, so the mistake cost {cost}."
    return f"{sentence} {listing(others)}." if others else sentence


def costliest(runs: Mapping[str, ThresholdRun], unit: str, each: int = 5) -> dict[int, str]:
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
        labels.setdefault(period, f"Request {period:,}: {names} lost {amount(cost, unit)}")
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
