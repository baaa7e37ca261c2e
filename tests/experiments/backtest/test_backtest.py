from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import drama_core as dc
from drama_core.experiments.backtest import stocking, worth
from drama_core.experiments.backtest.cycle import Cycle
from drama_core.experiments.backtest.run import carry_out
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import Trial
from drama_core.io.fulfillment.problem import unit_log

ZIPS = ["94103", "98101", "80202", "75201", "60601", "30303", "10001", "33101"]
SITES = [
    dc.Warehouse("Reno", 39.5, -119.8),
    dc.Warehouse("Dallas", 32.8, -96.8),
    dc.Warehouse("Albany", 42.7, -73.8),
]
START = pd.Timestamp("2024-01-01")


def orders(seed, days=63, rows=400, zips=ZIPS, first_day=0, most=4):
    rng = np.random.default_rng(seed)
    offsets = np.sort(np.append(rng.integers(days, size=rows - 2), [0, days - 1])) + first_day
    dates = START + pd.to_timedelta(offsets, "D")
    return pd.DataFrame(
        {"date": dates, "zip": rng.choice(zips, rows), "quantity": rng.integers(1, most + 1, rows)}
    )


def read(frame):
    return dc.read_demand(frame, weight="quantity")


def trial_of(frame, sites=SITES, cover=1.25, **more):
    return Trial.of(read(frame), Settings(sites, 7, cover, futures=6, **more))


def result_of(frame, sites=SITES, **more):
    return carry_out(trial_of(frame, sites, **more))


def shipments(trial):
    for cycle in trial.cycles():
        yield cycle, {name: trial.router.ship(policy, cycle) for name, policy in trial.policies.items()}


def until(frame, cut, **more):
    """Each cycle's stock, and where each policy sent the first `cut` orders of the log."""
    seen = []
    for cycle, chosen in shipments(trial := trial_of(frame, **more)):
        if (known := cut - trial.log.rows(0, cycle.forecast.start).stop) >= 0:
            seen.append((cycle.stock.tolist(), [sent[:known].tolist() for sent in chosen.values()]))
    return seen


def least_cost(costs, stock):
    """`costs` is unit x warehouse."""
    units, sites = costs.shape
    return linprog(
        costs.ravel(),
        A_ub=np.tile(np.eye(sites), units),
        b_ub=stock,
        A_eq=np.repeat(np.eye(units), sites, axis=1),
        b_eq=np.ones(units),
    ).fun


@pytest.mark.parametrize("split", ["nearest", "suggested"])
@pytest.mark.parametrize(("seed", "most"), [(0, 4), (2, 60)])
def test_later_orders_change_no_earlier_decision_or_stock(seed, most, split):
    whole = orders(seed, most=most)
    whole["date"] += pd.to_timedelta(np.arange(len(whole)), "s")  # without times, a day has no earlier part
    kept = whole.iloc[: 270 + 10 * seed]  # ends within a day, and within a cycle
    last_day = (kept["date"].iloc[-1] - START).days
    other_future = orders(99, 70 - last_day, 300, ["99501", "96813", "04101"], last_day, most=9)
    other_future["date"] += pd.Timedelta(hours=12)
    first = until(whole, len(kept), split=split)
    assert len(first) >= 3
    assert first == until(pd.concat([kept, other_future]), len(kept), split=split)


@pytest.mark.parametrize("cover", [0.6, 1.0, 1.25])
@pytest.mark.parametrize("rates", [None, dc.Rates(2, bands={300: 1, 1500: 4, 9000: 9})])
def test_costs_and_hindsight_against_a_plain_loop_and_a_solver(cover, rates):
    frame = orders(3, most=1)
    trial = trial_of(frame, cover=cover, rates=rates)
    distances, costs = trial_of(frame).router.costs, trial.router.costs
    table = carry_out(trial).cycles.set_index(["start", "policy"])
    volumes = frame.groupby((frame["date"] - START).dt.days // 7)["quantity"].sum()
    for number, (cycle, chosen) in enumerate(shipments(trial), 3):
        rows, stock = table.loc[START + pd.Timedelta(days=7 * number)], cycle.stock[0]
        places = cycle.needs.places[: stock.sum()]
        assert stock.sum() == pytest.approx(cover * volumes[number - 3 : number].mean(), abs=0.5)
        assert set(rows["lost"]) == {max(volumes[number] - stock.sum(), 0)}
        assert rows["hindsight"].iloc[0] == pytest.approx(least_cost(costs[places], stock))
        assert (rows["cost"] >= rows["hindsight"] - 1e-6).all()
        assert all((sent.sum(axis=0) <= stock).all() for sent in chosen.values())
        left, cost = stock.copy(), 0.0
        for place in places:
            site = min(np.flatnonzero(left), key=lambda site: distances[place, site])
            left[site] -= 1
            cost += costs[place, site]
        assert rows.loc["Nearest", "cost"] == pytest.approx(cost)


@pytest.mark.parametrize("by", [None, "product"])
def test_rams_sends_single_units_where_a_solver_finds_best_over_its_futures(by):
    trial = trial_of(orders(4, rows=150, most=1).assign(product="Mug"), by=by)
    router, forecast = trial.router, trial.forecast(4)
    cycle = Cycle.of(forecast, np.array([[3, 9, 4], [0, 0, 0]])[: len(forecast.names)])
    needs, left = cycle.needs, cycle.stock[0].copy()
    for turn, site in enumerate(router.ship(dc.RAMS(3), cycle).argmax(axis=1)[:10]):
        day = int(needs.days[turn])
        futures, rests = worth.Futures.of(router.gains, forecast, False, 0, day, 16), []
        volumes = forecast.to_come(day, needs.so_far[[turn]], needs.stocks[[turn]], 3)[0]
        for number, volume in enumerate(np.minimum(volumes.round().astype(int), left.sum() - 1)):
            if items := worth.draw(futures, 0, number, volume):
                rests.append(router.costs[futures.plan.types[0, -1 - items : -1]])
        totals = {
            each: router.costs[needs.places[turn], each]
            + sum(least_cost(rest, left - np.eye(3)[each]) for rest in rests) / 3
            for each in np.flatnonzero(left)
        }
        assert totals[site] == pytest.approx(min(totals.values()))
        left[site] -= 1


def test_the_suggested_split_is_as_good_as_any_other():
    trial = trial_of(orders(5))
    lengths, rng = np.array([3, 5, 7, 8]), np.random.default_rng(0)
    plan = stocking.sampled_plans(trial.router.gains, trial.log.locations, lengths, 1, rng)
    futures = [row[-1 - length : -1] for row, length in zip(plan.types, lengths, strict=True)]

    def cost(stock):
        return sum(least_cost(trial.router.costs[future], stock) for future in futures)

    best = min(cost([a, b, 8 - a - b]) for a in range(9) for b in range(9 - a))
    assert cost(stocking.best_split(plan, np.array([8, 0, 0]))) == pytest.approx(best)


def test_the_verdict_and_the_gap_closed_follow_from_the_cycles():
    result = result_of(orders(6), cover=1.0)
    savings = result.costs("Nearest") - result.costs("RAMS")
    row = result.summary.set_index("policy").loc["RAMS"]
    assert (row["verdict"] == "no clear difference") != (row["saving_low"] > 0 or row["saving_high"] < 0)
    hindsight = result.cycles["hindsight"].sum() / 3
    assert row["gap_closed"] == pytest.approx(savings.sum() / (result.costs("Nearest").sum() - hindsight))


def test_ample_stock_leaves_no_gap_to_close():
    summary = result_of(orders(7), cover=50).summary
    assert summary["verdict"].tolist() == ["baseline", "no clear difference", "no clear difference"]
    assert summary["gap_closed"][1:].isna().all()


def test_a_given_split_keeps_its_proportions_and_the_suggestion_beats_a_bad_one():
    sites = [
        dc.Warehouse(site.name, site.lat, site.lon, stock)
        for site, stock in zip(SITES, [9, 1, 0], strict=True)
    ]
    own = result_of(orders(8), sites)
    shares = own.stock.groupby("warehouse")["stock"].sum() / own.stock["stock"].sum()
    assert shares[["Reno", "Dallas", "Albany"]].tolist() == pytest.approx([0.9, 0.1, 0], abs=0.01)
    suggested = result_of(orders(8), sites, split="suggested")
    assert set(suggested.against(own)["verdict"]) == {"saves"}
    assert own.suggestion["stock"].min() > 0


@pytest.mark.parametrize("quiet", [(7, 35), (21, 56), (1, 62)])
def test_a_shop_that_closes_for_weeks(quiet):
    frame = orders(9)
    result = result_of(frame[~(frame["date"] - START).dt.days.between(quiet[0], quiet[1] - 1)])
    assert result.cycles["lost"].sum() > 0
    assert np.isfinite(result.summary["saving"]).all()
    assert (result.suggestion["stock"] >= 0).all()


def test_a_short_log_is_told_how_much_is_needed_and_what_fits():
    with pytest.raises(
        dc.InputError, match=r"covers 63 days.*need 168.*Add 105 days.*cycles of 10 days"
    ) as short:
        dc.backtest(read(orders(0)), SITES)
    assert short.value.cycle_days == 7


@pytest.mark.parametrize("lost_cost", [None, 9000])
def test_each_lever_is_what_another_backtest_with_that_change_saves(lost_cost):
    def run(**changes):
        return result_of(
            orders(12), **{"cover": 0.9, "lost_cost": lost_cost, "policies": dc.RAMS(3)} | changes
        )

    own = run()
    levers = own.levers.set_index("lever")
    cost = own.costs("Nearest").sum()
    assert levers["saving"].is_monotonic_decreasing
    assert levers["saving_share"].to_numpy() == pytest.approx(levers["saving"] / cost)
    assert levers.loc["policy", "saving"] == pytest.approx(cost - own.costs("RAMS").sum())
    assert levers.loc["split", "saving"] == pytest.approx(run(split="suggested").against(own)["saving"][0])
    more = run(cover=1.08)
    assert levers.loc["cover", "more_shipped"] == (own.cycles["lost"] - more.cycles["lost"]).sum() / 2 > 0
    if lost_cost:
        assert levers.loc["cover", "saving"] == pytest.approx(cost - more.costs("Nearest").sum())
        free = run(lost_cost=None).cycles
        for column in ("cost", "hindsight"):
            assert own.cycles[column].to_numpy() == pytest.approx(free[column] + lost_cost * free["lost"])
    else:
        trial = trial_of(orders(12), cover=1.08, policies=dc.Nearest())
        same_units = []
        for less, ample in zip(trial_of(orders(12), cover=0.9).cycles(), trial.cycles(), strict=True):
            sent = trial.router.ship(dc.Nearest(), less._replace(stock=ample.stock))
            same_units.append((sent * trial.router.costs[less.needs.places]).sum())
        assert levers.loc["cover", "saving"] == pytest.approx(cost - sum(same_units))


class Greedy(dc.Policy):
    def act(self, state):
        assert len(state.history) == state.period - 1
        assert state.problem.fixed_arrivals is None
        assert [site.name for site in state.problem.warehouses] == ["Reno", "Dallas", "Albany"]
        return np.where(state.allowed, state.rewards, -np.inf).argmax()


@pytest.mark.parametrize("rates", [None, dc.Rates(2, bands={300: 1, 9000: 9})])
def test_any_policy_can_be_backtested(rates):
    policies = [Greedy(), dc.Nearest(), dc.BayesSelector(), dc.MirrorDescent(), dc.RAMS(lambda left: 2)]
    result = result_of(orders(13, rows=150), policies=policies, rates=rates)
    assert result.summary["policy"].tolist()[:2] == ["Nearest", "Greedy"]
    assert len(result.summary) == 5
    assert result.costs("Greedy").tolist() == result.costs("Nearest").tolist()
    assert (result.cycles["cost"] >= result.cycles["hindsight"] - 1e-6).all()


def test_naming_the_default_policies_changes_nothing_and_no_name_hides_the_baseline():
    named = result_of(orders(13), policies={"Nearest": dc.CE(), "RAMS": dc.RAMS(6)})
    assert named.summary["policy"].tolist() == ["Nearest", "Nearest #2", "RAMS"]
    assert named.cycles["cost"].equals(result_of(orders(13)).cycles["cost"])


def test_rates_add_up():
    rates = dc.Rates(1, 0.01, {600: 5, 150: 2})
    assert rates.cost(np.array([0, 150, 151, 9000.0])) == pytest.approx([3, 4.5, 7.51, 96])


@pytest.mark.parametrize(
    "wrong",
    [
        {"cover": 0},
        {"cover": float("nan")},
        {"cycle_days": 0.5},
        {"split": "given"},
        {"split": "best"},
        {"rates": 3},
        {"by": "product"},
        {"by": ["zip"]},
        {"lost_cost": -1},
        {"policies": [dc.RAMS]},
        {"policies": [dc.CwG()]},
        {"unit": "furlongs"},
        {"product": "Chairs"},
        {"warehouses": SITES[:1]},
        {"warehouses": SITES + SITES},
        {"demand": dc.sample_demand("unit-square")},
        {"demand": orders(0)},
    ],
    ids=lambda wrong: next(iter(wrong)),
)
def test_bad_input_is_refused(wrong):
    with pytest.raises(dc.InputError):
        dc.backtest(**{"demand": read(orders(0)), "warehouses": SITES, "cycle_days": 7} | wrong)


@pytest.mark.parametrize("hours", [1, 3], ids=["dates only", "three times a day"])
@pytest.mark.parametrize("places", [["zip"], ["lat", "lon"]], ids=["ZIP codes", "coordinates"])
def test_the_order_of_rows_that_share_a_timestamp_changes_nothing(places, hours):
    rng = np.random.default_rng(1)
    frame = orders(10).assign(product=rng.choice(["Mug", "Pan"], 400))
    frame["date"] += pd.to_timedelta(rng.integers(hours, size=400), "h")
    spot = frame["zip"].map(ZIPS.index)
    frame = frame.assign(lat=33.1 + spot, lon=-120.2 + 6 * spot)[["date", *places, "quantity", "product"]]
    stocked = [dc.Warehouse(site.name, site.lat, site.lon, 170) for site in SITES]

    def results(rows):
        demand = read(rows)
        replayed = dc.fulfillment(demand, stocked, replay=0.5)
        tests = [
            dc.backtest(demand, SITES, 7, 1.0, futures=4, **more)
            for more in ({}, {"product": "Mug"}, {"by": "product"})
        ]
        played = demand.table.iloc[replayed.fixed_arrivals]
        return [*played["lat"], *(cost for test in tests for cost in test.cycles["cost"])]

    expected = results(frame)
    for rows in (frame.sort_values(["date", *places]), frame.sample(frac=1, random_state=0)):
        assert results(rows) == expected


def test_a_day_sorted_by_place_is_played_well_mixed_and_times_are_kept():
    frame = pd.DataFrame({"date": START, "zip": np.repeat(ZIPS[:2], 1000), "quantity": 1})
    assert np.mean(np.diff(unit_log(read(frame))) != 0) == pytest.approx(0.5, abs=0.05)
    frame["date"] += pd.to_timedelta(np.repeat([9, 15], 1000), "h")
    assert np.count_nonzero(np.diff(unit_log(read(frame)))) == 1


def test_later_days_do_not_change_the_shuffle():
    whole = orders(11)
    early = whole[whole["date"] < START + pd.Timedelta(days=30)]
    played = unit_log(read(early))
    assert played.tolist() == unit_log(read(whole))[: len(played)].tolist()


@pytest.mark.parametrize(
    ("mine", "theirs", "remedy"),
    [
        ({}, {"unit": "miles"}, "same unit"),
        ({}, {"metric": "manhattan"}, "same metric"),
        ({}, {"rates": dc.Rates(0, 2)}, "same rates"),
        ({"rates": dc.Rates(0, 1)}, {"rates": dc.Rates(0, 2)}, "same rates"),
        ({"rates": dc.Rates(0, 1)}, {"rates": dc.Rates(0, 1), "unit": "miles"}, "same unit"),
        ({}, {"lost_cost": 5}, "same lost_cost"),
        ({}, {"frame": orders(8).assign(zip="10001")}, "different orders"),
    ],
)
def test_backtests_whose_costs_mean_different_things_are_not_compared(mine, theirs, remedy):
    first, second = (result_of(**{"frame": orders(8)} | each) for each in (mine, theirs))
    with pytest.raises(dc.InputError, match=remedy):
        first.against(second)


def test_other_warehouses_can_be_compared_on_a_reordered_log():
    fewer = result_of(orders(8)[::-1], SITES[:2])
    assert result_of(orders(8)).against(fewer)["saving_share"].min() > 0.1


@pytest.mark.parametrize("policy", [dc.Nearest(), dc.CE(), dc.RAMS(6)])
def test_the_last_bit_of_a_distance_changes_no_shipment(policy):
    trial, rng = trial_of(orders(0), cover=1.0), np.random.default_rng(0)
    router = trial.router
    for cycle in trial.cycles():
        for _ in range(3):
            ranked = router.ranked * (1 + np.finfo(float).eps * rng.integers(-1, 2, router.ranked.shape))
            sent = replace(router, ranked=ranked).ship(policy, cycle)
            np.testing.assert_array_equal(sent, router.ship(policy, cycle))
