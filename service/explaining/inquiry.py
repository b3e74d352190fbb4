"""What all the questions of one request share: the instance, its best plan, and the way to solve its variants."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from service.answers.outcome import outcome_of
from service.answers.phrases import MOST_NAMED, listing, names, rule_name
from service.formats.json.writing import in_pieces
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.runtime.errors import ApiError, invalid, quoted
from service.runtime.work import Work
from solvers.analysis.variants import Solved, carried, part_of
from solvers.kernels.arrays import Flags
from solvers.kernels.lazy import lazy
from solvers.model.objective import Objective
from solvers.model.pairs import allowed
from solvers.model.problem import Problem
from solvers.solving import Outcome

Reply = dict[str, Any]
"""An answer's fields, apart from those that repeat its question."""

_BYTES_PER_PAIR = 110  # the list form, and the arrays by pair of one question at a time


class Inquiry:
    """`instance` is the request's, in list form and with no algorithm named: another may suit a variant better."""

    def __init__(self, original: Instance, document: Mapping[str, Any], work: Work) -> None:
        self.original, self.document, self.work = original, document, work
        problem, objective = original.problem, original.objective
        work.budget.reserve((problem.pairs + len(problem.groups.pair) + problem.rules) * _BYTES_PER_PAIR)
        if problem.cells is not None:
            problem, objective, _ = part_of(problem, objective, allowed(problem), work.clock.stop)
        self.instance = replace(original, problem=problem, objective=objective, algorithm="auto")

    @lazy
    def outcome(self) -> Outcome:
        """Of the instance as it was sent."""
        try:
            return outcome_of(self.original, self.work)
        except ApiError as error:
            raise error.under("instance") from None

    @lazy
    def base(self) -> Solved:
        """The same, in the pair numbers of `instance`."""
        base = Solved(self.outcome.solution, self.outcome.verdict)
        return base.with_plan(carried(base.plan, self.original.problem, self.instance.problem))

    def solve(self, problem: Problem, objective: Objective | None) -> Solved:
        """Best in the instance's sense, which may put the worst assignment first."""
        return self._solved(replace(self.instance, problem=problem, objective=objective))

    def solve_total(self, problem: Problem, objective: Objective | None) -> Solved:
        """Best by the total alone."""
        return self._solved(replace(self.instance, problem=problem, objective=objective, bottleneck=False))

    def members(self, chosen: Flags) -> dict[str, object]:
        """The ids of some members, under the keys of the request."""

        def ids_in(roster: Roster, first: int) -> object:
            numbers = chosen[first : first + len(roster)].nonzero()[0]
            return in_pieces(len(numbers), lambda part: [roster.ids[at] for at in numbers[part]], self.work.budget)

        return {key: ids_in(roster, first) for key, roster, first in self.instance.tables()[:-1]}

    def named(self, chosen: Flags) -> str:
        """Some rules in words, kind by kind: such as "workers 0 and 1 as well as quota night"."""
        instance, parts = self.instance, []
        for _, roster, first in instance.tables()[:-1]:
            numbers = chosen[first : first + len(roster)].nonzero()[0].tolist()
            parts.append(names([roster.ids[at] for at in numbers], roster.noun))
        groups = instance.problem.members + chosen[instance.problem.members :].nonzero()[0]
        parts.append(listing([rule_name(instance, rule) for rule in groups[:MOST_NAMED].tolist()], len(groups)))
        return " as well as ".join(filter(None, parts))

    def _solved(self, variant: Instance) -> Solved:
        self.work.clock.stop.check()
        outcome = outcome_of(variant, self.work)
        self.work.record.solves.pop()  # the metrics count instances, and of their many variants only one that fails
        return Solved(outcome.solution, outcome.verdict)


def named_rule(question: Mapping[str, Any], tables: Sequence[tuple[str, Roster, int]]) -> int:
    """The rule of the one member or quota that a question names, among those of some of `Instance.tables`."""
    by_noun = {roster.noun: (roster, first) for _, roster, first in tables}
    keys = [key for key in question if key != "ask"]
    if len(keys) != 1 or keys[0] not in by_noun:
        wrong = [key for key in keys if key not in by_noun]
        fields = " or ".join(map(quoted, by_noun))
        raise invalid(tuple(wrong[:1]), f"For this instance, give exactly one field: {fields}.")
    roster, first = by_noun[keys[0]]
    return first + int(roster.resolve([question[keys[0]]], lambda _: (keys[0],))[0])
