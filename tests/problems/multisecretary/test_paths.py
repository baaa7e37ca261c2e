import math

import numpy as np
import pytest

import drama_core as dc
from tests.generators import EXACT_POLICIES, random_multisecretary

POLICIES = [*EXACT_POLICIES, dc.RAMS(1), dc.RAMS(20), dc.MirrorDescent()]
EDGE_CASES = [
    dc.Multisecretary(dc.bimodal(), 30, 0),
    dc.Multisecretary(dc.bimodal(), 30, 30),
    dc.Multisecretary(dc.bimodal(), 30, 45),
    dc.Multisecretary(dc.bimodal(), 1, 1),
    dc.Multisecretary(dc.bimodal(), 1, 0),
    dc.Multisecretary(dc.discrete([0.1]), 30, 12),
    dc.Multisecretary(dc.discrete([0.0]), 30, 12),
    dc.Multisecretary(dc.uniform(-2, -1), 30, 12),
    dc.Multisecretary(dc.uniform(-2, -1), 30, 12, must_fill=True),
    dc.Multisecretary(dc.discrete([-1, 0, 2]), 30, 25),
]


def best(problem, values, budget):
    return sum(x for x in sorted(values, reverse=True)[:budget] if problem.must_fill or x > 0)


@pytest.mark.parametrize("problem", EDGE_CASES + [random_multisecretary(seed, 90) for seed in range(20)])
def test_every_path_obeys_the_definitions(problem):
    for policy in POLICIES:
        run = dc.simulate(problem, policy, seed=3)
        values = run.steps["value"].tolist()
        assert values == problem.arrivals(3)[1].tolist()
        assert run.steps["action"].sum() <= problem.budget
        assert not problem.must_fill or run.steps["action"].sum() == problem.usable_budget
        assert run.hindsight == pytest.approx(best(problem, values, problem.budget))
        assert run.steps["compensation"].min() >= 0
        assert run.steps["compensation"].sum() == pytest.approx(run.regret, abs=1e-9)
        for t, step in enumerate(run.steps.itertuples()):
            after = step.reward + best(problem, values[t + 1 :], step.budget - step.action)
            assert step.compensation == pytest.approx(
                best(problem, values[t:], step.budget) - after, abs=1e-9
            )
            if abs(step.value - step.threshold) > 1e-9:
                forced = problem.must_fill and step.budget >= len(values) - t
                assert step.action == (forced or step.value > step.threshold)
        assert dc.regret(problem, policy, paths=1, seed=3, sharp=False).mean == pytest.approx(
            run.regret, abs=1e-9
        )
        assert dc.regret(problem, policy).mean >= -1e-9


@pytest.mark.parametrize("policy", POLICIES)
def test_no_decision_depends_on_later_arrivals(policy):
    problem = dc.Multisecretary(dc.bimodal(1), 400, 200)
    first, other = problem.arrivals(1)[1], problem.arrivals(2)[1]
    for cut in (1, 150, 390):
        runs = [dc.simulate(problem, policy, 1, arrivals=a) for a in (first, [*first[:cut], *other[cut:]])]
        before, after = (run.steps[["action", "threshold"]].iloc[:cut] for run in runs)
        assert before.equals(after)


def algorithm_one(values, quantiles, budget):
    horizon, epsilon = len(quantiles), values.epsilon0
    switch = max(0, horizon - math.floor(64 * math.log(1 / epsilon) / epsilon**2))
    actions = []
    for t, x in enumerate(quantiles, start=1):
        left = horizon - t + 1
        if t <= switch + 1:
            p = 1 - budget / left
        if t <= switch:
            near = [q for q in values.gap_quantiles if abs(p - q) <= math.sqrt(2 * math.log(left) / left)]
            p = min(near, key=lambda q: abs(p - q), default=p)
        actions.append(int(x >= p and budget > 0))
        budget -= actions[-1]
    return actions


@pytest.mark.parametrize("values", [dc.bimodal(), dc.uniform(), dc.discrete([1, 2, 3])])
@pytest.mark.parametrize(("horizon", "budget"), [(100, 50), (2000, 1000), (2000, 850), (3000, 1100)])
def test_cwg_is_algorithm_one(values, horizon, budget):
    steps = dc.simulate(dc.Multisecretary(values, horizon, budget), dc.CwG(), seed=5).steps
    assert steps["action"].tolist() == algorithm_one(values, steps["quantile"], budget)


def test_hindsight_thresholds():
    run = dc.simulate(dc.Multisecretary(dc.bimodal(), 80, 35), dc.CE(), seed=1)
    values = run.steps["value"].to_numpy()
    assert run.hindsight_threshold == np.sort(values)[-35]
    for t, step in enumerate(run.steps.itertuples()):
        if 0 < step.budget < 80 - t:
            assert (step.hindsight_low, step.hindsight_high) == tuple(
                np.sort(values[t:])[[-step.budget - 1, -step.budget]]
            )


@pytest.mark.parametrize("policy", [dc.CwG(), dc.Optimal(), dc.RAMS(math.inf), dc.RAMS(10)])
def test_results_do_not_depend_on_threads(policy):
    problem = dc.Multisecretary(dc.bimodal(), 500, 250)
    one, three = (dc.regret(problem, policy, paths=40, seed=9, threads=n) for n in (1, 3))
    assert one.samples.tolist() == three.samples.tolist()


class Cautious(dc.ThresholdRule):
    def cutoff(self, problem, periods_left, budget):
        return 1 - 0.9 * budget / periods_left


class CautiousOnNumbers(dc.ThresholdRule):
    def threshold(self, problem, periods_left, budget):
        return max(0.0, 1 - 0.9 * budget / periods_left)


def test_a_rule_of_ones_own_gets_paths_and_exact_regret():
    problem = dc.Multisecretary(dc.uniform(), 150, 60)
    exact, sampled = dc.regret(problem, Cautious()), dc.regret(problem, Cautious(), paths=2000, sharp=False)
    assert exact.method == "exact"
    assert sampled.mean == pytest.approx(exact.mean, abs=4 * sampled.stderr)
    assert dc.regret(problem, CautiousOnNumbers()).mean == pytest.approx(exact.mean)
    assert dc.simulate(problem, Cautious()).regret == dc.simulate(problem, CautiousOnNumbers()).regret


@pytest.mark.parametrize(
    "call",
    [
        lambda: dc.Multisecretary(dc.uniform(), 10, -1),
        lambda: dc.Multisecretary(dc.uniform(), 0, 0),
        lambda: dc.Multisecretary(dc.uniform(), 10.5, 2),
        lambda: dc.Multisecretary(dc.uniform(), 10, math.nan),
        lambda: dc.Multisecretary([1, 2], 10, 2),
        lambda: dc.CwG(radius=-1),
        lambda: dc.RAMS(0),
        lambda: dc.RAMS("many"),
        lambda: dc.simulate(EDGE_CASES[0], dc.CE),
        lambda: dc.simulate(EDGE_CASES[0], dc.CE(), seed=-1),
        lambda: dc.simulate(EDGE_CASES[0], dc.RAMS([1, 2])),
        lambda: dc.simulate(EDGE_CASES[0], dc.ThresholdRule()),
        lambda: dc.regret(EDGE_CASES[0], dc.CE(), paths=0),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(dc.InputError):
        call()
