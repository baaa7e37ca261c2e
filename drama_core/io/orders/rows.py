"""Goes through a table's rows once its columns are chosen, and accounts for each."""

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders import outliers, statuses, totals
from drama_core.io.orders.columns.guess import Guess, quoted
from drama_core.io.orders.ledger import TOTAL
from drama_core.io.orders.options import ROLES
from drama_core.io.orders.placing import place_rows
from drama_core.io.orders.reading import Reading
from drama_core.io.questions import ask
from drama_core.io.tables.cells import Cells, matches
from drama_core.io.tables.dates import read_dates

USUAL_VOID_SHARE = 0.3


def read_rows(guess: Guess) -> Demand:
    reading = Reading(guess)
    ledger = reading.ledger
    merged = np.zeros(len(reading.weight), dtype=bool)
    orders = None
    if "value" in reading.roles:
        table = _plain_values(reading)
    else:
        reading.fill_down()
        _leave_out_repeats(reading)
        _leave_out_summaries(reading)
        _leave_out_void(reading)
        places = place_rows(reading)
        _check_weights(reading)
        places.question_far_off()
        _question_outliers(reading)
        places.note_coarseness()
        table, location = places.table()
        table["weight"] = np.bincount(location, reading.weight[ledger.kept])
        merged[ledger.kept] = pd.Series(location).duplicated()
        if merged.any():
            reading.notes.append(
                f"Merged {count(len(location), 'row')} into {count(len(table), 'location')}."
            )
        orders = _orders(reading, location) if "date" in reading.roles else None
    roles = {role: name for role, name in reading.roles.items() if role in (*ROLES, "place")}
    summary = ledger.summary(reading.weight, merged)
    return Demand(table, reading.all_notes(), orders, roles, summary, ledger.left_out())


def _check_weights(reading: Reading) -> None:
    """Refuses a file that has no rows left."""
    tick()
    ledger, weight = reading.ledger, reading.weight
    what = f"“{reading.roles.get('weight')}”"
    ledger.leave_out(np.isnan(weight), f"no readable number in {what}")
    ledger.leave_out(weight < 0, f"a negative {what}, such as a return")
    ledger.leave_out(weight == 0, f"zero in {what}")
    if not ledger.kept.any():
        causes = " ".join([*ledger.notes(), *reading.table.sheet.warnings])
        raise InputError(f"No row can be used. {causes} Correct the file, or choose other columns.")


def _leave_out_repeats(reading: Reading) -> None:
    """Exports of overlapping periods. Without order numbers, equal rows may be different orders."""
    if not reading.table.joined:
        return
    parts = reading.body.parts
    same = np.zeros(len(parts), dtype=np.int64)
    for role in reading.cells:
        coded = reading.cells[role].dictionary_encode()
        same = pd.factorize(same * len(coded.dictionary) + coded.indices.to_numpy())[0]
    repeated = parts > parts[np.unique(same, return_index=True)[1]][same]
    if "order" in reading.cells and "date" in reading.cells:
        repeated &= ~matches(reading.cells["order"], "")
        reading.ledger.leave_out(repeated, "the same line of the same order as in an earlier file")
    elif ((np.bincount(parts, repeated) == np.bincount(parts)) & (np.bincount(parts) > 2)).any():
        reading.notes.append(
            Doubt("Every row of one file is also in an earlier one. All were counted; check for a copy.")
        )


def _leave_out_summaries(reading: Reading) -> None:
    if "order" in reading.cells:
        quantity = reading.weight if "weight" in reading.roles else None
        found = totals.order_summaries(
            reading.cells["order"], reading.cells.get("product"), quantity, reading.source_row
        )
        reading.ledger.leave_out(found, "an order's summary, whose lines are counted")


def _leave_out_void(reading: Reading) -> None:
    keep = reading.options.keep_cancelled
    found = {}
    for name in reading.guess.statuses:
        heading = "".join(reading.table.headings(name)[:1])
        rows = statuses.void_rows(
            reading.body.columns[name], heading, reading.cells.get("order"), reading.source_row
        )
        if (rows := rows & reading.ledger.kept).any():
            found[name] = rows
    if not found:
        return
    void = np.any(list(found.values()), axis=0)
    marked = f"{void.sum():,} of {count(len(void), 'row')}"
    fact = f"By {quoted(found)}, {marked} are cancelled, refunded or no order."
    answers = {"Leave them out": {"keep_cancelled": False}, "Count them": {"keep_cancelled": True}}
    if keep is None and void.sum() == reading.ledger.kept.sum():
        reading.notes.append(Doubt(f"{fact} They were counted, since there are no others."))
        return
    if keep:
        reading.notes.append(f"{fact} They were counted, as you asked.")
        return
    if keep is None and void.mean() > USUAL_VOID_SHARE:
        reading.ask(ask(f"{fact} They were left out.", answers, [*found, *reading.main_columns]), void)
    for name, rows in found.items():
        reading.ledger.leave_out(rows, f"cancelled, refunded or no order, by “{name}”")


def _question_outliers(reading: Reading) -> None:
    keep, kept = reading.options.keep_outliers, reading.ledger.kept
    huge = outliers.huge_quantities(reading.weight, kept)
    if keep or not huge.any():
        return
    if keep is False:
        reading.ledger.leave_out(huge, "a quantity that dwarfs the rest")
        return
    part = reading.weight[huge].sum() / reading.weight[kept].sum()
    text = (
        f"{'Nearly all' if part > 0.95 else f'{part:.0%}'} of the demand is in {count(huge.sum(), 'row')}: "
        f"“{reading.roles['weight']}” reaches {reading.weight[huge].max():,.10g}, where no other row "
        f"passes {reading.weight[kept & ~huge].max():,.10g}. That may be a slip, such as a scanned barcode."
    )
    answers = {"Keep it": {"keep_outliers": True}, "Leave it out": {"keep_outliers": False}}
    reading.ask(ask(text, answers, reading.main_columns), huge)


def _plain_values(reading: Reading) -> pd.DataFrame:
    ledger = reading.ledger
    values, labelled = reading.numbers("value"), reading.body.says_total
    groups = np.zeros(len(values), dtype=np.int64)
    summed = totals.adds_up(values, labelled, groups) | np.isnan(values) | totals.closing_rows(labelled)
    if "weight" in reading.roles:
        summed |= totals.adds_up(reading.weight, labelled, groups)
    ledger.leave_out(labelled & summed, TOTAL)
    ledger.leave_out(totals.unlabelled_total(values, ledger.kept), TOTAL)
    ledger.leave_out(np.isnan(values), f"no readable number in “{reading.roles['value']}”")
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


def _orders(reading: Reading, location: Ints) -> pd.DataFrame | None:
    kept = reading.ledger.kept
    dates = reading.cells["date"].filter(kept)
    seconds, note = read_dates(dates, reading.roles["date"], reading.options.dayfirst)
    reading.notes += [note] if note else []
    if seconds is None:
        return None
    dated = np.flatnonzero(~np.isnan(seconds))
    if undated := len(seconds) - len(dated):
        reading.notes.append(
            Doubt(f"No readable date in {count(undated, 'row')}. Those count as demand but are not replayed.")
        )
    order = dated[np.argsort(seconds[dated], kind="stable")]
    rows = np.flatnonzero(kept)[order]
    moments = (seconds[order] * 1000).astype("datetime64[ms]")
    log = pd.DataFrame({"date": moments, "location": location[order], "quantity": reading.weight[rows]})
    for role in ("product", "category"):
        if role in reading.cells:
            log[role] = _categorical(reading.cells[role], rows)
    return log if len(log) else None


def _categorical(cells: Cells, rows: Ints) -> pd.Categorical:
    """An empty cell is missing."""
    labels = pd.Categorical(cells.dictionary_encode().take(rows).to_pandas()).remove_unused_categories()
    return labels.set_categories(labels.categories.drop("", errors="ignore").sort_values())
