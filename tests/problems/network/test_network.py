import itertools
import math
from functools import cache

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linprog

import drama_core as dc
from drama_core.problems.network.airline import hub_and_spoke
from drama_core.problems.network.futures import ByVertices

REWARDS = [1.0, 0.6, 1.0, 0.5, 0.9, 0.8]
USAGE = [[1, 0], [1, 0], [0, 1], [0, 1], [1, 1], [1, 1]]
CHANCES = [0.2, 0.2, 0.2, 0.2, 0.1, 0.1]
ALWAYS = [
    dc.Static(),
    dc.CE(),
    dc.MirrorDescent(),
    dc.BidPrice(),
    dc.BidPrice(2),
    dc.DualAveraging(3),
    dc.RAMS(3),
    dc.RAMS(3, kept=True),
]
FEW_TYPES = [*ALWAYS, dc.BayesSelector(), dc.IRT(), dc.Optimal()]
# Any two of these three share a resource, so the LP takes half of each.
TRIANGLE = dc.Network([1.0, 1.1, 1.2], [[1, 1, 0], [0, 1, 1], [1, 0, 1]], [0.3, 0.3, 0.3], [1, 1, 1], 6)


def paper(horizon):
    return dc.Network(REWARDS, USAGE, CHANCES, [horizon // 2] * 2, horizon=horizon)


def small(seed):
    rng = np.random.default_rng(seed)
    types, resources, horizon = rng.integers(1, 5), rng.integers(1, 4), int(rng.integers(1, 8))
    chances = rng.dirichlet(np.ones(types + 1), horizon)[:, :-1]
    usage, capacity = rng.integers(0, 3, (types, resources)), rng.integers(0, 6, resources)
    return dc.Network(
        rng.uniform(-0.2, 1, types), usage, chances if seed % 2 else chances[0], capacity, horizon
    )


GAPPED = dc.Network([dc.bimodal(), dc.uniform(), 0.7], [[1, 0], [0, 1], [1, 1]], [0.3] * 3, [3, 2], 7)
VARIED = dc.Network([dc.uniform()], [[0.2, 0.2]], [1], [2, 2], 7, consumption_high=[[1, 1]])
CASES = [
    *[(problem, FEW_TYPES) for problem in (TRIANGLE, *map(small, range(14)))],
    (GAPPED, [*ALWAYS, dc.BoundaryAttracted(), dc.Optimal()]),
    (VARIED, ALWAYS),
]


def brute_force(rewards, usage, capacity):
    choices = np.array(list(itertools.product([0, 1], repeat=len(rewards)))).reshape(2 ** len(rewards), -1)
    return (choices @ rewards)[(choices @ usage <= capacity + 1e-9).all(axis=1)].max()


def lp(problem, demand, capacity):
    return linprog(-problem.rewards, problem.consumption.T, capacity, bounds=[(0, n) for n in demand])


@pytest.mark.parametrize(("problem", "policies"), CASES)
def test_paths_against_brute_force(problem, policies):
    for seed, policy in enumerate(policies):
        run, requests = dc.simulate(problem, policy, seed), problem.arrivals(seed)
        actions = run.steps["action"].to_numpy()
        assert (actions @ requests.usage <= problem.capacity + 1e-9).all()
        assert not actions[requests.types == -1].any()
        best = [
            brute_force(requests.rewards[t:], requests.usage[t:], run.capacity[t])
            for t in range(problem.horizon)
        ]
        assert run.hindsight == pytest.approx(best[0])
        assert run.steps["compensation"].tolist() == pytest.approx(
            (-np.diff([*best, 0]) - run.steps["reward"]).tolist(), abs=1e-9
        )
        assert dc.regret(problem, policy, paths=1, seed=seed, sharp=False).mean == pytest.approx(
            run.regret, abs=1e-9
        )
        cut = problem.horizon // 2
        other = dc.simulate(
            problem, policy, seed, arrivals=[*requests.types[:cut], *[0] * (problem.horizon - cut)]
        )
        assert other.steps["action"].tolist()[:cut] == actions[:cut].tolist()


def test_hindsight_is_the_integer_optimum_where_the_lp_is_fractional():
    run = dc.simulate(TRIANGLE, dc.RAMS(5), arrivals=[0, 1, 2, 0, 1, 2])
    assert -lp(TRIANGLE, [2, 2, 2], [1, 1, 1]).fun == pytest.approx(1.65)
    assert run.hindsight == pytest.approx(1.2)
    assert any("relaxation" in note for note in run.notes)


@pytest.mark.parametrize("problem", [TRIANGLE, *map(small, range(10))])
def test_optimal_against_plain_recursion(problem):
    @cache
    def value(t, capacity):
        if t == problem.horizon:
            return 0.0
        total = keep = value(t + 1, capacity)
        for chance, reward, use in zip(problem.chances(t), problem.rewards, problem.consumption, strict=True):
            if (use <= capacity).all():
                total += chance * max(0, reward + value(t + 1, tuple(capacity - use)) - keep)
        return total

    assert dc.optimal_value(problem) == pytest.approx(value(0, tuple(problem.capacity)))


def test_one_resource_is_the_multisecretary_problem():
    network, single = (
        dc.Network([dc.bimodal(1)], [[1]], [1], [15], 30),
        dc.Multisecretary(dc.bimodal(1), 30, 15),
    )
    assert dc.optimal_value(network) == pytest.approx(dc.optimal_value(single))
    assert dc.fluid_bound(network) == pytest.approx(dc.fluid_bound(single))
    for policy in (dc.Static(), dc.CE(), dc.Optimal()):
        sampled = dc.regret(network, policy, paths=400, sharp=False)
        assert sampled.mean == pytest.approx(dc.regret(single, policy).mean, abs=4 * sampled.stderr)


def test_the_fluid_bound_with_continuous_consumption():
    # Reward and size are uniform: the plan takes r >= 0.5 c, which uses 1/3 and earns 11/24 a period.
    problem = dc.Network([dc.uniform()], [[0]], [1], [100], 300, consumption_high=[[1]])
    assert dc.fluid_bound(problem) == pytest.approx(300 * 11 / 24, rel=1e-3)


@pytest.mark.parametrize(
    ("horizon", "optimal", "hindsight", "rams", "error", "paths"),
    [
        (20, 13.101615, 13.554, 0.486, 0.007, 1500),
        (100, 68.997088, 69.886, 0.968, 0.013, 400),
        (500, 351.423414, 352.558, 1.22, 0.04, 80),
    ],
)
def test_reference_values(horizon, optimal, hindsight, rams, error, paths):
    problem = paper(horizon)
    assert dc.optimal_value(problem) == pytest.approx(optimal, abs=1e-6)
    sampled = dc.regret(problem, dc.RAMS(50), paths=paths, seed=1, sharp=False)
    assert sampled.mean == pytest.approx(rams, abs=3.5 * math.hypot(sampled.stderr, error))
    # The LP is integral here. The counts' linear part is a control variate with a known mean.
    counts = stats.multinomial(horizon, CHANCES).rvs(200_000, random_state=1)
    best = (counts @ problem.vertices.surplus + problem.vertices.prices @ problem.capacity).min(axis=1)
    centred = np.column_stack([np.ones(len(counts)), (counts - horizon * np.array(CHANCES))[:, 1:]])
    assert np.linalg.lstsq(centred, best)[0][0] == pytest.approx(hindsight, abs=0.015)


def test_optimals_regret_is_hindsight_less_its_value():
    sampled = dc.regret(paper(20), dc.Optimal(), paths=2000, sharp=False)
    assert sampled.mean == pytest.approx(13.554 - 13.101615, abs=4 * sampled.stderr)


@pytest.mark.parametrize("problem", [paper(20), TRIANGLE, *map(small, range(10))])
def test_dual_vertices_give_the_lps_value(problem):
    rng = np.random.default_rng(0)
    for _ in range(5):
        counts, capacity = rng.integers(0, 9, len(problem.rewards)), rng.uniform(0, 9, len(problem.capacity))
        assert ByVertices(problem.vertices, counts[None]).value(capacity) == pytest.approx(
            -lp(problem, counts, capacity).fun, abs=1e-8
        )
    assert len(paper(20).vertices.prices) == 17


@pytest.mark.parametrize("problem", [paper(16), hub_and_spoke(3, 16)])
def test_rams_against_one_lp_per_action_and_future(problem):
    futures = {}

    def simulator(history, periods, rng):
        future = rng.integers(0, len(problem.rewards), periods)
        futures.setdefault(len(history) - 1, []).append(np.bincount(future, minlength=len(problem.rewards)))
        return future

    run = dc.simulate(problem, dc.RAMS(3, simulator=simulator), seed=2)
    assert len(futures) > 3
    for t, counts in futures.items():
        step, capacity = run.steps.iloc[t], run.capacity[t]
        after = capacity - problem.consumption[int(step["type"])]
        price = np.mean([lp(problem, n, after).fun - lp(problem, n, capacity).fun for n in counts])
        assert step["threshold"] == pytest.approx(price, abs=1e-6)
        assert step["action"] == (step["value"] >= price - 1e-6)


@pytest.mark.parametrize("policy", [dc.Static(), dc.CE(), dc.BayesSelector(), dc.IRT()])
def test_fluid_policies_against_their_rules_written_out(policy):
    horizon = 120
    problem = dc.Network([1.0, 0.61, 0.97, 0.53, 0.92, 0.83], USAGE, CHANCES, [55, 62], horizon)
    requests, capacity, actions = problem.arrivals(3), problem.capacity.copy(), []
    epochs = [
        int(horizon ** ((5 / 6) ** u) + 1e-9) for u in range(math.ceil(math.log(math.log(horizon), 1.2)) + 1)
    ]
    for t, (kind, coin) in enumerate(zip(requests.types, requests.quantiles, strict=True)):
        left = horizon - t
        if {"Static": t == 0, "IRT": left in epochs}.get(policy.name, True):
            demand = left * np.array(CHANCES)
            q = lp(problem, demand, capacity).x / demand
            if policy.name == "BayesSelector":
                q = 1.0 * (q >= 0.5 - 1e-9)
            if policy.name == "IRT" and left != epochs[-1]:
                q = np.where(q < left**-0.25, 0, np.where(q > 1 - left**-0.25, 1, q))
        actions.append(int(coin >= 1 - q[kind] and (problem.consumption[kind] <= capacity).all()))
        capacity -= actions[-1] * problem.consumption[kind]
    assert dc.simulate(problem, policy, 3).steps["action"].tolist() == actions


def test_boundary_attracted_rounds_the_planned_share():
    problem = dc.Network([dc.uniform()], [[1]], [1], [10], 100)
    thresholds = [
        dc.simulate(problem, dc.BoundaryAttracted(kappa)).steps["threshold"][0] for kappa in (0.1, 0.3)
    ]
    assert thresholds == pytest.approx([0.9, 1.0])


def test_results_do_not_depend_on_threads():
    for policy in (dc.CE(), dc.DualAveraging(3), dc.RAMS(3)):
        one, two = (
            dc.regret(hub_and_spoke(3, 20), policy, paths=6, threads=n).samples.tolist() for n in (1, 3)
        )
        assert one == two


def test_menus_against_brute_force_and_with_a_perfect_forecast():
    def simulator(history, periods, rng):
        return [dc.Request(rng.random(2), rng.integers(0, 3, (2, 2))) for _ in range(periods)]

    problem = dc.Allocation(simulator, [4, 3], 6)
    for seed in range(4):
        run = dc.simulate(problem, dc.RAMS(3), seed)
        menus = [
            [(0, np.zeros(2)), *zip(r.rewards, r.consumption, strict=True)] for r in run.steps["request"]
        ]
        plans = [plan for plan in itertools.product(*menus) if (sum(use for _, use in plan) <= [4, 3]).all()]
        assert run.hindsight == pytest.approx(max(sum(reward for reward, _ in plan) for plan in plans))
        assert run.regret >= -1e-9

    path = [dc.Request(rewards, np.eye(2)) for rewards in np.random.default_rng(0).random((6, 2))]
    oracle = dc.RAMS(1, simulator=lambda history, periods, rng: path[len(history) :])
    assert dc.simulate(dc.Allocation(simulator, [2, 2], 6), oracle, arrivals=path).regret == pytest.approx(0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dc.simulate(paper(10), dc.CwG()), "does not apply"),
        (lambda: dc.simulate(VARIED, dc.BoundaryAttracted()), "does not apply"),
        (lambda: dc.simulate(GAPPED, dc.IRT()), "does not apply"),
        (lambda: dc.simulate(VARIED, dc.Optimal()), "does not apply"),
        (lambda: dc.simulate(paper(10), dc.RAMS(math.inf)), "finite"),
        (lambda: dc.regret(hub_and_spoke(4), dc.Optimal()), "too many"),
        (lambda: dc.Network([1], [[1]], [1.2], [1], 5), "sum to 1.2"),
        (lambda: dc.Network([1], [[1, 1]], [1], [1], 5), "must be 1 by 1"),
        (lambda: dc.Network([1], [[1]], [[1], [1]], [1], 5), "cover 2 periods"),
        (lambda: dc.Network([1], [[1]], [1], [-1], 5), "zero or more"),
        (lambda: dc.simulate(dc.Allocation(lambda *a: [], [1], 3), dc.RAMS()), "Expected 3"),
        (lambda: dc.simulate(dc.Allocation(lambda *a: [], [1], 3), dc.CE()), "does not apply"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(dc.InputError, match=message):
        call()


@pytest.mark.parametrize("size", [1e-9, 1e9])
def test_the_unit_of_a_resource_does_not_matter(size):
    for policy in (dc.CE(), dc.RAMS(3)):
        run = dc.simulate(dc.Network([1], [[size]], [1], [2 * size], 10), policy)
        assert (run.reward, run.hindsight) == (2, 2)
