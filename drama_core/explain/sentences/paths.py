"""Describes runs on one path."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.differences import clear_sign, compare
from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import amount, listing, markdown, percent
from drama_core.experiments.ranking import Standing, standings
from drama_core.explain.sentences.earnings import earnings_table
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.policies.cwg import CwG
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.multisecretary.profiles import Profile
from drama_core.problems.multisecretary.threshold_map import fall_halfway, small_step
from drama_core.problems.results import Estimate, Run


def costly_rows(run: Run) -> Ints:
    """The decisions that cost more than rounding, dearest first."""
    costs = run.steps["compensation"].to_numpy()
    rows = np.flatnonzero(costs > 1e-9 * np.abs(run.steps["reward"].to_numpy()).max())
    return rows[np.argsort(-costs[rows], kind="stable")]


def costly(run: Run) -> pd.DataFrame:
    return run.steps.take(costly_rows(run))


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
    hindsight: float


def scores(runs: Mapping[str, Run]) -> dict[str, Score]:
    return {
        name: Score(net_regret(run), rounding_error(run), len(costly_rows(run)), run.hindsight)
        for name, run in runs.items()
    }


def path_table(runs: Mapping[str, Score], expected: Mapping[str, Estimate | None], unit: str) -> pd.DataFrame:
    """What each earned on this path, from hindsight down, and what it loses on average."""
    table = earnings_table(
        {name: run.regret for name, run in runs.items()}, next(iter(runs.values())).hindsight, unit
    )
    averages = {name: estimate.shown(unit) for name, estimate in expected.items() if estimate is not None}
    table["Mistakes"] = [f"{runs[name].costly:,}" if name in runs else "0" for name in table["Policy"]]
    table["Average regret"] = [averages.get(name, "…") if name in runs else "–" for name in table["Policy"]]
    return table.rename(columns={"Regret": "Regret on this path"})


def path_verdict(runs: Mapping[str, Score], expected: Mapping[str, Estimate | None], unit: str) -> str:
    known = {name: estimate for name in runs if (estimate := expected.get(name)) is not None}
    unit = markdown(unit)
    least = min(run.regret for run in runs.values())
    most = max(run.regret for run in runs.values())
    best = _level_with(least, runs)
    if len(best) == len(runs):
        return without_variants(
            f"On this path {listing(best)} lost {amount(least, unit)} against hindsight.", runs
        )
    worst = [name for name in _level_with(most, runs) if name not in best]
    sentence = (
        f"Against hindsight, {listing(best)} lost least here ({amount(least, unit)}) "
        f"and {listing(worst)} most ({amount(most, unit)})."
    )
    if len(known) == len(runs):
        usual, *others = standings(known)
        behind = {each.name for each in others if _clearly_behind(each)}
        if behind.issuperset(best):
            how = "least" if len(behind) == len(others) else "less"
            sentence += f" On average {usual.name} loses {how}."
    return without_variants(sentence, runs)


def _clearly_behind(standing: Standing) -> bool:
    regret, difference = standing.estimate.mean, standing.difference
    return compare(regret, regret - difference.mean, difference.margin) > 0


def _level_with(regret: float, runs: Mapping[str, Score]) -> list[str]:
    return [name for name, run in runs.items() if not compare(run.regret, regret, rounding=run.rounding)]


def tail_warning(runs: Mapping[str, ThresholdRun], story: Story) -> str | None:
    """For a CwG whose static tail covers most of the path."""
    for name, run in runs.items():
        horizon = len(run.steps)
        if isinstance(run.policy, CwG) and run.frozen_periods * 2 > horizon:
            span = (
                "the whole path, so here it is the same as Static"
                if run.frozen_periods == horizon
                else f"the last {run.frozen_periods:,} of the {story.md.count_requests(horizon)}"
            )
            remedy = "To stop that, switch off its static tail under More policies and settings."
            return f"{name} freezes its threshold for {span}. {remedy}"
    return None


def _extremes(sizes: Mapping[str, float]) -> list[tuple[str, float]]:
    """The largest and the smallest, since a headline has two numbers at most."""
    ranked = sorted(sizes.items(), key=lambda each: -each[1])
    return [ranked[0], *ranked[1:][-1:]]


def map_verdict(problem: Multisecretary, runs: Mapping[str, ThresholdRun], story: Story) -> str:
    """How far a little luck moves the thresholds."""
    found = {name: fall_halfway(problem, run) for name, run in runs.items()}
    rounding = 1e-12 * max(map(abs, problem.values.usual_range))
    falls = {
        name: abs(fall) if clear_sign(fall, rounding=rounding) else 0
        for name, fall in found.items()
        if fall is not None
    }
    words = story.md
    if not falls:
        return f"Colour shows each policy's threshold, by time and by the {words.stock} that it has left."
    (first, fall), *rest = _extremes(falls)
    if rest and not compare(fall, rest[0][1]):
        return f"Halfway through, a little luck moves each threshold by {words.amount(fall)}."
    others = [f"{name}'s by {words.amount(each)}" for name, each in rest]
    moves = listing([f"{first}'s threshold by {words.amount(fall)}", *others])
    return without_variants(f"Halfway through, a little luck moves {moves}.", runs)


def little_luck(problem: Multisecretary, story: Story) -> str:
    return f"“A little luck” is a difference of {story.md.count_items(2 * small_step(problem))}."


def threshold_summary(profiles: Mapping[str, Profile], has_gaps: bool) -> str:
    """How much of their time the thresholds spend inside a gap."""
    shares = {}
    for name, profile in profiles.items():
        known = ~np.isnan(profile.in_gap)
        if known.any():
            periods_each = np.gradient(profile.periods) if len(known) > 1 else np.ones(1)
            shares[name] = float(np.average(profile.in_gap[known], weights=periods_each[known]))
    if not (has_gaps and shares):
        return "This is where each threshold lies over many paths. A stronger colour means more paths."
    (first, share), *rest = _extremes(shares)
    parts = [f"{first}'s threshold is inside a gap {percent(share)} of the time"]
    parts += [f"{name}'s {percent(each)}" for name, each in rest]
    return without_variants(f"{listing(parts)}.", profiles)


def timing_summary(profiles: Mapping[str, Profile], horizon: int, story: Story = NEUTRAL) -> str:
    """How late each policy's expected regret arises."""
    parts: list[str] = []
    for name, profile in profiles.items():
        if profile.regret_before[-1] > 0:
            half = np.interp(
                profile.regret_before[-1] / 2, np.maximum.accumulate(profile.regret_before), profile.periods
            )
            late = max((horizon - half + 1) / horizon, 0.01)
            opening = f"{name} has half of its regret in the last {late:.0%} of the {story.md.requests}"
            parts.append(f"{name} in the last {late:.0%}" if parts else opening)
    if not parts:
        return "No policy has any regret to speak of here."
    return without_variants(f"On average, {listing(parts)}.", profiles)
