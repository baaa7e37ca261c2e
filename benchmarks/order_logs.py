"""Simulated order logs for the backtest's benchmarks and tests."""

from pathlib import Path

import numpy as np
import pandas as pd

import drama_core as dc

START = pd.Timestamp("2024-01-01")
SIX_PLACES = pd.DataFrame(
    {
        "lat": [37.8, 47.6, 32.8, 41.9, 33.7, 40.7],
        "lon": [-122.4, -122.3, -96.8, -87.6, -84.4, -74.0],
        "weight": 1.0,
    }
)
THREE_WAREHOUSES = (
    dc.Warehouse("Reno", 39.5, -119.8),
    dc.Warehouse("Dallas", 32.8, -96.8),
    dc.Warehouse("Albany", 42.7, -73.8),
)


def _order_days(days: int, a_day: float, swing: float, period: int, rng: np.random.Generator) -> np.ndarray:
    """Poisson orders, whose rate follows a sine wave from a random point. Both end days have some."""
    season = 1 + swing * np.sin(2 * np.pi * (np.arange(days) / period + rng.random()))
    counts = rng.poisson(a_day * season)
    counts[[0, -1]] = np.maximum(counts[[0, -1]], 1)
    return np.arange(days).repeat(counts)


def one_product(seed: int, days: int, swing: float = 0.0, period: int = 364) -> dc.Demand:
    """Eight single units a day, at six places."""
    rng = np.random.default_rng(seed)
    dates = START + pd.to_timedelta(_order_days(days, 8, swing, period, rng), "D")
    places = rng.integers(len(SIX_PLACES), size=len(dates))
    return dc.Demand(SIX_PLACES, orders=pd.DataFrame({"date": dates, "location": places, "quantity": 1.0}))


def many_products(
    seed: int, days: int, rows: int, products: int, swing: float = 0.4, lines: float = 2.0
) -> dc.Demand:
    """Orders across the US, of `lines` lines and three units a line on average.

    The products share their places and a yearly season.
    """
    rng = np.random.default_rng(seed)
    table = dc.sample_demand("united-states").table.nlargest(2000, "weight").reset_index(drop=True)
    dates = START + pd.to_timedelta(_order_days(days, rows / lines / days, swing, 364, rng), "D")
    order = np.arange(len(dates)).repeat(rng.geometric(1 / lines, len(dates)))
    popularity = rng.lognormal(0, 0.7, products)
    names = [f"Product {number}" for number in range(products)]
    columns = {
        "date": dates[order],
        "location": rng.choice(len(table), len(dates), p=table["weight"] / table["weight"].sum())[order],
        "quantity": rng.geometric(1 / 3, len(order)).astype(float),
        "product": pd.Categorical.from_codes(
            rng.choice(products, len(order), p=popularity / popularity.sum()), names
        ),
        "order": order.astype(str),
    }
    return dc.Demand(table, orders=pd.DataFrame(columns))


def write(log: dc.Demand, orders: pd.DataFrame, file: Path) -> str:
    """Save some of a log's orders as a shop would export them."""
    zips = log.table["zip"].to_numpy()[orders["location"]]
    orders.drop(columns="location").rename(columns={"order": "order id"}).assign(zip=zips).to_csv(
        file, index=False
    )
    return str(file)
