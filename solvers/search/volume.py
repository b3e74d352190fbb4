"""The volume algorithm (Barahona and Anbil, 2000): subgradient ascent along an average of past subgradients.

The same average of the subproblem's solutions estimates the linear programme's, which is what a split is chosen by.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Bytes
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.stopping import stopped
from solvers.search.arrays import Reals
from solvers.search.limits import Effort
from solvers.search.subproblem import Response, Subproblem, blank_response, respond

_SLICE = 0.01
"""The clock is read after about so many seconds."""

_GREEN, _YELLOW, _RED = 1.6, 1.2, 0.5
"""What the step is multiplied by: after a gain with more to come that way, after any other, and after failures."""

_BOUND, _STEP, _LONGEST, _FAILURES, _CHEAPEST, _DONE = range(6)


class Pace(NamedTuple):
    iterations: int
    memory: float  # the greatest weight of a new solution in the average
    patience: int  # the step shrinks after so many that gain nothing
    least_step: float  # it ends when the step has shrunk to this share of the longest


class Estimate(NamedTuple):
    bound: float
    prices: Reals
    values: Reals  # by the subproblem's variable: fractions that nearly keep the priced rules
    plan: Reals | None = None  # whole values that keep them


class _Ascent(NamedTuple):
    state: Reals
    prices: Reals  # the best so far
    trial: Reals
    direction: Reals
    scale: Reals  # by row: the metric in which steps are measured
    totals: Reals  # the average
    values: Reals  # the average
    plan: Reals


def ascend(sub: Subproblem, prices: Reals, enough: float, gain: float, pace: Pace, effort: Effort) -> Estimate:
    """The first step aims at this gain. It ends early once the bound is above `enough`."""
    by_row, by_variable, response = np.zeros((5, len(prices))), np.empty((2, len(sub.span))), blank_response(sub)
    ascent = _Ascent(np.array([-np.inf, gain, 0, 0, np.inf, 0]), *by_row, *by_variable)
    _start(sub, prices, ascent, response)
    work, left = sub.work + 1e-7, pace.iterations
    while left > 0:
        asked = min(left, int(_SLICE / work) + 1)
        done = _iterate(sub, ascent, response, enough, pace, asked, effort.stop.flag)
        effort.spend(done * work)
        left = left - done if done == asked else 0
    plan = ascent.plan if ascent.state[_CHEAPEST] < np.inf else None
    return Estimate(float(ascent.state[_BOUND]), ascent.prices, ascent.values, plan)


@kernel
def _start(sub: Subproblem, prices: Reals, ascent: _Ascent, response: Response) -> None:
    for entry in range(len(sub.columns.row)):
        ascent.scale[sub.columns.row[entry]] += sub.columns.weight[entry] ** 2
    for row in range(len(prices)):
        ascent.prices[row] = min(max(prices[row], sub.box[0, row]), sub.box[1, row])
        ascent.scale[row] = 1 / np.sqrt(max(ascent.scale[row], 1e-6))
    ascent.state[_BOUND] = respond(sub, ascent.prices, response)
    ascent.values[:] = 0.0
    _blend(ascent, response, 1.0)
    _note_plan(sub, ascent, response)


@kernel
def _iterate(
    sub: Subproblem, ascent: _Ascent, response: Response, enough: float, pace: Pace, most: int, flag: Bytes
) -> int:
    state = ascent.state
    for iteration in range(most):
        norm = 0.0
        for row in range(len(ascent.prices)):
            ascent.direction[row] = _slope(sub, row, ascent.prices[row], ascent.totals[row])
            norm += ascent.direction[row] ** 2 * ascent.scale[row]
        is_closed = state[_BOUND] > min(enough, state[_CHEAPEST] - 1e-9)
        if is_closed or norm < 1e-12 or state[_STEP] < pace.least_step * state[_LONGEST] or stopped(flag):
            return iteration
        if not state[_DONE]:
            state[_STEP] /= np.sqrt(norm)
        state[_LONGEST] = max(state[_LONGEST], state[_STEP])
        _move(sub, ascent, state[_STEP] / np.sqrt(norm))
        bound = respond(sub, ascent.trial, response)
        _note_plan(sub, ascent, response)
        agreement, own_norm = 0.0, 0.0
        for row in range(len(ascent.prices)):
            slope = _slope(sub, row, ascent.prices[row], response.totals[row])
            agreement += slope * ascent.direction[row] * ascent.scale[row]
            own_norm += slope * slope * ascent.scale[row]
        state[_DONE] += 1
        shortest = (norm - agreement) / max(norm - 2 * agreement + own_norm, 1e-300)
        heaviest = max(pace.memory, 1 / (state[_DONE] + 1))
        _blend(ascent, response, min(max(shortest, heaviest / 10), heaviest))
        if bound > state[_BOUND]:
            for row in range(len(ascent.prices)):
                ascent.prices[row] = ascent.trial[row]
            state[_BOUND], state[_FAILURES] = bound, 0
            state[_STEP] *= _GREEN if agreement >= 0 else _YELLOW
        else:
            state[_FAILURES] += 1
            if state[_FAILURES] >= pace.patience:
                state[_STEP], state[_FAILURES] = state[_STEP] * _RED, 0
    return most


@inlined
def _slope(sub: Subproblem, row: int, price: float, total: float) -> float:
    """How fast the bound rises with the price, or 0 if the price cannot go that way."""
    rising, falling = sub.ends[int(price < 0), row] - total, sub.ends[int(price <= 0), row] - total
    if rising > 0 and price < sub.box[1, row]:
        return float(rising)
    return float(falling) if falling < 0 and price > sub.box[0, row] else 0.0


@step
def _move(sub: Subproblem, ascent: _Ascent, length: float) -> None:
    """The slope changes at 0 unless the rule is an equation, so a price rests there before it changes sign."""
    for row in range(len(ascent.prices)):
        price = ascent.prices[row] + length * ascent.direction[row] * ascent.scale[row]
        if price * ascent.prices[row] < 0 and sub.ends[0, row] < sub.ends[1, row]:
            price = 0.0
        ascent.trial[row] = min(max(price, sub.box[0, row]), sub.box[1, row])


@step
def _blend(ascent: _Ascent, response: Response, share: float) -> None:
    for row in range(len(ascent.totals)):
        ascent.totals[row] += share * (response.totals[row] - ascent.totals[row])
    for variable in range(len(ascent.values)):
        ascent.values[variable] += share * (response.values[variable] - ascent.values[variable])


@step
def _note_plan(sub: Subproblem, ascent: _Ascent, response: Response) -> None:
    for row in range(len(response.totals)):
        if not sub.ends[0, row] - 1e-9 <= response.totals[row] <= sub.ends[1, row] + 1e-9:
            return
    cost = sub.constant
    for variable in range(len(response.values)):
        cost += sub.columns.cost[variable] * response.values[variable]
    if cost < ascent.state[_CHEAPEST]:
        ascent.state[_CHEAPEST] = cost
        for variable in range(len(response.values)):
            ascent.plan[variable] = response.values[variable]
