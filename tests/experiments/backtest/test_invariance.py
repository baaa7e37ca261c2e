"""How the warehouses, the products and the rows are listed changes no result, and rounding favours none."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core.explain.sentences import backtest_tables as tables
from tests.experiments.backtest.test_backtest import SITES, START, orders, result_of
from tests.problems.matching.test_listing_order import tied_sites, with_tied_places

RATES = dc.Rates(per_unit=1, bands={400: 2.0, 1500: 3.0, 3000: 7.0})


def sparse_products(products=120, rows=1800):
    """Each product has a unit or two of stock in a week. No two orders come at one moment."""
    frame = orders(0, rows=rows, most=1)
    frame["date"] += pd.to_timedelta(np.arange(rows), "s")
    return frame.assign(
        product=[f"P{each}" for each in np.random.default_rng(0).integers(products, size=rows)]
    )


def stocked(*stocks):
    return [replace(site, stock=stock) for site, stock in zip(SITES, stocks, strict=True)]


def held(test):
    return test.stock.pivot(index="start", columns="warehouse", values="stock")[[site.name for site in SITES]]


def findings(test):
    tables = [test.cycles, test.levers, test.stock, test.flows, test.products, test.suggestion]
    return [table.sort_values(list(table), ignore_index=True) for table in tables]


def assert_same(first, second):
    for one, other in zip(findings(first), findings(second), strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)


@pytest.mark.parametrize("stocks", [(1, 1, 1), (60, 25, 15), (0, 1, 2)])
def test_the_remainders_of_many_small_stocks_carry_over(stocks):
    each_cycle = held(result_of(sparse_products(), stocked(*stocks), by="product", policies=dc.Nearest()))
    so_far = each_cycle.cumsum().to_numpy()
    assert so_far[-1].sum() > 1000
    assert so_far == pytest.approx(np.outer(so_far.sum(axis=1), stocks) / sum(stocks), abs=1.5)


def test_the_remainders_of_one_small_stock_carry_from_cycle_to_cycle():
    weekly = pd.DataFrame(
        {"date": pd.date_range(START, periods=19, freq="7D"), "zip": "10001", "quantity": 4}
    )
    test = result_of(weekly, stocked(1, 1, 1), cover=1.0, policies=dc.Nearest())
    assert held(test).sum().tolist() == [20, 20, 20]


def test_no_remainder_goes_where_a_product_has_no_demand():
    frame = sparse_products(30, 600)
    frame.loc[frame["product"] == "P0", "zip"] = "10001"
    test = result_of(frame, by="product", policies=dc.Nearest())
    own = test.products.set_index("name").loc["P0"]
    from_albany = dc.fulfillment(dc.read_demand(pd.DataFrame({"zip": ["10001"]})), SITES[2:], 1)
    each = from_albany.lost_cost - from_albany.rewards.item()
    assert own["cost"] == pytest.approx(each * (own["units"] - own["lost"]))


@pytest.mark.parametrize("by", [None, "product", "category"])
@pytest.mark.parametrize(("seed", "split"), [(0, "given"), (1, "nearest"), (2, "suggested")])
def test_the_order_of_warehouses_and_rows_changes_nothing(by, seed, split):
    rng = np.random.default_rng(seed)
    frame = with_tied_places(orders(seed, days=49, rows=250, most=2), rng)
    frame["product"] = rng.choice(list("ABCDEFGH"), len(frame))
    frame["category"] = np.where(frame["product"] < "D", "Kitchen", "Garden")
    sites = tied_sites(rng)
    policies = [dc.CE(), dc.RAMS(3), dc.BayesSelector(), dc.MirrorDescent()]
    more = {"by": by, "split": split, "cover": 1.0, "policies": policies}
    more["rates"] = RATES if (seed + len(by or "")) % 2 else None
    first = result_of(frame, sites, **more)
    for others in (sites[::-1], [sites[k] for k in rng.permutation(len(sites))]):
        second = result_of(frame.sample(frac=1, random_state=rng), others, **more)
        assert_same(first, second)
        names = [site.name for site in others]
        assert second.stock["warehouse"].unique().tolist() == names
        assert tables.split_table(second)["Warehouse"].tolist() == names


@pytest.mark.parametrize("split", ["given", "nearest"])
def test_names_change_nothing_if_orders_have_times(split):
    frame, sites = sparse_products(40, 600), stocked(1, 1, 1)
    new_names = {f"P{old}": f"Q{new}" for old, new in enumerate(np.random.default_rng(1).permutation(40))}
    renamed = [replace(site, name=site.name[::-1]) for site in sites]
    first = result_of(frame, sites, by="product", split=split)
    second = result_of(frame.replace({"product": new_names}), renamed, by="product", split=split)
    pd.testing.assert_frame_equal(first.cycles, second.cycles)
    assert first.stock["stock"].tolist() == second.stock["stock"].tolist()


def test_a_policy_of_ones_own_counts_the_warehouses_as_they_were_listed():
    class FirstListed(dc.Policy):
        def act(self, state):
            return int(np.flatnonzero(state.allowed)[0])

    for sites in (stocked(1, 1, 1), stocked(1, 1, 1)[::-1]):
        flows = result_of(orders(0), sites, cover=20.0, policies=FirstListed()).flows
        assert set(flows.query("policy == 'FirstListed'")["warehouse"]) == {sites[0].name}
