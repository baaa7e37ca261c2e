import math

import pandas as pd
import pytest

import drama_core as dc
from drama_core.io.fulfillment.warehouse import doubt_about, find_place


@pytest.mark.parametrize(
    ("query", "name", "lat", "lon"),
    [
        ("Leipzig", "Leipzig, Germany", 51.3, 12.4),
        ("Portland", "Portland, OR", 45.5, -122.7),
        ("Portland, ME", "Portland, ME", 43.7, -70.3),
        ("portland maine", "Portland, ME", 43.7, -70.3),
        ("Birmingham, UK", "Birmingham, UK", 52.5, -1.9),
        ("München", "Munich, Germany", 48.1, 11.6),
        ("Toronto, CA", "Toronto, Canada", 43.7, -79.4),
        ("Ontario, CA", "Ontario, CA", 34.1, -117.6),
        ("London, Ontario", "London, Canada", 43.0, -81.2),
        ("Milano, MI, Italia", "Milan, Italy", 45.5, 9.2),
        ("sao paulo brazil", "São Paulo, Brazil", -23.5, -46.6),
        ("04109, Germany", "04109, Germany", 51.3, 12.4),
        ("1 Example St, Reno, NV 89501", "Reno, NV 89501", 39.5, -119.8),
    ],
)
def test_a_warehouse_is_found_by_name(query, name, lat, lon):
    site = dc.Warehouse(query, stock=5)
    assert (site.name, site.stock) == (name, 5)
    assert (site.lat, site.lon) == pytest.approx((lat, lon), abs=0.15)


def test_a_bare_name_stays_in_the_us_and_says_so():
    with pytest.warns(UserWarning, match="taken as Paris, TX.*Paris, France"):
        assert dc.Warehouse("Paris").name == "Paris, TX"
    assert doubt_about("Denver", find_place("Denver")) is None


def test_demand_abroad_settles_a_bare_name():
    europe = dc.Demand(pd.DataFrame({"zip": [None], "lat": [50.0], "lon": [9.0], "weight": [1.0]}))
    names = [find_place(query, europe).name for query in ("Paris", "Paris, TX", "Chicago")]
    assert names == ["Paris, France", "Paris, TX", "Chicago, IL"]
    assert find_place("Anchorage", dc.sample_demand("united-states")).name == "Anchorage, AK"


@pytest.mark.parametrize(
    "arguments", [("Leipzig, France",), ("Reno", 40), ("Reno", math.nan, math.nan), (",",)]
)
def test_a_warehouse_with_no_place_is_refused(arguments):
    with pytest.raises(dc.InputError):
        dc.Warehouse(*arguments)


def test_each_row_of_a_table_is_placed_by_what_it_has():
    sites = dc.read_warehouses(
        b"Warehouse,Latitude,Longitude,ZIP,City,State,Country,Units on hand\n"
        b'A,39.5,-119.8,,,,,"1,200"\nB,,,2139,,,,30\nC,,,,Portland,Maine,,\nD,,,04109,,,DE,7\nTotal,,,,,,,1237\n'
    )
    assert [(site.name, round(site.lat), site.stock) for site in sites] == [
        ("A", 40, 1200),
        ("B", 42, 30),
        ("C", 44, 0),
        ("D", 51, 7),
    ]
    assert sites[2].lon == find_place("Portland, ME").lon


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name;stock\nLeipzig;1\nBirmingham;2\nLyon;3", ["Germany", "UK", "France"]),
        ("city\nReno\nBirmingham\nDallas", ["NV", "AL", "TX"]),
        ('location,stock\n"Reno, NV",1\n02139,2\n"45.5, -73.6",3', ["NV", "MA 02139", "-73.60"]),
    ],
)
def test_names_in_a_table_settle_each_other(text, names):
    assert [site.name.split(", ")[1] for site in dc.read_warehouses(text.encode())] == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("colour,stock\nred,3", "No column names or places"),
        ("name,city,stock\nA,Reno,1\nB,Xqzzy,2", "Row 3: No place was found for “Xqzzy"),
        ("name,zip,stock\nA,00000,1", "Row 2: The postal code “00000”"),
        ("name,city,stock\nA,Reno,lots", "Row 2: The stock “lots”"),
        ("name,city,stock\nA,Reno,-4", "Row 2: The stock of A is -4"),
        ("name,city,stock\nA,Reno,1\nA,Dallas,2", "Row 3 repeats “A”"),
        ("name,city,stock\nA,Reno,1\nB,,2", "Row 3: The warehouse has no place"),
        ("name,city,stock\nA,Reno,1\nB,Reno, NV,2", "Row 3 has more cells"),
        ("name,city,stock\n", "lists no warehouses"),
        ("name,lat,stock\nA,40,1", "not both"),
        ("name,lat,lon\nA,-119,139", "Row 2: The latitude of A"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(text, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_warehouses(text.encode())
