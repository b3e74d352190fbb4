"""A plan, in the ids of its request."""

from typing import Any

import numpy as np

from service.answers.writing import decimal_list, in_pieces
from service.errors import enforce
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.work import Work
from solvers import wide
from solvers.arrays import Values
from solvers.solution import Plan

_BYTES_AROUND_IDS = 24
_COPIES_WHILE_WRITING = 4


def assignments_of(instance: Instance, plan: Plan, work: Work) -> object:
    """A pair that is used twice is listed twice."""
    words, costs = instance.words, None if instance.objective is None else instance.objective.costs
    left, right, cost = words.left.end, words.right.end, words.cost
    listed = plan.used if wide.magnitude(plan.uses) <= 1 else np.repeat(plan.used, plan.uses)

    def rows(part: slice) -> list[dict[str, Any]]:
        workers, tasks = instance.ids_of(listed[part])
        if costs is None:
            return [{left: worker, right: task} for worker, task in zip(workers, tasks, strict=True)]
        amounts = decimal_list(costs, listed[part], instance.maximize)
        return [{left: w, right: t, cost: amount} for w, t, amount in zip(workers, tasks, amounts, strict=True)]

    return in_pieces(len(listed), rows, work.stop)


def unassigned_of(instance: Instance, counts: Values, work: Work) -> dict[str, object]:
    def idle_in(roster: Roster, first: int) -> object:
        idle, ids = (counts[first : first + len(roster)] == 0).nonzero()[0], roster.ids
        return in_pieces(len(idle), lambda part: [ids[at] for at in idle[part].tolist()], work.stop)

    return {key: idle_in(roster, first) for key, roster, first in instance.tables()[:-1]}


def make_room(instance: Instance, counts: Values, size: int, work: Work) -> None:
    """Call before writing a plan. A short request can imply a huge answer, by large counts or by long ids."""
    length = size * _BYTES_AROUND_IDS
    if (
        wide.magnitude(counts[: instance.problem.members]) > 1
    ):  # otherwise the ids take no more than they did in the body
        for _, roster, first in instance.tables()[:-1]:
            length += wide.dot(roster.lengths(), counts[first : first + len(roster)])
    enforce(work.settings, "max_answer_bytes", length, f"The answer's {size:,} assignments need {{}} bytes or more")
    work.reserve(length * _COPIES_WHILE_WRITING)
