"""Pair values rounded down to a power of ten, as the solvers take them. The checker does not use these."""

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Flags, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import CEILING, DIGITS, scaled
from solvers.model.objective import Objective
from solvers.model.pairs import blocks, task_offset
from solvers.model.problem import ABSENT, Problem

_HUGE = CEILING // 4


class Floors:
    """Pair values in units of 10^exponent, rounded down and clipped to +-cap.

    No floor is above its value, except that -cap stands for anything. Each part of a value is rounded on its own, so
    a floor nearer to zero than both the cap and CEILING / 4 is less than `error` units below its value.
    """

    def __init__(self, problem: Problem, objective: Objective, exponent: int, cap: int) -> None:
        self._problem, self._objective, self._exponent, self._cap = problem, objective, exponent, cap
        self._only_costs = objective.priorities is None and not objective.surcharge
        self.error = 1 if self._only_costs else 4
        self._surcharge = max(-CEILING, min(CEILING, scaled(objective.surcharge, exponent)))
        self._rewards = NO_VALUES
        if objective.priorities is not None:
            rewards = objective.priorities.take(np.arange(problem.members, dtype=np.int32))
            rewards.negate()
            self._rewards = rewards.floor(exponent, CEILING)

    def ready(self) -> Values | None:
        """All floors, if the costs happen to be just that."""
        costs = self._objective.costs
        if costs is None or not self._only_costs or self._exponent or len(costs.exponents):
            return None
        return costs.digits if costs.largest < self._cap else None

    def write(self, start: int, end: int, floors: Values) -> None:
        """Writes the floors of the pairs of workers `start` to `end - 1`."""
        problem, objective = self._problem, self._objective
        first = problem.first[start : end + 1]
        if objective.costs is None and objective.priorities is None and not len(objective.exempt):
            cells = NO_VALUES if problem.cells is None else problem.cells[first[0] : first[-1]]
            _fill(cells, max(-self._cap, min(self._cap, self._surcharge)), floors)
            return
        if objective.costs is not None:
            objective.costs.write_floor(
                self._exponent, self._cap if self._only_costs else CEILING, int(first[0]), floors
            )
            if self._only_costs:
                return
        may_cancel = _add_parts(
            first,
            problem.task,
            NO_VALUES if problem.cells is None else problem.cells,
            self._rewards[start:end],
            self._rewards[task_offset(problem) :],
            objective.exempt[objective.exempt.searchsorted(first[0]) :] if len(objective.exempt) else NO_INDICES,
            self._surcharge,
            self._cap,
            objective.costs is not None,
            floors,
        )
        if may_cancel:
            unsure = np.flatnonzero(floors == -self._cap).astype(np.int32)
            exact = objective.values(problem, first[0] + unsure, unit := min(self._exponent, objective.finest))
            floors[unsure] = np.clip(-big_integers.shifted(-exact, unit - self._exponent), -self._cap, self._cap)


def below(problem: Problem, objective: Objective, limit: int, stop: Stop) -> Flags:
    """For each pair: is its value less than `limit` units of 10^finest? Floors settle all but the close cases."""
    places = max(0, len(str(abs(limit))) - DIGITS + 1)
    floors, mark = Floors(problem, objective, objective.finest + places, CEILING), limit // 10**places
    result = np.empty(problem.pairs, np.bool_)
    for start, end in blocks(problem):
        stop.check()
        offset = problem.first[start]
        floors.write(start, end, values := np.empty(problem.first[end] - offset, np.int64))
        result[offset : problem.first[end]] = values < mark
        unsure = ((values > mark - floors.error) & (values <= mark)) | (values == -CEILING)
        close = (offset + unsure.nonzero()[0]).astype(np.int32)
        result[close] = objective.values(problem, close, objective.finest) < limit
    return result


def warm_up() -> None:
    _fill(NO_VALUES, 0, NO_VALUES)
    _add_parts(NO_INDICES, NO_INDICES, NO_VALUES, NO_VALUES, NO_VALUES, NO_INDICES, 0, 0, False, NO_VALUES)


@kernel
def _fill(cells: Values, value: int, floors: Values) -> None:
    for at in range(len(floors)):
        floors[at] = ABSENT if len(cells) and cells[at] == ABSENT else value


@kernel
def _add_parts(
    first: Indices,
    task: Indices,
    cells: Values,
    worker_part: Values,
    task_part: Values,
    exempt: Indices,
    surcharge: int,
    cap: int,
    has_costs: bool,
    floors: Values,
) -> bool:
    """Returns whether some pair has huge parts of both signs. Its floor is then left at -cap."""
    next_exempt, may_cancel = 0, False
    for worker in range(len(first) - 1):
        own = worker_part[worker] if len(worker_part) else 0
        for pair in range(first[worker], first[worker + 1]):
            at = pair - first[0]
            cost = floors[at] if has_costs else 0
            other = task_part[task[pair] if len(task) else pair - first[worker]] if len(task_part) else 0
            extra = surcharge
            if next_exempt < len(exempt) and exempt[next_exempt] == pair:
                next_exempt += 1
                extra = 0
            if len(cells) and cells[pair] == ABSENT:
                floors[at] = ABSENT
            elif min(cost, own, other, extra) < -_HUGE and max(cost, own, other, extra) > _HUGE:
                floors[at], may_cancel = -cap, True
            elif min(cost, own, other, extra) == -CEILING:
                floors[at] = -cap
            else:
                floors[at] = max(-cap, min(cap, cost + own + other + extra))
    return may_cancel
