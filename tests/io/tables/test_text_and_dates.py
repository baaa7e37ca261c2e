import json
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

import drama_core as dc
from drama_core.io.tables.dates import read_dates
from drama_core.io.tables.formats import open_sheets

pytestmark = pytest.mark.filterwarnings("error::drama_core.io.questions.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"


def cells(data):
    (sheet,) = open_sheets(data)
    return [row for _, row in sheet.rows()]


def log(texts, plain_rows):
    names = ["Boston"] * plain_rows + texts.split(",")
    rows = [[name, str(10001 + n), f"2025-01-{10 + n % 19}", str(n % 7)] for n, name in enumerate(names)]
    return [["city", "zip", "date", "units"], *rows]


def saved(rows, encoding):
    return "".join(",".join(row) + "\r\n" for row in rows).encode(encoding)


@pytest.mark.parametrize("plain_rows", [0, 2])
@pytest.mark.parametrize(
    ("encoding", "texts"),
    [
        *(
            (encoding, texts)
            for encoding in ("utf-8", "cp1252")
            for texts in ("São Paulo", "Montréal", "Köln,Zürich", "San José", "Málaga,Besançon", "Men’s tee")
        ),
        ("cp1252", "12 €,45.5°"),
        ("cp1250", "Łódź,Wrocław,Gdańsk"),
        ("cp1250", "Plzeň,České Budějovice,Havířov"),
        ("cp1251", "Москва,Казань,Самара"),
        ("cp1253", "Αθήνα,Θεσσαλονίκη,Πάτρα"),
        ("cp1254", "İstanbul,Eskişehir,Muğla"),
        ("cp1257", "Rīga,Liepāja,Jūrmala"),
        ("cp932", "東京,大阪,横浜,名古屋"),
        ("gbk", "北京,上海,广州,深圳"),
        ("cp949", "서울,부산,인천"),
        ("utf-16", "上海,Gießen,😊,上"),
        ("utf-16-le", "Boston"),
        ("utf-16-be", "Montréal"),
        ("utf-32", "Montréal,Boston"),
    ],
)
def test_text_is_read_as_it_was_written_wherever_its_accents_are(encoding, texts, plain_rows):
    rows = log(texts, plain_rows)
    assert cells(saved(rows, encoding)) == rows


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_an_accent_as_the_last_byte(encoding):
    assert cells("units,city\n3,Bogotá".encode(encoding))[-1] == ["3", "Bogotá"]


def test_an_accent_at_the_end_of_one_long_line():
    records = [{"city": "Boston"}] * 20_000 + [{"city": "São Paulo"}]
    assert cells(json.dumps(records, ensure_ascii=False).encode())[-1] == ["São Paulo"]


@pytest.mark.parametrize("plain_rows", [200, 8000])
@pytest.mark.parametrize("text", ["São Paulo", "Men’s tee", "Köln,Zürich"])
def test_western_text_after_many_plain_rows(text, plain_rows):
    for encoding in ("utf-8", "cp1252"):
        assert cells(saved(rows := log(text, plain_rows), encoding)) == rows


def test_prices_in_pounds_from_excel():
    rates = dc.read_rates("up to miles,price\r\n150,£8.50\r\n600,£11.00\r\n".encode("cp1252"), "miles")
    assert rates.bands == ((150, 8.5), (600, 11))


def test_polish_cities():
    table = dc.read_demand(CASES / "polish_cp1250.csv").table
    assert (len(table), table["weight"].sum()) == (6, 75)


def test_a_nul_after_a_city():
    assert dc.read_demand(CASES / "nul_after_city.csv").table["weight"].sum() == 19


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("padding", [1, 2, 12])
def test_a_little_padding_with_nul_is_passed_over(encoding, padding):
    rows = log(",".join(["Austin"] * 9), 0)
    assert cells(saved(rows, encoding).replace(b"n,", b"n" + b"\0" * padding + b",", 1)) == rows


def test_much_padding_with_nul_is_named():
    with pytest.raises(dc.InputError, match="NUL"):
        cells(saved(log(",".join(["Austin"] * 9), 0), "utf-8").replace(b"n,", b"n" + b"\0" * 12 + b","))


def test_dates_with_an_offset_from_gmt():
    dates = dc.read_demand(CASES / "dates_gmt_minus_7.csv").orders["date"]
    assert (str(dates.min().date()), str(dates.max().date())) == ("2025-01-06", "2025-11-17")


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("6 ene 2025 3:14:07 p.m. GMT-7", "22:14:07"),
        ("6 de enero de 2025 a las 3:14 p. m. GMT-6", "21:14"),
        ("6 Jan 2025 3:14:07 pm GMT+5:30", "09:44:07"),
        ("6 janv. 2025 à 15h14 UTC+1", "14:14"),
        ("6 sty 2025 15:14:07 UTC", "15:14:07"),
        ("Mon Jan 06 2025 15:14:07 GMT-0700 (Mountain Standard Time)", "22:14:07"),
        ("Mon Jan 6 15:14:07 GMT+2 2025", "13:14:07"),
        ("Mon Jan 6 03:14:07 PST 2025", "03:14:07"),
        ("2025-01-06 15:14:07 AEDT", "15:14:07"),
        ("2025-01-06 15:14:07 -0700 MST", "22:14:07"),
        ("2025-01-06T15:14:07+01:00[Europe/Paris]", "14:14:07"),
        ("2025-01-06 15:14 (GMT-03:00)", "18:14"),
        ("2025-01-06 15:14 America/New_York", "15:14"),
        ("2025-01-06 - 3:14p", "15:14"),
        ("6 Jan 2025 GMT-7", "00:00"),
    ],
)
def test_a_time_with_any_zone(text, utc):
    assert read_dates(pa.array([text]), "date").seconds[0] == pd.Timestamp(f"2025-01-06 {utc}").timestamp()
