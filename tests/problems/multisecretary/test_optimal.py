import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary.optimal import OptimalThresholds, thresholds_at

HORIZON = 700


def plain_thresholds(problem):
    """A row for each number of periods left, and a column for each budget, with no band."""
    worth, values, rows = problem.worth, np.zeros(HORIZON + 1), np.zeros((HORIZON + 1, HORIZON + 1))
    for tau in range(1, HORIZON + 1):
        rows[tau, 1:] = thresholds = np.diff(values)
        cutoffs = worth.mass_below(thresholds)
        values[1:] += worth.tail_integral(cutoffs) - thresholds * (1 - cutoffs)
    return rows


@pytest.mark.parametrize("values", [dc.bimodal(2), dc.discrete([1, 2, 5]), dc.uniform(-3, 1)], ids=str)
@pytest.mark.parametrize("budget", [3, 300, 690])
def test_thresholds_in_any_state_match_a_program_with_no_band(values, budget):
    problem = dc.Multisecretary(values, HORIZON, budget)
    expected = plain_thresholds(problem)
    rng = np.random.default_rng(0)
    left = rng.integers(2, HORIZON + 1, 400)
    budgets = rng.integers(1, left)
    assert thresholds_at(problem, left, budgets) == pytest.approx(expected[left, budgets], abs=1e-8)
    program = OptimalThresholds(problem)
    for tau, b in zip(left[:25], budgets[:25], strict=True):
        found = program.table(np.array([[tau]]), np.array([[b]]), any_budget=True)
        assert found.item() == pytest.approx(expected[tau, b], abs=1e-8)
