import itertools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solvers.assignment import auction, cost_table, hungarian, kinds, most, optimality, scaling, side
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import ABSENT
from tests.solvers.assignment.families import COSTS, FORMS, HOLES, at_budget, cells_of
from tests.solvers.support import assert_proved, make_costs, make_matrix, make_problem


@pytest.fixture
def no_scans(monkeypatch):
    monkeypatch.setattr(hungarian, "_SMALL_MATRIX", 0)
    monkeypatch.setattr(hungarian, "_SMALL_LIST", 0)


@pytest.fixture(params=["scans", "shortlists"])
def route(request):
    if request.param == "shortlists":
        request.getfixturevalue("no_scans")


def proved(problem, costs):
    before = costs.pair.copy()
    verdict = assert_proved(problem, costs, hungarian.solve(problem, costs, Stop()))
    assert (costs.pair == before).all()
    return verdict


def calls_to(monkeypatch, module, name):
    calls, original = [], getattr(module, name)

    def record(*arguments):
        calls.append(original(*arguments))
        return calls[-1]

    monkeypatch.setattr(module, name, record)
    return calls


def least_cost_by_size(cells):
    rows, cols = cells.shape
    least = {}
    for choice in itertools.product(range(-1, cols), repeat=rows):
        pairs = {col: int(cells[row, col]) for row, col in enumerate(choice) if col >= 0}
        if len(pairs) == rows - choice.count(-1) and ABSENT not in pairs.values():
            least[len(pairs)] = min(least.get(len(pairs), ABSENT), sum(pairs.values()))
    return least


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_agrees_with_brute_force(route, form):
    for rows, cols, seed in itertools.product(range(5), range(5), range(4)):
        random = np.random.default_rng([rows, cols, seed])
        cells = np.where(random.random((rows, cols)) < seed / 5, ABSENT, random.integers(-3, 4, (rows, cols)))
        least = least_cost_by_size(cells)
        fullest = proved(*form(cells, "most"))
        assert (fullest.size, fullest.cost) == max(least.items())
        assert proved(*form(cells, "any")).cost == min(least.values())
        for size, cost in least.items():
            assert proved(*form(cells, size)).cost == cost
        for size in len(least), 10**30:
            assert proved(*form(cells, size)).infeasible_bound is not None


@pytest.mark.parametrize("shape", [(60, 60), (300, 300), (150, 500), (500, 150)], ids=str)
@pytest.mark.parametrize("costs", COSTS)
def test_agrees_with_scipy(route, costs, shape):
    cells = cells_of(costs, "none", *shape, 10**6)
    assert proved(*make_matrix(cells)).cost == cells[linear_sum_assignment(cells)].sum()


@pytest.mark.parametrize("holes", HOLES)
@pytest.mark.parametrize("costs", COSTS)
def test_every_kind_is_proved_from_ties_to_the_cost_budget(route, costs, holes):
    for seed, (rows, cols) in enumerate([(120, 120), (70, 131), (131, 125)]):
        for largest, form in zip((4, at_budget(rows, cols)), list(FORMS.values())[:: (-1) ** seed], strict=True):
            cells = cells_of(costs, holes, rows, cols, largest, seed)
            fullest = proved(*form(cells, "most")).size
            for size in "any", fullest * (seed + 2) // 5:
                proved(*form(cells, size))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_chain_with_the_highest_possible_prices(route, sign):
    """The only full matching shuns every cheap pair, so each price is a step above the last."""
    length = 100
    cells = np.full((length, length), ABSENT)
    cells[range(length), range(length)] = sign * at_budget(length, length)
    cells[range(length - 1), range(1, length)] = -sign * at_budget(length, length)
    for form, size in itertools.product(FORMS.values(), ["most", length - 1]):
        proved(*form(cells, size))


@pytest.mark.parametrize(("rows", "cols"), [(3000, 3000), (2000, 3000), (3000, 2000)])
@pytest.mark.parametrize("size", ["most", "any", 1500])
def test_long_lists_with_a_worker_and_a_task_in_great_demand(rows, cols, size):
    random = np.random.default_rng(0)
    scattered = random.integers(0, (rows, cols), (3 * rows, 2))
    pairs = np.unique([*scattered, *((0, col) for col in range(cols)), *((row, 0) for row in range(rows))], axis=0)
    proved(make_problem(rows, cols, pairs, size=size), make_costs(random.integers(-1000, 1000, len(pairs))))


@pytest.mark.parametrize("holes", ["none", "some", "block", "triangle"])
def test_rows_that_all_want_the_same_columns_start_on_thinned_tables(monkeypatch, holes):
    samples = calls_to(monkeypatch, scaling, "thinned")
    monkeypatch.setattr(most, "start_from_diagonal", lambda cells, state: False)
    proved(*make_matrix(cells_of("product", holes, 800, 800, at_budget(800, 800))))
    assert samples


def test_a_tall_matrix_is_copied_only_if_it_is_hard(no_scans, monkeypatch):
    copies = calls_to(monkeypatch, side, "laid_out_by_rows")
    proved(*make_matrix(cells_of("uniform", "none", 2000, 200, 10**6)))
    assert not copies
    proved(*make_matrix(cells_of("two clouds", "none", 500, 400, 10**6)))
    assert copies


def test_a_small_matrix_that_takes_many_scans_changes_route(monkeypatch):
    attempts = calls_to(monkeypatch, hungarian, "best_by_scans")
    for size in "most", 200:
        proved(*make_matrix(cells_of("product", "none", 510, 510, 10**9), size))
    assert attempts == [None, None]


@pytest.mark.parametrize("shape", [(530, 530), (520, 560), (560, 520)], ids=str)
def test_distances_along_a_line_need_no_auction(monkeypatch, shape):
    auctions = calls_to(monkeypatch, optimality, "approach_prices")
    proved(*make_matrix(cells_of("line", "none", *shape, at_budget(*shape))))
    assert not auctions


@pytest.mark.parametrize("costs", COSTS)
def test_ties_by_chance_or_between_equal_costs_are_not_taken_for_a_line(costs):
    assert not kinds.has_free_swaps(cells_of(costs, "none", 300, 300, 4))
    assert kinds.has_free_swaps(cells_of(costs, "none", 300, 300, 10**15)) == (costs == "line")


def test_row_and_column_offsets_need_no_auction(monkeypatch):
    auctions = calls_to(monkeypatch, optimality, "approach_prices")
    random = np.random.default_rng(0)
    half = at_budget(600, 600) // 2
    proved(*make_matrix(random.integers(-half, half, (600, 1)) + random.integers(-half, half, 600)))
    assert not auctions


def test_a_long_chain_needs_no_auction(monkeypatch):
    auctions = calls_to(monkeypatch, optimality, "approach_prices")
    pairs = np.array([(row, col) for row in range(5000) for col in (row, row + 1)][:-1])
    proved(make_problem(5000, 5000, pairs), make_costs(1000 * (pairs[:, 0] == pairs[:, 1])))
    assert not auctions


@pytest.mark.parametrize("costs", COSTS)
def test_shortest_paths_need_no_auction(no_scans, monkeypatch, costs):
    monkeypatch.setattr(optimality, "approach_prices", lambda *arguments, **options: None)
    proved(*make_matrix(cells_of(costs, "some", 260, 270, at_budget(260, 270))))


@pytest.mark.parametrize("turns", range(1, 6))
def test_shortest_paths_finish_whenever_the_auction_gives_up(no_scans, monkeypatch, turns):
    bid, count = auction.bid, itertools.count()
    monkeypatch.setattr(auction, "bid", lambda *args: bid(*args) if next(count) < turns else auction.AT_CEILING)
    proved(*make_matrix(cells_of("one cloud", "none", 260, 270, at_budget(260, 270))))


def test_the_answer_is_the_same_on_any_number_of_cores(no_scans, monkeypatch):
    monkeypatch.setattr(cost_table, "CHUNK", 1000)
    problem, costs = make_matrix(cells_of("one cloud", "block", 400, 400, 50))
    answers = []
    for count in 1, 3:
        monkeypatch.setattr(CORES, "count", count)
        solution = hungarian.solve(problem, costs, Stop())
        answers.append((solution.plan.used.tolist(), solution.objective_proof.rule.tolist()))
    assert answers[0] == answers[1]


class StopAfter(Stop):
    """Sets itself just after its n-th check, so that the next kernel meets the flag."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def check(self):
        super().check()
        self.checks -= 1
        if self.checks == 0:
            self.set()


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_stop_at_any_point_raises(route, form):
    problem, costs = form(cells_of("two clouds", "block", 110, 100, 100), 40)
    counter = StopAfter(0)
    hungarian.solve(problem, costs, counter)
    for checks in range(1, -counter.checks):
        with pytest.raises(StoppedError):
            hungarian.solve(problem, costs, StopAfter(checks))


def test_warm_up_loads_every_kernel_that_a_problem_needs():
    script = """
import sys
from solvers.assignment.hungarian import solve, warm_up
from solvers.kernels.stopping import Stop
from tests.solvers.assignment.families import FORMS, HOLES, cells_of
modules = [module for name, module in sys.modules.items() if name.startswith("solvers.assignment.")]
kernels = [f for module in modules for f in vars(module).values() if getattr(f, "targetoptions", {}).get("nogil")]
warm_up()
assert [len(f.signatures) for f in kernels] == [1] * len(kernels)
for form in FORMS.values():
    for holes in HOLES:
        for shape in (0, 3), (5, 1), (40, 40), (330, 300), (520, 520):
            for size in "most", "any", 20:
                solve(*form(cells_of("product", holes, *shape, 1000), size), Stop())
assert [len(f.signatures) for f in kernels] == [1] * len(kernels)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])


@pytest.mark.parametrize("largest", [30, 10**6, None], ids=["ties", "varied", "at the budget"])
@pytest.mark.parametrize("reach", [4, 1500], ids=["band", "web"])
def test_a_square_list_is_auctioned_from_both_sides(monkeypatch, reach, largest):
    auctions = calls_to(monkeypatch, optimality.two_way, "approach_prices_both_ways")
    random, rows = np.random.default_rng(0), np.arange(1500)[:, None]
    cols = (rows + random.integers(-reach, reach, (1500, 8)) * (np.arange(8) > 0)) % 1500
    pairs = np.column_stack(np.divmod(np.unique(rows * 1500 + cols), 1500))
    largest = largest or at_budget(1500, 1500)
    proved(make_problem(1500, 1500, pairs), make_costs(random.integers(-largest, largest + 1, len(pairs))))
    assert auctions
