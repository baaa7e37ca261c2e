"""What each policy saw in one period of a path: the paper's Figure 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core.arrays import Floats
from drama_core.captions.paths import costly
from drama_core.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.multisecretary.rams import sampled_thresholds
from drama_core.multisecretary.rules import CwGRule, ce_cutoff
from drama_core.policies import CE, RAMS, CwG, Optimal
from drama_core.randomness import Purpose, stream
from drama_core.text import amount, count

MAX_DRAWS_SHOWN = 1000


@dataclass(frozen=True, eq=False)
class Decision:
    """`step` is the run's row. `ball` is CwG's reach around the nearest gap, in quantiles."""

    name: str
    step: Any
    ce_cutoff: float
    ball: tuple[float, float] | None
    draws: Floats
    explanation: str


def inspect(
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], seed: int, period: int, unit: str = ""
) -> list[Decision]:
    left, found = problem.horizon - period + 1, []
    for name, run in runs.items():
        step, policy = next(run.steps.iloc[[period - 1]].itertuples()), run.policy
        cutoff, gaps = float(np.clip(ce_cutoff(left, step.budget), 0, 1)), problem.values.gap_quantiles
        ball, draws = None, np.empty(0)
        if isinstance(policy, CwG) and len(gaps) and left > run.frozen_periods:
            nearest, reach = gaps[np.abs(gaps - cutoff).argmin()], float(CwGRule(policy).reach(left))
            ball = (nearest - reach, nearest + reach)
        if isinstance(policy, RAMS) and not policy.unlimited:
            draws = sampled_thresholds(problem, policy, stream(seed, 0, Purpose.FUTURES), period, step.budget)
        reason = _reason(problem, run, step, left, cutoff, ball, draws, unit)
        found.append(Decision(name, step, cutoff, ball, draws, f"{reason} {_outcome(step, unit)}"))
    return found


def _reason(
    problem: Multisecretary, run: ThresholdRun, step: Any, left: int, cutoff: float,
    ball: tuple[float, float] | None, draws: Floats, unit: str,
) -> str:  # fmt: skip
    bar, stock = f"{step.threshold:,.4g} {unit}".strip(), f"{step.budget:,} left for {count(left, 'request')}"
    if step.budget == 0:
        return "Its budget is spent."
    if step.budget >= left and (left > run.frozen_periods or problem.must_fill):
        return f"With {stock}, it has no reason to hold back."
    if left <= run.frozen_periods:
        return (
            f"Its threshold has been frozen at {bar} since request "
            f"{problem.horizon - run.frozen_periods + 1:,}."
        )
    pace = f"With {stock}, even pace takes the top {1 - cutoff:.1%} of values"
    if ball is not None and ball[0] <= cutoff <= ball[1]:
        return (
            f"{pace}. That is within {(ball[1] - ball[0]) / 2:.1%} of a gap, so it holds its threshold in "
            f"the gap, at {bar}."
        )
    if isinstance(run.policy, CE | CwG):
        return (
            f"{pace}{', and no gap is within reach' if isinstance(run.policy, CwG) else ''}: "
            f"a threshold of {bar}."
        )
    if len(draws):
        return (
            f"With {stock}, it asked of {count(len(draws), 'sampled future')} what the last unit would "
            f"fetch. The answers ran from {draws.min():,.4g} to {draws.max():,.4g}, with mean {bar}."
        )
    earner = "the best online policy" if isinstance(run.policy, Optimal) else "hindsight"
    return f"With {stock}, the last unit is worth {bar} to {earner}, averaged over all futures."


def _outcome(step: Any, unit: str) -> str:
    verb, value = "accepts" if step.action else "rejects", f"{step.value:,.4g} {unit}".strip()
    tie = (
        ", the tie being broken by a coin"
        if step.value == step.threshold and step.cutoff > 0 and not step.action
        else ""
    )
    if step.compensation <= 0:
        return f"It **{verb}** {value}{tie}. Hindsight would do as well the same way, so this costs nothing."
    rival = step.value + step.compensation * (1 if step.action else -1)
    if step.action:
        better = f"would have kept the unit for {rival:,.4g}"
    elif abs(rival) <= 1e-12 * abs(step.value):
        better = "would have taken it, since that unit has no later use"
    else:
        better = f"would have taken it, since that unit later fetches only {rival:,.4g}"
    cost = amount(step.compensation, unit)
    return f"It **{verb}** {value}{tie}. Hindsight {better}, so this costs **{cost}**."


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
    for cost, period, name in [*sorted(early, reverse=True)[:1], *sorted(rows + early, reverse=True)]:
        labels.setdefault(period, f"Request {period:,}: {name} loses {amount(cost, unit)}")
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
