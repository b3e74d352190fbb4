"""What a plan costs, exactly. Always minimised: a caller that maximises negates its costs."""

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Decimals, Number, scaled, split
from solvers.model.pairs import ends
from solvers.model.problem import UNLIMITED, Problem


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
        """For each load cost: its member, its exact amount, the count where it starts and how many it covers."""
        if self.loads is None:
            return NO_INDICES, NO_VALUES, NO_VALUES, NO_VALUES
        entries = np.arange(len(self.loads), dtype=np.int32)
        worker = np.repeat(np.arange(len(self.load_first) - 1, dtype=np.int32), np.diff(self.load_first))
        start = (entries - self.load_first[worker]).astype(np.int64)
        length = np.where(entries + 1 == self.load_first[worker + 1], UNLIMITED, 1)
        return worker, self.loads.exact(entries, exponent), start, length
