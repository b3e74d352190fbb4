"""Pools to test on, and answers found by trying everything."""

from functools import cache
from itertools import combinations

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
