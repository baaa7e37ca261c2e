"""The entry point for a backtest."""

from collections.abc import Sequence
from typing import Any

from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import Trial
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.progress_bar import progress_bar
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse


def backtest(
    demand: Demand,
    warehouses: Sequence[Warehouse],
    cycle_days: int = Settings.cycle_days,
    cover: float = Settings.cover,
    *,
    split: str | None = None,
    rates: Rates | None = None,
    unit: str = Settings.unit,
    metric: str = Settings.metric,
    product: Any = None,
    category: Any = None,
    futures: int = Settings.futures,
    seed: int = Settings.seed,
) -> Backtest:
    """What Nearest, CE and RAMS would have cost on a dated order log, cycle by cycle.

    Each cycle starts with `cover` times the mean of the three before it. That stock is `split` by
    "nearest" past demand, in the proportions of the warehouses' stock ("given", the default if they
    have any), or as "suggested". `product` and `category` keep only the orders with those names.
    """
    settings = Settings(
        warehouses,  # type: ignore[arg-type]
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
    trial = Trial.of(demand, settings)
    with progress_bar(len(trial.log.cycles), "Backtest") as bar:
        return trial.carry_out(bar.update)
