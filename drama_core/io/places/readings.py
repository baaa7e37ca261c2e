"""Every plausible way to place a table's rows, other than plain US ZIP codes and coordinates."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from drama_core.io.places import areas
from drama_core.io.places.address_text import JSON, address_parts, names_state_or_country
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.columns import Columns, as_text, share
from drama_core.io.places.gazetteer import (
    WITH_ZIP_CODES,
    chosen_country,
    country_code,
    country_name,
    us_state,
)
from drama_core.io.places.headings import Heading
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import on_distinct_rows
from drama_core.io.places.postal import zip_rows

LEAST_MATCHED = 0.3
_ADDRESS_ENDING = r"(?s).*[\w.][, ]+[A-Z]{2}[, ]+\d{5}(?:-\d{4})?(?:[, ]+\D+)?|[^,\d]+, ?[A-Z]{2}"


@dataclass(frozen=True)
class PlaceReading:
    """`kind` is "postal code", "city", "address", "zip area", "county" or "state"."""

    kind: str
    columns: tuple[str, ...]
    description: str
    evidence: float
    place: Callable[[pd.DataFrame], pd.DataFrame] = field(repr=False, compare=False)
    matched: float = 0.0

    def locate(self, frame: pd.DataFrame | Mapping[str, pd.Series]) -> pd.DataFrame:
        """label, lat, lon, precision and country for each row, or NaN and a problem.

        A row placed by its US ZIP code has the five digits as its label.
        """
        return on_distinct_rows(
            self.place, pd.DataFrame({name: as_text(frame[name]) for name in self.columns})
        )


def place_readings(columns: Mapping[str, pd.Series], country: str | None = None) -> list[PlaceReading]:
    """The readings, likeliest first. `country` is that of the rows which name none."""
    table = Columns(columns, chosen_country(country))
    readings = []
    for propose in (_postal_codes, _cities, _whole_addresses, _zip_areas, _counties, _states):
        for reading in propose(table):
            sample = table.sample[list(reading.columns)]
            matched = float(reading.locate(sample)["lat"].notna().mean())
            filled = float((sample != "").any(axis=1).mean())
            if matched > 0 and matched >= LEAST_MATCHED * filled:
                evidence = reading.evidence * float(np.sqrt(matched))
                readings.append(replace(reading, matched=matched, evidence=evidence))
    return sorted(readings, key=lambda reading: -reading.evidence)


def _quoted(names: list[str]) -> str:
    quoted = [f"“{name}”" for name in names]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), quoted[-1]]))


def _address_reading(kind: str, parts: dict[str, str], evidence: float, chosen: str) -> PlaceReading:
    def place(rows: pd.DataFrame) -> pd.DataFrame:
        return locate_addresses(pd.DataFrame({part: rows[name] for part, name in parts.items()}), chosen)

    first, *others = parts.values()
    description = f"{'cities' if kind == 'city' else 'postal codes'} in “{first}”"
    description += f", with {_quoted(others)}" if others else ""
    description += f", in {country_name(chosen)}" if chosen and "country" not in parts else ""
    return PlaceReading(kind, tuple(parts.values()), description, evidence, place)


def _postal_codes(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.postal_headings():
        parts = table.address_of(heading, "postal")
        if (len(parts) > 1 or table.chosen) and not _is_plain_zip(table, parts):
            coded = (table.sample[heading.name] != "").mean()
            evidence = heading.side * (0.85 + 0.1 * coded)
            yield _address_reading("postal code", parts, evidence, table.chosen)


def _is_plain_zip(table: Columns, parts: dict[str, str]) -> bool:
    """Whether the ZIP codes do all that the rest of the address could."""
    rows = pd.DataFrame({part: table.sample[name] for part, name in parts.items()})
    if "country" in parts:
        named = {country_code(text) if text else table.chosen for text in table.distinct(parts["country"])}
    else:
        named = {table.chosen}
    if named - {"", *WITH_ZIP_CODES}:
        return False
    if "city" not in parts and named != {""}:
        return True
    zips = zip_rows(rows["postal"])
    if "city" not in parts:  # a province can still show that the codes are foreign
        return "state" not in parts or (each_distinct(rows["state"], us_state) != "").mean() > 0.9
    agrees = each_distinct(zips["city"].fillna(""), name_key) == each_distinct(rows["city"], name_key)
    if "state" in parts:
        agrees |= zips["state"] == each_distinct(rows["state"], us_state)
    lost = zips["lat"].isna() & (rows["city"] != "")
    return lost.mean() <= 0.02 and (named != {""} or agrees.mean() >= 0.3)


def _cities(table: Columns) -> Iterator[PlaceReading]:
    taken = {table.address_of(heading, "postal").get("city") for heading in table.postal_headings()}
    for heading in table.named("city"):
        if heading.name in taken or _holds_addresses(table, heading):
            continue
        parts = table.address_of(heading, "city")
        if len(parts) > 1 or table.chosen:
            yield _address_reading("city", parts, 0.85 * heading.side, table.chosen)
        elif not table.postal_headings():
            yield _address_reading("city", parts, 0.6 * heading.side, table.chosen)
    if not table.postal_headings() and not table.named("city"):
        for heading in table.headings:
            is_named = share(table.sample[heading.name], r"[^\d,]+") > 0.8
            if heading.part == "address" and is_named and not _holds_addresses(table, heading):
                parts = table.address_of(heading, "city")
                yield _address_reading("city", parts, 0.45 * heading.side, table.chosen)


def _holds_addresses(table: Columns, heading: Heading) -> bool:
    cells = table.sample[heading.name]
    cells = cells[cells != ""].head(200)
    if (
        share(cells, rf"(?s){JSON}|.*\pL.*[,\n ].*") < 0.5
        or share(cells, rf"(?i).* (?:{areas.COUNTY_WORD}),.*") > 0.5
    ):
        return False
    if not heading.part and share(cells, rf"(?s){JSON}|{_ADDRESS_ENDING}|.*,.*") < 0.5:
        return False
    parts = address_parts(cells, country_elsewhere=bool(table.chosen))
    given = parts != ""
    enough = parts["state"].map(names_state_or_country).astype(bool) | given["country"]
    if heading.part or share(cells, rf"(?s){JSON}") > 0.5:
        enough |= given["postal"] & (given["city"] | bool(table.chosen))
        enough &= ~cells.str.fullmatch(r"\d+ [^,]*") | given["state"] | (heading.part == "city")  # a street
    return bool((enough & (given["city"] | given["postal"])).mean() >= 0.5)


def _place_whole(rows: pd.DataFrame, chosen: str) -> pd.DataFrame:
    parts = address_parts(rows.iloc[:, 0], country_elsewhere=bool(chosen) or rows.shape[1] > 1)
    if rows.shape[1] > 1:
        parts["country"] = parts["country"].mask(parts["country"] == "", rows.iloc[:, 1])
    return on_distinct_rows(partial(locate_addresses, chosen=chosen), parts)


def _whole_addresses(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.headings:
        if heading.part in ("", "address", "city") and _holds_addresses(table, heading):
            names = (heading.name, *table.beside(heading, "country"))
            evidence = heading.side * (0.9 if heading.part else 0.75)
            place = partial(_place_whole, chosen=table.chosen)
            yield PlaceReading("address", names, f"addresses in “{heading.name}”", evidence, place)


def _zip_areas(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.headings:
        cells = table.sample[heading.name]
        is_zip = heading.part == "postal"
        if share(cells, areas.MASKED) > (0.05 if is_zip else 0.8):
            evidence = 0.98 if is_zip else 0.7
        elif is_zip and share(cells, r"\d{1,3}(?:\.0)?") > 0.9:
            says_so = heading.says(r"\w*3|3\w*|three|prefix|area|scf")
            evidence = 0.98 if says_so else _short_code_evidence(table, heading)
        elif is_zip and share(cells, r"\d{2,3}00") > 0.95:
            evidence = 0.8
        else:
            continue
        if table.may_be_american(heading):
            description = f"three-digit ZIP areas in “{heading.name}”"
            place = partial(_on_columns, areas.locate_zip_areas)
            yield PlaceReading("zip area", (heading.name,), description, evidence * heading.side, place)


def _short_code_evidence(table: Columns, heading: Heading) -> float:
    """601 may be the area 601xx, or Puerto Rico's 00601 without its zeros."""
    cells = table.sample[heading.name]
    if zip_rows(cells[cells != ""])["lat"].notna().mean() < 0.95:
        return 0.9
    states = [each_distinct(table.sample[name], us_state) for name in table.beside(heading, "state")]
    if not states:
        return 0.5
    return 0.1 if states[0].isin(WITH_ZIP_CODES).mean() > 0.5 else 0.9


def _on_columns(locate: Callable[..., pd.DataFrame], rows: pd.DataFrame) -> pd.DataFrame:
    return locate(*(rows[name] for name in rows))


def _split_county_codes(county: pd.Series, state: pd.Series) -> pd.DataFrame:
    county, state = (codes.str.removesuffix(".0") for codes in (county, state))
    return areas.locate_county_codes(state.str.zfill(2) + county.str.zfill(3))


def _counties(table: Columns) -> Iterator[PlaceReading]:
    locate: Callable[..., pd.DataFrame]
    for heading in table.headings:
        cells, names = table.sample[heading.name], [heading.name]
        says_so = heading.part == "county" or (heading.says(r"\w*fips\w*") and heading.part != "state")
        if share(cells, r"(?:\w{5,7}US)?\d{4,15}(?:\.0)?") > 0.8:
            locate, evidence = areas.locate_county_codes, _county_code_evidence(cells, heading, says_so)
        elif says_so and share(cells, r"\d{1,3}(?:\.0)?") > 0.8:
            names += table.beside(heading, "state", r"\d{1,2}(?:\.0)?")
            locate, evidence = _split_county_codes, 0.85 * (len(names) == 2)
        elif share(cells, r".*,.*" if says_so else rf"(?i).* (?:{areas.COUNTY_WORD}),.*") > 0.5:
            locate, evidence = areas.locate_county_names, 0.78
        elif says_so or share(cells, rf"(?i).* (?:{areas.COUNTY_WORD})") > 0.5:
            names += table.beside(heading, "state")
            locate, evidence = areas.locate_county_names, 0.78 * (len(names) == 2)
        else:
            continue
        if evidence and table.may_be_american(heading):
            description = f"US counties in {_quoted(names)}"
            yield PlaceReading(
                "county", tuple(names), description, evidence * heading.side, partial(_on_columns, locate)
            )


def _county_code_evidence(cells: pd.Series, heading: Heading, says_so: bool) -> float:
    """One five-digit number in thirty is a county's code, so a column of them is no accident."""
    if says_so:
        return 0.95
    codes = pd.Series(cells[cells != ""].unique())
    is_geoid = heading.says(r"geo ?id\w*|geography|tract") or share(codes, r"\w{5,7}US\d+") > 0.8
    if not is_geoid and (len(codes) < 8 or heading.part == "postal"):
        return 0
    if areas.locate_county_codes(codes)["lat"].notna().mean() < 0.9:
        return 0
    return 0.95 if is_geoid else 0.6


def _place_states(rows: pd.DataFrame, chosen: str) -> pd.DataFrame:
    named = rows.iloc[:, 1] if rows.shape[1] > 1 else pd.Series("", index=rows.index, dtype="str")
    return areas.locate_states(rows.iloc[:, 0], each_distinct(named, country_code).mask(named == "", chosen))


def _states(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.named("state"):
        if any(table.beside(heading, part) for part in ("postal", "city", "county")):
            continue
        names = (heading.name, *table.beside(heading, "country"))
        cells = table.sample[heading.name]
        if len(names) > 1 or table.chosen or (each_distinct(cells[cells != ""], us_state) != "").mean() > 0.8:
            place = partial(_place_states, chosen=table.chosen or "US")
            yield PlaceReading(
                "state", names, f"states or provinces in “{heading.name}”", 0.45 * heading.side, place
            )
