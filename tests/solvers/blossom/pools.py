"""Pools to test on, and answers found by trying everything."""

from functools import cache
from itertools import combinations

import numpy as np

from solvers.blossom.graph import graph_of, no_pairs
from solvers.kernels.stopping import Stop
from tests.solvers.support import make_costs, make_problem


def pool(nodes, pairs, required=(), size="most"):
    low = [int(node in required) for node in range(nodes)]
    return make_problem(nodes, 0, sorted(tuple(sorted(pair)) for pair in pairs), low=low, size=size, pool=True)


def weighted_pool(nodes, cost_of_pair, required=(), size="most"):
    ordered = sorted(cost_of_pair, key=sorted)
    return pool(nodes, ordered, required, size), make_costs([cost_of_pair[pair] for pair in ordered])


def random_pairs(rng, nodes, degree):
    chance = degree / max(nodes - 1, 1)
    return [pair for pair in combinations(range(nodes), 2) if rng.random() < chance]


def random_required(rng, nodes):
    chance = rng.choice([0, 0, 0.2, 0.6, 1])
    return {node for node in range(nodes) if rng.random() < chance}


def cheapest_by_size(nodes, cost_of_pair, required=()):
    """Size -> the least cost of a matching of that size that pairs the required nodes, for each size that has one."""

    @cache
    def best(left):
        if not left:
            return {0: 0}
        node, others = left[0], left[1:]
        found = {} if node in required else dict(best(others))
        for mate in others:
            if (node, mate) in cost_of_pair:
                for size, rest in best(tuple(other for other in others if other != mate)).items():
                    cost = rest + cost_of_pair[node, mate]
                    found[size + 1] = min(cost, found.get(size + 1, cost))
        return found

    return best(tuple(range(nodes)))


def graph_and_matching(nodes, pairs, matched=()):
    graph = graph_of(pool(nodes, pairs), None, np.ones(nodes, bool), Stop())
    mate = no_pairs(graph)
    for a, b in matched:
        mate[a], mate[b] = b, a
    return graph, mate


def nested_triangles(depth):
    """Node 0 in a triangle, that in a cycle with the next two nodes, and so on. Returns the pairs and a matching."""
    matched = [(2 * level + 1, 2 * level + 2) for level in range(depth)]
    return [*matched, *((max(node - 2, 0), node) for node in range(1, 2 * depth + 1))], matched


def staggered_crowd(width):
    """Two sides of `width` single nodes, each at the end of a longer chain than the last, and bridges between them.

    Every chain leads to every bridge. The nearest tree takes them all before the next arrives: one path a sweep.
    Returns the number of nodes, the pairs and the matching.
    """
    matched = [(2 * bridge, 2 * bridge + 1) for bridge in range(width)]
    others, nodes = [], 2 * width
    for rank in range(2 * width):
        end = nodes + 2 * rank * (width + 2)
        others += [(node, node + 1) for node in range(nodes, end, 2)]
        matched += [(node, node + 1) for node in range(nodes + 1, end, 2)]
        others += [(2 * bridge + rank % 2, end) for bridge in range(width)]
        nodes = end + 1
    return nodes, matched + others, matched
