import math
import random

import pytest

from solvers.blossom.graph import size_of
from solvers.blossom.unweighted import searches
from solvers.blossom.unweighted.forest import forest_over
from solvers.blossom.unweighted.gabow import phase
from solvers.blossom.unweighted.levels import levels_for, search_by_level
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop
from tests.solvers.blossom.pools import graph_and_matching, nested_triangles, random_pairs, staggered_crowd


def shortest_path(graph, mate):
    levels = levels_for(graph)
    time = search_by_level(graph, forest_over(mate), levels, len(levels.first_due), Stop().flag)
    return math.inf if time == NONE else 2 * time - 1


def shortest_path_by_trying_all(graph, mate):
    def onward(v, seen):
        fresh = [w for w in graph.head[graph.first[v] : graph.first[v + 1]] if w not in seen]
        lengths = (1 if mate[w] == NONE else 2 + onward(mate[w], seen | {w, mate[w]}) for w in fresh)
        return min(lengths, default=math.inf)

    return min((onward(v, {v}) for v in range(graph.nodes) if mate[v] == NONE), default=math.inf)


def random_start(rng, nodes):
    """A random matching, with other pairs laid over it: anywhere, or between close nodes, which gives short cycles."""
    order = rng.sample(range(nodes), nodes)
    matched = [tuple(sorted(order[at : at + 2])) for at in range(0, nodes - 1, 2) if rng.random() < 0.85]
    if rng.random() < 0.5:
        others = random_pairs(rng, nodes, rng.uniform(1, 3))
    else:
        close = [order[at : at + gap + 1 : gap] for gap in (1, 2, 3) for at in range(nodes - gap)]
        others = [tuple(sorted(pair)) for pair in close if rng.random() < 0.5]
    pairs = {*matched, *others}
    return pairs, *graph_and_matching(nodes, pairs, matched)


def test_the_search_by_level_finds_the_shortest_length():
    rng = random.Random(1)
    for _ in range(600):
        _, graph, mate = random_start(rng, rng.randint(0, 16))
        assert shortest_path(graph, mate) == shortest_path_by_trying_all(graph, mate)


def test_each_phase_leaves_only_longer_paths():
    rng = random.Random(2)
    for _ in range(250):
        pairs, graph, mate = random_start(rng, rng.randint(2, 150))
        while (length := shortest_path(graph, mate)) < math.inf:
            size = size_of(mate)
            assert size + phase(graph, mate, graph.nodes, Stop()) == size_of(mate)
            assert all(w == NONE or (mate[w] == v and (min(v, w), max(v, w)) in pairs) for v, w in enumerate(mate))
            assert shortest_path(graph, mate) > length
        size = size_of(mate)
        searches.enlarge(graph, mate, graph.nodes, Stop())
        assert size_of(mate) == size


@pytest.mark.parametrize("exit_from", [1, 2, 9_999, 20_000])
def test_a_path_is_lifted_through_deeply_nested_blossoms(exit_from):
    pairs, matched = nested_triangles(10_000)
    tail = range(20_001, 60_001)  # long, so that the blossoms close before a tree from its end arrives
    pairs += [(exit_from, tail[0]), *((node, node + 1) for node in tail)]
    graph, mate = graph_and_matching(60_002, pairs, matched + [(node, node + 1) for node in tail[::2]])
    assert phase(graph, mate, 1, Stop()) == 1
    assert mate[mate].tolist() == list(range(60_002))


@pytest.mark.parametrize("missing", [0, 5])
def test_phases_take_over_when_sweeps_make_little_headway(monkeypatch, missing):
    found = []
    monkeypatch.setattr(searches, "phase", lambda *arguments: found.append(phase(*arguments)) or found[-1])
    nodes, pairs, matched = staggered_crowd(20)
    graph, mate = graph_and_matching(nodes, pairs, matched)
    searches.enlarge(graph, mate, nodes // 2 - missing, Stop())
    assert size_of(mate) == nodes // 2 - missing
    assert sum(found) > 0
