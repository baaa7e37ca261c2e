"""The entry point for a backtest."""

from collections.abc import Sequence
from typing import Any

from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import FUTURES, Trial
from drama_core.experiments.progress_bar import progress_bar
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse


def backtest(
    demand: Demand,
    warehouses: Sequence[Warehouse],
    cycle_days: int = 28,
    cover: float = 1.25,
    *,
    split: str | None = None,
    rates: Rates | None = None,
    unit: str = "km",
    metric: str = "great-circle",
    product: Any = None,
    category: Any = None,
    futures: int = FUTURES,
    seed: int = 0,
) -> Backtest:
    """What Nearest, CE and RAMS would have cost on a dated order log, cycle by cycle.

    Each cycle starts with `cover` times the mean of the three before it. That stock is `split` by
    "nearest" past demand, in the proportions of the warehouses' stock ("given", the default if they
    have any), or as "suggested". `product` and `category` keep only the orders with those names.
    """
    trial = Trial.of(
        demand,
        warehouses,
        cycle_days,
        cover,
        split=split,
        rates=rates,
        unit=unit,
        metric=metric,
        product=product,
        category=category,
        futures=futures,
        seed=seed,
    )
    with progress_bar(len(trial.log.cycles), "Backtest") as bar:
        return trial.carry_out(bar.update)
