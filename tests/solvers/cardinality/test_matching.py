import networkx as nx
import numpy as np
import pytest

from solvers.cardinality.answers import graph_of
from solvers.cardinality.karp_sipser import match_degree_one
from solvers.cardinality.matching import konig_cover, transposed
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.stopping import Stop
from tests.solvers.cardinality.graphs import SHAPES, largest_size, random_graph
from tests.solvers.support import make_problem


@pytest.mark.parametrize("shape", SHAPES)
def test_transposing_lists_each_pair_under_its_column(shape):
    pairs = SHAPES[shape][2]
    by_col, pair_of_entry = transposed(graph_of(make_problem(*SHAPES[shape])), Stop())
    entries = list(zip(by_col.col, np.arange(by_col.rows).repeat(np.diff(by_col.first)), strict=True))
    assert entries == [pairs[pair] for pair in pair_of_entry] == sorted(pairs, key=lambda pair: pair[::-1])


def test_a_row_may_list_its_columns_in_any_order():
    graph = graph_of(make_problem(*SHAPES["band"]))
    for row in range(graph.rows):
        np.random.default_rng(row).shuffle(graph.col[graph.first[row] : graph.first[row + 1]])
    assert np.count_nonzero(largest_matching(graph, Stop()).col_of_row >= 0) == largest_size(*SHAPES["band"])


def test_the_cover_leaves_out_just_the_rows_that_free_rows_reach():
    rows, cols, pairs = random_graph(200, 200, 450, 0)
    graph = graph_of(make_problem(rows, cols, pairs))
    matching = largest_matching(graph, Stop())
    row_in_cover, col_in_cover = konig_cover(graph, matching, Stop())
    evicts = nx.DiGraph([(row, matching.row_of_col[col]) for row, col in pairs])
    evicts.add_edges_from(("free", row) for row in np.flatnonzero(matching.col_of_row < 0))
    assert set(np.flatnonzero(~row_in_cover)) == nx.descendants(evicts, "free")
    assert set(np.flatnonzero(col_in_cover)) == {col for row, col in pairs if not row_in_cover[row]}


def test_karp_sipser_survives_a_sum_of_rows_that_wraps():
    n = 100_000  # every row has the last column and one of its own, but for the last row
    pairs = [(row, col) for row in range(n) for col in sorted({row, n - 1})]
    matching, col_is_wanted = match_degree_one(graph_of(make_problem(n, n, pairs)), Stop())
    assert (matching.col_of_row == np.arange(n)).all()
    assert not col_is_wanted.any()
