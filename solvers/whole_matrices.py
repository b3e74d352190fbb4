"""The checked solve for a matrix whose pairs are not all listed. The proof still covers every one of them."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solvers import solving
from solvers.checker.bound import reduced_values
from solvers.checker.unlisted.cells import cells_that_count
from solvers.kernels.arrays import NO_INDICES, Values
from solvers.kernels.stopping import Stop
from solvers.model.listing import FloatCells, Found, Listing, Whole, united
from solvers.model.points import EUCLIDEAN, Points
from solvers.model.problem import Problem
from solvers.model.solution import Solution
from solvers.solving import Observer, Outcome
from solvers.unlisted import floats, points, pools, sites

_BYTES_PER_FLOAT, _BYTES_PER_PAIR_OF_SITES = 12, 120
_BYTES_PER_POINT, _BYTES_PER_COORDINATE = 2500, 40
_UNOBSERVED = Observer()


class Solved(NamedTuple):
    listing: Listing
    outcome: Outcome  # in the listing's pair numbers


class _Method(NamedTuple):
    algorithm: str
    memory: int
    solutions: Generator[Found, Values, None]  # each is answered with the cells that it overcharges; it may give up


def solve_whole(
    whole: Whole, stop: Stop, *, algorithm: str = "auto", observer: Observer = _UNOBSERVED
) -> Solved | None:
    """None if every pair has to be listed, for `solve_checked`."""
    method = _method_for(whole, stop) if min(whole.source.shape) else None
    if method is None or algorithm not in ("auto", method.algorithm):
        return None
    with observer.running(method.algorithm, method.memory):
        found = next(method.solutions, None)
        while found is not None:
            observer.finished("solve")
            listing, solution, is_complete = _completed(whole, found, stop)
            missed = _missed(listing, found.listing, solution, stop)
            if is_complete and not len(missed):
                outcome = _outcome(listing, found.algorithm, solution, stop)
                observer.finished("verify")
                return Solved(listing, outcome)
            observer.finished("verify")
            try:
                found = method.solutions.send(missed) if len(missed) else None
            except StopIteration:
                found = None
    return None


def _outcome(listing: Listing, algorithm: str, solution: Solution, stop: Stop) -> Outcome:
    verdict = solving.verdict_on(listing.problem, listing.objective, solution, stop)
    if not verdict.exact:
        raise solving.CheckFailedError
    return Outcome("infeasible" if solution.is_infeasible else "optimal", algorithm, solution, verdict)


def _method_for(whole: Whole, stop: Stop) -> _Method | None:
    source, frame = whole.source, whole.frame
    if isinstance(source, FloatCells):
        if frame.pool or whole.priorities is not None or frame.high.max() > 1 or not floats.suits(source.matrix):
            return None
        return _Method("hungarian", source.matrix.size * _BYTES_PER_FLOAT, floats.solutions(whole, source.matrix, stop))
    each = _BYTES_PER_POINT + source.left.shape[1] * _BYTES_PER_COORDINATE
    if frame.pool:
        return (
            _Method("blossom", 2 * frame.members * each, pools.solutions(whole, source, stop))
            if pools.suits(whole)
            else None
        )
    if (merged := sites.sites_of(whole, source)) is not None:
        return _Method("flow", merged.pairs * _BYTES_PER_PAIR_OF_SITES, sites.solutions(whole, source, merged, stop))
    if (copies := points.copies_for(whole)) is not None:
        return _Method("hungarian", int(copies.sum()) * each, points.solutions(whole, source, copies, stop))
    return None


def _completed(whole: Whole, found: Found, stop: Stop) -> tuple[Listing, Solution, bool]:
    """The solution among all the cells that count, and whether those are all."""
    _, listing, solution = found
    counting = cells_that_count(whole, solution, stop)
    if len(cells := united(listing.cells, counting.cells)) > len(listing.cells):
        listing = whole.listing(cells, stop)
        solution = solution._replace(plan=listing.adopted(solution.plan, found.listing))
    return listing, solution, counting.is_complete


def _missed(listing: Listing, known: Listing, solution: Solution, stop: Stop) -> Values:
    """The cells that the solver has not seen, and that its prices overcharge."""
    if listing is known or solution.objective_proof is None:
        return listing.cells[:0]
    is_new = np.ones(len(listing.cells), np.bool_)
    is_new[listing.pairs_at(known.cells)] = False
    pairs = np.flatnonzero(is_new).astype(np.int32)
    reduced = reduced_values(listing.problem, listing.objective, solution.objective_proof, stop)(pairs)
    missed: Values = listing.cells[pairs[reduced < 0]]
    return missed


def warm_up() -> None:
    count, stop = 40, Stop()
    ones, values = np.ones(2 * count, np.int64), np.random.default_rng(0).random((2 * count, count))
    frame = Problem(count, count, np.zeros(count + 1, np.int32), NO_INDICES, 0 * ones, ones)
    solve_whole(Whole(frame, FloatCells(values[:count])), stop)
    for vectors in (values, values[:, :2].copy()):
        solve_whole(Whole(frame, Points(vectors[:count], vectors[count:], EUCLIDEAN, 6)), stop)
