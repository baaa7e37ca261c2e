import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import drama_core as dc
from drama_core._utils.errors import Doubt
from drama_core.io.tables import sheet
from tests.locations import PUBLIC_DATA

EXPECTED = {"02134": 1200.5, "10001": 3.0, "94103": 40.0}
CLEAN = "zip,demand\n02134,1200.5\n10001,3\n94103,40\n"
ROWS = [["ZIP", "Demand"], [2134, 1200.5], ["10001", 3], [94103.0, "40"]]
UPLOADS = PUBLIC_DATA / "uploads"
pytestmark = pytest.mark.filterwarnings("ignore::drama_core.io.questions.ReadingWarning")


def read(text, **options):
    demand = dc.read_demand(text.encode() if isinstance(text, str) else text, **options)
    used = demand.ledger[~demand.ledger["outcome"].str.startswith("Left out")]
    assert used["units"].sum() == pytest.approx(demand.table["weight"].sum())
    assert demand.ledger["rows"].sum() - used["rows"].sum() == len(demand.left_out)
    return demand


def by_zip(demand):
    return dict(zip(demand.table["zip"], demand.table["weight"], strict=True))


def says(demand, text):
    return any(text in note for note in demand.notes)


def needs_attention(demand):
    return [note for note in demand.notes if isinstance(note, Doubt)]


def xlsx(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " "),
        "ZIP Code    Units sold\n02134       1200.5\n10001       3\n94103       40\n",
        "sep=;\nzip;demand\n02134;1.200,5\n10001;3\n94103;40\n",
        "ZIP ; Demand \n02134 ; 1\u00a0200,50\n10001 ; 3\n94103 ; 40\n",
        'Zip Code,Sales\n02134,"$1,200.50"\n10001,$3\n94103,40 USD\n',
        "zip,qty\n02134,1'200.5\n10001,3 pcs\n94103,４０\n",
        "02134,1200.5\n10001,3\n94103,40\n",
        "1200.5;2134\n3;10001\n40;94103\n",
        "Demand by ZIP code\n\n" + CLEAN + "\nSource: our own orders, 2024\n* provisional\n",
        "Report,Orders by zip\nExported,2024-01-15\nRows,3\n\n" + CLEAN,
        "Where,How much\n" + CLEAN,
        "zip,demand\n,units\n02134,1200.5\n,\n10001,3\n\n94103,40\n,\n",
        "zip,demand\n02134,1200.5\nzip,demand\n10001,3\n94103,40\n",
        "zip,2024\n02134,1200.5\n10001,3\n94103,40\n",
        "zip,demand\n2134.0,1200.5\n10001-1234,3\n941031234,40\n",
        'zip,demand\n21341234,1200\n="02134",0.5\nZCTA5 10001,3\nCA 94103,40\n',
        "area,n\nZCTA5 02134,1200.5\nZCTA5 10001,3\nZCTA5 94103,40\n",
        CLEAN + "Total,1243.5\n",
        CLEAN + ",1243.5\n",
        "zip,demand\n02134,1200\n02134,0.5\n02134 Total,1200.5\n10001,3\n94103,40\nGrand Total,1243.5\n",
        "zip,item,qty\n02134,a,1200\n02134,b,0.5\n02134,Subtotal,1200.5\n10001,a,3\n10001,Subtotal,3\n94103,a,40\n",
        "zip,item,qty\n02134,Total Gym,1200.5\n10001,All purpose,3\n94103,Total,40\n",
        CLEAN + "00000,5\n99999,5\n12345,5\n11111,5\nK1A 0B1,5\n09012,5\n,5\n60614,-2\n60615,n/a\n",
        "zip,country,qty\n02134,US,1200.5\n10001,United States,3\n94103,usa,40\n10115,Germany,9\n",
        "id,billing zip,ship_to_zip,growth "
        "rate,units\n1,60614,02134,0.1,1200.5\n2,60614,10001,0.2,3\n3,60614,94103,0.3,40\n",
        'note,zip,qty\n"two\nlines, here",02134,1200.5\n12" pipe,10001,3\n,94103,40\n',
        "Zip,Zip4,Qty\n02134,1234,1200.5\n10001,7777,3\n94103,4321,40\n",
        "ZCTA5,POP\n02134,1200.5\n10001,3\n94103,40\n",
        "Row Labels,2025-01,2025-02,Grand Total\n02134,1200,0.5,1200.5\n10001,1,2,3\n94103,10,30,40\n",
        "Shipper Zip,Consignee Zip,Pieces\n60614,02134,1200.5\n60614,10001,3\n60614,94103,40\n",
        "Billing,,Shipping,\nZip,Country,Zip,Qty\n60614,CA,02134,1200.5\n60614,US,10001,3\n60614,US,94103,40\n",
        "Zip,Land Area,Country of Origin,Population\n02134,1.5,CN,1200.5\n10001,2,CN,3\n94103,9,US,40\n",
        "Date,Zip,Qty Returned,Line Qty "
        "Paid\n2025-03-14,02134,1,1200.5\n2025-03-15,10001,0,3\n2025-03-16,94103,2,40\n",
        "zip,M,E\n,Margin of Error!!Total,Estimate!!Total\n02134,9,1200.5\n10001,7,3\n94103,8,40\n",
        "Name,Zip,Qty\n#1,02134,1200\n#1,,0.5\n#2,10001,3\n#3,94103,40\n#4,,9\n",
        "zip,item,qty\n02134,a,1200\n,b,0.5\n10001,a,3\n94103,a,30\n,b,10\n",
        "zip,item,qty\n02134,,1200.5\n02134,a,1200\n02134,b,0.5\n10001,,3\n10001,a,3\n94103,a,40\n",
        "zip,qty\n02134,1200.5*\n10001,3¹\n94103,40 [2]\n",
        'zip\titem\tqty\n02134\t"Big pan\t1200.5\n10001\tcup\t3\n94103\tLid 12"\t40\n',
        CLEAN + "FR-75001,5\n604-8005,5\n",
        "```csv\n" + CLEAN + "```\n",
    ],
)
def test_a_file_as_people_save_it(text):
    assert by_zip(read(text)) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    text = "name,zip,quantité\nCafé,02134,1200.5\nSeñor,10001,3\nÅ,94103,40\n"
    assert by_zip(read(text.encode(encoding))) == EXPECTED


def test_workbooks_parquet_and_frames():
    old, parquet = xlwt.Workbook(), io.BytesIO()
    page, xls = old.add_sheet("Data"), io.BytesIO()
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            page.write(r + 2, c + 1, cell)
    old.save(xls)
    frame = pd.DataFrame(
        {"zip": [2134.0, 10001, 94103, None], "demand": [1200.5, 3, 40, 1], "tag": ["a", None, "b", "a"]}
    )
    frame.to_parquet(parquet)
    for source in (xlsx(Data=ROWS), xls, parquet, frame, io.StringIO(CLEAN)):
        assert by_zip(read(source)) == EXPECTED


def test_choosing_a_sheet():
    book = xlsx(Notes=[["About"], ["Version", 3]], Data=ROWS, Other=[["zip"], ["60614"]])
    assert (read(book).sheet, by_zip(read(book))) == ("Data", EXPECTED)
    assert by_zip(read(book, sheet="other")) == {"60614": 1}
    with pytest.raises(dc.InputError, match="Notes, Data, Other"):
        read(book, sheet="Missing")


def test_a_heading_in_the_last_column_costs_nothing():
    header = [*ROWS[0], *(f"Column{n}" for n in range(16_382))]
    assert by_zip(read(xlsx(Data=[header, *ROWS[1:]]))) == EXPECTED


@pytest.mark.parametrize(
    "name",
    [
        "order_id",
        "Customer No",
        "tax rate",
        "Discount",
        "share",
        "Unit Price",
        "CustomerID",
        "CUSTNO",
        "STATEFIPS",
        "Zone",
    ],
)
def test_ids_and_rates_are_not_demand(name):
    text = f"zip,{name}\n02134,17\n02134,5\n10001,3\n"
    assert by_zip(read(text)) == {"02134": 2, "10001": 1}
    assert by_zip(read(text, weight=name.upper())) == {"02134": 22, "10001": 3}


def test_unnamed_ids_and_rates_are_not_demand():
    assert by_zip(read(",zip,x\n1,02134,0.2\n2,10001,0.5\n3,94103,0.3\n")) == dict.fromkeys(EXPECTED, 1)


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-03-15", "2024-02-01"),
        ("3/15/24", "2/1/24"),
        ("15/03/2024", "01/02/2024"),
        ("15.03.2024 00:00", "1.2.2024 00:00"),
        ('"Mar 15, 2024"', '"February 1st, 2024"'),
        ("15-Mar-24", "01-Feb-24"),
        ("20240315", "20240201"),
        ("Fri Mar 15 00:00:00 2024", "01FEB2024:00:00:00"),
        ("20240315000000", "2024-02-01 00:00 ET"),
        ("45366", "45323"),
        ("1710460800", "1706745600000"),
        ("2024-03-15T01:00:00+01:00", "2024-02-01T00:00:00Z"),
        ("3/15/2024 12:00 AM", "2/1/2024 12:00:00 am"),
    ],
)
def test_date_spellings(dates):
    orders = read("zip,order date\n02134,{}\n10001,{}\n".format(*dates)).orders
    assert orders["date"].tolist() == [datetime.datetime(2024, 2, 1), datetime.datetime(2024, 3, 15)]
    assert orders["location"].tolist() == [1, 0]


def test_ambiguous_dates_are_not_guessed():
    text = "zip,date\n02134,01/02/2024\n10001,02/01/2024\n"
    assert read(text).orders is None
    assert says(read(text), "ambiguous")
    assert read(text, dayfirst=True).orders["location"].tolist() == [1, 0]
    assert read(text, dayfirst=False).orders["location"].tolist() == [0, 1]


def test_ambiguous_numbers_are_noted_and_can_be_overruled():
    text = "zip;qty\n02134;1.200\n10001;3\n"
    assert (by_zip(read(text))["02134"], by_zip(read(text, decimal="."))["02134"]) == (1200, 1.2)
    assert says(read(text), "two ways")


def test_a_split_number_or_a_multiplier_is_never_misread():
    demand = read("zip,qty\n02134,1,200\n10001,3\n94103,1.2k\n60614,7\n")
    assert by_zip(demand) == {"10001": 3, "60614": 7}
    assert demand.left_out["row"].tolist() == [2, 4]


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n45.512,-73.612\n45.634,-73.734\n",
        "Longitude;Latitude\n-73,612;45,512\n-73,734;45,634\n",
        'place\n"45.512, -73.612"\n"(45.634,-73.734)"\n',
        '"lat,lon"\n"45.512,-73.612"\n"45.634,-73.734"\n',
        "geometry\nPOINT (-73.612 45.512)\nPOINT (-73.734 45.634)\n",
        "lat,lng\n45.512 N,73.612° W\n45.634N,73.734W\n",
        "Latitude,Longitude (W)\n45.512,73.612\n45.634,73.734\n",
        "postal_code,POINT_X,POINT_Y\n75001,-73.612,45.512\n75002,-73.734,45.634\n",
        "45.512,-73.612\n45.634,-73.734\n",
        "lat,lon\n-73.612,45.512\n-73.734,45.634\n",
        "lat,lon\n45.512,-73.612\n-73.734,45.634\n0,0\n200,400\n",
    ],
)
def test_coordinates(text):
    assert read(text).table[["lat", "lon"]].to_numpy() == pytest.approx(
        np.array([[45.512, -73.612], [45.634, -73.734]])
    )


def test_swapped_coordinates_within_range_are_caught():
    demand = read(
        "lat,lon\n2.35,48.86\n4.83,55.76\n-0.58,44.84\n1.44,53.6\n".replace("55.76", "51.76").replace(
            "53.6", "49.6"
        )
    )
    assert says(demand, "swapped")
    assert demand.table["lat"].min() > 40


@pytest.mark.parametrize(
    ("text", "values", "weights"),
    [
        ("1.5\n-2\n4\n", [1.5, -2, 4], [1, 1, 1]),
        ("value\n1,5\n-2\n4,25\n", [1.5, -2, 4.25], [1, 1, 1]),
        ("id,price,count\n1,$5,2\n2,(3),1\n3,€7,4\n", [5, -3, 7], [2, 1, 4]),
        ("item,value\na,1\nb,2\nc,7\nTotal,10\n", [1, 2, 7], [1, 1, 1]),
        ("value\n1\n2\n3\n4\n6\n16\n", [1, 2, 3, 4, 6], [1] * 5),
        ("$1,200\n$950\n$2,400\n", [1200, 950, 2400], [1, 1, 1]),
        ("rating,count\n1,4\n2,9\n3,2\n", [1, 2, 3], [4, 9, 2]),
        ("0.125,0.25\n0.375,0.75\n", [0.125, 0.375], [0.25, 0.75]),
        ("item,price\na,10\nb,20\nc,60\nAverage,30\nMax,60\n", [10, 20, 60], [1, 1, 1]),
        ("salary\n45000\n52000\n61000\n", [45000, 52000, 61000], [1, 1, 1]),
    ],
)
def test_plain_values(text, values, weights):
    table = read(text).table
    assert (table["value"].tolist(), table["weight"].tolist()) == (values, weights)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"zip,demand\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a table"),
        (b"<html><table>1", "HTML"),
        (b"PK\x03\x04broken", "damaged"),
        (b"PAR1broken", "damaged"),
        (b"\xd0\xcf\x11\xe0broken", "damaged"),
        (b'zip,qty\n02134,1\n"10001,2\n94103,3\n', "Line 3"),
        (b"zip,qty\n02134,0\n", "No row can be used"),
        (b"zip,qty\n02134,\n10001,\n", "no readable number"),
        (b"id,colour\n7,red\n", "No column holds"),
        (b"lat,qty\n45.5,3\n", "not both"),
        (b"postal code,qty\n00-950,1\n31-042,2\n", "not US ZIP codes"),
        (b"plz,menge\n10115,1\n80331,2\n20095,3\n50667,1\n60311,1\n70173,1\n", "latitude and longitude"),
        (b"zip,state\n13023,SP\n20031,RJ\n12051,SP\n", "not US ZIP codes"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_demand(content)


def test_limits(monkeypatch):
    with pytest.raises(dc.InputError, match="more than 10 rows"):
        dc.read_demand(b"zip\n" + b"10001\n" * 5000, max_rows=10)
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2_000_000)
    for limit, size, content, message in [
        ("MAX_UNPACKED_BYTES", 1_000_000, bomb.getvalue(), "unpacks to 2 MB"),
        ("MAX_ROWS", 2, CLEAN.encode(), "more than 2 rows"),
        ("MAX_BYTES", 10, CLEAN.encode(), "larger than"),
    ]:
        monkeypatch.setattr(sheet, limit, size)
        with pytest.raises(dc.InputError, match=message):
            dc.read_demand(content)


@pytest.mark.parametrize("seed", range(60))
def test_a_mangled_file_is_read_or_refused_but_never_crashes(seed):
    rng = np.random.default_rng(seed)
    data = bytearray(
        [
            b"zip,date,qty\n02134,2024-01-15,1200\n10001,2024-02-03,3\n",
            b"lat,lon\n45.512,-73.612\n45.6,-73.7\n",
            b"value,weight\n1.5,2\n3,4\n",
        ][seed % 3]
    )
    for _ in range(1 + seed % 7):
        data[rng.integers(len(data))] = rng.choice(list(b'",;\n\t-.09e \xe9'))
    try:
        assert np.isfinite(read(bytes(data)).table["weight"]).all()
    except dc.InputError as error:
        assert str(error).endswith(".")


CODES = ["02134", "10001", "60614", "94103"]
# Invented tables with the oddities of the public files below, which a plain clone lacks.
TWINS = {
    "cp1252 with lost zeros": (
        "Row ID,Order Date,Ship Date,Customer Name,Postal Code,Sales,Quantity,Discount\n"
        + "".join(f"{n},3/{20 + n}/2024,4/2/2024,Zoë,{int(z)},9.5,{n},0.2\n" for n, z in enumerate(CODES, 1))
    ).encode("cp1252"),
    "thousands of empty columns": xlsx(
        Orders=[
            ["Postal Code", "Quantity", *(f"Column{n}" for n in range(16_382))],
            *zip(CODES, range(1, 5), strict=True),
        ]
    ),
    "two headers": '"GEO_ID","NAME","P1_001N",\n"Geography","Geographic Area Name"," !!Total",\n'
    + "".join(f'"860Z200US{z}","ZCTA5 {z}","{n}",\n' for n, z in enumerate(["00601", *CODES[1:]], 1)),
    "fractional weights": "centroid_lat,centroid_lon,car_hours,peak_hour\n"
    "45.47,-73.58,1.5,2\n45.54,-73.56,2.25,23\n45.48,-73.64,2.75,20\n45.52,-73.59,3.5,19\n",
    "values among ids": "rownames,id,duration,start_pr,ship_pr,total_pr\n"
    + "".join(f"{n},15037742225{3 * n % 7},3,0.99,4,{n}.0\n" for n in range(1, 5)),
}


@pytest.mark.parametrize("name", TWINS)
def test_twins_of_the_public_files(name):
    table = read(TWINS[name]).table
    assert (len(table), table.get("value", table["weight"]).sum()) == (4, 10)


def test_brazilian_codes_that_match_zip_codes_stay_in_brazil():
    text = "zip_code_prefix,city,state\n13023,campinas,SP\n20031,rio de janeiro,RJ\n80010,curitiba,PR\n"
    places = read(text).table
    assert (len(places), places["lat"].max() < 0) == (3, True)


@pytest.mark.skipif(not UPLOADS.is_dir(), reason="The public sample files are not beside this checkout.")
class TestPublicFiles:
    @pytest.mark.parametrize(
        ("name", "rows", "column", "total"),
        [
            ("superstore_cp1252.csv", 485, "weight", 16_489),
            ("superstore_wide.xlsx", 631, "weight", 37_873),
            ("census_two_headers.csv", 25_355, "weight", 222_895_758),
            ("montreal_carshare.csv", 249, "weight", 272_039.67),
            ("auction_prices.csv", 143, "value", 7_132.91),
        ],
    )
    def test_answers(self, name, rows, column, total):
        table = read(UPLOADS / name).table
        assert (len(table), table[column].sum()) == (rows, pytest.approx(total, abs=0.01))

    def test_brazilian_codes_are_placed_in_brazil_or_refused(self):
        table = pd.read_csv(UPLOADS / "olist_sellers_brazil.csv", dtype=str)
        places = read(table).table
        assert places["weight"].sum() > 3000
        assert places["lat"].max() < 6
        table = table.iloc[:, :2]
        with pytest.raises(dc.InputError, match=r"not US ZIP codes.*latitude and longitude"):
            dc.read_demand(table)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("zip,date\n10001,03/04/2025\n94103,05/06/2025\n", "is ambiguous"),
        ("zip,date\n10001,13/04/2025\n94103,05/16/2025\n", "mixes day-first"),
        ("zip,date\n10001,2025-03-14\n94103,2025-03-15\n60614,soon\n", "No readable date"),
        ("zip,date\n10001,soon\n94103,later\n", "could not be read as dates"),
        ("zip,red,blue\n10001,7,30\n94103,2,11\n", "might be the demand"),
        ("zip,quantity\n10001,1.234\n94103,2.500\n", "two ways"),
        ("lat,lon\n-122.4,37.8\n-118.2,34.1\n", "swapped back"),
        ("lat,lon\n37.8,-122.4\n34.1,-118.2\n36.2,-115.1\n95,170\n", "out of range"),
        ("lat,lon\n37.8,-122.4\n34.1,-118.2\n30,-140\n", "far from land"),
        ("name,zip,quantity\nAcme,10001,3\nBolt,60614,4\nTotal,94103,20\n", "not a sum"),
        ("1,5\n2,25\n7,75\n", "decimal commas"),
    ],
)
def test_what_needs_a_second_look_is_singled_out(text, doubt):
    (note,) = needs_attention(read(text))
    assert doubt in note


def test_a_heading_cannot_turn_a_plain_note_into_a_warning():
    demand = read("zip,units swapped\n10001,3\n94103,4\n")
    assert says(demand, "units swapped")
    assert not needs_attention(demand)
