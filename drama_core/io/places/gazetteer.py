"""The bundled tables. The large ones are read when asked for, in part, and are not kept."""

import gzip
import json
from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from drama_core._utils.errors import InputError, shown
from drama_core._utils.locations import ASSETS
from drama_core.io.places.names import name_key

FOLDER = ASSETS / "places"
STEPS_PER_DEGREE = 100
# Territories whose addresses carry US ZIP codes.
WITH_ZIP_CODES = ("US", "PR", "GU", "VI", "AS", "MP")


@cache
def zip_table() -> pd.DataFrame:
    """state, city, lat, lon and population, indexed by five-digit ZIP code."""
    return pd.read_csv(ASSETS / "zip_codes.csv.gz", dtype={"zip": str}).set_index("zip")


@cache
def county_table() -> pd.DataFrame:
    """name, state, lat and lon, indexed by five-digit FIPS code."""
    return pd.read_csv(FOLDER / "counties.csv.gz", dtype={"fips": str}).set_index("fips")


@cache
def _countries() -> dict[str, Any]:
    return json.loads(gzip.decompress((FOLDER / "countries.json.gz").read_bytes()))


def countries() -> dict[str, str]:
    """Every country's English name by its two-letter code, in order of name."""
    return dict(_countries()["names"])


def country_name(code: str) -> str:
    return _countries()["names"].get(code, code)


def country_code(text: str) -> str:
    """The two-letter code for a country's name or code; empty if there is none."""
    spellings = _countries()["spellings"]
    return spellings.get(name_key(text)) or spellings.get(name_key(text.split("(")[0].split(" - ")[0]), "")


def chosen_country(country: str | None) -> str:
    """The code of a country that the user named; empty for None."""
    if country is None:
        return ""
    if isinstance(country, str) and (code := country_code(country)):
        return code
    raise InputError(
        f"The country {shown(country)} is not known. Give a name or code, such as Germany or DE."
    )


@cache
def regions() -> pd.DataFrame:
    """A row for each spelling (`state_key`) of a state or province: country, region, name, lat, lon."""
    return pd.read_csv(FOLDER / "regions.csv.gz", dtype={"region": str}, keep_default_na=False)


@cache
def _us_states() -> dict[str, str]:
    rows = regions()[regions()["country"] == "US"]
    return dict(zip(rows["state_key"], rows["region"], strict=True))


def us_state(text: str) -> str:
    """The postal abbreviation for a US state's name or abbreviation; empty if there is none."""
    return _us_states().get(name_key(text), "")


def is_state_or_country(text: str) -> bool:
    """Of the states, only the US ones count: abroad, many bear the name of a city."""
    return bool(us_state(text) or country_code(text))


def _in_degrees(table: pa.Table) -> pd.DataFrame:
    rows = table.to_pandas()
    return rows.assign(lat=rows["lat"] / STEPS_PER_DEGREE, lon=rows["lon"] / STEPS_PER_DEGREE)


def cities_named(keys: Iterable[str], abroad: bool) -> pd.DataFrame:
    """key, name, country, region, lat, lon, population and own (not an alias), in the US or outside it."""
    wanted = pa.array(list(keys), pa.string())
    with pq.ParquetFile(FOLDER / ("world_cities.parquet" if abroad else "us_cities.parquet")) as file:
        batches = file.iter_batches(use_threads=False) if len(wanted) else []
        found = [batch.filter(pc.is_in(batch["key"], wanted)) for batch in batches]
        return _in_degrees(pa.Table.from_batches(found, file.schema_arrow))


def countries_with_postal_codes() -> list[str]:
    """In the order of the postal table's row groups."""
    return _countries()["postal"]


def postal_table(country: str) -> pd.DataFrame:
    """lat and lon, indexed by a country's postal codes in order."""
    with pq.ParquetFile(FOLDER / "postal_codes.parquet") as file:
        group = file.read_row_group(countries_with_postal_codes().index(country), use_threads=False)
    return _in_degrees(group).set_index("code")
