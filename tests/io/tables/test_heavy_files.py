import datetime
import io
import tracemalloc

import openpyxl
import pyarrow as pa
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import drama_core as dc
from drama_core._utils.progress import watching
from drama_core.io.tables.cell_text import cell_text
from drama_core.io.tables.formats import open_sheets
from tests.io.fuzzing import as_text, as_xls, as_xlsx
from tests.io.tables.heavy_files import READ, REFUSED, ROWS, SHEET, STRINGS, workbook


@pytest.mark.parametrize("name", REFUSED)
def test_a_small_file_that_means_much_work_is_refused(name):
    build, message = REFUSED[name]
    with pytest.raises(dc.InputError, match=message):
        dc.read_demand(build())


@pytest.mark.parametrize("name", READ)
def test_what_is_not_needed_takes_little_memory(name):
    build, units = READ[name]
    data, arrow = build(), [pa.total_allocated_bytes()]
    dc.read_demand(b"zip\n10001")
    tracemalloc.start()
    try:
        with watching(lambda idle: arrow.append(pa.total_allocated_bytes())):
            assert dc.read_demand(data).table["weight"].sum() == units
        assert tracemalloc.get_traced_memory()[1] + max(arrow) - arrow[0] < 60e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", [dc.InputError, RuntimeError])
@pytest.mark.parametrize("save", [as_text, as_xlsx, as_xls])
def test_a_stop_is_never_taken_for_damage(save, kind):
    data, stop = save(ROWS), kind("Stop")
    for allowed in (0, 1, 2, 3, 5, 8, 13, 19):
        left = iter(range(allowed))

        def watcher(idle, left=left):
            if next(left, None) is None:
                raise stop

        with pytest.raises(kind) as raised, watching(watcher):
            dc.read_demand(data)
        assert raised.value is stop


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_cells_of_every_kind_are_read_as_openpyxl_reads_them(epoch):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch
    moment = datetime.datetime(2025, 3, 14, 9, 30)
    book.active.append([1, -1.234, 1e-20, 2**60, True, None, " a & <b> ", "=1+1", "#N/A", "é" * 200])
    book.active.append([moment, moment.date(), moment.time(), datetime.timedelta(hours=30)])
    book.active["C7"] = CellRichText("plain ", TextBlock(InlineFont(b=True), "bold"))
    book.save(file)
    plainly = openpyxl.load_workbook(file, data_only=True).active
    expected = {(c.row, c.column): cell_text(c.value) for row in plainly for c in row if c.value is not None}
    (sheet,) = open_sheets(file)
    found = {(row, at): text for row, cells in sheet.rows() for at, text in enumerate(cells, start=1) if text}
    assert found == expected


def test_shared_strings_join_their_runs_and_drop_the_phonetic_guide():
    strings = "<si><t/></si><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>"
    row = '<x:row xmlns:x="x"><x:c t="s"><x:v>0</x:v></x:c><x:c t="s"><x:v>1</x:v></x:c></x:row>'
    data = workbook(SHEET, "</sheetData>", row, base=workbook(STRINGS, "</sst>", strings))
    assert list(open_sheets(data)[0].rows())[-1] == (4, ["", "東京"])
