"""Describes network results."""

import numpy as np
import pandas as pd

from drama_core.network.problem import Network


def busiest_products(problem: Network, count: int = 6) -> list[str]:
    """The products with the most expected requests, in their own order."""
    top = np.argsort(-problem.expected_demand(0), kind="stable")[:count]
    return [problem.products[index] for index in sorted(top)]


def with_product_names(problem: Network, steps: pd.DataFrame) -> pd.DataFrame:
    return steps.assign(product=np.array([*problem.products, ""])[steps["type"]])
