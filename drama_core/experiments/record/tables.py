"""The tables that a visitor uploaded or pasted, with their answers about how to read each."""

import inspect
import io
import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import msgspec

from drama_core._utils.cache import digest, megabytes_of
from drama_core._utils.errors import InputError
from drama_core._utils.lazy import cached_property
from drama_core._utils.text import count
from drama_core.experiments.backtest.settings import Settings, names_in, stand_ins, suits
from drama_core.experiments.scenarios.base import Data
from drama_core.experiments.scenarios.from_demand import value_source
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.orders.reader import read_demand, read_quietly
from drama_core.io.rates import rates_with_report
from drama_core.io.roles import Report
from drama_core.io.tables.sheet import MAX_FILES
from drama_core.io.warehouses import MOST_WAREHOUSES, read_warehouses, warehouses_with_report

Kind = Literal["orders", "warehouses", "rates", "new orders"]
ORDERS: Kind = "orders"
WAREHOUSES: Kind = "warehouses"
RATES: Kind = "rates"
NEW_ORDERS: Kind = "new orders"
ARGUMENTS = {
    kind: set(inspect.signature(reader).parameters) - {"source", "max_rows", "known"}  # type: ignore[arg-type]
    for kind, reader in {ORDERS: read_demand, WAREHOUSES: read_warehouses, RATES: rates_with_report}.items()
}
ARGUMENTS[NEW_ORDERS] = ARGUMENTS[ORDERS]
# Naming one kind of place, or a plain value, withdraws the other kinds.
RIVALS = [{"zip"}, {"lat", "lon"}, {"place"}, {"value"}]
MAX_LEFT_OUT_ROWS = MAX_NEW_ROWS = 50_000


class File(Data, frozen=True):
    """`packed` is the file's `size` bytes, compressed."""

    name: Annotated[str, msgspec.Meta(max_length=100)]
    size: Annotated[int, msgspec.Meta(ge=0)]
    packed: bytes

    def start(self) -> bytes:
        """Enough to tell its format."""
        return self._unpacked(8)[0]

    def _unpacked(self, most: int) -> tuple[bytes, bool]:
        unpacker = zlib.decompressobj()
        try:
            return unpacker.decompress(self.packed, most), unpacker.eof
        except zlib.error:
            return b"", False

    def content(self) -> bytes:
        content, is_whole = self._unpacked(self.size + 1)
        if not is_whole or len(content) != self.size:
            raise InputError(f"The saved copy of {self.name} is damaged. Save it again, or upload the table.")
        return content


class Table(Data, frozen=True):
    """One file, or several to join. `choices` are its reader's arguments.

    A table of stock may name, without placing them, the warehouses that were `known` when it came.
    """

    files: Annotated[tuple[File, ...], msgspec.Meta(min_length=1, max_length=MAX_FILES)]
    choices: dict[str, str | bool | int | tuple[str, ...] | None] = {}
    confirmed: bool = False
    pasted: bool = False
    known: Annotated[tuple[Warehouse, ...], msgspec.Meta(max_length=MOST_WAREHOUSES)] = ()

    @classmethod
    def of(cls, files: Sequence[tuple[str, bytes]], pasted: bool = False) -> "Table":
        """From each file's name and content."""
        packed = tuple(File(name, len(content), zlib.compress(content, 1)) for name, content in files)
        return cls(packed, pasted=pasted)

    @property
    def name(self) -> str:
        others = len(self.files) - 1
        return self.files[0].name + (f" and {count(others, 'more file')}" if others else "")

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)

    def source(self, contents: Sequence[bytes] = ()) -> Any:
        """What a reader takes. Giving the files' `contents`, where they are at hand, saves a copy of them."""
        files = [io.BytesIO(each) for each in contents or map(File.content, self.files)]
        for opened, file in zip(files, self.files, strict=True):
            opened.name = file.name
        return files if len(files) > 1 else files[0].getvalue()

    def reads_like(self, other: "Table") -> bool:
        return (self.files, self.choices, self.known) == (other.files, other.choices, other.known)

    def choosing(self, arguments: Mapping[str, Any]) -> "Table":
        """Another sheet has other columns, so it starts afresh."""
        named = {role for role, choice in arguments.items() if choice}
        withdrawn = set[str]()
        if any(named & kind for kind in RIVALS):
            withdrawn = {role for kind in RIVALS if not named & kind for role in kind}
        earlier = {} if "sheet" in arguments else self.choices
        kept = {role: choice for role, choice in earlier.items() if role not in withdrawn}
        given = {role: tuple(each) if isinstance(each, list) else each for role, each in arguments.items()}
        return self.replace(choices=kept | given)


@dataclass(frozen=True, eq=False)
class Orders:
    """`demand` has its rows only if they are dated. `identity` is a digest of their table."""

    demand: Demand
    source: Observed | DistanceSaved
    identity: str

    @cached_property
    def stand_ins(self) -> tuple[Warehouse, ...]:
        """Warehouses to use until the visitor names their own."""
        assert isinstance(self.source, DistanceSaved)
        if self.demand.orders is None:
            return self.source.warehouses
        return Settings.warehouses if suits(self.demand, Settings.warehouses) else stand_ins(self.demand)

    @cached_property
    def megabytes(self) -> float:
        return megabytes_of(self.source) + _megabytes(self.demand)

    @cached_property
    def names(self) -> dict[str, list[str]]:
        return {column: names_in(self.demand, column) for column in ("product", "category")}


@dataclass(frozen=True, eq=False)
class Reading:
    """`content` is the table's `Orders`, warehouses, bands with their unit, or `Demand` of new orders."""

    table: Table
    report: Report
    content: Any

    @property
    def demand(self) -> Demand | None:
        demand = getattr(self.content, "demand", self.content)
        return demand if isinstance(demand, Demand) else None

    @property
    def megabytes(self) -> float:
        """What it holds besides the record."""
        if isinstance(self.content, Demand):
            return _megabytes(self.content)
        return self.content.megabytes if isinstance(self.content, Orders) else 0


def _megabytes(demand: Demand) -> float:
    """Its arrays are counted where they lie, since a copy of them would be large."""
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(demand, protocol=5, buffer_callback=arrays.append)
    return (len(rest) + sum(memoryview(each).nbytes for each in arrays)) / 1e6


def read(kind: Kind, table: Table, max_rows: int | None = None, contents: Sequence[bytes] = ()) -> Reading:
    choices: dict[str, Any] = table.choices
    if unknown := choices.keys() - ARGUMENTS[kind]:
        raise InputError(f"There is no choice “{min(unknown)[:40]}” for a table of {kind}. Save it again.")
    if kind == WAREHOUSES:
        sites, report = warehouses_with_report(table.source(contents), known=table.known, **choices)
        return Reading(table, report, tuple(sites))
    if kind == RATES:
        bands, unit, report = rates_with_report(table.source(contents), **choices)
        return Reading(table, report, (bands, unit))
    if kind == NEW_ORDERS:
        new = read_quietly(
            table.source(contents), max_rows=min(max_rows or MAX_NEW_ROWS, MAX_NEW_ROWS), **choices
        )
        if not new.has_locations:
            raise InputError("No column says where these orders go. Choose one, or add a ZIP code or a city.")
        return Reading(table, Report(new.roles, new.notes, new.all_sheets, new.all_columns), new)
    demand = read_quietly(table.source(contents), max_rows=max_rows, **choices)
    source, notes = value_source(demand)
    source.distribution()  # which may refuse it
    if len(demand.left_out) > MAX_LEFT_OUT_ROWS:
        notes.append(f"The download has the first {MAX_LEFT_OUT_ROWS:,} rows that were left out.")
    demand = replace(demand, left_out=demand.left_out.head(MAX_LEFT_OUT_ROWS).copy())
    demand = replace(demand, undated=None, rows=None, unusable=None)  # only new orders need them
    if demand.orders is None:
        demand = replace(demand, table=demand.table.head(0).copy())
    report = Report(demand.roles, demand.notes + notes, demand.all_sheets, demand.all_columns)
    return Reading(table, report, Orders(demand, source, digest(table.files, choices)))
