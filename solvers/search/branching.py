"""Chooses a split by pseudocosts: what earlier splits on each variable gained (Achterberg, Koch and Martin, 2005)."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE
from solvers.kernels.compiling import kernel
from solvers.model.trees import Split
from solvers.search.arrays import Reals
from solvers.search.nodes import Node
from solvers.search.relaxation import Ranges, Relaxation
from solvers.search.subproblem import Subproblem

_FRACTIONAL_SUM = 0.02


class Branch(NamedTuple):
    split: Split
    fraction: float  # of the way from the lower side to the upper one


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._gains, self._trials = np.zeros((2, 2, len(relaxation.columns.cost) + 1))  # the last is of all variables

    def choose(self, node: Node, values: Reals, ranges: Ranges) -> Branch | None:
        """Within ranges that may be narrower than the node's. None if they leave nothing to decide."""
        relaxation = self._relaxation
        if relaxation.sums:
            whole = node.ranges.lower.astype(np.float64)
            whole[node.sub.variable] += values
            for number, terms in enumerate(relaxation.sums):
                row, total = len(relaxation.parts.priced) + number, whole[terms].sum()
                at = int(total)
                if _FRACTIONAL_SUM < total - at < 1 - _FRACTIONAL_SUM and ranges.low[row] <= at < ranges.high[row]:
                    return Branch(Split("sum", number, at), total - at)
        best = _most_promising(node.sub, values, ranges, self._gains, self._trials, relaxation.model.decisions)
        if best == NONE:
            return None
        variable = int(node.sub.variable[best])
        value = float(node.ranges.lower[variable] + values[best])
        at = max(int(ranges.lower[variable]), min(int(value), int(ranges.upper[variable]) - 1))
        return Branch(Split("variable", variable, at), value - at)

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


@kernel
def _most_promising(sub: Subproblem, values: Reals, ranges: Ranges, gains: Reals, trials: Reals, decisions: int) -> int:
    """By the product of both sides' expected gains. The average of all variables counts as one trial of each."""
    usual_down, usual_up = (gains[0, -1] + 1e-9) / (trials[0, -1] + 1), (gains[1, -1] + 1e-9) / (trials[1, -1] + 1)
    best, best_score = NONE, -1.0
    for at, variable in enumerate(sub.variable):
        if variable < decisions and ranges.lower[variable] < ranges.upper[variable]:
            fraction = values[at] - np.floor(values[at])
            down = (gains[0, variable] + usual_down) / (trials[0, variable] + 1) * fraction
            up = (gains[1, variable] + usual_up) / (trials[1, variable] + 1) * (1 - fraction)
            score = down * up + 1e-12 * usual_down * usual_up * min(values[at], 1.0)
            if score > best_score:
                best, best_score = at, score
    return best
