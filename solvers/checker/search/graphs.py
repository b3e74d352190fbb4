"""The dynamic programme of a tree's schedules, as one layered graph: a path is one way to keep all their rules.

Each variable is a layer, and each arc gives it a value. A node stands for the totals so far of the rules that have
begun and not ended. Between two schedules no rule is open, so their graphs join in a single node. A variable whose
range is one value gets no layer: it is taken off its rules' ranges instead.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Bytes, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.stopping import Stop, stopped
from solvers.model.rows import Rows
from solvers.model.trees import MOST_ARCS, MOST_TOTALS

FAR = 2**61
"""Beyond every total of a kept rule, and every path's length."""


class TooLargeError(ValueError):
    """The graph would pass a limit."""


class Graph(NamedTuple):
    """Node 0 is the start, and the last node the end. It has no nodes if the rules cannot be kept."""

    variable: Indices  # by layer
    first: Indices  # layer -> its first arc
    tail: Indices
    head: Indices
    value: Values
    nodes: int


class _Terms(NamedTuple):
    """The rules' entries, by layer. Each says what the rule's total may be once the entry has been added."""

    first: Indices  # layer -> its first term
    rule: Indices
    weight: Values
    least: Values  # below this, or above `most`, the rest can no longer keep the rule
    most: Values
    safe_least: Values  # from here to `safe_most`, the rest can neither break the rule nor be charged for it
    safe_most: Values
    slot: Indices  # where a state holds the rule's total
    is_last: Flags


class _Layers(NamedTuple):
    lower: Values
    upper: Values
    is_slack: Flags


def graph_of(kept: Rows, order: Indices, lower: Values, upper: Values, decisions: int, stop: Stop) -> Graph:
    """`order` has every variable of the rules, whose totals and ends stay below FAR / 2; so does a slack's `upper`."""
    order = order[lower[order] < upper[order]]
    layer_of = np.full(len(lower), -1, np.int32)
    layer_of[order] = np.arange(len(order))
    rule, layer = kept.rule_of_entry(), layer_of[kept.variable]
    is_free, taken = (layer >= 0) & (kept.weight != 0), np.zeros(len(kept.low), np.int64)
    np.add.at(taken, rule[~is_free], kept.weight[~is_free] * lower[kept.variable[~is_free]])
    low, high = np.maximum(kept.low, -FAR) - taken, np.minimum(kept.high, FAR) - taken
    is_decided = np.bincount(rule[is_free], minlength=len(low)) == 0
    first, arcs = np.zeros(len(order) + 1, np.int32), np.empty((2, MOST_ARCS), np.int32)
    graph = Graph(order, first, arcs[0], arcs[1], np.empty(MOST_ARCS, np.int64), 0)
    if (is_decided & ((low > 0) | (high < 0))).any():
        return graph

    entries = is_free.nonzero()[0]
    entries = entries[layer[entries].argsort(kind="stable")]
    starts = layer[entries].searchsorted(np.arange(len(order) + 1)).astype(np.int32)
    ends, slots = np.empty((4, len(entries)), np.int64), np.empty(len(entries), np.int32)
    terms = _Terms(starts, rule[entries], kept.weight[entries], *ends, slots, np.empty(len(entries), np.bool_))  # type: ignore[call-arg]
    layers = _Layers(lower[order], upper[order], order >= decisions)
    _look_ahead(terms, layers, np.stack((low, high, low, high)), np.zeros(len(low), np.bool_))
    width = _allot_slots(terms, np.full(len(low), -1, np.int32), np.empty(len(low), np.int32))
    states = np.empty((2, MOST_TOTALS // width + 1, width), np.int64)
    nodes = _build(terms, layers, graph, states, np.empty(4 * states.shape[1], np.int32), stop.flag)
    stop.check()
    if nodes < 0:
        raise TooLargeError(f"more than {MOST_ARCS:,} arcs, or {MOST_TOTALS:,} totals in one layer")
    return graph._replace(nodes=nodes)


@kernel
def _look_ahead(terms: _Terms, layers: _Layers, ends: Values, is_seen: Flags) -> None:
    """Goes backwards, and takes from each rule's ends what the later variables can add."""
    for layer in range(len(layers.lower) - 1, -1, -1):
        lower, upper = layers.lower[layer], layers.upper[layer]
        free_upper = lower if layers.is_slack[layer] else upper
        for term in range(terms.first[layer], terms.first[layer + 1]):
            rule, weight = terms.rule[term], terms.weight[term]
            terms.is_last[term], is_seen[rule] = not is_seen[rule], True
            terms.least[term], terms.most[term] = ends[0, rule], ends[1, rule]
            terms.safe_least[term], terms.safe_most[term] = ends[2, rule], ends[3, rule]
            ends[0, rule] -= max(weight * lower, weight * upper)
            ends[1, rule] -= min(weight * lower, weight * upper)
            ends[2, rule] -= min(weight * lower, weight * free_upper)
            ends[3, rule] -= max(weight * lower, weight * free_upper)


@kernel
def _allot_slots(terms: _Terms, slot_of_rule: Indices, vacant: Indices) -> int:
    """A rule that has ended leaves its slot to one that begins in a later layer. Returns the number of slots."""
    width, vacancies = 0, 0
    for layer in range(len(terms.first) - 1):
        for term in range(terms.first[layer], terms.first[layer + 1]):
            if slot_of_rule[terms.rule[term]] < 0 and vacancies:
                vacancies -= 1
                slot_of_rule[terms.rule[term]] = vacant[vacancies]
            elif slot_of_rule[terms.rule[term]] < 0:
                slot_of_rule[terms.rule[term]] = width
                width += 1
            terms.slot[term] = slot_of_rule[terms.rule[term]]
        for term in range(terms.first[layer], terms.first[layer + 1]):
            if terms.is_last[term]:
                vacant[vacancies] = terms.slot[term]
                vacancies += 1
    return max(width, 1)


@kernel
def _build(terms: _Terms, layers: _Layers, graph: Graph, states: Values, table: Indices, flag: Bytes) -> int:
    """Returns the number of nodes, or -1 at a limit. `states` holds this layer's nodes and the next one's, in turn."""
    arcs, base, count = 0, 0, 1
    states[0, 0, :] = 0
    for layer in range(len(layers.lower)):
        here, there, found = states[layer % 2], states[1 - layer % 2], 0
        values = 1 if layers.is_slack[layer] else min(layers.upper[layer] - layers.lower[layer] + 1, len(there))
        places = table[: 2 * min(count * values, len(there)) + 1]
        places[:] = -1
        for node in range(count):
            least, most = _values_at(terms, layers, layer, here[node])
            for value in range(least, most + 1):
                if arcs == len(graph.tail) or found == len(there) or stopped(flag):
                    return -1
                _advance(terms, layer, here[node], value, there[found])
                head = _find_or_add(there, found, places)
                found += head == found
                graph.tail[arcs], graph.head[arcs], graph.value[arcs] = base + node, base + count + head, value
                arcs += 1
        graph.first[layer + 1] = arcs
        base, count = base + count, found
    return base + count if count else 0


@inlined
def _values_at(terms: _Terms, layers: _Layers, layer: int, state: Values) -> tuple[int, int]:
    """The values after which each rule can still be kept. A slack takes only the least of them."""
    least, most = layers.lower[layer], layers.upper[layer]
    for term in range(terms.first[layer], terms.first[layer + 1]):
        total, weight = state[terms.slot[term]], terms.weight[term]
        below, above = terms.least[term] - total, terms.most[term] - total
        if weight < 0:
            below, above, weight = -above, -below, -weight
        if least * weight < below:
            least = min(-(-below // weight), layers.upper[layer] + 1)
        if most * weight > above:
            most = max(above // weight, -1)
    return least, min(most, least) if layers.is_slack[layer] else most


@inlined
def _advance(terms: _Terms, layer: int, state: Values, value: int, following: Values) -> None:
    """All the safe totals of a rule are as good as each other, so one stands for them."""
    for slot in range(len(state)):
        following[slot] = state[slot]
    for term in range(terms.first[layer], terms.first[layer + 1]):
        total = state[terms.slot[term]] + terms.weight[term] * value
        if terms.safe_least[term] <= total <= terms.safe_most[term]:
            total = terms.safe_most[term]
        following[terms.slot[term]] = 0 if terms.is_last[term] else total


@step
def _find_or_add(states: Values, new: int, places: Indices) -> int:
    """The number of the first state that equals state `new`, by open addressing."""
    code = np.uint64(0)
    for slot in range(states.shape[1]):
        code = (code ^ (code >> np.uint64(29)) ^ np.uint64(states[new, slot])) * np.uint64(0x9E3779B97F4A7C15)
    place = int(np.int64(((code >> np.uint64(32)) * np.uint64(len(places))) >> np.uint64(32)))
    while places[place] >= 0:
        old, is_equal = places[place], True
        for slot in range(states.shape[1]):
            is_equal &= states[old, slot] == states[new, slot]
        if is_equal:
            return int(old)
        place = place + 1 if place + 1 < len(places) else 0
    places[place] = new
    return new
