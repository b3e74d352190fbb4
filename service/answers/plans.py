"""A plan, in the ids of its request."""

import numpy as np

from service.answers.columns import Ids, Numbers, list_of, objects_of
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import enforce
from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Decimals
from solvers.model.pairs import ends, task_offset
from solvers.model.solution import Plan

_BYTES_AROUND_IDS = 20
_WORKING_BYTES_PER_ROW = 80


def assignments_of(instance: Instance, plan: Plan, budget: Budget) -> object:
    """A pair that is used twice is listed twice."""
    words, costs = instance.words, None if instance.objective is None else instance.objective.costs
    repeats = plan.uses if big_integers.magnitude(plan.uses) > 1 else None
    listed = plan.used if repeats is None else plan.used.repeat(repeats)
    workers, tasks = ends(instance.problem, listed)
    columns: dict[str, Ids | Numbers] = {
        words.left.end: Ids(instance.workers, workers),
        words.right.end: Ids(instance.tasks, tasks - task_offset(instance.problem)),
    }
    if costs is not None:
        digits, exponents = _parts_of(costs, plan.used)
        columns[words.cost] = Numbers(-digits if instance.maximize else digits, exponents, repeats)
    return objects_of(columns, len(listed), budget)


def unassigned_of(instance: Instance, counts: Values, budget: Budget) -> dict[str, object]:
    if np.count_nonzero(counts) == len(counts):  # the usual case, and worth a short cut in a small request
        return {key: [] for key, _, _ in instance.tables()[:-1]}
    idle = counts == 0
    return {
        key: list_of(Ids(roster, idle[first : first + len(roster)].nonzero()[0]), budget)
        for key, roster, first in instance.tables()[:-1]
    }


def make_room(instance: Instance, counts: Values, size: int, budget: Budget) -> None:
    """Call before listing a plan. A short request can imply a huge answer, by large counts or by long ids."""
    length = size * _BYTES_AROUND_IDS
    if (
        big_integers.magnitude(counts[: instance.problem.members]) > 1
    ):  # or else the ids take no more than they did in the body
        for _, roster, first in instance.tables()[:-1]:
            length += big_integers.dot(np.diff(roster.texts.starts), counts[first : first + len(roster)])
    enforce(budget.settings, "max_answer_bytes", length, f"The answer's {size:,} assignments need {{}} bytes or more")
    budget.reserve(size * _WORKING_BYTES_PER_ROW)


def _parts_of(costs: Decimals, pairs: Indices) -> tuple[Values, Values | int]:
    if costs.long:
        return costs.exact(pairs, costs.finest), costs.finest
    return costs.digits[pairs], costs.exponents[pairs].astype(np.int64) if len(costs.exponents) else 0
