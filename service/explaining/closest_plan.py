"""For an instance with no plan: the fewest units of minimums that must give way, and the best plan once they have."""

from dataclasses import replace

import numpy as np

from service.answers.answer import answer_of
from service.answers.outcome import outcome_of
from service.answers.phrases import MOST_NAMED, listing, pair_name, rule_name
from service.explaining.alternatives import figures_in_words
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.writing import in_pieces
from service.instances.instance import Instance
from service.runtime.errors import counted, invalid
from service.schemas.explain import ClosestPlan
from solvers.analysis.shortfall import HugeMinimumsError, closest_in_pool, closest_on_two_sides, lowered_to
from solvers.analysis.variants import pair_ranges
from solvers.kernels.arrays import Values
from solvers.model import big_integers
from solvers.model.problem import LARGEST_COUNT, Problem
from solvers.model.solution import Plan


def answer(question: ClosestPlan, inquiry: Inquiry) -> Reply:
    instance, work = inquiry.instance, inquiry.work
    if inquiry.base.is_feasible:
        plan = answer_of(inquiry.original, inquiry.outcome, work.budget)
        return {"units": 0, "give_way": [], "plan": plan, "sentence": "Nothing need give way: the instance has a plan."}

    relaxed = replace(instance, problem=lowered_to(instance.problem, _closest(inquiry)))
    outcome = outcome_of(relaxed, work)
    asked, granted = _minimums(instance.problem), _minimums(relaxed.problem)
    lowered, units = np.flatnonzero(granted < asked), big_integers.total(asked - granted)

    def concessions(part: slice) -> list[Reply]:
        return [
            _reference(instance, at) | {"min": int(asked[at]), "lowered_to": int(granted[at])}
            for at in lowered[part].tolist()
        ]

    named = listing([_in_words(instance, at, asked, granted) for at in lowered[:MOST_NAMED].tolist()], len(lowered))
    return {
        "units": units,
        "give_way": in_pieces(len(lowered), concessions, work.budget),
        "plan": answer_of(relaxed, outcome, work.budget),
        "sentence": f"The minimums must give way by {counted(units, 'unit')}: if you {named},"
        f" the best plan has {figures_in_words(instance, outcome.verdict)}.",
    }


def _closest(inquiry: Inquiry) -> Plan:
    problem, objective = inquiry.instance.problem, inquiry.instance.objective
    if problem.pool:
        return closest_in_pool(problem, objective, inquiry.solve_total)
    try:
        return closest_on_two_sides(problem, objective, inquiry.solve_total, inquiry.solve, inquiry.work.clock.stop)
    except HugeMinimumsError:
        message = f"The closest plan can be found only if the minimums add up to less than {LARGEST_COUNT:,}."
        raise invalid(("ask",), message) from None


def _minimums(problem: Problem) -> Values:
    """Of the rules, then of the pairs, and last of the size."""
    size = problem.size if isinstance(problem.size, int) else 0
    return np.concatenate((problem.low, pair_ranges(problem)[0], [size]))


def _reference(instance: Instance, at: int) -> Reply:
    pair = at - instance.problem.rules
    if pair < 0:
        return instance.rule_reference(at)
    return instance.pair_reference(pair) if pair < instance.problem.pairs else {"size": True}


def _in_words(instance: Instance, at: int, asked: Values, granted: Values) -> str:
    pair = at - instance.problem.rules
    if 0 <= pair < instance.problem.pairs:
        return f"unpin {pair_name(instance, pair)}"
    if at < instance.problem.members and not granted[at]:
        return f"allow {rule_name(instance, at)} to stay unassigned"
    lowered = f"the minimum for {rule_name(instance, at)}" if pair < 0 else "the size"
    return f"lower {lowered} from {asked[at]:,} to {granted[at]:,}"
