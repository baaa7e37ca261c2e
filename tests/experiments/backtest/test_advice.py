"""What a backtest recommends: a split only with evidence, and never more stock."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core.explain.sentences import backtest as captions

SITES = [
    dc.Warehouse("Reno", 39.5, -119.8),
    dc.Warehouse("Dallas", 32.8, -96.8),
    dc.Warehouse("Albany", 42.7, -73.8),
]
LOPSIDED = [replace(site, stock=stock) for site, stock in zip(SITES, [9, 1, 0], strict=True)]


def orders(seed, days=63):
    rng = np.random.default_rng(seed)
    dates = pd.date_range("2024-01-01", periods=days).repeat(8)
    zips = rng.choice(["94103", "98101", "80202", "75201", "60601", "10001"], len(dates))
    rows = pd.DataFrame({"date": dates, "zip": zips, "quantity": rng.integers(1, 4, len(dates))})
    return rows.assign(product=rng.choice(["Mug", "Cap"], len(dates)))


def result_of(rows, sites=SITES, **more):
    return dc.backtest(dc.read_demand(rows), sites, 7, futures=6, policies=dc.Nearest(), **more)


def test_a_bad_split_is_changed_once_the_log_can_show_it():
    test = result_of(orders(8), LOPSIDED)
    assert set(test.suggestion["advice"]) == {"change the split"}
    assert test.suggestion["stock"].min() > 0
    assert captions.split_advice(test).startswith("Move the stock")

    short = result_of(orders(8, days=49), LOPSIDED)
    assert set(short.suggestion["advice"]) == {"keep the present split"}
    assert short.suggestion["share"].tolist() == pytest.approx([0.9, 0.1, 0], abs=0.01)
    assert captions.split_advice(short).startswith("Keep the present split")


@pytest.mark.parametrize("by", [None, "product"])
@pytest.mark.parametrize("split", ["nearest", "suggested"])
def test_the_kept_split_is_what_the_next_cycle_would_have_had(split, by):
    frame = orders(3, days=56)
    early = frame[frame["date"] < frame["date"].min() + pd.Timedelta(days=49)]
    test, longer = (result_of(log, split=split, by=by) for log in (early, frame))
    assert set(test.suggestion["advice"]) == {"keep the present split"}
    kept = test.suggestion.groupby("warehouse", sort=False)["stock"].sum()
    assert kept.tolist() == pytest.approx(longer.stock["stock"].tail(3).tolist(), abs=2)


def test_more_stock_has_a_break_even_cost_and_is_never_recommended():
    more = {"lost_cost": 50, "rates": dc.Rates(4, 0.002, per_parcel=3)}
    own, ample = (result_of(orders(12), cover=cover, **more) for cover in (0.5, 0.6))
    row = own.levers.set_index("lever").loc["cover"]
    assert row["saving_low"] > 0
    assert row["verdict"] != "saves" and not row["recommended"]
    unit_years = (ample.stock["stock"].sum() - own.stock["stock"].sum()) * 7 / 365
    assert row["break_even"] * unit_years == pytest.approx(
        (own.costs("Nearest") - ample.costs("Nearest")).sum()
    )
    advice = captions.stock_advice(own.in_currency("€"))
    assert "pays only if a unit costs under €" in advice
    assert "sav" not in advice


def test_a_distance_takes_no_currency():
    assert result_of(orders(1)).in_currency("$").unit == "km"
