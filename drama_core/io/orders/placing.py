"""Gives each row a location: by its ZIP code or coordinates, or else by the rest of its address."""

from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.progress import need, tick
from drama_core._utils.text import count
from drama_core.io.orders import coordinates
from drama_core.io.orders.columns.vocabulary import LAT, LON
from drama_core.io.orders.locations import Locations
from drama_core.io.orders.reading import Reading
from drama_core.io.orders.zip_codes import UNITED_STATES, check_zips, zip_numbers, zip_table_rows
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.columns import as_text
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code, us_state
from drama_core.io.places.names import each_distinct
from drama_core.io.places.placements import on_distinct_rows
from drama_core.io.places.readings import PlaceReading
from drama_core.io.places.zip_table import zip_table
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import MISSING, matches, mentions

FEWEST_CODES = 5
PLACING_BYTES = 300  # for each row that is looked up by name


def place_rows(reading: Reading) -> Locations:
    """Rows that have no place go to the ledger."""
    if "zip" in reading.roles:
        return _by_zip_code(reading)
    return _by_coordinates(reading) if "lat" in reading.roles else _by_name(reading)


def _by_zip_code(reading: Reading) -> Locations:
    _fill_from_payer(reading)
    cells, ledger = reading.cells, reading.ledger
    codes = zip_numbers(cells["zip"])
    reading.leave_out_totals(codes + 1, codes > 0)
    table = zip_table()
    locations = Locations(reading, table[["lat", "lon"]].reset_index().assign(country="US"))
    rows = zip_table_rows(codes)

    said_american = np.full(len(codes), reading.options.country in WITH_ZIP_CODES)
    abroad = np.zeros(len(codes), dtype=bool)
    if "country" in cells:
        is_american = _is_american(reading, rows)
        said_american |= is_american
        abroad = ~is_american & ~matches(cells["country"], MISSING)
    mistyped = _short_and_at_odds(reading, codes, rows)
    rescued = _by_rest_of_address(reading, locations, (abroad | mistyped | (rows < 0)) & ledger.kept)
    with ledger.set_aside(rescued):
        ledger.lose(abroad, "an address outside the US that could not be placed")
        ledger.lose(mistyped, "a ZIP code that is too short and at odds with its state")
        # Unknown codes are a sign of another country only where the country is not known.
        unknown = said_american & (codes > 0) & (rows < 0) & ledger.kept
        ledger.lose(unknown, "a ZIP code that does not exist")
        if ledger.kept.any():
            name = reading.roles["zip"]
            reading.notes += check_zips(cells["zip"], codes, name, ledger, cells.get("state"))
        locations.of_row[ledger.kept] = rows[ledger.kept]
    return locations


def _is_american(reading: Reading, zip_rows: Ints) -> Bools:
    """A country that is not known, such as "Domestic", is the US if nearly all its codes are ZIP codes."""
    cells = reading.cells["country"]
    found = matches(cells, UNITED_STATES)
    others = ~found & ~matches(cells, MISSING)
    if not others.any():
        return found
    names = cells.filter(others).to_pandas()
    codes = each_distinct(names, country_code)
    is_zip = pd.Series(zip_rows[others] >= 0)
    distinct = pd.Series(zip_rows[others]).groupby(names).transform("nunique")
    fits = (is_zip.groupby(names).transform("mean") >= 0.9) & (distinct >= FEWEST_CODES)
    inferred = (codes == "") & (fits | (reading.options.country in WITH_ZIP_CODES))
    if inferred.any():
        reading.notes.append(f"Took {quoted(names[inferred].unique()[:3])} to mean the United States.")
    found[others] = codes.isin(WITH_ZIP_CODES) | inferred
    return found


def _fill_from_payer(reading: Reading) -> None:
    """Shops leave the delivery address blank when it is the billing one. What is written must agree."""
    payer = {role: reading.columns[name] for role, name in reading.guess.payer.items()}
    if not payer:
        return
    own = reading.cells
    rows = matches(own["zip"], MISSING) & ~matches(payer["zip"], MISSING)
    for role in own.keys() & {"country", "state", "city"}:
        if role in payer:
            agrees = np.array(pc.equal(pc.utf8_lower(own[role]), pc.utf8_lower(payer[role])))
        else:
            agrees = matches(own[role], UNITED_STATES) & (role == "country")
        rows &= agrees | matches(own[role], MISSING)
    if "country" in payer and "country" not in own:
        rows &= matches(payer["country"], f"{MISSING}|{UNITED_STATES}")
    if rows.any():
        for role in own.keys() & payer.keys():
            reading.columns[reading.roles[role]] = pc.if_else(rows, payer[role], own[role])
        reading.notes.append(
            f"“{reading.roles['zip']}” is empty in {count(rows.sum(), 'row')}, "
            f"so “{reading.guess.payer['zip']}” filled in."
        )


def _short_and_at_odds(reading: Reading, codes: Ints, rows: Ints) -> Bools:
    """A short code has lost its zeros only if that puts it in the state beside it."""
    cells = reading.cells
    found = (codes < 10_000) & (rows >= 0) & ("state" in cells)
    if found.any():
        found &= ~matches(cells["zip"], r"\D*0.*")
        named = each_distinct(cells["state"].filter(found).to_pandas(), us_state).to_numpy()
        found[found] = (named != "") & (named != zip_table()["state"].to_numpy()[rows[found]])
    return found


def _by_rest_of_address(reading: Reading, locations: Locations, rows: Bools) -> Bools:
    """Places what it can of `rows` by their city, or by their postal code in their country."""
    cells = reading.cells
    if not rows.any() or not cells.keys() & {"country", "city"}:
        return np.zeros(len(rows), dtype=bool)
    need("places", PLACING_BYTES * rows.sum())
    roles = {"postal": "zip", "city": "city", "state": "state", "country": "country"}
    parts = {
        part: as_text(cells[role].filter(rows).to_pandas()) for part, role in roles.items() if role in cells
    }
    # Beside ZIP codes, a city that names no state or country is in the US.
    chosen = reading.options.country or ("" if cells.keys() & {"state", "country"} else "US")
    return locations.add(
        rows, on_distinct_rows(partial(locate_addresses, chosen=chosen), pd.DataFrame(parts))
    )


def _by_coordinates(reading: Reading) -> Locations:
    roles, ledger = reading.roles, reading.ledger
    north, east = reading.cells["lat"], reading.cells["lon"]
    if roles["lat"] == roles["lon"]:
        heading = " ".join(reading.table.headings(roles["lat"]))
        north, east = coordinates.split_pairs(north, mentions(heading, f"(?:{LON}) ?(?:{LAT})"))
    lat, lon = coordinates.degrees(north), coordinates.degrees(east)
    for axis, role, negative in ((lat, "lat", "(?:s|south)$"), (lon, "lon", "(?:w|west)$")):
        if any(mentions(heading, negative) for heading in reading.table.headings(roles[role])):
            np.negative(axis, out=axis, where=axis > 0)
    groups = pd.factorize(lat, use_na_sentinel=False)[0]
    reading.leave_out_totals(groups, (np.abs(lat) <= 180) & (np.abs(lon) <= 360))

    locations = Locations(reading)
    rescued = np.zeros(len(lat), dtype=bool)
    for way in reading.guess.readings:
        missing = (np.isnan(lat) | np.isnan(lon) | ((lat == 0) & (lon == 0))) & ledger.kept & ~rescued
        rescued |= _fall_back(reading, locations, way, missing)
    with ledger.set_aside(rescued):
        lat, lon, notes = coordinates.locate_points(lat, lon, ledger)
        kept = ledger.kept
    reading.notes += notes
    distinct, first, which = np.unique((lat + 1j * lon)[kept], return_index=True, return_inverse=True)
    points = pd.DataFrame({"zip": pd.Series(index=range(len(distinct)), dtype=str)})
    points = points.assign(lat=distinct.real, lon=distinct.imag, country="")
    if "country" in roles:
        named = reading.cells["country"].filter(kept).take(pa.array(first, pa.int64()))
        points["country"] = each_distinct(named.to_pandas(), country_code)
    locations.append(kept, which, points)
    return locations


def _by_name(reading: Reading) -> Locations:
    ledger, (main, *others) = reading.ledger, reading.guess.readings
    locations = Locations(reading)
    every = np.ones(len(reading.weight), dtype=bool)
    found = _locate(reading, main, every)
    placed = found["lat"].notna().to_numpy()
    reading.leave_out_totals(pd.factorize(found["label"], use_na_sentinel=False)[0], placed)
    locations.add(every, found)
    blank = np.all([matches(reading.columns[name], MISSING) for name in main.columns], axis=0)
    for way in others:
        placed = placed | _fall_back(reading, locations, way, blank & ~placed & ledger.kept)
    for problem in found["problem"].dropna().unique():
        rows = (found["problem"] == problem).to_numpy() & ~placed & ledger.kept
        ledger.lose(rows, problem)
    return locations


def _locate(reading: Reading, way: PlaceReading, rows: Bools) -> pd.DataFrame:
    tick()
    need("places", PLACING_BYTES * rows.sum())
    return way.locate({name: reading.columns[name].filter(rows).to_pandas() for name in way.columns})


def _fall_back(reading: Reading, locations: Locations, way: PlaceReading, rows: Bools) -> Bools:
    placed = locations.add(rows, _locate(reading, way, rows)) if rows.any() else rows
    if placed.any():
        reading.notes.append(
            f"The {way.description} filled in for {count(placed.sum(), 'row')} with no place."
        )
    return placed
