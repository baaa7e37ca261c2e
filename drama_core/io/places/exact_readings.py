"""The readings that place a row closely: by coordinates, or by a ZIP or postal code."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from drama_core.io import vocabulary as words
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.areas import MASKED
from drama_core.io.places.columns import LETTERS, Columns
from drama_core.io.places.coordinates import PAIR, degrees, locate_points, on_land
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code, country_name, us_state
from drama_core.io.places.headings import LAT, LON, POSTAL, Heading, X, Y
from drama_core.io.places.names import as_text, each_distinct, name_key
from drama_core.io.places.postal import ZIP_PREFIX, known_share, zip_rows
from drama_core.io.places.reading import POINTS, ZIP, PlaceReading
from drama_core.io.places.zip_codes import locate_zip_codes
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import MISSING, Cells, matches, share

POINTS_EVIDENCE, HEADED_ZIP, UNHEADED_ZIP = 1.15, 0.95, 0.65
ALL_SHORT = 0.58  # a factor for codes of three digits at most, which may be areas
_LETTERED_CODES = {
    "CA": r"[a-z]\d[a-z](?: ?\d[a-z]\d)?",
    "GB": r"[a-z]{1,2}\d[a-z\d]?(?: ?\d[a-z]{2})?",
    "IE": r"[a-z]\d[\dw] ?[a-z\d]{4}",
    "NL": r"\d{4} ?[a-z]{2}",
}
_TWO_NUMBERS = r".*\d\.\d+\D+\d+\.\d.*|.*\d,\d+[; ]+-?\d+,\d.*|.*°.*°.*"


def _filled(cells: Cells) -> float:
    """A weak factor, since an order's further lines often leave the place blank."""
    return float((~matches(cells, MISSING)).mean()) ** 0.125


def point_reading(table: Columns, lat: Heading, lon: Heading) -> PlaceReading:
    parts = {"lat": lat.name, "lon": lon.name} | table.beside(lat, "country")
    description = f"{quoted(dict.fromkeys([lat.name, lon.name]), ' and ')} as latitude and longitude"
    evidence = (
        POINTS_EVIDENCE * lat.side * (_filled(table.sample[lat.name]) if lat.name in table.sample else 0)
    )
    return PlaceReading(POINTS, parts, description, evidence, partial(locate_points, headings=(lat, lon)))


def coordinates(table: Columns) -> list[PlaceReading]:
    """In two headed columns, or else in one, or else in two that have no heading and lie on land."""
    headings = sorted(table.headings, key=lambda each: -each.side)

    def angles(axis: str) -> list[Heading]:
        headed = {each: table.sample[each.name] for each in headings if each.says(axis)}
        values = {each: degrees(cells)[~matches(cells, MISSING)] for each, cells in headed.items()}
        return [each for each in headed if 2 * (np.abs(values[each]) <= 360).sum() >= len(values[each]) > 0]

    for north, east in ((LAT, LON), (Y, X)):
        if pairs := [pair for pair in zip(angles(north), angles(east), strict=False) if pair[0] != pair[1]]:
            return [point_reading(table, *pair) for pair in pairs]
    for each in headings:
        is_suggested = each.says(rf"{LAT}|coord\w*") or table.share(each, _TWO_NUMBERS) > 0.5
        if is_suggested and table.share(each, PAIR) > 0.5:
            return [point_reading(table, each, each)]
    bare = [each for each in headings if not each.words and table.share(each, r"-?\d{1,3}[.,]\d{2,}") > 0.5]
    if len(bare) >= 2:
        first, second = (degrees(table.sample[each.name]) for each in bare[:2])
        is_on_land = max(on_land(first, second).mean(), on_land(second, first).mean()) > 0.8
        if is_on_land and np.nanmin(np.abs(first) + np.abs(second)) > 10:
            return [point_reading(table, *bare[:2])]
    return []


def address_reading(kind: str, parts: dict[str, str], evidence: float, country: str) -> PlaceReading:
    first, *others = parts.values()
    description = f"the {'cities' if kind == 'city' else 'postal codes'} in “{first}”"
    description += f", with {quoted(others, ' and ')}" if others else ""
    description += f", in {country_name(country)}" if country and "country" not in parts else ""
    return PlaceReading(kind, parts, description, evidence, locate_addresses, country)


def zip_reading(table: Columns, heading: Heading, evidence: float = HEADED_ZIP) -> PlaceReading:
    parts = table.address_of(heading, "postal")
    if "country" not in parts:  # it may be called "Domestic"
        parts |= table.beside(heading, "country", LETTERS)
    if (cells := table.sample.get(heading.name)) is not None:
        evidence *= heading.side * _filled(cells) * known_share(cells) ** 0.5
        evidence *= ALL_SHORT if share(cells, r"\d{1,3}(\.0)?") > 0.9 else 1
    place = partial(locate_zip_codes, is_chosen=table.country in WITH_ZIP_CODES)
    return PlaceReading(ZIP, parts, f"“{heading.name}” as the ZIP code", evidence, place, table.country)


def code_headings(table: Columns) -> list[Heading]:
    return [each for each in table.named("postal") if table.share(each, MASKED) < 0.5]


def postal_codes(table: Columns) -> Iterator[PlaceReading]:
    """A column of codes is ZIP codes unless its country, its cities or its letters say otherwise."""
    for heading in code_headings(table):
        parts = table.address_of(heading, "postal")
        country = table.country
        if not country and not parts.keys() & {"city", "country"}:
            shapes = _LETTERED_CODES.items()
            country = next((code for code, shape in shapes if table.share(heading, shape) > 0.8), "")
        if not _are_american(table, parts, country):
            yield address_reading("postal code", parts, HEADED_ZIP * heading.side, country)
        elif heading.says(POSTAL) or _look_like_zip_codes(table, heading):
            yield zip_reading(table, heading)
    if not any(each.says(POSTAL) for each in table.named("postal")):
        for heading in sorted(table.headings, key=lambda each: each.says(words.IDENTIFIER)):
            if heading.part != "postal" and _look_like_zip_codes(table, heading):
                rows = _coded_rows(table, table.address_of(heading, "postal"))
                if table.may_be_american(heading) and _agree_with_their_towns(rows):
                    yield zip_reading(table, heading, UNHEADED_ZIP)


def _coded_rows(table: Columns, parts: dict[str, str]) -> pd.DataFrame:
    rows = pd.DataFrame({part: as_text(table.sample[name].to_pandas()) for part, name in parts.items()})
    return rows[rows["postal"] != ""]


def _are_american(table: Columns, parts: dict[str, str], country: str) -> bool:
    if len(parts) == 1:
        return country in ("", *WITH_ZIP_CODES)
    rows = _coded_rows(table, parts)
    named = each_distinct(rows.get("country", pd.Series("", rows.index)), country_code).replace("", country)
    if (named != "").mean() > 0.5:
        return bool(named[named != ""].isin(WITH_ZIP_CODES).mean() > 0.5)
    if _agree_with_their_towns(rows):
        return True
    implied = locate_addresses(rows.drop_duplicates())["country"]
    return bool(implied.notna().mean() < 0.3 or implied.dropna().isin(WITH_ZIP_CODES).mean() > 0.5)


def _agree_with_their_towns(rows: pd.DataFrame) -> bool:
    """Whether more codes than chance would explain are ZIP codes of the city or state beside them, if any."""
    towns = pd.DataFrame({part: rows.get(part, "") for part in ("city", "state")}, rows.index)
    if not (is_said := (towns != "").any(axis=1)).any():
        return True
    zips = zip_rows(rows["postal"]).fillna({"city": "?", "state": "?"})
    agrees = zips["state"] == each_distinct(towns["state"], us_state)
    agrees |= zips["label"].notna() & (
        each_distinct(zips["city"], name_key) == each_distinct(towns["city"], name_key)
    )
    return bool(agrees[is_said].mean() >= 0.3)


def _look_like_zip_codes(table: Columns, heading: Heading) -> bool:
    cells = table.sample[heading.name]
    if share(cells, rf"{ZIP_PREFIX}\d{{5}}|\d{{5}}-\d{{4}}") > 0.5:
        return True
    if heading.says(words.OTHER_NUMBER):
        return False
    codes = cells.filter(matches(cells, r".*\d.*"))  # a pivot table's labels include its total
    if share(cells, r".*\d.*") <= 0.3 or share(codes, r"\d{5}(\.0|-?\d{4})?") < 0.3:
        return False
    return known_share(codes) >= 0.75 or (share(codes, r"\d{5}") > 0.9 and share(codes, r"0\d{4}") > 0.02)
