import gzip
import io
import json
import uuid
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import xlwt

import drama_core as dc
from tests.io.orders.test_reader import CLEAN, EXPECTED, ROWS, by_zip, read, says, xlsx
from tests.io.tables.heavy_files import parquet

pytestmark = pytest.mark.filterwarnings("ignore::drama_core.io.questions.ReadingWarning")
RECORDS = [{"zip": code, "qty": units} for code, units in EXPECTED.items()]
FRAME = pd.DataFrame(RECORDS)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows):
    content = f'<document><table:table table:name="A">{rows}</table:table></document>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_row(*cells, repeats=1):
    inner = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        if isinstance(cell, str)
        else f'<table:table-cell office:value="{cell}"><text:p>rounded</text:p></table:table-cell>'
        for cell in cells
    )
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f'<table:table-row table:number-rows-repeated="{repeats}">{inner}{padding}</table:table-row>'


FORMS = {
    "gzip": gzip.compress(CLEAN.encode()),
    "zip with clutter": zipped({"a/o.csv": CLEAN, "__MACOSX/._o.csv": "1", "x.png": b"\0", "readme": "Hi"}),
    "zipped workbook": zipped({"o.xlsx": xlsx(Data=ROWS)}),
    "zip of parts": zipped({"1.csv": "zip,qty\n02134,1200.5\n", "2.csv": "Qty;ZIP\n3;10001\n40;94103\n"}),
    "list": [b"Orders\n\nzip,qty\n02134,1200.5\n", b"zip,qty\n", FRAME[1:]],
    "ods": ods(
        ods_row("zip", "qty")
        + ods_row("02134", 1200.5)
        + ods_row(10001, 1, repeats=3)
        + ods_row(94103, 40)
        + ods_row(repeats=10**6)
    ),
    **{
        f"JSON {way}": FRAME.to_json(orient=way) for way in ("records", "columns", "index", "split", "values")
    },
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "JSON lists": json.dumps(FRAME.to_dict("list")),
    "JSON wrapped": json.dumps({"count": 3, "data": {"orders": RECORDS}}, indent=1),
    "JSON nested": json.dumps([{"to": {"zip": each["zip"]}, "qty": each["qty"]} for each in RECORDS]),
    "JSON of many windows": json.dumps([{**each, "note": "x" * 900_000} for each in RECORDS]),
    "HTML": f"<table><tr><td>{FRAME.to_html()}</td></tr></table>",
    "HTML unclosed": "<TABLE><TR><TH>zip<TH>qty<TR><TD>02134<TD><b>1,200.5</b>"
    "<TR><TD rowspan=2>10001<TD>1&nbsp;<TR><TD>2<TR><TD>94103<TD>40",
    "XML of 2003": "<?xml version='1.0'?><Workbook><Table>"
    + "".join(f"<Row><Cell><Data>{a}</Data></Cell><Cell><Data>{b}</Data></Cell></Row>" for a, b in ROWS),
    "Parquet with UUIDs": parquet({"id": pa.array([uuid.UUID(int=7).bytes] * 3, pa.uuid()), **FRAME}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_in_any_container(form):
    assert by_zip(read(FORMS[form])) == EXPECTED


REFUSED = {
    "gzip bomb": (lambda: gzip.compress(b"1" * 30_000_000), "far too much"),
    "bombs that are small alone": (
        lambda: zipped({f"{n}.gz": gzip.compress(b"1" * 8_000_000) for n in range(3)}),
        "far too much",
    ),
    "deep": (lambda: gzip.compress(gzip.compress(gzip.compress(b"1"))), "archives within"),
    "cut gzip": (lambda: gzip.compress(CLEAN.encode())[:-12], "damaged"),
    "a damaged part": (lambda: zipped({"1.csv": CLEAN, "2.xlsx": b"PAR1"}), "2.xlsx"),
    "endless ods": (lambda: ods(ods_row("zip") + ods_row(10001, repeats=10**12)), "more than 5,000 rows"),
    "cut JSON": (lambda: json.dumps(RECORDS, indent=0)[:-9].encode(), "breaks off in line"),
    "deep JSON": (lambda: b"[" * 100_000, "breaks off"),
    "other columns": (lambda: [CLEAN.encode(), b"zip,boxes\n10001,1\n"], "only one of them has “boxes”"),
    "too long together": (lambda: [b"zip\n" + b"10001\n" * 3000] * 2, "more than 5,000 rows"),
    "no files": (list, "has 0 files"),
    "long cell": (lambda: b"zip,note\n10001,a\n94103," + b"x" * 200_000, "Line 3 has a cell of over"),
    "formulas": (lambda: xlsx(A=[["zip", "qty"], [10001, "=1+1"]]), "without their results"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(name):
    build, message = REFUSED[name]
    with pytest.raises(dc.InputError, match=message):
        dc.read_demand(build(), max_rows=5000)


def test_overlapping_exports_count_an_order_once():
    head = b"order id,date,zip,qty\n"
    lines = [b"1,2025-03-14,10001,1\n", b"2,2025-03-15,94103,2\n", b"3,2025-03-16,60614,4\n"]
    demand = read([head + lines[0] * 2 + lines[1], head + lines[1] + lines[2]])
    assert by_zip(demand) == {"10001": 2, "94103": 2, "60614": 4}
    assert says(read([CLEAN.encode()] * 2), "check for a copy")


def test_a_visible_sheet_comes_before_a_hidden_one():
    tables = {"Old": [["zip", "qty"], ["60614", 1], ["60615", 1]], "Data": ROWS}
    new, old = openpyxl.load_workbook(io.BytesIO(xlsx(**tables))), xlwt.Workbook()
    new["Old"].sheet_state = "hidden"
    for name, rows in tables.items():
        page = old.add_sheet(name)
        page.visibility = int(name == "Old")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                page.write(r, c, cell)
    for book in (new, old):
        book.save(file := io.BytesIO())
        assert by_zip(read(file)) == EXPECTED
        assert len(read(file, sheet="Old").table) == 2


def test_strict_open_xml():
    archive = zipfile.ZipFile(io.BytesIO(xlsx(Data=ROWS)))
    usual, strict = b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
    parts = {name: archive.read(name).replace(usual, strict) for name in archive.namelist()}
    assert by_zip(read(zipped(parts))) == EXPECTED


def test_an_impossible_xls_date_costs_only_its_own_cell():
    book, file = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Data")
    for r, (code, day) in enumerate([("zip", "date"), ("10001", 45000), ("94103", 45001), ("60614", 1e9)]):
        page.write(r, 0, code)
        page.write(r, 1, day, xlwt.easyxf(num_format_str="YYYY-MM-DD"))
    book.save(file)
    assert (len(read(file).table), len(read(file).orders)) == (3, 2)


@pytest.mark.parametrize("start", ["", "product,"])
def test_a_network_with_no_product_names(start):
    gap = "," * bool(start)
    with pytest.raises(dc.InputError, match="no column of product names"):
        dc.read_network(f"{start}reward,probability,Leg\n{gap}100,0.4,1\n{gap}80,0.3,1\n".encode())


def small_workbook(cell, rename=str, target="worksheets/sheet1.xml"):
    link = f'<Relationship Id="a" Type="x/worksheet" Target="{target}"/>'
    rows = f'<row><c t="s"><v>0</v></c></row><row><c t="inlineStr">{cell}</c></row>'
    parts = {
        "xl/workbook.xml": '<workbook><sheet name="Orders" r:id="a"/></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{link}</Relationships>",
        "xl/sharedStrings.xml": "<sst><si><t>zip</t></si></sst>",
        "xl/worksheets/sheet1.xml": f"<worksheet>{rows}</worksheet>",
    }
    return zipped({rename(name): content for name, content in parts.items()})


@pytest.mark.parametrize(
    "target", ["worksheets/sheet1.xml", "worksheets\\sheet1.xml", "\\xl\\worksheets\\Sheet1.xml"]
)
@pytest.mark.parametrize("rename", [str, lambda name: name.replace("/", "\\"), str.upper, "/{}".format])
def test_a_workbooks_parts_are_found_however_their_names_are_written(rename, target):
    assert by_zip(read(small_workbook("<is><t>10001</t></is>", rename, target))) == {"10001": 1}


@pytest.mark.parametrize(
    "cell",
    [
        "<v>10001</v><is><t>10001</t></is>",
        "<is><t>10001</t></is><v>0</v>",
        "<v>0</v><is><r><t>100</t></r><r><t>01</t></r></is>",
        "<v>10001</v>",
    ],
)
def test_an_inline_string_with_a_value_is_read_once(cell):
    assert by_zip(read(small_workbook(cell))) == {"10001": 1}


def test_an_archive_with_backslashes_skips_what_is_no_table():
    archive = zipped({"exports\\orders.csv": "zip\n10001\n", "exports\\.orders.csv": "zip\n94103\n"})
    assert by_zip(read(archive)) == {"10001": 1}
