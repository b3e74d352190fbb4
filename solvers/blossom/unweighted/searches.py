"""The searches that improve a matching in place, each made of sweeps."""

import numpy as np

from solvers.arrays import NONE, Flags, Indices
from solvers.blossom.graph import Graph, size_of
from solvers.blossom.unweighted.edmonds import sweep
from solvers.blossom.unweighted.forest import UNREACHED, Forest, forest_over
from solvers.stopping import Stop

STUCK_ROOTS_TRIED = 8
"""So many stuck nodes are searched from, in the hope of a small obstruction."""


def enlarge(graph: Graph, mate: Indices, size: int, stop: Stop) -> Forest:
    """Adds pairs until there are `size`, or else as many as possible: the forest is then complete.

    No node loses its mate.
    """
    forest = forest_over(mate)
    everyone, nobody = np.ones(graph.nodes, np.bool_), np.zeros(graph.nodes, np.bool_)
    wanted = size - size_of(mate)
    while paths := sweep(graph, forest, everyone, nobody, wanted, stop.flag):
        wanted -= paths
    stop.check()
    return forest


def cover(graph: Graph, mate: Indices, required: Flags, stop: Stop) -> Forest | None:
    """Finds a mate for each required node, adding at most one pair for each. If that fails, returns one stuck tree."""
    if not required.any():
        return None
    forest, optional = forest_over(mate), ~required
    while sweep(graph, forest, required, optional, graph.nodes, stop.flag):
        pass
    stop.check()
    stuck = np.flatnonzero(required & (mate == NONE))
    if not len(stuck):
        return None
    tree_size = np.bincount(forest.nodes["root"])[stuck]
    likeliest = stuck[np.argsort(tree_size + np.diff(graph.first)[stuck], kind="stable")[:STUCK_ROOTS_TRIED]]
    trees = (_tree_from(graph, mate, root, optional, stop) for root in likeliest)
    return min(trees, key=lambda tree: np.count_nonzero(tree.nodes["label"] != UNREACHED))


def _tree_from(graph: Graph, mate: Indices, root: int, optional: Flags, stop: Stop) -> Forest:
    """All that a stuck root can reach. In a forest its tree stops short, at nodes that other trees reached first."""
    tree, only_root = forest_over(mate), np.zeros(graph.nodes, np.bool_)
    only_root[root] = True
    sweep(graph, tree, only_root, optional, 1, stop.flag)
    stop.check()
    return tree
