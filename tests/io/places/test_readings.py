import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import drama_core as dc
from drama_core.io.places import gazetteer
from drama_core.io.places.columns import Columns
from drama_core.io.places.gazetteer import chosen_country, countries
from drama_core.io.places.headings import read_heading
from drama_core.io.places.outliers import far_off
from drama_core.io.places.placements import placing_notes
from drama_core.io.places.readings import place_readings
from drama_core.io.tables.cells import words


def table(text):
    frame = pd.read_csv(io.StringIO(text), sep="|", dtype=str, keep_default_na=False)
    return {name: pa.array(cells.tolist()) for name, cells in frame.items()}


def readings(text, country=None):
    headings = [read_heading(name, [words(name)]) for name in table(text)]
    return place_readings(Columns(table(text), headings, chosen_country(country)))


def placed(text, country=None):
    found, of_row = readings(text, country)[0].locate(table(text))
    return found.take(of_row).reset_index(drop=True)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("dest_zip3\n606\n21", ["Chicago, IL 606xx", "Boston, MA 021xx"]),
        ("zip\n606**\n021xx\n10011", ["Chicago, IL 606xx", "Boston, MA 021xx", "10011"]),
        ("fips\n17031\n6037", ["Cook County, IL", "Los Angeles County, CA"]),
        ("GEO_ID\n0500000US17031\n1400000US17031010100", ["Cook County, IL"] * 2),
        ("STATEFP|COUNTYFP\n17|31\n9|110", ["Cook County, IL", "Capitol Planning Region, CT"]),
        (
            "County|State\nBaltimore|MD\nBaltimore city|Maryland",
            ["Baltimore County, MD", "Baltimore city, MD"],
        ),
        ("NAME\nKings County, New York", ["Kings County, NY"]),
        ("City|State\nPortland|ME\nportland|Oregon", ["Portland, ME", "Portland, OR"]),
        ("city|state\nsao paulo|SP\ncampinas|SP", ["São Paulo, Brazil", "Campinas, Brazil"]),
        ("Destination\nLeipzig\nRoma", ["Leipzig, Germany", "Rome, Italy"]),
        ("PLZ|Ort\n10115|Berlin\n80331|München", ["10115, Germany", "80331, Germany"]),
        ("State\nOhio", ["OH, United States"]),
    ],
)
def test_each_kind_of_place(text, labels):
    assert placed(text)["label"].tolist() == labels


def test_whole_addresses():
    expected = {
        "10 Example St, Cambridge, MA 02139": "02139",
        "55 Elm Road Portland Maine 04101": "04101",
        "Jo, 1 Main St, Apt 4, Santa Fe, New Mexico 87501": "87501",
        "1 Main St, Los Angeles 90001, CA": "90001",
        "12345 Broadway, Oakland, CA": "Oakland, CA",
        "Atlanta, Georgia": "Atlanta, GA",
        "Hauptstraße 5, 04109 Leipzig": "04109, Germany",
        "Hauptstraße 5, 10115 Berlin, DE": "10115, Germany",
        "5 Park Row, Leeds, West Yorkshire, UK": "Leeds, UK",
        "290 Example Blvd, Toronto, ON M5V 3L9, CA": "M5V, Canada",
        '{"city": "New York", "zipCode": "10011", "countryCode": "US"}': "10011",
        "{'city': 'M\\u00fcnchen', 'zip': None, 'country': 'DE'}": "Munich, Germany",
    }
    assert placed("\n".join(["Address", *expected]))["label"].tolist() == list(expected.values())


def test_mixed_countries_fall_back_from_postal_code_to_city():
    rows = placed(
        "zip|city|country\n10115|New York|USA\n10115|Berlin|Deutschland\nSW1A 1AA||GB\n|Dubai|ARE\n"
        "99999|Lyon|France\n10115||\n1|x|Narnia"
    )
    assert rows["lat"][:5].tolist() == pytest.approx([40.8, 52.5, 51.5, 25.1, 45.8], abs=0.1)
    assert rows["lon"][:5].tolist() == pytest.approx([-74, 13.4, -0.1, 55.3, 4.8], abs=0.1)
    assert rows["precision"][:5].tolist() == ["ZIP code", "postal code", "postal district", "city", "city"]
    assert rows["problem"].dropna().to_dict() == {
        5: "a postal code with no country",
        6: "a country that is not known",
    }
    assert placing_notes(rows, np.ones(len(rows), int))[-1].startswith(
        "Placed 2 rows at the centre of the city"
    )


def test_digits_alone_name_no_country():
    text = "PLZ|orders\n4109|1\n10115|2"
    assert [each.kind for each in readings(text)] == ["zip code"]
    assert placed(text, "Germany")["label"].tolist() == ["04109, Germany", "10115, Germany"]
    assert countries()["DE"] == "Germany"
    with pytest.raises(dc.InputError, match="Narnia"):
        readings(text, "Narnia")


def test_a_zip_area_is_at_its_centre_of_population():
    zips = gazetteer.zip_table().dropna(subset="lat").filter(regex="^894", axis=0)
    centre = np.average(zips[["lat", "lon"]], axis=0, weights=zips["population"])
    assert placed("zip3\n894").loc[0, ["lat", "lon"]].tolist() == pytest.approx(centre, abs=0.01)


def test_the_destination_beats_the_payer_and_the_sender():
    found = readings(
        "origin_city|origin_state|Billing City|Billing State|dest_city|dest_state\n"
        + "Reno|NV|" * 2
        + "Reno|NV"
    )
    assert [each.column for each in found] == ["dest_city", "Billing City", "origin_city"]
    assert found[0].parts == {"city": "dest_city", "state": "dest_state"}


def test_a_plain_zip_file_reads_no_large_table(monkeypatch):
    monkeypatch.setattr(gazetteer, "pq", None)
    text = "Product|Address|City|State|Zip|Country|state\nLamp, XL|1 Elm St|Cambridge|MA|2139|US|paid"
    assert placed(text)["label"].tolist() == ["02139"]


def test_rows_keep_their_order():
    rows = placed("city|state\nReno|NV\n-|\nReno|NV\nBoston|MA")
    assert rows["label"].fillna("").tolist() == ["Reno, NV", "", "Reno, NV", "Boston, MA"]


def test_only_a_few_distant_orders_are_far_off():
    # Boston, New York, Los Angeles, Honolulu, Sydney, and a row with no place
    lat, lon = [42.4, 40.7, 34.1, 21.3, -33.9, np.nan], [-71.1, -74, -118.2, -157.9, 151.2, np.nan]
    weight = [50, 50, 3, 1, 1, 1]
    assert np.flatnonzero(far_off(lat, lon, weight)).tolist() == [3, 4]
    assert np.flatnonzero(far_off(lat, lon, weight, ["US"] * 4 + ["AU", None])).tolist() == [4]
    assert not far_off(lat, lon, [50, 50, 3, 1, 40, 1]).any()
    assert not far_off([-17, -17, -14], [179, -179, -172], [50, 45, 1]).any()
