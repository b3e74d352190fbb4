"""The shortlists and the scans, each alone."""

import platform
import re

import numba
import numpy as np
import pytest
from llvmlite import binding

from solvers.assignment import cost_table, dense, shortlists
from solvers.assignment.forms import thinned
from solvers.assignment.primal_dual import FAR, OUT
from solvers.kernels.stopping import Stop
from solvers.model.problem import ABSENT
from tests.solvers.assignment.families import COSTS, cells_of


@numba.njit
def refresh(costs, lists, row, col_price, scratch):
    shortlists.refresh(costs, lists, row, row, col_price, scratch)


def assert_shortlists_hold(cells, col_price):
    rows, cols = cells.shape
    costs = cost_table.matrix_table(rows, cols, cells.ravel(), 10**6)
    lists, scratch = shortlists.make_shortlists(costs), shortlists.make_scratch(costs)
    for row in range(rows):
        refresh(costs, lists, row, col_price, scratch)
        places = [place for place in range(*lists.first[row : row + 2]) if lists.cost[place] != FAR]
        listed = lists.col[places]
        offers = np.minimum(cells[row], FAR) + col_price
        assert len(set(listed)) == len(listed)
        assert (lists.cost[places] == cells[row, listed]).all()
        assert np.delete(offers, listed).min(initial=OUT) >= min(lists.floor[row], OUT)
        assert offers[listed].min(initial=OUT) == min(offers.min(), OUT) <= lists.floor[row]


@pytest.mark.parametrize("cols", [1, 48, 49, 64, 65, 700])
@pytest.mark.parametrize("costs", COSTS)
def test_a_shortlist_has_the_best_offer_and_a_true_floor(costs, cols):
    col_price = np.random.default_rng(0).choice([0, 1, FAR], cols)
    for holes in "some", "most":
        assert_shortlists_hold(cells_of(costs, holes, 8, cols, 20), col_price)


def test_a_shortlist_holds_when_the_best_offers_share_a_lane():
    cells = np.random.default_rng(0).integers(0, 100, (4, 6400)) + np.arange(6400) % 64 * 100
    assert_shortlists_hold(cells, np.zeros(6400, np.int64))


@pytest.mark.parametrize("per_row", [1, 7, 90, 200])
def test_a_thinned_table_has_real_pairs_without_repeats(per_row):
    cells = cells_of("uniform", "some", 50, 90, 1000)
    thin = thinned(cost_table.matrix_table(50, 90, cells.ravel(), 1000), per_row, None, Stop())
    rows = np.repeat(np.arange(50), np.diff(thin.first))
    assert (cells[rows, thin.col] == thin.cost).all()
    assert ABSENT not in thin.cost
    assert len(set(zip(rows, thin.col, strict=True))) == len(rows)
    assert per_row < 90 or len(rows) == np.count_nonzero(cells != ABSENT)


@pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64") or not binding.get_host_cpu_features().get("avx2"),
    reason="looks for AVX2 or AVX-512 instructions",
)
@pytest.mark.skipif(bool(numba.config.BOUNDSCHECK or numba.config.CPU_NAME), reason="needs the host's plain code")
@pytest.mark.parametrize("scan", ["dense row", "dense choice", "offers", "shortlist"])
def test_scans_compile_to_vector_instructions(scan):
    line = np.zeros(128, np.int64)
    search, costs = dense._ColumnLabels(line, line, line), cost_table.matrix_table(1, 100, line, 0)
    function, *arguments = {
        "dense row": (dense._scan, line, 0, 0, search),
        "dense choice": (dense._column_with, search, 0, 0),
        "offers": (cost_table.scan_row, costs, 0, line, line),
        "shortlist": (shortlists._estimate_floor, shortlists.make_scratch(costs), 100, 8, costs, 0),
    }[scan]
    compiled = numba.njit(function.py_func, _nrt=False, error_model="numpy")
    compiled(*arguments)
    instruction = "addq" if scan == "offers" else "(minsq|cmpgtq|cmpeqq)"
    assert re.search(rf"vp{instruction}\s.*%[yz]mm", compiled.inspect_asm(compiled.signatures[0]))
