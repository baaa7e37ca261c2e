"""Streams a Parquet file in batches of bounded size, however its values are encoded."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from drama_core._utils.progress import need, tick
from drama_core.io.tables.parquet_pages import footer_size, pages, row_groups
from drama_core.io.tables.sheet import (
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_LISTED,
    Allowance,
    Row,
    Sheet,
    cell_text,
    check_unpacked,
    refusing_damage,
)

KIND = "Parquet file"
BATCH_ROWS, BATCH_CELLS, BATCH_BYTES = 4096, 50_000, 8_000_000
BATCH_COPIES = 5
FOOTER_FACTOR = 30  # memory for each byte of the footer
PAGE_OVERHEAD = 200  # characters of the allowance, since columns can be made to share their pages


def parquet_sheet(data: bytes) -> Sheet:
    with refusing_damage(KIND):
        file = _File(data)
    return Sheet("", file.rows, file.allowance, stated_rows=file.facts.num_rows)


class _File:
    """Only columns of plain values are read, and no lists or records."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.allowance = Allowance(len(data))
        need("footer", FOOTER_FACTOR * footer_size(data))
        self.facts = pq.ParquetFile(pa.BufferReader(data), thrift_container_size_limit=MAX_LISTED).metadata
        leaves = enumerate(map(self.facts.schema.column, range(self.facts.num_columns)))
        plain = [
            (at, leaf) for at, leaf in leaves if leaf.path == leaf.name and not leaf.max_repetition_level
        ]
        self.columns = dict(plain[:MAX_COLUMNS])
        self.groups = row_groups(data)
        # Read as a dictionary, a long text can be shortened before it is repeated.
        texts = [
            at
            for at, leaf in self.columns.items()
            if leaf.physical_type == "BYTE_ARRAY" and all(group[at].fits_dictionary for group in self.groups)
        ]
        self.file = pq.ParquetFile(
            pa.BufferReader(data), metadata=self.facts, read_dictionary=texts, pre_buffer=False
        )
        empty = self.file.reader.read_row_groups([], list(self.columns), use_threads=False)
        self.as_dictionary = {
            at
            for at, field in zip(self.columns, empty.schema, strict=True)
            if at in texts and pa.types.is_dictionary(field.type)
        }
        self.batch_rows = self._weigh()

    def _weigh(self) -> list[int]:
        """Refuses a file that unpacks to too much. Returns, for each row group, the rows in a batch."""
        unpacked, peak, batch_rows = 0, 0, []
        for group in self.groups:
            held = longest_row = 0
            for at, leaf in self.columns.items():
                total = largest = dictionary = 0
                for page in pages(self.data, group[at], leaf.max_definition_level > 0):
                    self.allowance.spend(PAGE_OVERHEAD)
                    total += page.size
                    check_unpacked(unpacked + total, len(self.data), KIND)
                    largest = max(largest, page.size)
                    dictionary += page.size * page.is_dictionary
                unpacked += total
                held += largest + dictionary + 2 * total * (at in self.as_dictionary)
                if leaf.physical_type == "FIXED_LEN_BYTE_ARRAY":
                    longest_row += leaf.length
                elif leaf.physical_type == "BYTE_ARRAY" and at not in self.as_dictionary:
                    longest_row += total  # a value can grow from the one before it, page after page
            check_unpacked(longest_row, len(self.data), KIND)
            rows = min(BATCH_ROWS, BATCH_CELLS // (len(self.columns) or 1), BATCH_BYTES // (longest_row or 1))
            batch_rows.append(max(rows, 1))
            peak = max(peak, held + BATCH_COPIES * longest_row * min(batch_rows[-1], self.facts.num_rows))
        need("pages", peak)
        return batch_rows

    def rows(self) -> Iterator[Row]:
        number = 1
        yield number, [leaf.name for leaf in self.columns.values()]
        with refusing_damage(KIND):
            for group, size in enumerate(self.batch_rows if self.columns else []):
                for batch in self.file.reader.iter_batches(size, [group], list(self.columns), False):
                    tick()
                    for cells in zip(*map(self._texts, batch.columns), strict=True):
                        number += 1
                        yield number, list(cells)

    def _texts(self, column: pa.Array) -> list[str]:
        if isinstance(column, pa.ExtensionArray):
            return self._texts(column.storage)
        kind = column.type
        if pa.types.is_dictionary(kind):
            used, positions = np.unique(column.indices.cast(pa.int64()).fill_null(-1), return_inverse=True)
            words = self._texts(column.dictionary.take(pa.array(used, mask=used < 0)))
            return [words[position] for position in positions.tolist()]
        # The part of a long value that is cut off was work too.
        self.allowance.spend(max(0, column.nbytes - MAX_CELL_LENGTH * len(column)) // 10)
        if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            return [cell_text(cell) for cell in column.to_pylist()]
        if "binary" in str(kind):
            return [(cell or b"")[:MAX_CELL_LENGTH].decode(errors="replace") for cell in column.to_pylist()]
        texts = pc.utf8_slice_codeunits(column.cast(pa.string()), 0, MAX_CELL_LENGTH).fill_null("")
        return texts.to_numpy(zero_copy_only=False).tolist()
