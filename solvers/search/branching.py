"""Chooses a split by reliability branching (Achterberg, Koch and Martin, 2005).

A variable's pseudocosts are what earlier splits on it gained. Until it has some, both its sides are tried out.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.kernels.compiling import kernel
from solvers.model.trees import Split
from solvers.search.arrays import Reals
from solvers.search.nodes import Node
from solvers.search.relaxation import Ranges, Relaxation
from solvers.search.subproblem import Subproblem

_FRACTIONAL_SUM = 0.02
_RELIABLE, _MOST_TRIED, _LOOKAHEAD = 3, 8, 4

Probe = Callable[[Ranges], float]
"""The share of the way to the target that the bound rises in narrower ranges: 1 if they need no more search."""


class Branch(NamedTuple):
    split: Split
    fraction: float  # of the way from the lower side to the upper one


class Brancher:
    def __init__(self, relaxation: Relaxation, is_careful: bool = True) -> None:
        """Only a careful one tries splits out."""
        self._relaxation, self._reliable = relaxation, _RELIABLE * is_careful
        self._gains, self._trials = np.zeros((2, 2, len(relaxation.columns.cost) + 1))  # the last is of all variables

    def choose(self, node: Node, values: Reals, ranges: Ranges, room: float, probe: Probe) -> Branch | None:
        """Within ranges that may be narrower than the node's. None if they leave nothing to decide."""
        if branch := self._fractional_sum(node, values):
            return branch
        scores = np.empty(len(values))
        _score(node.sub, values, ranges, self._gains, self._trials, self._relaxation.model.decisions, room, scores)
        best, best_score, misses = None, -1.0, 0
        for at in (-scores).argsort(kind="stable")[:_MOST_TRIED].tolist():
            variable, score = int(node.sub.variable[at]), scores[at]
            if score < 0 or misses >= _LOOKAHEAD:
                break
            value = float(node.ranges.lower[variable] + values[at])
            below = max(int(ranges.lower[variable]), min(int(value), int(ranges.upper[variable]) - 1))
            branch = Branch(Split("variable", variable, below), value - below)
            if self._trials[:, variable].min() < self._reliable and 0.02 < branch.fraction < 0.98:
                shares = [probe(self.side_of(ranges, branch.split, side)) for side in (0, 1)]
                for side, share in enumerate(shares):
                    self.learn(branch, side, share * room)
                score = max(shares[0], 1e-3) * max(shares[1], 1e-3)
                if max(shares) >= 1:
                    return branch
            misses += 1
            if score > best_score:
                best, best_score, misses = branch, score, 0
        return best

    def learn(self, branch: Branch, side: int, gain: float) -> None:
        if branch.split.kind == "variable":
            rate = max(gain, 0.0) / max(1 - branch.fraction if side else branch.fraction, 0.1)
            for variable in (branch.split.number, -1):
                self._gains[side, variable] += rate
                self._trials[side, variable] += 1

    def side_of(self, ranges: Ranges, split: Split, side: int) -> Ranges:
        lower, upper, low, high = ranges.lower.copy(), ranges.upper.copy(), ranges.low, ranges.high
        if split.kind == "variable":
            (lower if side else upper)[split.number] = split.at + side
        else:
            low, high = low.copy(), high.copy()
            (low if side else high)[len(self._relaxation.parts.priced) + split.number] = split.at + side
        return Ranges(lower, upper, low, high)

    def _fractional_sum(self, node: Node, values: Reals) -> Branch | None:
        relaxation, ranges = self._relaxation, node.ranges
        for number, terms in enumerate(relaxation.sums):
            whole = ranges.lower.astype(np.float64)
            whole[node.sub.variable] += values
            row, total = len(relaxation.parts.priced) + number, whole[terms].sum()
            at = int(total)
            if _FRACTIONAL_SUM < total - at < 1 - _FRACTIONAL_SUM and ranges.low[row] <= at < ranges.high[row]:
                return Branch(Split("sum", number, at), total - at)
        return None


@kernel
def _score(
    sub: Subproblem, values: Reals, ranges: Ranges, gains: Reals, trials: Reals, decisions: int, room: float, out: Reals
) -> None:
    """The product of both sides' expected shares of the room, or -1. An untried variable is taken to be average."""
    for at, variable in enumerate(sub.variable):
        out[at] = -1.0
        if variable < decisions and ranges.lower[variable] < ranges.upper[variable]:
            fraction, score = values[at] - np.floor(values[at]), 1.0
            for side in range(2):
                own = variable if trials[side, variable] else -1
                rate = gains[side, own] / trials[side, own] if trials[side, own] else room
                score *= min(max(rate / room, 1e-3) * (1 - fraction if side else fraction), 1.0)
            out[at] = score + 1e-12 * min(values[at], 1.0)
