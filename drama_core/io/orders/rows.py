"""Goes through a table's rows once its columns are chosen, and accounts for each."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders import checks, kinds, totals
from drama_core.io.orders.columns.choose import LABELS, ROLES
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.fill_down import fill_down
from drama_core.io.orders.locations import FAR, Locations
from drama_core.io.orders.reading import Reading
from drama_core.io.places.choice import describe_place
from drama_core.io.roles import Role
from drama_core.io.tables.cells import Cells, matches
from drama_core.io.tables.dates import read_dates


def read_rows(guess: Guess) -> Demand:
    reading = Reading(guess)
    ledger = reading.ledger
    merged = np.zeros(len(reading.weight), dtype=bool)
    orders, lines = None, dict[str, Any]()
    if "value" in reading.roles:
        table = _plain_values(reading)
    else:
        table, location = _sift(reading).table()
        table["weight"] = np.bincount(location, reading.weight[ledger.kept])
        merged[ledger.kept] = pd.Series(location).duplicated()
        if merged.any():
            reading.notes.append(
                f"Merged {count(len(location), 'row')} into {count(len(table), 'location')}."
            )
        orders, undated, rows = _lines(reading, location)
        lines = {"undated": undated, "rows": rows, "unusable": _unusable(reading)}
    roles = {role: name for role, name in reading.roles.items() if role in ("zip", *LABELS)}
    left_out = ledger.left_out()
    reading.release_cells()
    summary = ledger.summary(reading.weight, merged)
    if doubt := ledger.doubt(reading.weight):
        reading.notes.append(doubt)
    notes = guess.all_notes() + ledger.notes()
    described = _describe(reading, table, orders, lines.get("undated"))
    return Demand(table, notes, orders, roles, summary, left_out, roles=described, **lines)


def _sift(reading: Reading) -> Locations:
    """Places the rows, and leaves out those that are no demand before those that cannot be used."""
    fill_down(reading)
    checks.check_second_header(reading)
    places = Locations(reading)
    if "order" in reading.roles:
        reading.ledger.leave_out(
            totals.order_summaries(reading), "an order's summary, whose lines are counted"
        )
    kinds.check_statuses(reading)
    totals.leave_out_totals(reading, places.of_row, places.has_place)
    kinds.check_goods(reading, places.of_row, places.has_place)
    checks.check_repeats(reading)
    places.lose_unplaced()
    _check_weights(reading)
    places.question_far_off()
    checks.check_refunds(reading)
    checks.check_quantities(reading)
    places.add_notes()
    return places


def _describe(
    reading: Reading, table: pd.DataFrame, orders: pd.DataFrame | None, undated: pd.DataFrame | None
) -> tuple[Role, ...]:
    describe, roles = reading.guess.describe, reading.roles
    total = f"{round(table['weight'].sum(), 2):,.15g}"
    rows = count(reading.ledger.kept.sum(), "row")
    if "value" in roles:
        extent = f"{table['value'].min():,.6g} to {table['value'].max():,.6g}"
        weights = f"{total} in all" if "weight" in roles else "Each row counts once"
        return describe("value", "Value", f"{rows}, from {extent}"), describe("weight", "Weight", weights)
    found = describe_place(reading.guess, reading.guess.readings[0], count(len(table), "place"))
    units = f"{total} units in {rows}" if "weight" in roles else f"{total} orders, one a row"
    found.append(describe("weight", LABELS["weight"], units))
    days = [] if orders is None else [f"{day.day} {day:%b %Y}" for day in orders["date"].iloc[[0, -1]]]
    found.append(describe("date", LABELS["date"], " to ".join(days) or "No dates are used"))
    lines = undated if orders is None else orders
    assert lines is not None
    labels = [role for role in lines if role in ROLES and ROLES[role].logged]
    found += [describe(role, LABELS[role], f"{lines[role].nunique():,} different") for role in labels]
    return tuple(found)


def _check_weights(reading: Reading) -> None:
    """Refuses a file that has no rows left."""
    tick()
    ledger, weight = reading.ledger, reading.weight
    what = f"“{reading.roles.get('weight')}”"
    ledger.lose(np.isnan(weight), f"no readable number in {what}")
    ledger.lose(weight < 0, f"a negative {what}, such as a return")
    ledger.leave_out(weight == 0, f"zero in {what}")
    if not ledger.kept.any():
        causes = " ".join([*ledger.notes(), *reading.table.sheet.warnings])
        raise InputError(f"No row can be used. {causes} Correct the file, or choose other columns.")


def _plain_values(reading: Reading) -> pd.DataFrame:
    ledger, values = reading.ledger, reading.numbers("value")
    totals.leave_out_summary_values(reading, values)
    ledger.lose(np.isnan(values), f"no readable number in “{reading.roles['value']}”")
    _check_weights(reading)
    kept = values[ledger.kept]
    low, high = np.quantile(kept, [0.25, 0.75])
    if high > low and len(far := kept[np.abs(kept - (low + high) / 2) > 10 * (high - low)]):
        reading.notes.append(
            f"Kept {count(len(far), 'outlier')} far from the other values, such as {far[0]:,.10g}."
        )
    if matches(reading.cells["value"], ".*%").any():
        reading.notes.append("Percent signs were dropped: 5% was read as 5.")
    return pd.DataFrame({"value": kept, "weight": reading.weight[ledger.kept]})


def _lines(reading: Reading, location: Ints) -> tuple[pd.DataFrame | None, pd.DataFrame, Ints]:
    """The lines that have dates, by date; the others; and the numbers of all their rows in the file."""
    rows, location, dates = _by_date(reading, location)
    lines = pd.DataFrame({"location": location, **_contents(reading, rows)}, copy=False)
    orders, undated = lines.iloc[: len(dates)], lines.iloc[len(dates) :].reset_index(drop=True)
    orders.insert(0, "date", pd.Series(dates, copy=False))
    return orders if len(dates) else None, undated, reading.body.rows[rows].astype(np.int32)


def _by_date(reading: Reading, location: Ints) -> tuple[Ints, Ints, NDArray[np.datetime64]]:
    """The rows kept, their locations and their dates. The undated come last."""
    seconds = _seconds(reading) if "date" in reading.roles else np.full(len(location), np.nan)
    order = np.argsort(seconds, kind="stable")
    dates = (seconds[order[: np.count_nonzero(~np.isnan(seconds))]] * 1000).astype("datetime64[ms]")
    del seconds  # this is the peak of a large file's memory
    return np.flatnonzero(reading.ledger.kept)[order], location[order], dates


def _unusable(reading: Reading) -> pd.DataFrame:
    ledger, rows = reading.ledger, np.flatnonzero(reading.ledger.lost(FAR))
    parts = [reading.columns[name].take(rows) for name in reading.guess.readings[0].arguments.values()]
    place = pc.utf8_trim(pc.binary_join_element_wise(*parts, ", "), ", ").to_pandas()
    reason = pd.Categorical.from_codes(ledger.codes[rows], ledger.reasons)
    return pd.DataFrame(
        {"row": reading.body.rows[rows], "place": place, **_contents(reading, rows), "reason": reason}
    )


def _contents(reading: Reading, rows: Ints) -> dict[str, Any]:
    """The quantity and the labels of some rows. Order numbers are too many to be categories."""
    columns: dict[str, Any] = {"quantity": reading.weight[rows]}
    for name, role in reversed(ROLES.items()):
        if role.logged and (cells := reading.cells.get(name)) is not None:
            columns[name] = _text(cells.take(rows)) if name == "order" else _categorical(cells, rows)
    return columns


def _text(cells: Cells) -> pd.Series:
    is_missing = matches(cells, r"|-+|#?n/?a|null|none")
    return (pc.if_else(is_missing, None, cells) if is_missing.any() else cells).to_pandas()


def _seconds(reading: Reading) -> Floats:
    """The moment of each row kept, or NaN."""
    dates, kept = reading.cells["date"], reading.ledger.kept
    seconds, note = read_dates(
        dates if kept.all() else dates.filter(kept), reading.roles["date"], reading.options.dayfirst
    )
    reading.notes += [note] if note else []
    if seconds is None:
        return np.full(kept.sum(), np.nan)
    if undated := np.isnan(seconds).sum():
        reading.notes.append(
            Doubt(f"No readable date in {count(undated, 'row')}. Those count as demand but are not replayed.")
        )
    return np.where(_believed(reading, seconds), seconds, np.nan)


def _believed(reading: Reading, seconds: Floats) -> Bools:
    """For each row kept, whether its date is used."""
    strays = checks.stray_dates(seconds)
    if not strays.any():
        return ~strays
    rows = reading.ledger.kept
    rows[rows] = strays
    example = reading.cells["date"].filter(rows)[0].as_py()
    fact = (
        f"The date is far from the rest in {count(strays.sum(), 'row')}, such as {example}. "
        "A row that is left out of the dated orders still counts as demand."
    )
    return ~strays | reading.decide("keep_stray_dates", rows, fact, kept=False)


def _categorical(cells: Cells, rows: Ints) -> pd.Categorical:
    """An empty cell is missing."""
    labels = pd.Categorical(cells.dictionary_encode().take(rows).to_pandas()).remove_unused_categories()
    return labels.set_categories(labels.categories.drop("", errors="ignore").sort_values())
