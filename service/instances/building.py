"""Builds the instance that a document describes."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from service.errors import MOST_FAULTS, ApiError, Fault, enforce, invalid, quoted, refuse_any
from service.instances.allowed import Allowed, from_edges, from_lists, from_matrix, from_symmetric
from service.instances.department import from_preferences
from service.instances.groups import Slots, groups_of
from service.instances.instance import Instance
from service.instances.members import Fields, Members
from service.instances.roster import Roster
from service.instances.words import PAIRING, PROFESSOR_COURSE, WORKER_TASK, Kind, Words
from service.schemas.instances import PairingInstance, ProfessorCourseInstance, WorkerTaskInstance
from service.schemas.validation import validate
from service.work import Work
from solvers import pairs
from solvers.arrays import NO_INDICES, NONE, Flags, Indices
from solvers.decimals import Decimals
from solvers.objective import Objective
from solvers.problem import ABSENT, Problem, Size

KINDS: dict[Kind, tuple[Words, Any]] = {
    "worker-task": (WORKER_TASK, WorkerTaskInstance),
    "professor-course": (PROFESSOR_COURSE, ProfessorCourseInstance),
    "pairing": (PAIRING, PairingInstance),
}
_BYTES_PER_MEMBER = 250
_BYTES_PER_LISTED_CELL = 30


def read_instance(document: object, work: Work, kind: Kind | None = None) -> Instance:
    """Validates a decoded document, as the given kind or as the one that its keys show."""
    words, schema = KINDS[kind or _kind_of(document)]
    return _Builder(words, validate(schema, document, work), work).instance()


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


class _Builder:
    def __init__(self, words: Words, document: dict[str, Any], work: Work) -> None:
        self._words, self._document, self._work = words, document, work
        self._warnings: list[str] = []
        self._workers = Members(words.left, document, work)
        self._tasks = self._workers if words is PAIRING else Members(words.right, document, work)
        self._sides = (self._workers,) if words is PAIRING else (self._workers, self._tasks)

    def instance(self) -> Instance:
        document, work = self._document, self._work
        self._limit_time()
        allowed, keep = self._allowed()
        costs = allowed.costs if keep is None or keep.any() else None
        problem = self._problem(allowed)
        has_groups = bool(document.get("quotas") or self._tasks.stating("slot"))
        problem, kept_costs = self._without_forbidden(problem, costs, keep, has_groups)
        del allowed

        quotas, slots = Roster("quota", (), work.stop), Slots(Roster("slot", (), work.stop))
        if has_groups:
            groups, low, high, quotas, slots = groups_of(
                problem, document.get("quotas") or [], self._workers, self._tasks, work
            )
            problem = replace(
                problem, groups=groups, low=np.append(problem.low, low), high=np.append(problem.high, high)
            )
        if document.get("pinned"):
            problem = replace(problem, pinned=self._pinned(problem))

        maximize = costs is None if document.get("maximize") is None else document["maximize"]
        objective = self._objective(problem, kept_costs, maximize)
        if objective is None and problem.size == "any":
            problem = replace(problem, size="most")
        bottleneck = bool(document.get("bottleneck")) and objective is not None
        if bottleneck and problem.size == "any":
            raise invalid(
                ("bottleneck",), 'A bottleneck needs a size of "most" or a number: "any" lets the empty plan win.'
            )
        rosters = [*(side.roster for side in self._sides), quotas, slots.labels]
        self._warnings += [warning for roster in rosters if len(roster) > 1 for warning in roster.lookalikes()]
        return Instance(
            self._words,
            problem,
            objective,
            maximize and objective is not None,
            self._workers.roster,
            self._tasks.roster,
            quotas,
            slots,
            document.get("algorithm") or "auto",
            bottleneck,
            self._warnings,
            self._exclusions(keep),
        )

    def _exclusions(self, available: Flags | None) -> str:
        kinds = ["forbidden pairs"] if self._document.get("forbidden") else []
        kinds += ["unavailable slots"] if available is not None and not available.all() else []
        return f" The {' and the '.join(kinds)} are taken into account." if kinds else ""

    def _limit_time(self) -> None:
        if (seconds := self._document.get("time_limit")) is not None:
            self._work.limit_time(seconds)
            if seconds > (longest := self._work.settings.max_time_limit):
                self._warnings.append(f"The time_limit was cut to this server's maximum of {longest:g} s.")

    def _allowed(self) -> tuple[Allowed, Flags | None]:
        """The pairs as written and, if some of them are ruled out already, which ones to keep."""
        workers, tasks, work = self._workers, self._tasks, self._work
        if self._words is PROFESSOR_COURSE:
            return from_preferences(workers, tasks, self._warnings, work)
        matrix, edges = self._document.pop("costs", None), self._document.pop("edges", None)
        can_do = workers.stating("can_do")
        forms = [
            name for name, form in (("costs", matrix), ("edges", edges), ("can_do", can_do or None)) if form is not None
        ]
        choices = "costs or edges" if self._words is PAIRING else "costs, edges or a can_do on the workers"
        if len(forms) > 1:
            raise invalid(
                (forms[0],), f"The allowed pairs are given as {' and as '.join(forms)}. Give only one of them."
            )
        if not forms and (workers.roster.is_open or len(workers)):
            raise invalid((), f"The instance does not say which pairs are allowed. Give {choices}.")
        if matrix is not None:
            return from_symmetric(matrix, workers, work) if workers is tasks else from_matrix(
                matrix, workers, tasks
            ), None
        return from_lists(can_do, workers, tasks, work) if edges is None else from_edges(
            edges, workers, tasks, work
        ), None

    def _problem(self, allowed: Allowed) -> Problem:
        members, pool = sum(map(len, self._sides)), self._words is PAIRING
        enforce(
            self._work.settings,
            "max_members",
            members,
            f"There are {{}} {' and '.join(s.side.many for s in self._sides)}",
        )
        self._work.reserve(members * _BYTES_PER_MEMBER)
        low, high = map(np.concatenate, zip(*(side.ranges() for side in self._sides), strict=True))
        if pool and np.count_nonzero(low > 1):
            raise invalid(
                ("nodes", int((low > 1).argmax()), "min"), "A node's min is 0 or 1: it is in at most one pair."
            )
        size: Size = "most" if self._document.get("size") is None else self._document["size"]
        tasks = members - len(self._workers)
        return Problem(
            len(self._workers), tasks, allowed.first, allowed.task, low, high, size, pool, allowed.cells, allowed.most
        )

    def _without_forbidden(
        self, problem: Problem, costs: Decimals | None, keep: Flags | None, as_list: bool
    ) -> tuple[Problem, Decimals | None]:
        forbidden = NO_INDICES
        if self._document.get("forbidden"):
            forbidden = self._find(problem, "forbidden")
            forbidden = forbidden[forbidden != NONE]
        if problem.cells is not None and costs is not None:
            problem.cells[forbidden] = ABSENT
            if not as_list:
                return problem, costs
            self._work.reserve(problem.pairs * _BYTES_PER_LISTED_CELL)
        elif keep is None and problem.most is None and not len(forbidden):
            return problem, costs
        keep = pairs.allowed(problem) if keep is None else keep.copy()
        keep[forbidden] = False
        if problem.most is not None:
            keep &= problem.most > 0
        problem, old = pairs.restricted(problem, keep, self._work.stop)
        return problem, None if costs is None else costs.take(old)

    def _find(self, problem: Problem, key: str) -> Indices:
        named = self._document[key]
        workers = self._workers.roster.resolve([pair[0] for pair in named], lambda at: (key, at, 0))
        tasks = self._tasks.roster.resolve([pair[1] for pair in named], lambda at: (key, at, 1))
        return pairs.find(problem, workers, tasks)

    def _pinned(self, problem: Problem) -> Indices:
        pinned, faults = self._find(problem, "pinned"), []
        for at in (pinned == NONE).nonzero()[0][:MOST_FAULTS].tolist():
            worker, task = map(quoted, self._document["pinned"][at])
            message = f"{worker} and {task} are pinned together, but that pair is forbidden or not among those allowed."
            faults.append(Fault(("pinned", at), message))
        refuse_any(faults, "pin_not_allowed")
        return np.unique(pinned)

    def _objective(self, problem: Problem, costs: Decimals | None, maximize: bool) -> Objective | None:
        document: Fields = self._document
        penalty, previous = document.get("change_penalty") or 0, document.get("previous") or []
        if previous and not penalty:
            self._warnings.append("Without a change_penalty, previous has no effect.")
        priorities, load_costs = self._priorities(problem), self._workers.load_costs()
        if costs is None and priorities is None and not load_costs and not penalty:
            return None
        if costs is not None and maximize:
            costs.negate()
        exempt = NO_INDICES
        if previous and penalty:
            ends = (side.roster.lookup([pair[end] for pair in previous]) for end, side in enumerate(self._sides))
            exempt = pairs.find(problem, *ends)
            exempt = np.unique(exempt[exempt != NONE])
        if not load_costs:
            return Objective(costs, priorities, penalty, exempt)
        load_first = np.cumsum([0, *map(len, load_costs)])
        enforce(self._work.settings, "max_pairs", int(load_first[-1]), "The load costs come to {} entries")
        self._work.reserve(int(load_first[-1]) * _BYTES_PER_MEMBER)
        loads = Decimals.of(list(chain.from_iterable(load_costs)), self._work.stop)
        return Objective(costs, priorities, penalty, exempt, load_first.astype(np.int32), loads)

    def _priorities(self, problem: Problem) -> Decimals | None:
        stated = self._workers.stating("priority")
        if not problem.pool:
            stated |= {problem.workers + at: priority for at, priority in self._tasks.stating("priority").items()}
        if not any(stated.values()):
            return None
        return Decimals.of([stated.get(member, 0) for member in range(problem.members)], self._work.stop)
