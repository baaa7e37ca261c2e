"""Describes network results."""

import numpy as np
import pandas as pd

from drama_core.network.problem import Network
from drama_core.support.text import plus_minus

FLOOR = (
    "The grey area is out of reach for any policy that cannot see the future. The Lagrangian bound caps "
    "what such a policy can earn on average, and the floor is what hindsight earns beyond that cap. The "
    "best possible policy, too slow to compute here, may lose more than the floor. The floor is sampled "
    "too (point at it for its margin), and a policy's sampled mean can dip below it by chance."
)
OPTIMAL_FLOOR = "Optimal is added as the floor: no policy that cannot see the future loses less on average."


def floor_sentence(floor: pd.DataFrame, against: str, unit: str) -> str:
    """The floor at the longest horizon that has one, or at the capacity where it is highest."""
    if floor.empty:
        return ""
    row = floor.loc[floor["horizon" if against == "horizon" else "regret"].idxmax()]
    place = f"T = {row['horizon']:,.0f}"
    if against != "horizon":
        place = f"{row['share']:.3g} times the listed capacity"
    if row["regret"] <= row["margin"]:
        return f"The floor on regret cannot be told from 0 at {place}, so it rules nothing out there."
    least = plus_minus(row["regret"], row["margin"], unit)
    return f"No online policy can lose less than {least} on average at {place}: that is the grey floor."


def busiest_products(problem: Network, count: int = 6) -> list[str]:
    """The products with the most expected requests, in their own order."""
    top = np.argsort(-problem.expected_demand(0), kind="stable")[:count]
    return [problem.products[index] for index in sorted(top)]


def with_product_names(problem: Network, steps: pd.DataFrame) -> pd.DataFrame:
    return steps.assign(product=np.array([*problem.products, ""])[steps["type"]])
