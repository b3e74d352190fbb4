import numpy as np
import pytest

from solvers.cardinality import augmenting_path, hopcroft_karp, min_degree, push_relabel
from solvers.cardinality.answers import graph_of
from solvers.kernels.stopping import Stop, StoppedError
from tests.solvers.cardinality.graphs import SHAPES, all_matchings, largest_size, random_graph, tiny_graph
from tests.solvers.support import assert_proved, make_problem


@pytest.fixture(params=[augmenting_path, hopcroft_karp, min_degree, push_relabel], ids=lambda module: module.__name__)
def solver(request):
    return request.param


def proved(solver, graph, size="most"):
    problem = make_problem(*graph, size=size)
    return assert_proved(problem, None, solver.solve(problem, None, Stop()))


def test_agrees_with_brute_force(solver):
    rng = np.random.default_rng(0)
    for _ in range(300):
        graph = tiny_graph(rng, largest=5)
        assert proved(solver, graph).size == max(map(len, all_matchings(graph[2])))


@pytest.mark.parametrize("shape", SHAPES)
def test_agrees_with_scipy(solver, shape):
    assert proved(solver, SHAPES[shape]).size == largest_size(*SHAPES[shape])


def test_proves_random_graphs(solver):
    for seed in range(200):
        proved(solver, random_graph(30 + seed % 7, 30 + seed % 5, 40 + seed // 2, seed))


def test_gives_an_exact_size_or_proves_it_impossible(solver):
    graph = random_graph(30, 30, 50, 0)
    largest = largest_size(*graph)
    for size in (0, 1, largest):
        assert proved(solver, graph, size).size == size
    for size in (largest + 1, 10**10):
        assert proved(solver, graph, size).infeasible_bound == largest - size


def test_stops(solver):
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        solver.solve(make_problem(*SHAPES["sparse"]), None, stop)


def test_each_kernel_has_one_signature(solver):
    solver.warm_up()
    proved(solver, SHAPES["band"])
    kernels = [value for value in vars(solver).values() if "nogil" in getattr(value, "targetoptions", ())]
    assert all(len(kernel.signatures) == 1 for kernel in kernels)


@pytest.mark.parametrize("phases", [0, 1])
def test_hopcroft_karp_finishes_when_push_relabel_runs_out_of_phases(monkeypatch, phases):
    finished = []
    complete = hopcroft_karp.complete
    monkeypatch.setattr(push_relabel, "_most_phases", lambda graph: phases)
    monkeypatch.setattr(hopcroft_karp, "complete", lambda *arguments: finished.append(complete(*arguments)))
    proved(push_relabel, SHAPES["band"])
    assert finished


def test_the_greedy_start_is_maximal_but_not_always_largest():
    graph = SHAPES["band"]
    col_of_row, row_of_col = min_degree.greedy_matching(graph_of(make_problem(*graph)), Stop())
    assert all(col_of_row[row] >= 0 or row_of_col[col] >= 0 for row, col in graph[2])
    assert 0.99 < np.count_nonzero(col_of_row >= 0) / largest_size(*graph) < 1
