"""Writes the invented order log on which Backtest and Route open. Only its ZIP codes are real.

Three years of a small shop. Each day's orders are a Poisson draw whose mean follows the weekday, the season
and a random level for the week. Each order is from one customer, and has one or more different products.
The constants below are the whole recipe. Neither they nor the seed were chosen by a backtest's result.
"""

import numpy as np
import pandas as pd

from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.io.places.zip_table import zip_table

SEED = 0
FIRST_DAY, DAYS = "2022-01-03", 3 * 364
FIRST_ORDER = 10001
CUSTOMERS = 2000
ORDERS_A_DAY = 6.0
WEEKDAYS = np.array([1.3, 1.2, 1.15, 1.1, 1.05, 0.6, 0.6])
SEASON, PEAK_DAY = 0.3, 320  # the swing about the mean, and the day of the year at its top
WEEKLY_SPREAD = 0.2
ANOTHER_LINE, ANOTHER_UNIT = 0.4, 0.3  # the chance that an order, or a line, has one more
BULK_SHARE, BULK_FACTOR = 0.02, 6  # of the orders, and on each of their lines
OFF_THE_MAINLAND = ["AK", "HI", "PR", "VI", "GU", "AS", "MP"]
PRODUCTS = pd.DataFrame(
    [
        ("Kettle", "Kitchen", 0.25),
        ("Skillet", "Kitchen", 0.2),
        ("Desk lamp", "Office", 0.2),
        ("Monitor stand", "Office", 0.1),
        ("Hose reel", "Garden", 0.15),
        ("Planter", "Garden", 0.1),
    ],
    columns=["product", "category", "share"],
)


def order_dates(rng: np.random.Generator) -> pd.DatetimeIndex:
    days = pd.date_range(FIRST_DAY, periods=DAYS)
    season = 1 + SEASON * np.cos(2 * np.pi * (days.day_of_year.to_numpy() - PEAK_DAY) / 365)
    weeks = rng.lognormal(0, WEEKLY_SPREAD, DAYS // 7).repeat(7)
    return days.repeat(rng.poisson(ORDERS_A_DAY * WEEKDAYS[days.day_of_week] * season * weeks))


def order_places(orders: int, rng: np.random.Generator) -> np.ndarray:
    """Customers live where people do, and some order far more often than others."""
    places = zip_table().dropna(subset=["lat", "population"])
    people = places.loc[~places["state"].isin(OFF_THE_MAINLAND), "population"]
    customers = rng.choice(people.index.to_numpy(), CUSTOMERS, p=people / people.sum())
    habits = rng.lognormal(0, 1, CUSTOMERS)
    return rng.choice(customers, orders, p=habits / habits.sum())


def order_lines(orders: int, rng: np.random.Generator) -> pd.DataFrame:
    """A row a line, labelled by its order's position."""
    sizes = np.minimum(rng.geometric(1 - ANOTHER_LINE, orders), len(PRODUCTS))
    baskets = [rng.choice(len(PRODUCTS), size, replace=False, p=PRODUCTS["share"]) for size in sizes]
    lines = PRODUCTS.iloc[np.concatenate(baskets)].set_axis(np.arange(orders).repeat(sizes))
    bulk = np.where(rng.random(orders) < BULK_SHARE, BULK_FACTOR, 1)
    quantities = rng.geometric(1 - ANOTHER_UNIT, len(lines)) * bulk.repeat(sizes)
    return lines.assign(quantity=quantities)[["quantity", "product", "category"]]


def example_log() -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    dates = order_dates(rng)
    numbers = FIRST_ORDER + np.arange(len(dates))
    orders = pd.DataFrame(
        {"order number": numbers, "order date": dates, "zip": order_places(len(dates), rng)}
    )
    return orders.join(order_lines(len(orders), rng)).reset_index(drop=True)


if __name__ == "__main__":
    example_log().to_csv(EXAMPLE_FILE, index=False, lineterminator="\n")
