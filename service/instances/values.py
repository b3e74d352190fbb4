"""The objective of an instance: its costs, priorities, change penalty and load costs."""

from itertools import chain

import numpy as np

from service.instances.arrays import rows_of
from service.instances.members import Members
from service.instances.numbers import products
from service.runtime.budget import Budget
from service.runtime.errors import enforce, invalid
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.model.decimals import DIGITS, Decimals, Number
from solvers.model.objective import Objective
from solvers.model.problem import Problem

_BYTES_PER_LOAD_COST = 250
_BYTES_PER_PRODUCT = 60
_WIDEST = 400  # places from the decimal point, as for a number that is written


def objective_of(
    costs: Decimals | None, sides: tuple[Members, ...], penalty: Number, previous: Indices, budget: Budget
) -> Objective | None:
    """None if nothing has a weight. The costs are already those to minimise."""
    priorities, (load_first, loads) = _priorities(sides, budget), _load_costs(sides, budget)
    if costs is None and priorities is None and loads is None and not penalty:
        return None
    return Objective(costs, priorities, penalty, previous, load_first, loads)


def with_factors(costs: Decimals | None, problem: Problem, workers: Members, budget: Budget) -> Decimals | None:
    """Each pair's cost times its worker's `cost_factor`."""
    if costs is None or not (stated := workers.stating("cost_factor")):
        return costs
    factors = Decimals.of([stated.get(at, 1) for at in range(len(workers))], budget.stop)
    is_long = costs.largest * factors.largest >= 10**DIGITS
    budget.reserve(len(costs) * _BYTES_PER_PRODUCT * (8 if is_long else 1))
    weighed = products(costs, factors, rows_of(problem.first), budget.stop)
    if weighed.finest < -_WIDEST or weighed.largest >= 10 ** (_WIDEST - weighed.finest):
        message = (
            f"A cost times its cost_factor is out of range: its digits must lie between 1e-{_WIDEST} and 1e{_WIDEST}."
        )
        raise invalid(workers.place_of(next(iter(stated)), "cost_factor"), message)
    return weighed


def _priorities(sides: tuple[Members, ...], budget: Budget) -> Decimals | None:
    stated = [side.stating("priority") for side in sides]
    if not any(any(own.values()) for own in stated):
        return None
    everyone = [own.get(at, 0) for side, own in zip(sides, stated, strict=True) for at in range(len(side))]
    return Decimals.of(everyone, budget.stop)


def _load_costs(sides: tuple[Members, ...], budget: Budget) -> tuple[Indices, Decimals | None]:
    load_costs = sides[0].load_costs()
    if len(sides) > 1 and (of_tasks := sides[1].load_costs()):
        load_costs = (load_costs or [[]] * len(sides[0])) + of_tasks
    if not load_costs:
        return NO_INDICES, None
    first = np.cumsum([0, *map(len, load_costs)])
    enforce(budget.settings, "max_pairs", int(first[-1]), "The load costs come to {} entries")
    budget.reserve(int(first[-1]) * _BYTES_PER_LOAD_COST)
    loads = Decimals.of(list(chain.from_iterable(load_costs)), budget.stop)
    budget.reserve(len(loads) * loads.largest.bit_length())  # the checker holds several copies as long integers
    return first.astype(np.int32), loads
