"""Decodes a body. Bulk arrays go straight to NumPy, and other long arrays and objects are parsed in runs.

Both are cut out, and the ordinary parser reads what is left. A scanner that meets anything unusual hands just
that stretch to the ordinary parser and then goes on, so both ways accept the same text, with the same messages.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from service.formats.json.edges import EdgeReader
from service.formats.json.encodings import take_utf8
from service.formats.json.matrix import MatrixReader
from service.formats.json.member_lists import UNRANKED_KEYS, WithLists, split_lists
from service.formats.json.outline import Span, outline_of
from service.formats.json.stretches import BYTES_PER_VALUE, Cut, Stretch
from service.formats.json.text import ENDS_TOO_SOON, NO_CONSTANTS, TextError, parse
from service.formats.json.tokens import OPEN
from service.runtime.budget import Budget
from service.runtime.clock import Clock
from service.runtime.errors import MOST_FAULTS, ApiError, enforce, refuse_any, too_large
from service.runtime.work import Work
from service.schemas.markers import BulkKind, RepeatedKey, Scanned
from service.schemas.values import read_seconds
from solvers.kernels.arrays import Bytes

_EDGES_KEY = b'"edges"'
_BULK_KEYS = (b'"costs"', b'"matrix"', b'"worker_points"', b'"task_points"', b'"points"', _EDGES_KEY)
_LONG_BYTES = 1 << 17


def decode(work: Work, depth: int = 1, use_scanners: bool = True) -> Any:
    """The work's body as a document. Its instances are the objects that lie `depth` brackets deep."""
    body = take_utf8(work)
    try:
        return _Decoder(body, work.budget, work.clock).document(depth if use_scanners else -1)
    except TextError as error:
        raise error.in_body(body, error.position) from None


def read_bulk(budget: Budget, kind: BulkKind, items: list[Any]) -> object:
    """The ordinary way, for a bulk array that is already a Python list."""
    if kind == "edges":
        return _read(_edge_reader(len(items), budget), lambda reader: reader.take(items))
    cells = sum(len(row) for row in items if isinstance(row, list))
    return _read(_matrix_reader(cells, budget), lambda reader: reader.take(items))


def _matrix_reader(cells: int, budget: Budget) -> MatrixReader:
    enforce(budget.settings, "max_pairs", cells, "The matrix has {} cells")
    budget.reserve(cells * MatrixReader.BYTES_PER_CELL)
    return MatrixReader(cells, budget.stop)


def _edge_reader(edges: int, budget: Budget) -> EdgeReader:
    enforce(budget.settings, "max_pairs", edges, "There are {} edges")
    budget.reserve(edges * EdgeReader.BYTES_PER_EDGE)
    return EdgeReader(edges, budget)


def _read(reader: MatrixReader | EdgeReader, feed: Callable[[MatrixReader | EdgeReader], None]) -> object:
    feed(reader)
    content = reader.result()
    refuse_any(reader.faults)
    return content


class _Decoder:
    def __init__(self, body: bytearray, budget: Budget, clock: Clock) -> None:
        self._body, self._budget, self._clock = body, budget, clock
        self._bytes: Bytes = np.frombuffer(body, np.uint8)

    def document(self, depth: int) -> Any:
        body, budget = self._body, self._budget
        outline = outline_of(self._bytes, depth, budget.settings.max_nesting, _LONG_BYTES, budget.stop)
        if outline.halted_at < len(body):
            raise self._halt(outline.halted_at)
        if outline.is_unclosed and len(body) > _LONG_BYTES:
            raise TextError(len(body), ENDS_TOO_SOON)
        workers = self._workers_with_lists(outline.spans) if len(body) > _LONG_BYTES else None
        bulk = [span for span in outline.spans if self._is_bulk(span) or (workers and span is workers.span)]
        values = outline.values - sum([span.leaves + span.items for span in bulk])
        budget.reserve(max(values, 0) * BYTES_PER_VALUE + 3 * (len(body) - sum([s.end - s.start for s in bulk])))

        pending = self._outermost_cuts(outline.spans, workers)
        document = Stretch(body, 0, len(body), pending[:], budget).parse_whole()
        for cut in pending:  # it grows: outer levels come first, and in each the scanners, which need the most room
            _heed_time_limit(document, self._clock)
            stretch = Stretch(body, cut.span.start, cut.span.end + 1, cut.inner, budget)
            if isinstance(cut.holder, Scanned):
                self._scan(cut, stretch)
            elif cut is not workers:
                _fill(cut.holder, stretch)
            pending += sorted(cut.inner, key=lambda inner: not isinstance(inner.holder, Scanned))
        _heed_time_limit(document, self._clock)
        return document

    def _is_bulk(self, span: Span) -> bool:
        return span.key_start >= 0 and self._body.startswith(_BULK_KEYS, span.key_start)

    def _workers_with_lists(self, spans: list[Span]) -> Cut | None:
        """Already filled. At an error in the text it gives way to the ordinary parser, which knows the position."""
        long = [span for span in spans if span.key_start >= 0 and span.end - span.start > _LONG_BYTES]
        long = [span for span in long if self._body.startswith((*UNRANKED_KEYS,), span.key_start)]
        with contextlib.suppress(TextError):
            if len(long) == 1 and (found := split_lists(self._body, long[0], self._budget)):
                workers = WithLists(_Decoder(found[0], self._budget, self._clock).document(-1))
                workers.lists = found[1]
                return Cut(long[0], [], workers)
        return None

    def _outermost_cuts(self, spans: list[Span], workers: Cut | None) -> list[Cut]:
        cuts: list[Cut] = []
        for span in spans:
            if (is_bulk := self._is_bulk(span)) or span.end - span.start > _LONG_BYTES:
                inner: list[Cut] = []
                while cuts and cuts[-1].span.start > span.start:
                    inner.append(cuts.pop())
                if workers is not None and span is workers.span:
                    cuts.append(workers)
                elif is_bulk:
                    cuts.append(Cut(span, [], Scanned()))
                else:
                    cuts.append(Cut(span, inner[::-1], [] if self._body[span.start] == OPEN else {}))
        return cuts

    def _halt(self, at: int) -> Exception:
        if self._body[at] in b"[{":
            return too_large(
                f"The JSON nests too deep at byte {at:,}", "max_nesting", self._budget.settings.max_nesting
            )
        if self._body.startswith((b"NaN", b"Inf", b"INF", b"NA"), at):
            return TextError(at, NO_CONSTANTS)
        if at < _LONG_BYTES:  # an earlier slip, such as single quotes, is the better message
            parse(self._body[: at + 5].decode(errors="ignore").encode(), self._budget.stop)
        if self._body[at] in b"]}":
            return TextError(at, "this closing bracket does not match the last one that was opened.")
        return TextError(at, "expected a value. Text needs double quotes, and null is written in small letters.")

    def _scan(self, cut: Cut, stretch: Stretch) -> None:
        span = cut.span

        def feed(reader: MatrixReader | EdgeReader) -> None:
            at = span.start + 1
            while at <= span.end and len(reader.faults) < MOST_FAULTS:
                if (at := reader.scan(self._bytes, at, span.end)) <= span.end:
                    at = stretch.parse_run(at, reader.take)

        try:
            if self._body.startswith(_EDGES_KEY, span.key_start):
                cut.holder.content = _read(_edge_reader(span.items, self._budget), feed)
            else:
                cut.holder.content = _read(_matrix_reader(span.leaves, self._budget), feed)
        except ApiError as error:
            cut.holder.refusal = error.with_traceback(None)


def _fill(holder: list[Any] | dict[str, Any], stretch: Stretch) -> None:
    def take(elements: Any) -> None:
        if isinstance(holder, list):
            holder.extend(elements)
        elif isinstance(elements, RepeatedKey):
            holder[elements.key] = elements
        else:
            holder.update(elements | {key: RepeatedKey(key) for key in elements if key in holder})

    at = stretch.first + 1
    while at <= stretch.last:
        at = stretch.parse_run(at, take)


def _heed_time_limit(document: Any, clock: Clock) -> None:
    """So that a limit covers the scanning too. Validation reports one that is malformed."""
    holder = document.get("instance", document) if isinstance(document, dict) else None
    if isinstance(holder, dict) and "time_limit" in holder:
        with contextlib.suppress(ValueError):
            clock.limit(read_seconds(holder["time_limit"]))
