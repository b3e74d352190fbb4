"""Finds the pairs whose value is less than what they are charged, in one compiled pass.

All but a pair's cost moves to the side of the charges, and the two sides are compared by multiplying the coarser one
out, so no cost is ever divided. Only charges too long for 64 bits are rounded, in the direction that the caller names.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_VALUES, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import NO_EXPONENTS, Exponents, scaled
from solvers.model.objective import Objective
from solvers.model.pairs import blocks, task_offset
from solvers.model.problem import ABSENT, Problem

_LARGEST_PART = 2**59
"""A charge has four parts, so it stays within 2^61. A cost has at most 18 digits, and does too."""

# To multiply by 10^k, clip to +-_CLIPS[k] and take _POWERS[k]. A product that was clipped is still beyond 2^61.
_POWERS = np.array([*(10**k for k in range(19)), 2**62], np.int64)
_CLIPS = 2**62 // _POWERS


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
    member, per_pair, pair, exponent = _shortened(_against_costs(problem, objective, charges), up=not is_sure)
    costs, cells = objective.costs, NO_VALUES if problem.cells is None else problem.cells
    digits, exponents = (NO_VALUES, NO_EXPONENTS) if costs is None else (costs.digits, costs.exponents)
    exempt = objective.exempt if objective.surcharge else objective.exempt[:0]
    if is_sure and costs is not None and costs.rest is not None:
        digits = digits.copy()
        digits[costs.rest.entries] += 1  # these were rounded down
    for start, end in blocks(problem):
        stop.check()
        first = problem.first[start : end + 1]
        span = slice(int(first[0]), int(first[-1]))
        found = np.empty(span.stop - span.start, np.int32)
        block = _Block(first, problem.task[span], cells[span], digits[span], exponents[span], pair[span])
        found = found[: _scan(block, member[start:], member[task_offset(problem) :], per_pair, exponent, found)]
        if len(exempt):
            found = found[~np.isin(found, exempt)]
        if len(found):
            yield found
    if len(exempt) and not is_sure:
        yield exempt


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


class _Block(NamedTuple):
    """The pairs of some workers. The arrays by pair start at the first of them, and each may be empty."""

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
def _is_row_clear(digits: Values, own: int, of_task: Values) -> bool:
    """For the usual row of a matrix, in the unit of its charges. It compiles to vector instructions."""
    is_any_less = False
    for column in range(len(digits)):
        is_any_less |= digits[column] < own + of_task[column]
    return not is_any_less


@kernel
def _scan(block: _Block, of_worker: Values, of_task: Values, per_pair: int, exponent: int, found: Indices) -> int:
    first, task, cells, digits, exponents, charge = block
    is_plain_matrix = len(digits) > 0 and not (len(task) or len(exponents) or len(charge) or exponent)
    count = 0
    for worker in range(len(first) - 1):
        start, end, own = first[worker] - first[0], first[worker + 1] - first[0], of_worker[worker] + per_pair
        if is_plain_matrix and _is_row_clear(digits[start:end], own, of_task):
            continue
        for at in range(np.uint64(start), np.uint64(end)):
            other = of_task[np.uint32(task[at]) if len(task) else np.uint32(np.int64(at) - start)]
            charged = own + other + (charge[at] if len(charge) else 0)
            places = (exponents[at] if len(exponents) else 0) - exponent
            if _is_less(digits[at] if len(digits) else 0, charged, places) and not (len(cells) and cells[at] == ABSENT):
                found[count] = first[0] + np.int64(at)
                count += 1
    return count
