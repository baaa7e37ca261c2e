"""What a Parquet column really unpacks to, from the headers of its pages.

Arrow allocates what each page's header asks for, whatever the file's footer says, and does not expose
those headers.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pyarrow as pa

from drama_core._utils.progress import tick
from drama_core.io.tables.thrift import Cursor

# Field numbers in the footer, a row group, a column and that column's details.
ROW_GROUPS, COLUMNS, DETAILS = 4, 1, 3
ENCODINGS, CODEC, CHUNK_VALUES, DATA_OFFSET, DICTIONARY_OFFSET = 2, 4, 5, 9, 11
CODECS = [None, "snappy", "gzip", "lzo", "brotli", "lz4_raw", "zstd", "lz4_raw"]
# Field numbers in a page's header, and in the headers nested in it.
UNPACKED_SIZE, PACKED_SIZE, DATA, DICTIONARY, DATA_V2 = 2, 3, 5, 7, 8
VALUE_COUNT, ENCODING, LEVEL_ENCODING = 1, 2, 3
ENCODING_V2, LEVEL_SIZES_V2, IS_PACKED_V2 = 4, (5, 6), 7
RUN_LENGTH = 3
LISTS_OF_LENGTHS = {6: 1, 7: 2}  # at the start of a page in DELTA_LENGTH_BYTE_ARRAY and DELTA_BYTE_ARRAY
DICTIONARY_ENTRY_BYTES = 16


class Page(NamedTuple):
    """`size` is the memory that the page takes once unpacked."""

    size: int
    is_dictionary: bool


class Chunk(NamedTuple):
    """One column of one row group."""

    start: int
    values: int
    codec: str | None
    fits_dictionary: bool


def row_groups(data: bytes) -> list[list[Chunk]]:
    """From the footer. Asking Arrow for a damaged chunk's details would abort the whole process."""
    footer = Cursor(data, len(data) - 8 - footer_size(data)).fields()
    return [[_chunk(column[DETAILS]) for column in group[COLUMNS]] for group in footer[ROW_GROUPS]]


def footer_size(data: bytes) -> int:
    return min(int.from_bytes(data[-8:-4], "little"), len(data))


def _chunk(details: dict[int, Any]) -> Chunk:
    start = details[DATA_OFFSET]
    if 0 < details.get(DICTIONARY_OFFSET, 0) < start:
        start = details[DICTIONARY_OFFSET]
    fits_dictionary = LISTS_OF_LENGTHS.keys().isdisjoint(details[ENCODINGS])
    return Chunk(start, details[CHUNK_VALUES], CODECS[details[CODEC]], fits_dictionary)


def pages(data: bytes, chunk: Chunk, nullable: bool) -> Iterator[Page]:
    """The pages that Arrow will read for `chunk`.

    A page is looked into only once the caller has accepted its size and asks for the next.
    """
    cursor = Cursor(data, chunk.start)
    values = 0
    while values < chunk.values:
        header = cursor.fields()
        details = header.get(DATA) or header.get(DATA_V2) or header.get(DICTIONARY) or {}
        size = header[UNPACKED_SIZE]
        packed = header[PACKED_SIZE]
        count = details.get(VALUE_COUNT, 0)
        if min(chunk.start, size, packed, count) < 0 or not _is_of_one_kind(header):
            raise ValueError("A page's header contradicts itself.")
        cursor.position += packed
        if DICTIONARY in header:
            yield Page(max(size, packed, DICTIONARY_ENTRY_BYTES * count), True)
        else:
            values += count
            lists = LISTS_OF_LENGTHS.get(details.get(ENCODING if DATA in header else ENCODING_V2, 0), 0)
            yield Page(max(size, packed) + 4 * lists * count, False)
            if lists:
                content = _values(data[cursor.position - packed : cursor.position], header, chunk, nullable)
                for _ in range(lists if content.position < len(content.data) else 0):
                    _skip_lengths(content, count)


def _values(page: bytes, header: dict[int, Any], chunk: Chunk, nullable: bool) -> Cursor:
    """A data page unpacked, at its first value. Before that come the levels, which mark the nulls."""
    size, is_packed = header[UNPACKED_SIZE], chunk.codec is not None
    if DATA_V2 in header:
        levels = sum(header[DATA_V2][field] for field in LEVEL_SIZES_V2)
        page, size = page[levels:], size - levels
        is_packed &= header[DATA_V2].get(IS_PACKED_V2, True)
    if is_packed and size:
        page = pa.decompress(page, size, chunk.codec, asbytes=True)
    if DATA_V2 in header or not nullable:
        return Cursor(page, 0)
    if header[DATA][LEVEL_ENCODING] == RUN_LENGTH:
        return Cursor(page, 4 + int.from_bytes(page[:4], "little"))
    return Cursor(page, (header[DATA][VALUE_COUNT] + 7) // 8)


def _is_of_one_kind(header: dict[int, Any]) -> bool:
    """Field 1 states the kind of page, and only that kind's details may follow."""
    expected = {0: {DATA}, 2: {DICTIONARY}, 3: {DATA_V2}}.get(header[1], set())
    return header.keys() & {DATA, DICTIONARY, DATA_V2} == expected


def _skip_lengths(cursor: Cursor, most: int) -> None:
    """Passes a delta-encoded list. Arrow unpacks all that it claims to hold, before reading a value."""
    block, parts, count, _ = (cursor.unsigned() for _ in range(4))
    if count > most or not 0 < parts <= block:
        raise ValueError("A page lists more lengths than it has values.")
    left = count - 1
    while left > 0:
        tick()
        cursor.signed()
        for width in [cursor.byte() for _ in range(parts)]:
            cursor.position += width * (block // parts) // 8 * (left > 0)
            left -= block // parts
