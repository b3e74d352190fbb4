"""Builds a decision diagram from the top down, block by block, within a budget of arcs.

A node stands for the totals of the rules that are open, and is known by a 64-bit hash of them. Two that collide would
only give a tree that the checker turns down. The checker's own graph has as many arcs and states as this one.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.stopping import Stop, stopped
from solvers.model.trees import MOST_TOTALS
from solvers.search.diagram import Diagram

ENDLESS = 2**60
"""The end of a range that has none. Every total is far nearer to 0."""

_MOST_STATES = 1 << 17
_LAYERS, _ARCS, _NODES, _WIDTH, _STATES = range(5)


class Blocks(NamedTuple):
    """The variables that may become layers, in order, with their terms in the rules that may be kept."""

    first: Indices  # block -> its first position
    variable: Indices  # by position
    lower: Values
    upper: Values
    is_slack: Flags
    term_first: Indices  # by position
    rule: Indices  # by term
    weight: Values
    low: Values  # by rule, less what fixed variables add
    high: Values


class _Rules(NamedTuple):
    """By rule. The ranges are of its total so far."""

    is_kept: Flags
    viable: Values  # [0] to [1]: the variables still to come can keep the rule
    safe: Values  # [0] to [1]: they can neither break it nor need a slack
    terms_left: Indices
    slot: Indices  # where a state holds its total
    vacant: Indices  # a stack of slots
    code: Values  # its random factor in the hash


class _States(NamedTuple):
    """Of this layer and the next, in turn."""

    totals: Values
    hashes: Values
    table: Indices  # of the next layer's states, by open addressing


class Compiler:
    def __init__(self, blocks: Blocks, most_arcs: int, stop: Stop) -> None:
        rules, positions = len(blocks.low), len(blocks.variable)
        self._blocks, self._stop = blocks, stop
        self.is_kept = np.ones(rules, np.bool_)
        codes = np.random.default_rng(0).integers(-(2**63), 2**63, rules) | 1
        ranges, counts = np.empty((2, 2, rules), np.int64), np.empty((3, rules), np.int32)
        self._rules = _Rules(self.is_kept, ranges[0], ranges[1], counts[0], counts[1], counts[2], codes)
        hashes, table = np.empty((2, _MOST_STATES), np.int64), np.empty(4 * _MOST_STATES, np.int32)
        self._states = _States(np.empty((2, MOST_TOTALS), np.int64), hashes, table)
        tail, head = np.empty((2, most_arcs), np.int32)
        by_layer = np.empty(positions, np.int32), np.zeros(positions + 1, np.int32)
        self._diagram = Diagram(np.zeros_like(blocks.first), *by_layer, tail, head, np.empty(most_arcs, np.int64), 0)
        self._sizes = np.array([0, 0, 1, 1, 1], np.int64)  # the last two are the greatest so far

    @property
    def arcs(self) -> int:
        return int(self._sizes[_ARCS])

    def add(self, block: int, most_arcs: int) -> bool:
        """With its rules that are marked in `is_kept`. If that takes more arcs, nothing is added."""
        limit = min(self.arcs + most_arcs, len(self._diagram.tail))
        fits = _add(self._blocks, block, self._rules, self._states, self._diagram, self._sizes, limit, self._stop.flag)
        self._stop.check()
        return fits

    def finished(self) -> Diagram:
        """It still has dead ends."""
        whole, (layers, arcs, nodes) = self._diagram, self._sizes[:3].tolist()
        by_arc = (whole.tail[:arcs], whole.head[:arcs], whole.value[:arcs])
        return Diagram(whole.block_first, whole.variable[:layers], whole.first[: layers + 1], *by_arc, nodes)


@kernel
def _add(
    blocks: Blocks, block: int, rules: _Rules, states: _States, out: Diagram, sizes: Values, limit: int, flag: Bytes
) -> bool:
    width = _open_rules(blocks, blocks.first[block], blocks.first[block + 1], rules)
    most_states, widest = min(_MOST_STATES, MOST_TOTALS // max(width, sizes[_WIDTH])) - 1, sizes[_STATES]
    layer, base, count = sizes[_LAYERS], sizes[_NODES] - 1, 1
    states.totals[layer % 2, :width] = 0
    states.hashes[layer % 2, 0] = 0
    for position in range(blocks.first[block], blocks.first[block + 1]):
        if _pass(blocks, position, rules):
            found = _add_layer(blocks, position, rules, states, out, layer, base, count, width, most_states, limit)
            widest = max(widest, found)
            if found == NONE or widest > most_states or stopped(flag):
                return False
            layer, base, count = layer + 1, base + count, found
    out.block_first[block + 1] = layer
    sizes[_LAYERS], sizes[_ARCS], sizes[_NODES] = layer, out.first[layer], base + 1
    sizes[_WIDTH], sizes[_STATES] = max(width, sizes[_WIDTH]), widest
    return True


@step
def _open_rules(blocks: Blocks, start: int, end: int, rules: _Rules) -> int:
    """Sets the ranges for the time before the first variable, and gives out slots. Returns how many."""
    for term in range(blocks.term_first[start], blocks.term_first[end]):
        rule = blocks.rule[term]
        rules.viable[0, rule] = rules.safe[0, rule] = blocks.low[rule]
        rules.viable[1, rule] = rules.safe[1, rule] = blocks.high[rule]
        rules.terms_left[rule], rules.slot[rule] = 0, NONE
    for position in range(start, end):
        _shift(blocks, position, rules, -1)
    width, vacancies = 0, 0
    for position in range(start, end):
        for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
            rule = blocks.rule[term]
            if rules.is_kept[rule] and rules.slot[rule] == NONE:
                rules.slot[rule] = rules.vacant[vacancies - 1] if vacancies else width
                width, vacancies = width + (vacancies == 0), max(vacancies - 1, 0)
        for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
            rule = blocks.rule[term]
            rules.terms_left[rule] -= 1
            if rules.is_kept[rule] and not rules.terms_left[rule]:
                rules.vacant[vacancies] = rules.slot[rule]
                vacancies += 1
    for term in range(blocks.term_first[start], blocks.term_first[end]):
        rules.terms_left[blocks.rule[term]] += 1
    return width


@step
def _shift(blocks: Blocks, position: int, rules: _Rules, sign: int) -> None:
    """Counts a variable as still to come (-1), or no longer so (1)."""
    lower, upper = blocks.lower[position], blocks.upper[position]
    unpaid = lower if blocks.is_slack[position] else upper
    for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
        rule, weight = blocks.rule[term], blocks.weight[term]
        rules.terms_left[rule] -= sign
        rules.viable[0, rule] += sign * max(weight * lower, weight * upper)
        rules.viable[1, rule] += sign * min(weight * lower, weight * upper)
        rules.safe[0, rule] += sign * min(weight * lower, weight * unpaid)
        rules.safe[1, rule] += sign * max(weight * lower, weight * unpaid)


@inlined
def _pass(blocks: Blocks, position: int, rules: _Rules) -> bool:
    """Moves past a variable. Returns whether a kept rule counts it."""
    _shift(blocks, position, rules, 1)
    is_counted = False
    for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
        is_counted |= rules.is_kept[blocks.rule[term]]
    return is_counted


@step
def _add_layer(
    blocks: Blocks,
    position: int,
    rules: _Rules,
    states: _States,
    out: Diagram,
    layer: int,
    base: int,
    count: int,
    width: int,
    most_states: int,
    limit: int,
) -> int:
    """From the `count` nodes that start at `base`. Returns the number of new nodes, or NONE at a limit."""
    here, there, arcs, found = layer % 2, 1 - layer % 2, out.first[layer], 0
    values = 1 if blocks.is_slack[position] else min(blocks.upper[position] - blocks.lower[position] + 1, most_states)
    bits = 2
    while 1 << bits < 2 * min(count * values, most_states) + 2:
        bits += 1
    states.table[: 1 << bits] = NONE
    for node in range(count):
        old = states.totals[here, node * width : (node + 1) * width]
        least, most = _viable_values(blocks, position, rules, old)
        for value in range(least, most + 1):
            if arcs == limit or found == most_states:
                return NONE
            new = states.totals[there, found * width : (found + 1) * width]
            code = states.hashes[here, node] + _advance(blocks, position, rules, old, value, new)
            place = np.int64((np.uint64(code) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - bits))
            while states.table[place] != NONE and states.hashes[there, states.table[place]] != code:
                place = (place + 1) & ((1 << bits) - 1)
            if states.table[place] == NONE:
                states.table[place], states.hashes[there, found] = found, code
                found += 1
            out.tail[arcs], out.head[arcs], out.value[arcs] = base + node, base + count + states.table[place], value
            arcs += 1
    out.variable[layer], out.first[layer + 1] = blocks.variable[position], arcs
    return found


@inlined
def _viable_values(blocks: Blocks, position: int, rules: _Rules, totals: Values) -> tuple[int, int]:
    """Of a slack, only the least, which is the cheapest."""
    least, most = blocks.lower[position], blocks.upper[position]
    for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
        rule, weight = blocks.rule[term], blocks.weight[term]
        if rules.is_kept[rule] and weight:
            need, room = (
                rules.viable[0, rule] - totals[rules.slot[rule]],
                rules.viable[1, rule] - totals[rules.slot[rule]],
            )
            if weight < 0:
                need, room, weight = -room, -need, -weight
            if need > most * weight or room < least * weight:
                return 1, 0
            if need > least * weight:
                least = (need + weight - 1) // weight
            if room < most * weight:
                most = room // weight
    return least, min(least, most) if blocks.is_slack[position] else most


@inlined
def _advance(blocks: Blocks, position: int, rules: _Rules, old: Values, value: int, new: Values) -> int:
    """Returns the change of the hash. One safe total stands for all."""
    for slot in range(len(old)):
        new[slot] = old[slot]
    change = 0
    for term in range(blocks.term_first[position], blocks.term_first[position + 1]):
        rule = blocks.rule[term]
        if rules.is_kept[rule]:
            slot = rules.slot[rule]
            total = old[slot] + blocks.weight[term] * value
            if not rules.terms_left[rule]:
                total = 0
            elif rules.safe[0, rule] <= total <= rules.safe[1, rule]:
                total = rules.safe[1, rule]
            new[slot] = total
            change += _scrambled(total, rules.code[rule]) - _scrambled(old[slot], rules.code[rule])
    return change


@inlined
def _scrambled(total: int, code: int) -> int:
    """0 for 0. Not linear, or totals that are multiples of a high power of two would collide."""
    product = np.uint64(total * code)
    return int(np.int64((product ^ (product >> np.uint64(32))) * np.uint64(code)))
