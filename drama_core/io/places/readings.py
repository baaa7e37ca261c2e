"""Every plausible way to place a table's rows."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from drama_core._utils.progress import tick
from drama_core.io.places import areas
from drama_core.io.places.address_text import JSON, address_parts, locate_texts, names_state_or_country
from drama_core.io.places.columns import Columns
from drama_core.io.places.exact_readings import address_reading, code_headings, coordinates, postal_codes
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, us_state
from drama_core.io.places.headings import Heading
from drama_core.io.places.names import each_distinct
from drama_core.io.places.postal import known_share
from drama_core.io.places.reading import POINTS, ZIP, PlaceReading
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import MISSING, matches

LEAST_MATCHED = 0.3
PLAIN_ZIP = 0.8  # evidence against which only a column that is headed as a place can count
_ADDRESS_ENDING = r"(?-i:.*[\w.][, ]+[A-Z]{2}[, ]+\d{5}(?:-\d{4})?(?:[, ]+\D+)?|[^,\d]+, ?[A-Z]{2})"
_COUNTY = rf".* (?:{areas.COUNTY_WORD})"


def place_readings(table: Columns) -> list[PlaceReading]:
    """The likeliest first."""
    proposed = [*coordinates(table), *postal_codes(table)]
    if any(each.kind == ZIP and each.evidence > PLAIN_ZIP for each in proposed):
        table = replace(table, headings=[each for each in table.headings if each.part])
    for propose in (_cities, _whole_addresses, _zip_areas, _counties, _states):
        proposed += propose(table)
    return sorted(filter(None, (_tried(each, table) for each in proposed)), key=lambda each: -each.evidence)


def _tried(reading: PlaceReading, table: Columns) -> PlaceReading | None:
    """With its evidence scaled by the share of rows that it places, unless that is small."""
    tick()
    if reading.kind in (ZIP, POINTS):  # their evidence has it already
        return reading
    matched = float(reading.locate(table.sample).has_place.mean())
    filled = (~matches(table.sample[reading.column], MISSING)).mean()
    is_plausible = matched > 0 and matched >= LEAST_MATCHED * filled
    return replace(reading, evidence=reading.evidence * matched**0.5) if is_plausible else None


def city_reading(table: Columns, heading: Heading, evidence: float) -> PlaceReading:
    parts = table.address_of(heading, "city")
    return replace(address_reading("city", parts, evidence * heading.side, table.country), place=locate_texts)


def _cities(table: Columns) -> Iterator[PlaceReading]:
    codes, cities = code_headings(table), table.named("city")
    taken = {table.beside(heading, "city").get("city") for heading in codes}
    for heading in cities:
        if heading.name not in taken and not _holds_addresses(table, heading):
            if len(table.address_of(heading, "city")) > 1 or table.country:
                yield city_reading(table, heading, 0.85)
            elif not codes:
                yield city_reading(table, heading, 0.6)
    for heading in [] if codes or cities else table.headings:
        is_named = heading.part == "address" and table.share(heading, r"[^\d,]+") > 0.8
        if is_named and not _holds_addresses(table, heading):
            yield city_reading(table, heading, 0.45)


def _holds_addresses(table: Columns, heading: Heading) -> bool:
    if (
        table.share(heading, rf"(?s){JSON}|.*\pL.*[,\n ].*") < 0.5
        or table.share(heading, f"{_COUNTY},.*") > 0.5
    ):
        return False
    if not heading.part and table.share(heading, rf"(?s){JSON}|{_ADDRESS_ENDING}|.*,.*") < 0.5:
        return False
    cells = table.texts(heading.name).head(200)
    parts = address_parts(cells, country_elsewhere=bool(table.country))
    given = parts != ""
    enough = parts["state"].map(names_state_or_country).astype(bool) | given["country"]
    if heading.part or table.share(heading, rf"(?s){JSON}") > 0.5:
        enough |= given["postal"] & (given["city"] | bool(table.country))
        enough &= ~cells.str.fullmatch(r"\d+ [^,]*") | given["state"] | (heading.part == "city")  # a street
    return bool((enough & (given["city"] | given["postal"])).mean() >= 0.5)


def _whole_addresses(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.headings:
        if heading.part in ("", "address", "city") and _holds_addresses(table, heading):
            parts = {"address": heading.name} | table.beside(heading, "country")
            evidence = heading.side * (0.9 if heading.part else 0.75)
            description = f"the addresses in “{heading.name}”"
            yield PlaceReading("address", parts, description, evidence, locate_texts, table.country)


def _zip_areas(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.headings:
        is_zip = heading.part == "postal"
        if table.share(heading, areas.MASKED) > (0.05 if is_zip else 0.8):
            evidence = 0.98 if is_zip else 0.7
        elif is_zip and table.share(heading, r"\d{1,3}(?:\.0)?") > 0.9:
            says_so = heading.says(r"\w*3|3\w*|three|prefix|area|scf")
            evidence = 0.98 if says_so else _short_code_evidence(table, heading)
        elif is_zip and table.share(heading, r"\d{2,3}00") > 0.95:
            evidence = 0.8
        else:
            continue
        if table.may_be_american(heading):
            parts, description = {"postal": heading.name}, f"the three-digit ZIP areas in “{heading.name}”"
            yield PlaceReading(
                "zip area", parts, description, evidence * heading.side, areas.locate_zip_areas
            )


def _short_code_evidence(table: Columns, heading: Heading) -> float:
    """601 may be the area 601xx, or Puerto Rico's 00601 without its zeros."""
    if known_share(table.sample[heading.name]) < 0.95:
        return 0.9
    for name in table.beside(heading, "state").values():
        return 0.1 if each_distinct(table.texts(name), us_state).isin(WITH_ZIP_CODES).mean() > 0.5 else 0.9
    return 0.5


def _counties(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.headings:
        parts = {"county": heading.name}
        says_so = heading.part == "county" or (heading.says(r"\w*fips\w*") and heading.part != "state")
        if table.share(heading, r"(?:\w{5,7}US)?\d{4,15}(?:\.0)?") > 0.8:
            locate, evidence = areas.locate_county_codes, 0.95 if says_so else _code_evidence(table, heading)
        elif says_so and table.share(heading, r"\d{1,3}(?:\.0)?") > 0.8:
            parts |= table.beside(heading, "state", r"\d{1,2}(?:\.0)?")
            locate, evidence = areas.locate_county_codes, 0.85 * ("state" in parts)
        elif table.share(heading, r".*,.*" if says_so else f"{_COUNTY},.*") > 0.5:
            locate, evidence = areas.locate_county_names, 0.78
        elif says_so or table.share(heading, _COUNTY) > 0.5:
            parts |= table.beside(heading, "state")
            locate, evidence = areas.locate_county_names, 0.78 * ("state" in parts)
        else:
            continue
        if evidence and table.may_be_american(heading):
            description = f"the US counties in {quoted(parts.values(), ' and ')}"
            yield PlaceReading("county", parts, description, evidence * heading.side, locate)


def _code_evidence(table: Columns, heading: Heading) -> float:
    """One five-digit number in thirty is a county's code, so a column of them is no accident."""
    codes = pd.DataFrame({"county": table.texts(heading.name).unique(), "state": ""})
    is_geoid = heading.says(r"geo ?id\w*|geography|tract") or table.share(heading, r"\w{5,7}US\d+") > 0.8
    if not is_geoid and (len(codes) < 8 or heading.part == "postal"):
        return 0
    if areas.locate_county_codes(codes)["lat"].notna().mean() < 0.9:
        return 0
    return 0.95 if is_geoid else 0.6


def _states(table: Columns) -> Iterator[PlaceReading]:
    for heading in table.named("state"):
        if any(table.beside(heading, part) for part in ("postal", "city", "county")):
            continue
        parts = {"state": heading.name} | table.beside(heading, "country")
        are_american = (each_distinct(table.texts(heading.name), us_state) != "").mean() > 0.8
        if "country" in parts or table.country or are_american:
            description, country = f"the states or provinces in “{heading.name}”", table.country or "US"
            yield PlaceReading("state", parts, description, 0.45 * heading.side, areas.locate_states, country)
