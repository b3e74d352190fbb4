"""How does the user's own plan score, and which moves turn it into a best one?"""

from typing import NamedTuple

from service.answers.outcome import verdict_on
from service.answers.reading import counts_in, ends_of, read_plan
from service.answers.rule_words import violation_entry
from service.explaining.alternatives import UNPROVED, compared, figures_of
from service.explaining.changes import Change, figures_in_words
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.texts import Id
from service.runtime.errors import counted
from service.schemas.explain import Score
from solvers.analysis.variants import Solved, rank_of
from solvers.checker.plans import MOST_VIOLATIONS
from solvers.kernels.arrays import NONE
from solvers.model import big_integers
from solvers.model.pairs import find
from solvers.model.solution import Plan, Solution

_MOST_TOLD = 3


class OwnPlan(NamedTuple):
    plan: Plan
    strays: list[tuple[Id, Id]]  # the assignments that are no allowed pairs
    violations: list[Reply]  # for the first of those


def read(question: Score, inquiry: Inquiry) -> OwnPlan:
    instance = inquiry.instance
    named = ends_of(instance, question["assignments"], ("assignments",))
    plan, violations = read_plan(instance, named, ("assignments",), counts_in(question["assignments"]))
    workers, tasks = instance.workers.lookup([w for w, _ in named]), instance.tasks.lookup([t for _, t in named])
    strays = [named[at] for at in (find(instance.problem, workers, tasks) == NONE).nonzero()[0].tolist()]
    return OwnPlan(plan, strays, violations)


def answer(own: OwnPlan, inquiry: Inquiry) -> Reply:
    instance, base = inquiry.stated, inquiry.base
    verdict = verdict_on(instance, Solution(own.plan), inquiry.work.clock.stop)
    violations = own.violations + [violation_entry(instance, violation) for violation in verdict.violations]
    optimal = not violations and rank_of(instance.problem, verdict) <= rank_of(instance.problem, base.verdict)
    if optimal:  # it is its own nearest best plan, even where the numbers are too wide to search for one
        kept = base.verdict._replace(cost=verdict.cost, worst=verdict.worst)
        base = base._replace(verdict=kept).with_plan(own.plan)
    best = compared(inquiry, inquiry.instance, base, Solved(Solution(own.plan), verdict), own.strays)

    ending = "No plan is better." if optimal else _way_to_best(best.change, len(own.strays), is_valid=not violations)
    if base.is_feasible and not inquiry.base.verdict.exact:
        ending = ("The search found none better." if optimal else ending) + UNPROVED
    figures = figures_in_words(instance, verdict, own.plan)
    return {
        "feasible": not violations,
        "optimal": optimal and inquiry.base.verdict.exact,
        **figures_of(instance, verdict),
        "violations": violations,
        "best": best.fields,
        "sentence": f"{_rules(violations)} It has {figures}. {ending}"
        if not violations
        else f"{_rules(violations)} {ending}",
    }


def _rules(violations: list[Reply]) -> str:
    if not violations:
        return "Your plan keeps every rule."
    told = " ".join(violation["message"] for violation in violations[:_MOST_TOLD])
    more = " The others are in its violations." if len(violations) > _MOST_TOLD else ""
    at_least = "at least " if len(violations) >= MOST_VIOLATIONS else ""
    return f"Your plan breaks {at_least}{counted(len(violations), 'rule')}. {told}{more}"


def _way_to_best(change: Change | None, strays: int, is_valid: bool) -> str:
    if change is None:
        return "No plan keeps all the rules."
    unit = change.instance.words.unit
    amounts = {"remove": strays + big_integers.total(change.removed.uses), "add": big_integers.total(change.added.uses)}
    steps = " and ".join(f"{verb} {counted(amount, unit)}" for verb, amount in amounts.items() if amount)
    best = figures_in_words(change.instance, change.after, change.result)
    return f"The best {'' if is_valid else 'valid '}plan has {best}. To get there, {steps}.{change.moves()}"
