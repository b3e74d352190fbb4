"""Reads FlatBuffers, in which Arrow describes its data. An offset that leads outside raises `DamagedError`."""

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple


class DamagedError(Exception):
    """Its text says what is wrong."""


class Table(NamedTuple):
    """A field is named by its place in the table's declaration. A union takes two places: its kind, and its table."""

    buffer: memoryview
    at: int

    @classmethod
    def root_of(cls, buffer: memoryview) -> "Table":
        return cls(buffer, _pointed(buffer, 0))

    def number(self, place: int, layout: str, default: int = 0) -> int:
        return _read(self.buffer, at, layout) if (at := self._position(place)) else default

    def has(self, place: int) -> bool:
        return bool(self._position(place))

    def table(self, place: int) -> "Table":
        if not (at := self._position(place)):
            raise DamagedError("a part of its description is missing")
        return Table(self.buffer, _pointed(self.buffer, at))

    def text(self, place: int) -> memoryview:
        return self._vector(place, 1)[1]

    def tables(self, place: int) -> Iterator["Table"]:
        start, offsets = self._vector(place, 4)
        return (Table(self.buffer, _pointed(self.buffer, at)) for at in range(start, start + len(offsets), 4))

    def structs(self, place: int, layout: str) -> Iterator[tuple[Any, ...]]:
        return struct.iter_unpack(layout, self._vector(place, struct.calcsize(layout))[1])

    def _vector(self, place: int, width: int) -> tuple[int, memoryview]:
        if not (at := self._position(place)):
            return 0, self.buffer[:0]
        start = _pointed(self.buffer, at) + 4
        return start, piece_of(self.buffer, start, width * _read(self.buffer, start - 4, "<I"))

    def _position(self, place: int) -> int:
        """0 if the field is left out."""
        offsets = self.at - _read(self.buffer, self.at, "<i")
        is_listed = 6 + 2 * place <= _read(self.buffer, offsets, "<H")
        offset = _read(self.buffer, offsets + 4 + 2 * place, "<H") if is_listed else 0
        return offset and self.at + offset


def piece_of(buffer: memoryview, start: int, length: int) -> memoryview:
    if start < 0 or length < 0 or start + length > len(buffer):
        raise DamagedError("it states a size or a position that it does not have")
    return buffer[start : start + length]


def _read(buffer: memoryview, at: int, layout: str) -> int:
    number: int = struct.unpack(layout, piece_of(buffer, at, struct.calcsize(layout)))[0]
    return number


def _pointed(buffer: memoryview, at: int) -> int:
    return at + _read(buffer, at, "<I")
