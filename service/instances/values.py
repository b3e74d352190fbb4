"""The objective of an instance: its costs, priorities, change penalty and load costs."""

from itertools import chain

import numpy as np

from service.instances.members import Members
from service.runtime.budget import Budget
from service.runtime.errors import enforce
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.model.decimals import Decimals, Number
from solvers.model.objective import Objective

_BYTES_PER_LOAD_COST = 250


def objective_of(
    costs: Decimals | None, sides: tuple[Members, ...], penalty: Number, previous: Indices, budget: Budget
) -> Objective | None:
    """None if nothing has a weight. The costs are already those to minimise."""
    priorities, (load_first, loads) = _priorities(sides, budget), _load_costs(sides[0], budget)
    if costs is None and priorities is None and loads is None and not penalty:
        return None
    return Objective(costs, priorities, penalty, previous, load_first, loads)


def _priorities(sides: tuple[Members, ...], budget: Budget) -> Decimals | None:
    stated = [side.stating("priority") for side in sides]
    if not any(any(own.values()) for own in stated):
        return None
    everyone = [own.get(at, 0) for side, own in zip(sides, stated, strict=True) for at in range(len(side))]
    return Decimals.of(everyone, budget.stop)


def _load_costs(workers: Members, budget: Budget) -> tuple[Indices, Decimals | None]:
    if not (load_costs := workers.load_costs()):
        return NO_INDICES, None
    first = np.cumsum([0, *map(len, load_costs)])
    enforce(budget.settings, "max_pairs", int(first[-1]), "The load costs come to {} entries")
    budget.reserve(int(first[-1]) * _BYTES_PER_LOAD_COST)
    loads = Decimals.of(list(chain.from_iterable(load_costs)), budget.stop)
    budget.reserve(len(loads) * loads.largest.bit_length())  # the checker holds several copies as long integers
    return first.astype(np.int32), loads
