"""Draws one of the best plans by lot: the cheapest of them under random costs, which know of no place in any list.

A plan is best just if it keeps every nonzero price and reduced cost at its bound. So only their signs matter, and each
is made to outweigh any cycle of random costs. The proof of one best plan holds for all.
"""

from collections.abc import Callable

import numpy as np

from solvers.kernels.arrays import Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.lots import lots
from solvers.model.pairs import allowed, restricted
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Plan, Prices, Solution
from solvers.rounds import prices as price_lists
from solvers.rounds.charges import charges_of, nearly_tight

Run = Callable[[Problem, Costs], Solution]

_WIDEST_LOT = 2**20
"""Random costs from so many values seldom tie again, and wider ones would only take more rounds of scaling."""


def any_plan(problem: Problem, run: Run, cap: int, seed: int) -> Plan:
    """Where only the size counts."""
    width = min(_WIDEST_LOT, cap)
    random = lots(seed, problem.pairs, width)
    if problem.cells is not None:
        random = np.where(allowed(problem), random, problem.cells)
    return run(problem, Costs(random, width)).plan


def tied_plan(
    problem: Problem, costs: Costs, best: tuple[Plan, Prices], run: Run, cap: int, seed: int, stop: Stop
) -> Plan:
    plan, prices = best[0], price_lists.narrow(best[1])
    keep = nearly_tight(problem, costs.pair, [price_lists.rounded_up(prices)], 1, stop)
    keep[plan.used] = True
    tight, old = restricted(problem, keep, stop)
    scale = 10**-prices.exponent
    signs, loads = price_lists.mapped(prices, np.sign), _load_signs(costs, prices, scale)
    signs.rule[np.flatnonzero(np.diff(costs.load_first))] = 0  # those prices are in the load costs now
    pair = np.sign(costs.pair[old] * scale - charges_of(tight, prices)) + charges_of(tight, signs)
    parts, cycle = big_integers.magnitude(pair) + 2, problem.rules + 2
    width = max(1, min(_WIDEST_LOT, cap // (parts * cycle)))
    weight = cycle * (width - 1) + 1
    pair = pair * weight + lots(seed, len(pair), width)
    drawn = run(tight, Costs(pair, parts * weight, costs.load_first, loads * weight)).plan
    return drawn._replace(used=old[drawn.used])


def _load_signs(costs: Costs, prices: Prices, scale: int) -> Values:
    lengths = np.diff(costs.load_first)
    signs: Values = np.sign(costs.load * scale + prices.rule[: len(lengths)].repeat(lengths))
    return signs
