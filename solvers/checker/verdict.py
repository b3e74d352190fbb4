"""Judges a whole solution: its plan against the rules, and each proof that its problem calls for."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from solvers.checker.bound import lower_bound
from solvers.checker.plans import Violation, cost_of, counts_of, is_well_formed, violations_of
from solvers.kernels.arrays import NO_VALUES, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number, negated
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.solution import Prices, Solution

EXACT_BELOW = 10**16
"""If the largest scaled number times the number of members is below this, only a gap of 0 is proved."""

GAP_DIGITS = 9
"""Otherwise an answer that was saved by release 1.0, or has passed through doubles, may have a gap: 10^-GAP_DIGITS of
the sum of the absolute values that make up the objective."""

_WORTH = {0: Objective(), 1: Objective(surcharge=-1)}


class Verdict(NamedTuple):
    """A bound is None if its proof is missing, is not called for, or bounds nothing."""

    violations: list[Violation]
    size: int = 0
    counts: Values = NO_VALUES  # by rule
    size_bound: Number | None = None
    size_proved: bool = False
    cost: Number = 0
    cost_bound: Number | None = None
    is_rounded: bool = False  # the numbers are too wide for an exact solve
    allowed_gap: Number = 0
    cost_proved: bool = False
    infeasible_bound: Number | None = None
    worst: Number | None = None  # bottleneck only: the highest value in the plan
    worst_bound: Number | None = None
    worst_proved: bool = True
    # Of a search only. There `worst` is the balance of any kind, and no plan's is less than `worst_bound`.
    side_totals: Values = NO_VALUES  # by side rule, in its steps
    paid: Mapping[int, Number] = MappingProxyType({})  # soft side rule -> its penalty, where that is not 0
    faults: Mapping[str, str] = MappingProxyType({})  # a field of `Trees` -> why that tree proves nothing

    @property
    def gap(self) -> Number | None:
        return None if self.cost_bound is None else EXACT.subtract(self.cost, self.cost_bound)

    @property
    def proved(self) -> bool:
        """The plan is valid and best; or, for a claim that there is none, there is none."""
        if self.infeasible_bound is not None:
            return self.infeasible_bound < 0
        return not self.violations and self.size_proved and self.worst_proved and self.cost_proved

    @property
    def exact(self) -> bool:
        """Proved with no gap at all. Only then is a solver's answer called optimal."""
        return self.proved and not self.gap


def check(problem: Problem, objective: Objective | None, solution: Solution, stop: Stop) -> Verdict:
    asked = problem.size if isinstance(problem.size, int) else None
    if solution.infeasible_proof is not None:
        return Verdict([], infeasible_bound=upper_bound(problem, 0, solution.infeasible_proof, asked, stop))
    plan = solution.plan
    if not is_well_formed(problem, plan):
        return Verdict([])
    size, counts = big_integers.total(plan.uses), counts_of(problem, plan)
    violations = violations_of(problem, plan, counts, size)

    size_bound = None
    if problem.size == "most" and solution.size_proof is not None:
        size_bound = upper_bound(problem, 1, solution.size_proof, None, stop)
    size_proved = problem.size != "most" or size_bound == size
    if objective is None:
        return Verdict(violations, size, counts, size_bound, size_proved, cost_proved=True)

    cost, absolute = cost_of(problem, objective, plan, counts)
    is_rounded = max(objective.largest_parts()) * problem.members >= EXACT_BELOW
    allowed_gap = EXACT.scaleb(absolute, -GAP_DIGITS) if is_rounded else 0
    cost_bound = None
    if solution.objective_proof is not None:
        sized = size if problem.size == "most" else asked
        cost_bound = lower_bound(problem, objective, solution.objective_proof, sized, stop)
    cost_proved = cost_bound is not None and 0 <= EXACT.subtract(cost, cost_bound) <= allowed_gap
    return Verdict(
        violations, size, counts, size_bound, size_proved, cost, cost_bound, is_rounded, allowed_gap, cost_proved
    )


def upper_bound(problem: Problem, worth: int, prices: Prices, size: int | None, stop: Stop) -> Number | None:
    """The maximising bound when every pair is worth 0, or 1: the mirror image of the minimising one."""
    bound = lower_bound(problem, _WORTH[worth], prices.negated(), size, stop)
    return None if bound is None else negated(bound)
