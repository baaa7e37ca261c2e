"""Prices by distance band, from a file or from a typed table."""

import re
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd
import pyarrow as pa

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import Doubt, IncompleteRow, InputError, as_text, shown
from drama_core._utils.text import count
from drama_core.io.fulfillment.rates import LARGEST, MOST_BANDS, Rates
from drama_core.io.questions import ask, warn_about
from drama_core.io.roles import Choice, ColumnChooser, Report, best_tier, first_readable, quoted
from drama_core.io.tables.cells import matches, replace, share, without_words, words
from drama_core.io.tables.formats import File, open_sheets, pick_sheets
from drama_core.io.tables.sheet import Sheet
from drama_core.io.tables.table import Body, Table

Bands = tuple[tuple[float, float], ...]

LABELS = {"distance": "Distance", "price": "Price"}
COLUMNS = ["Up to", "Price"]
TEMPLATE = pd.DataFrame({"up to miles": [150, 600, None], "price": [6.0, 8.5, 11.0]})
# Each unit's spellings, and its length in km.
UNITS = {
    "km": (r"kms?|kilomet(?:er|re)s?", 1.0),
    "miles": (r"mi|miles?|mileage|millas|meilen", 1.609344),
    "metres": (r"m|met(?:er|re)s?", 0.001),
    "feet": (r"ft|feet", 0.0003048),
    "yards": (r"yds?|yards?", 0.0009144),
}
_UNIT = "|".join(spellings for spellings, _ in UNITS.values())
_DISTANCE = rf"distances?|dist|radius|entfernung|distancia|{_UNIT}"
_PRICE = r"prices?|rates?|costs?|charges?|fees?|tarif[af]?|amount|usd|eur|gbp|preis|prix|precio"
_END = r"to|upto|max|maximum|upper|until|end|limit|within|under|below|less|bis|hasta"
_START = r"from|min|minimum|lower|start\w*|over|above|least|more|beyond|ab|von|desde|and up"
_FILLER = r"up|and|or|at|than|in|of|the|band|bound|range|zone|tier|incl\w*"
_OPEN_ENDED = re.compile(r"^inf|∞|\+|>|≥|over|above|more|beyond|further|and up|plus de|über|más de")
_RANGE_START = re.compile(r"^.*(?:\d\s*[a-z]*\s*[-–—]|\b(?:to|bis|à)\b|[<≤]=?|\bunder\b|\bwithin\b)\s*(?=\d)")
_STEP = re.compile(
    rf"\b(?:each|every|per|additional|next|je|cada|chaque)\b\D{{0,20}}?(?:(\d+(?:[.,]\d+)?)|\b(?:{_UNIT})\b)"
)
EXACT_STEPS, FARTHEST_KM = 100, 20_000
_SHAPE = "Give a row a band, with the columns “up to” and “price”."


def read_rates(
    file: File | pd.DataFrame,
    unit: str = "km",
    *,
    distance: str | None = None,
    price: str | None = None,
    starts: bool | None = None,
    sheet: str | int | None = None,
) -> Rates:
    """Read a carrier's rate table, with a row for each band of distance and its price for one unit.

    Where another reading is plausible, a `ReadingWarning` names the arguments that settle it.

    Parameters
    ----------
    file : path, bytes, open file or DataFrame
        A table in any format that `read_demand` takes, with up to 200 bands.
    unit : {"km", "miles"}
        The unit of the result, which should be the backtest's. Distances in a table that names another unit
        are converted. Those in a table that names none are taken as they are.
    distance, price : str, optional
        The columns to use. By default they are found by their headings.
    starts : bool, optional
        Whether each distance is where its band starts, as opposed to where it ends.
    sheet : str or int, optional
        A sheet's name or position. By default, the first that holds rates.

    Returns
    -------
    Rates

    Examples
    --------
    >>> import drama_core as dc
    >>> rates = dc.read_rates(b"up to miles,price\\n150,6\\n600,8.5\\n1400,11", "miles")
    >>> float(rates.cost(400))
    8.5
    """
    if as_text(unit) not in ("km", "miles"):
        raise InputError(f"The unit “{as_text(unit)}” is unknown. Use km or miles.")
    bands, stated, report = rates_with_report(
        file, distance=distance, price=price, starts=starts, sheet=sheet
    )
    warn_about(report.notes)
    return Rates(bands=converted(bands, stated or unit, unit))


def converted(bands: Bands, unit: str, new_unit: str) -> Bands:
    scale = UNITS[unit][1] / UNITS[new_unit][1]
    return tuple((limit * scale if limit < LARGEST else limit, price) for limit, price in bands)


def rates_with_report(
    source: File | pd.DataFrame,
    *,
    distance: Choice = None,
    price: Choice = None,
    starts: bool | None = None,
    sheet: str | int | None = None,
) -> tuple[Bands, str | None, Report]:
    """The bands as they are written, their unit if the table names one, and how they were read."""
    if not isinstance(starts, bool | None):
        raise InputError(f"starts is {shown(starts)}. Use True or False.")
    sheets = open_sheets(source)
    read = partial(_read_sheet, chosen={"distance": distance, "price": price}, starts=starts, sheets=sheets)
    return first_readable(pick_sheets(sheets, sheet), read)


def _read_sheet(
    sheet: Sheet, chosen: dict[str, Choice], starts: bool | None, sheets: list[Sheet]
) -> tuple[Bands, str | None, Report]:
    table = Table(sheet, "|".join([_PRICE, _END, "from", _DISTANCE]))
    if table.is_longer_than(MOST_BANDS):
        raise InputError(f"The rate table has over {MOST_BANDS} rows. {_SHAPE}")
    columns = ColumnChooser(table, chosen)
    price = _choose_price(columns)
    distance = _choose_distance(columns)
    body = table.read([distance, price, *table.sample])
    cells = [cell.lower() for cell in body.columns[distance].to_pylist()]
    bare = pa.array(
        [re.sub(r"^[^\d.-]+|\D+$", "", _RANGE_START.sub("", cell)) for cell in cells], pa.string()
    )
    limits = table.numbers(bare, distance, counts=True).values
    prices = table.numbers(replace(body.columns[price], "^free$", "0"), price).values
    # Such figures are refused later, and must not overflow a sum before that.
    limits, prices = (np.clip(each, -10 * LARGEST, 10 * LARGEST) for each in (limits, prices))

    is_band = _band_rows(columns, body, limits, prices)
    _refuse_missing(prices[is_band], body.rows[is_band], price)
    unit = _stated_unit(columns, list(compress(cells, is_band)), limits[is_band])
    last = np.flatnonzero(is_band)[-1]
    step, step_price = _step(columns, body, is_band, limits), prices[last]
    is_band[last] = step is None
    rows, limits, prices = body.rows[is_band], limits[is_band], prices[is_band]
    cells = list(compress(cells, is_band))
    is_open = np.array([bool(_OPEN_ENDED.search(cell)) for cell in cells])
    if _are_starts(columns, limits, is_open) if starts is None else starts:
        _refuse_missing(limits, rows, distance)
        limits = np.append(np.sort(limits), np.inf)[np.argsort(np.argsort(limits)) + 1]
    else:
        # The last or dearest band may say in any way that it has no end: with nothing, a star or a word.
        may_be_open = (prices == prices.max()) | (rows == rows[-1])
        has_no_digits = np.array([not re.search(r"\d", cell) for cell in cells])
        limits = np.where(is_open | (has_no_digits & may_be_open), np.inf, limits)
        _refuse_missing(limits, rows, distance)

    bands = tuple(zip(limits.tolist(), prices.tolist(), strict=True))
    if step is not None:
        bands += _stepped(columns, bands, step, step_price, FARTHEST_KM / UNITS[unit or "km"][1])
    bands = checked(bands)
    if (np.diff([each for _, each in bands]) < 0).any():
        remedy = "Check the columns. If the table has several services or carriers, keep the rows of one."
        columns.notes.append(Doubt(f"In “{price}”, a longer distance costs less. {remedy}"))
    if _says(price, "cents?|pence"):
        columns.notes.append(Doubt(f"“{price}” was not divided by 100, so every cost is in that unit too."))
    reach = f", the first up to {bands[0][0]:,.6g} {unit or ''}".rstrip()
    roles = [
        columns.describe("distance", LABELS["distance"], count(len(bands), "band") + reach),
        columns.describe(
            "price", LABELS["price"], f"{prices.min():,.6g} to {max(dict(bands).values()):,.6g} a unit"
        ),
    ]
    return bands, unit, columns.report(roles, sheets)


def _says(text: str, spellings: str) -> bool:
    """Also right after a number, as in "150km"."""
    return re.search(rf"(?<![a-z])(?:{spellings})(?![a-z])", words(text)) is not None


def _other_words(name: str) -> str:
    """What a heading says besides that it bounds a distance: "transit days" in "Max transit days"."""
    return without_words(words(name), f"{_DISTANCE}|{_END}|{_START}|{_FILLER}")


def _choose_price(columns: ColumnChooser) -> str:
    table = columns.table
    names = [name for name in columns.free() if share(table.sample[name], r".*\d.*") > 0.5]
    if not table.layout.has_header:
        plausible = names[:0:-1]
    else:
        plausible = [
            name
            for name in names
            if (_says(name, _PRICE) or share(table.sample[name], r".*\p{Sc}.*") > 0.5)
            and not _says(name, r"(?:zone|band|tier|id|no|code)$")
        ]
    per_distance = [
        name for name in plausible if re.search(rf"(?:per|/)[\s_]*(?:{_DISTANCE})\b", name.lower())
    ]
    if per_distance and per_distance == plausible and columns.is_open("price"):
        raise InputError(f"“{plausible[0]}” is a price per distance. Give each band's price for a unit.")
    columns.choose("price", "the price", [name for name in plausible if name not in per_distance])
    if "price" not in columns.roles:
        raise InputError(f"The rate table has no column of prices. {_SHAPE}")
    if unused := [name for name in per_distance if name != columns.roles["price"]]:
        columns.notes.append(Doubt(f"{quoted(unused)} was not used, since a band has one price for a unit."))
    return columns.roles["price"]


def _choose_distance(columns: ColumnChooser) -> str:
    """A column names a distance or a unit, or else its heading is only a bound, such as "up to"."""
    sample = columns.table.sample
    names = [name for name in columns.free() if share(sample[name], r".*\d.*") > 0.3]
    plausible = [
        name
        for name in names
        if not columns.table.layout.has_header
        or (_says(name, _DISTANCE) and not _says(name, rf"per (?:{_DISTANCE})|{_PRICE}"))
        or share(sample[name], rf".*\d\s*(?:{_UNIT})\b.*") > 0.5
        or (_says(name, f"{_END}|{_START}|range") and not _other_words(name))
    ]
    # A band's start and its end are one reading, which the end gives more exactly.
    ends = best_tier(plausible, lambda name: (_is_start(name),))
    columns.choose("distance", "the distance", sorted(ends, key=lambda name: not _says(name, _END)))
    if "distance" not in columns.roles:
        raise InputError(f"The rate table has no single column of distances in km or miles. {_SHAPE}")
    return columns.roles["distance"]


def _is_start(name: str) -> bool:
    """In "Miles from warehouse", "from" belongs to the warehouse."""
    heading = words(name)
    if _other_words(heading.partition("from")[2]):
        heading = heading.replace("from", "")
    return (_says(heading, _START) or bool(re.search("[>≥+]", name))) and not _says(heading, _END)


def _are_starts(columns: ColumnChooser, limits: Floats, is_open: Bools) -> bool:
    """The figures decide where they can: no band ends at 0, and the first band starts there."""
    name = columns.roles["distance"]
    lowest = np.nanmin(limits, initial=np.inf)
    if np.isnan(limits).any() or (is_open.any() and not is_open.all()):
        return _is_start(name)
    if is_open.all() or (lowest == 0 and not _says(name, _END)):
        return True
    if _is_start(name) and lowest > 1:
        text = f"“{name}” was read as where each band starts, but no band starts at 0."
        answers = {"Where it starts": {"starts": True}, "Where it ends": {"starts": False}}
        columns.notes.append(ask(text, answers, [name]))
    return _is_start(name)


def _band_rows(columns: ColumnChooser, body: Body, limits: Floats, prices: Floats) -> Bools:
    """Not footnotes, nor sums or averages. "All others" sounds like a total, so the figures must agree."""
    is_band = ~(
        np.isnan(prices) & (body.blanks == -1) & ~matches(body.columns[columns.roles["distance"]], r"\d+")
    )
    for row in np.flatnonzero(is_band)[::-1]:
        others = is_band & ~body.says_total
        others[row] = False
        if others.sum() < 2:
            continue
        adds_up = [np.isclose(each[row], each[others].sum()) for each in (prices, limits)]
        is_mean = np.isclose(prices[row], prices[others].mean(), atol=0.006)
        is_last = row == np.flatnonzero(is_band)[-1]
        if body.says_total[row]:
            is_summary = any(adds_up) or is_mean or np.isnan(prices[row])
        else:
            is_summary = (
                is_last and all(adds_up) and others.sum() > 2 and body.blanks[row] > body.blanks.min()
            )
        if is_summary:
            is_band[row] = False
            columns.notes.append(f"Left out row {body.rows[row]}: a total or an average.")
    if not is_band.any():
        raise InputError(f"The rate table has no prices. {_SHAPE}")
    return is_band


def _step(columns: ColumnChooser, body: Body, is_band: Bools, limits: Floats) -> float | None:
    """The distance in a last row such as "each additional 2 km", whose price is added to the others'."""
    distance, price = columns.roles["distance"], columns.roles["price"]
    labels = [name for name in columns.free() if not len(columns.numbers(name))]
    rows = zip(*(body.columns[name].filter(is_band).to_pylist() for name in [*labels, distance]), strict=True)
    texts = [" ".join(row).lower() for row in rows]
    first, *others = map(_STEP.search, texts)
    if first or not others:
        return None
    if any(others[:-1]):
        raise InputError(f"Only the last row of a rate table may price each further distance. {_SHAPE}")
    if others[-1]:
        return float((others[-1][1] or "1").replace(",", "."))
    before, last = (
        re.sub(r"[\d.,]", "", cell) for cell in body.columns[distance].filter(is_band)[-2:].to_pylist()
    )
    if (
        before != last
        and limits[is_band][-1] < limits[is_band][-2]
        and limits[is_band][0] <= limits[is_band][-2]
    ):
        remedy = f"If its “{price}” is added for each further distance, write “each additional” before that."
        columns.notes.append(Doubt(f"The last row was read as a band, shorter than the one above. {remedy}"))
    return None


def _stepped(columns: ColumnChooser, bands: Bands, step: float, price: float, farthest: float) -> Bands:
    """A band for each step beyond `bands`. There is no room for all, so far steps share one."""
    start, base = max(bands)
    room = MOST_BANDS - len(bands)
    if not (np.isfinite(start) and step > 0 and room > EXACT_STEPS):
        raise InputError(
            f"The rate table's last row adds to a band that has no end, or to too many. {_SHAPE}"
        )
    far = np.geomspace(EXACT_STEPS, max(farthest / step, EXACT_STEPS), room - EXACT_STEPS + 1).round()
    steps = np.union1d(np.arange(1, EXACT_STEPS), far)
    columns.notes.append(
        f"Each further {step:g} adds {price:g}. Beyond {start + EXACT_STEPS * step:,g}, several such steps "
        "share a band, at the price of the last."
    )
    return tuple(zip((start + steps * step).tolist(), (base + steps * price).tolist(), strict=True))


def _refuse_missing(values: Floats, rows: np.ndarray, name: str) -> None:
    if np.isnan(values).any():
        row = rows[np.isnan(values).argmax()]
        raise InputError(f"Row {row:,} of the rate table has no number under “{name}”. Correct it.")


def _stated_unit(columns: ColumnChooser, cells: list[str], limits: Floats) -> str | None:
    name = columns.roles["distance"]
    text = " ".join([name, *cells])
    stated = [unit for unit, (spellings, _) in UNITS.items() if _says(text, spellings)]
    if len(stated) > 1:
        raise InputError(f"The rate table has both {stated[0]} and {stated[1]}. Use one of them.")
    if _says(text, "m") and limits[np.isfinite(limits)].max(initial=0) < 5000:
        columns.notes.append(Doubt(f"In “{name}”, m was read as metres. If it means miles, write miles."))
    in_brackets = "".join(re.findall(r"[(\[](.*)[)\]]", name))
    if _says(name, "nautical|nmi?") or (not stated and _other_words(in_brackets)):
        raise InputError(f"The unit of “{name}” is not known. Give the distances in km or miles.")
    return next(iter(stated), None)


def checked(bands: Bands) -> Bands:
    return tuple(dict(Rates(bands=bands).bands).items())


def band_table(bands: Bands) -> pd.DataFrame:
    """For editing. A band with no end has an empty cell."""
    return pd.DataFrame(
        [(limit if limit < LARGEST else np.nan, price) for limit, price in bands], columns=COLUMNS
    )


def bands_from(rows: pd.DataFrame) -> Bands:
    if rows["Price"].isna().any():
        raise IncompleteRow("A band has no price yet. Type one, or delete the row.")
    return checked(tuple(zip(rows["Up to"].astype(float).fillna(np.inf), rows["Price"], strict=True)))
