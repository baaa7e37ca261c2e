import numpy as np
import pandas as pd
import pytest
from scipy import stats

import drama_core as dc
from drama_core.experiments.backtest.product_volumes import expected_volumes, quantiles
from drama_core.experiments.backtest.products import own_geography
from tests.experiments.backtest.test_backtest import START, orders, result_of, until


def with_products(frame, names=("Mug", "Pan", "Pot")):
    return frame.assign(product=np.random.default_rng(0).choice(names, len(frame)))


def test_each_product_has_the_stock_and_the_baseline_of_a_backtest_of_its_own():
    ends = orders(0, rows=2)
    frame = pd.concat(
        [with_products(orders(0), ["Mug", "Pan"]), ends.assign(product="Mug"), ends.assign(product="Pan")]
    )
    frame["date"] += pd.to_timedelta(np.arange(len(frame)), "s")
    together = result_of(frame, by="product")
    alone = [result_of(frame, product=name, policies=dc.Nearest()) for name in ("Mug", "Pan")]
    assert (together.stock["stock"] - sum(each.stock["stock"] for each in alone)).abs().max() <= 2
    baseline = together.products[together.products["policy"] == "Nearest"].set_index("name")
    for name, each in zip(("Mug", "Pan"), alone, strict=True):
        # The two pass remainders to each other, which moves a unit of stock, and so an order, here and there.
        for column, within in {"units": 0, "lost": 0, "cost": 0.05, "hindsight": 0.02}.items():
            assert baseline.loc[name, column] == pytest.approx(each.cycles[column].sum(), rel=within)
    assert (together.cycles["cost"] >= together.cycles["hindsight"] - 1e-6).all()
    assert set(together.suggestion.query("stock > 0")["name"]) == {"Mug", "Pan"}
    assert "pooled" not in " ".join(together.notes)


def test_rare_new_and_nameless_products_share_a_stock_with_a_note():
    frame = with_products(orders(1))
    frame.loc[::10, "product"] = [f"Rare {number}" for number in range(40)]
    frame.loc[5::20, "product"] = None
    result = result_of(frame, by="product")
    units = result.products.query("policy == 'RAMS'").set_index("name")["units"]
    tested = frame[frame["date"] >= START + pd.Timedelta(days=21)]
    shared = tested.loc[~tested["product"].isin(["Mug", "Pan", "Pot"]), "quantity"].sum()
    assert (units[""], units.sum()) == (shared, tested["quantity"].sum())
    assert f"pooled in one stock. They ordered {shared / units.sum():.0%}" in result.notes[1]


@pytest.mark.parametrize(
    ("days", "most", "split"), [(63, 4, "suggested"), (63, 400, "nearest"), (420, 4, "nearest")]
)
def test_later_orders_change_no_earlier_decision_or_stock(days, most, split):
    whole = with_products(orders(2, days, most=most))
    whole["date"] += pd.to_timedelta(np.arange(len(whole)), "s")
    kept = whole.iloc[:375]
    last_day = (kept["date"].iloc[-1] - START).days
    later = with_products(orders(99, 14, 300, ["99501", "04101"], last_day, most=9), ["Mug", "Axe"])
    later["date"] += pd.Timedelta(hours=12)
    policies = [dc.CE(), dc.RAMS(4), *[dc.BayesSelector()] * (days < 100)]
    more = {"by": "product", "split": split, "policies": policies, "rates": dc.Rates(0, 1, per_parcel=900)}
    first = until(whole, len(kept), **more)
    assert np.any(first[-1][1])
    assert first == until(pd.concat([kept, later]), len(kept), **more)


def test_a_product_keeps_its_own_geography_only_as_far_as_products_differ():
    rng = np.random.default_rng(0)
    products = np.arange(400).repeat(20)
    assert own_geography(products, rng.integers(4, size=8000), 400).max() < 0.1
    assert own_geography(products, products % 4, 400).min() > 0.99
    regions = np.concatenate([rng.choice(4, 20, p=rng.dirichlet([5] * 4)) for _ in range(400)])
    assert own_geography(products, regions, 400) == pytest.approx(20 / (20 + 4 * 5), abs=0.05)


def test_a_sparse_product_borrows_the_season_and_keeps_its_own_level():
    rng = np.random.default_rng(0)
    days = np.arange(3 * 364)
    rates = np.outer(np.linspace(0.05, 0.5, 60), np.where(days % 364 >= 336, 3, 1))
    before_day = np.pad(rng.poisson(rates).cumsum(axis=1), ((0, 0), (1, 0))).astype(float)
    expected = expected_volumes(before_day, np.ones(60), 28).means[:, 0]
    truth = rates[:, -28:].sum(axis=1)
    assert expected.sum() == pytest.approx(truth.sum(), rel=0.15)  # its own last cycles would say a third
    assert np.corrcoef(expected, truth)[0, 1] > 0.95


def test_volumes_follow_the_gamma_distribution():
    variance = 4 * 30 + 0.1 * 30**2
    exact = stats.gamma(30**2 / variance, scale=variance / 30).ppf((np.arange(20) + 0.5) / 20)
    assert quantiles(np.array([30.0]), 4, 0.1, 20)[0] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("quiet", [(7, 35), (1, 62)])
def test_a_shop_that_closes_for_weeks(quiet):
    frame = with_products(orders(9))
    frame = frame[~(frame["date"] - START).dt.days.between(quiet[0], quiet[1] - 1)]
    result = result_of(frame, by="product")
    assert result.cycles["lost"].sum() > 0
    assert np.isfinite(result.levers["saving"]).all()
    assert (result.suggestion["stock"] >= 0).all()
