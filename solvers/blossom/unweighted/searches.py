"""The searches that improve a matching in place."""

import numpy as np

from solvers.blossom.graph import Graph, size_of
from solvers.blossom.unweighted.edmonds import sweep
from solvers.blossom.unweighted.forest import UNREACHED, Forest, forest_over
from solvers.blossom.unweighted.gabow import phase
from solvers.kernels.arrays import NONE, Flags, Indices
from solvers.kernels.stopping import Stop

FIRST_SWEEPS = 12
"""So many sweeps come before the first phase. Few graphs need more."""

SWEEPS_PER_PHASE = 4
"""A phase takes about as long as this many sweeps."""

STUCK_ROOTS_TRIED = 8
"""So many stuck nodes are searched from, in the hope of a small obstruction."""


def enlarge(graph: Graph, mate: Indices, size: int, stop: Stop) -> Forest:
    """Adds pairs until there are `size`, or else as many as possible: the forest is then complete.

    No node loses its mate. Sweeps are faster on nearly every graph, but each may find only one path, while O(sqrt n)
    phases in a row always finish. So the two take turns, in runs that double, which costs a few times the better one.
    """
    forest = forest_over(mate)
    everyone, nobody = np.ones(graph.nodes, np.bool_), np.zeros(graph.nodes, np.bool_)
    wanted, run = size - size_of(mate), FIRST_SWEEPS
    while True:
        for _ in range(run):
            paths = sweep(graph, forest, everyone, nobody, wanted, stop.flag)
            stop.check()
            if not paths:
                return forest
            wanted -= paths
        for _ in range(run // SWEEPS_PER_PHASE):
            if not (paths := phase(graph, mate, wanted, stop)):
                break
            wanted -= paths
        run *= 2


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
