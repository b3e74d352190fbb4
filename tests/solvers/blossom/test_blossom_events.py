"""Each test forces one event of the weighted search, by adding the cheapest pairs one at a time."""

import numpy as np
import pytest

from solvers.blossom.graph import graph_of, plan_of
from solvers.blossom.weighted.event_queue import NEVER
from solvers.blossom.weighted.events import run_stage
from solvers.blossom.weighted.proof import matching_and_prices
from solvers.blossom.weighted.start import start_greedily
from solvers.blossom.weighted.state import search_over
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop
from solvers.model.solution import Solution
from tests.solvers.blossom.pools import weighted_pool
from tests.solvers.support import assert_proved

TRIANGLE = {(0, 1): 0, (0, 2): 1, (1, 2): 1}
PENTAGON = {(0, 1): 0, (1, 2): 1, (2, 3): 0, (3, 4): 1, (0, 4): 1}
TRIANGLE_IN_A_CYCLE = TRIANGLE | {(3, 4): 4, (0, 3): 10, (1, 4): 10}


class Run:
    def __init__(self, cost_of_pair):
        self.cost_of_pair, self.nodes = cost_of_pair, max(map(max, cost_of_pair)) + 1
        everyone = np.ones(self.nodes, bool)
        graph = graph_of(*weighted_pool(self.nodes, cost_of_pair), everyone, Stop())
        self.search = search_over(graph, everyone, Stop())
        start_greedily(self.search, np.zeros(self.nodes, np.int64), -1)

    def blossoms_at(self, size, cap=NEVER, fractional=False):
        """Searches on, and returns the nodes of each outermost blossom."""
        run_stage(self.search, cap, size, NEVER, fractional)
        leader = self.search.nodes["leader"]
        return sorted(np.flatnonzero(leader == one).tolist() for one in np.flatnonzero(np.bincount(leader) > 1))

    def finish(self):
        """The pairs, proved cheapest for their size, and the odd sets of the proof."""
        problem, costs = weighted_pool(self.nodes, self.cost_of_pair, size=int(self.search.status["size"][0]))
        mate, prices = matching_and_prices(problem, self.search, Stop())
        assert_proved(problem, costs, Solution(plan_of(problem, mate), objective_proof=prices))
        return {(v, w) for v, w in enumerate(mate.tolist()) if v < w}, prices.odd_sets


@pytest.mark.parametrize("way_out", range(5))
def test_an_odd_cycle_shrinks_and_is_left_through_any_node(way_out):
    run = Run(PENTAGON | {(way_out, 5): 50})
    assert run.blossoms_at(3) == [[0, 1, 2, 3, 4]]
    pairs, odd_sets = run.finish()
    assert (way_out, 5) in pairs
    assert odd_sets.set_of_node.tolist() == [0, 0, 0, 0, 0, NONE]


@pytest.mark.parametrize("way_out", range(5))
def test_blossoms_nest(way_out):
    run = Run(TRIANGLE_IN_A_CYCLE | {(way_out, 5): 100})
    assert run.blossoms_at(3) == [[0, 1, 2, 3, 4]]
    _, odd_sets = run.finish()
    assert odd_sets.set_of_node.tolist() == [0, 0, 0, 1, 1, NONE]
    assert odd_sets.parent.tolist() == [1, NONE]


def test_a_path_goes_through_an_odd_blossom_that_keeps_its_dual():
    run = Run(TRIANGLE | {(2, 3): 100, (0, 4): 101, (3, 5): 102})
    assert run.blossoms_at(2) == run.blossoms_at(3) == [[0, 1, 2]]
    assert run.finish()[0] == {(0, 4), (1, 2), (3, 5)}


@pytest.mark.parametrize("way_in", range(5))
def test_an_odd_blossom_expands_wherever_the_tree_enters_it(way_in):
    run = Run(PENTAGON | {(4, 5): 10, (way_in, 6): 30, (5, 7): 500})
    assert run.blossoms_at(3) == [[0, 1, 2, 3, 4]]
    assert run.blossoms_at(4) == []
    assert run.finish()[0] >= {(way_in, 6), (5, 7)}


def test_expanding_relabels_a_child_as_even():
    run = Run(TRIANGLE | {(2, 3): 10, (0, 4): 30, (1, 5): 200})
    assert run.blossoms_at(2) == [[0, 1, 2]]
    assert run.blossoms_at(3) == []
    assert run.finish()[0] == {(0, 4), (1, 5), (2, 3)}


def test_expanding_frees_the_children_off_the_path_for_another_tree():
    run = Run(TRIANGLE | {(2, 3): 10, (2, 4): 30, (0, 5): 200, (1, 6): 200})
    assert run.blossoms_at(2) == [[0, 1, 2]]
    assert run.blossoms_at(3) == []
    assert run.finish()[0] == {(0, 5), (1, 6), (2, 3)}


def test_nested_blossoms_expand_one_after_the_other():
    run = Run(TRIANGLE_IN_A_CYCLE | {(3, 5): 40, (2, 6): 60, (5, 7): 1000})
    assert run.blossoms_at(3) == [[0, 1, 2, 3, 4]]
    assert run.blossoms_at(4) == []
    assert run.finish()[0] == {(0, 1), (2, 6), (3, 4), (5, 7)}


def test_an_odd_blossom_is_relabelled_as_even_inside_a_larger_one():
    run = Run(TRIANGLE | {(2, 3): 100, (0, 4): 101, (3, 4): 102, (1, 5): 1000})
    assert run.blossoms_at(2) == [[0, 1, 2]]
    assert run.blossoms_at(3) == [[0, 1, 2, 3, 4]]
    pairs, odd_sets = run.finish()
    assert pairs == {(0, 2), (1, 5), (3, 4)}
    assert odd_sets.parent.tolist() == [1, NONE]


def test_a_node_that_reaches_the_cap_gives_up_its_mate():
    run = Run({(0, 1): 1, (1, 2): 5})
    run.search.nodes["optional"][2] = False
    run.blossoms_at(3, cap=20)
    assert run.search.blossoms["mate"][:3].tolist() == [NONE, 2, 1]


def test_a_fractional_stage_leaves_odd_cycles_single():
    other = {(a + 3, b + 3): cost for (a, b), cost in TRIANGLE.items()}
    run = Run(TRIANGLE | other | {(2, 3): 50})
    assert run.blossoms_at(3, fractional=True) == [[0, 1, 2], [3, 4, 5]]
    assert run.search.status["size"][0] == 2
    assert not run.search.blossoms["dual"].any()
    run.blossoms_at(3)
    assert run.finish()[0] == {(0, 1), (2, 3), (4, 5)}
