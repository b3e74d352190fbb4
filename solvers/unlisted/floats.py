"""A matrix of floats, without the decimal of each.

The floats are rounded to a power of ten, by one multiplication each, and solved. Only the few cells that those prices
leave nearly tight can be in a best plan, so only they become exact decimals, for the exact finish.
"""

import math
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers import routing
from solvers.kernels.arrays import NO_VALUES, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.doubles import Doubles, common_places, nearest_integer, sample_of
from solvers.model.listing import Found, Whole
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, COST_BUDGET, Costs
from solvers.model.solution import Plan, Prices
from solvers.rounds.finish import Finish, Round
from solvers.rounds.repricing import repriced

_FEW_CELLS = 1 << 10
"""So few become decimals sooner than the passes here are set up."""

_LARGEST = 2**49
"""Of a rounded cost. The errors of a scale and a product are then far below half a unit."""

_RANGE = 1e200
"""The largest cell is within this factor of 1, so that no scale or price overflows a double."""

_WIDTH = 64
"""In units for each member. The finish seldom moves a price by more, and the checker notices if it has."""

_CHEAPEST, _ABOVE_CHEAPEST, _ABOVE_SAMPLE = 4, 1024, 4
"""A plan takes cheap cells, so it seldom reaches far above the cheapest few of a sample, or above all of it."""

_CELLS_AT_ONCE = 1 << 20
_LISTED_SHARE = 1 / 4
"""If more cells than this are nearly tight, a list of them is slower than the matrix."""

_STRETCH = 64
_HAS_COSTS = Objective(Decimals(np.zeros(1, np.int64)))


class _ClippedError(Exception):
    pass


def suits(matrix: Doubles) -> bool:
    """Short numbers become decimals in one quick pass, and need no finish."""
    return matrix.size > _FEW_CELLS and common_places(matrix.reshape(-1)) is None


def solutions(whole: Whole, matrix: Doubles, stop: Stop) -> Generator[Found, Values, None]:
    """Yields one, unless the cells that matter are not few."""
    cells = matrix.reshape(-1)
    with suppress(_ClippedError):
        if (found := _solve_within(_likely_reach(cells, whole.maximize), whole, matrix, stop)) is not None:
            yield found
        return
    reach = float(abs(cells[np.isfinite(cells)]).max(initial=0))
    if (found := _solve_within(reach, whole, matrix, stop)) is not None:
        yield found


def _likely_reach(cells: Doubles, maximize: bool) -> float:
    """A magnitude that the plan's costs will hardly exceed. A stand-in such as 1e9 must not set the scale."""
    sample = sample_of(cells)
    sample = np.sort(-sample if maximize else sample)
    sample = sample[np.isfinite(sample)]
    if not (magnitudes := abs(sample[sample != 0])).size:
        raise _ClippedError
    return min(float(magnitudes[:_CHEAPEST].max()) * _ABOVE_CHEAPEST, float(magnitudes.max()) * _ABOVE_SAMPLE)


def _solve_within(reach: float, whole: Whole, matrix: Doubles, stop: Stop) -> Found | None:
    """Costs beyond the reach are clipped. It raises `_ClippedError` if one of those turns out to matter."""
    if not 1 / _RANGE < reach < _RANGE:
        return None
    frame = whole.frame
    limit = min(COST_BUDGET // frame.members // 2, _LARGEST)
    exponent = math.floor(math.log10(reach / (limit - 2)) + 1.001)
    scale = float(f"1e{-exponent}")
    costs = _rounded(matrix.reshape(-1), -scale if whole.maximize else scale, limit, stop)
    rounded, first = costs.pair, np.arange(frame.workers + 1, dtype=np.int32) * np.int32(frame.tasks)
    dense = replace(frame, first=first, cells=rounded)
    route = routing.choose(dense, _HAS_COSTS, "auto", stop)
    ran, solution = routing.run(route, dense, costs, stop)
    prices, plan = solution.objective_proof, solution.plan
    if prices is None or solution.is_infeasible:
        return None
    if (near := _nearly_tight(rounded.reshape(matrix.shape), prices, _WIDTH * frame.members, stop)) is None:
        return None
    if (abs(rounded[near]) == limit).any():
        raise _ClippedError
    listing = whole.listing(near, stop)
    listing.objective.finest = min(listing.objective.finest, exponent)
    done = Round(listing.problem, listing.objective, costs._replace(pair=rounded[near]), exponent, NO_VALUES, True)
    listed = plan._replace(used=listing.pairs_at(plan.used.astype(np.int64)))
    plan, prices = _finished(done, listed, prices, route, stop)
    prices = prices._replace(exponent=prices.exponent + exponent)
    return Found(ran, listing, solution._replace(plan=plan, objective_proof=prices))


def _finished(done: Round, plan: Plan, prices: Prices, route: routing.Route, stop: Stop) -> tuple[Plan, Prices]:
    members = done.problem.members
    if (exact := repriced(done.problem, done.objective, done.exponent, plan, prices, _WIDTH * members)) is not None:
        return plan, exact
    finish = Finish(lambda problem, costs: routing.run(route, problem, costs, stop)[1], COST_BUDGET // members, stop)
    return finish.exact(done, plan, prices)


def _rounded(cells: Doubles, scale: float, limit: int, stop: Stop) -> Costs:
    rounded = np.empty(len(cells), np.int64)

    def round_block(block: int) -> int:
        stop.check()
        part = slice(block * _CELLS_AT_ONCE, (block + 1) * _CELLS_AT_ONCE)
        return _round(cells[part], scale, float(limit), rounded[part])

    return Costs(rounded, min(limit, max(CORES.map(round_block, -(-len(cells) // _CELLS_AT_ONCE)))))


def _nearly_tight(rounded: Values, prices: Prices, width: int, stop: Stop) -> Values | None:
    """The cells whose reduced cost is below the width, which include the plan's."""
    if prices.exponent or prices.odd_sets is not None:
        return None
    rows, columns = rounded.shape
    of_row, of_column = prices.rule[:rows] + (prices.per_pair + width), prices.rule[rows:]
    step = max(_CELLS_AT_ONCE // columns, 1)
    room = int(min(step, rows) * columns * _LISTED_SHARE) + 2 * columns

    def scan(block: int) -> Values | None:
        stop.check()
        part, found = slice(block * step, (block + 1) * step), np.empty(room, np.int64)
        count = _list_below(rounded[part], of_row[part], of_column, found)
        return None if count > room else found[:count] + part.start * columns

    parts = CORES.map(scan, -(-rows // step))
    return None if any(part is None for part in parts) else np.concatenate([p for p in parts if p is not None])


@kernel
def _round(cells: Doubles, scale: float, limit: float, rounded: Values) -> int:
    """Returns the bits of all magnitudes together, which is less than twice the largest."""
    bits = 0
    for index in range(len(cells)):
        value, is_finite = cells[index] * scale, abs(cells[index]) < np.inf
        whole = nearest_integer(limit if value > limit else -limit if value < -limit else value)
        rounded[index] = whole if is_finite else ABSENT
        bits |= abs(whole) if is_finite else 0
    return bits


@kernel
def _list_below(rounded: Values, of_row: Values, of_column: Values, found: Values) -> int:
    """Returns their number, or more than `found` holds."""
    count = 0
    for row in range(len(of_row)):
        for start in range(0, len(of_column), _STRETCH):
            cells, charges = rounded[row, start : start + _STRETCH], of_column[start : start + _STRETCH]
            signs = 0
            for at in range(len(cells)):
                signs |= cells[at] - charges[at] - of_row[row]
            if signs >= 0:
                continue
            if count + len(cells) > len(found):
                return len(found) + 1
            for at in range(len(cells)):
                found[count] = row * len(of_column) + start + at
                count += cells[at] - charges[at] < of_row[row]
    return count
