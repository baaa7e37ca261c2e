"""Describes network results."""

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.differences import clear_sign
from drama_core._utils.story import Story
from drama_core._utils.text import count, plus_minus
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.paths import costly
from drama_core.problems.network.problem import Network, NetworkRun

DIAGRAM = (
    "Each bar is a **resource**, such as the seats on one flight. It fills as it is sold. A request is for "
    "a **product**, such as a trip, and needs stock of every outlined resource at once.\n\n"
    "The picture opens on the chosen policy's costliest mistake, if it made one. A **mistake** is a decision "
    "after which even perfect play must end with less. Press Play to watch the whole path, or step through "
    "it with the arrows. In a very large network only the busiest products' lines are drawn."
)
PRICES = (
    "Each panel is one product. Each dot is a request, drawn at the height of what it pays. It is filled if "
    "the policy took it, and hollow if it passed. The line is the policy's price, and it ends when there is "
    "no stock left for the product. A ring marks a mistake, and a larger ring cost more. On a long path only "
    "some dots are drawn."
)
PRICE = (
    "A policy's **price** is what it thinks the stock that a request uses would earn later. It takes "
    "requests that pay more than that. Static, CE, IRT and the Bayes Selector follow a plan for how many of "
    "each product to take. For them the price is the plan's, and a decision can go against it."
)
BID_PRICE = "**Bid price** puts a price on each resource, and takes a request that pays for all that it uses."
OUTCOMES = (
    "",
    "Passed: it is sold out",
    "Taken: it pays more than the price",
    "Passed: it pays less than the price",
    "Taken: it pays just the price",
    "Passed: it pays only the price",
    "Taken, though it pays less",
    "Passed, though it pays more",
    "Taken",
    "Passed",
)
MISTAKE = "A mistake, which cost "
FLOOR = (
    "No policy that cannot see the future has an average regret in the grey area. The top of that area is "
    "the **floor**. It comes from the Lagrangian bound, which limits what such a policy can earn. The best "
    "possible policy is too slow to compute here, and may lose more than the floor. The floor is sampled "
    "too, so a policy's sampled average can dip below it by chance. Point at the floor to see its margin."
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
    if clear_sign(row["regret"], row["margin"]) <= 0:
        return f"The floor on regret cannot be told from 0 at {place}, so it rules nothing out there."
    least = plus_minus(row["regret"], row["margin"], unit)
    return f"No online policy can lose less than {least} on average at {place}: that is the grey floor."


def outcomes(problem: Network, run: NetworkRun) -> Ints:
    """Which of `OUTCOMES` describes each period."""
    steps = run.steps
    taken = steps["action"].to_numpy() == 1
    prices = steps["threshold"].to_numpy()
    surplus = steps["value"].to_numpy() - prices
    cases = {
        0: steps["type"].to_numpy() < 0,
        1: np.isposinf(prices) & ~taken,
        2: taken & (surplus > problem.tolerance),
        3: ~taken & (surplus < -problem.tolerance),
        4: taken & (np.abs(surplus) <= problem.tolerance),
        5: np.abs(surplus) <= problem.tolerance,
        6: taken & (surplus < 0),
        7: surplus > 0,
        8: taken,
    }
    return np.select(list(cases.values()), list(cases), 9)


def telling_moment(run: NetworkRun) -> tuple[int, str]:
    """A period worth a still picture, and the words that say why."""
    mistakes = costly(run)
    if len(mistakes):
        return int(mistakes["period"].iloc[0]), ": its costliest mistake"
    sales = run.steps.loc[run.steps["action"] == 1, "period"]
    if len(sales):
        return int(sales.iloc[len(sales) // 2]), ": halfway through its sales"
    return len(run.steps), ": it took nothing"


def still_sentence(run: NetworkRun, words: Story) -> str:
    return (
        f"This is period {telling_moment(run)[0]:,} of {len(run.steps):,}. "
        f"A period brings at most one {words.request}. Press Play to watch from the start."
    )


def sales_sentence(problem: Network, name: str, run: NetworkRun, story: Story) -> str:
    found, words = outcomes(problem, run), story.md
    taken = int(run.steps["action"].sum())
    passed = np.count_nonzero(found > 1) - taken
    rest = f" It had no {words.stock} for the rest." if (found == 1).any() else ""
    return f"{name} took {words.count_requests(taken)} and chose to pass {passed:,}.{rest}"


def busiest_products(problem: Network, count: int = 6) -> list[str]:
    """The products with the most expected requests, in their own order."""
    top = np.argsort(-problem.expected_demand(0), kind="stable")[:count]
    return [problem.products[index] for index in sorted(top)]


def with_product_names(problem: Network, steps: pd.DataFrame) -> pd.DataFrame:
    return steps.assign(product=np.array([*problem.products, ""])[steps["type"]])


def resources_note(scenario: Scenario) -> str:
    source = scenario.source
    assert isinstance(source, Products)
    scale = scenario.share * scenario.horizon / source.periods
    scaled = f" This scenario, of {count(scenario.horizon, 'period')}, has {scale:.3g} times as much."
    listed = (
        f"**Resources** are what products use. This is their stock for {count(source.periods, 'period')}."
    )
    return listed + (scaled if scale != 1 else "")
