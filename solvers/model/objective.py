"""What a plan costs, exactly. Always minimised: a caller that maximises negates its costs."""

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.model import big_integers
from solvers.model.decimals import CEILING, Decimals, Number, scaled, split
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import ABSENT, UNLIMITED, Problem

_HUGE = CEILING // 4


class Objective:
    """A pair's value is its cost, less both ends' priorities, plus the surcharge unless the pair is exempt.

    A plan costs the values of its assignments plus the load costs, which are laid out as in `Costs`. The parts stay
    apart because their sum may need more than 64 bits. All are multiples of 10^finest.
    """

    __slots__ = ("costs", "exempt", "finest", "load_first", "loads", "priorities", "surcharge")

    def __init__(
        self,
        costs: Decimals | None = None,  # by pair
        priorities: Decimals | None = None,  # by worker, then task
        surcharge: Number = 0,
        exempt: Indices = NO_INDICES,  # pair numbers, ascending
        load_first: Indices = NO_INDICES,
        loads: Decimals | None = None,
    ) -> None:
        self.costs, self.priorities, self.surcharge, self.exempt = costs, priorities, surcharge, exempt
        self.load_first, self.loads = load_first, loads
        parts = (part.finest for part in (costs, priorities, loads) if part is not None)
        self.finest = min(0, split(surcharge)[1], *parts)

    def largest_parts(self) -> tuple[int, int, int, int]:
        """The largest absolute cost, priority, load cost and surcharge, in units of 10^finest."""
        cost, priority, load = (
            0 if part is None else part.largest * 10 ** (part.finest - self.finest)
            for part in (self.costs, self.priorities, self.loads)
        )
        return cost, priority, load, abs(scaled(self.surcharge, self.finest))

    def restricted(self, old: Indices) -> "Objective":
        """The objective of the problem that kept only these pairs, in the same unit."""
        costs = None if self.costs is None else self.costs.take(old)
        exempt = np.isin(old, self.exempt).nonzero()[0].astype(np.int32) if len(self.exempt) else NO_INDICES
        kept = Objective(costs, self.priorities, self.surcharge, exempt, self.load_first, self.loads)
        kept.finest = self.finest
        return kept

    def values(self, problem: Problem, pairs: Indices, exponent: int) -> Values:
        """The values of some pairs, exactly, in units of 10^exponent. The exponent is at most `finest`."""
        values = np.zeros(len(pairs), np.int64) if self.costs is None else self.costs.exact(pairs, exponent)
        if self.priorities is not None:
            for end in ends(problem, pairs):
                values = big_integers.add(values, -self.priorities.exact(end, exponent))
        if self.surcharge:
            surcharges = big_integers.array([scaled(self.surcharge, exponent), 0])
            values = big_integers.add(values, surcharges[np.isin(pairs, self.exempt).astype(np.int8)])
        return values

    def load_steps(self, exponent: int) -> tuple[Indices, Values, Values, Values]:
        """For each load cost: its worker, its exact amount, the count where it starts and how many it covers."""
        if self.loads is None:
            return NO_INDICES, NO_VALUES, NO_VALUES, NO_VALUES
        entries = np.arange(len(self.loads), dtype=np.int32)
        worker = np.repeat(np.arange(len(self.load_first) - 1, dtype=np.int32), np.diff(self.load_first))
        start = (entries - self.load_first[worker]).astype(np.int64)
        length = np.where(entries + 1 == self.load_first[worker + 1], UNLIMITED, 1)
        return worker, self.loads.exact(entries, exponent), start, length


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
