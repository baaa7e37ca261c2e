import datetime
import random
import struct
from decimal import Decimal

import psutil
import pyarrow as pa
import pytest
import xlwt

import drama_core as dc
from drama_core._utils.progress import processor_seconds, watching, weighing
from drama_core.io.tables import worker
from drama_core.io.tables.formats import open_sheets
from tests.io.fuzzing import as_xls
from tests.io.tables.heavy_files import old_workbook, parquet
from tests.io.tables.test_containers import zipped


def rows_of(data):
    return [row for row in open_sheets(data)[0].rows() if any(row[1])]


def long_parquet():
    return parquet({"zip": ["10001"] * 900_000})


def test_xls_cells_keep_their_places_and_meanings():
    cells = ["", 2134.0, 1.234, True, "é", datetime.datetime(2025, 3, 14, 9, 30)]
    assert rows_of(as_xls([[], [], cells])) == [
        (3, ["", "2134", "1.2340", "True", "é", "2025-03-14 09:30:00"])
    ]


def test_parquet_cells_of_every_kind():
    moment = pa.array([datetime.datetime(2025, 3, 14, 9)], pa.timestamp("ms"))
    columns = {"a": [7], "b": [Decimal("1.234")], "c": moment, "d": [[1]], "e": [b"x"], "f": pa.nulls(1)}
    assert rows_of(parquet(columns)) == [
        (1, ["a", "b", "c", "e", "f"]),
        (2, ["7", "1.2340", "2025-03-14 09:00:00.000", "x", ""]),
    ]


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_LENGTH_BYTE_ARRAY", "DELTA_BYTE_ARRAY"])
def test_parquet_text_in_any_encoding_over_many_row_groups(encoding):
    texts = [str(7 ** (n % 23)) if n % 5 else None for n in range(700)]
    data = parquet({"a": texts}, use_dictionary=False, column_encoding=encoding, row_group_size=90)
    assert rows_of(data)[1:] == [(n, [text]) for n, text in enumerate(texts, start=2) if text]


def test_a_binary_workbook():
    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    cells = b"".join(
        record(0, struct.pack("<I", row) + bytes(21))
        + record(6, struct.pack("<II", 0, 0) + text(code))
        + record(5, struct.pack("<IId", 1, 0, units))
        for row, (code, units) in enumerate([("02134", 2), ("60614", 3)])
    )
    sheet = record(156, struct.pack("<II", 0, 1) + text("a") + text("Orders"))
    link = '<Relationship Id="a" Type="x/worksheet" Target="worksheets/sheet1.bin"/>'
    extent = record(148, struct.pack("<4I", 0, 1, 0, 1))
    parts = {
        "xl/workbook.bin": record(131) + record(143) + sheet + record(144) + record(157) + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/worksheets/sheet1.bin": record(129) + extent + record(145) + cells + record(146) + record(130),
    }
    assert dc.read_demand(zipped(parts)).table["weight"].tolist() == [2, 3]


def test_a_stray_cell_is_stopped_at_the_cap_on_memory():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "zip")
    sheet.write(65_535, 255, "stray")
    with pytest.raises(dc.InputError, match=r"needs over 200 MB.*save it as CSV"):
        dc.read_demand(old_workbook(book.get_biff_data()))


def test_slow_work_is_stopped_at_the_cap_on_time(monkeypatch):
    monkeypatch.setattr(worker, "FREE_SECONDS", 0)
    with pytest.raises(dc.InputError, match="seconds to read"):
        dc.read_demand(long_parquet())


def test_too_many_rows_are_refused_unread():
    with pytest.raises(dc.InputError, match="more than 5,000 rows"):
        open_sheets(long_parquet(), max_rows=5000)


def test_a_caller_sees_the_workers_costs_and_can_stop_it():
    others = set(psutil.Process().children())
    began, megabytes, workers = processor_seconds(), [], set()

    def watcher(idle):
        workers.update(set(psutil.Process().children()) - others)
        if len(megabytes) > 3:
            raise RuntimeError(sum(sum(each.cpu_times()[:2]) for each in workers))

    weigh = weighing(lambda purpose, size: megabytes.append(size))
    with pytest.raises(RuntimeError) as stop, watching(watcher), weigh:
        open_sheets(long_parquet())
    assert processor_seconds() - began >= stop.value.args[0] - 0.02
    assert max(megabytes) > 0
    assert workers
    assert not any(each.is_running() for each in workers)


def test_a_long_answer_survives_pauses_while_it_is_written(monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    monkeypatch.setattr(worker, "POLL_SECONDS", 0.0001)
    texts = [random.Random(n).randbytes(200).hex() for n in range(10_000)]
    assert [cells for _, cells in rows_of(parquet({"a": texts}))[1:]] == [[text] for text in texts]
