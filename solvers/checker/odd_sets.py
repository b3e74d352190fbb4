"""The part that nested odd sets play in a bound. It takes O(log n) a pair, however deep they nest."""

import numpy as np

from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model import big_integers
from solvers.model.problem import Problem
from solvers.model.solution import OddSets


def are_nested(problem: Problem, sets: OddSets) -> bool:
    count = len(sets.price)
    if not problem.pool or len(sets.set_of_node) != problem.workers or len(sets.parent) != count:
        return False
    ordered = (sets.parent == NONE) | ((sets.parent > np.arange(count)) & (sets.parent < count))
    return bool(ordered.all() and ((sets.set_of_node >= NONE) & (sets.set_of_node < count)).all())


def sizes_of(sets: OddSets) -> Values:
    """The number of nodes in each set."""
    sizes = np.zeros(len(sets.price) + 1, np.int64)
    _count_nodes(sets.set_of_node, sets.parent, sizes)
    return sizes[:-1]


@kernel
def _count_nodes(set_of_node: Indices, parent: Indices, sizes: Values) -> None:
    """NONE indexes a spare last entry."""
    for innermost in set_of_node:
        sizes[innermost] += 1
    for inner, outer in enumerate(parent):
        sizes[outer] += sizes[inner]


def charges_of(problem: Problem, sets: OddSets, stop: Stop) -> Values:
    """For each pair, the sum of the prices of the sets that hold both its ends."""
    count = len(sets.price)
    parent = np.append(np.where(sets.parent == NONE, count, sets.parent), count).astype(np.int32)  # one root for all
    enclosing = [*sets.price.tolist(), 0]
    for inner, outer in reversed(list(enumerate(parent[:-1].tolist()))):
        enclosing[inner] += enclosing[outer]
    home = np.where(sets.set_of_node == NONE, count, sets.set_of_node).astype(np.int32)
    depth, jump, shared = np.zeros_like(parent), np.full_like(parent, count), np.empty(problem.pairs, np.int64)
    _find_shared(problem.first, problem.task, home, parent, depth, jump, shared, stop.flag)
    stop.check()
    return big_integers.array(enclosing).take(shared, mode="clip")


@kernel
def _find_shared(
    first: Indices,
    other: Indices,
    home: Indices,
    parent: Indices,
    depth: Indices,
    jump: Indices,
    shared: Values,
    flag: Bytes,
) -> None:
    """Lowest common ancestors by skew-binary jump pointers (Myers, 1983)."""
    for inner in range(len(parent) - 2, -1, -1):
        outer = parent[inner]
        depth[inner] = depth[outer] + 1
        even = depth[outer] - depth[jump[outer]] == depth[jump[outer]] - depth[jump[jump[outer]]]
        jump[inner] = jump[jump[outer]] if even else outer
    for node in range(len(first) - 1):
        if stopped(flag):
            return
        for pair in range(np.uint32(first[node]), np.uint32(first[node + 1])):
            deep, high = home[node], home[np.uint32(other[pair])]
            if deep == high:
                shared[pair] = deep
                continue
            if depth[deep] < depth[high]:
                deep, high = high, deep
            while depth[deep] > depth[high]:
                deep = jump[deep] if depth[jump[deep]] >= depth[high] else parent[deep]
            while deep != high:
                if jump[deep] == jump[high]:
                    deep, high = parent[deep], parent[high]
                else:
                    deep, high = jump[deep], jump[high]
            shared[pair] = deep
