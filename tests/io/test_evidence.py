"""A word may suggest a reading, and only the data or the user settles it. The files are invented."""

import pytest

import drama_core as dc
from tests.io.test_questions import ZIPS, by_zip, read, size, with_column


def log(header, *lines):
    """Each order has all of `lines`, in which n, day and zip are filled in."""
    days = [{"n": 700 + n, "day": f"2025-03-{10 + n}", "zip": code} for n, code in enumerate(ZIPS)]
    return [header, *(line.format(**day) for day in days for line in lines)]


ERP = "order no,date,zip,product,qty"
SALE = "{n},{day},{zip},Mug,2"
VARIED = "{n},{day},{zip},Item {n},2"
MUGS, PENS = log(ERP, SALE)[1:7], log(ERP, SALE.replace("Mug", "Pen"))[7:]


@pytest.mark.parametrize(
    ("source", "units"),
    [
        ("product_all_purpose_dropped.csv", 40),
        ("tips_need_no_shipping.csv", 62),
        ("statement_mostly_fees.csv", 42),
        ("erp_child_lines.csv", 123),
        ("items_or_shipping_fee.csv", 52),
        (log("date,zip,name,note", "{day},{zip},Max,", "{day},10002,Jo,gift"), 24),
        (log("date,zip,product,qty", "{day},{zip},Mug,1", "{day},{zip},Total Gym,1"), 24),
        (log(ERP, SALE, ",,,Total Gym,1", ",,,Pin,1"), 48),
        ([*log(ERP, SALE, ",,,Pin,1"), ",,,Total,36"], 36),
        (log(ERP, SALE, ",,,Pin,1", ",,,Subtotal,3"), 36),
        ([*log(ERP, SALE), ",,,Razem,24"], 24),
        ([*log(ERP, SALE, ",,,Pin,1"), ",,,12 orders,36"], 36),
        (log(ERP, SALE, ",,,Pin,1", ",,,Yhteensä,3"), 36),
        ([ERP, *MUGS, ",,,Mug,12", *PENS, ",,,Pen,12", ",,,TTL,24"], 24),
        (log(ERP, SALE, ",,,Lid,2"), 48),
        (log(ERP, VARIED, ",,,Freight,1"), 24),
        (log(f"{ERP},requires shipping", f"{VARIED},true", "{n},,,Leaflet,1,true"), 36),
        (log("order no,date,zip,Quantity (- Refund)", "{n},{day},{zip},2"), 24),
        (by_zip("Order ID,Number of Items", lambda n: f"A{n},{1 + n % 2}"), 18),
        (log(ERP, SALE, ",{day},,Pin,1"), 36),
        (log("Auftrag,zip,Artikel,Menge", "A{n},{zip},Mug,2", ",,Pin,1"), 36),
        (log("date,zip,product,qty", "{day},{zip},Mug,2", ",,Pin,1"), 36),
        (log(f"{ERP},is_virtual", f"{SALE},0", "{n},{day},{zip},Manual,1,1"), 24),
        (log(f"{ERP},Item type", f"{SALE},line_item", "{n},{day},{zip},Flat rate,1,shipping"), 24),
        (log(f"{ERP},Typ", f"{SALE},Bestellung", "{n},{day},{zip},Mug,,Gebühr", ",{day},,,,Auszahlung"), 24),
        (log("order no,zip,type", "{n},{zip},Sale", *["{n},,Fee"] * 3), 12),
        (log(f"{ERP},total", f"{SALE},9", "{n},{day},{zip},Discount,1,-2"), 24),
        (log(f"{ERP},status", f"{SALE},Shipped", "9{n},{day},{zip},Mug,2,Cancelled"), 24),
        (with_column("Payment method", lambda n: "Invoice" if n % 2 else "Transfer"), 24),
        (with_column("Order type", lambda n: "Shipping" if n % 2 else "Delivery"), 24),
        (by_zip("Count of Order ID", lambda n: 1 + n % 2), 18),
        (by_zip("LIQUID_UNITS,customerid", lambda n: f"{1 + n % 2},{20411 + n * n}"), 18),
        (by_zip("date,No. of cartons,Postage", lambda n: f"2025-03-14,{1 + n % 2},{4 + n % 3}"), 18),
        (by_zip("Order ID,Shipping", lambda n: f"A{n},{5 * (n % 2)}"), 12),
        (by_zip("date,Number sold", lambda n: f"2025-03-14,{1 + n % 2}"), 18),
        (["Tax ZIP,qty", "2134,2", "7102,1"], 3),
        (by_zip("qty", lambda n: 800 if n else '"1,500"'), 10_300),
        (["city,state", "Reno,NV", "Austin,TX", "Boston,MA"], 3),
        (["address", '"1 Elm St, Reno, NV 89501"', '"2 Oak Rd, Austin, TX 78701"'], 2),
    ],
)
def test_what_the_file_settles_is_not_asked(source, units):
    demand, warned = read(source)
    assert (size(demand)[1], warned) == (units, "")


@pytest.mark.parametrize(
    ("source", "units", "answer", "answered"),
    [
        ("courier_ratings_as_demand.csv", 40, {"weight": False}, 40),
        ("covid_count_beside_population.csv", 5733, {"weight": "COVID_TEST_COUNT"}, 5733),
        ("weekly_litres_only.csv", 3432.75, {"weight": "total_liters"}, 3432.75),
        (by_zip("Stars", lambda n: 3 + n % 2), 42, {"weight": False}, 12),
        (by_zip("date,Gallons", lambda n: f"2025-03-14,{1.5 + n % 2}"), 12, {"weight": "Gallons"}, 24),
        (by_zip("date,No show", lambda n: f"2025-03-14,{1 + n % 2}"), 12, {"weight": False}, 12),
        (log(ERP, SALE, "{n},,,Tip,1"), 36, {"keep_unshipped": False}, 24),
        (log(ERP, VARIED, "{n},{day},{zip},Frais de port,1"), 36, {"keep_unshipped": False}, 24),
        (
            log("ref,date,zip,product,qty", VARIED, "{n},{day},{zip},Porto,1"),
            36,
            {"keep_unshipped": False},
            24,
        ),
        ([*log(ERP, SALE), "9,2025-03-22,10001,E-Gift Card - $50,4"], 28, {"keep_unshipped": False}, 24),
        ([*log(ERP, SALE), ",,,Razem,22"], 46, {"keep_outliers": False}, 24),
        ([*log("order no,date,zip,product,Ilość", SALE), ",,,Razem,24"], 12, {"weight": False}, 12),
        (by_zip("Order ID,Number of Reviews", lambda n: f"A{n},{1 + n % 2}"), 12, {"weight": False}, 12),
        (by_zip("Order ID,Previous orders", lambda n: f"A{n},{1 + n % 2}"), 12, {"weight": False}, 12),
        (by_zip("date,Login Count", lambda n: f"2025-03-14,{1 + n % 2}"), 18, {"weight": False}, 12),
        (["Město;Země;Kusy", "Plzeň;CZ;10", "Brno;CZ;15", "Třebíč;CZ;5"], 30, {"weight": "Kusy"}, 30),
    ],
)
def test_what_a_word_only_suggests_is_asked(source, units, answer, answered):
    demand, _ = read(source)
    (question,) = demand.questions
    assert (size(demand)[1], answer in question.answers.values()) == (units, True)
    demand, warned = read(source, **answer)
    assert (size(demand)[1], warned) == (answered, "")


def test_a_further_line_never_takes_the_place_of_an_earlier_order():
    demand, warned = read([*log(ERP, SALE), "800,2025-03-22,,Mug,1", ",,,Pin,1"])
    assert (size(demand)[1], "2 of 14 rows could not be used" in warned) == (24, True)


@pytest.mark.parametrize(
    ("source", "country"),
    [("uk_every_row_says_all.csv", "GB"), (["postal code,qty", "K1A 0B1,1", "H2X 1Y4,2"], "CA")],
)
def test_lettered_codes_suggest_their_country(source, country):
    demand, _ = read(source)
    assert [list(each.answers.values()) for each in demand.questions] == [[{"country": country}]]
    assert demand.left_out.empty
    assert read(source, country=country)[1] == ""


def test_small_towns_keep_their_namesakes_in_the_state():
    demand, warned = read("iowa_towns_with_big_namesakes.csv")
    assert set(demand.table["zip"].str[-2:]) == {"IA"}
    assert "Knoxville, IA" in warned


@pytest.mark.parametrize(
    ("towns", "areas", "named"),
    [
        ("Leeds Bristol Boston Lincoln York Perth Sheffield", {"UK"}, "Boston, UK; Perth, UK"),
        ("Dayton Akron Toledo Dublin Athens Lima Canton", {"OH"}, "Lima, OH"),
        ("Chicago Seattle Denver Miami London", {"IL", "WA", "CO", "FL", "UK"}, "London, UK"),
        ("London Paris Berlin Madrid", {"UK", "France", "Germany", "Spain"}, ""),
    ],
)
def test_towns_go_where_each_has_a_namesake(towns, areas, named):
    demand, warned = read(["town,orders", *(f"{town},2" for town in towns.split())])
    assert {label.split(", ")[1] for label in demand.table["zip"]} == areas
    assert named in warned if named else not warned


def test_a_compact_pivot_table_is_read_by_its_cities():
    rows = ["Texas,35", "Austin,10", "Dallas,25", "Maine,65", "Portland,20", "Bangor,45"]
    demand, warned = read(["Row Labels,Sum of Qty", *rows, "Grand Total,100"])
    assert (size(demand), warned) == ((4, 100), "")
    assert "Portland, ME" in set(demand.table["zip"])


def test_names_of_people_are_no_cities():
    demand, warned = read(["who,value", "Austin,3", "Madison,4", "Priya,9", "Kenji,5"])
    assert (demand.has_locations, warned) == (False, "")


@pytest.mark.parametrize(
    ("label", "is_warned"), [("West Total", False), ("Subtotal", False), ("Razem", True)]
)
def test_subtotals_of_stock_are_left_out(label, is_warned):
    rows = ["A,89501,10", "B,98101,20", f"{label},,30", "All Star,75201,30", "D,30303,40", f"{label},,70"]
    sites, warned = read(["warehouse,zip,stock", *rows, "Grand Total,,100"], dc.read_warehouses)
    assert ([site.stock for site in sites], bool(warned)) == ([10, 20, 30, 40], is_warned)


def test_a_state_in_a_citys_cell_is_believed():
    rows = ["city,stock", "Seattle,1", "Boston,2", "Miami,3", "Portland ME,4"]
    assert "Portland, ME" in set(read(rows, weight="stock")[0].table["zip"])
    assert read(rows, dc.read_warehouses)[0][-1].name == "Portland, ME"


@pytest.mark.parametrize("decoy", ["Card zip", "Billing postcode", "Payment ZIP"])
def test_orders_and_warehouses_choose_the_same_place(decoy):
    rows = [f"name,{decoy},zip,units", "A,10001,89501,7"]
    (demand, warned), ((site,), also_warned) = read(rows), read(rows, dc.read_warehouses)
    assert (demand.columns["zip"], round(site.lon), warned + also_warned) == ("zip", -120, "")


@pytest.mark.parametrize(
    ("source", "stocks", "is_asked"),
    [
        ("sites_stock_thousands.csv", [1500, 2400, 800], False),
        (["name;zip;stock", "A;89501;1.500", "B;07102;2.000"], [1500, 2000], False),
        (["name,zip,stock", "A,89501,1.500", "B,07102,30"], [1500, 30], False),
        (["name,zip,stock", "A,89501,55.000", "B,07102,30.000"], [55, 30], True),
    ],
)
def test_stock_is_whole(source, stocks, is_asked):
    sites, warned = read(source, dc.read_warehouses)
    assert ([site.stock for site in sites], bool(warned)) == (stocks, is_asked)


@pytest.mark.parametrize(
    ("source", "costs"),
    [
        ("rates_each_additional.csv", {1: 4, 5: 4, 6: 5, 9: 6, 105: 54}),
        (["km,price", "up to 3,5", "up to 10,8", "per km thereafter,0.5"], {3: 5, 10: 8, 14: 10}),
        (["Band,km,Fee", "Base,5,4", "Every further,10,6"], {5: 4, 15: 10, 16: 16}),
    ],
)
def test_a_price_for_each_further_distance_adds_up(source, costs):
    rates, warned = read(source, dc.read_rates)
    assert ({distance: rates.cost(distance) for distance in costs}, warned) == (costs, "")


def test_a_short_last_band_in_other_words_is_pointed_out():
    assert "each additional" in read(["km,price", "Primi 5,4", "Ogni altri 2,1"], dc.read_rates)[1]
