"""Reads the sheets of an OpenDocument spreadsheet, which all lie in one XML part."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from drama_core._utils.errors import InputError
from drama_core._utils.progress import need
from drama_core.io.tables.archives import open_zip
from drama_core.io.tables.sheet import (
    CELL_OVERHEAD,
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_LISTED,
    MAX_STYLES,
    Allowance,
    Row,
    Sheet,
    cell_text,
    check_count,
    refusing_damage,
)
from drama_core.io.tables.xml_stream import FREE_TAGS, TAGS_PER_BYTE, Attributes, Listener

BETWEEN_CELLS = "\0"  # XML cannot hold this character
ROW_BYTES = 160
_CELLS = ("table-cell", "covered-table-cell")


@dataclass
class _Page:
    """`runs` holds, for each run of equal rows, its first number, its length and its cells joined."""

    name: str
    hidden: bool
    runs: list[tuple[int, int, str]] = field(default_factory=list)


def ods_sheets(data: bytes) -> list[Sheet]:
    content = _Content(Allowance(len(data)))
    with refusing_damage("workbook"), open_zip(data, "workbook").open("content.xml") as stream:
        content.read(stream, Allowance(len(data), FREE_TAGS, TAGS_PER_BYTE))
    if not content.pages:
        raise InputError("The document has no sheet of cells. Save the table as ods, xlsx or CSV.")
    allowance = Allowance(len(data))
    return [Sheet(page.name, partial(_rows, page), allowance, hidden=page.hidden) for page in content.pages]


def _rows(page: _Page) -> Iterator[Row]:
    for first, length, text in page.runs:
        for number in range(first, first + length):
            yield number, text.split(BETWEEN_CELLS)


class _Content(Listener):
    def __init__(self, allowance: Allowance) -> None:
        super().__init__()
        self.pages: list[_Page] = []
        self._allowance = allowance
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._number = self._repeats = 1
        self._column = self._memory = 0
        self._row: list[str] = []
        self._cell: Attributes = {}
        self._paragraphs = ""
        self._in_comment = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name in _CELLS:
            self._cell = attributes
            self._paragraphs = ""
        elif name == "p":
            self.text.clear()
        elif name in ("s", "tab", "line-break"):
            self.text.append(" ")
        elif name == "annotation":
            self._in_comment = True
        elif name == "table-row":
            self._repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self._row = []
            self._column = 0
        elif name == "table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.pages.append(_Page(attributes.get("table:name", "")[:MAX_CELL_LENGTH], hidden))
            self._number = 1
            check_count(len(self.pages), MAX_LISTED, "sheets")
        elif name == "style":
            self._style = attributes.get("style:name", "")[:MAX_CELL_LENGTH]
        elif name == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
            check_count(len(self._hidden_styles), MAX_STYLES, "styles")

    def end(self, name: str) -> None:
        if name == "p" and not self._in_comment:
            self._paragraphs = f"{self._paragraphs} {''.join(self.text)}".strip()[:MAX_CELL_LENGTH]
        elif name == "annotation":
            self._in_comment = False
        elif name in _CELLS:
            self._end_cell()
        elif name == "table-row":
            if self._row:
                self._keep(BETWEEN_CELLS.join(self._row))
            self._number += self._repeats

    def _end_cell(self) -> None:
        first = self._column
        self._column += max(1, int(self._cell.get("table:number-columns-repeated", 1)))
        if first < MAX_COLUMNS and (text := self._value()):
            self._row += [""] * (first - len(self._row))
            self._row += [text] * (min(self._column, MAX_COLUMNS) - first)

    def _value(self) -> str:
        if "office:date-value" in self._cell:
            return cell_text(self._cell["office:date-value"])
        if "office:value" in self._cell and not self._paragraphs.startswith(("#", "Err:")):
            number = float(self._cell["office:value"])
            return cell_text(int(number) if number.is_integer() else number)
        return self._paragraphs

    def _keep(self, text: str) -> None:
        self._allowance.spend(len(text) + CELL_OVERHEAD * len(self._row))
        runs = self.pages[-1].runs
        runs.append((self._number, self._repeats, text))
        self._memory += ROW_BYTES + len(text)
        if len(runs) % 256 == 0:
            need("cells", self._memory)
