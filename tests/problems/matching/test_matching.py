import numpy as np
import pytest
from scipy.optimize import linprog

import drama_core as dc
from drama_core.io.fulfillment.problem import apportion

POLICIES = [
    dc.Nearest(),
    dc.Static(),
    dc.CE(),
    dc.BayesSelector(),
    dc.DualAveraging(3),
    dc.DualAveraging(3, kept=True),
    dc.RAMS(3),
    dc.RAMS(3, kept=True),
]


def random_matching(seed, longest=25, most_types=12):
    rng = np.random.default_rng(seed)
    types, resources, horizon = rng.integers(1, most_types), rng.integers(1, 6), int(rng.integers(1, longest))
    rewards = rng.uniform(-0.3, 1, (types, resources))
    rewards = rewards.round(1) if seed % 3 == 0 else rewards  # many ties
    stock = rng.integers(0, 2 + 2 * horizon // resources, resources)
    return dc.Matching(rewards, rng.dirichlet(np.ones(types)), stock, horizon, must_serve=seed % 2 == 1)


def solve(problem, supply, stock):
    types, resources = problem.rewards.shape
    by_type, by_resource = np.kron(np.eye(types), np.ones(resources)), np.tile(np.eye(resources), types)
    if problem.must_serve:
        result = linprog(-problem.rewards.ravel(), by_resource, np.add(stock, 1e-12), by_type, supply)
    else:
        result = linprog(-problem.rewards.ravel(), np.vstack([by_resource, by_type]), [*stock, *supply])
    assert result.success
    return -result.fun, result.x.reshape(types, resources)


def lp(problem, types, stock):
    types = types[: sum(stock)] if problem.must_serve else types
    return solve(problem, np.bincount(types, minlength=len(problem.rewards)), stock)[0]


def action_values(problem, kind, stock, futures):
    values = {}
    for action in range(len(stock) + 1):
        left = stock - (np.arange(1, len(stock) + 1) == action)
        if left.min() >= 0 and (action or not problem.must_serve or not stock.any()):
            reward = problem.rewards[kind, action - 1] if action else 0
            values[action] = reward + np.mean([lp(problem, future, left) for future in futures])
    return values


@pytest.mark.parametrize("seed", range(30))
def test_hindsight_and_the_fluid_bound_equal_an_lp_solvers(seed):
    problem = random_matching(seed, longest=3000, most_types=400)
    assert dc.fluid_bound(problem) == pytest.approx(
        solve(problem, problem.probabilities * problem.decided, problem.stock)[0], abs=1e-6
    )
    best = lp(problem, problem.arrivals(seed), problem.stock)
    for policy in (dc.Nearest(), dc.CE(), dc.RAMS(2, kept=True)):
        run = dc.simulate(problem, policy, seed)
        assert run.hindsight == pytest.approx(best, abs=1e-6)
        assert run.steps["compensation"].sum() == pytest.approx(run.regret, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_every_policy_is_feasible_and_online(seed):
    problem = random_matching(seed)
    types, cut = problem.arrivals(seed), problem.horizon // 2
    for policy in POLICIES:
        run = dc.simulate(problem, policy, seed)
        actions = run.steps["action"].to_numpy()
        assert run.steps["type"].tolist() == types.tolist()
        assert (np.bincount(actions, minlength=len(problem.stock) + 1)[1:] <= problem.stock).all()
        assert not problem.must_serve or actions[: problem.decided].all()
        assert run.steps["compensation"].min() >= 0
        other = dc.simulate(problem, policy, seed, arrivals=[*types[:cut], *problem.arrivals(seed + 1)[cut:]])
        assert other.steps["action"].tolist()[:cut] == actions[:cut].tolist()
        assert dc.regret(problem, policy, paths=1, seed=seed).mean == pytest.approx(run.regret)


@pytest.mark.parametrize("seed", range(10))
def test_rams_and_compensation_against_one_lp_per_action_and_future(seed):
    problem, futures = random_matching(seed, longest=14), {}

    def simulator(history, periods, rng):
        future = rng.choice(len(problem.rewards), periods, p=problem.probabilities)
        futures.setdefault(len(history) - 1, []).append(future)
        return future

    steps = dc.simulate(problem, dc.RAMS(3, simulator=simulator), seed).steps
    types, stocks = steps["type"].to_numpy(), problem.stock_before(steps["action"].to_numpy())
    for t, step in enumerate(steps.itertuples()):
        sampled = action_values(problem, step.type, stocks[t], futures.get(t, [types[:0]]))
        assert sampled[step.action] == pytest.approx(max(sampled.values()), abs=1e-7)
        true = action_values(problem, step.type, stocks[t], [types[t + 1 :]])
        assert step.compensation == pytest.approx(max(true.values()) - true[step.action], abs=1e-7)
        assert true[step.hindsight_action] == pytest.approx(max(true.values()), abs=1e-7)


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_the_bayes_selector_reads_a_fresh_lp(seed):
    problem = random_matching(seed)
    steps = dc.simulate(problem, dc.BayesSelector(), seed).steps
    stocks = problem.stock_before(steps["action"].to_numpy())
    for t, step in enumerate(steps.iloc[: problem.decided].itertuples()):
        demand = problem.probabilities * (problem.decided - t)
        x = solve(problem, demand, stocks[t])[1][step.type]
        options = [demand[step.type] - x.sum(), *x]
        assert options[step.action] == pytest.approx(max(options), abs=1e-6)


def test_two_warehouses_are_the_multisecretary_problem():
    rng = np.random.default_rng(0)
    rewards, chances = rng.random((30, 2)), rng.dirichlet(np.ones(30))
    saved = rewards[:, 0] - rewards[:, 1]
    pair = dc.Matching(rewards, chances, [25, 35], 60, must_serve=True)
    single = dc.Multisecretary(dc.discrete(saved, chances), 60, 25, must_fill=True)

    def draw(history, periods, rng):
        return rng.choice(30, periods, p=chances)

    first = dc.simulate(pair, dc.RAMS(5, simulator=draw), seed=1)
    second = dc.simulate(
        single, dc.RAMS(5, simulator=lambda *a: saved[draw(*a)]), seed=1, arrivals=saved[first.steps["type"]]
    )
    assert (first.steps["action"] == 1).tolist() == (second.steps["action"] == 1).tolist()
    assert first.steps["compensation"].tolist() == pytest.approx(
        second.steps["compensation"].tolist(), abs=1e-9
    )

    for here, there in [
        (dc.CE(), dc.CE()),
        (dc.Static(), dc.Static()),
        (dc.RAMS(20), dc.RAMS(20)),
        (dc.RAMS(20, kept=True), dc.RAMS(20)),
    ]:
        a, b = dc.regret(pair, here, paths=500), dc.regret(single, there, paths=4000)
        assert a.mean == pytest.approx(b.mean, abs=4 * np.hypot(a.stderr, b.stderr))


def test_results_do_not_depend_on_threads():
    problem = random_matching(3, longest=200)
    for policy in POLICIES:
        one, two = (dc.regret(problem, policy, paths=6, threads=n).samples.tolist() for n in (1, 2))
        assert one == two


SITES = [dc.Warehouse("East", 40.7, -74.0, 3), dc.Warehouse("West", 37.8, -122.4, 3)]


def log(*zips):
    return dc.read_demand(
        ("zip,date\n" + "".join(f"{z},2024-01-{30 - day:02}\n" for day, z in enumerate(zips[::-1]))).encode()
    )


def test_replay_plays_the_real_order_and_learns_from_history_only():
    demand = log("10001", "10001", "02134", "94103", "98101", "10001", "94103", "98101")
    problem = dc.fulfillment(demand, SITES, replay=0.5)
    assert problem.probabilities.tolist() == [0.25, 0.5, 0.25, 0]
    for policy in POLICIES:
        steps = dc.simulate(problem, policy, seed=3).steps
        assert demand.table["zip"][steps["type"]].tolist() == ["98101", "10001", "94103", "98101"]


def test_short_stock_loses_the_last_orders_at_the_stated_cost():
    problem = dc.fulfillment(log("10001", "94103"), SITES, horizon=10, lost_cost=50)
    run = dc.simulate(problem, dc.RAMS(5))
    assert (run.steps["action"] > 0).tolist() == [True] * 6 + [False] * 4
    assert problem.cost(run.reward) - problem.distance(run.reward) == pytest.approx(200)
    plenty = dc.fulfillment(log("10001", "94103"), SITES, horizon=3)
    assert plenty.distance(dc.simulate(plenty, dc.CE()).reward) < 3 * 10


def test_twenty_warehouses_and_every_zip_code():
    demand = dc.sample_demand("united-states")
    sites = [
        dc.Warehouse(row.zip, row.lat, row.lon, 10) for row in demand.table.iloc[::1600].head(20).itertuples()
    ]
    problem = dc.fulfillment(demand, sites)
    rams, nearest = (dc.simulate(problem, policy) for policy in (dc.RAMS(10, kept=True), dc.Nearest()))
    assert len(problem.rewards) > 33_000
    assert rams.hindsight == pytest.approx(nearest.hindsight)
    assert "drawn once" in rams.notes[0]


def test_apportion():
    assert apportion(10, [1, 1, 1]).tolist() == [4, 3, 3]
    assert apportion(1234, [617, 0, 600, 17]).tolist() == [617, 0, 600, 17]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dc.Matching([[1, 2]], [1], [1], 5), "a column for each"),
        (lambda: dc.Matching([[1]], [0.5], [1], 5), "sum to 1"),
        (lambda: dc.Matching([[1]], [1], [1.5], 5), "whole"),
        (lambda: dc.Matching([[np.nan]], [1], [1], 5), "NaN"),
        (lambda: dc.simulate(random_matching(1), dc.CwG()), "does not apply"),
        (lambda: dc.Warehouse("W", 100, 0), "90 or less"),
        (lambda: dc.Warehouse("W", 0, 0, -1), "0 or more"),
        (lambda: dc.fulfillment(log("10001"), SITES * 11), "1 to 20"),
        (lambda: dc.fulfillment(dc.read_demand(b"value\n1\n2\n"), SITES), "no places"),
        (lambda: dc.fulfillment(dc.read_demand(b"zip\n10001\n"), SITES, replay=0.5), "dated orders"),
        (lambda: dc.fulfillment(log("10001", "94103"), SITES, 5, replay=0.5), "1 units to replay"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(dc.InputError, match=message):
        call()
