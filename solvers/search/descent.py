"""Plans by block coordinate descent on the augmented Lagrangian (as in ADMM: Boyd et al., 2011, section 9).

Each schedule in turn is chosen anew, at the prices plus a quadratic penalty for breaking a priced rule, given the
others. The prices then follow what is still broken. The penalty grows until all rules hold, and then starts low again.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Bytes, Flags, Indices
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.stopping import stopped
from solvers.search.arrays import Links, Reals
from solvers.search.diagram import Diagram
from solvers.search.limits import Effort
from solvers.search.subproblem import END, Subproblem

_SLICE = 0.01
_WORK_PER_SWEEP = 2.0  # in evaluations of the subproblem
_PRICE_STEP = 0.3
_STIFFNESS, _GROWTH, _SEED, _SWEEPS = range(4)


class _State(NamedTuple):
    numbers: Reals
    block_first: Indices
    choice_first: Links  # block b has the choices from [b + 1] to [b] - 1
    order: Indices  # the blocks that have layers, and then each loose variable, as the number of blocks plus its own
    prices: Reals
    firmness: Reals  # by row: its share of the penalty
    is_soft: Flags  # [0] below, [1] above: a slack takes up the rest, at the price where the row's box ends
    totals: Reals
    values: Reals
    reduced: Reals
    distance: Reals


class Descent:
    def __init__(self, sub: Subproblem, diagram: Diagram, is_endless: Flags, seed: int) -> None:
        """`is_endless` is by the programme's variable."""
        self._sub, columns, rows = sub, sub.columns, sub.box.shape[1]
        blocks, owner = len(sub.choices.root), np.arange(len(sub.span)).repeat(np.diff(columns.first))
        is_slack = is_endless[sub.variable]
        is_soft = np.zeros((2, rows), np.bool_)
        is_soft[(columns.weight[is_slack[owner]] < 0).astype(np.int8), columns.row[is_slack[owner]]] = True
        loose = sub.layers + (~is_slack[sub.layers :]).nonzero()[0]
        order = np.concatenate((np.diff(diagram.block_first).nonzero()[0], blocks + loose), dtype=np.int32)
        block = diagram.block_first.searchsorted(sub.choices.variable[END + 1 :], "right") - 1
        choice_first = END + 1 + np.append(np.bincount(block, minlength=blocks)[::-1].cumsum()[::-1], 0)

        block_of = np.where(owner < sub.layers, diagram.block_first.searchsorted(owner, "right") - 1, blocks + owner)
        touching = np.bincount(np.unique(block_of * rows + columns.row) % max(rows, 1), minlength=rows)
        firmness = np.maximum(touching, 1) / np.maximum(np.bincount(columns.row, minlength=rows), 1)
        values, reduced = np.zeros((2, len(sub.span)))
        self._state = _State(
            np.array([0.0, 0.0, seed + 1.0, 0.0]),
            diagram.block_first,
            choice_first.astype(np.uint32),
            order,
            np.zeros(rows),
            firmness**2,
            is_soft,
            np.zeros(rows),
            values,
            reduced,
            np.empty(len(sub.choices.take)),
        )

    @property
    def stiffness(self) -> float:
        return float(self._state.numbers[_STIFFNESS])

    def run(self, prices: Reals, stiffness: float, growth: float, sweeps: int, effort: Effort) -> Reals | None:
        """Goes on from the last values. Returns the first that keep all rules, unless the sweeps run out."""
        state, work = self._state, _WORK_PER_SWEEP * self._sub.work + 1e-7
        state.prices[:], state.numbers[[_STIFFNESS, _GROWTH]] = prices, (stiffness, growth)
        while sweeps > 0:
            asked, before = min(sweeps, int(_SLICE / work) + 1), state.numbers[_SWEEPS]
            is_settled = _descend(self._sub, state, asked, effort.stop.flag)
            effort.spend((state.numbers[_SWEEPS] - before) * work)
            if is_settled:
                return state.values
            sweeps -= asked
        return None


@kernel
def _descend(sub: Subproblem, state: _State, sweeps: int, flag: Bytes) -> bool:
    blocks = len(sub.choices.root)
    for _ in range(sweeps):
        if stopped(flag):
            break
        moves = 0
        for at in range(len(state.order)):
            other = at + int(_random(state) * (len(state.order) - at))
            state.order[at], state.order[other] = state.order[other], state.order[at]
            item = state.order[at]
            moves += _replan(sub, state, item) if item < blocks else _move_loose(sub, state, item - blocks)
        state.numbers[_SWEEPS] += 1
        if _follow(sub, state) and not moves:
            return True
        state.numbers[_STIFFNESS] *= state.numbers[_GROWTH]
    return False


@inlined
def _random(state: _State) -> float:
    """Lehmer's generator, as Park and Miller give it."""
    seed = int(state.numbers[_SEED]) * 48271 % (2**31 - 1)
    state.numbers[_SEED] = seed
    return seed / 2**31


@inlined
def _price_at(sub: Subproblem, state: _State, row: int, total: float) -> float:
    """The price plus the penalty's slope."""
    rate = state.numbers[_STIFFNESS] * state.firmness[row]
    below, above = rate * (sub.ends[0, row] - total), rate * (sub.ends[1, row] - total)
    price = max(state.prices[row] + below, 0.0) + min(state.prices[row] + above, 0.0)
    if state.is_soft[0, row]:
        price = min(price, sub.box[1, row])
    return float(max(price, sub.box[0, row]) if state.is_soft[1, row] else price)


@inlined
def _marginal(sub: Subproblem, state: _State, variable: int, shift: float) -> float:
    """The slope of the whole objective, at the variable's value plus the shift."""
    columns = sub.columns
    cost = columns.cost[variable]
    for entry in range(columns.first[variable], columns.first[variable + 1]):
        row, weight = np.uint32(columns.row[entry]), columns.weight[entry]
        cost -= weight * _price_at(sub, state, row, state.totals[row] + weight * shift)  # type: ignore[arg-type]
    return float(cost)


@inlined
def _set(sub: Subproblem, state: _State, variable: int, value: float) -> int:
    change = value - state.values[variable]
    if not change:
        return 0
    for entry in range(sub.columns.first[variable], sub.columns.first[variable + 1]):
        state.totals[sub.columns.row[entry]] += sub.columns.weight[entry] * change
    state.values[variable] = value
    return 1


@step
def _replan(sub: Subproblem, state: _State, block: int) -> int:
    """Gives the block its cheapest path. Returns how many values that changed."""
    choices, reduced, distance = sub.choices, state.reduced, state.distance
    for variable in range(state.block_first[block], state.block_first[block + 1]):
        reduced[variable] = _marginal(sub, state, variable, -0.5 if state.values[variable] else 0.5)
    distance[0], distance[END] = np.inf, 0.0
    for choice in range(np.uint64(state.choice_first[block + 1]), np.uint64(state.choice_first[block])):
        taken = distance[choices.take[choice]] + reduced[choices.variable[choice]] * choices.amount[choice]
        skipped = distance[choices.skip[choice]]
        distance[choice] = taken if taken < skipped else skipped
    reduced[state.block_first[block] : state.block_first[block + 1]] = 0.0  # now the new values
    choice = choices.root[block]
    while choice > END:
        if distance[choice] < distance[choices.skip[choice]]:
            reduced[choices.variable[choice]] = choices.amount[choice]
            choice = choices.take[choice]
        else:
            choice = choices.skip[choice]
    moves = 0
    for variable in range(state.block_first[block], state.block_first[block + 1]):
        moves += _set(sub, state, variable, reduced[variable])
    return moves


@step
def _move_loose(sub: Subproblem, state: _State, variable: int) -> int:
    """To the least value from which one more gains nothing, by bisection."""
    least, most = 0.0, sub.span[variable]
    while least < most:
        middle = np.floor((least + most) / 2)
        if _marginal(sub, state, variable, middle + 0.5 - state.values[variable]) < 0:
            least = middle + 1
        else:
            most = middle
    return _set(sub, state, variable, least)


@step
def _follow(sub: Subproblem, state: _State) -> bool:
    """Moves the prices. Returns whether all rules hold."""
    holds = True
    for row in range(len(state.prices)):
        total = state.totals[row]
        holds &= state.is_soft[0, row] or total >= sub.ends[0, row] - 1e-9
        holds &= state.is_soft[1, row] or total <= sub.ends[1, row] + 1e-9
        state.prices[row] += _PRICE_STEP * 2 * _random(state) * (_price_at(sub, state, row, total) - state.prices[row])
    return holds
