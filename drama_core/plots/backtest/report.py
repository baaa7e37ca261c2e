"""A backtest as one web page, which opens with no network."""

from collections.abc import Sequence
from html import escape

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences import backtest as captions
from drama_core.io.places.zip_table import CREDIT
from drama_core.plots.backtest.routes import detour_figure
from drama_core.plots.backtest.savings import answer_figure, cycles_figure
from drama_core.plots.output import html_parts

NO_NETWORK = "default-src 'unsafe-inline' data: blob:"
CSS = """
body { font: 16px/1.45 system-ui, sans-serif; color: #30323e; background: #fff; }
main { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
#answer { font-size: 1.25rem; }
.wide { overflow-x: auto; break-inside: avoid; } .figure > div { min-width: 54rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.8rem; border-bottom: 1px solid #ddd; text-align: right; white-space: nowrap; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
"""


def report(
    name: str, reading: Sequence[str], settings: Settings, test: Backtest, suggested: Backtest | None = None
) -> str:
    """`name` is the log's, and `reading` says how it was read. `suggested` is the run with that split."""
    main, cycles, detours = _figures(answer_figure(test), cycles_figure(test), detour_figure(test, settings))
    title = escape(f"Backtest: {name}")
    parts = [
        f"<h1>{title}</h1>",
        f'<p id="answer">{escape(captions.answer(test))}</p>',
        _paragraphs([captions.outlook(test)]),
        main,
        _paragraphs([" ".join(captions.levers(test))]),
        _table(captions.lever_table(test)),
        "<h2>Policies</h2>",
        _table(captions.summary_table(test)),
        _list([captions.lost(test), *test.notes, *captions.setup(test, settings)]),
        *(["<h2>Where there is most to save</h2>", _table(captions.product_table(test))] if test.by else []),
        "<h2>Detours</h2>",
        _paragraphs([captions.DETOURS]),
        detours,
        "<h2>How to split the stock</h2>",
        _paragraphs([captions.SUGGESTION]),
        _table(captions.split_table(test)),
        *_judgement(test, suggested),
        "<h2>Each cycle</h2>",
        cycles,
        _table(captions.each_cycle(test)),
        "<h2>Warehouses</h2>",
        _table(captions.stock_table(test)),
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


def _figures(*figures: go.Figure) -> list[str]:
    parts = html_parts(figures, {"displayModeBar": False})
    return [f'<div class="wide figure">{part}</div>' for part in parts]


def _judgement(test: Backtest, suggested: Backtest | None) -> list[str]:
    if suggested is None:
        return []
    sentence = captions.split_answer(suggested, test)
    return [_paragraphs([sentence]), _table(captions.split_verdicts(suggested, test))]


def _paragraphs(texts: Sequence[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _list(texts: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in texts)}</ul>"


def _table(rows: pd.DataFrame) -> str:
    return f'<div class="wide">{rows.to_html(index=False, border=0, escape=True)}</div>'
