"""What all the questions of one request share: the instance, its best plan, and the way to solve its variants."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from service.answers.outcome import outcome_of, verdict_on
from service.formats.json.writing import in_pieces
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.runtime.errors import ApiError, invalid, quoted
from service.runtime.work import Work
from solvers.analysis.variants import Solved, UnprovedError, carried, is_flow, part_of, rank_of, with_its_threshold
from solvers.kernels.arrays import Flags
from solvers.kernels.lazy import lazy
from solvers.model.objective import Objective
from solvers.model.pairs import allowed
from solvers.model.problem import Problem
from solvers.model.solution import Plan
from solvers.solving import Outcome

Reply = dict[str, Any]
"""An answer's fields, apart from those that repeat its question."""

_BYTES_PER_PAIR = 110  # the list form, and the arrays by pair of one question at a time
_SHARE_OF_BASE = 0.5  # of the time, so that a search that does not end leaves some for the questions
_SHARE_IN_USE = 0.95  # the rest of the time is for saying what was not answered
_LEAST_SECONDS = 0.02  # no search ends sooner
_SECONDS_FOR_A_NICETY = 2.0
_OTHER_PLAN = "The plan that was sent breaks a rule or is not as good as this one, so the answers start from this one."


class Inquiry:
    """`instance` is the request's, in list form and with no algorithm named: another may suit a variant better.

    Its rules are the simplest that allow the same plans, so a variant may only tighten them. One that loosens any
    starts from `stated`, whose pairs are the same.
    """

    def __init__(self, original: Instance, document: Mapping[str, Any], work: Work) -> None:
        self.original, self.document, self.work = original, document, work
        self.own_plan: Plan | None = None  # the one to start from, if it is as good as the solver's
        problem, objective = original.problem, original.objective
        work.budget.reserve((problem.pairs + len(problem.groups.pair) + problem.rules) * _BYTES_PER_PAIR)
        if problem.cells is not None:
            problem, objective, _ = part_of(problem, objective, allowed(problem), work.clock.stop)
        self.instance = replace(original, problem=problem, objective=objective, algorithm="auto")
        self._started = self._deadline = 0.0  # of the present question, by `time.monotonic`
        self._share_of_base = 1.0

    def expect_questions(self) -> None:
        self._share_of_base = _SHARE_OF_BASE

    def start_question(self, left: int) -> None:
        """Its searches get twice an even share of the time, since most questions end early."""
        self._started = time.monotonic()
        self._deadline = self._started + self.work.clock.remaining() * _SHARE_IN_USE * 2 / (left + 1)

    @lazy
    def stated(self) -> Instance:
        return self.instance if self.instance.restate is None else replace(self.original.as_stated(), algorithm="auto")

    @lazy
    def outcome(self) -> Outcome:
        """Of the instance as it was sent."""
        try:
            outcome = outcome_of(self.original, self.work, self.work.clock.remaining() * self._share_of_base)
        except ApiError as error:
            raise error.under("instance") from None
        return outcome if self.own_plan is None else self._with_plan(outcome, self.own_plan)

    @lazy
    def base(self) -> Solved:
        """The same, in the pair numbers of `instance`."""
        base = Solved(self.outcome.solution, self.outcome.verdict)
        plan = carried(base.plan, self.original.problem, self.instance.problem)
        return self._with_threshold(self.instance, base.with_plan(plan))

    def solve(self, problem: Problem, objective: Objective | None) -> Solved:
        """Best in the instance's sense, which may put its balance before the objective."""
        return self.solved(replace(self.instance, problem=problem, objective=objective))

    def solve_tied(self, problem: Problem, objective: Objective | None) -> Solved:
        """The same, for a problem that has lost the pairs beyond the bottleneck. It leaves no gap on purpose."""
        return self.solved(replace(self.instance, problem=problem, objective=objective, bottleneck=False, max_gap=0))

    def solve_plain(self, problem: Problem, objective: Objective | None) -> Solved:
        """Best by the objective alone."""
        plain = replace(self.instance, bottleneck=False, even=None, fair=None, max_gap=0)
        return self.solved(replace(plain, problem=problem, objective=objective))

    def is_flow(self, problem: Problem) -> bool:
        return is_flow(problem, self.work.clock.stop)

    def if_quick(self, find: Callable[[], Solved | None]) -> Solved | None:
        """For what an answer can do without: its searches may take little longer than the question has so far."""
        deadline, now = self._deadline, time.monotonic()
        self._deadline = now + min((deadline - now) / 2, now - self._started + _SECONDS_FOR_A_NICETY)
        try:
            return find()
        except UnprovedError:
            return None
        finally:
            self._deadline = deadline

    def members(self, chosen: Flags) -> dict[str, object]:
        """The ids of some members, under the keys of the request."""

        def ids_in(roster: Roster, first: int) -> object:
            numbers = chosen[first : first + len(roster)].nonzero()[0]
            return in_pieces(len(numbers), lambda part: [roster.ids[at] for at in numbers[part]], self.work.budget)

        return {key: ids_in(roster, first) for key, roster, first in self.instance.tables()[:-1]}

    def _with_plan(self, outcome: Outcome, plan: Plan) -> Outcome:
        solution, found = outcome.solution._replace(plan=plan), outcome.verdict
        if not solution.is_infeasible:
            own = verdict_on(self.original, solution, self.work.clock.stop)
            ranks = [rank_of(self.original.problem, verdict) for verdict in (own, found)]
            if not own.violations and ranks[0][:2] == ranks[1][:2] and own.cost <= found.cost:  # so the proofs hold
                return Outcome("optimal" if own.exact else "feasible", outcome.algorithm, solution, own)
        self.original.warnings.append(_OTHER_PLAN)
        return outcome

    def _with_threshold(self, variant: Instance, best: Solved) -> Solved:
        given = variant.bottleneck_values()
        values = given if isinstance(given, Objective) else variant.objective if given else None
        return with_its_threshold(variant.problem, values, best, self.work.clock.stop)

    def solved(self, variant: Instance) -> Solved:
        outcome = self.outcome_of(variant)
        return self._with_threshold(variant, Solved(outcome.solution, outcome.verdict))

    def outcome_of(self, variant: Instance) -> Outcome:
        """Raises `UnprovedError` if a search finds neither a plan nor a proof in the question's time."""
        self.work.clock.stop.check()
        seconds, solves = self._deadline - time.monotonic(), self.work.record.solves
        if seconds < _LEAST_SECONDS and not self.is_flow(variant.problem):
            raise UnprovedError
        try:
            outcome = outcome_of(variant, self.work, seconds)
        except ApiError as error:
            if error.status != 504:
                raise
            solves.pop()
            raise UnprovedError from None
        solves.pop()  # the metrics count instances, and of their many variants only one that fails
        return outcome


def named_in(question: Mapping[str, Any], tables: Sequence[tuple[str, Roster, int]]) -> int:
    """The one member or quota that a question names, numbered as in some of `Instance.tables`."""
    by_noun = {roster.noun: (roster, first) for _, roster, first in tables}
    keys = [key for key in question if key not in ("ask", "by")]
    if len(keys) != 1 or keys[0] not in by_noun:
        wrong = [key for key in keys if key not in by_noun]
        fields = " or ".join(map(quoted, by_noun))
        raise invalid(tuple(wrong[:1]), f"For this instance, give exactly one field: {fields}.")
    roster, first = by_noun[keys[0]]
    return first + int(roster.resolve([question[keys[0]]], lambda _: (keys[0],))[0])
