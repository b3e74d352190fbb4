"""One phase of Gabow's algorithm: augmenting along a maximal set of disjoint shortest paths.

Stop the search by level just before two trees touch, keep the tight pairs, and contract each blossom to its base. The
augmenting paths of that graph are the shortest ones of the whole, and one depth-first search finds a maximal set of
them. The next phase's paths are longer, so O(sqrt n) phases of one pass each give a largest matching (Gabow, "The
weighted matching approach to maximum cardinality matching", 2017).
"""

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.records import inlined
from solvers.blossom.unweighted.forest import (
    EVEN,
    UNREACHED,
    Forest,
    augment,
    base_of,
    bases,
    clear,
    forest_over,
    grow,
    shrink_side,
)
from solvers.blossom.unweighted.levels import levels_for, search_by_level
from solvers.kernels.arrays import NO_VALUES, NONE, Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped


def phase(graph: Graph, mate: Indices, wanted: int, stop: Stop) -> int:
    """Augments the matching along at most `wanted` paths, and returns their number: 0 only if there is none."""
    forest, levels = forest_over(mate), levels_for(graph)
    touching = search_by_level(graph, forest, levels, len(levels.first_due), stop.flag)
    stop.check()
    if touching == NONE:
        return 0
    search_by_level(graph, forest, levels, touching, stop.flag)  # again, without the blossoms of the last tick
    dual, base = levels.dual - np.int32(touching) * forest.nodes["label"], bases(forest)

    contracted = Graph(np.zeros_like(graph.first), np.empty_like(graph.head), NO_VALUES)
    _contract(graph, dual, base, contracted, stop.flag)
    stop.check()
    outer = forest_over(mate.copy())
    paths = _augment_depth_first(contracted, outer, np.zeros_like(mate), wanted, stop.flag)
    _lift(graph, dual, base, outer.mate, forest, stop.flag)
    stop.check()
    return paths


@inlined
def _links_blossoms(dual: Indices, base: Indices, v: int, w: int) -> bool:
    """Whether a pair is an arc of the contracted graph. Those in the matching are not: their duals sum to 2."""
    return bool(dual[v] + dual[w] == 0 and base[v] != base[w])


@kernel
def _contract(graph: Graph, dual: Indices, base: Indices, contracted: Graph, flag: Bytes) -> None:
    """Counts each base's arcs, and then fills them in from the back."""
    first = contracted.first
    for filling in range(2):
        for v in range(len(base)):
            if stopped(flag):
                return
            for w in graph.head[graph.first[v] : graph.first[v + 1]]:
                if _links_blossoms(dual, base, v, w):
                    first[base[v]] += -1 if filling else 1
                    if filling:
                        contracted.head[first[base[v]]] = base[w]
        if not filling:
            for v in range(1, len(first)):
                first[v] += first[v - 1]


@kernel
def _augment_depth_first(graph: Graph, forest: Forest, grown_at: Indices, wanted: int, flag: Bytes) -> int:
    """Searches from one single node after another, through nodes that no earlier search has reached.

    A cycle is shrunk only from its upper end, which `grown_at` tells from the lower: it numbers the even nodes in the
    order of their growth. All that a finished search leaves behind is then on its path or leads nowhere.
    """
    nodes, mate, stack, _ = forest
    clear(graph, nodes)
    paths = grown = 0
    for root in range(len(nodes)):
        if mate[root] != NONE or paths == wanted:
            continue
        grown += 1
        nodes[root].label, grown_at[root] = EVEN, grown
        stack[0], depth = root, 1
        while depth and not stopped(flag):
            v = stack[depth - 1]
            if nodes[v].arc == graph.first[v + 1]:
                depth -= 1
                continue
            w = graph.head[nodes[v].arc]
            nodes[v].arc += 1
            if nodes[w].label != UNREACHED:
                if grown_at[base_of(nodes, w)] > grown_at[base_of(nodes, v)]:
                    depth = shrink_side(forest, w, v, base_of(nodes, v), depth)
            elif mate[w] == NONE:
                augment(forest, v, w)
                paths += 1
                break
            else:
                grow(nodes, v, w, mate[w])
                grown += 1
                stack[depth], grown_at[mate[w]] = mate[w], grown
                depth += 1
    return paths


@kernel
def _lift(graph: Graph, dual: Indices, base: Indices, new_mate: Indices, forest: Forest, flag: Bytes) -> None:
    """Makes a real pair of each new pair of bases, and rematches the two blossoms around it."""
    mate = forest.mate
    for v in range(len(mate)):
        if new_mate[v] == mate[v]:
            new_mate[v] = NONE
        else:
            mate[v] = NONE  # a single base keeps the swaps inside its blossom
    for v in range(len(mate)):
        if stopped(flag):
            return
        for w in graph.head[graph.first[v] : graph.first[v + 1]]:
            if new_mate[base[v]] == base[w] and _links_blossoms(dual, base, v, w):
                new_mate[base[v]] = new_mate[base[w]] = NONE
                augment(forest, v, w)
