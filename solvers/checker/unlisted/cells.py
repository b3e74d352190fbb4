"""The cells of a matrix that a solution's bounds depend on: those that are worth less than they are charged."""

from typing import NamedTuple

import numpy as np

from solvers.checker.unlisted import floats, points
from solvers.kernels.arrays import NO_VALUES, NONE, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.listing import Whole, united
from solvers.model.pairs import task_offset
from solvers.model.points import Points
from solvers.model.solution import Prices, Solution

_MOST_CELLS, _MOST_FOR_A_MEMBER = 1 << 20, 16
"""Prices that prove a plan best overcharge hardly any cell. One in a pool's odd sets may seem overcharged."""

_BYTES_PER_CELL, _BYTES_PER_COORDINATE = 80, 32


class Counting(NamedTuple):
    cells: Values  # ascending, and perhaps with a few that do not count
    is_complete: bool  # if so, a listing of these and the plan's cells has the bounds of the whole matrix


def cells_that_count(whole: Whole, solution: Solution, stop: Stop) -> Counting:
    most, found = _most_cells(whole), [(NO_VALUES, True)]
    for worth, prices in ((1, solution.size_proof), (0, solution.infeasible_proof)):
        if prices is not None:
            found.append(_undercharged(whole, worth, _without_sets(prices.negated()).negated(), most))
    if solution.objective_proof is not None:
        found.append(_overcharged(whole, _without_sets(solution.objective_proof), most, stop))
    cells = whole.allowed_among(united(*(cells for cells, _ in found)))
    return Counting(cells, all(is_complete for _, is_complete in found))


def memory_to_screen(whole: Whole) -> int:
    """About so many bytes at most."""
    source = whole.source
    coordinates = source.left.size + source.right.size if isinstance(source, Points) else 0
    return (
        min(_most_cells(whole), source.shape[0] * source.shape[1]) * _BYTES_PER_CELL
        + coordinates * _BYTES_PER_COORDINATE
    )


def _most_cells(whole: Whole) -> int:
    return _MOST_CELLS + _MOST_FOR_A_MEMBER * whole.frame.members * (2 if whole.frame.pool else 1)


def _without_sets(prices: Prices) -> Prices:
    """Prices that charge no pair less. A set counts for every pair if its price is positive or it holds all nodes."""
    if (sets := prices.odd_sets) is None or not len(sets.price):
        return prices
    counted = np.maximum(sets.price, 0)
    if NONE not in sets.set_of_node and np.count_nonzero(sets.parent == NONE) == 1:
        counted[sets.parent == NONE] = sets.price[sets.parent == NONE]
    return prices._replace(per_pair=prices.per_pair + big_integers.total(counted), odd_sets=None)


def _undercharged(whole: Whole, worth: int, prices: Prices, most: int) -> tuple[Values, bool]:
    """For a maximising proof in which every pair has one worth."""
    (rows, columns), exponent = whole.source.shape, min(prices.exponent, 0)
    price = big_integers.shifted(prices.rule, prices.exponent - exponent)
    lacking = worth * 10**-exponent - prices.per_pair * 10 ** (prices.exponent - exponent)
    needed, of_column = big_integers.add(-price[:rows], lacking), price[task_offset(whole.frame) :][:columns]
    if needed.max() <= of_column.min():
        return NO_VALUES, True
    order, common = of_column.argsort(), np.result_type(needed, of_column)
    counts = of_column[order].astype(common).searchsorted(needed.astype(common))
    if counts.sum() > most:
        return NO_VALUES, False
    row = np.repeat(np.arange(rows), counts)
    return row * columns + order[np.arange(len(row)) - (counts.cumsum() - counts)[row]], True


def _overcharged(whole: Whole, prices: Prices, most: int, stop: Stop) -> tuple[Values, bool]:
    of_member, exponent, per_pair = prices.rule, prices.exponent, prices.per_pair
    if whole.priorities is not None:
        exponent = min(exponent, whole.priorities.finest)
        rewards = whole.priorities.exact(np.arange(len(of_member), dtype=np.int32), exponent)
        of_member = big_integers.add(big_integers.shifted(of_member, prices.exponent - exponent), rewards)
        per_pair *= 10 ** (prices.exponent - exponent)
    source, (rows, columns) = whole.source, whole.source.shape
    charges = big_integers.add(of_member[:rows], per_pair), of_member[task_offset(whole.frame) :][:columns]
    if isinstance(source, Points):
        return points.cheaper_than(source, whole.maximize, charges, exponent, most, stop)
    return floats.cheaper_than(source.matrix, whole.maximize, charges, exponent, most, stop)
