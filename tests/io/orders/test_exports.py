"""Order exports that have more than one reading. The files in cases/ are invented."""

import pickle
import warnings
from pathlib import Path

import pandas as pd
import pytest

import drama_core as dc
from drama_core.io.questions import ReadingWarning
from tests.io.orders.test_reader import by_zip, read, says, xlsx

CASES = Path(__file__).parent / "cases"
pytestmark = pytest.mark.filterwarnings("ignore::drama_core.io.questions.ReadingWarning")


def size(demand):
    return len(demand.table), demand.table["weight"].sum()


def answer(text, label):
    (question,) = read(text).questions
    again = read(text, **question.answers[label])
    assert not again.questions
    return again


@pytest.mark.parametrize(
    ("name", "places", "units"),
    [
        ("address_in_one_cell.csv", 12, 22),
        ("address_json_cell.csv", 12, 22),
        ("amazon_open_quote.txt", 12, 22),
        ("cancelled_shopify.csv", 9, 14),
        ("city_state_only.csv", 12, 22),
        ("html_named.xls", 12, 22),
        ("order_summary_plus_lines.csv", 12, 22),
        ("orders.json", 12, 22),
        ("orders.ods", 12, 22),
        ("orders_one_csv.zip", 12, 22),
        ("shipping_blank_billing_filled.csv", 12, 22),
        ("start_not_end_coordinates.csv", 12, 22),
        ("transaction_refund_hold_rows.csv", 12, 22),
        ("xlsx_empty_fill.xlsx", 12, 22),
        ("zip3_masked.csv", 12, 22),
    ],
)
def test_exports_that_need_no_question(name, places, units):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ReadingWarning)
        assert size(read(CASES / name)) == (places, units)


@pytest.mark.parametrize(
    ("name", "places", "lat", "lon", "coarseness"),
    [
        ("zip3_california.csv", 24, (32, 42), (-125, -114), "three-digit ZIP area"),
        ("zip3_chicago.csv", 14, (37, 43), (-92, -87), "three-digit ZIP area"),
        ("county_geoid_as_zip.csv", 20, (38, 42), (-85, -80), "county"),
        ("county_fips_as_values.csv", 12, (25, 37), (-107, -93), "county"),
    ],
)
def test_areas_are_not_taken_for_zip_codes(name, places, lat, lon, coarseness):
    demand = read(CASES / name)
    assert len(demand.table) == places
    assert demand.table["lat"].between(*lat).all()
    assert demand.table["lon"].between(*lon).all()
    assert says(demand, coarseness)


@pytest.mark.parametrize(
    ("name", "warning", "places", "units"),
    [
        ("short_typo_zip.csv", "2 of 14 rows could not be used", 12, 22),
        ("us_country_many_unknown.csv", "does not exist", 8, 13),
        ("weight_amount_not_number_of.csv", "pass weight='Number of returns' or", 12, 2266),
        ("weight_barcode_outlier.csv", "Nearly all of the demand is in 1 row", 12, 904_020),
        ("orders_sheet_ignored.xlsx", "“Orders” looks like the orders", 12, 660_258),
    ],
)
def test_exports_that_warn(name, warning, places, units):
    with pytest.warns(ReadingWarning, match=warning):
        assert size(read(CASES / name)) == (places, units)


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("date_from_mailer_size.csv", "2025-03-10", "2025-03-21"),
        ("date_two_digit_year.csv", "1964-01-15", "1975-12-15"),
    ],
)
def test_dates(name, first, last):
    dates = read(CASES / name).orders["date"]
    assert (len(dates), dates.min(), dates.max()) == (12, pd.Timestamp(first), pd.Timestamp(last))


@pytest.mark.parametrize("label", ["Marker 12 x 10", "Decal 3x12", "Junior 4-10", "May flower 2 12"])
def test_a_product_is_no_date(label):
    assert read(f"zip,kind\n10001,{label}\n94103,{label}\n").orders is None


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (CASES / "zip_blank_as_values.csv", "Total"),
        ("Order ID,Total\nA7,15.5\nA9,20\n", "Total"),
        ("date,qty,price\n2025-03-14,1,15.5\n2025-03-15,2,20\n", "price"),
    ],
)
def test_orders_become_plain_values_only_when_asked(content, column):
    with pytest.raises(dc.InputError, match="choose it as the value"):
        read(content)
    assert not read(content, value=column).has_locations


@pytest.mark.parametrize(
    ("heading", "live", "void"),
    [
        ("status", "wc-on-hold", "wc-cancelled"),
        ("Financial Status", "partially_refunded", "refunded"),
        ("order-status", "Cancellation requested", "Canceled"),
        ("Stage", "Shipped", "CancelledByBuyer"),
        ("Bestellstatus", "Versendet", "Storniert"),
        ("Transaction", "Sale", "Chargeback"),
        ("is_cancelled", "False", "True"),
        ("Cancelled at", "", "2025-03-14"),
    ],
)
def test_void_orders_go_to_the_ledger_unless_asked_for(heading, live, void):
    text = f"zip,qty,{heading}\n" + f"10001,1,{live}\n" * 4 + f"94103,5,{void}\n"
    assert by_zip(read(text)) == {"10001": 4}
    assert read(text).left_out["row"].tolist() == [6]
    assert by_zip(read(text, keep_cancelled=True)) == {"10001": 4, "94103": 5}


@pytest.mark.parametrize(
    ("heading", "usual", "other"),
    [
        ("Product", "Mug", "Void fill"),
        ("Product type", "Mug", "Return labels"),
        ("Customer status", "Active", "Expired"),
        ("Cancel date", "2025-04-01", "2025-04-02"),
        ("Refunded", "0", "2.50"),
    ],
)
def test_what_only_sounds_void_is_counted(heading, usual, other):
    assert size(read(f"zip,qty,{heading}\n" + f"10001,1,{usual}\n" * 4 + f"94103,5,{other}\n")) == (2, 9)


def test_a_cancellation_long_after_the_first_rows():
    assert size(read("zip,qty,Cancelled at\n" + "10001,1,\n" * 2500 + "94103,5,2025-03-14\n")) == (1, 2500)


def test_a_first_line_that_equals_the_rest_is_no_summary():
    assert size(read("order,zip,item,qty\n1,10001,#10 envelope,2\n1,,cup,1\n1,,lid,1\n")) == (1, 4)


def test_the_senders_address_never_fills_in():
    assert size(read("origin zip,ship zip,qty\n60614,10001,1\n60614,,2\n60614,94103,4\n")) == (2, 5)


def test_billing_fills_in_only_where_it_agrees():
    text = "bill zip,ship zip,ship country,qty\n60614,10001,US,1\n60615,,US,2\n60616,,AE,4\n"
    assert by_zip(read(text)) == {"10001": 1, "60615": 2}


def test_a_row_with_no_usable_zip_code_is_placed_by_its_city():
    demand = read("zip,city,state,qty\n10001,New York,NY,1\n94103,San Francisco,CA,2\n,Denver,CO,4\n")
    assert size(demand) == (3, 7)
    assert demand.table.iloc[-1][["lat", "lon"]].tolist() == pytest.approx([39.7, -105], abs=0.2)
    assert says(demand, "Placed 1 row at the centre of the city")


def test_a_country_is_never_guessed_from_digits():
    text = "code postal,qty\n10115,1\n80331,2\n20095,3\n50667,1\n60311,1\n70173,1\n"
    with pytest.raises(dc.InputError, match="Say which country"):
        read(text)
    for options in ({}, {"zip": "code postal"}, {"place": "code postal"}):
        places = read(text, country="Germany", **options).table
        assert len(places) == 6
        assert places["lon"].between(6, 15).all()


def test_a_place_under_any_heading_can_be_named():
    assert size(read("a,qty\nBerlin,2\nHamburg,3\n", place="a", country="DE")) == (2, 5)


def test_a_few_far_off_orders_are_a_choice():
    text = "zip,country,qty\n10001,US,20\n94103,US,20\n96813,US,1\nM5V 2T6,CA,1\n2000,AU,2\n"
    (question,) = read(text).questions
    assert "Australia" in question
    assert question.preview.to_numpy().tolist() == [["2000", "AU", "2"]]
    assert size(read(text)) == size(answer(text, "Leave it out")) == (4, 42)
    assert size(answer(text, "Keep it")) == (5, 44)


def test_each_answer_settles_its_question():
    assert size(answer(CASES / "weight_barcode_outlier.csv", "Leave it out")) == (11, 20)
    two_zips = "zip a,zip b\n10001,60614\n94103,60615\n"
    assert list(by_zip(answer(two_zips, "“zip b” as the ZIP code"))) == ["60614", "60615"]
    short = "zip,qty\n601,1\n602,2\n603,3\n"
    assert answer(short, "The three-digit ZIP areas in “zip”").table["lat"].min() > 41
    assert answer(short, "“zip” as the ZIP code").table["lat"].max() < 19
    prices = "city,state,price\nReno,NV,3\nAustin,TX,8\n"
    assert not answer(prices, "Plain values").has_locations
    assert answer(prices, "Demand by place").has_locations
    months = xlsx(Jan=[["zip", "qty"], [10001, 1]], Feb=[["zip", "qty"], [94103, 2]])
    assert size(answer(months, "Join them")) == (2, 3)


def test_a_question_survives_pickling():
    (question,) = pickle.loads(pickle.dumps(read(CASES / "weight_barcode_outlier.csv"))).questions
    assert list(question.answers) == ["Keep it", "Leave it out"]


def test_products_and_categories_follow_their_orders():
    text = (
        "zip,date,Item price,SKU,Item name,Department,qty\n"
        "10001,2025-03-15,9.5,17,Mug,Kitchen,1\n94103,2025-03-14,3,18,Pen,,2\n00000,2025-03-13,3,19,Hat,Wear,2\n"
    )
    orders = read(text).orders
    assert orders["product"].tolist() == ["Pen", "Mug"]
    assert orders["category"].isna().tolist() == [True, False]
    assert list(orders["category"].cat.categories) == ["Kitchen"]
    chosen = read(text, product="SKU", category=False).orders
    assert (chosen["product"].tolist(), "category" in chosen) == (["18", "17"], False)


def test_a_long_address_keeps_its_zip_code():
    street = (
        "Receiving Dock 14, Building C, Research and Development Campus, 1200 Memorial Boulevard Northwest"
    )
    cells = [f'{{"street": "{street}", "note": "side door", "zip": "{code}"}}' for code in ("02134", "94103")]
    demand = dc.read_demand(pd.DataFrame({"shipping_address": cells, "quantity": [2, 3]}))
    assert by_zip(demand) == {"02134": 2, "94103": 3}


def test_a_bare_code_in_json_is_american_only_if_its_key_says_zip_and_no_country_is_named():
    def orders(key, **columns):
        cells = [f'{{"{key}": "{code}"}}' for code in ("10115", "80331")]
        return pd.DataFrame({"address": cells, "quantity": [2, 3], **columns})

    with pytest.raises(dc.InputError, match="choose their country"):
        dc.read_demand(orders("postcode"))
    for demand in (dc.read_demand(orders("zip"), country="DE"), dc.read_demand(orders("zip", country="DE"))):
        assert demand.table["lon"].between(11, 14).all()
