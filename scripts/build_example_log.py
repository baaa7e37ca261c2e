"""Writes the invented order log on which the Backtest page opens. The ZIP codes are real; nothing else is."""

import numpy as np
import pandas as pd

from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.io.places.zip_table import zip_table

SEED = 0
FIRST_DAY, DAYS = "2024-01-01", 364
CUSTOMERS = 600
ORDERS_A_DAY = 4.0
WEEKDAYS = np.array([1.3, 1.2, 1.15, 1.1, 1.05, 0.6, 0.6])
SEASON, PEAK_DAY = 0.3, 320  # the swing about the mean, and the day of the year at its top
WEEKLY_SPREAD = 0.2
BULK_SHARE, BULK_FACTOR = 0.04, 6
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


def example_log() -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    dates = order_dates(rng)
    orders = len(dates)
    places = order_places(orders, rng)
    products = PRODUCTS.iloc[rng.choice(len(PRODUCTS), orders, p=PRODUCTS["share"])]
    quantities = rng.geometric(0.4, orders) * np.where(rng.random(orders) < BULK_SHARE, BULK_FACTOR, 1)
    log = pd.DataFrame({"order date": dates, "zip": places, "quantity": quantities})
    return log.assign(product=products["product"].to_numpy(), category=products["category"].to_numpy())


if __name__ == "__main__":
    example_log().to_csv(EXAMPLE_FILE, index=False, lineterminator="\n")
