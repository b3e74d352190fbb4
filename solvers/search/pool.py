"""The columns of a master programme: paths of the blocks, and single variables that are in no block.

Variables are numbered as in the subproblem of the programme's base node, and count from their lower ends there.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Flags, Indices, Values
from solvers.kernels.compiling import kernel, step
from solvers.search.arrays import Reals, where
from solvers.search.nodes import Node
from solvers.search.relaxation import Columns, Ranges
from solvers.search.subproblem import Response, Subproblem, blank_response, evaluate

_COLUMNS, _SENT = range(2)
_LOOSE_AT_ONCE = 2
"""For each row, so many of the variables in no block enter at a time."""


class _Layout(NamedTuple):
    position: Indices  # the programme's variable -> its number here
    block_first: Indices  # of the blocks that have layers
    place: Indices  # row -> its place in the master, or NONE
    code: Reals  # layer -> its random share of a path's key
    raised: Reals  # by variable: the present node's range
    top: Reals
    is_present: Flags  # by variable: it has a column of its own


class _Store(NamedTuple):
    counts: Values
    first: Indices  # column -> its first entry
    variable: Indices  # by entry
    amount: Reals
    block: Indices  # by column; NONE for a single variable
    lower: Reals
    upper: Reals
    keys: Reals  # a hash table of the paths; 0 is empty


class Pool:
    def __init__(self, base: Node, rows: Indices) -> None:
        sub, self._base, self._rows = base.sub, base, len(rows)
        position, place = np.zeros(len(base.ranges.lower), np.int32), np.full(sub.box.shape[1], NONE, np.int32)
        position[sub.variable], place[rows] = np.arange(len(sub.variable)), np.arange(len(rows))
        block_first, codes = np.unique(base.diagram.block_first), np.random.default_rng(0).random(sub.layers) + 1
        self.blocks, zeros = len(block_first) - 1, np.zeros(len(sub.span))
        self._layout = _Layout(position, block_first, place, codes, zeros, sub.span.copy(), zeros > 0)
        self._store = _empty_store(1, 1)
        self._values, self._most_terms = np.empty(len(sub.span)), int(np.diff(sub.columns.first).max(initial=0))

    @property
    def has_new(self) -> bool:
        return bool(self._store.counts[_COLUMNS] > self._store.counts[_SENT])

    def restrict(self, ranges: Ranges) -> tuple[Indices, Reals, Reals]:
        """To a node's ranges. Returns the columns whose own ranges that changes, and those."""
        store, base = self._store, self._base
        changed = np.zeros(store.counts[_COLUMNS], np.bool_)
        _restrict(self._layout, store, base.sub.variable, base.ranges.lower, ranges, changed)
        columns = where(changed[: store.counts[_SENT]])
        return columns, store.lower[columns], store.upper[columns]

    def collect(self, sub: Subproblem, response: Response) -> None:
        """What is new in a solution of the present node's subproblem."""
        store, most = self._store, _LOOSE_AT_ONCE * self._rows + 1
        columns, entries = (
            store.counts[_COLUMNS] + len(self._values),
            store.first[store.counts[_COLUMNS]] + len(self._values),
        )
        if columns >= len(store.block) or entries > len(store.variable):
            store = self._store = _enlarged(store, 2 * columns, 4 * entries, self._layout)
        threshold = 0.0
        if len(sub.span) - sub.layers > most:
            absent = response.reduced[sub.layers :][
                ~self._layout.is_present[self._layout.position[sub.variable[sub.layers :]]]
            ]
            threshold = min(0.0, float(np.partition(absent, most)[most])) if len(absent) > most else 0.0
        _collect(self._layout, store, sub.variable, response, threshold, most, self._values)

    def new_columns(self) -> tuple[Reals, Reals, Reals, Indices, Indices, Reals]:
        """Their costs, ranges and entries."""
        store, (end, start) = self._store, self._store.counts.tolist()
        room = int(store.first[end] - store.first[start]) * self._most_terms + end - start
        new = Columns(
            np.empty(end - start), np.empty(end - start + 1, np.int32), np.empty(room, np.int32), np.empty(room)
        )
        entries = _write(self._layout, store, self._base.sub.columns, new, np.full(self._rows, NONE, np.int32))
        store.counts[_SENT] = end
        return (
            new.cost,
            store.lower[start:end],
            store.upper[start:end],
            new.first,
            new.row[:entries],
            new.weight[:entries],
        )

    def values_of(self, shares: Reals, sub: Subproblem) -> Reals:
        """Of the present node's variables, from those of the columns."""
        first, layout = self._store.first[: len(shares) + 1], self._layout
        amounts = shares.repeat(np.diff(first)) * self._store.amount[: first[-1]]
        values: Reals = np.bincount(self._store.variable[: first[-1]], amounts, len(layout.top)) - layout.raised
        return values[layout.position[sub.variable]]


def warm_up(node: Node) -> None:
    """Without a master programme, so that HiGHS is not loaded before a search needs it."""
    pool, response = Pool(node, np.arange(node.sub.box.shape[1], dtype=np.int32)), blank_response(node.sub)
    evaluate(node.sub, np.zeros(node.sub.box.shape[1]), response)
    pool.restrict(node.ranges)
    pool.collect(node.sub, response)
    pool.new_columns()


def _empty_store(columns: int, entries: int) -> _Store:
    variable, block, (lower, upper) = np.empty(entries, np.int32), np.empty(columns, np.int32), np.empty((2, columns))
    return _Store(
        np.zeros(2, np.int64),
        np.zeros(columns + 1, np.int32),
        variable,
        np.empty(entries),
        block,
        lower,
        upper,
        np.zeros(2 * columns + 1),
    )


def _enlarged(old: _Store, columns: int, entries: int, layout: _Layout) -> _Store:
    new = _empty_store(max(columns, len(old.block)), max(entries, len(old.variable)))
    for name in _Store._fields[:-1]:
        getattr(new, name)[: len(getattr(old, name))] = getattr(old, name)
    _remember_all(new.keys, old.keys)
    return new


@kernel
def _remember_all(keys: Reals, old: Reals) -> None:
    for key in old:
        if key:
            _is_new(keys, key)


@step
def _is_new(keys: Reals, key: float) -> bool:
    """It is known from then on."""
    place = int(key * 1e9 % len(keys))
    while keys[place] and keys[place] != key:
        place = (place + 1) % len(keys)
    is_new, keys[place] = keys[place] != key, key
    return bool(is_new)


@kernel
def _restrict(layout: _Layout, store: _Store, variables: Indices, base: Values, ranges: Ranges, changed: Flags) -> None:
    for at, variable in enumerate(variables):
        layout.raised[at], layout.top[at] = (
            ranges.lower[variable] - base[variable],
            ranges.upper[variable] - base[variable],
        )
    for column in range(len(changed)):
        block, start = store.block[column], store.first[column]
        if block == NONE:
            lower, upper = layout.raised[store.variable[start]], layout.top[store.variable[start]]
        else:
            missing = 0.0
            for layer in range(layout.block_first[block], layout.block_first[block + 1]):
                missing += layout.raised[layer]
            for entry in range(start, store.first[column + 1]):
                layer, amount = store.variable[entry], store.amount[entry]
                missing += (amount > layout.top[layer]) - min(amount, layout.raised[layer])
            lower, upper = 0.0, 0.0 if missing else np.inf
        changed[column] = lower != store.lower[column] or upper != store.upper[column]
        store.lower[column], store.upper[column] = lower, upper


@kernel
def _collect(
    layout: _Layout, store: _Store, variables: Indices, response: Response, threshold: float, most: int, values: Reals
) -> None:
    """A variable in no block enters if the node needs it, or if its reduced cost is among the `most` lowest."""
    layers, column = layout.block_first[-1], store.counts[_COLUMNS]
    for at in range(len(values)):
        values[at] = layout.raised[at]
    for own, variable in enumerate(variables):
        at, reduced = layout.position[variable], response.reduced[own]
        if at < layers:
            values[at] += response.values[own]
        elif not layout.is_present[at] and reduced < 0 and (reduced < threshold or (reduced == threshold and most > 0)):
            values[at], most = 1.0, most - (reduced == threshold)
    for block in range(len(layout.block_first) - 1):
        entry, key = store.first[column], (block + 1) / len(layout.block_first)
        for layer in range(layout.block_first[block], layout.block_first[block + 1]):
            if values[layer]:
                store.variable[entry], store.amount[entry] = layer, values[layer]
                entry, key = entry + 1, key + values[layer] * layout.code[layer]
        if _is_new(store.keys, key):
            store.block[column], store.lower[column], store.upper[column] = block, 0.0, np.inf
            store.first[column + 1] = entry
            column += 1
    for at in range(layers, len(values)):
        if values[at] and not layout.is_present[at]:
            entry, layout.is_present[at] = store.first[column], True
            store.variable[entry], store.amount[entry], store.first[column + 1] = at, 1.0, entry + 1
            store.block[column], store.lower[column], store.upper[column] = NONE, layout.raised[at], layout.top[at]
            column += 1
    store.counts[_COLUMNS] = column


@kernel
def _write(layout: _Layout, store: _Store, own: Columns, new: Columns, written: Indices) -> int:
    """`written` is by row: its last entry."""
    entries = new.first[0] = 0
    for at, column in enumerate(range(store.counts[_SENT], store.counts[_COLUMNS])):
        new.cost[at] = 0.0
        for entry in range(store.first[column], store.first[column + 1]):
            variable, amount = store.variable[entry], store.amount[entry]
            new.cost[at] += own.cost[variable] * amount
            for term in range(own.first[variable], own.first[variable + 1]):
                row = layout.place[own.row[term]]
                if row == NONE:
                    continue
                if written[row] < new.first[at]:
                    written[row], new.row[entries], new.weight[entries] = entries, row, 0.0
                    entries += 1
                new.weight[written[row]] += own.weight[term] * amount
        if store.block[column] != NONE:
            new.row[entries], new.weight[entries] = len(written) + store.block[column], 1.0
            entries += 1
        new.first[at + 1] = entries
    return entries
