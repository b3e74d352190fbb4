"""Builds the instance that a document describes."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from service.formats.json.document import read_bulk
from service.formats.json.member_lists import WithLists
from service.instances.allowed import Allowed
from service.instances.arrays import rows_of
from service.instances.exclusions import NO_EXCLUSIONS, Exclusions
from service.instances.forms import Forms
from service.instances.hours import check_matrix
from service.instances.instance import Instance
from service.instances.listing import Listing
from service.instances.members import TAKEN_LISTS, Members
from service.instances.misreadings import misreadings_of
from service.instances.named_pairs import NamedPairs
from service.instances.narrowing import Narrowing
from service.instances.rules import RuleFields
from service.instances.ruling import with_rules
from service.instances.times import Calendar, calendar_of
from service.instances.unlisted import instance_of
from service.instances.values import objective_of, with_factors
from service.instances.warnings import warnings_about
from service.instances.words import PAIRING, PROFESSOR_COURSE, WORKER_TASK, Kind, Words
from service.instances.written import WrittenPairs
from service.runtime.budget import Budget
from service.runtime.clock import Clock
from service.runtime.errors import ApiError, enforce, invalid
from service.runtime.work import Work
from service.schemas.instances import PairingInstance, ProfessorCourseInstance, WorkerTaskInstance
from service.schemas.validation import validate
from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.model import pairs
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.problem import Problem, Size

KINDS: dict[Kind, tuple[Words, Any]] = {
    "worker-task": (WORKER_TASK, WorkerTaskInstance),
    "professor-course": (PROFESSOR_COURSE, ProfessorCourseInstance),
    "pairing": (PAIRING, PairingInstance),
}
_BYTES_PER_MEMBER = 250
_LARGEST_GAP = 10**300  # so that it is a finite float


def read_instance(document: object, work: Work, kind: Kind | None = None, may_defer: bool = False) -> Instance:
    """Validates a decoded document, as the given kind or as the one that its keys show.

    With `may_defer`, the instance may come back `unlisted`, with none of its pairs.
    """
    words, schema = KINDS[kind or _kind_of(document)]
    valid = validate(schema, document, work.clock.stop, partial(read_bulk, work.budget))
    if isinstance(document, dict) and isinstance(workers := document.get(words.left.many), WithLists):
        valid[TAKEN_LISTS] = workers.lists
    warnings = _limit_time(valid.get("time_limit"), work.clock)
    return instance_of(
        valid, lambda fields: _Builder(words, fields, work.budget, [*warnings]).instance(), work.budget, may_defer
    )


def read_inner_instance(document: object, work: Work, key: str, may_defer: bool = False) -> Instance:
    """For an instance that lies under a key of its request."""
    try:
        return read_instance(document, work, may_defer=may_defer)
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
        self._warnings, self._has_endless_pairs = warnings, False
        self._workers = Members(words.left, document, budget, document.get(TAKEN_LISTS))
        self._tasks = self._workers if words is PAIRING else Members(words.right, document, budget)
        self._sides = (self._workers,) if words is PAIRING else (self._workers, self._tasks)
        for side in self._sides:
            if side.is_listed:  # the document lives as long as the instance, and a roster is far smaller
                document[side.side.many] = side.roster.ids
        self._named = NamedPairs(document, self._workers.roster, self._tasks.roster)

    def instance(self) -> Instance:
        words, document, budget = self._words, self._document, self._budget
        listing = self._listing()
        fields = RuleFields(words, document, (self._workers, self._tasks), self._calendar(), budget)
        listing, exclusions = self._narrowed(listing, fields.calendar)
        problem = listing.problem
        if document.get("pinned"):
            problem = replace(problem, pinned=self._named.pinned(problem, self._warnings))
        objective, maximize = self._objective(problem, listing.costs, fields.has_charges())
        self._refuse_rival_goals(problem if objective else replace(problem, size="most"))
        if objective is None and problem.size == "any":
            problem = replace(problem, size="most")
        instance = Instance(
            words,
            problem,
            objective,
            maximize,
            self._workers.roster,
            self._tasks.roster,
            document.get("algorithm") or "auto",
            objective is not None and bool(document.get("bottleneck")),
            self._warnings,
            exclusions,
            written=self._written(listing),
            fair=self._fair_side(listing.costs),
            even=self._side_named(document.get("even")),
            given=frozenset(key for key, value in document.items() if value is not None or key == "pair_max"),
            seed=document.get("seed"),
            seats=self._workers.stating("seats"),
            is_bottleneck_by_cost=document.get("bottleneck") == "cost",
            has_soft_quotas=fields.has_soft_quotas,
            has_endless_pairs=self._has_endless_pairs,
            compact=bool(document.get("compact")),
            max_gap=float(min(document.get("max_gap") or 0, _LARGEST_GAP)),
        )
        self._warnings += misreadings_of(instance, self._workers, self._tasks)
        if words is not PAIRING:
            instance = with_rules(instance, fields, listing.hours)
        for roster in (*(side.roster for side in self._sides), instance.naming.quotas, instance.slots.labels):
            self._warnings += warnings_about(roster, budget.stop)
        return instance

    def _listing(self) -> Listing:
        """The pairs as written."""
        forms = Forms(self._words, self._document, (self._workers, self._tasks), self._budget)
        allowed = forms.allowed()
        self._warnings += forms.warnings
        self._has_endless_pairs = forms.has_endless_pairs
        return Listing(self._problem(allowed), allowed.costs, allowed.ranks, self._own_hours(allowed))

    def _own_hours(self, allowed: Allowed) -> Decimals | None:
        word = self._words.hours
        if (matrix := self._document.pop(word, None)) is None:
            return allowed.hours
        if allowed.hours is not None:
            raise invalid((word,), "The hours are given as a matrix and on edges. Give only one.")
        check_matrix(matrix, word, self._workers, self._tasks)
        cells: Decimals = matrix.cells
        return (
            cells if allowed.cells is not None else cells.take(rows_of(allowed.first) * matrix.columns + allowed.task)
        )

    def _calendar(self) -> Calendar | None:
        workers, tasks = self._workers, self._tasks
        if workers.has("min_rest") and not tasks.has("times"):
            self._warnings.append(f"No {tasks.side.one} has times, so min_rest has no effect.")
        lists = {id(entries): entries for entries in workers.stating("unavailable").values()}  # a default only once
        is_ever_away = any(dict in map(type, entries) for entries in lists.values())
        if is_ever_away and not tasks.has("times"):
            self._warnings.append(f"No {tasks.side.one} has times, so an interval in unavailable has no effect.")
        return calendar_of(workers, tasks, self._warnings, self._budget) if is_ever_away or tasks.has("times") else None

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

    def _narrowed(self, listing: Listing, calendar: Calendar | None) -> tuple[Listing, Exclusions]:
        problem = listing.problem
        narrowing = Narrowing(problem, self._workers, self._tasks, self._budget)
        excluded: dict[str, Indices] = {
            "forbidden": self._named.forbidden(problem),
            "unavailable": narrowing.in_closed_slots(self._warnings),
            "away": narrowing.in_time_away(calendar),
            "unqualified": narrowing.unqualified(),
            "priced_out": narrowing.priced_out(listing.costs, self._document, self._warnings),
        }
        if listing.ranks is not None and len(excluded["unavailable"]) == problem.pairs:
            listing = listing._replace(costs=None, ranks=None)
        ends: dict[str, Any] = {cause: pairs.ends(problem, some) for cause, some in excluded.items() if len(some)}
        exclusions = Exclusions(slot_of_task=self._tasks.stating("slot"), **ends) if ends else NO_EXCLUSIONS
        return listing.without([*excluded.values()], self._budget), exclusions

    def _objective(self, problem: Problem, costs: Decimals | None, has_charges: bool) -> tuple[Objective | None, bool]:
        """The objective, and whether the request maximises it. If so, the costs are negated where they lie."""
        document = self._document
        maximize = costs is None if document.get("maximize") is None else document["maximize"]
        if costs is not None and maximize:
            costs.negate()
        penalty = document.get("change_penalty") or 0
        if document.get("previous") and not penalty:
            self._warnings.append("Without a change_penalty, previous has no effect.")
        if costs is None and self._workers.has("cost_factor"):
            self._warnings.append("No pair has a cost, so cost_factor has no effect. A priority rewards an assignment.")
        previous = self._named.previous(problem, self._warnings, self._budget.stop) if penalty else NO_INDICES
        weighed = with_factors(costs, problem, self._workers, self._budget)
        objective = objective_of(weighed, self._sides, penalty, previous, self._budget)
        if objective is None and has_charges:
            objective = Objective()
        return objective, maximize and objective is not None

    def _written(self, listing: Listing) -> WrittenPairs | None:
        if listing.ranks is None and not self._workers.has("cost_factor"):
            return None
        is_priced = any(self._document.get(field) is not None for field in ("rank_costs", "default_cost"))
        unranked = self._workers.longest_ranking() + 1
        are_ranks = listing.ranks is not None and not is_priced
        return WrittenPairs(listing.problem, listing.costs, listing.ranks, are_ranks, unranked)

    def _fair_side(self, costs: Decimals | None) -> Literal["workers", "tasks"] | None:
        if not (side := self._document.get("fair")):
            return None
        if costs is None:
            self._warnings.append('No pair has a cost, so fair has no effect. To share out the numbers, use "even".')
            return None
        return self._side_named(side)

    def _side_named(self, name: str | None) -> Literal["workers", "tasks"] | None:
        return None if name is None else "workers" if name == self._words.left.many else "tasks"

    def _refuse_rival_goals(self, problem: Problem) -> None:
        given = [field for field in ("even", "fair", "bottleneck") if self._document.get(field)]
        if len(given) > 1:
            raise invalid((given[1],), f"Only one goal can come before the objective: {given[0]} or {given[1]}.")
        if given and (problem.size if given == ["bottleneck"] else self._document.get("size")) == "any":
            raise invalid((given[0],), 'With a size of "any" the empty plan would win. Use "most" or a number.')
