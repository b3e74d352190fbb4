"""Why an instance has no plan: one small conflict among its rules, and how much is missing in all."""

from typing import Any

from service.answers.conflicts import Conflict
from service.answers.infeasible import conflict_in_prices
from service.answers.searched_conflicts import conflict_in_tree
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import ApiError, counted
from solvers import solving
from solvers.analysis.shortfall import Shortfall, shortfall_of
from solvers.analysis.variants import Solved
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.solution import Solution

_MOST_PAIRS_FOR_A_SHORTFALL = 500_000  # it takes another solve, which must not cost the request its answer
_BYTES_PER_PAIR = 400


def reasons_of(instance: Instance, solution: Solution, budget: Budget) -> dict[str, Any]:
    """The fields of an infeasible answer."""
    conflict, whole = conflict_of(instance, solution, budget), _shortfall(instance.problem, budget)
    reasons = {"explanation": f"{conflict.cause} {conflict.advice}".strip(), "blocking": conflict.blocking}
    if whole is None or not whole.units:
        return reasons
    if whole.units > conflict.missing:
        lead = _in_words(instance, whole)
        reasons["explanation"] = f"{lead} Here is one part of that. {reasons['explanation']}"
    return reasons | ({"shortfall": whole.units} if whole.is_exact else {})


def conflict_of(instance: Instance, solution: Solution, budget: Budget) -> Conflict:
    if solution.infeasible_proof is not None:
        return conflict_in_prices(instance, solution.infeasible_proof, budget)
    if solution.trees is None or solution.trees.infeasible is None:
        raise ValueError("the solution has a plan")
    return conflict_in_tree(instance, solution.trees.infeasible, budget)


def _shortfall(problem: Problem, budget: Budget) -> Shortfall | None:
    def solve(variant: Problem, objective: Objective | None) -> Solved:
        return Solved(*solving.solve_checked(variant, objective, budget.stop)[2:4])

    if problem.pairs + problem.rules > _MOST_PAIRS_FOR_A_SHORTFALL:
        return None
    try:
        with budget.borrowed((problem.pairs + problem.rules) * _BYTES_PER_PAIR):
            return shortfall_of(problem, solve, budget.stop)
    except ApiError:  # there is no memory for it
        return None


def _in_words(instance: Instance, whole: Shortfall) -> str:
    unit, at_least = instance.words.unit, "" if whole.is_exact else "at least "
    if whole.required is None:
        return f"In all, the minimums ask for {at_least}{whole.units:,} more than any plan can give."
    possible, places = whole.required - whole.units, counted(whole.units, "place is", "places are")
    required = counted(whole.required, f"required {unit}")
    return f"In all, {at_least}{places} missing: at most {possible:,} of the {required} can be made."
