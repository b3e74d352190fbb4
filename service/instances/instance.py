"""A problem together with the names that its request gave to everything in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from service.formats.json.texts import Id
from service.instances.exclusions import Exclusions
from service.instances.groups import Slots
from service.instances.roster import Roster
from service.instances.words import Words
from solvers.checker.verdict import Verdict
from solvers.kernels.arrays import Indices
from solvers.model.decimals import Number, negated
from solvers.model.objective import Objective
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import Problem


@dataclass(frozen=True, slots=True)
class Instance:
    """The problem's rules are numbered: `workers`, `tasks` (unless it is a pool), `quotas`, `slots`."""

    words: Words
    problem: Problem
    objective: Objective | None  # None for the cardinality solver
    maximize: bool  # if so, the objective's costs are the negatives of those written
    workers: Roster
    tasks: Roster  # in a pool, the same roster as `workers`
    quotas: Roster
    slots: Slots
    algorithm: str
    bottleneck: bool
    warnings: list[str]
    exclusions: Exclusions

    @property
    def solver(self) -> str:
        return "cardinality" if self.objective is None else "weighted"

    @property
    def first_slot(self) -> int:
        return self.problem.members + len(self.quotas)

    def tables(self) -> list[tuple[str, Roster, int]]:
        """For each kind of rule that has ids: its key in a request, its roster and its first rule."""
        tasks = [] if self.problem.pool else [(self.words.right.many, self.tasks, self.problem.workers)]
        return [(self.words.left.many, self.workers, 0), *tasks, ("quotas", self.quotas, self.problem.members)]

    def as_written(self, cost: Number) -> Number:
        """A minimised cost in the direction of the request."""
        return negated(cost) if self.maximize else cost

    def objective_of(self, verdict: Verdict) -> Number:
        return verdict.size if self.objective is None else self.as_written(verdict.cost)

    def row_weight(self) -> int:
        """For `in_pieces`: how many ordinary assignments a row may equal if it holds the longest ids."""
        rosters = (self.workers, self.tasks, self.quotas, self.slots.labels)
        return 1 + sum(int(np.diff(roster.texts.starts).max(initial=0)) for roster in rosters) // 100

    def ids_of(self, pairs: Indices) -> tuple[list[Id], list[Id]]:
        left, right = ends(self.problem, pairs)
        workers, tasks = self.workers.ids, self.tasks.ids
        return [workers[at] for at in left.tolist()], [tasks[at] for at in (right - task_offset(self.problem)).tolist()]

    def pair_reference(self, pair: int) -> dict[str, Any]:
        (worker,), (task,) = self.ids_of(np.array([pair], np.int32))
        return {self.words.left.end: worker, self.words.right.end: task}

    def rule_reference(self, rule: int) -> dict[str, Any]:
        """Such as `{"worker": "ana"}`, `{"quota": "night"}` or `{"worker": "ana", "slot": "Mon"}`."""
        if rule >= self.first_slot:
            slots, at = self.slots, rule - self.first_slot
            return {self.words.left.one: self.workers.ids[slots.worker[at]], "slot": slots.labels.ids[slots.label[at]]}
        return next(
            {roster.noun: roster.ids[rule - first]} for _, roster, first in self.tables() if rule - first < len(roster)
        )
