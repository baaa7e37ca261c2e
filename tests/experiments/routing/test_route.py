from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from tests.experiments.backtest.test_backtest import SITES, START, read, trial_of
from tests.experiments.backtest.test_whole_orders import PARCELS, Farthest, baskets

HISTORY = read(baskets(0, days=120, count=300))
NEW = pd.DataFrame(
    [
        ("B-1", "94103", "Mug", 2),
        ("B-1", "94103", "Axe", 1),
        ("B-2", "00000", "Mug", 1),
        ("B-3", "10001", "Pan", 9),
        ("B-4", "60601", "Wok", 1),
    ],
    columns=["order", "zip", "product", "quantity"],
)


def stocked(*stocks):
    return [replace(site, stock=stock) for site, stock in zip(SITES, stocks, strict=True)]


@pytest.mark.parametrize(
    ("by", "policy", "rates"),
    [
        (None, dc.RAMS(6), PARCELS),
        ("category", dc.CE(), None),
        ("product", dc.RAMS(6), PARCELS),
        ("product", Farthest(), None),
    ],
)
def test_a_cycle_routed_day_by_day_has_the_backtests_shipments(by, policy, rates):
    frame = baskets(5, count=220)
    frame = frame[~(frame["date"] - START).dt.days.isin([34, 35, 38])]  # so some histories end early
    trial = trial_of(frame, stocked(1, 6, 1), cover=0.7, by=by, rates=rates)  # both coasts run short
    cycle = list(trial.cycles())[2]
    names, router = cycle.forecast.names, trial.router
    sites = [
        replace(site, stock=dict(zip(names[:-1], held, strict=False)) if by else held[0])
        for site, held in zip(router.sites, cycle.stock.T.tolist(), strict=True)
    ]
    found = []
    for day, today in frame[(frame["date"] - START).dt.days.between(35, 41)].groupby("date"):
        history, left = read(frame[frame["date"] < day]), 42 - (day - START).days
        routes = dc.route(history, sites, read(today[::-1]), left, rates=rates, cycle_days=7, policy=policy)
        sites = routes.warehouses
        found.append(routes.shipments.dropna(subset="warehouse").assign(day=(day - START).days))
    found = pd.concat(found)
    sent, needs = router.ship(policy, cycle), cycle.needs
    rows, columns = np.nonzero(sent)
    expected = {
        "day": needs.days[rows],
        "place": router.places.table["zip"].to_numpy()[needs.places[rows]],
        "product": np.array(names)[needs.stocks[rows]],
        "warehouse": np.array([site.name for site in router.sites])[columns],
        "units": sent[rows, columns],
    }
    keys = ["day", "place", "warehouse", *["product"] * bool(by)]
    totals = [table.groupby(keys)["units"].sum().to_dict() for table in (found, pd.DataFrame(expected))]
    assert totals[0] == totals[1]
    assert found["cost"].sum() == pytest.approx(trial.costs(cycle, sent).sum())
    assert (sent != router.ship(dc.Nearest(), cycle)).any()


@pytest.mark.filterwarnings("ignore::drama_core.ReadingWarning")
def test_every_unit_is_shipped_or_listed_with_its_reason():
    sites = stocked({"Mug": 5, "Pan": 2, "Wok": 4}, {"Pan": 3, "Wok": 1}, 0)
    routes = dc.route(HISTORY, sites, read(NEW), 12, rates=PARCELS)
    lines = routes.shipments
    assert lines.groupby("row")["units"].sum().tolist() == NEW["quantity"].tolist()
    unshipped = lines[lines["warehouse"].isna()]
    assert unshipped[["order", "units"]].to_numpy().tolist() == [["B-1", 1], ["B-2", 1], ["B-3", 4]]
    for reason, words in zip(unshipped["reason"], ["lists this product", "ZIP", "any left"], strict=True):
        assert words in reason
    assert [site.units for site in routes.warehouses][2] == 0
    for before, after in zip(sites[:2], routes.warehouses, strict=False):
        sent = lines[lines["warehouse"] == before.name].groupby("product")["units"].sum()
        assert after.stock == {name: units - sent.get(name, 0) for name, units in before.stock.items()}
    new_product = routes.surcharges.query("product == 'Wok'")["surcharge"]
    assert len(new_product) == 3 and new_product.min() == 0
    assert "borrow" in routes.notes[-1]


def test_a_scarce_warehouse_is_kept_for_its_own_customers():
    denver = read(pd.DataFrame({"zip": ["80202"], "quantity": 1}))
    routes = dc.route(HISTORY, stocked(200, 3, 200), denver, 20)
    (line,) = routes.shipments.itertuples()
    assert (line.warehouse, line.nearest) == ("Reno", "Dallas")
    assert line.reason == "Dallas keeps its stock for later orders."
    nearest = dc.route(HISTORY, stocked(200, 3, 200), denver, 20, policy=dc.Nearest())
    assert routes.extra_cost == pytest.approx(line.cost - nearest.shipments["cost"].sum())
    assert routes.surcharges["surcharge"].idxmax() == 1
    assert routes.surcharges["surcharge"].max() > routes.extra_cost > 0
    assert not nearest.surcharges["surcharge"].any()


@pytest.mark.parametrize(("parcel", "warehouses"), [(0, 1), (1, 2), (1e4, 1)])
def test_an_order_is_split_only_where_that_pays(parcel, warehouses):
    order = read(pd.DataFrame({"zip": ["94103"], "quantity": 5}))
    rates = dc.Rates(0, 1, per_parcel=parcel)
    lines = dc.route(HISTORY, stocked(4, 9, 0), order, 5, rates=rates, policy=dc.Nearest()).shipments
    assert len(lines) == warehouses


def test_the_order_of_warehouses_and_rows_changes_nothing():
    today = baskets(7, days=1, count=12).drop(columns="date")
    sites = stocked(*({"Mug": units, "Pan": 9, "Pot": 14 - units} for units in (3, 8, 12)))

    def routed(sites, rows):
        lines = dc.route(HISTORY, sites, read(rows), 9, rates=PARCELS, futures=6).shipments.drop(
            columns="row"
        )
        return lines.sort_values(list(lines), ignore_index=True)

    pd.testing.assert_frame_equal(routed(sites, today), routed(sites[::-1], today[::-1]))


def test_an_old_history_is_used_as_if_it_were_fresh():
    today = baskets(7, days=1, count=12).query("order == 'A-0'")
    late = dc.route(HISTORY, stocked(60, 9, 60), read(today.assign(date=pd.Timestamp("2026-03-02"))), 20)
    fresh = dc.route(HISTORY, stocked(60, 9, 60), read(today.drop(columns="date")), 20)
    pd.testing.assert_frame_equal(late.surcharges, fresh.surcharges)
    assert late.surcharges["surcharge"].any() and "as if" in late.notes[0]


def test_no_stock_at_all_and_no_units_at_all():
    assert dc.route(HISTORY, SITES, read(NEW.iloc[:1]), 3).shipments["warehouse"].isna().all()
    some = read(NEW.iloc[:1])
    nothing = replace(some, undated=some.undated.assign(quantity=0.0))
    routes = dc.route(HISTORY, stocked(1, 2, 3), nothing, 3)
    assert routes.shipments.empty and routes.warehouses == tuple(stocked(1, 2, 3))


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"history": read(baskets(0, days=10))}, "covers 10 days.*needs 44.*Add 34 days"),
        ({"history": read(NEW.iloc[:1])}, "places and dates"),
        ({"orders": NEW}, "read_demand"),
        ({"days_left": 0}, "until restocking"),
        ({"warehouses": stocked({"Mug": 1}, 5, 0)}, "one number"),
        ({"by": "product"}, "no warehouse lists any"),
        ({"policy": "RAMS"}, "not a policy"),
        (
            {"warehouses": stocked({"Mug": 1}, 0, 0), "orders": read(NEW[["zip", "quantity"]][:1])},
            "no product",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(wrong, words):
    given = {
        "history": HISTORY,
        "warehouses": stocked(1, 2, 3),
        "orders": read(NEW.iloc[:1]),
        "days_left": 12,
    }
    with pytest.raises(dc.InputError, match=words):
        dc.route(**given | wrong)
