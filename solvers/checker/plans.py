"""Whether a plan keeps the rules, and what it costs."""

from typing import Literal, NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_VALUES, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.model import big_integers
from solvers.model.decimals import Number, join
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import ABSENT, Problem
from solvers.model.solution import Plan

MOST_VIOLATIONS = 100
"""Of each kind, no more are listed."""


class Violation(NamedTuple):
    """A rule, a pair or the size has a count outside its range."""

    kind: Literal["rule", "pair", "size", "side"]  # a side rule's numbers are in its own steps
    number: int
    found: int
    low: int
    high: int


def is_well_formed(problem: Problem, plan: Plan) -> bool:
    """Everything else here relies on this."""
    cells = NO_VALUES if problem.cells is None else problem.cells
    return len(plan.used) == len(plan.uses) and _are_ascending_pairs(plan.used, plan.uses, problem.pairs, cells)


def counts_of(problem: Problem, plan: Plan) -> Values:
    """For each rule, the number of assignments that it counts."""
    counts = np.zeros(problem.rules, np.int64)
    left, right = ends(problem, plan.used)
    _count_ends(left, right, plan.uses, counts)
    if len(problem.groups.pair):
        uses = np.zeros(problem.pairs, np.int64)
        uses[plan.used] = plan.uses
        _count_groups(problem.groups.first, problem.groups.pair, uses, counts[problem.members :])
    return counts


def violations_of(problem: Problem, plan: Plan, counts: Values, size: int) -> list[Violation]:
    found = []
    if _is_any_outside(counts, problem.low, problem.high):
        broken = ((counts < problem.low) | (counts > problem.high)).nonzero()[0][:MOST_VIOLATIONS].tolist()
        found = [Violation("rule", r, int(counts[r]), int(problem.low[r]), int(problem.high[r])) for r in broken]

    def most(pair: int) -> int:
        return 1 if problem.most is None else int(problem.most[pair])

    if size > len(plan.used) or problem.most is not None:
        overused = (plan.uses > (1 if problem.most is None else problem.most[plan.used])).nonzero()[0]
        for at in overused[:MOST_VIOLATIONS].tolist():
            pair = int(plan.used[at])
            found.append(Violation("pair", pair, int(plan.uses[at]), 0, most(pair)))
    if problem.pinned is not None:
        unused = problem.pinned[~np.isin(problem.pinned, plan.used)]
        found += [Violation("pair", pair, 0, 1, most(pair)) for pair in unused[:MOST_VIOLATIONS].tolist()]
    if isinstance(problem.size, int) and size != problem.size:
        found.append(Violation("size", 0, size, problem.size, problem.size))
    return found


def cost_of(problem: Problem, objective: Objective, plan: Plan, counts: Values) -> tuple[Number, Number]:
    """The plan's cost, and the sum of the absolute values that make it up: one per assignment and worker's load."""
    values = objective.values(problem, plan.used, objective.finest)
    cost, absolute = big_integers.dot(values, plan.uses), big_integers.dot(abs(values), plan.uses)
    if objective.loads is not None:
        worker, amount, start, length = objective.load_steps(objective.finest)
        units = np.clip(counts[worker] - start, 0, length)
        steps = big_integers.holding(amount, big_integers.magnitude(amount) * max(big_integers.total(units), 1))
        by_worker = np.add.reduceat(steps * units, (start == 0).nonzero()[0])
        cost, absolute = cost + big_integers.total(by_worker), absolute + big_integers.total(abs(by_worker))
    return join(cost, objective.finest), join(absolute, objective.finest)


@kernel
def _are_ascending_pairs(used: Indices, uses: Values, pairs: int, cells: Values) -> bool:
    last = -1
    for index in range(len(used)):
        if not last < used[index] < pairs or uses[index] < 1 or (len(cells) and cells[used[index]] == ABSENT):
            return False
        last = used[index]
    return True


@kernel
def _is_any_outside(counts: Values, low: Values, high: Values) -> bool:
    """One call, where listing the broken rules takes five of NumPy's. That counts in a small request."""
    outside = False
    for rule in range(len(counts)):
        outside |= (counts[rule] < low[rule]) | (counts[rule] > high[rule])
    return outside


@kernel
def _count_ends(left: Indices, right: Indices, uses: Values, counts: Values) -> None:
    for index in range(len(uses)):
        counts[left[index]] += uses[index]
        counts[right[index]] += uses[index]


@kernel
def _count_groups(first: Indices, pair: Indices, uses: Values, counts: Values) -> None:
    for group in range(len(counts)):
        for at in range(first[group], first[group + 1]):
            counts[group] += uses[pair[at]]
