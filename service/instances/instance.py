"""A problem together with the names that its request gave to everything in it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from service.formats.json.texts import Id
from service.instances.exclusions import Exclusions
from service.instances.naming import NO_QUOTAS, Naming, Slots
from service.instances.roster import Roster
from service.instances.rule_table import RuleKind
from service.instances.words import Words
from service.instances.written import WrittenPairs
from solvers.checker.verdict import Verdict
from solvers.kernels.arrays import NONE, Indices, Values
from solvers.model.decimals import Decimals, Number, join, negated
from solvers.model.listing import Whole
from solvers.model.objective import Objective
from solvers.model.pairs import ends, task_offset
from solvers.model.problem import Problem

_NO_SLOTS, _NO_NAMES = Slots(), Naming()


class Unlisted(NamedTuple):
    whole: Whole
    in_full: "Callable[[], Instance]"  # the same instance with every pair listed


@dataclass(frozen=True, slots=True)
class Instance:
    """The problem's rules are numbered: `workers`, `tasks` (unless it is a pool), `quotas`, `slots`, and the others.

    The problem has the simplest rules that allow the same plans. To loosen any of them, start from `as_stated()`.
    """

    words: Words
    problem: Problem
    objective: Objective | None  # None for the cardinality solver
    maximize: bool  # if so, the objective's costs are the negatives of those written
    workers: Roster
    tasks: Roster  # in a pool, the same roster as `workers`
    algorithm: str
    bottleneck: bool
    warnings: list[str]
    exclusions: Exclusions
    quotas: Roster = NO_QUOTAS  # only those that are one of the problem's groups
    slots: Slots = _NO_SLOTS
    naming: Naming = _NO_NAMES
    written: WrittenPairs | None = None  # if there are ranks or cost factors
    fair: Literal["workers", "tasks"] | None = None
    even: Literal["workers", "tasks"] | None = None
    given: frozenset[str] = frozenset()  # the request's own fields
    seed: int | None = None
    seats: Mapping[int, int] = field(default_factory=dict)  # by worker, where it is stated
    is_bottleneck_by_cost: bool = False
    has_soft_quotas: bool = False
    has_endless_pairs: bool = False  # some have no limit of their own
    is_simplified: bool = False
    compact: bool = False
    max_gap: float = 0.0
    restate: "Callable[[], Instance] | None" = None
    cost_decimals: int | None = None  # if the costs come from points
    unlisted: "Unlisted | None" = None  # if so, the problem lists only some of the allowed pairs

    def as_stated(self) -> "Instance":
        """The request's instance in list form, with every rule as it was written. Its pairs may have other numbers."""
        return self if self.restate is None else self.restate()

    @property
    def solver(self) -> str:
        return "cardinality" if self.objective is None else "weighted"

    @property
    def first_slot(self) -> int:
        return self.problem.members + len(self.quotas)

    @property
    def first_other(self) -> int:
        """The first rule that is no member, whole quota or slot."""
        return self.first_slot + len(self.slots.worker)

    @property
    def balance(self) -> str | None:
        """The field that asks for a goal between the size and the objective, and the key of its proof."""
        return "even" if self.even else "fair" if self.fair else "bottleneck" if self.bottleneck else None

    def bottleneck_values(self) -> Objective | bool:
        """As `solve_checked` takes them."""
        return Objective(self.written_costs()) if self.bottleneck and self.is_bottleneck_by_cost else self.bottleneck

    def written_costs(self) -> Decimals | None:
        """By pair: before any cost_factor, and negated if maximising."""
        if self.written is None:
            return None if self.objective is None else self.objective.costs
        if self.written.costs is None or self.problem.first is self.written.problem.first:
            return self.written.costs
        every_pair = np.arange(self.problem.pairs, dtype=np.int32)
        return self.written.costs.take(self.written.numbers_of(self.problem, every_pair))

    def ranks_of(self, pairs: Indices) -> Values | None:
        """None without preferences. A pair that its worker does not list has 0."""
        if self.written is None or self.written.ranks is None:
            return None
        return self.written.ranks[self.written.numbers_of(self.problem, pairs)]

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
        rosters = (self.workers, self.tasks, self.naming.quotas, self.slots.labels)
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
        if rule >= self.first_other:
            return self._other_reference(*self.label_of(rule))
        if rule >= self.first_slot:
            slots, at = self.slots, rule - self.first_slot
            return {self.words.left.one: self.workers.ids[slots.worker[at]], "slot": slots.labels.ids[slots.label[at]]}
        return next(
            {roster.noun: roster.ids[rule - first]} for _, roster, first in self.tables() if rule - first < len(roster)
        )

    def label_of(self, rule: int) -> tuple[RuleKind, int, int]:
        """The kind, member and detail of a rule that is no member."""
        kind, member, detail = (int(column[rule - self.problem.members]) for column in self.naming.labels)
        return RuleKind(kind), member, detail

    def id_of(self, member: int) -> Id:
        workers = self.problem.workers
        return self.workers.ids[member] if member < workers else self.tasks.ids[member - workers]

    def _other_reference(self, kind: RuleKind, member: int, detail: int) -> dict[str, Any]:
        naming = self.naming
        if kind == RuleKind.TOGETHER:
            both = (sorted((member, int(end[detail]))) for end in (naming.links.earlier, naming.links.later))
            return {"together": int(naming.links.entry[detail]), "pairs": [[*map(self.id_of, ends)] for ends in both]}
        whose = {} if member == NONE else self.rule_reference(member)
        if kind == RuleKind.QUOTA:
            return {"quota": naming.quotas.ids[detail], **whose}
        if kind == RuleKind.OVERLAP:
            return whose | {"at": join(detail, naming.time_exponent)}
        return whose | {"rule": self.words.hours if kind == RuleKind.HOURS else kind.name.lower()}
