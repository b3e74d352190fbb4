"""Reads a list of edges, by a compiled scanner where it can and from ordinary values elsewhere."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from service.formats.json import edge_scanner
from service.formats.json.long_numbers import decimals_in
from service.formats.json.spellings import number_ids
from service.runtime.budget import Budget
from service.runtime.errors import MOST_FAULTS, Fault, Place, counted, enforce, quoted
from service.schemas import values
from service.schemas.hints import Fields, field_hint
from solvers.kernels.arrays import Bytes, Flags, Indices, Values
from solvers.kernels.cores import CORES
from solvers.model.decimals import Decimals, Number, store
from solvers.model.problem import ABSENT, LARGEST_COUNT

UNSTATED = -1
NO_LIMIT = LARGEST_COUNT
"""As a pair's `most`. A plan that uses a pair so often is refused, so this never decides an answer."""

_READERS: dict[str, Callable[[object], object]] = {
    "worker": values.read_id,
    "task": values.read_id,
    "cost": values.read_number,
    "max": lambda value: NO_LIMIT if value is None else values.read_count(value),
    "hours": lambda value: None if value is None else values.read_amount(value),
}
_FIELDS: Fields = {"edge": _READERS, "instance": ("maximize", "pinned", "quotas")}  # all that an edge's hints name
_LISTING = f" The fields here are {', '.join(_READERS)}."
_SHARED_ABOVE = 1 << 15

PAIRING_EDGE = "In a pairing, an edge is a list: [a, b] or [a, b, cost]."


class Ends(NamedTuple):
    """One end of every edge: edge k names `ids[number[k]]`. Ids are in order of first use, and may repeat."""

    number: Indices
    ids: Sequence[str | int]


class Edges(NamedTuple):
    left: Ends
    right: Ends
    costs: Decimals | None = None
    most: Values | None = None  # or UNSTATED; None if no edge states it
    is_object: Flags | None = None  # how each edge is written; None if all are lists
    hours: Decimals | None = None
    has_null_max: bool = False


class EdgeReader:
    """Gathers edges in order. After a fault it only looks for more faults."""

    BYTES_PER_EDGE = 60

    def __init__(self, most_edges: int, budget: Budget) -> None:
        self.faults: list[Fault] = []
        self._budget = budget
        self._table = edge_scanner.Table.empty(most_edges)
        self._count = 0
        self._body: Bytes | None = None
        self._rests: dict[int, Number] = {}
        self._hours: dict[int, Number] = {}
        self._has_null_max = False
        self._taken: list[int] = []  # the edges that came as ordinary values
        self._taken_ids: tuple[list[str | int], list[str | int]] = [], []

    def scan(self, body: Bytes, at: int, end: int) -> int:
        """Reads edges until one is out of the ordinary. Returns its position, or `end + 1` after the last edge."""
        self._body = body
        at, self._count = edge_scanner.scan(body, at, end, self._count, self._table, self._budget.stop.flag)
        return at

    def take(self, edges: list[Any]) -> None:
        self._budget.reserve(150 * len(edges))
        for edge in edges:
            if len(self.faults) >= MOST_FAULTS:
                return
            self._budget.stop.check()
            fields = self._read(edge)
            self._table.starts[:, self._count] = self._table.ends[:, self._count] = 0
            if not self.faults:
                self._keep(fields, isinstance(edge, dict))
                self._has_null_max |= "max" in fields and edge["max"] is None
            self._count += 1

    def result(self) -> Edges | None:
        """None after a fault. The ids are decoded all the same, since text that is not JSON is the first complaint."""
        table, count = self._table, self._count
        left, right = CORES.map(self._ends, 2) if count > _SHARED_ABOVE else map(self._ends, (0, 1))
        if self.faults:
            return None
        priced = table.digits[:count] != ABSENT
        costs = None
        if np.count_nonzero(priced):
            costs = decimals_in(
                self._body, table.digits[:count], table.exponents[:count], self._rests, self._budget.stop
            )
            if not priced.all():
                which = "has no cost, but the first has one" if priced[0] else "has a cost, but the first has none"
                message = (
                    f"This edge {which}. Give every edge a cost or none, and leave out pairs that are not allowed."
                )
                self.faults.append(Fault((int((priced != priced[0]).argmax()),), message))
        objects = table.is_object[:count]
        if not np.count_nonzero(objects):
            return Edges(left, right, costs)
        stated = table.stated_most[:count]
        hours = Decimals.of([*map(self._hours.get, range(count))], self._budget.stop) if self._hours else None
        return Edges(left, right, costs, stated - 1 if stated.any() else None, objects, hours, self._has_null_max)

    def _read(self, edge: object) -> dict[str, Any]:
        given: dict[str, Any] = {}
        if isinstance(edge, dict) and "a" in edge:
            self._fault((), PAIRING_EDGE)
        elif isinstance(edge, dict):
            given = edge
            is_misnamed = not edge.keys() <= _READERS.keys()  # then that is the cause to name
            for missing in () if is_misnamed else sorted({"worker", "task"} - edge.keys(), reverse=True):
                self._fault((), f"The field {quoted(missing)} is missing.")
        elif not isinstance(edge, list):
            self._fault((), f"An edge is a list or an object, not {values.described(edge)}.")
        elif len(edge) in (2, 3):
            given = dict(zip(_READERS, edge, strict=False))
        else:
            advice = " A decimal comma splits a cost in two." if len(edge) == 4 else ""
            entries = counted(len(edge), "entry", "entries")
            self._fault((), f"An edge has two ids and perhaps a cost, but this has {entries}.{advice}")
        fields = {}
        for index, (name, value) in enumerate(given.items()):
            place = (name if given is edge else index,)
            if len(self.faults) >= MOST_FAULTS:
                break
            if name not in _READERS:
                self._fault(place, f"Unknown field {quoted(name)}.{field_hint(name, 'edge', _FIELDS) or _LISTING}")
            elif value is not None or name != "cost" or given is not edge:
                try:
                    fields[name] = _READERS[name](value)
                except ValueError as error:
                    advice = " Leave out a pair that is not allowed." if value is None and name == "cost" else ""
                    self._fault(place, f"{error}{advice}")
        return fields

    def _fault(self, place: Place, message: str) -> None:
        self.faults.append(Fault((self._count, *place), message))

    def _keep(self, fields: dict[str, Any], is_object: bool) -> None:
        table, at = self._table, self._count
        table.stated_most[at], table.is_object[at] = fields.get("max", UNSTATED) + 1, is_object
        if fields.get("hours") is not None:
            self._hours[at] = fields["hours"]
        self._rests |= store([fields.get("cost")], at, table.digits, table.exponents)
        self._taken.append(at)
        self._taken_ids[0].append(fields["worker"])
        self._taken_ids[1].append(fields["task"])

    def _ends(self, side: int) -> Ends:
        number, budget = self._table.starts[side, : self._count], self._budget
        ids: Sequence[str | int] = []
        if self._body is not None:
            most = 2 * budget.settings.max_members  # an id has two usual spellings: 1 and "1"
            ids = number_ids(self._body, number, self._table.ends[side, : self._count], most, budget.stop)
            if len(ids) > most:
                enforce(budget.settings, "max_members", len(ids) // 2 + 1, "The edges name {} ids or more")
        if self.faults or not self._taken:
            return Ends(number, ids)
        own: dict[str | int, int] = {}
        number[self._taken] = [own.setdefault(name, len(ids) + len(own)) for name in self._taken_ids[side]]
        return _by_first_use(number, [*ids, *own])


def _by_first_use(number: Indices, ids: list[str | int]) -> Ends:
    first_use = np.empty(len(ids), np.int64)
    first_use[number[::-1]] = np.arange(len(number) - 1, -1, -1)
    order = first_use.argsort()
    return Ends(order.argsort().astype(np.int32)[number], [ids[old] for old in order.tolist()])
