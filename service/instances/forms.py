"""Finds the form in which a request gives its pairs, and fills in what it says of all pairs at once."""

from typing import Any

import numpy as np

from service.formats.json.edges import NO_LIMIT, UNSTATED
from service.instances.allowed import Allowed, from_edges, from_matrix, from_symmetric
from service.instances.arrays import rows_of, starts_of
from service.instances.members import TAKEN_LISTS, Members
from service.instances.preferences import costs_of_ranks, from_lists, ranks_upside_down, steep_table
from service.instances.words import PAIRING, PROFESSOR_COURSE, Words
from service.runtime.budget import Budget
from service.runtime.errors import enforce, invalid
from solvers.kernels.arrays import NO_INDICES, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Decimals, Number

_BYTES_PER_FILLED_PAIR = 48
_NAMES_AND_LOADS = {
    *("professors", "courses", "professor_defaults", "course_defaults", "quotas", "previous", "change_penalty"),
    *("size", "algorithm", "bottleneck", "time_limit"),
    *("id", "min_load", "max_load", "load_costs", "priority", "sections", "required", "slot"),
}
"""A department that says no more than this has forgotten its lists, and does not mean that anyone can teach all."""


class Forms:
    def __init__(self, words: Words, document: dict[str, Any], sides: tuple[Members, Members], budget: Budget) -> None:
        self._words, self._document, self._budget = words, document, budget
        self._workers, self._tasks = sides
        self.warnings: list[str] = []
        self.has_endless_pairs = document.get("pair_max", 1) is None and words is not PROFESSOR_COURSE

    def allowed(self) -> Allowed:
        """The pairs as written, before any is ruled out. It takes the bulk arrays out of the document."""
        allowed = self._listed()
        default_cost, order = self._document.get("default_cost"), self._document.get("rank_costs")
        if order is not None and (allowed is None or allowed.ranks is None):
            self.warnings.append(f"No {self._words.left.one} has preferences, so rank_costs has no effect.")
        if allowed is None:
            allowed = self._filled(Allowed(np.zeros(len(self._workers) + 1, np.int32), NO_INDICES), default_cost)
        elif allowed.ranks is not None and isinstance(order, str):
            allowed = self._by_steep_ranks(allowed if default_cost is None else self._filled(allowed, None), order)
        elif allowed.ranks is not None or default_cost is not None:
            if allowed.ranks is not None:
                allowed = allowed._replace(costs=costs_of_ranks(allowed.ranks, order, self._budget))
                self.warnings += ranks_upside_down(order, default_cost, bool(self._document.get("maximize")))
            allowed = allowed if default_cost is None else self._filled(allowed, default_cost)
        return self._with_limits(allowed)

    def _listed(self) -> Allowed | None:
        """None if the request has no form of pairs."""
        workers, tasks, budget, can_do = self._workers, self._tasks, self._budget, self._words.can_do
        matrix, edges = self._document.pop("costs", None), self._document.pop("edges", None)
        lists = "preferences" if workers.has("preferences") else can_do if workers.has(can_do) else None
        given = [name for name, form in (("costs", matrix), ("edges", edges), (lists, lists)) if form is not None]
        if len(given) > 1:
            raise invalid(
                (str(given[0]),), f"The allowed pairs are given as {given[0]} and as {given[1]}. Give only one."
            )
        if edges is not None:
            self.has_endless_pairs |= edges.has_null_max
            return from_edges(edges, workers, tasks, self._pair_max(), budget)
        if matrix is not None:
            if self._document.pop("default_cost", None) is not None:
                self.warnings.append("A matrix leaves no pair out, so default_cost has no effect: null forbids a pair.")
            is_pool = self._words is PAIRING
            return from_symmetric(matrix, workers, budget) if is_pool else from_matrix(matrix, workers, tasks)
        if lists is not None and not workers.roster.is_open:
            return from_lists(workers, tasks, can_do, budget, self._document.pop(TAKEN_LISTS, None))
        if self._words is PROFESSOR_COURSE and (tasks.roster.is_open or self._has_only_names_and_loads()):
            if len(workers):
                advice = " To let anyone teach anything, list the courses and set default_cost to 0."
                self.warnings.append(f"No professor has preferences or can_teach, so nobody can be assigned.{advice}")
            return from_lists(workers, tasks, can_do, budget)
        if workers.roster.is_open or (tasks.roster.is_open and len(workers)):
            choices = "costs, edges or a can_do on the workers; or list workers and tasks, to allow all pairs"
            raise invalid((), f"The instance does not say which pairs are allowed. Give {choices}.")
        return from_lists(workers, tasks, can_do, budget) if tasks.roster.is_open else None

    def _has_only_names_and_loads(self) -> bool:
        stated = {key for key, value in self._document.items() if value is not None and value != []}
        return stated | self._workers.fields | self._tasks.fields <= _NAMES_AND_LOADS

    def _filled(self, listed: Allowed, cost: Number | None) -> Allowed:
        """Every pair. Those that were not listed have this cost and no rank."""
        rows, columns, pool = len(self._workers), len(self._tasks), self._words is PAIRING
        count = rows * (rows - 1) // 2 if pool else rows * columns
        enforce(self._budget.settings, "max_pairs", count, "With every pair allowed, there are {} pairs")
        self._budget.reserve(count * _BYTES_PER_FILLED_PAIR)
        lowest = np.arange(1, rows + 1, dtype=np.int32) if pool else np.zeros(rows, np.int32)
        first = starts_of(columns - lowest)
        shift = first[:-1] - lowest  # from a worker's task to its pair
        at = shift[rows_of(listed.first)] + listed.task
        costs = listed.costs
        if cost is not None and count:
            costs = Decimals(np.zeros(len(at), np.int64)) if costs is None else costs
            costs = _spread_numbers(costs, at, count, Decimals.of([cost], self._budget.stop))
        hours = listed.hours and _spread_numbers(listed.hours, at, count, Decimals.of([None], self._budget.stop))
        most, ranks = _spread(listed.most, at, count, self._pair_max()), _spread(listed.ranks, at, count, 0)
        if costs is not None and count and not pool and most is None:
            return Allowed(first, NO_INDICES, costs, None, costs.digits, ranks, hours)
        task = np.arange(count, dtype=np.int32) - shift.repeat(columns - lowest)
        return Allowed(first, task, costs, most, None, ranks, hours)

    def _by_steep_ranks(self, allowed: Allowed, order: str) -> Allowed:
        """Pairs without a rank come after all others, since no stated cost could compare with these."""
        for field in ("maximize", "max_pair_cost", "min_pair_cost"):
            if self._document.get(field) is not None and self._document[field] is not False:
                raise invalid((field,), f'With "{order}" the costs are not yours to compare. Give rank_costs a list.')
        ranks = np.zeros(0, np.int64) if allowed.ranks is None else allowed.ranks
        ranks = np.where(ranks > 0, ranks, ranks.max(initial=0) + 1)
        most = self._with_limits(allowed).most
        largest = len(ranks) if most is None else big_integers.total(most)
        for side in (self._workers, self._tasks):
            largest = min(largest, big_integers.total(side.ranges()[1]))
        table = steep_table(order, int(ranks.max(initial=1)), largest)
        return allowed._replace(costs=costs_of_ranks(ranks, table, self._budget))

    def _pair_max(self) -> int:
        """UNSTATED where it is each course's sections."""
        if "pair_max" not in self._document:
            return UNSTATED if self._words is PROFESSOR_COURSE else 1
        return NO_LIMIT if self._document["pair_max"] is None else int(self._document["pair_max"])

    def _with_limits(self, allowed: Allowed) -> Allowed:
        if allowed.most is not None or (most := self._pair_max()) == 1:
            return allowed
        count = int(allowed.first[-1])
        self._budget.reserve(count * 8)
        if most != UNSTATED and self._words is not PROFESSOR_COURSE:
            return allowed._replace(most=np.full(count, most, np.int64))
        sections = self._tasks.ranges()[1]
        limits = sections if most == UNSTATED else np.minimum(sections, most)
        if (limits == 1).all():
            return allowed
        by_pair = limits[allowed.task] if allowed.cells is None else np.tile(limits, len(self._workers))
        return allowed._replace(most=by_pair)


def _spread(values: Values | None, at: Indices, count: int, otherwise: int) -> Values | None:
    if values is None:
        return None
    spread = np.full(count, otherwise, np.int64)
    spread[at] = values
    return spread


def _spread_numbers(numbers: Decimals, at: Indices, count: int, otherwise: Decimals) -> Decimals:
    """`otherwise` has one entry."""
    source = np.full(count, len(at), np.int32)
    source[at] = np.arange(len(at))
    return numbers.followed_by(otherwise).take(source)
