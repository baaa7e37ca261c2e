import gzip
import io
from datetime import UTC, datetime
from importlib.resources import files

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import drama_core as dc
from drama_core.io.tables.dates import read_dates
from drama_core.io.tables.formats import open_sheets
from drama_core.io.tables.table import Table

LIMIT = 30


def written(frame, method, **options):
    file = io.BytesIO()
    getattr(frame, method)(file, index=False, **options)
    return file.getvalue()


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


WRITERS = {
    "CSV": csv,
    "CSV with no last line end": lambda frame: csv(frame).strip(),
    "CSV with a title and blank lines": lambda frame: b"Orders\n\n" + csv(frame) + b",,\n" * 5,
    "CSV with lines in its cells": lambda frame: csv(frame.assign(note="two\nlines")),
    "CSV with carriage returns": lambda frame: csv(frame, lineterminator="\r"),
    "UTF-16": lambda frame: frame.assign(note="上").to_csv(index=False, sep="\t").encode("utf-16"),
    "gzip": lambda frame: gzip.compress(csv(frame)),
    "JSON": lambda frame: frame.to_json(orient="records").encode(),
    "JSON rows": lambda frame: frame.to_json(orient="split", index=False).encode(),
    "JSON lines": lambda frame: frame.to_json(orient="records", lines=True).encode(),
    "HTML": lambda frame: frame.to_html(index=False).encode(),
    "xlsx": lambda frame: written(frame, "to_excel"),
    "Parquet": lambda frame: written(frame, "to_parquet"),
    "DataFrame": lambda frame: frame,
    "two files": lambda frame: [csv(frame[:10]), csv(frame[10:])],
}


@pytest.mark.parametrize("kind", WRITERS)
def test_one_row_past_the_limit_is_refused_before_the_rows_are_read(kind, monkeypatch):
    def read(rows):
        frame = pd.DataFrame({"zip": 10001 + pd.RangeIndex(rows), "units": 2, "note": "none"})
        first, *others = [
            Table(each, "zip|units", LIMIT) for each in open_sheets(WRITERS[kind](frame), LIMIT)
        ]
        first.join(others)
        return first.read(["zip"])

    assert len(read(LIMIT).rows) == LIMIT
    monkeypatch.setattr(Table, "_body_batches", lambda _: pytest.fail("The rows were read."))
    with pytest.raises(dc.InputError, match="more than 30 rows"):
        read(LIMIT + 1)


@pytest.mark.parametrize(
    ("zone", "unit"), [("Only/Python", "ns"), ("America/New_York", "s"), ("-05:00", "us")]
)
def test_parquet_times_need_no_table_of_zones_in_arrow(zone, unit, tmp_path, monkeypatch):
    new_york = pytest.importorskip("tzdata") and files("tzdata.zoneinfo.America") / "New_York"
    (tmp_path / "Only").mkdir()
    (tmp_path / "Only" / "Python").write_bytes(new_york.read_bytes())
    monkeypatch.setenv("PYTHONTZPATH", str(tmp_path))
    times = pa.array([datetime(2024, 1, 2, 3, tzinfo=UTC), None], pa.timestamp(unit, "UTC"))
    file = io.BytesIO()
    pq.write_table(pa.table({"date": times.cast(pa.timestamp(unit, zone)), "units": [1, 2]}), file)
    (sheet,) = open_sheets(file.getvalue())
    cells = [row[0] for _, row in sheet.rows()]
    assert cells == ["date", "2024-01-01 22:00:00-05:00", ""]
    assert read_dates(pa.array(cells[1:2]), "date").seconds[0] > 0
