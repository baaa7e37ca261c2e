"""The results of the Backtest page."""

import shlex

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.backtest.log import ShortLog
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.record.workspace import OrderLog
from drama_core.explain.sentences import backtest as captions
from drama_core.explain.sentences import backtest_tables as tables
from drama_core.plots.backtest.report import report
from drama_core.plots.backtest.routes import detour_figure
from drama_core.plots.backtest.savings import answer_figure, cycles_figure
from pages.ui.controls import restocking
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import file_button, menu, picture_buttons, table_button
from pages.ui.session import backtest_results, state

JUDGED = "backtest:judged"


def slide(log: OrderLog, settings: Settings) -> Backtest | None:
    try:
        test = backtest_results.result(log, settings, _command(log, settings), "Backtesting")
    except ShortLog as refusal:
        st.error(markdown(refusal))
        restocking.offer_cycle_days(refusal.cycle_days)
        return None
    if test is None:
        return None
    test = test.in_currency(state.space().data.costs.currency)
    with charts.slide():
        charts.answer(f"**{markdown(log.title)}.** {markdown(captions.answer(test))}", lines=2)
        st.markdown(markdown(captions.outlook(test)))
        description = "What the policy and the split would each have saved, and the savings over time"
        charts.stage(answer_figure(test, charts.narrow()), "backtest", description)
    charts.heading().about = captions.outlook(test)
    return test


def details(log: OrderLog, settings: Settings, test: Backtest) -> None:
    st.markdown(markdown(captions.split_advice(test)))
    st.markdown(markdown(captions.stock_advice(test)))
    st.markdown(markdown(captions.lost(test)))
    frame.table(tables.summary_table(test))
    st.caption(markdown(" ".join([captions.UPPER_BOUND, *test.notes])))
    if test.by:
        with st.expander(f"Each {test.by}"):
            st.caption("Those with the most to save. The Download menu has them all.")
            frame.table(tables.product_table(test))
    suggested = None
    with st.expander("How to split the stock"):
        st.caption(captions.PLANNED_SPLIT)
        frame.table(tables.split_table(test))
        with frame.refusals():
            suggested = _judged(log, settings, test)
    # These figures are slow to draw, so they wait until they are asked for.
    figures = st.expander("Each cycle, the map and the detours", key="backtest:figures", on_change="rerun")
    if figures.open:
        with figures:
            _cycles_and_detours(test, settings)
    with st.expander("What was tested, and how to read it"):
        st.markdown("\n".join(f"- {markdown(note)}" for note in captions.setup(test, settings)))
        st.markdown("\n\n".join(captions.METHOD))
    with menu():
        _downloads(log, settings, test, suggested)
        if st.toggle("Command", key="backtest:command", help="The same backtest, in a terminal."):
            judge = " --judge-split" if suggested else ""
            st.code(_command(log, settings) + judge, language="sh", wrap_lines=True)
            _file_for_the_command(log)


def _command(log: OrderLog, settings: Settings) -> str:
    """The currency is no setting, so that naming it runs nothing again."""
    currency = state.space().data.costs.currency if settings.rates else ""
    return log.command(settings) + (f" {shlex.quote(f'--currency={currency}')}" if currency else "")


def _file_for_the_command(log: OrderLog) -> None:
    """Pasted rows and the example are not yet a file on the visitor's computer."""
    if log.table is None or log.table.pasted:
        name = log.table.name if log.table else EXAMPLE_FILE.name
        content = log.table.source if log.table else EXAMPLE_FILE.read_bytes
        st.caption(f"First save the orders as {markdown(name)}, in the folder where you run it.")
        file_button("The orders (CSV)", content, name, "text/csv")


def _cycles_and_detours(test: Backtest, settings: Settings) -> None:
    description = "The saving and the unshipped units in each cycle, and who shipped where"
    charts.chart(cycles_figure(test, charts.narrow()), "cycles", description)
    st.caption(captions.DETOURS)
    charts.chart(detour_figure(test, settings), "detours", "The detours of Nearest and of RAMS")


def _judged(log: OrderLog, settings: Settings, test: Backtest) -> Backtest | None:
    """A second run, so it is asked for again after each change."""
    key = backtest_results.key_of(log, settings)
    if state.visit().kept.get(JUDGED) != key:
        meaning = "Runs every policy again, with the split that each cycle's past would have planned."
        st.button(
            "Backtest the planned split",
            on_click=state.visit().kept.update,
            args=({JUDGED: key},),
            help=meaning,
        )
        return None
    both = f"{_command(log, settings)} --judge-split"
    suggested = backtest_results.result(
        log, settings.with_suggested_split(), both, "Backtesting the planned split"
    )
    if suggested is not None:
        st.markdown(markdown(captions.split_answer(suggested, test)))
        frame.table(tables.split_verdicts(suggested, test))
    return suggested


def _downloads(log: OrderLog, settings: Settings, test: Backtest, suggested: Backtest | None) -> None:
    # Not the log itself, which the button would keep alive.
    name, reading = log.title, captions.reading(log.demand)
    file_button(
        "Report (HTML)",
        lambda: report(name, reading, settings, test, suggested),
        "backtest.html",
        "text/html",
    )
    table_button("Cycles (CSV)", lambda: tables.csv_table(test, suggested), "backtest")
    table_button("Next stock (CSV)", lambda: tables.with_pool_named(test.suggestion), "suggested-stock")
    if test.by:
        table_button(
            f"Each {test.by} (CSV)", lambda: tables.with_pool_named(test.products), f"backtest-by-{test.by}"
        )
    picture_buttons("backtest")


def about_the_example() -> None:
    st.markdown(
        "In use: **the example**. A script invented three years of orders at real ZIP codes, with weekdays, "
        "a season and orders of several lines. Your own log needs a date and a place for each order."
    )
    file_button("The example (CSV)", EXAMPLE_FILE.read_bytes, EXAMPLE_FILE.name, "text/csv")
