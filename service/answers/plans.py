"""A plan, in the ids of its request."""

import numpy as np

from service.answers.columns import Ids, Numbers, list_of, objects_of
from service.errors import enforce
from service.instances.instance import Instance
from service.work import Work
from solvers import wide
from solvers.arrays import Indices, Values
from solvers.decimals import Decimals
from solvers.pairs import ends, task_offset
from solvers.solution import Plan

_BYTES_AROUND_IDS = 20
_COPIES_WHILE_WRITING = 5


def assignments_of(instance: Instance, plan: Plan, work: Work) -> object:
    """A pair that is used twice is listed twice."""
    words, costs = instance.words, None if instance.objective is None else instance.objective.costs
    listed = plan.used if wide.magnitude(plan.uses) <= 1 else np.repeat(plan.used, plan.uses)
    workers, tasks = ends(instance.problem, listed)
    columns: dict[str, Ids | Numbers] = {
        words.left.end: Ids(instance.workers, workers),
        words.right.end: Ids(instance.tasks, tasks - task_offset(instance.problem)),
    }
    if costs is not None:
        column = _cost_column(costs, listed)
        columns[words.cost] = Numbers(-column.digits, column.exponents) if instance.maximize else column
    return objects_of(columns, len(listed), work.stop)


def unassigned_of(instance: Instance, counts: Values, work: Work) -> dict[str, object]:
    idle = counts == 0
    return {
        key: list_of(Ids(roster, idle[first : first + len(roster)].nonzero()[0]), work.stop)
        for key, roster, first in instance.tables()[:-1]
    }


def make_room(instance: Instance, counts: Values, size: int, work: Work) -> None:
    """Call before writing a plan. A short request can imply a huge answer, by large counts or by long ids."""
    length = size * _BYTES_AROUND_IDS
    if wide.magnitude(counts[: instance.problem.members]) > 1:  # or else the ids take no more than they did in the body
        for _, roster, first in instance.tables()[:-1]:
            length += wide.dot(np.diff(roster.texts().starts), counts[first : first + len(roster)])
    enforce(work.settings, "max_answer_bytes", length, f"The answer's {size:,} assignments need {{}} bytes or more")
    work.reserve(length * _COPIES_WHILE_WRITING)


def _cost_column(costs: Decimals, pairs: Indices) -> Numbers:
    if costs.long:
        return Numbers(costs.exact(pairs, costs.finest), costs.finest)
    return Numbers(costs.digits[pairs], costs.exponents[pairs].astype(np.int64) if len(costs.exponents) else 0)
