"""A plan, in the ids of its request."""

import numpy as np
import orjson

from service.answers.columns import Ids, Numbers, list_of, objects_of
from service.formats.json.writing import dumps
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import enforce
from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import UNLIMITED
from solvers.model.solution import Plan

_BYTES_AROUND_IDS = 20
_WORKING_BYTES_PER_ROW = 80


def assignments_of(instance: Instance, plan: Plan, budget: Budget) -> object:
    """A pair that is used twice is listed twice, unless the request asks for `compact`."""
    words, ranks = instance.words, instance.ranks_of(plan.used)
    repeats = plan.uses if not instance.compact and big_integers.magnitude(plan.uses) > 1 else None
    listed = plan.used if repeats is None else plan.used.repeat(repeats)
    workers, tasks = ends(instance.problem, listed)
    columns: dict[str, Ids | Numbers] = {
        words.left.end: Ids(instance.workers, workers),
        words.right.end: Ids(instance.tasks, tasks - task_offset(instance.problem)),
    }
    if ranks is not None:
        columns["rank"] = Numbers(ranks, 0, repeats)
    says_all = words.cost == "rank" and instance.written is not None and instance.written.costs_are_ranks
    if not says_all and (costs := _written_costs(instance, plan.used)) is not None:
        columns["cost"] = Numbers(-costs[0] if instance.maximize else costs[0], costs[1], repeats)
    if instance.compact:
        columns["count"] = Numbers(plan.uses, 0)
    if ranks is None or ranks.all():
        return objects_of(columns, len(listed), budget)
    return _without_ranks_of_zero(objects_of(columns, len(listed), budget))


def _without_ranks_of_zero(assignments: object) -> object:
    """Inside an id a quote is escaped, so no id can hold this text."""
    return orjson.Fragment(dumps(assignments).replace(b',"rank":0,', b","))


def rank_counts(instance: Instance, plan: Plan) -> list[int] | None:
    """Up to the worst rank in the plan."""
    if (ranks := instance.ranks_of(plan.used)) is None:
        return None
    counts = np.zeros(ranks.max(initial=0) + 1, np.int64)
    np.add.at(counts, ranks, plan.uses)
    return list(counts[1:].tolist())


def unfilled_of(instance: Instance, plan: Plan, counts: Values, budget: Budget) -> dict[str, object]:
    """Members with no `max` are left out. A task's count is of seats."""
    problem, unfilled = instance.problem, dict[str, object]()
    if big_integers.magnitude(problem.high) <= 1:
        return {key: [] for key, _, _ in instance.tables()[:-1]}
    if instance.seats:
        (workers, tasks), extra = ends(problem, plan.used), np.zeros(problem.workers, np.int64)
        extra[[*instance.seats]] = [seats - 1 for seats in instance.seats.values()]
        np.add.at(counts := counts.copy(), tasks, extra[workers] * plan.uses)
    has_room = (counts > 0) & (counts < problem.high) & (problem.high != UNLIMITED)
    for key, roster, first in instance.tables()[:-1]:
        own = has_room[first : first + len(roster)].nonzero()[0]
        numbers = {"count": Numbers(counts[first + own], 0), "max": Numbers(problem.high[first + own], 0)}
        unfilled[key] = objects_of({roster.noun: Ids(roster, own), **numbers}, len(own), budget)
    return unfilled


def unassigned_of(instance: Instance, counts: Values, budget: Budget) -> dict[str, object]:
    if np.count_nonzero(counts) == len(counts):  # the usual case, and worth a short cut in a small request
        return {key: [] for key, _, _ in instance.tables()[:-1]}
    idle = counts == 0
    return {
        key: list_of(Ids(roster, idle[first : first + len(roster)].nonzero()[0]), budget)
        for key, roster, first in instance.tables()[:-1]
    }


def make_room(instance: Instance, counts: Values, size: int, budget: Budget) -> None:
    """Call before listing so many assignments. A short request can imply a huge answer, by counts or by long ids."""
    length = size * _BYTES_AROUND_IDS
    if big_integers.magnitude(counts[: instance.problem.members]) > 1:  # or else the ids are no longer than the body
        for _, roster, first in instance.tables()[:-1]:
            length += big_integers.dot(np.diff(roster.texts.starts), counts[first : first + len(roster)])
    advice = ' without "compact": true' if size > instance.problem.pairs else ""
    what = f"The answer's {size:,} assignments need {{}} bytes or more{advice}"
    enforce(budget.settings, "max_answer_bytes", length, what)
    budget.reserve(size * _WORKING_BYTES_PER_ROW)


def _written_costs(instance: Instance, pairs: Indices) -> tuple[Values, Values | int] | None:
    """Their digits and exponents."""
    costs = None if instance.objective is None else instance.objective.costs
    if instance.written is not None:
        costs, pairs = instance.written.costs, instance.written.numbers_of(instance.problem, pairs)
    if costs is None:
        return None
    if costs.rest:
        return costs.exact(pairs, costs.finest), costs.finest
    return costs.digits[pairs], costs.exponents[pairs].astype(np.int64) if len(costs.exponents) else 0
