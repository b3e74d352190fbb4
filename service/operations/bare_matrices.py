"""A short cut for the commonest small request: a matrix of costs, and at most `maximize`.

Looking for all the fields that it lacks, and writing for them, takes twice as long as the checked solve. The short cut
leaves any other body, and any fault in a body, to the ordinary way. A test holds both to the same bytes.
"""

import re
from typing import Any

import numpy as np

from service.answers.answer import answer_of
from service.answers.outcome import outcome_of
from service.answers.plan_warnings import plan_warnings
from service.formats.json.matrix import MatrixReader
from service.formats.json.writing import dumps, written, written_list
from service.formats.tables.writing.report import format_of
from service.instances.exclusions import NO_EXCLUSIONS
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.instances.words import WORKER_TASK
from service.runtime.budget import Budget
from service.runtime.work import Work
from solvers.kernels.arrays import NO_INDICES
from solvers.model.decimals import join
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, Problem
from solvers.model.solution import Prices
from solvers.solving import Outcome

_LONGEST = 1 << 15  # in bytes; beyond, the ordinary way's fixed cost hardly shows
_START = re.compile(rb'\{\s*(?:"maximize"\s*:\s*(true|false)\s*,\s*)?"costs"\s*:\s*\['.replace(rb"\s", rb"[ \t\r\n]"))
_END = re.compile(rb'\]\s*(?:,\s*"maximize"\s*:\s*(true|false)\s*)?\}\s*'.replace(rb"\s", rb"[ \t\r\n]"))
_NESTING, _BYTES_PER_CELL, _LEAST_ANSWER_LIMIT = 3, 20, 1 << 22


def solve_bare_matrix(work: Work) -> bytes | None:
    if work.files or work.arrays or work.gzipped or "format" in work.query or format_of({}, work.accept) != "json":
        return None
    if (instance := _instance_in(work.body, work.budget)) is None:
        return None
    work.record.lap("parse")
    outcome = outcome_of(instance, work)
    answer = dumps(_answer_of(instance, outcome) or answer_of(instance, outcome, work.budget))
    work.record.lap("render")
    return answer


def _instance_in(body: bytearray, budget: Budget) -> Instance | None:
    if len(body) > _LONGEST or (start := _START.match(body)) is None:
        return None
    end, settings, cells = _END.fullmatch(body, max(body.rfind(b"]"), 0)), budget.settings, body.count(b",") + 1
    if end is None or (start[1] and end[1]) or b'"' in body[start.end() : end.start()]:
        return None
    if cells >= min(settings.max_pairs, settings.max_members) or settings.max_nesting < _NESTING:
        return None
    if settings.max_answer_bytes < _LEAST_ANSWER_LIMIT:
        return None
    reader = MatrixReader(cells, budget.stop)
    if reader.scan(np.frombuffer(body, np.uint8), start.end(), end.start()) != end.start() + 1:
        return None
    if (matrix := reader.result()) is None or matrix.cells.digits[0] == ABSENT:
        return None
    budget.reserve(cells * _BYTES_PER_CELL)
    rows, columns, costs = matrix
    if maximize := b"true" in (start[1], end[1]):
        costs.negate()
    low, first = np.zeros(rows + columns, np.int64), np.arange(0, len(costs) + 1, columns, dtype=np.int32)
    problem = Problem(rows, columns, first, NO_INDICES, low, low + 1, cells=costs.digits)
    workers, tasks = Roster("worker", range(rows), budget.stop), Roster("task", range(columns), budget.stop)
    return Instance(WORKER_TASK, problem, Objective(costs), maximize, workers, tasks, "auto", False, [], NO_EXCLUSIONS)


def _answer_of(instance: Instance, outcome: Outcome) -> dict[str, Any] | None:
    """None for one that is out of the ordinary."""
    (plan, of_size, of_costs, *_), verdict = outcome.solution, outcome.verdict
    costs, rows, columns = instance.written_costs(), instance.problem.workers, instance.problem.tasks
    if outcome.status != "optimal" or of_size is None or of_costs is None or costs is None or costs.rest:
        return None
    digits, exponents = (
        costs.digits[plan.used],
        costs.exponents[plan.used].astype(np.int64) if len(costs.exponents) else 0,
    )
    taken = zip(plan.used.tolist(), written_list(-digits if instance.maximize else digits, exponents), strict=True)
    idle = [member for member, count in enumerate(verdict.counts.tolist()) if not count]
    objective = written(instance.objective_of(verdict))
    of_costs = of_costs.negated() if instance.maximize else of_costs
    return {
        "status": outcome.status,
        "solver": instance.solver,
        "algorithm": outcome.algorithm,
        "size": verdict.size,
        "objective": objective,
        "assignments": [{"worker": cell // columns, "task": cell % columns, "cost": cost} for cell, cost in taken],
        "unassigned": {"workers": [m for m in idle if m < rows], "tasks": [m - rows for m in idle if m >= rows]},
        "unfilled": {"workers": [], "tasks": []},
        "certificate": {
            "size": _proof_of(of_size, rows) | {"bound": verdict.size},
            "objective": _proof_of(of_costs, rows) | {"bound": objective, "gap": 0},
        },
        "warnings": [*plan_warnings(instance, plan, verdict.counts)],
    }


def _proof_of(prices: Prices, rows: int) -> dict[str, Any]:
    proof, wholes = dict[str, Any](), prices.rule.tolist()
    texts = written_list(prices.rule, prices.exponent)
    for key, first, end in (("workers", 0, rows), ("tasks", rows, len(wholes))):
        if priced := {member - first: texts[member] for member in range(first, end) if wholes[member]}:
            proof[key] = priced
    if prices.per_pair:
        proof["per_pair"] = written(join(prices.per_pair, prices.exponent))
    return proof
