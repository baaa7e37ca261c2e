"""Dates as people write them. Where day and month cannot be told apart, none are returned."""

import re
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import Doubt
from drama_core._utils.progress import tick
from drama_core.io.questions import ask
from drama_core.io.tables.cells import Cells, extract, floats, matches, replace

# pandas and dateutil took 20 times as long, read GMT-7 as seven hours east, and refused "6 ene 2025".
_CLOCK = r"(?P<hour>\d{1,2})[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?)(?:,\d+)?)?"
_HALF = r"\s*(?:(?P<half>[ap])(?:\.? ?m)?\b)?"
_ZONE = r"[^\d+-]*(?:(?P<zone_hour>[-+]\d\d?):?(?P<zone_minute>\d\d)?)?\D*?(?: \(.*\))?"
_TIME = (
    r"(?P<day>.*?)(?:(?: -)?[ t,:]+(?:(?:at|um|om|kl\.?|[àa]s?|a las?|alle) )?"
    rf"{_CLOCK}{_HALF}{_ZONE}(?P<year> \d{{4}})?| (?:gmt|utc)[-+:\d]*)?"
)
_MONTHS = [
    "january januar janvier janeiro enero gennaio januari jänner stycznia ocak",
    "february februar février fevrier fevereiro febrero febbraio februari lutego şubat",
    "march märz maerz mrz mars março marzo maart mrt marca mart",
    "april avril abril aprile kwietnia nisan",
    "may mai maio mayo maggio mei maja mayıs",
    "june juni juin junho junio giugno czerwca haziran",
    "july juli juillet julho julio luglio lipca temmuz",
    "august août aout agosto augustus augusti sierpnia ağustos",
    "september septembre setembro septiembre settembre września eylül",
    "october oktober octobre outubro octubre ottobre października ekim",
    "november novembre novembro noviembre listopada kasım",
    "december dezember décembre decembre dezembro diciembre dicembre grudnia aralık",
]
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_WEEKDAY = re.compile(r"^[^\W\d]+\.?,?\s+(?=.*[^\W\d]{3})")
_FILLERS = {"st", "nd", "rd", "th", "of", "the", "de", "del", "er", "den"}
YEARS_AHEAD = 10  # a two-digit year further ahead than this is in the last century
_TWO_WAYS = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})[-/. ] ?(\d{4}|\d{2})")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_EPOCH, _SPREADSHEET_EPOCH = date(1970, 1, 1), date(1899, 12, 30)
DAY = 86_400
BATCH = 50_000
MAX_DISTINCT_DAYS = 40_000


class Dates(NamedTuple):
    """Seconds since 1970, NaN where a cell is no date; None if the spelling is ambiguous."""

    seconds: Floats | None
    note: str | None = None


def read_dates(cells: Cells, name: str, dayfirst: bool | None = None) -> Dates:
    parts = [_split(cells[start : start + BATCH]) for start in range(0, max(len(cells), 1), BATCH)]
    spelled = pa.concat_arrays([day for day, _ in parts]).dictionary_encode()
    days = spelled.dictionary.to_pylist()[:MAX_DISTINCT_DAYS]

    pairs = [match for text in days if (match := _TWO_WAYS.fullmatch(text))]
    doubtful, note = next((match for match in pairs if int(match[1]) != int(match[3])), None), None
    if dayfirst is None and doubtful is not None:
        day_leads, month_leads = (any(12 < int(match[group]) <= 31 for match in pairs) for group in (1, 3))
        if day_leads and _year_may_lead(pairs):
            doubt = (
                f"“{name}” is ambiguous: {doubtful[0]} could be day first or year first. "
                "Write four-digit years, or say that the day is first."
            )
            return Dates(None, ask(doubt, {"Day first": {"dayfirst": True}}, [name], first_taken=False))
        if day_leads == month_leads and (day_leads or doubtful[2] != "."):
            cause = (
                "mixes day-first and month-first dates"
                if day_leads
                else f"is ambiguous: {doubtful[0]} could be day first or month first"
            )
            answers = {"Month first": {"dayfirst": False}, "Day first": {"dayfirst": True}}
            doubt = f"“{name}” {cause}. The dates are not used until you say which."
            return Dates(None, ask(doubt, answers, [name], first_taken=False))
        dayfirst = not month_leads
        note = f"Dates in “{name}” such as {doubtful[0]} were read {'day' if dayfirst else 'month'} first."

    known = np.full(len(spelled.dictionary), np.nan)
    known[: len(days)] = [_midnight(text, bool(dayfirst)) for text in days]
    if (swapped := _swapped_back(days, pairs, known)) is not None:
        known = swapped
        note = Doubt(
            f"In “{name}”, a spreadsheet seems to have swapped day and month wherever it could, and left "
            f"dates such as {pairs[0][0]} as text. They were swapped back; check the first and last date."
        )
    return Dates(known[spelled.indices.to_numpy()] + np.concatenate([clock for _, clock in parts]), note)


def _swapped_back(days: list[str], pairs: list[re.Match[str]], midnights: Floats) -> Floats | None:
    """A spreadsheet that expects the other order converts just the dates whose day is 12 or less."""
    converted = {at: match for at, text in enumerate(days) if (match := _ISO.fullmatch(text))}
    if not pairs or len(converted) < 2 or any(int(match[3]) > 12 for match in converted.values()):
        return None
    if any(max(int(match[1]), int(match[3])) <= 12 for match in pairs):
        return None
    swapped = midnights.copy()
    for at, match in converted.items():
        swapped[at] = _midnight(f"{match[1]}-{match[3]}-{match[2]}", dayfirst=False)
    is_dated = ~np.isnan(swapped + midnights)
    # Two systems' exports can look alike, but swapping theirs scatters the dates over the year.
    is_compact = is_dated.any() and np.ptp(swapped[is_dated]) <= np.ptp(midnights[is_dated]) + 12 * DAY
    return swapped if is_compact else None


def _year_may_lead(pairs: list[re.Match[str]]) -> bool:
    """With two digits at both ends, the end that varies less is more likely the year."""
    firsts, lasts = ({int(match[group]) for match in pairs} for group in (1, 4))
    return max(lasts) <= 31 and len(firsts) < len(lasts) and len(lasts) > 2


def _split(cells: Cells) -> tuple[Cells, Floats]:
    """Each cell's day as text, and the seconds after that day's midnight in UTC."""
    cells = replace(cells, r"^((?:19|20)\d{6})t?(\d\d)(\d\d)(\d\d)z?$", r"\1 \2:\3:\4")
    cells = replace(cells, r"^(\S+ \d\d)\.(\d\d)\.(\d\d)", r"\1:\2:\3")
    tick()
    day, hour, minute, second, half, zone_hour, zone_minute, year = extract(cells, _TIME)
    day = pc.binary_join_element_wise(day, year, "")
    hours, minutes, seconds, zone, zone_minutes = (
        np.nan_to_num(floats(part)) for part in (hour, minute, second, zone_hour, zone_minute)
    )
    hours = np.where(matches(half, ""), hours, hours % 12 + 12 * matches(half, "p"))
    clock = 3600 * (hours - zone) + 60 * (minutes - np.copysign(zone_minutes, zone)) + seconds

    number = floats(replace(day, ",", "."))
    serial = (number > 10_000) & (number < 80_000)
    from_serial = np.round(np.where(serial, number, 0) * DAY) - (_EPOCH - _SPREADSHEET_EPOCH).days * DAY
    unix = np.where(number > 1e11, number / 1000, number)
    stamped = (unix > 3e8) & (unix < 4e9)
    stamped &= 2 * stamped.sum() >= (~matches(cells, "")).sum()  # among other dates, it is a slip
    day = pc.if_else(serial | stamped, _EPOCH.isoformat(), day)
    return day, np.select([serial, stamped], [from_serial, unix], clock)


def _midnight(text: str, dayfirst: bool) -> float:
    parts = _year_month_day(text.lower(), dayfirst)
    if parts is None:
        return np.nan
    year, month, day = parts
    if year < 100:
        year += 2000 if 2000 + year <= date.today().year + YEARS_AHEAD else 1900
    try:
        moment = date(year, month, day)
    except (ValueError, OverflowError):
        return np.nan
    return (moment - _EPOCH) / timedelta(seconds=1) if 1900 <= moment.year <= 2200 else np.nan


def _year_month_day(text: str, dayfirst: bool) -> tuple[int, int, int] | None:
    if match := re.fullmatch(
        r"(\d{4})[-/.年년 ] ?(\d{1,2})[-/.月월 ] ?(\d{1,2})[日일.]?|(\d{4})(\d\d)(\d\d)", text
    ):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _TWO_WAYS.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        return (int(match[4]), second, first) if dayfirst else (int(match[4]), first, second)
    return _with_month_name(text) or _with_month_name(_WEEKDAY.sub("", text))


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    """Any other word, as in "Mailer 6x9", makes it no date."""
    numbers = re.findall(r"\d+", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    if len(numbers) != 2 or len(names) != 1 or names[0] not in _MONTH_OF:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (int(year), _MONTH_OF[names[0]], int(day)) if len(year) in (2, 4) else None
