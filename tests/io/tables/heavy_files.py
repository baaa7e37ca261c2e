"""Small files that would take far more time or memory to read than their size suggests."""

import io
import struct
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt
from xlwt.CompoundDoc import XlsDoc

from tests.io.fuzzing import as_xls, as_xlsx

ROWS = [["zip", "units"], ["10001", 5], ["60614", 3]]
SHEET, STRINGS, STYLES = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml"


def workbook(part, before, extra, method=zipfile.ZIP_DEFLATED, base=None):
    """A workbook of ROWS, with `extra` put into one part."""
    source, file = zipfile.ZipFile(io.BytesIO(base or as_xlsx(ROWS))), io.BytesIO()
    parts = {STRINGS: "<sst></sst>"} | {name: source.read(name).decode() for name in source.namelist()}
    assert before in parts[part]
    parts[part] = parts[part].replace(before, extra + before, 1)
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def in_sheet(extra):
    return workbook(SHEET, "</sheetData>", extra)


def parquet(columns, **options):
    file = pa.BufferOutputStream()
    pq.write_table(pa.table(columns), file, store_schema=False, **{"compression": "zstd", **options})
    return file.getvalue().to_pybytes()


def repeated(value, rows, kind=None):
    return pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), pa.array([value], kind))


def beside_zip_codes(value, kind, rows, **options):
    chunk = pa.array([value] * 100, kind)
    return parquet({"zip": ["10001"] * rows, "note": pa.chunked_array([chunk] * (rows // 100))}, **options)


def overstated_lengths(encoding):
    """A page of one value whose last list of lengths claims 2^27 entries."""
    data = parquet({"note": ["x" * 20]}, **DELTA | {"column_encoding": encoding, "compression": "none"})
    honest = bytes.fromhex("8001 04 01 28") + b"x" * 20
    assert honest in data
    return data.replace(honest, bytes.fromhex("80808040 01 80808040").ljust(len(honest), b"\0"))


def odd_histogram():
    """A column's statistics count four levels of repetition, where its type has one."""
    data = parquet({"zip": ["10001"]})
    honest = bytes.fromhex("19 06 19 26 00 02")
    assert honest in data
    footer = int.from_bytes(data[-8:-4], "little") + 4
    return (
        data.replace(honest, bytes.fromhex("19 46 00000000 19 26 00 02"))[:-8]
        + struct.pack("<i", footer)
        + b"PAR1"
    )


def old_workbook(stream):
    file = io.BytesIO()
    XlsDoc().save(file, stream)
    return file.getvalue()


def far_cells(rows=20_000):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row in range(rows):
        sheet.write(row, 255, 1 + row % 7)
    return old_workbook(book.get_biff_data())


def endless_strings():
    """A shared string whose phonetic part has a negative length, which leads back to its start."""
    book = xlwt.Workbook()
    book.add_sheet("Data").write(0, 0, "abcdefgh")
    honest = struct.pack("<iiHB", 1, 1, 8, 0) + b"abcdefgh"
    circular = struct.pack("<iiHBi", 1, 2**31 - 1, 4, 4, -11) + b"abcd"
    assert honest in book.get_biff_data()
    return old_workbook(book.get_biff_data().replace(honest, circular))


def circular_directory():
    data = bytearray(as_xls(ROWS))
    entry = data.index("Workbook".encode("utf-16-le"))
    data[entry + 68 : entry + 76] = struct.pack("<ii", 1, 1)
    return bytes(data)


ENTITIES = "<!DOCTYPE x [<!ENTITY a 'aaaaaaaaaa'><!ENTITY b '&a;&a;&a;&a;&a;&a;&a;&a;'>]>"
DELTA = {"use_dictionary": False, "column_encoding": {"note": "DELTA_BYTE_ARRAY"}, "write_statistics": False}

# Each file, and what its refusal says.
REFUSED = {
    "a row of empty cells": (lambda: in_sheet("<row>" + "<c/>" * 2_000_000 + "</row>"), "cells in one row"),
    "styles": (lambda: workbook(STYLES, "</cellXfs>", "<xf/>" * 500_000), "cell styles"),
    "sheets": (lambda: workbook("xl/workbook.xml", "</sheets>", '<sheet name="a"/>' * 30_000), "sheets"),
    "shared strings": (lambda: workbook(STRINGS, "</sst>", "<si><t>ab</t></si>" * 1_200_000), "far too much"),
    "nesting": (lambda: in_sheet("<a>" * 500_000 + "</a>" * 500_000), "damaged"),
    "a long tag": (lambda: in_sheet(f'<a b="{"c" * 5_000_000}"/>'), "damaged"),
    "names": (lambda: in_sheet("".join(f"<a{n}/>" for n in range(50_000))), "damaged"),
    "entities": (lambda: workbook(SHEET, "<worksheet", ENTITIES), "damaged"),
    "bzip2": (lambda: workbook(SHEET, "</sheetData>", "", zipfile.ZIP_BZIP2), "damaged"),
    "a far row": (lambda: in_sheet('<row r="999999999"><c><v>1</v></c></row>'), "rows"),
    "endless strings": (endless_strings, "damaged"),
    "a circular directory": (circular_directory, "damaged"),
    "an odd histogram": (odd_histogram, "damaged"),
    "overstated lengths": (lambda: overstated_lengths("DELTA_LENGTH_BYTE_ARRAY"), "200 MB of memory"),
    "overstated suffixes": (lambda: overstated_lengths("DELTA_BYTE_ARRAY"), "200 MB of memory"),
    "long text repeated": (
        lambda: parquet(
            {"zip": repeated("10001", 50_000)} | {f"n{n}": repeated("x" * 120, 50_000) for n in range(30)}
        ),
        "far too much",
    ),
    "quotes over many lines": (lambda: b"zip,units\n10001,5\n" + b'"a\n",' * 300_000, "quotation mark"),
}
# Each file, and the units in it.
READ = {
    "a long cell": (lambda: workbook(STRINGS, "</sst>", f"<si><t>{'x' * 15_000_000}</t></si>"), 8),
    "merged cells": (lambda: workbook(SHEET, "</worksheet>", '<mergeCell ref="A1:XFD99999"/>' * 20_000), 8),
    "defined names": (lambda: workbook("xl/workbook.xml", "</workbook>", "<definedName/>" * 20_000), 8),
    "fonts": (lambda: workbook(STYLES, "</fonts>", "<font/>" * 20_000), 8),
    "far cells": (lambda: far_cells(500), 500),
    "fixed-length values": (lambda: beside_zip_codes(b"x" * 100_000, pa.binary(100_000), 2000), 2000),
    "fixed-length nulls": (lambda: beside_zip_codes(None, pa.binary(100_000), 2000), 2000),
    "prefixes": (lambda: beside_zip_codes("x" * 100_000, pa.string(), 2000, **DELTA), 2000),
    "a long word": (lambda: parquet({"zip": ["10001"] * 300, "note": repeated("x" * 10**6, 300)}), 300),
    "many separators": (lambda: b"zip,units\n" + (b"10001,1" + b"," * 200_000 + b"\n") * 20, 20),
    "many spaces": (lambda: b"zip\n10001\n1" + b" " * 100_000 + b"x\n60614\n", 2),
}
