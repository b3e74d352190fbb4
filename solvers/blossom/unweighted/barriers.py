"""Proofs read off a complete forest.

Its odd nodes are a barrier: every pair from an even node leads to one of them or stays inside a blossom. Each blossom
has an odd number of nodes, so one of them is single or is paired with the barrier (Tutte 1947, Berge 1958). A graph of
workers and tasks has no odd cycle, so its proofs have no odd sets.
"""

import numpy as np

from solvers.blossom.unweighted.forest import EVEN, ODD, UNREACHED, Forest, bases
from solvers.kernels.arrays import NONE, Flags, Indices, Values
from solvers.model.problem import Problem
from solvers.model.solution import OddSets, Prices


def largest_size_proof(problem: Problem, forest: Forest) -> Prices:
    """No matching is larger than the forest's: each pair touches a node of price 1 or lies in a set of price 1."""
    label, base = forest.nodes["label"], bases(forest)
    price = (label == ODD).astype(np.int64)
    rest = np.flatnonzero(label == UNREACHED)  # all paired among themselves
    if not problem.pool:
        price[rest[rest < problem.workers]] = 1
    elif len(rest):
        price[rest[0]] = 1
        base[rest[1:]] = rest[1]
    return Prices(price, odd_sets=_odd_sets(base, 1))


def head_count_proof(nodes: int, linked: Values) -> Prices:
    """No matching has more than half of the nodes that have a pair at all."""
    price, set_of_node = np.zeros(nodes, np.int64), np.full(nodes, NONE, np.int32)
    apart = 1 - len(linked) % 2
    price[linked[:apart]], set_of_node[linked[apart:]] = 1, 0
    if len(linked) - apart <= 1:
        return Prices(price)
    return Prices(price, odd_sets=OddSets(set_of_node, np.full(1, NONE, np.int32), np.ones(1, np.int64)))


def too_many_proof(size_proof: Prices) -> Prices:
    """The size asked for is above the largest."""
    return size_proof._replace(per_pair=-1)


def too_few_proof(size_proof_among_required: Prices, required: Flags) -> Prices:
    """The size asked for is below the number of required nodes, less the most pairs that hold two of them."""
    return size_proof_among_required._replace(rule=size_proof_among_required.rule - required, per_pair=1)


def stuck_tree_proof(tree: Forest) -> Prices:
    """The tree's even nodes are all required, and form one more odd group than it has odd nodes to link them."""
    label = tree.nodes["label"]
    return Prices((label == ODD).astype(np.int64) - (label == EVEN), odd_sets=_odd_sets(bases(tree), 2))


def _odd_sets(base: Indices, price: int) -> OddSets | None:
    """A set for each base that several nodes share."""
    shared = np.flatnonzero(np.bincount(base) > 1)
    if not len(shared):
        return None
    set_of_base = np.full(len(base), NONE, np.int32)
    set_of_base[shared] = np.arange(len(shared))
    return OddSets(set_of_base[base], np.full(len(shared), NONE, np.int32), np.full(len(shared), price, np.int64))
