"""Finds the pairs whose value is less than what they are charged, in one compiled pass.

All but a pair's cost moves to the side of the charges, and the two sides are compared by multiplying the coarser one
out, so no cost is ever divided. Only charges too long for 64 bits are rounded, in the direction that the caller names.
Most cells of a matrix are far above their charges, which a quicker test shows for a whole stretch of them.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.arrays import NO_VALUES, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.cores import CORES
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXPONENT_RANGE, NO_EXPONENTS, Exponents, scaled
from solvers.model.objective import Objective
from solvers.model.pairs import BLOCK, blocks, task_offset
from solvers.model.problem import ABSENT, Problem

Doubles = NDArray[np.float64]

_LARGEST_PART = 2**59
"""A charge has four parts, so it stays within 2^61. A cost has at most 18 digits, and does too."""

# To multiply by 10^k, clip to +-_CLIPS[k] and take _POWERS[k]. A product that was clipped is still beyond 2^61.
_POWERS = np.array([*(10**k for k in range(19)), 2**62], np.int64)
_CLIPS = 2**62 // _POWERS

_PART, _PARTS_AT_ONCE = 1 << 19, 8
"""Pairs in one call, which then outweigh its cost; and calls in a batch, whose finds are all held at once."""

_STRETCH = 64
"""Cells that are cleared together. The few that are tight then spoil only a small share of their row."""

_SCALES = 10.0 ** np.arange(-2 * EXPONENT_RANGE, 2 * EXPONENT_RANGE).clip(-40, 40)
"""As doubles. Beyond the clip, a cost other than 0 is below half a unit or above every charge, as its double is."""

_MARGIN = 2.0**-48
"""Of the size of a charge's parts. With a unit more, it exceeds all the rounding in a comparison of doubles."""

_NO_EXCESS = 0, NO_VALUES, NO_VALUES


class Charges(NamedTuple):
    """A pair is charged for both its ends, for being a pair, and for itself. All are in units of 10^exponent."""

    member: Values
    per_pair: int
    pair: Values  # may be empty
    exponent: int


def cheaper_than(
    problem: Problem, objective: Objective, charges: Charges, stop: Stop, is_sure: bool = False
) -> Iterator[Indices]:
    """All such pairs, in pieces, and perhaps a few others. With `is_sure`: only such pairs, but perhaps not all."""
    exact = _against_costs(problem, objective, charges)
    member, per_pair, pair, exponent = short = _shortened(exact, up=not is_sure)
    excess = _NO_EXCESS if is_sure else _excess_of(short, exact, task_offset(problem))
    costs, cells = objective.costs, NO_VALUES if problem.cells is None else problem.cells
    digits, exponents = (NO_VALUES, NO_EXPONENTS) if costs is None else (costs.digits, costs.exponents)
    exempt = objective.exempt if objective.surcharge else objective.exempt[:0]
    if is_sure and costs is not None and costs.rest is not None:
        digits = digits.copy()
        digits[costs.rest.entries] += 1  # these were rounded down
    pairs, of_task = _Pairs(problem.first, problem.task, cells, digits, exponents, pair), member[task_offset(problem) :]
    scales = _SCALES[EXPONENT_RANGE - max(-EXPONENT_RANGE, min(exponent, EXPONENT_RANGE)) :]
    has_doubles = len(cells) and len(exponents) and not len(pair) and abs(exponent) <= EXPONENT_RANGE
    above = of_task + np.abs(of_task) * _MARGIN if has_doubles else scales[:0]
    ranges = list(blocks(problem, _PART))

    def scan(start: int, end: int) -> Indices:
        stop.check()
        found = np.empty(problem.first[end] - problem.first[start], np.int32)
        count = _scan(pairs, start, end, member, of_task, per_pair, exponent, scales, above, *excess, found)
        return found[:count].copy()

    for at in range(0, len(ranges), _PARTS_AT_ONCE):
        found = _joined(scan, ranges[at : at + _PARTS_AT_ONCE])
        if len(exempt):
            found = found[~np.isin(found, exempt)]
        for start in range(0, len(found), BLOCK):
            stop.check()
            yield found[start : start + BLOCK]
    if len(exempt) and not is_sure:
        yield exempt


def _joined(scan: Callable[[int, int], Indices], ranges: list[tuple[int, int]]) -> Indices:
    if len(ranges) == 1:
        return scan(*ranges[0])
    return np.concatenate(CORES.map(lambda part: scan(*ranges[part]), len(ranges)))


def _against_costs(problem: Problem, objective: Objective, charges: Charges) -> Charges:
    """What a pair's bare cost is compared with, unless the pair is exempt from the surcharge."""
    if objective.priorities is None and not objective.surcharge:
        return charges
    exponent = min(charges.exponent, objective.finest)
    places = charges.exponent - exponent
    member = big_integers.shifted(charges.member, places)
    if objective.priorities is not None:
        everyone = np.arange(problem.members, dtype=np.int32)
        member = big_integers.add(member, objective.priorities.exact(everyone, exponent))
    per_pair = charges.per_pair * 10**places - scaled(objective.surcharge, exponent)
    return Charges(member, per_pair, big_integers.shifted(charges.pair, places), exponent)


def _shortened(charges: Charges, up: bool) -> Charges:
    """In a unit so coarse that each part is below _LARGEST_PART."""
    member, per_pair, pair, exponent = charges
    largest = max(big_integers.magnitude(member), abs(per_pair), big_integers.magnitude(pair))
    if largest < _LARGEST_PART:
        return Charges(member.astype(np.int64, copy=False), per_pair, pair.astype(np.int64, copy=False), exponent)
    places, sign = len(str(largest // _LARGEST_PART)), -1 if up else 1
    unit = 10**places
    member, pair = (sign * (sign * big_integers.holding(part, largest) // unit) for part in (member, pair))
    return Charges(member.astype(np.int64), sign * (sign * per_pair // unit), pair.astype(np.int64), exponent + places)


def _excess_of(short: Charges, exact: Charges, first_task: int) -> tuple[int, Values, Values]:
    """The places that were cut off, and what rounding up added to each worker and each task, in the exact unit.

    They clear the pairs that are exactly tight, of which ties can make very many.
    """
    unit = 10 ** (cut := short.exponent - exact.exponent)
    if not 1 < unit < _LARGEST_PART:
        return _NO_EXCESS
    added = (-exact.member % unit).astype(np.int64)
    return cut, added + -exact.per_pair % unit, added[first_task:]


class _Pairs(NamedTuple):
    """Each array by pair may be empty."""

    first: Indices
    task: Indices
    cells: Values
    digits: Values
    exponents: Exponents
    charge: Values


@inlined
def _times_power(value: int, places: int) -> int:
    at = np.uint64(min(max(places, 0), len(_POWERS) - 1))
    return int(max(-_CLIPS[at], min(_CLIPS[at], value)) * _POWERS[at])


@inlined
def _is_less(digits: int, charge: int, places: int) -> bool:
    """Whether digits x 10^places < charge."""
    return _times_power(digits, places) < charge if places >= 0 else digits < _times_power(charge, -places)


@inlined
def _is_made_up(digits: int, charge: int, places: int, cut: int, excess: int) -> bool:
    """Whether the excess, which is below 3 units, surely covers what digits x 10^places lacks of the charge."""
    finer = max(-places, 0)
    if finer > cut:
        return False
    lack = _times_power(charge, finer) - _times_power(digits, places)
    return bool(min(lack, 3 * _POWERS[finer]) * _POWERS[cut - finer] <= excess)


@inlined
def _are_clear(digits: Values, own: int, of_task: Values) -> bool:
    """For cells in the unit of their charges. It compiles to vector instructions."""
    is_any_less = False
    for column in range(len(digits)):
        is_any_less |= digits[column] < own + of_task[column]
    return not is_any_less


@inlined
def _are_far_above(digits: Values, exponents: Exponents, scales: Doubles, own: int, above: Doubles) -> bool:
    """For cells with exponents of their own. `above` is the tasks' charges with their margin."""
    is_any_near, limit = False, own + abs(own) * _MARGIN + 1
    for column in range(len(digits)):
        is_any_near |= digits[column] * scales[np.uint64(exponents[column] + EXPONENT_RANGE)] - above[column] < limit
    return not is_any_near


@inlined
def _is_list_clear(pairs: _Pairs, start: int, end: int, own: int, of_task: Values) -> bool:
    """For listed pairs in the unit of their charges."""
    least = 0
    for at in range(np.uint64(start), np.uint64(end)):
        charged = own + of_task[np.uint32(pairs.task[at])] + (pairs.charge[at] if len(pairs.charge) else 0)
        least |= (pairs.digits[at] if len(pairs.digits) else 0) - charged
    return least >= 0


@kernel
def _scan(
    pairs: _Pairs,
    first_worker: int,
    end_worker: int,
    of_worker: Values,
    of_task: Values,
    per_pair: int,
    exponent: int,
    scales: Doubles,
    above: Doubles,
    cut: int,
    worker_excess: Values,
    task_excess: Values,
    found: Indices,
) -> int:
    first, task, cells, digits, exponents, charge = pairs
    is_in_unit, count = not (len(exponents) or exponent), 0
    is_plain_matrix = is_in_unit and len(digits) > 0 and not (len(task) or len(charge))
    for worker in range(first_worker, end_worker):
        origin, last, own = widened(first[worker]), widened(first[worker + 1]), of_worker[worker] + per_pair
        if is_in_unit and len(task) and _is_list_clear(pairs, origin, last, own, of_task):
            continue
        if is_plain_matrix and _are_clear(digits[origin:last], own, of_task):
            continue
        for start in range(origin, last, _STRETCH):
            end = min(start + _STRETCH, last)
            if len(above) and _are_far_above(
                digits[start:end], exponents[start:], scales, own, above[start - origin :]
            ):
                continue
            for at in range(np.uint64(start), np.uint64(end)):
                other = np.uint32(task[at]) if len(task) else np.uint32(np.int64(at) - origin)
                charged = own + of_task[other] + (charge[at] if len(charge) else 0)
                cost, places = digits[at] if len(digits) else 0, (exponents[at] if len(exponents) else 0) - exponent
                if not _is_less(cost, charged, places) or (len(cells) and cells[at] == ABSENT):
                    continue
                if not (cut and _is_made_up(cost, charged, places, cut, worker_excess[worker] + task_excess[other])):
                    found[count] = at
                    count += 1
    return count
