"""Sums up how a file was read."""

import pandas as pd

from drama_core._utils.text import count
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.questions import Question
from drama_core.io.roles import Report


def headline(demand: Demand) -> str:
    left_out = demand.ledger["outcome"].str.startswith("Left out")
    used, skipped = demand.ledger[~left_out], demand.ledger[left_out]
    rows = count(used["rows"].sum(), "row")
    lost = count(skipped["rows"].sum(), "row") if len(skipped) else "none"
    return f"Used {rows} with {used['units'].sum():,.0f} units, and left out {lost}."


def ledger_table(demand: Demand) -> pd.DataFrame:
    rows = demand.ledger["rows"].map("{:,}".format)
    units = demand.ledger["units"].round(2).map("{:,.12g}".format)
    return demand.ledger.assign(rows=rows, units=units).rename(columns=str.capitalize)


def why_no_backtest(name: str, report: Report | None, what: str = "A backtest") -> str:
    """Orders that came with a saved scenario have no `report`."""
    if report is None:
        cause = f"{name} was saved without its dates. Upload the orders themselves"
    elif any(isinstance(note, Question) and note.taken is None for note in report.notes):
        cause = f"the dates in {name} can be read in two ways. Answer the question about them"
    else:
        cause = f"{name} does not give both. Choose their columns, or upload another file"
    return f"{what} needs orders with places and dates, and {cause}. Until then, this is the example."
