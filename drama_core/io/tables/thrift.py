"""Reads Thrift's compact encoding, in which Parquet describes itself. Fields are known by number."""

from typing import Any

from drama_core._utils.progress import tick

MAX_FIELDS = 40
TRUE, FALSE, BYTE, SHORT, INTEGER, LONG, DOUBLE, BYTES, LIST, SET, MAP, RECORD = range(1, 13)


class Cursor:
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
            if number in found:
                break
            found[number] = self._value(kind)
        raise ValueError("A record repeats a field or does not end.")

    def _value(self, kind: int) -> Any:
        """None for the kinds that only statistics and names use."""
        if kind in (TRUE, FALSE):
            return kind == TRUE
        if kind in (SHORT, INTEGER, LONG):
            return self.signed()
        if kind == RECORD:
            return self.fields()
        if kind in (LIST, SET):
            return self._list()
        length = self.unsigned() if kind == BYTES else {BYTE: 1, DOUBLE: 8}[kind]
        self.position += length
        return None

    def _list(self) -> list[Any]:
        tick()
        length, kind = divmod(self.byte(), 16)
        length = self.unsigned() if length == 15 else length
        if length > len(self.data) - self.position:
            raise ValueError("A list is longer than the file.")
        return [self.byte() if kind in (TRUE, FALSE) else self._value(kind) for _ in range(length)]
