"""Builds the instance that a document describes."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from service.formats.json.document import read_bulk
from service.instances.allowed import Allowed, from_edges, from_lists, from_matrix, from_symmetric
from service.instances.department import from_preferences
from service.instances.exclusions import NO_EXCLUSIONS, Exclusions
from service.instances.groups import Slots, groups_of
from service.instances.instance import Instance
from service.instances.members import Members
from service.instances.named_pairs import NamedPairs
from service.instances.roster import Roster
from service.instances.values import objective_of
from service.instances.warnings import warnings_about
from service.instances.words import PAIRING, PROFESSOR_COURSE, WORKER_TASK, Kind, Words
from service.runtime.budget import Budget
from service.runtime.clock import Clock
from service.runtime.errors import ApiError, enforce, invalid
from service.runtime.work import Work
from service.schemas.instances import PairingInstance, ProfessorCourseInstance, WorkerTaskInstance
from service.schemas.validation import validate
from solvers.kernels.arrays import NO_INDICES, Flags, Indices
from solvers.kernels.stopping import Stop
from solvers.model import pairs
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, Problem, Size

KINDS: dict[Kind, tuple[Words, Any]] = {
    "worker-task": (WORKER_TASK, WorkerTaskInstance),
    "professor-course": (PROFESSOR_COURSE, ProfessorCourseInstance),
    "pairing": (PAIRING, PairingInstance),
}
_BYTES_PER_MEMBER = 250
_BYTES_PER_LISTED_CELL = 30
_NO_QUOTAS, _NO_SLOTS = Roster("quota", (), Stop()), Slots(Roster("slot", (), Stop()))


def read_instance(document: object, work: Work, kind: Kind | None = None) -> Instance:
    """Validates a decoded document, as the given kind or as the one that its keys show."""
    words, schema = KINDS[kind or _kind_of(document)]
    valid = validate(schema, document, work.clock.stop, partial(read_bulk, work.budget))
    return _Builder(words, valid, work.budget, _limit_time(valid.get("time_limit"), work.clock)).instance()


def read_inner_instance(document: object, work: Work, key: str) -> Instance:
    """For an instance that lies under a key of its request."""
    try:
        return read_instance(document, work)
    except ApiError as error:
        raise error.under(key) from None


def _kind_of(document: object) -> Kind:
    """`courses` without `professors` is valid as no kind, and is best refused in a department's words."""
    keys = document if isinstance(document, dict) else {}
    if "professors" in keys or ("courses" in keys and "workers" not in keys and "nodes" not in keys):
        return "professor-course"
    return "pairing" if "nodes" in keys else "worker-task"


def _limit_time(seconds: float | None, clock: Clock) -> list[str]:
    """Returns a warning, if the limit cannot be granted."""
    if seconds is None:
        return []
    clock.limit(seconds)
    cut = f"The time_limit was cut to this server's maximum of {clock.longest:g} s."
    return [cut] if seconds > clock.longest else []


class _Builder:
    def __init__(self, words: Words, document: dict[str, Any], budget: Budget, warnings: list[str]) -> None:
        self._words, self._document, self._budget = words, document, budget
        self._warnings = warnings
        self._workers = Members(words.left, document, budget)
        self._tasks = self._workers if words is PAIRING else Members(words.right, document, budget)
        self._sides = (self._workers,) if words is PAIRING else (self._workers, self._tasks)
        self._named = NamedPairs(document, self._workers.roster, self._tasks.roster)
        self._has_groups = bool(document.get("quotas") or self._tasks.stating("slot"))

    def instance(self) -> Instance:
        document = self._document
        allowed, available = self._allowed()
        problem = self._problem(allowed)
        forbidden = self._named.forbidden(problem)
        exclusions = self._exclusions(problem, forbidden, available)
        problem, costs = self._without_excluded(problem, allowed.costs, forbidden, available)
        del allowed  # a matrix that has become a list is no longer needed
        problem, quotas, slots = self._with_groups(problem)
        if document.get("pinned"):
            problem = replace(problem, pinned=self._named.pinned(problem))
        objective, maximize = self._objective(problem, costs)
        if objective is None and problem.size == "any":
            problem = replace(problem, size="most")
        for roster in (*(side.roster for side in self._sides), quotas, slots.labels):
            self._warnings += warnings_about(roster, self._budget.stop)
        return Instance(
            self._words,
            problem,
            objective,
            maximize,
            self._workers.roster,
            self._tasks.roster,
            quotas,
            slots,
            document.get("algorithm") or "auto",
            objective is not None and self._is_bottleneck(problem),
            self._warnings,
            exclusions,
        )

    def _allowed(self) -> tuple[Allowed, Flags | None]:
        """The pairs as written and, in a department, which of them the professors are available for."""
        workers, tasks, budget = self._workers, self._tasks, self._budget
        if self._words is PROFESSOR_COURSE:
            return from_preferences(workers, tasks, self._warnings, budget)
        matrix, edges = self._document.pop("costs", None), self._document.pop("edges", None)
        can_do = workers.stating("can_do")
        self._require_one_form(costs=matrix, edges=edges, can_do=can_do or None)
        if edges is not None:
            return from_edges(edges, workers, tasks, budget), None
        if matrix is None:
            return from_lists(can_do, workers, tasks, budget), None
        return from_symmetric(matrix, workers, budget) if workers is tasks else from_matrix(
            matrix, workers, tasks
        ), None

    def _require_one_form(self, **forms: object) -> None:
        given = [name for name, form in forms.items() if form is not None]
        if len(given) > 1:
            raise invalid((given[0],), f"The allowed pairs are given as {' and as '.join(given)}. Give only one.")
        if not given and (self._workers.roster.is_open or len(self._workers)):
            choices = "costs or edges" if self._words is PAIRING else "costs, edges or a can_do on the workers"
            raise invalid((), f"The instance does not say which pairs are allowed. Give {choices}.")

    def _problem(self, allowed: Allowed) -> Problem:
        pool, workers = self._words is PAIRING, len(self._workers)
        tasks = 0 if pool else len(self._tasks)
        enforce(self._budget.settings, "max_members", workers + tasks, "The instance has {} members")
        self._budget.reserve((workers + tasks) * _BYTES_PER_MEMBER)
        low, high = np.empty(workers + tasks, np.int64), np.empty(workers + tasks, np.int64)
        self._workers.write_ranges(low[:workers], high[:workers])
        if not pool:
            self._tasks.write_ranges(low[workers:], high[workers:])
        elif np.count_nonzero(low > 1):
            raise invalid(
                ("nodes", int((low > 1).argmax()), "min"), "A node is in at most one pair, so its min is 0 or 1."
            )
        size: Size = "most" if self._document.get("size") is None else self._document["size"]
        return Problem(workers, tasks, allowed.first, allowed.task, low, high, size, pool, allowed.cells, allowed.most)

    def _without_excluded(
        self, problem: Problem, costs: Decimals | None, forbidden: Indices, available: Flags | None
    ) -> tuple[Problem, Decimals | None]:
        """A matrix stays one, with holes, unless groups need its pairs listed."""
        if problem.cells is not None:
            if len(forbidden):
                problem.cells[forbidden] = ABSENT
            if not self._has_groups:
                return problem, costs
            self._budget.reserve(problem.pairs * _BYTES_PER_LISTED_CELL)
        elif available is None and problem.most is None and not len(forbidden):
            return problem, costs
        keep = pairs.allowed(problem) if available is None else available.copy()
        keep[forbidden] = False
        if problem.most is not None:
            keep &= problem.most > 0
        problem, old = pairs.restricted(problem, keep, self._budget.stop)
        return problem, None if costs is None else costs.take(old)

    def _with_groups(self, problem: Problem) -> tuple[Problem, Roster, Slots]:
        if not self._has_groups:
            return problem, _NO_QUOTAS, _NO_SLOTS
        rules = groups_of(problem, self._document.get("quotas") or [], self._workers, self._tasks, self._budget)
        low, high = np.append(problem.low, rules.low), np.append(problem.high, rules.high)
        return replace(problem, groups=rules.groups, low=low, high=high), rules.quotas, rules.slots

    def _objective(self, problem: Problem, costs: Decimals | None) -> tuple[Objective | None, bool]:
        """The objective, and whether the request maximises it."""
        document = self._document
        maximize = costs is None if document.get("maximize") is None else document["maximize"]
        if costs is not None and maximize:
            costs.negate()
        penalty = document.get("change_penalty") or 0
        if document.get("previous") and not penalty:
            self._warnings.append("Without a change_penalty, previous has no effect.")
        previous = self._named.previous(problem, self._warnings, self._budget.stop) if penalty else NO_INDICES
        objective = objective_of(costs, self._sides, penalty, previous, self._budget)
        return objective, maximize and objective is not None

    def _is_bottleneck(self, problem: Problem) -> bool:
        if self._document.get("bottleneck") and problem.size == "any":
            raise invalid(("bottleneck",), 'With a size of "any" the empty plan would win. Use "most" or a number.')
        return bool(self._document.get("bottleneck"))

    def _exclusions(self, problem: Problem, forbidden: Indices, available: Flags | None) -> Exclusions:
        away = NO_INDICES if available is None else (~available).nonzero()[0].astype(np.int32)
        if not len(forbidden) and not len(away):
            return NO_EXCLUSIONS
        return Exclusions(pairs.ends(problem, forbidden), pairs.ends(problem, away), self._tasks.stating("slot"))
