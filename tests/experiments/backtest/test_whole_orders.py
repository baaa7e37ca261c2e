"""An order goes where its parcels, shipping and surcharges cost least."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from benchmarks.order_logs import many_products
from drama_core.experiments.backtest.parcels import choose
from drama_core.experiments.backtest.run import carry_out
from tests.experiments.backtest.test_backtest import SITES, Greedy, orders, result_of, shipments, trial_of

PARCELS = dc.Rates(0.4, 0.0005, per_parcel=8)


def baskets(seed, days=49, count=130):
    """Orders of one to three lines."""
    rng = np.random.default_rng(seed)
    heads = orders(seed, days, count).assign(order=[f"A-{number}" for number in range(count)])
    lines = heads.loc[heads.index.repeat(rng.integers(1, 4, count))].reset_index(drop=True)
    lines["product"] = rng.choice(["Mug", "Pan", "Pot"], len(lines))
    lines["category"] = np.where(lines["product"] == "Mug", "Table", "Stove")
    return lines.assign(quantity=rng.integers(1, 4, len(lines)))


class Farthest(dc.Policy):
    def act(self, state):
        return np.where(state.allowed, state.rewards, np.inf).argmin()


@pytest.mark.parametrize("parcel", [0.0, 0.02, 0.3, 1e9])
def test_one_order_against_every_way_to_ship_it(parcel):
    rng = np.random.default_rng(0)
    for _ in range(60):
        lines, sites = rng.integers(1, 4), rng.integers(2, 6)
        prices, held = rng.random((lines, sites)) - 0.3, rng.integers(3, size=(lines, sites))
        units = np.minimum(rng.integers(4, size=lines), held.sum(axis=1))
        sent = np.zeros_like(held)
        choose(prices, units, held, parcel, np.zeros((sites + 2, 3), dtype=np.int64), sent)
        assert (sent <= held).all() and (sent.sum(axis=1) == units).all()
        ways = [
            [way for way in product(*(range(most + 1) for most in row)) if sum(way) == wanted]
            for row, wanted in zip(held, units, strict=True)
        ]
        plans = np.array([sent, *product(*ways)])
        each = parcel if 0 < parcel < 100 else 100  # which no shipping could make up for
        totals = each * plans.any(axis=1).sum(axis=1) + (plans * prices).sum(axis=(1, 2))
        assert totals[0] == pytest.approx(totals.min())


@pytest.mark.parametrize("by", [None, "category"])
def test_no_policy_splits_an_order_that_one_warehouse_could_fill(by):
    policies, splits = [dc.CE(), dc.RAMS(4), dc.MirrorDescent(), Farthest()], 0
    for cycle, chosen in shipments(trial_of(baskets(0), cover=1.0, by=by, policies=policies)):
        needs = cycle.needs
        for sent in chosen.values():
            assert (sent.sum(axis=1) == needs.units).all()
            left = cycle.stock.copy()
            for order in np.unique(needs.orders):
                rows = needs.orders == order
                if sent[rows].any(axis=0).sum() > 1:
                    splits += 1
                    assert not (left[needs.stocks[rows]] >= needs.units[rows, None]).all(axis=0).any()
                left[needs.stocks[rows]] -= sent[rows]
            assert left.min() >= 0
    assert splits


@pytest.mark.parametrize("by", [None, "product"])
@pytest.mark.parametrize("cover", [0.4, 1.0, 30])
def test_hindsight_is_the_transport_optimum_and_a_parcel_for_each_order_that_ships(by, cover):
    trial = trial_of(baskets(1), cover=cover, by=by, rates=PARCELS, policies=[dc.RAMS(4), Greedy()])
    test = carry_out(trial)
    free = result_of(baskets(1), cover=cover, by=by, rates=dc.Rates(0.4, 0.0005), policies=dc.Nearest())
    shipped = [len(np.unique(each.needs.orders[each.needs.units > 0])) for each in trial.cycles()]
    bound = test.cycles.query("policy == 'Nearest'")["hindsight"].to_numpy()
    assert bound == pytest.approx(free.cycles["hindsight"].to_numpy() + 8 * np.array(shipped))
    assert (test.cycles["cost"] >= test.cycles["hindsight"] - 1e-9).all()
    assert (test.cycles.groupby("start")["lost"].nunique() == 1).all()
    assert test.costs("Greedy") == pytest.approx(test.costs("Nearest"))
    assert (test.summary["parcels"] == sum(shipped)).all() == (cover == 30)


def test_a_number_that_is_reused_or_missing_joins_no_orders():
    frame = baskets(2).groupby(["date", "zip"]).head(1)
    expected = result_of(frame.drop(columns="order"), rates=PARCELS).cycles
    numbers = np.where(np.arange(len(frame)) % 2, "A-0", "")  # which sorts like no number
    demand = dc.read_demand(frame.drop(columns="order"), weight="quantity")
    numbered = dc.Demand(demand.table, orders=demand.orders.assign(order=numbers))
    pd.testing.assert_frame_equal(dc.backtest(numbered, SITES, 7, rates=PARCELS, futures=6).cycles, expected)


def test_the_order_of_rows_and_the_names_of_products_change_nothing():
    frame, more = baskets(3), {"by": "product", "rates": PARCELS}
    other = frame.sample(frac=1, random_state=0).replace({"product": {"Mug": "Wok", "Pot": "Cup"}})
    pd.testing.assert_frame_equal(result_of(frame, **more).cycles, result_of(other, **more).cycles)


def test_rams_foresees_splits_and_so_sends_fewer_parcels_than_nearest():
    log = many_products(0, 7 * 40, 5000, 25)
    rates = dc.Rates(0.4, 0.0005, per_parcel=30)
    summary = dc.backtest(log, SITES, 7, by="product", rates=rates, policies=dc.RAMS(20)).summary
    assert summary["parcels"][1] < summary["parcels"][0]
    assert summary["saving"][1] > 0
