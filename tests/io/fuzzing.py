"""Seeded mutations of the project's own files. Reading one must give a result or an InputError.

The tests run a few of each kind. For a longer run: python -m tests.io.fuzzing FIRST_SEED SECONDS
"""

import base64
import datetime
import io
import json
import random
import re
import sys
import time
import traceback
import warnings
import zipfile
import zlib
from functools import cache
from itertools import count

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt

import drama_core as dc
from drama_core.experiments.cost import run_cost, sampling_cost
from drama_core.experiments.scenarios.from_demand import value_source
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.saving import from_json, to_json
from drama_core.io.networks.reader import TEMPLATE as PRODUCTS
from drama_core.io.orders.reader import TEMPLATE as ORDERS
from tests.locations import SAVED

AIRLINE = (
    "# periods\n2\n\n2\n1 0 5\n0 2 4\n2\n1 2 0 90.0\n1 0 1 50.0\n"
    "0\t[ 1 2 0 ]\t0.5\t[ 1 0 1 ]\t2.5E-1\n1\t[ 1 2 0 ]\t0.1\t[ 1 0 1 ]\t0.9\n"
)
DEMAND_TABLES = [
    [list(ORDERS.columns), *ORDERS.to_numpy().tolist()],
    [["Latitude", "Longitude", "Units"], [45.5, -73.6, 30], [45.4, -73.7, 2], ["Total", "", 32]],
    [["Location", "Day"], ["POINT (-73.6 45.5)", "01/02/2025 10:30 pm"], ["45°30'N 73°W", "13/02/2025"]],
    [["Sales report"], [], ["Price", "Count"], ["$1,234.50", 3], ["(12)", 1], [7.25, "2 pcs"]],
    [
        ["Order", "ZIP code", "State", "Country", "Date", "Qty"],
        [1, 2134, "MA", "US", datetime.datetime(2025, 3, 14, 9), 2],
        [1, "", "", "", "", 1],
        [2, "60614-1234", "IL", "USA", datetime.datetime(2025, 3, 15), 4],
    ],
]
NETWORK_TABLES = [
    [list(PRODUCTS.columns), *PRODUCTS.to_numpy().tolist()],
    [["Itinerary", "Fare", "Demand", "Leg"], ["A", 10, 5, 1], ["B", "$20", 2.5, 2], ["Seats", "", "", 4]],
]
ODD_TEXT = [
    *("", " ", "0", "-1", "-0", "0.5", "1e308", "-1e308", "1e-320", "1e400", "9" * 19, "9" * 400, "9" * 5000),
    *("nan", "inf", "NULL", "#N/A", "1,234", "1.2.3", "100%", "٣", "²", "①", "ﷺ" * 50, "\ufeff", "'", '"'),
    *("\n", ",", ";", "\t", "sep=", "```", "Total", "capacity", "horizon", "zip", "lat", "date", "product"),
    *("Column 2", "Unnamed: 0", "0000-00-00", "31/12/9999 99:99", "1 jan " + "9" * 30, "91, 181", "[", "#"),
]
ODD_VALUES = [
    *(None, True, 0, -1, 1, 2, 0.5, -0.0, 1e-320, 1e-12, 1e15, 1e299, 1.7e308, -1.7e308, 10**7, 2**53, 2**63),
    *(10**400, -(10**400), "", "x", "\ud800", "x" * 300, [], [[]], [0], [[0, 0]], [[1, 0]], [None], {}),
]


def mutated_bytes(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, length = rng.randrange(len(data) + 1), rng.choice([1, 1, 2, 4, 30])
        match rng.randrange(8):
            case 0:
                del data[at : at + length]
            case 1:
                data[at:at] = data[at : at + length] * rng.choice([1, 50])
            case 2:
                data[at : at + length] = rng.choice([b"\x00", b"\xff", b"\x7f"]) * length
            case 3 if rng.random() < 0.3:
                del data[at:]
            case _:
                data[at : at + 1] = rng.randbytes(1)
    return bytes(data)


def mutated_words(text, rng):
    words = re.split(r"([\w.]+)", text)
    for _ in range(rng.choice([1, 1, 2, 4])):
        words[rng.randrange(1, len(words), 2)] = rng.choice([rng.choice(ODD_TEXT), rng.choice(words)])
    return "".join(words)


def padded(rows):
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


def mutated_rows(rows, rng):
    rows = padded(rows)
    for _ in range(rng.choice([1, 2, 4])):
        row, column = rng.randrange(len(rows)), rng.randrange(len(rows[0]))
        match rng.randrange(9):
            case 0 if len(rows) > 1:
                del rows[row]
            case 1:
                rows.insert(rng.randrange(len(rows)), list(rows[row]))
            case 2 if len(rows[0]) > 1:
                rows = [each[:column] + each[column + 1 :] for each in rows]
            case 3:
                rows = [[*each, each[column]] for each in rows]
            case 4:
                filling = rng.choice(["", rng.choice(ODD_TEXT)])
                for each in rows[1:]:
                    each[column] = filling
            case _:
                rows[row][column] = rng.choice(ODD_TEXT)
    return rows


def mutated_json(content, rng):
    """Changes one entry, at any depth."""
    while True:
        key = rng.choice(list(content) if isinstance(content, dict) else range(len(content)))
        inner = content[key]
        if not (inner and isinstance(inner, dict | list) and rng.random() < 0.85):
            break
        content = inner
    match rng.randrange(8):
        case 0:
            del content[key]
        case 1 if isinstance(content, list):
            content.append(inner)
        case _:
            content[key] = json.loads(json.dumps(rng.choice(ODD_VALUES)))


def as_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def as_xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, *[dated] * isinstance(cell, datetime.datetime))
    book.save(file)
    return file.getvalue()


def as_parquet(rows, rng):
    frame, file = pd.DataFrame(padded(rows)[1:]), pa.BufferOutputStream()
    columns = [pa.array(cells.astype(str) if cells.dtype == object else cells) for _, cells in frame.items()]
    names = list(map(str, padded(rows)[0]))[: len(columns)]
    options = {"use_dictionary": rng.random() < 0.5, "data_page_version": rng.choice(["1.0", "2.0"])}
    pq.write_table(pa.table(columns, names), file, compression=rng.choice(["none", "snappy"]), **options)
    return file.getvalue().to_pybytes()


def mutated_part(workbook, rng):
    """Changes the XML inside, where the archive's checksums would otherwise catch every change."""
    source, file = zipfile.ZipFile(io.BytesIO(workbook)), io.BytesIO()
    chosen = rng.choice([name for name in source.namelist() if re.search("sheet|book|styles|Strings", name)])
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, mutated_words(part.decode(), rng) if name == chosen else part)
    return file.getvalue()


def table_file(tables, rng):
    rows = rng.choice(tables)
    match rng.randrange(10):
        case 0:
            return mutated_bytes(as_text(rows).decode().encode(rng.choice(["utf-8", "utf-16"])), rng)
        case 1:
            return mutated_bytes(rng.choice([as_xlsx, as_xls, as_xls])(rows), rng)
        case 2:
            return mutated_part(as_xlsx(rows), rng)
        case 3:
            return mutated_bytes(as_parquet(rows, rng), rng)
        case 4:
            return rng.choice([as_xlsx, as_xls, lambda rows: as_parquet(rows, rng)])(mutated_rows(rows, rng))
        case _:
            return as_text(mutated_rows(rows, rng), rng.choice([",", ",", ";", "\t", " "]))


@cache
def saved_files():
    return [path.read_bytes() for path in sorted(SAVED.glob("v1-*.json"))]


def scenario_file(rng):
    data = rng.choice(saved_files())
    if rng.random() < 0.15:
        return mutated_bytes(data, rng)
    content = json.loads(data)
    part = rng.choice([content, content["scenario"], *[content["scenario"]["source"]] * 3])
    for _ in range(rng.choice([1, 1, 2])):
        mutated_json(part, rng)
    return json.dumps(content).encode()


def use_scenario(source):
    """What every page does before it starts a job."""
    scenario = dc.load_scenario(source)
    assert from_json(to_json(scenario)) == scenario
    for name in scenario.policies:
        assert min(*run_cost(scenario, name), *sampling_cost(scenario, name, False)) >= 0


def demand_table(rng):
    value_source(dc.read_demand(table_file(DEMAND_TABLES, rng)))


def warehouse_table(rng):
    rows = [["Name", "ZIP", "Lat", "Lon", "Stock"], ["A", 89501, "", "", 5], ["B", "", 40.6, -75.5, "1,200"]]
    dc.read_warehouses(as_text(mutated_rows(rows, rng)))


def rate_table(rng):
    rows = [["Zone", "Up to miles", "Price"], ["A", 150, 4.5], ["B", "151-600", "$6"], ["C", "601+", 9]]
    dc.read_rates(as_text(mutated_rows(rows, rng)))


def network_table(rng):
    network = dc.read_network(table_file(NETWORK_TABLES, rng))
    Products.of(network).problem(min(network.horizon, 1000), 1.0)


def airline_file(rng):
    mangled = (
        mutated_bytes(AIRLINE.encode(), rng) if rng.random() < 0.4 else mutated_words(AIRLINE, rng).encode()
    )
    Products.of(dc.read_network(mangled))


def saved_scenario(rng):
    use_scenario(scenario_file(rng))


def link(rng):
    address = "https://example.org/?s=" + base64.urlsafe_b64encode(zlib.compress(scenario_file(rng))).decode()
    if rng.random() < 0.4:
        address = "https://" + mutated_bytes(address[8:].encode(), rng).decode("latin-1")
    use_scenario(address)


TARGETS = [demand_table, warehouse_table, rate_table, network_table, airline_file, saved_scenario, link]


def is_read(target, seed):
    """False for a refusal. Any other exception, and any warning of overflow, is a fault."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            target(random.Random(seed))
        except dc.InputError:
            return False
    return True


def main(first_seed, seconds):
    faults = set()
    for seed in count(first_seed):
        for target in TARGETS:
            try:
                is_read(target, seed)
            except Exception as error:
                if (
                    place := tuple(each[:2] for each in traceback.extract_tb(error.__traceback__)[-3:])
                ) not in faults:
                    print(f"{target.__name__}, seed {seed}:\n{traceback.format_exc(-4)}", flush=True)
                faults.add(place)
        if time.process_time() > seconds:
            print(f"{len(faults)} faults in {(seed - first_seed + 1) * len(TARGETS):,} files")
            return len(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
