"""Backtests as jobs."""

from functools import partial

from drama_core._utils.cache import digest
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import cost_of, finished
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.record.workspace import OrderLog
from pages.ui.server.jobs import Meter
from pages.ui.session.kept_results import Work, kept_result

REDUCE = "the log, by a filter or to fewer dates, or the number of warehouses"


def key_of(log: OrderLog, settings: Settings) -> str:
    return digest("backtest", log.identity, repr(settings))


def result(log: OrderLog, settings: Settings, command: str, title: str) -> Backtest | None:
    """None if the visitor stopped it."""

    def work() -> Work:
        trial = Trial.of(log.demand, settings)

        def advance(meter: Meter, cycles: float) -> None:
            meter.share = min(1.0, meter.share + cycles / len(trial.log.cycles))

        return cost_of(trial), lambda meter: finished(trial, partial(advance, meter))

    return kept_result("backtest", key_of(log, settings), log.table is not None, work, title, REDUCE, command)
