"""What prices of 64 bits charge each pair. The checker has its own code for this."""

from collections.abc import Sequence

import numpy as np

from solvers.kernels.arrays import NO_VALUES, NONE, Flags, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop
from solvers.model.pairs import blocks, task_offset
from solvers.model.problem import ABSENT, Problem
from solvers.model.solution import OddSets, Prices


def charges_of(problem: Problem, prices: Prices) -> Values:
    """For each pair, the sum of the prices of all the rules that count it."""
    charges = _set_charges(problem, prices)
    charges = charges + prices.per_pair if len(charges) else np.full(problem.pairs, prices.per_pair, np.int64)
    add_at_ends(problem, prices.rule, charges)
    return charges


def add_at_ends(problem: Problem, of_member: Values, of_pair: Values) -> None:
    _add_at_ends(problem.first, problem.task, of_member, of_member[task_offset(problem) :], of_pair)


def nearly_tight(problem: Problem, costs: Values, layers: Sequence[Prices], width: int, stop: Stop) -> Flags:
    """For each pair: is its cost, less the charges of all these prices, below `width`?"""
    prices = Prices(np.sum([layer.rule for layer in layers], axis=0), sum(layer.per_pair for layer in layers))
    is_near, of_set = np.empty(problem.pairs, np.bool_), NO_VALUES
    for layer in layers:
        if len(charges := _set_charges(problem, layer)):
            of_set = of_set + charges if len(of_set) else charges
    of_task = prices.rule[task_offset(problem) :]
    ranges = list(blocks(problem))

    def flag(block: int) -> None:
        stop.check()
        start, end = ranges[block]
        first = problem.first[start : end + 1]
        span = slice(int(first[0]), int(first[-1]))
        of_worker = prices.rule[start:end] + (prices.per_pair + width)
        _flag_cheaper(first, problem.task[span], costs[span], of_worker, of_task, of_set[span], is_near[span])

    CORES.map(flag, len(ranges))
    return is_near


def _set_charges(problem: Problem, prices: Prices) -> Values:
    """The part that comes from groups or odd sets. Empty if there are none."""
    if prices.odd_sets is not None:
        position, cover = _covers(prices.odd_sets)
        tree, charges = np.concatenate((cover, cover)), np.empty(problem.pairs, np.int64)
        _charge_between(problem.first, problem.task, position, tree, charges)
        return charges
    if problem.rules == problem.members:
        return NO_VALUES
    charges = np.zeros(problem.pairs, np.int64)
    np.add.at(charges, problem.groups.pair, prices.rule[problem.members :].repeat(np.diff(problem.groups.first)))
    return charges


def _covers(sets: OddSets) -> tuple[Values, Values]:
    """Positions for the nodes that make each set an interval; and the prices of the sets that span each step."""
    position, steps = np.zeros((2, len(sets.set_of_node)), np.int64)
    start, size = np.zeros((2, len(sets.price) + 1), np.int64)
    _lay_out(sets.set_of_node, sets.parent, position, start, size)
    np.add.at(steps, start[:-1], sets.price)
    np.subtract.at(steps, (start + size - 1)[:-1], sets.price)
    return position, steps.cumsum()


@kernel
def _lay_out(set_of_node: Indices, parent: Indices, position: Values, start: Values, size: Values) -> None:
    """The last entries, which NONE indexes, stand for a set of all nodes. Each set is filled from its end."""
    for node in range(len(position)):
        size[set_of_node[node]] += 1
    for inner in range(len(parent)):
        size[parent[inner]] += size[inner]
    start[NONE] = len(position)
    for inner in range(len(parent) - 1, -1, -1):
        start[inner] = start[parent[inner]]
        start[parent[inner]] -= size[inner]
    for node in range(len(position)):
        start[set_of_node[node]] -= 1
        position[node] = start[set_of_node[node]]


@kernel
def _add_at_ends(first: Indices, task: Indices, of_worker: Values, of_task: Values, of_pair: Values) -> None:
    for worker in range(len(first) - 1):
        for pair in range(first[worker], first[worker + 1]):
            of_pair[pair] += of_worker[worker] + of_task[task[pair] if len(task) else pair - first[worker]]


@inlined
def _flag_row(costs: Values, own: int, of_task: Values, is_cheaper: Flags) -> None:
    """For a row of a matrix. It compiles to vector instructions."""
    for column in range(len(costs)):
        is_cheaper[column] = (costs[column] < own + of_task[column]) & (costs[column] != ABSENT)


@kernel
def _flag_cheaper(
    first: Indices, task: Indices, costs: Values, of_worker: Values, of_task: Values, of_set: Values, is_cheaper: Flags
) -> None:
    for worker in range(len(first) - 1):
        start, end, own = first[worker] - first[0], first[worker + 1] - first[0], of_worker[worker]
        if not len(task):
            _flag_row(costs[start:end], own, of_task, is_cheaper[start:end])
            continue
        for at in range(start, end):
            is_cheaper[at] = costs[at] < own + of_task[task[at]] + (of_set[at] if len(of_set) else 0)


@kernel
def _charge_between(first: Indices, other: Indices, position: Values, tree: Values, charges: Values) -> None:
    """Odd sets are intervals with prices below 0, so a pair is charged the greatest cover between its two ends.

    `tree` becomes a segment tree of maxima, whose second half is the covers.
    """
    leaves = len(position)
    for at in range(leaves - 1, 0, -1):
        tree[at] = max(tree[2 * at], tree[2 * at + 1])
    for node in range(len(first) - 1):
        for pair in range(first[node], first[node + 1]):
            start = leaves + min(position[node], position[other[pair]])
            end = leaves + max(position[node], position[other[pair]])
            greatest = tree[start]
            while start < end:
                if start & 1:
                    greatest = max(greatest, tree[start])
                if end & 1:
                    greatest = max(greatest, tree[end - 1])
                start, end = (start + 1) // 2, end // 2
            charges[pair] = greatest
