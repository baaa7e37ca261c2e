"""A file is read rightly or asked about, and a clean one asks nothing. The files in cases/ are invented."""

import datetime
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from tests.io.orders.test_reader import xlsx

CASES = Path(__file__).parent / "cases"
ZIPS = [
    "02134",
    "10001",
    "19103",
    "30303",
    "33130",
    "60614",
    "75201",
    "80202",
    "85004",
    "94103",
    "98101",
    "07030",
]
LINES = [f"{1001 + n},2025-03-{10 + n},{code},{1 + n % 3}" for n, code in enumerate(ZIPS)]
HEADER = "order_id,date,zip,quantity"


def read(source, reader=dc.read_demand, **options):
    """The result, and all its warnings as one text."""
    if isinstance(source, list):
        source = "\n".join(source).encode()
    elif isinstance(source, str):
        source = CASES / source
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = reader(source, **options)
    return result, " ".join(str(each.message) for each in caught if each.category is dc.ReadingWarning)


def size(demand):
    return len(demand.table), demand.table["weight"].sum()


def with_column(heading, cell, lines=LINES, header=HEADER):
    return [f"{header},{heading}", *(f"{line},{cell(n)}" for n, line in enumerate(lines))]


def by_zip(headings, cells):
    return [f"zip,{headings}", *(f"{code},{cells(n)}" for n, code in enumerate(ZIPS))]


def swapped(line):
    return ",".join(reversed(line.split(",")))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("words_in_top_rows.csv", (12, 22)),
        ("country_in_italian.csv", (12, 22)),
        ("inch_mark_in_quotes.csv", (12, 22)),
        ("cases_beside_population.csv", (12, 2200)),
        ("bottles_not_litres.csv", (12, 22)),
        ("header_again_other_order.csv", (12, 22)),
        ("cancelled_true_false.xls", (8, 16)),
        ("zip_invisible_prefix.csv", (12, 22)),
        ([HEADER, *LINES], (12, 24)),
        (with_column("po", lambda n: "Awaiting order date" if n < 4 else n), (12, 24)),
        (with_column("price,cost", lambda n: "no price,no price" if n < 1 else "3.5,2"), (12, 24)),
        (with_column("country", lambda n: "Domestic"), (12, 24)),
        (with_column("country", lambda n: "Verenigde Staten" if n else "US"), (12, 24)),
        (with_column("profit,discount amount", lambda n: f"{n - 3},-1"), (12, 24)),
        (with_column("amount", lambda n: -5), (12, 24)),
        ([HEADER, *LINES[:5], swapped(HEADER).upper(), *map(swapped, LINES[5:])], (12, 24)),
        ([HEADER, *LINES[:5], f"shop,{HEADER}", *(f"A,{line}" for line in LINES[5:])], (12, 24)),
        ([HEADER, *(line.replace(",", ",\u202a") + "\u202c" for line in LINES)], (12, 24)),
        ([HEADER, *LINES, "", "Exported by the shop", "Page 1 of 1"], (12, 24)),
        (['"zip";"item";"qty"', *(f'"{code}";"TV 32"; black";"2"' for code in ZIPS)], (12, 24)),
        (["date,zip", *["2025-03-10,10001", "2025-03-10,60614", "2025-03-10,94103"] * 4], (3, 12)),
    ],
)
def test_what_has_one_plausible_reading_asks_nothing(source, expected):
    demand, warned = read(source)
    assert (size(demand), warned) == (expected, "")


@pytest.mark.parametrize(
    ("source", "answer", "expected"),
    [
        ("last_page_twice.csv", {"keep_repeats": False}, (12, 22)),
        ("refund_negative_total.csv", {"keep_refunds": False}, (12, 12)),
        ([HEADER, *LINES, LINES[2]], {"keep_repeats": False}, (12, 24)),
        (["date,zip,qty", *(line[5:] for line in LINES * 2)], {"keep_repeats": False}, (12, 24)),
        (
            with_column("Net sales", lambda n: "($5.00)" if n < 3 else "$5.00"),
            {"keep_refunds": False},
            (9, 18),
        ),
        (by_zip("Crates,Population", lambda n: f"{1 + n % 2},{900 * n + 7}"), {"weight": "Crates"}, (12, 18)),
        (by_zip("Customers,Parcels", lambda n: f"{n * n + 1},{1 + n % 2}"), {"weight": "Parcels"}, (12, 18)),
        (by_zip("Qty ordered,Qty shipped", lambda n: f"3,{1 + n % 2}"), {"weight": "Qty shipped"}, (12, 18)),
        (by_zip("date,Flaschen", lambda n: f"2025-03-14,{1 + n % 2}"), {"weight": "Flaschen"}, (12, 18)),
        (by_zip("date,Population", lambda n: f"2025-03-14,{900 * n + 7}"), {"weight": False}, (12, 12)),
    ],
)
def test_a_question_offers_the_right_reading(source, answer, expected):
    demand, warned = read(source)
    (question,) = demand.questions
    assert answer in question.answers.values()
    assert question in warned
    demand, warned = read(source, **answer)
    assert (size(demand), warned) == (expected, "")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("filtered_rows.xlsx", "hides 4 rows"),
        (with_column("country", lambda n: "Atlantis" if n < 3 else "US"), "3 of 12 rows could not be used"),
        (by_zip("qty", lambda n: "several" if n % 6 == 5 else 1), "no readable number"),
        ([*by_zip("qty", lambda n: 1), *["10001,1"] * 20, "00000,9"], "placeholder"),
    ],
)
def test_a_real_loss_is_pointed_out(source, cause):
    assert cause in read(source)[1]


def test_lines_that_are_equal_by_chance_are_no_copy():
    rng = np.random.default_rng(0)
    days = np.sort(rng.integers(10, 28, 300))
    lines = [f"2025-03-{day},{rng.choice(ZIPS)},{rng.integers(1, 3)}" for day in days]
    assert len(set(lines)) < 250
    assert read(["date,zip,qty", *lines])[1] == ""
    assert "check for a copy" in read(["date,zip,qty", *lines, *lines[-50:]])[1]


@pytest.mark.parametrize("strays", [["1970-01-01"], ["2052-03-11"], ["2024-03-12"], ["1900-01-01"] * 5])
def test_stray_dates_are_set_aside(strays):
    source = [HEADER, *LINES, *(f"{n},{day},10001,1" for n, day in enumerate(strays))]
    demand, warned = read(source)
    assert (len(demand.orders), size(demand)) == (12, (12, 24 + len(strays)))
    assert strays[0] in warned
    assert len(read(source, keep_stray_dates=True)[0].orders) == 12 + len(strays)


def test_one_date_in_1970():
    demand, warned = read("one_date_1970.csv")
    assert demand.orders["date"].min().year == 2025
    assert "keep_stray_dates" in warned


def test_half_swapped_dates_are_swapped_back():
    demand, warned = read("half_swapped_dates.xlsx")
    assert demand.orders["date"].tolist() == list(pd.date_range("2025-03-01", "2025-03-24"))
    assert "swapped back" in warned

    days = pd.date_range("2025-01-01", "2025-12-31", freq="5D")
    cells = [datetime.date(2025, day.day, day.month) if day.day < 13 else f"{day:%m/%d/%Y}" for day in days]
    year = xlsx(A=[["zip", "date"], *(["10001", cell] for cell in cells)])
    assert read(year)[0].orders["date"].tolist() == list(days)


def test_two_spellings_of_dates_are_not_swapped():
    cells = ["2025-03-02", "2025-03-07", "2025-03-11", "14/03/2025", "20/03/2025"]
    demand, warned = read(["zip,date", *(f"10001,{cell}" for cell in cells)])
    assert (set(demand.orders["date"].dt.month), warned) == ({3}, "")


def test_escaped_line_breaks_in_an_address():
    assert read("address_windows_line_breaks.xlsx")[0].table["zip"].tolist() == [
        "12207",
        "78701",
        "89501",
        "98101",
    ]


@pytest.mark.parametrize(
    ("source", "places", "is_asked"),
    [
        ("towns_one_state.csv", {"Marion, IA", "Burlington, IA", "Clinton, IA", "Altoona, IA"}, True),
        ("town_by_former_name.csv", {"Waterloo, IA"}, False),
        (["Boston", "Providence", "Hartford", "Worcester", "Nashua", "Portland"], {"Portland, ME"}, True),
        (["Seattle", "Boston", "Chicago", "Houston", "Miami", "Portland"], {"Portland, OR"}, False),
    ],
)
def test_a_shared_name_goes_to_the_town_near_the_others(source, places, is_asked):
    if isinstance(source, list):
        source = ["city,orders", *(f"{town},5" for town in source)]
    demand, warned = read(source)
    assert places <= set(demand.table["zip"])
    assert ("share their name" in warned) == is_asked


def test_each_role_is_shown_with_its_cells_and_its_outcome():
    assert [role[2:] for role in read([HEADER, *LINES])[0].roles] == [
        ("zip", ("02134", "10001", "19103"), "12 places"),
        ("quantity", ("1", "2", "3"), "24 units in 12 rows"),
        ("date", ("2025-03-10", "2025-03-11", "2025-03-12"), "10 Mar 2025 to 21 Mar 2025"),
        ("order_id", ("1001", "1002", "1003"), "12 different"),
    ]


@pytest.mark.parametrize(
    ("source", "stocks", "warning"),
    [
        ("sites_reserved_stock.csv", [55, 28], ""),
        ("sites_stock_unknown.csv", [0, 850, 2400], "“West” is missing"),
        (["name,zip,Damaged units,Sellable", "A,89501,1,70"], [1], "stock='Sellable'"),
        (["name,zip,Pallets", "A,89501,70"], [0], "stock='Pallets'"),
        (["name,zip,Qty in transit,On hand", "A,89501,1,70"], [70], ""),
        (["name,zip,Qty available to sell,On hand", "A,89501,60,70"], [70], "stock='Qty available to sell'"),
        (["name,zip,Closing stock,Qty", "A,89501,70,5"], [5], "stock='Closing stock'"),
        (["name,zip a,zip b,stock", "A,10001,89501,70"], [70], "place='zip a' or place='zip b'"),
        (
            ["Our sites", "name,zip,capacity,stock", "A,89501,99,70", "B,12207,50,30", "As of May"],
            [70, 30],
            "",
        ),
        (["name,city", "A,Reno", "B,Dallas"], [0, 0], ""),
    ],
)
def test_warehouses(source, stocks, warning):
    sites, warned = read(source, dc.read_warehouses)
    assert [site.stock for site in sites] == stocks
    assert warning in warned if warning else not warned


def test_warehouses_by_answer_and_by_their_neighbours():
    (site,), warned = read(
        ["name,Billing zip,zip,a,b", "A,10001,89501,1,70"], dc.read_warehouses, place="Billing zip", stock="b"
    )
    assert (round(site.lon), site.stock, warned) == (-74, 70, "")
    assert {site.name[-2:] for site in read("sites_one_state.csv", dc.read_warehouses)[0]} == {"IA"}


@pytest.mark.parametrize(
    ("source", "costs"),
    [
        ("rates_miles_from_warehouse.csv", {100: 8, 400: 11}),
        ("rates_and_above.csv", {100: 5, 400: 7, 900: 11}),
        ("rates_transit_days.csv", {100: 6, 400: 8}),
        ("rates_in_metres.csv", {1: 3, 2: 5, 4: 8}),
        ("rates_total_row.csv", {100: 4.5, 3500: 12.4}),
        ("rates_star_open_end.csv", {100: 5, 5000: 11}),
        (["Distance from DC,Cost", "150,8", "600,11"], {100: 8, 400: 11}),
        (["Miles,Cost", "0,5", "150,7"], {100: 5, 400: 7}),
        (["Miles,Cost", "0+,5", "150+,7", "600 or more,9"], {100: 5, 400: 7, 700: 9}),
        (["Max weight,Min days,Radius (ft),Fee", "5,1,5280,3", "9,2,52800,4"], {0.9: 3, 1.1: 4}),
        (["Band,Up to,Price", "A,100,4", "B,500,8", "All others,no limit,13"], {400: 8, 900: 13}),
        (["Band,Up to,Price", "A,100,4", "B,500,8", "Average,300,6", "Prices exclude tax"], {200: 8}),
    ],
)
def test_rates(source, costs):
    rates, warned = read(source, dc.read_rates, unit="miles")
    assert ({distance: rates.cost(distance) for distance in costs}, warned) == (costs, "")


@pytest.mark.parametrize(
    ("source", "answer", "cost"),
    [
        (["up to,ground rate,air rate", "100,8,12", "200,9,15"], {"price": "air rate"}, 15),
        (["From,Price", "100,8", "200,9", "300,10"], {"starts": False}, 9),
        (["Road miles,Air miles,Price", "200,100,8", "400,200,9"], {"distance": "Air miles"}, 9),
    ],
)
def test_a_question_about_rates(source, answer, cost):
    ((name, value),) = answer.items()
    assert f"{name}={value!r}" in read(source, dc.read_rates, unit="miles")[1]
    rates, warned = read(source, dc.read_rates, unit="miles", **answer)
    assert (rates.cost(150), warned) == (cost, "")


@pytest.mark.parametrize(
    "source",
    [
        "rates_by_zip_range.csv",
        ["Max transit days,Price", "1,20", "3,9"],
        ["Up to (oz),Price", "4,3", "8,5"],
        ["Distance (minutes),Price", "10,3", "30,5"],
    ],
)
def test_rates_with_no_distances_are_refused(source):
    with pytest.raises(dc.InputError, match="in km or miles"):
        read(source, dc.read_rates)


def with_two_dates(decoy, real):
    rows = (f"{2012 + n}-05-17,2025-03-{10 + n},{code},1" for n, code in enumerate(ZIPS))
    return [f"{decoy},{real},zip,qty", *rows]


@pytest.mark.parametrize(
    ("decoy", "real", "is_asked"),
    [
        ("Account Created Date", "Invoice Dt", True),
        ("First Order Date", "Invoice Date", True),
        ("Customer Created At", "Order Placed", False),
        ("Account Created", "Date", False),
        ("Product Created At", "Sale Date", False),
    ],
)
def test_the_date_of_something_else_is_not_taken_for_the_orders(decoy, real, is_asked):
    demand, warned = read(with_two_dates(decoy, real))
    assert set(demand.orders["date"].dt.year) == {2025}
    assert (decoy in warned) == is_asked
    assert "product" not in demand.orders


@pytest.mark.parametrize(
    ("heading", "void", "live"),
    [
        ("Storniert", "Ja", "Nein"),
        ("Annulée", "Oui", "Non"),
        ("Cancelado", "Sí", "No"),
        ("Is Deleted", "1", "0"),
        ("Status", "CXL", "SHP"),
    ],
)
def test_a_cancelled_order_is_left_out_however_it_is_marked(heading, void, live):
    demand, warned = read(with_column(heading, lambda n: void if n < 2 else live))
    assert (size(demand), warned) == ((10, 21), "")


@pytest.mark.parametrize("heading", ["Cancellable", "Cancellations"])
def test_a_column_that_only_speaks_of_cancelling_drops_nothing(heading):
    assert size(read(with_column(heading, lambda n: int(n < 2)))[0]) == (12, 24)


@pytest.mark.parametrize(
    ("decoy", "real"),
    [("Units per Case", "Cases Ordered"), ("Qty Returned", "Ordered"), ("YTD Units", "Shipped")],
)
def test_what_was_ordered_is_the_demand(decoy, real):
    rows = with_column(decoy, lambda n: 7 + n % 5, header=HEADER.replace("quantity", real))
    assert size(read(rows)[0]) == (12, 24)


def test_money_is_no_rival_to_a_count_of_orders():
    demand, warned = read(by_zip("Orders,Revenue", lambda n: f"{1 + n % 3},{20.5 * (1 + n % 3)}"))
    assert (size(demand), warned) == ((12, 24), "")


def test_a_second_header_in_other_words_is_pointed_out():
    rows = by_zip("qty,price", lambda n: f"{1 + n % 3},{100 + n}")
    rows.insert(7, "POSTAL CODE,UNIT PRICE,QUANTITY")
    assert "Row 8 looks like a second header" in read(rows)[1]


@pytest.mark.parametrize(
    "headings",
    ["Inventory ($),SOH", "Stock (USD),Pcs", "Capacity (sq ft),QOH", "Mindestbestand,Lagerbestand"],
)
def test_money_room_and_minimums_are_not_stock(headings):
    rows = [f"Location,{headings}", '"Reno, NV",10450,55', '"Dallas, TX",5320,28']
    assert [site.stock for site in read(rows, dc.read_warehouses)[0]] == [55, 28]


def test_a_stock_export_by_product_needs_no_question():
    rows = ["Warehouse,Zip,SKU,On hand", "West,89501,Mug,5", "East,12207,Mug,4", "West,89501,Tent,2"]
    sites, warned = read(rows, dc.read_warehouses)
    assert [site.stock for site in sites] == [{"Mug": 5, "Tent": 2}, {"Mug": 4}]
    assert not warned
    with pytest.raises(dc.InputError, match="Row 4 repeats “West”"):
        read([*rows[:3], "West,60614,Tent,2"], dc.read_warehouses)


@pytest.mark.parametrize(
    ("rows", "prices"),
    [
        (["Miles,Price", "0-150,Free", "151-600,8", "601 or more,11"], [0, 8, 11]),
        (["Desde (millas),Hasta (millas),Precio", "0,150,5", "151,600,8", "601,en adelante,11"], [5, 8, 11]),
        (
            ["Distance;Tarif", "moins de 241 km;5,00 €", "de 241 à 966 km;8 €", "plus de 966 km;11 €"],
            [5, 8, 11],
        ),
    ],
)
def test_more_ways_to_write_a_rate_table(rows, prices):
    rates, warned = read(rows, dc.read_rates, unit="miles")
    assert (rates.cost(np.array([100, 400, 2000])).tolist(), warned) == (prices, "")


def test_prices_in_cents_are_pointed_out():
    assert "not divided by 100" in read(["Up to km,Price (cents)", "150,500", "600,800"], dc.read_rates)[1]
