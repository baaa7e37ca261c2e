"""The order of the warehouses, and of a file's rows, changes no result of a fulfillment problem."""

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core.policies import catalogue

POLICIES = {
    name: catalogue.build(name, "matching", lambda option: option.default)
    for name in catalogue.offered("matching")
}


def tied_sites(rng):
    """Two mirror each other across 100°W, two share a building, and most have the same stock."""
    places = [(40, -110), (40, -90), (33, -100), (33, -100), (45, -95)]
    stocks = rng.permutation([8, 8, 8, 8, 5]).tolist()
    return [dc.Warehouse(f"Site {k}", *places[k], stocks[k]) for k in rng.permutation(5)]


def with_tied_places(frame, rng):
    """A third of the orders lie on 100°W."""
    lat, lon = rng.choice([34, 41, 44], len(frame)), rng.choice([-112, -100, -88], len(frame))
    return frame.drop(columns="zip", errors="ignore").assign(lat=lat, lon=lon)


def listings(seed, **more):
    """One problem, with its warehouses and rows in three orders."""
    rng = np.random.default_rng(seed)
    frame = with_tied_places(pd.DataFrame({"date": pd.date_range("2025-01-01", periods=10).repeat(9)}), rng)
    sites = tied_sites(rng)
    for listed in (sites, sites[::-1], [sites[k] for k in rng.permutation(5)]):
        yield dc.fulfillment(dc.read_demand(frame.sample(frac=1, random_state=rng)), listed, **more)


def by_name(run):
    names = np.array(["none", *(site.name for site in run.problem.warehouses)])
    steps = run.steps.assign(**{each: names[run.steps[each]] for each in ("action", "hindsight_action")})
    return steps.join(pd.DataFrame(run.prices, columns=names[1:]).sort_index(axis=1))


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize(("seed", "more"), [(0, {}), (1, {"horizon": 30}), (2, {"replay": 0.5})])
def test_every_order_ships_from_the_same_warehouse(name, seed, more):
    first, *others = (dc.simulate(problem, POLICIES[name], seed=seed) for problem in listings(seed, **more))
    for run in others:
        assert run.regret == first.regret
        pd.testing.assert_frame_equal(by_name(run), by_name(first))


def test_a_comparison_is_the_same():
    policies = [dc.Nearest(), dc.CE(), dc.RAMS(3)]
    first, *others = (dc.compare(problem, policies, paths=8) for problem in listings(3))
    for table in others:
        pd.testing.assert_frame_equal(table, first)


def test_a_forecast_may_list_the_warehouses_in_another_order():
    problems, forecasts = list(listings(4)), list(listings(4, horizon=25))
    regrets = {dc.simulate(each, dc.CE(), forecast=plan).regret for each in problems for plan in forecasts}
    assert len(regrets) == 1


def test_a_policy_that_asks_a_built_in_one_gets_its_answers():
    class AsksCE(dc.Policy):
        def act(self, state):
            return dc.CE().act(state)

    for problem in listings(5):
        asked, direct = (dc.simulate(problem, each).steps["action"] for each in (AsksCE(), dc.CE()))
        assert asked.tolist() == direct.tolist()
