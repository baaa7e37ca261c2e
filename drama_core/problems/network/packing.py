"""Packing programs: maximise rewards @ x with usage' x <= capacity and 0 <= x <= demand."""

from typing import NamedTuple

import highspy
import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError
from drama_core.problems.network.interrupts import IN_BRANCHING, Interrupter, run_stoppably
from drama_core.problems.network.near_plans import best_near

INTEGER_SECONDS = 30  # of processor time, so that waiting for a turn does not count
QUICK_ENTRIES = 5000  # a program this small is solved in milliseconds, and a callback would only slow it


def unit_sizes(usage: Floats) -> Floats:
    """For each resource, the power of two next to its largest use. Dividing by it rounds nothing."""
    largest = np.abs(usage).max(axis=0, initial=0.0)
    return 2.0 ** np.floor(np.log2(np.where(largest > 0, largest, 1.0)))


class Solution(NamedTuple):
    """A row for each program."""

    value: Floats
    x: Floats
    duals: Floats


class Packing:
    """One warm HiGHS model. Its solves differ only in their bounds, so each starts from the last basis.

    `rewards` is programs x columns and `usage` programs x columns x resources. Independent programs
    are stacked in one model, since a call to HiGHS costs more than a small program's pivots. At most
    one unit is taken from the columns that share a number in `groups`.
    """

    def __init__(self, rewards: Floats, usage: Floats, groups: Ints | None = None) -> None:
        self.rewards, self.usage, self.groups = rewards, usage, groups
        programs, columns, resources = usage.shape
        self.units = unit_sizes(usage.reshape(-1, resources))
        program, column, resource = np.nonzero(usage)
        rows = program * resources + resource
        cols = program * columns + column
        entries = usage[usage != 0] / self.units[resource]
        self.capacity_rows, self.columns = (
            np.arange(programs * n, dtype=np.int32) for n in (resources, columns)
        )
        row_count = len(self.capacity_rows)
        if groups is not None and columns:
            rows, cols = np.append(rows, row_count + groups), np.append(cols, self.columns)
            entries = np.append(entries, np.ones(columns))
            row_count = row_count + int(groups.max()) + 1
        order = np.argsort(cols, kind="stable")
        # HiGHS's tolerances are absolute, so the rewards, like each resource, are brought to a size of 1.
        self.scale = float(np.abs(rewards).max(initial=0.0)) or 1.0

        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_, lp.sense_ = rewards.size, row_count, highspy.ObjSense.kMaximize
        lp.col_cost_ = rewards.ravel() / self.scale
        lp.col_lower_ = np.zeros(rewards.size)
        lp.col_upper_ = np.ones(rewards.size)
        lp.row_lower_ = np.full(row_count, -np.inf)
        lp.row_upper_ = np.ones(row_count)
        lp.a_matrix_.start_ = np.searchsorted(cols[order], np.arange(rewards.size + 1))
        lp.a_matrix_.index_, lp.a_matrix_.value_ = rows[order], entries[order]
        self.highs = highspy.Highs()
        for option, setting in [("output_flag", False), ("presolve", "off"), ("solver", "simplex")]:
            self.highs.setOptionValue(option, setting)
        if self.highs.passModel(lp) == highspy.HighsStatus.kError:
            raise InputError(
                "The solver refused these numbers. Keep the uses of one resource of similar size."
            )
        self._large = len(entries) + rewards.size > QUICK_ENTRIES
        self._no_floor = np.full(len(self.capacity_rows), -np.inf)
        self._zeros = np.zeros(rewards.size)

    def set_demand(self, demand: Floats | Ints) -> None:
        self.highs.changeColsBounds(
            len(self.columns), self.columns, self._zeros, np.ravel(demand).astype(float)
        )

    def total(self, capacity: Floats) -> float:
        """The sum of the programs' values."""
        limits = np.tile(np.maximum(capacity, 0.0) / self.units, len(self.rewards))
        self.highs.changeRowsBounds(len(limits), self.capacity_rows, self._no_floor, limits)
        for _ in range(2):
            if self._large:
                run_stoppably(self.highs)
            else:
                self.highs.run()
            status = self.highs.getModelStatus()
            if status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty):
                return self.highs.getObjectiveValue() * self.scale
            self.highs.clearSolver()  # a warm start can stall; try once from scratch
        raise InputError(
            f"HiGHS ended with “{self.highs.modelStatusToString(status)}”. "
            "Choose units that keep the numbers of similar size."
        )

    def solve(self, capacity: Floats) -> Solution:
        self.total(capacity)
        found = self.highs.getSolution()
        x = np.array(found.col_value).reshape(self.rewards.shape)
        duals = (
            np.abs(found.row_dual[: len(self.capacity_rows)]).reshape(len(x), -1) * self.scale / self.units
        )
        return Solution((x * self.rewards).sum(axis=1), x, duals)

    def solve_in_integers(self, demand: Ints, capacity: Floats) -> Ints:
        """The integer optimum of a single program: the LP's solution, a plan near it, or PuLP's."""
        if not demand.any():
            return np.zeros_like(demand)
        self.set_demand(demand)
        relaxed = self.solve(capacity)
        x = relaxed.x[0]
        if np.abs(x - np.rint(x)).max() > 1e-9:
            x = self._near(demand, capacity, relaxed.duals[0])
        if x is None:
            x = self._branch_and_bound(demand, capacity)
        return np.rint(x).astype(np.int64)

    def _near(self, demand: Ints, capacity: Floats, duals: Floats) -> Floats | None:
        if self.groups is not None or demand.max() > 1:
            return None
        offered = demand > 0
        taken = best_near(
            self.rewards[0, offered] / self.scale,
            self.usage[0, offered] / self.units,
            np.maximum(capacity, 0.0) / self.units,
            duals * self.units / self.scale,
        )
        if taken is None:
            return None
        found = np.zeros(len(demand))
        found[offered] = taken
        return found

    def _branch_and_bound(self, demand: Ints, capacity: Floats) -> Floats:
        import pulp

        model = pulp.LpProblem("hindsight", pulp.LpMaximize)
        open_columns = np.flatnonzero(demand)
        x = [model.add_variable(f"x{j}", 0, int(demand[j]), "Integer") for j in open_columns]

        def weighted(weights: Floats) -> pulp.LpAffineExpression:
            return pulp.lpSum(w * v for w, v in zip(weights[open_columns].tolist(), x, strict=True) if w)

        model += weighted(self.rewards[0] / self.scale)
        rows = list(
            zip(
                (self.usage[0] / self.units).T, (np.maximum(capacity, 0.0) / self.units).tolist(), strict=True
            )
        )
        if self.groups is not None:
            rows += [(1.0 * (self.groups == group), 1.0) for group in np.unique(self.groups[open_columns])]
        for weights, limit in rows:
            if weights[open_columns].any():
                model += weighted(weights) <= limit
        exactly = {"gapRel": 0, "gapAbs": 1e-9, "mip_feasibility_tolerance": 1e-9}
        interrupter = Interrupter(INTEGER_SECONDS)
        stoppably = {"callbackTuple": (interrupter, None), "callbacksToActivate": [IN_BRANCHING]}
        try:
            outcome = model.solve(pulp.HiGHS(msg=False, **exactly, **stoppably))
        finally:
            interrupter.raise_any_stop()
        # PuLP 4 returns a record; PuLP 3 calls a timed-out solve optimal, except in `sol_status`.
        status = int(outcome.status if hasattr(outcome, "status") else model.sol_status)
        if interrupter.overdue or status != 1:
            raise InputError(
                f"The hindsight optimum was not proved within {INTEGER_SECONDS} s. "
                "Use fewer periods or resources."
            )
        found = np.zeros(len(demand))
        found[open_columns] = [variable.varValue or 0.0 for variable in x]
        return found
