"""The exact expected reward of a rule's thresholds under the true demand.

The joint law of the budget and the spell is carried forward. A period earns only if it is reached.
"""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.problems.multisecretary.changing.rules import ChangingTableRule
from drama_core.problems.multisecretary.changing.thresholds import Thresholds
from drama_core.problems.multisecretary.exact import NEGLIGIBLE
from drama_core.problems.multisecretary.process import Process


class Transitions(NamedTuple):
    """Spell x period x budget, or broadcast to that: the chance of passing, and the expected reward."""

    cutoffs: Floats
    gains: Floats
    means: Floats  # of each spell's values, for when there is no choice


def expected_reward(truth: Process, rule: ChangingTableRule) -> float:
    low = min(rule.problem.budget, truth.longest + rule.problem.horizon)  # more would change nothing
    chances = truth.first_spell[:, None].copy()
    reward = 0.0
    for done, periods in rule.blocks(truth.longest, truth.phase_ends.tolist()):
        lower = max(low - periods, 0)
        chances = np.pad(chances, ((0, 0), (low - lower, 0)))
        thresholds = rule.table(done, periods, lower, lower + chances.shape[1] - 1)
        reward += _advance(truth, _transitions(truth, thresholds, done), done, done + periods, lower, chances)
        first, last = np.flatnonzero(chances.sum(axis=0) > NEGLIGIBLE)[[0, -1]]
        low = lower + int(first)
        chances = chances[:, first : last + 1]
    if rule.frozen_from < truth.longest:
        reward += _frozen_reward(truth, rule, low, chances)
    return reward


def _frozen_reward(truth: Process, rule: ChangingTableRule, low: int, chances: Floats) -> float:
    """Each budget at the start freezes another threshold, so each is followed on its own."""
    start = int(rule.frozen_from)
    thresholds = rule.table(start, 1, low, low + chances.shape[1] - 1)
    ends = np.unique(truth.phase_ends[truth.phase_ends > start]).tolist()
    stretches = list(zip([start, *ends], ends, strict=False))
    by_stretch = [_transitions(truth, thresholds, first) for first, _ in stretches]
    reward = 0.0
    for column in np.flatnonzero(chances.sum(axis=0) > 1e-14).tolist():
        tick()
        own = np.zeros((truth.spell_count, low + column + 1))
        own[:, -1] = chances[:, column]
        for (first, stop), (cutoffs, gains, means) in zip(stretches, by_stretch, strict=True):
            here = np.s_[:, :, min(column, cutoffs.shape[2] - 1), None]
            reward += _advance(
                truth, Transitions(cutoffs[here].copy(), gains[here].copy(), means), first, stop, 0, own
            )
    return reward


def _transitions(truth: Process, thresholds: Thresholds, t: int) -> Transitions:
    laws = [truth.laws[index] for index in truth.law_at[t]]
    cutoffs = np.array([thresholds.cutoffs(law, spell) for spell, law in enumerate(laws)])
    gains = np.array([law.tail_integral(each) for law, each in zip(laws, cutoffs, strict=True)])
    return Transitions(cutoffs, gains, np.array([law.mean for law in laws]))


def _advance(
    truth: Process, transitions: Transitions, start: int, stop: int, low: int, chances: Floats
) -> float:
    forced_from = truth.longest - start - low if truth.must_fill else 2**62
    after = np.zeros(chances.shape)
    reached = truth.reached[start:stop].copy()  # one layout, and so one compiled kernel
    return _forward(transitions, truth.transition, reached, low == 0, forced_from, chances, after)


@kernel
def _forward(
    transitions: Transitions,
    transition: Floats,
    reached: Floats,
    from_zero: bool,
    forced_from: int,
    chances: Floats,
    after: Floats,
) -> float:
    """Column i must take in row t once i >= forced_from - t. With `from_zero`, column 0 has no budget."""
    spells, width = chances.shape
    _, rows, columns = transitions.cutoffs.shape
    total, bottom, top = 0.0, 0, width - 1
    for t in range(reached.shape[0]):
        while bottom < top and _nearly_empty(chances, bottom):
            bottom += 1
        while top > bottom and _nearly_empty(chances, top):
            top -= 1
        bottom = max(bottom - 1, 0)
        row, earned = min(t, rows - 1), 0.0
        for spell in range(spells):
            arriving = 0.0
            for i in range(top, bottom - 1, -1):
                q, gain = (
                    transitions.cutoffs[spell, row, min(i, columns - 1)],
                    transitions.gains[spell, row, min(i, columns - 1)],
                )
                if i >= forced_from - t:
                    q, gain = 0.0, transitions.means[spell]
                if i == 0 and from_zero:
                    q, gain = 1.0, 0.0
                here = chances[spell, i]
                earned += here * gain
                after[spell, i] = here * q + arriving
                arriving = here * (1.0 - q)
        total += reached[t] * earned
        for following in range(spells):
            for i in range(bottom, top + 1):
                mixed = 0.0
                for spell in range(spells):
                    mixed += transition[spell, following] * after[spell, i]
                chances[following, i] = mixed
    return total


@kernel
def _nearly_empty(chances: Floats, column: int) -> bool:
    total = 0.0
    for spell in range(chances.shape[0]):
        total += chances[spell, column]
    return total < 1e-20
