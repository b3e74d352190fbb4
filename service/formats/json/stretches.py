"""Gives the ordinary parser a stretch of a body, less the parts cut out of it, a short run of elements at a time."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from service.formats.json.outline import Span, end_of_run
from service.formats.json.text import TextError, parse
from service.runtime.budget import Budget

BYTES_PER_VALUE = 160  # as a Python object, and again once validated
_PLACEHOLDER = b"NaN"  # the outline halts at any other, so the parser's hook for constants meets only ours
_RUN_BYTES = 1 << 15


class Cut(NamedTuple):
    span: Span
    inner: "list[Cut]"  # the parts cut out of this one
    holder: Any  # stands for it in the document, and is filled later


class Stretch:
    """The body from `start` up to `end`. Positions in `text` run from `first` to `last`."""

    def __init__(self, body: bytearray, start: int, end: int, cuts: Sequence[Cut], budget: Budget) -> None:
        self._cuts, self._budget = cuts, budget
        self._holders = iter([cut.holder for cut in cuts])
        self._origin, self.text, self.first, self.last = 0, body, start, end - 1
        if cuts:
            starts, ends = [start, *[cut.span.end + 1 for cut in cuts]], [*[cut.span.start for cut in cuts], end]
            view = memoryview(body)
            self.text = bytearray(_PLACEHOLDER).join([view[a:b] for a, b in zip(starts, ends, strict=True)])
            self._origin, self.first, self.last = start, 0, len(self.text) - 1

    def parse_whole(self) -> Any:
        return self._parsed(self.text, 0)

    def parse_run(self, at: int, take: Callable[[Any], None]) -> int:
        """In an array or an object: hands over some elements from `at` on, and returns the position of the next."""
        text, first, last = self.text, self.first, self.last
        self._budget.stop.check()
        end, values = end_of_run(np.frombuffer(text, np.uint8), at, at + _RUN_BYTES, last)
        with self._budget.borrowed(values * BYTES_PER_VALUE + 3 * (end - at)):
            elements = self._parsed(text[first : first + 1] + text[at:end] + text[last : last + 1], at - 1)
            if not elements and (at > first + 1 or end < last):
                raise TextError(self._in_body(end), "expecting value.")
            take(elements)
        return end + 1

    def _parsed(self, raw: bytearray, offset: int) -> Any:
        try:
            return parse(raw, self._budget.stop, lambda _: next(self._holders))
        except TextError as error:
            error.position = self._in_body(error.position + offset)
            raise

    def _in_body(self, position: int) -> int:
        position += self._origin
        for cut in self._cuts:
            if position > cut.span.start:
                position += cut.span.end + 1 - cut.span.start - len(_PLACEHOLDER)
        return position
