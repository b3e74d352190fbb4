"""The allowed pairs, from a matrix or an edge list, in the order that a problem needs."""

from typing import NamedTuple

import numpy as np

from service.formats.json.edges import PAIRING_EDGE, UNSTATED, Edges
from service.formats.json.matrix import Matrix
from service.instances.members import Members
from service.runtime.budget import Budget
from service.runtime.errors import Place, counted, invalid, quoted
from solvers.kernels.arrays import NO_INDICES, NONE, Flags, Indices, Values
from solvers.kernels.sorting import pair_order
from solvers.model.decimals import Decimals
from solvers.model.problem import ABSENT

_BYTES_PER_LISTED_PAIR = 40
_ONE_COST = "A pair has one cost: if each of the two rated the other, add the ratings up and give their sum."


class Allowed(NamedTuple):
    """As in `Problem`, and by pair. Costs are as written: not yet negated for maximising."""

    first: Indices
    task: Indices
    costs: Decimals | None = None
    most: Values | None = None
    cells: Values | None = None
    ranks: Values | None = None  # 0 where the worker does not list the task
    hours: Decimals | None = None  # missing where the pair states none of its own


def from_matrix(matrix: Matrix, workers: Members, tasks: Members) -> Allowed:
    for members, count, line in ((workers, matrix.rows, "row"), (tasks, matrix.columns, "column")):
        if members.roster.is_open:
            members.roster.close(range(count))
        elif len(members) != count and (matrix.rows or members is workers):
            swapped = (len(workers), len(tasks)) == (matrix.columns, matrix.rows)
            advice = " Is it transposed? It needs a row for each worker." if swapped else ""
            listed = counted(len(members), members.side.one)
            raise invalid(("costs",), f"The matrix has {counted(count, line)} for {listed}.{advice}")
    digits = matrix.cells.digits
    if not len(digits) or (digits[0] == ABSENT and digits.min() == ABSENT):
        return Allowed(np.zeros(matrix.rows + 1, np.int32), NO_INDICES)
    first = np.arange(0, len(digits) + 1, matrix.columns, dtype=np.int32)
    return Allowed(first, NO_INDICES, matrix.cells, cells=digits)


def from_symmetric(matrix: Matrix, nodes: Members, budget: Budget) -> Allowed:
    count, cells = len(nodes), matrix.cells
    if (matrix.rows, matrix.columns) != (count, count):
        raise invalid(("costs",), f"The matrix is {matrix.rows} x {matrix.columns}, but there are {count} nodes.")
    budget.reserve(len(cells) * _BYTES_PER_LISTED_PAIR // 2)
    rows: list[Indices] = [NO_INDICES]
    for node in range(count):
        budget.stop.check()
        others = np.arange(node + 1, count, dtype=np.int32)
        above = node * count + others
        differs = _differ(cells, above, others * count + node)
        if differs.any():
            other = int(others[differs.argmax()])
            message = f"The matrix must be symmetric, but this cell differs from the one at /costs/{node}/{other}."
            raise invalid(("costs", other, node), f"{message} {_ONE_COST}")
        rows.append(above[cells.digits[above] != ABSENT])
    kept = np.concatenate(rows)
    first = np.cumsum([len(row) for row in rows], dtype=np.int32)
    return Allowed(first, kept % np.int32(max(count, 1)), cells.take(kept) if len(kept) else None)


def from_edges(edges: Edges, left: Members, right: Members, pair_max: int, budget: Budget) -> Allowed:
    """In a pool, both sides are the same members."""
    workers, tasks = _numbered(edges, 0, left), _numbered(edges, 1, right)
    if left is right:
        if edges.is_object is not None:
            at = int(edges.is_object.argmax())
            raise invalid(("edges", at), PAIRING_EDGE)
        if np.count_nonzero(loops := workers == tasks):
            at = int(loops.argmax())
            raise invalid(("edges", at), f"The node {quoted(left.roster.ids[workers[at]])} cannot pair with itself.")
        is_flipped = workers > tasks
        workers, tasks = np.minimum(workers, tasks), np.maximum(workers, tasks)
    first, kept, (earlier, later) = distinct_pairs(workers, tasks, (len(left), len(right)), budget)
    most = None if edges.most is None else np.where(edges.most == UNSTATED, pair_max, edges.most)
    if len(later):
        differs = np.zeros(len(later), np.bool_) if most is None else most[earlier] != most[later]
        for numbers in (edges.costs, edges.hours):
            differs |= numbers is not None and _differ(numbers, earlier, later)
        if differs.any():
            at = int(np.where(differs, later, len(workers)).argmin())
            message = (
                f"This repeats the pair at /edges/{earlier[at]} with another cost, max or hours. Keep one of them."
            )
            if left is right and is_flipped[earlier[at]] != is_flipped[later[at]]:
                message = f"This repeats the pair at /edges/{earlier[at]}, the other way round. {_ONE_COST}"
            raise invalid(("edges", int(later[at])), message, "conflicting_edges")
    budget.stop.check()
    costs = None if edges.costs is None else edges.costs.take(kept)
    budget.stop.check()
    hours = None if edges.hours is None else edges.hours.take(kept)
    return Allowed(first, tasks[kept], costs, None if most is None else most[kept], hours=hours)


def distinct_pairs(
    workers: Indices, tasks: Indices, counts: tuple[int, int], budget: Budget
) -> tuple[Indices, Indices, tuple[Indices, Indices]]:
    """Where each worker's pairs start; the first mention of each pair; and each repeat, with the mention before it."""
    budget.reserve(len(workers) * _BYTES_PER_LISTED_PAIR)
    first, order = pair_order(workers, tasks, counts, budget.stop)
    ordered = tasks[order]
    budget.stop.check()
    is_repeat = np.zeros(len(order) + 1, np.bool_)
    np.equal(ordered[1:], ordered[:-1], out=is_repeat[1:-1])
    is_repeat[first] = False
    repeats = is_repeat.nonzero()[0]
    if not len(repeats):
        return first, order, (NO_INDICES, NO_INDICES)
    return (
        first - repeats.searchsorted(first).astype(np.int32),
        order[~is_repeat[:-1]],
        (order[repeats - 1], order[repeats]),
    )


def _numbered(edges: Edges, end: int, members: Members) -> Indices:
    ends = edges.right if end else edges.left

    def place_of(spelling: int) -> Place:
        at = int((ends.number == spelling).argmax())
        return "edges", at, ("worker", "task")[end] if edges.is_object is not None and edges.is_object[at] else end

    return members.roster.adopt(ends.ids, place_of)[ends.number]


def _differ(numbers: Decimals, left: Indices, right: Indices) -> Flags:
    """Equal numbers have equal digits and exponents, and only long ones can have those and still differ."""
    differs: Flags = numbers.digits[left] != numbers.digits[right]
    if len(numbers.exponents):
        differs |= numbers.exponents[left] != numbers.exponents[right]
    if (rest := numbers.rest) is not None:
        own = np.full((2, len(left)), NONE, np.int32)
        for places, index in zip(own, (left, right), strict=True):
            np.put(places, *rest.among(index))
        are_long = own != NONE
        differs |= (are_long[0] != are_long[1]) | (are_long[0] & _differ(rest.numbers, own[0], own[1]))
    return differs
