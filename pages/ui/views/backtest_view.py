"""The results of the Backtest page."""

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences import backtest as captions
from drama_core.plots.backtest.report import report
from drama_core.plots.backtest.routes import detour_figure
from drama_core.plots.backtest.savings import backtest_figure
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import file_button, menu, picture_buttons, table_button
from pages.ui.session import backtest_results
from pages.ui.session.backtest import OrderLog

JUDGED = "backtest:judged"


def command(log: OrderLog, settings: Settings) -> str:
    return settings.command(log.files, log.reading)


def slide(log: OrderLog, settings: Settings) -> Backtest | None:
    test = backtest_results.result(log, settings, command(log, settings), "Backtesting")
    if test is None:
        return None
    with charts.slide():
        sentence = markdown(captions.answer(test)).replace(" ± ", "&nbsp;±&nbsp;")
        charts.answer(f"**{markdown(log.name)}.** {sentence}", lines=2)
        description = "Savings against Nearest, in all and in each cycle; lost units; and who shipped where"
        charts.stage(backtest_figure(test, charts.narrow()), "backtest", description)
    return test


def details(log: OrderLog, settings: Settings, test: Backtest) -> None:
    frame.table(captions.summary_table(test))
    notes = [captions.lost(test), *test.notes, *captions.setup(test, settings)]
    st.markdown("\n".join(f"- {markdown(note)}" for note in notes))
    with st.expander("How to read this", icon=":material/help:"):
        st.markdown("\n\n".join(captions.METHOD))

    st.subheader("Detours", anchor=False)
    st.caption(captions.DETOURS)
    charts.chart(detour_figure(test, settings), "detours", "The detours of Nearest and of RAMS")

    st.subheader("How to split the stock", anchor=False)
    st.caption(captions.SUGGESTION)
    frame.table(captions.split_table(test))
    suggested = None
    with frame.refusals():
        suggested = _judged(log, settings, test)
    with menu():
        _downloads(log, settings, test, suggested)
        if st.toggle("Command", key="backtest:command", help="The same backtest, in a terminal."):
            judge = " --judge-split" if suggested else ""
            st.code(command(log, settings) + judge, language="sh", wrap_lines=True)


def _judged(log: OrderLog, settings: Settings, test: Backtest) -> Backtest | None:
    """A second run, so it is asked for again after each change."""
    key = backtest_results.key_of(log, settings)
    if st.session_state.get(JUDGED) != key:
        meaning = "Runs the same cycles again, each with the split that its past would have suggested."
        st.button(
            "Backtest this suggestion", on_click=st.session_state.update, args=({JUDGED: key},), help=meaning
        )
        return None
    both = f"{command(log, settings)} --judge-split"
    suggested = backtest_results.result(
        log, settings.with_suggested_split(), both, "Backtesting the suggestion"
    )
    if suggested is not None:
        st.markdown(markdown(captions.split_answer(suggested, test)))
        frame.table(captions.split_verdicts(suggested, test))
    return suggested


def _downloads(log: OrderLog, settings: Settings, test: Backtest, suggested: Backtest | None) -> None:
    # Not the log itself, which the button would keep alive.
    name, reading = log.name, captions.reading(log.demand)
    file_button(
        "Report (HTML)",
        lambda: report(name, reading, settings, test, suggested),
        "backtest.html",
        "text/html",
    )
    table_button("Cycles (CSV)", lambda: captions.csv_table(test, suggested), "backtest")
    picture_buttons("backtest")


def about_the_example() -> None:
    st.markdown(
        "In use: **the example**. A script invented its orders, with weekdays, a season and some bulk "
        "orders, at real ZIP codes. Your own log needs a date and a place for each order."
    )
    file_button("The example (CSV)", EXAMPLE_FILE.read_bytes, EXAMPLE_FILE.name, "text/csv")
