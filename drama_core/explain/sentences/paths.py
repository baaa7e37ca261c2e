"""Describes runs on one path."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.differences import clear_sign, compare
from drama_core._utils.text import amount, count, listing, percent
from drama_core.experiments.ranking import Standing, standings
from drama_core.policies.cwg import CwG
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.multisecretary.profiles import Profile
from drama_core.problems.multisecretary.threshold_map import fall_halfway, small_step
from drama_core.problems.results import Estimate, Run


def costly(run: Run) -> pd.DataFrame:
    """The decisions that cost more than rounding, dearest first."""
    steps = run.steps
    costs = steps["compensation"].to_numpy()
    rows = np.flatnonzero(costs > 1e-9 * np.abs(steps["reward"].to_numpy()).max())
    return steps.take(rows[np.argsort(-costs[rows], kind="stable")])


def rounding_error(run: Run) -> float:
    """How far apart two sums of this run's rewards may be and still be the same."""
    return 1e-14 * (float(np.abs(run.steps["reward"].to_numpy()).sum()) + abs(run.hindsight))


def net_regret(run: Run) -> float:
    """The run's regret, or 0 if that is only rounding."""
    return run.regret if clear_sign(run.regret, rounding=rounding_error(run)) else 0.0


class Score(NamedTuple):
    """The little that the captions need of a run."""

    regret: float
    rounding: float
    costly: int


def scores(runs: Mapping[str, Run]) -> dict[str, Score]:
    return {name: Score(net_regret(run), rounding_error(run), len(costly(run))) for name, run in runs.items()}


def path_table(runs: Mapping[str, Score], expected: Mapping[str, Estimate | None], unit: str) -> pd.DataFrame:
    rows = []
    for name, run in runs.items():
        estimate = expected.get(name)
        rows.append(
            {
                "Policy": name,
                "Regret on this path": amount(run.regret, unit),
                "Average regret": "…" if estimate is None else estimate.shown(unit),
                "Mistakes on this path": f"{run.costly:,}",
            }
        )
    return pd.DataFrame(rows)


def path_verdict(runs: Mapping[str, Score], expected: Mapping[str, Estimate | None], unit: str) -> str:
    least = min(run.regret for run in runs.values())
    most = max(run.regret for run in runs.values())
    best = _level_with(least, runs)
    if len(best) == len(runs):
        return f"On this path {listing(best)} lost {amount(least, unit)} against hindsight."
    worst = [name for name in _level_with(most, runs) if name not in best]
    sentence = (
        f"Against hindsight, {listing(best)} lost least here ({amount(least, unit)}) "
        f"and {listing(worst)} most ({amount(most, unit)})."
    )
    known = {name: estimate for name, estimate in expected.items() if estimate is not None}
    if len(known) == len(runs):
        usual, *others = standings(known)
        behind = {each.name for each in others if _clearly_behind(each)}
        if behind.issuperset(best):
            how = "least" if len(behind) == len(others) else "less"
            sentence += f" On average {usual.name} loses {how}."
    return sentence


def _clearly_behind(standing: Standing) -> bool:
    regret, difference = standing.estimate.mean, standing.difference
    return compare(regret, regret - difference.mean, difference.margin) > 0


def _level_with(regret: float, runs: Mapping[str, Score]) -> list[str]:
    return [name for name, run in runs.items() if not compare(run.regret, regret, rounding=run.rounding)]


def tail_warning(runs: Mapping[str, ThresholdRun]) -> str | None:
    """For a CwG whose static tail covers most of the path."""
    for name, run in runs.items():
        horizon = len(run.steps)
        if isinstance(run.policy, CwG) and run.frozen_periods * 2 > horizon:
            span = (
                "the whole path, so here it is the same as Static"
                if run.frozen_periods == horizon
                else f"the last {run.frozen_periods:,} of the {horizon:,} requests"
            )
            remedy = "To stop that, switch off its static tail under More policies and settings."
            return f"{name} freezes its threshold for {span}. {remedy}"
    return None


def map_verdict(problem: Multisecretary, runs: Mapping[str, ThresholdRun], unit: str) -> str:
    """How far a little luck moves each threshold."""
    step = small_step(problem)
    found = {name: fall_halfway(problem, run) for name, run in runs.items()}
    rounding = 1e-12 * max(map(abs, problem.values.usual_range))
    falls = {
        name: amount(abs(fall) if clear_sign(fall, rounding=rounding) else 0, unit)
        for name, fall in found.items()
        if fall is not None
    }
    if not falls:
        return "Colour shows each policy's threshold, by time and by the stock that it has left."
    (first, fall), *rest = falls.items()
    parts = [f"{first}'s threshold by {fall}", *(f"{name}'s by {each}" for name, each in rest)]
    return (
        f"A little luck can move a threshold. Halfway through, {count(2 * step, 'unit')} of stock move "
        f"{listing(parts)}."
    )


def threshold_summary(profiles: Mapping[str, Profile], has_gaps: bool) -> str:
    """How much of its time each policy's threshold spends inside a gap."""
    shares = {}
    for name, profile in profiles.items():
        known = ~np.isnan(profile.in_gap)
        if known.any():
            periods_each = np.gradient(profile.periods) if len(known) > 1 else np.ones(1)
            shares[name] = percent(float(np.average(profile.in_gap[known], weights=periods_each[known])))
    if not (has_gaps and shares):
        return "This is where each threshold lies over many paths. A stronger colour means more paths."
    (first, share), *rest = shares.items()
    parts = [f"{first}'s threshold is inside a gap {share} of the time"]
    parts += [f"{name}'s {each}" for name, each in rest]
    return f"{listing(parts)}."


def timing_summary(profiles: Mapping[str, Profile], horizon: int) -> str:
    """How late each policy's expected regret arises."""
    parts: list[str] = []
    for name, profile in profiles.items():
        if profile.regret_before[-1] > 0:
            half = np.interp(
                profile.regret_before[-1] / 2, np.maximum.accumulate(profile.regret_before), profile.periods
            )
            late = max((horizon - half + 1) / horizon, 0.01)
            opening = f"{name} has half of its regret in the last {late:.0%} of the requests"
            parts.append(f"{name} in the last {late:.0%}" if parts else opening)
    if not parts:
        return "No policy has any regret to speak of here."
    return f"On average, {listing(parts)}."
