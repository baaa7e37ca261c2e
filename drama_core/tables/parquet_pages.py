"""What a Parquet column really unpacks to, from the headers of its pages.

Arrow allocates what each page's header asks for, whatever the file's footer says, and does not expose
those headers. They are in Thrift's compact encoding.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

# Field numbers in a page's header, and in the headers nested in it.
UNPACKED_SIZE, PACKED_SIZE, DATA, DICTIONARY, DATA_V2 = 2, 3, 5, 7, 8
VALUE_COUNT = 1
MAX_FIELDS = 40
DICTIONARY_ENTRY_BYTES = 16


class Page(NamedTuple):
    """`size` is the memory that the page takes once unpacked."""

    size: int
    is_dictionary: bool


class _Cursor:
    def __init__(self, data: bytes, position: int) -> None:
        self.data = data
        self.position = position

    def byte(self) -> int:
        self.position += 1
        return self.data[self.position - 1]

    def unsigned(self) -> int:
        number = 0
        for shift in range(0, 70, 7):
            byte = self.byte()
            number |= (byte & 0x7F) << shift
            if byte < 0x80:
                return number
        raise ValueError("A number does not end.")

    def signed(self) -> int:
        number = self.unsigned()
        return (number >> 1) ^ -(number & 1)

    def fields(self) -> dict[int, Any]:
        found: dict[int, Any] = {}
        number = 0
        for _ in range(MAX_FIELDS):
            if (byte := self.byte()) == 0:
                return found
            step, kind = divmod(byte, 16)
            number = number + step if step else self.signed()
            if number in found or not 0 < number < MAX_FIELDS:
                break
            found[number] = self._value(kind)
        raise ValueError("A page's header has fields that Parquet does not.")

    def _value(self, kind: int) -> Any:
        match kind:
            case 1 | 2:
                return kind == 1
            case 4 | 5 | 6:
                return self.signed()
            case 8:  # bytes, which only the statistics hold
                length = self.unsigned()
                self.position += length
                return None
            case 12:
                return self.fields()
        raise ValueError("A page's header has a type that Parquet does not.")


def pages(data: bytes, chunk: Any) -> Iterator[Page]:
    """The pages that Arrow will read for `chunk`, a column's metadata in one row group."""
    start = chunk.data_page_offset
    if chunk.has_dictionary_page and 0 < chunk.dictionary_page_offset < start:
        start = chunk.dictionary_page_offset
    cursor = _Cursor(data, start)
    values = 0
    while values < chunk.num_values:
        header = cursor.fields()
        details = header.get(DATA) or header.get(DATA_V2) or header.get(DICTIONARY) or {}
        size, packed, count = header[UNPACKED_SIZE], header[PACKED_SIZE], details.get(VALUE_COUNT, 0)
        if min(start, size, packed, count) < 0 or not _is_of_one_kind(header):
            raise ValueError("A page's header contradicts itself.")
        cursor.position += packed
        if DICTIONARY in header:
            yield Page(max(size, packed, DICTIONARY_ENTRY_BYTES * count), True)
        else:
            values += count
            yield Page(max(size, packed), False)


def _is_of_one_kind(header: dict[int, Any]) -> bool:
    """Field 1 states the kind of page, and only that kind's details may follow."""
    expected = {0: {DATA}, 2: {DICTIONARY}, 3: {DATA_V2}}.get(header[1], set())
    return header.keys() & {DATA, DICTIONARY, DATA_V2} == expected
