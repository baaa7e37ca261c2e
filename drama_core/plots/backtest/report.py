"""A backtest as one web page, which opens with no network."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences import backtest as captions
from drama_core.explain.sentences import backtest_tables as tables
from drama_core.io.places.zip_table import CREDIT
from drama_core.plots.backtest.routes import detour_figure
from drama_core.plots.backtest.savings import answer_figure, cycles_figure
from drama_core.plots.lazy_figure import LazyFigure
from drama_core.plots.output import html_parts, on_screen

NO_NETWORK = "default-src 'unsafe-inline' data: blob:"
CSS = """
body { font: 16px/1.45 system-ui, sans-serif; color: #30323e; background: #fff; }
main { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
#answer { font-size: 1.25rem; }
.wide { overflow-x: auto; break-inside: avoid; } .phone { display: none; }
@media print { .desk > div { min-width: 54rem; } }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.9rem; }
th, td { padding: 0.25rem 0.6rem; border-bottom: 1px solid #ddd; text-align: right; overflow-wrap: normal; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
@media screen and (max-width: 56rem) {
  .desk, thead { display: none; } .phone, table, tbody, tr { display: block; }
  tr { padding: 0.4rem 0; border-bottom: 1px solid #ddd; }
  td { display: flex; justify-content: space-between; gap: 1rem; padding: 0; border: 0; }
  td { overflow-wrap: anywhere; }
  td::before { content: attr(data-heading); text-align: left; }
  td:first-child { font-weight: 600; }
}
"""


def report(
    name: str, reading: Sequence[str], settings: Settings, test: Backtest, suggested: Backtest | None = None
) -> str:
    """`name` is the log's, and `reading` says how it was read. `suggested` is the run with that split."""
    main, cycles, detours = _figures(test, settings)
    title = escape(f"Backtest: {name}")
    parts = [
        f"<h1>{title}</h1>",
        f'<p id="answer">{escape(captions.answer(test))}</p>',
        _paragraphs([captions.outlook(test)]),
        main,
        _paragraphs([captions.split_advice(test), captions.stock_advice(test)]),
        _table(tables.lever_table(test)),
        "<h2>Policies</h2>",
        _table(tables.summary_table(test)),
        _list([captions.UPPER_BOUND, captions.lost(test), *test.notes, *captions.setup(test, settings)]),
        *(["<h2>Where there is most to save</h2>", _table(tables.product_table(test))] if test.by else []),
        "<h2>Detours</h2>",
        _paragraphs([captions.DETOURS]),
        detours,
        "<h2>How to split the stock</h2>",
        _paragraphs([captions.split_advice(test), captions.PLANNED_SPLIT]),
        _table(tables.split_table(test)),
        *_judgement(test, suggested),
        "<h2>Each cycle</h2>",
        cycles,
        _table(tables.each_cycle(test)),
        "<h2>Warehouses</h2>",
        _table(tables.stock_table(test)),
        "<h2>How the log was read</h2>",
        _list(reading),
        "<h2>Method</h2>",
        _paragraphs([*captions.METHOD, f"Made by DRAMA Explorer. {CREDIT}"]),
    ]
    return (
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{NO_NETWORK}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{CSS}</style><body><main>{''.join(parts)}</main></body></html>"
    )


def _figures(test: Backtest, settings: Settings) -> list[str]:
    """Each is drawn for a desk and for a phone, and the style sheet shows one."""
    detours = detour_figure(test, settings)
    desk = [answer_figure(test), cycles_figure(test), detours]
    phone = [answer_figure(test, narrow=True), cycles_figure(test, narrow=True), detours]
    smaller = [LazyFigure(on_screen(figure, large=False, narrow=True)) for figure in phone]
    parts = html_parts([*desk, *smaller], {"displayModeBar": False})
    return [
        f'<div class="wide desk">{wide}</div><div class="phone">{narrow}</div>'
        for wide, narrow in zip(parts[: len(desk)], parts[len(desk) :], strict=True)
    ]


def _judgement(test: Backtest, suggested: Backtest | None) -> list[str]:
    if suggested is None:
        return []
    sentence = captions.split_answer(suggested, test)
    return [_paragraphs([sentence]), _table(tables.split_verdicts(suggested, test))]


def _paragraphs(texts: Sequence[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _list(texts: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in texts)}</ul>"


def _table(rows: pd.DataFrame) -> str:
    """Each cell knows its heading, which a phone shows beside it."""
    names = [escape(str(name)) for name in rows.columns]
    head = "".join(f"<th>{name}</th>" for name in names)
    body = ""
    for row in rows.itertuples(index=False):
        cells = (
            f'<td data-heading="{name}">{escape(str(cell))}</td>'
            for name, cell in zip(names, row, strict=True)
        )
        body += f"<tr>{''.join(cells)}</tr>"
    return f'<div class="wide"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
