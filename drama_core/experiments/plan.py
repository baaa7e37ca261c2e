"""How a regret is found, for the library's functions and the app's tasks alike."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Self

import numpy as np

from drama_core._utils.cores import MAX_PATHS, MOST_THREADS, check_memory, usable_cores
from drama_core._utils.errors import InputError, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.exact import backward_rule
from drama_core.experiments.work import estimated_work
from drama_core.problems.multisecretary.rules import TableRule, sizes_of
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem, in_parts
from drama_core.problems.results import Estimate, Sampled
from drama_core.problems.rule import RuledPolicy

DEFAULT_PATHS = 200
SMALLER = "Use fewer requests, or fewer futures."
FEW_STATES = 2e7  # a pass over this many is too quick to be worth splitting


@dataclass(frozen=True)
class Plan:
    """How one regret will be found. Making it computes nothing."""

    problem: Problem
    policy: Policy
    sampled: bool  # even where there is a recursion
    plain: bool  # with no variance reduction
    paths: int = DEFAULT_PATHS  # an exact result counts for as many on a progress bar
    seed: int = 0
    threads: int = 1

    @cached_property
    def exact(self) -> bool:
        return not self.sampled and self.problem.has_recursion(self.policy)

    @cached_property
    def reduce_variance(self) -> bool:
        return not self.plain and self.problem.can_reduce_variance()

    @classmethod
    def of(
        cls,
        problem: Problem,
        policy: Policy,
        paths: int | None,
        seed: int,
        threads: int | None,
        sharp: bool | None,
        prefer_exact: bool = False,
    ) -> Self:
        """From a user's arguments, which it checks."""
        checked_problem(problem).check(policy)
        plan = cls(problem, policy, paths is not None and not prefer_exact, not (sharp is None or sharp))
        if plan.exact and paths is None:
            return plan
        paths = DEFAULT_PATHS if paths is None else whole_number(paths, "The number of paths", 1, MAX_PATHS)
        threads = usable_cores() if threads is None else whole_number(threads, "The number of threads", 1)
        if not plan.exact:
            check_memory(estimated_work(problem, policy, plan.reduce_variance).megabytes, SMALLER)
        return replace(plan, paths=paths, seed=checked_seed(seed), threads=min(threads, MOST_THREADS))

    def estimate(self, sampled: Sampled) -> Estimate:
        return self.problem.estimate(self.policy, sampled, self.reduce_variance)

    def on_paths(self, indices: range) -> Sampled:
        return self.problem.sample(self.policy, self.seed, indices, self.reduce_variance)

    def sample(self, advance: Callable[[int], object]) -> Sampled:
        parts = []
        for batch in in_parts(range(self.paths), self.threads * self._paths_between_reports()):
            parts += self._shared_out(batch)
            advance(len(batch))
        return Sampled.join(parts)

    def _paths_between_reports(self) -> int:
        """Enough that solving a rule's tables again for each batch adds little."""
        work = estimated_work(self.problem, self.policy, self.reduce_variance)
        # A user's `act` may be far slower than the estimate says.
        seconds = 2.0 if isinstance(self.policy, RuledPolicy) else 0.1
        return max(1, int(max(seconds, 30 * work.setup) / max(work.path, 1e-9)))

    def _shared_out(self, batch: range) -> list[Sampled]:
        threads = min(self.threads, len(batch))
        if threads == 1:
            return [self.on_paths(batch)]
        cuts = [len(batch) * part // threads for part in range(threads + 1)]
        with ThreadPoolExecutor(threads) as pool:
            jobs = [pool.submit(copy_context().run, self.on_paths, batch[a:b]) for a, b in pairwise(cuts)]
            return [job.result() for job in jobs]


def shared_passes(plans: Sequence[Plan]) -> list[list[int]]:
    """The places of one policy's plans, in groups that one pass serves. The first of each is its longest."""
    groups = []
    alike = defaultdict[Hashable, list[int]](list)
    rules = {}
    for place, plan in enumerate(plans):
        if len(plans) > 1 and plan.exact and (rule := backward_rule(plan.problem, plan.policy)):
            rules[place] = rule
            alike[rule.backward_pass_key()].append(place)
        else:
            groups.append([place])
    for places in alike.values():
        for group in _split_by_pace([rules[place] for place in places]):
            groups.append(
                sorted((places[each] for each in group), key=lambda place: -rules[place].problem.horizon)
            )
    return groups


def _split_by_pace(rules: Sequence[TableRule]) -> list[list[int]]:
    """Budgets that lie far apart at a long horizon are cheaper in bands of their own."""
    horizons, budgets = sizes_of([rule.problem for rule in rules])

    @cache
    def states(*group: int) -> float:
        return rules[0].band(horizons[list(group)], budgets[list(group)]).size()[0]

    everything = np.argsort(budgets / horizons, kind="stable").tolist()
    if states(*everything) <= FEW_STATES:
        return [everything]
    groups = [everything[:1]]
    for each in everything[1:]:
        if states(*groups[-1], each) <= states(*groups[-1]) + states(each) + FEW_STATES / 20:
            groups[-1].append(each)
        else:
            groups.append([each])
    return groups


def checked_problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"A {type(problem).__name__} is not a problem. Pass one first, such as dc.Multisecretary(...)."
        )
    return problem


def checked_seed(seed: int) -> int:
    return whole_number(seed, "The seed", 0, MAX_SEED)
