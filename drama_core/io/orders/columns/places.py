"""Weighs every way to tell where the orders go, and asks when two are close and differ."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import Doubt, InputError, as_text
from drama_core._utils.progress import tick
from drama_core.io.orders.columns import vocabulary as words
from drama_core.io.orders.columns.amounts import is_order_export
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.columns.zips_and_coordinates import (
    coordinate_columns,
    of_same_address,
    zip_columns,
    zip_wins,
)
from drama_core.io.orders.coordinates import degrees
from drama_core.io.orders.zip_codes import known_share, zip_numbers
from drama_core.io.places.gazetteer import WITH_ZIP_CODES
from drama_core.io.places.headings import PAYER, SENDER, read_heading
from drama_core.io.places.placements import kilometres
from drama_core.io.places.readings import PlaceReading, place_readings
from drama_core.io.places.zip_table import zip_table
from drama_core.io.questions import ask
from drama_core.io.roles import MOST_ANSWERS, quoted
from drama_core.io.tables.cells import MISSING, matches, share

KINDS = ("postal code", "city", "address", "zip area", "county", "state")
# Evidence runs from 0 to 1, on the scale of a PlaceReading's.
POINTS, NAMED_ZIP, UNNAMED_ZIP = 1.1, 0.95, 0.65
ALL_SHORT = 0.58  # a factor for codes of three digits at most, which may be areas
LEAST_EVIDENCE = 0.15
CLOSE = 0.85  # of the best evidence
APART_KM = 150
_ADDRESS_PARTS = {"country": words.COUNTRY, "state": words.STATE, "city": words.CITY}


@dataclass(frozen=True)
class _Candidate:
    """`points` gives the latitude and longitude of the sampled rows."""

    evidence: float
    description: str
    roles: dict[str, str]
    points: Callable[[], tuple[Floats, Floats]]
    reading: PlaceReading | None = None

    @property
    def column(self) -> str:
        return next(iter(self.roles.values()))

    def arguments(self, rivals: list["_Candidate"]) -> dict[str, Any]:
        if self.reading is None:
            return self.roles
        is_only_one = sum(way.column == self.column for way in rivals) == 1
        return {"place": self.column if is_only_one else self.reading.kind}


def choose_place(guess: Guess) -> None:
    given = set(guess.roles)
    if "value" in given:
        if given & {"zip", "lat", "lon"} or guess.options.place:
            raise InputError("Both a value column and a place column were chosen. Choose one or the other.")
        return
    if given & {"lat", "lon"} and "zip" not in given:
        guess.choose("lat", "the latitude", guess.named(words.LAT))
        guess.choose("lon", "the longitude", guess.named(words.LON))
        only = guess.roles.get("lat") or guess.roles["lon"]
        guess.roles = {"lat": only, "lon": only} | guess.roles
        return
    is_chosen = "zip" in given or bool(guess.options.place)
    ways = sorted(_chosen_ways(guess) if is_chosen else _all_ways(guess), key=lambda way: -way.evidence)
    if not ways or (not is_chosen and _values_win(guess, ways[0])):
        return
    best, *others = ways
    guess.roles.pop("zip", None)
    guess.roles |= best.roles
    if best.reading or not is_chosen:
        guess.notes.append(f"Took {best.description}.")
    if not is_chosen:
        _ask_between(guess, best, others)
    if "zip" in best.roles:
        _complete_address(guess, others)
        return
    guess.readings = [best.reading] if best.reading else []
    fallbacks = [way.reading for way in others if way.reading and _may_fall_back(way, best)]
    guess.readings += fallbacks[:1]
    if not best.reading and (country := of_same_address(guess, best.column, words.COUNTRY)):
        guess.roles["country"] = country


def _all_ways(guess: Guess) -> list[_Candidate]:
    options = guess.options
    zips = [] if options.zip is False else zip_columns(guess)
    readings = [] if options.place is False else _readings(guess, _worth_weighing(guess, zips))
    if options.zip is False:
        readings = [each for each in readings if each.kind not in ("postal code", "zip area")]
    pairs = [] if False in (options.lat, options.lon) else coordinate_columns(guess, bool(zips or readings))
    if pairs and zips and _may_be_zip(guess, zips[0], readings) and zip_wins(guess, zips[0], *pairs[0]):
        pairs = []
    elif pairs:
        zips = []
    ways = [_points_way(guess, *pair) for pair in pairs[:MOST_ANSWERS]]
    ways += _postal_ways(guess, zips[:MOST_ANSWERS], readings)
    return [way for way in ways if way.reading is None or way.evidence >= LEAST_EVIDENCE]


def _worth_weighing(guess: Guess, zips: list[str]) -> list[str]:
    """Against a column that is plainly of ZIP codes, only those headed as part of an address can count."""
    if not zips or guess.options.country or not guess.says(zips[0], words.ZIP):
        return guess.free()
    cells = guess.table.sample[zips[0]]
    is_plain = share(cells, r"\d{4,5}(-\d{4})?") > 0.5 and share(cells, r"\d+00|\d+[x*]+") < 0.05
    if not is_plain or _side(guess, zips[0]) <= PAYER:
        return guess.free()
    names = [name for name in guess.free() if read_heading(name).part]
    return [] if names == zips[:1] else names


def _chosen_ways(guess: Guess) -> list[_Candidate]:
    """The ways that use what the caller named."""
    place = guess.options.place
    if "zip" in guess.roles:
        name = guess.roles["zip"]
        readings = _readings_of(guess, name, ["postal code"])
        if share(guess.table.sample[name], r"\d+[x*]+") < 0.5:
            readings = [each for each in readings if each.kind == "postal code"]
        ways = _postal_ways(guess, [name], readings)
    elif place in KINDS and place not in guess.table.all_names:
        ways = [_reading_way(guess, each) for each in _readings(guess, guess.free()) if each.kind == place]
    elif isinstance(place, str):
        name = guess.table.find(place)
        readings = _readings_of(guess, name, ["address", "postal code", "city", "county", "state"])
        zips = [name] if name in guess.table.sample and known_share(guess.table.sample[name]) > 0.5 else []
        ways = _postal_ways(guess, zips, readings)
    else:
        names = [guess.table.find(name) for name in place or ()]
        ways = [_reading_way(guess, each) for each in _readings(guess, names)]
    if not ways:
        named = guess.roles.get("zip") or as_text(place)
        raise InputError(f"No place could be found by “{named}”. Choose another column, or another country.")
    return ways


def _postal_ways(guess: Guess, zips: list[str], readings: list[PlaceReading]) -> list[_Candidate]:
    """A column of codes is either ZIP codes, with the rest of the address to fall back on, or foreign."""
    zips = [name for name in zips if _may_be_zip(guess, name, readings)]
    others = [each for each in readings if not (each.kind == "postal code" and each.columns[0] in zips)]
    return [*(_zip_way(guess, name) for name in zips), *(_reading_way(guess, each) for each in others)]


def _may_be_zip(guess: Guess, name: str, readings: list[PlaceReading]) -> bool:
    for reading in readings:
        if reading.kind == "postal code" and reading.columns[0] == name:
            return bool(_sample_placed(guess, reading)["country"].dropna().isin(WITH_ZIP_CODES).mean() > 0.5)
    return guess.options.country in (None, *WITH_ZIP_CODES)


def _readings(guess: Guess, names: list[str]) -> list[PlaceReading]:
    tick()
    sample = guess.table.sample
    columns = {name: sample[name].to_pandas() for name in names if name in sample}
    return place_readings(columns, guess.options.country) if columns else []


def _readings_of(guess: Guess, name: str, headings: list[str]) -> list[PlaceReading]:
    """Those led by one column. If its own heading suggests none, it is tried under each of `headings`."""
    found = [each for each in _readings(guess, [name, *guess.free()]) if each.columns[0] == name]
    if found or name not in guess.table.sample:
        return found
    cells = guess.table.sample[name].to_pandas()
    return [
        replace(
            reading,
            columns=(name,),
            description=reading.description.replace(f"“{heading}”", f"“{name}”"),
            place=partial(_under_heading, reading),
        )
        for heading in headings
        for reading in place_readings({heading: cells}, guess.options.country)
    ]


def _under_heading(reading: PlaceReading, rows: pd.DataFrame) -> pd.DataFrame:
    return reading.place(rows.set_axis(list(reading.columns), axis=1))


def _sample_placed(guess: Guess, reading: PlaceReading) -> pd.DataFrame:
    return reading.locate({name: guess.table.sample[name].to_pandas() for name in reading.columns})


def _side(guess: Guess, name: str) -> float:
    """How likely the column's address is to be where the order goes."""
    if guess.hints(name, words.NOT_SHIP_TO):
        return PAYER if guess.hints(name, words.PAYER) else SENDER
    return read_heading("to" if guess.hints(name, words.SHIP_TO) else "").side


def _filled(guess: Guess, name: str) -> float:
    """A weak factor, since an order's further lines often leave the place blank."""
    return float((~matches(guess.table.sample[name], MISSING)).mean()) ** 0.125


def _reading_way(guess: Guess, reading: PlaceReading) -> _Candidate:
    def points() -> tuple[Floats, Floats]:
        placed = _sample_placed(guess, reading)
        return placed["lat"].to_numpy(), placed["lon"].to_numpy()

    return _Candidate(
        reading.evidence, f"the {reading.description}", {"place": reading.columns[0]}, points, reading
    )


def _zip_way(guess: Guess, name: str) -> _Candidate:
    def points() -> tuple[Floats, Floats]:
        rows = zip_table().reindex([f"{code:05}" for code in zip_numbers(guess.table.sample[name])])
        return rows["lat"].to_numpy(), rows["lon"].to_numpy()

    evidence = 0.0
    if (cells := guess.table.sample.get(name)) is not None:
        is_named = guess.hints(name, words.ZIP) and not guess.says(name, f"{words.QUANTITY}|{words.COUNT}")
        evidence = (NAMED_ZIP if is_named else UNNAMED_ZIP) * _side(guess, name) * _filled(guess, name)
        evidence *= known_share(cells) ** 0.5 * (ALL_SHORT if share(cells, r"\d{1,3}(\.0)?") > 0.9 else 1)
    return _Candidate(evidence, f"“{name}” as the ZIP code", {"zip": name}, points)


def _points_way(guess: Guess, lat: str, lon: str) -> _Candidate:
    sample = guess.table.sample
    return _Candidate(
        POINTS * _side(guess, lat) * _filled(guess, lat),
        f"{quoted(dict.fromkeys([lat, lon]), ' and ')} as latitude and longitude",
        {"lat": lat, "lon": lon},
        lambda: (degrees(sample[lat]), degrees(sample[lon])),
    )


def _values_win(guess: Guess, best: _Candidate) -> bool:
    """A table of prices or values that merely mentions a city or a state is read as values, on asking."""
    values = [name for name in guess.named(f"^(?:{words.VALUE})$|{words.PRICE}") if len(guess.numbers(name))]
    if best.reading is None or not values or guess.options.value is False or guess.options.country:
        return False
    if best.reading.kind not in ("city", "state", "county") or is_order_export(guess):
        return False
    if guess.named(f"{words.QUANTITY}|{words.COUNT}|{words.DATE}"):
        return False
    answers: dict[str, dict[str, Any]] = {
        "Plain values": {"place": False},
        "Demand by place": best.arguments([best]),
    }
    text = f"The file was read as plain values, but it could be demand at {best.description}."
    guess.notes.append(ask(text, answers, [best.column, *values]))
    guess.may_be_values = True
    return True


def _ask_between(guess: Guess, best: _Candidate, others: list[_Candidate]) -> None:
    rivals = [way for way in others if way.evidence > CLOSE * best.evidence and _differ(best, way)]
    ways = [best, *rivals][:MOST_ANSWERS]
    if rivals:
        text = f"Took {best.description}, but {rivals[0].description} would put the demand elsewhere."
        answers = {way.description[0].upper() + way.description[1:]: way.arguments(ways) for way in ways}
        guess.notes.append(ask(text, answers, (name for way in ways for name in way.roles.values())))
    elif _side(guess, best.column) == SENDER:
        guess.notes.append(
            Doubt(f"“{best.column}” may be where goods leave from. It is the only place in the file.")
        )


def _differ(first: _Candidate, second: _Candidate) -> bool:
    apart = kilometres(*first.points(), *second.points())
    apart = apart[~np.isnan(apart)]
    return len(apart) > 0 and bool((apart > APART_KM).mean() > 0.2)


def _may_fall_back(way: _Candidate, best: _Candidate) -> bool:
    """Another address of the buyer's may, but never the sender's or a whole state."""
    is_state = way.reading is not None and way.reading.kind == "state"
    return way.column != best.column and read_heading(way.column).side > SENDER and not is_state


def _address_of(guess: Guess, zip_column: str) -> Iterator[tuple[str, str]]:
    for role, kind in _ADDRESS_PARTS.items():
        if name := of_same_address(guess, zip_column, kind):
            yield role, name


def _complete_address(guess: Guess, others: list[_Candidate]) -> None:
    name = guess.roles["zip"]
    guess.roles |= dict(_address_of(guess, name))
    if guess.says(name, words.FOREIGN_CODE) and not (guess.options.country or "country" in guess.roles):
        guess.notes.append(Doubt(f"“{name}” was read as US ZIP codes. If they are not, choose the country."))
    for way in others:
        if _side(guess, way.column) >= _side(guess, name) or _side(guess, way.column) == SENDER:
            continue
        if "zip" in way.roles and not guess.payer:
            guess.payer = {"zip": way.column, **dict(_address_of(guess, way.column))}
