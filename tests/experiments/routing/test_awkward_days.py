"""Small daily files, on which every line must still be accounted for."""

import pandas as pd
import pytest

import drama_core as dc

pytestmark = pytest.mark.filterwarnings("ignore::drama_core.ReadingWarning")
DAYS = pd.date_range("2025-01-06", periods=40)
SITES = [
    dc.Warehouse("Reno", 39.5, -119.8, {"Mug": 2, "Tent": 0}),
    dc.Warehouse("Troy", 42.7, -73.7, {"Tent": 5}),
]


def routed(text):
    history = dc.read_demand(pd.DataFrame({"date": DAYS, "zip": "94103", "product": ["Mug", "Tent"] * 20}))
    return dc.route(history, SITES, dc.read_demand(text.encode()), days_left=3, cycle_days=7)


@pytest.mark.parametrize("place", ["99998", "", "Narnia"])
def test_a_last_order_with_no_place_is_listed_although_it_equals_the_sum(place):
    routes = routed(f"order id,zip,product,quantity\n1,10001,Mug,1\n2,94103,Tent,1\n3,{place},Mug,2\n")
    assert routes.shipments["warehouse"].notna().tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("order id,date,zip,product", "#{},2025-02-15,{},Mug"),
        ("order id,zip,product", "A-{},{},Mug"),
        ("note,zip,product", "x{},{},Mug"),
    ],
)
def test_the_first_orders_get_the_last_units(heading, row):
    codes = ["10001", "94103", "60601", "30303", "98101"]
    routes = routed("\n".join([heading, *(row.format(8 + n, code) for n, code in enumerate(codes))]))
    assert routes.shipments["warehouse"].notna().tolist() == [True, True, False, False, False]


def test_half_a_unit_stops_no_other_line_and_an_empty_shelf_has_no_surcharge():
    routes = routed("order id,zip,product,quantity\n1,10001,Tent,1.5\n2,94103,Tent,1\n")
    assert routes.shipments["warehouse"].fillna("").tolist() == ["", "Troy"]
    assert "not a whole number" in routes.shipments["reason"][0]
    assert routes.surcharges["surcharge"].notna().tolist() == [True, False, False, True]


def test_an_order_from_before_the_historys_end_is_noted():
    routes = routed("order id,date,zip,product\n1,2025-01-20,10001,Tent\n")
    assert any("goes past the date of 1 new line" in note for note in routes.notes)
