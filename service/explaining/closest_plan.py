"""For an instance with no plan: the fewest units of minimums that must give way, and the best plan once they have."""

from dataclasses import replace

import numpy as np

from service.answers.answer import answer_of
from service.answers.phrases import MOST_NAMED, listing, name_of, names_of, pair_name, rule_name
from service.answers.rule_words import amount_in_words
from service.explaining.changes import figures_in_words
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.writing import in_pieces, text, written
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.runtime.errors import invalid
from service.schemas.explain import ClosestPlan
from solvers.analysis.searches import with_side_lowered, with_soft_minimums
from solvers.analysis.shortfall import HugeMinimumsError, closest_in_pool, closest_on_two_sides, lowered_to
from solvers.analysis.variants import UnprovedError, pair_ranges
from solvers.kernels.arrays import NO_INDICES, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number, join
from solvers.model.objective import Objective
from solvers.model.problem import LARGEST_COUNT, UNLIMITED, Problem
from solvers.model.solution import Plan

_HOPELESS = "No lowering of minimums gives a plan: the maximums alone cannot all hold."


def answer(question: ClosestPlan, inquiry: Inquiry) -> Reply:
    work = inquiry.work
    if inquiry.base.is_feasible:
        plan = answer_of(inquiry.original, inquiry.outcome, work.budget)
        return {"units": 0, "give_way": [], "plan": plan, "sentence": "Nothing need give way: there is a plan."}

    instance = inquiry.stated
    yielding = _side_minimums(instance)
    if (closest := _closest(inquiry, yielding)) is None:
        return {"sentence": _HOPELESS}
    relaxed = replace(instance, problem=with_side_lowered(lowered_to(instance.problem, closest), yielding, closest))
    outcome, way = inquiry.outcome_of(relaxed), _GivingWay(instance, relaxed)
    figures = figures_in_words(relaxed, outcome.verdict, outcome.solution.plan)
    return {
        "units": written(way.units()),
        "give_way": in_pieces(
            len(way.lowered), lambda part: [*map(way.entry, way.lowered[part].tolist())], work.budget
        ),
        "plan": answer_of(relaxed, outcome, work.budget),
        "sentence": f"To get a plan, {way.in_words()}. No smaller change to the minimums will do."
        f" The best plan then has {figures}.",
    }


def _side_minimums(instance: Instance) -> Indices:
    """The side rules whose lower end is a minimum that the request states and does not price."""
    if (side := instance.problem.side) is None:
        return NO_INDICES
    kinds = instance.naming.labels.kind[instance.problem.rules - instance.problem.members :]
    is_minimum = np.isin(kinds, (RuleKind.QUOTA, RuleKind.HOURS, RuleKind.SEATS)) & (side.low != -UNLIMITED)
    is_minimum &= (side.low > 0) | (kinds == RuleKind.QUOTA)
    is_minimum[[*side.penalties]] = False
    return np.flatnonzero(is_minimum).astype(np.int32)


def _closest(inquiry: Inquiry, yielding: Indices) -> Plan | None:
    problem, objective = inquiry.stated.problem, inquiry.stated.objective
    if problem.pool:
        return closest_in_pool(problem, objective, inquiry.solve_plain)
    if not inquiry.is_flow(problem):
        found = inquiry.solve_plain(with_soft_minimums(problem, yielding), Objective())
        if not found.verdict.exact:
            raise UnprovedError
        return found.plan if found.is_feasible else None
    try:
        return closest_on_two_sides(problem, objective, inquiry.solve_plain, inquiry.solve, inquiry.work.clock.stop)
    except HugeMinimumsError:
        message = f"The closest plan can be found only if the minimums add up to less than {LARGEST_COUNT:,}."
        raise invalid(("ask",), message) from None


class _GivingWay:
    """Minimums are numbered: the rules with the side rules, then the pairs, and last the size."""

    def __init__(self, stated: Instance, relaxed: Instance) -> None:
        self._instance, problem = stated, stated.problem
        self._asked, self._granted = _minimums(problem), _minimums(relaxed.problem)
        self._first_pair = len(self._asked) - problem.pairs - 1
        self.lowered = np.flatnonzero(self._granted < self._asked)

    def units(self) -> Number:
        is_side = (self.lowered >= self._instance.problem.rules) & (self.lowered < self._first_pair)
        total: Number = big_integers.total((self._asked - self._granted)[self.lowered[~is_side]])
        for at in self.lowered[is_side].tolist():
            total = EXACT.add(total, EXACT.subtract(*self._ends(at)))
        return total

    def entry(self, at: int) -> Reply:
        instance, pair, (asked, granted) = self._instance, at - self._first_pair, self._ends(at)
        if pair < 0:
            reference = instance.rule_reference(at)
        else:
            reference = instance.pair_reference(pair) if pair < instance.problem.pairs else {"size": True}
        return reference | {"min": written(asked), "lowered_to": written(granted)}

    def in_words(self) -> str:
        problem = self._instance.problem
        is_dropped = (self.lowered < problem.members) & (self._granted[self.lowered] == 0)
        dropped, others = self.lowered[is_dropped], self.lowered[~is_dropped]
        sides = [side for side in np.split(dropped, [dropped.searchsorted(problem.workers)]) if len(side)]
        steps = [f"allow {names_of(self._instance, side)} to stay unassigned" for side in sides]
        steps += [self._step(at) for at in others[: MOST_NAMED - len(sides)].tolist()]
        return listing(steps, len(sides) + len(others))

    def _step(self, at: int) -> str:
        instance, pair, (asked, granted) = self._instance, at - self._first_pair, self._ends(at)
        if pair == instance.problem.pairs:
            return f"lower the size from {asked:,} to {granted:,}"
        if pair >= 0:
            return f"unpin {pair_name(instance, pair)}"
        kind, member, _ = instance.label_of(at) if at >= instance.problem.members else (None, at, 0)
        whose = rule_name(instance, at) if kind == RuleKind.QUOTA else name_of(instance, member)
        return f"let {whose} have {amount_in_words(instance, at, granted)} instead of at least {text(asked)}"

    def _ends(self, at: int) -> tuple[Number, Number]:
        problem = self._instance.problem
        is_side = problem.rules <= at < self._first_pair
        exponent = int(problem.side.sums.exponent[at - problem.rules]) if problem.side and is_side else 0
        return join(int(self._asked[at]), exponent), join(int(self._granted[at]), exponent)


def _minimums(problem: Problem) -> Values:
    size = problem.size if isinstance(problem.size, int) else 0
    side = () if problem.side is None else (problem.side.low,)
    return np.concatenate((problem.low, *side, pair_ranges(problem)[0], [size]))
