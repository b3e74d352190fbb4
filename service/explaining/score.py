"""How does the user's own plan score, and which moves turn it into a best one?"""

from typing import NamedTuple

from service.answers.outcome import verdict_on
from service.answers.reading import ends_of, read_plan
from service.answers.rule_words import violation_entry
from service.explaining.alternatives import Comparison, compared, figures_in_words, figures_of
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.texts import Id
from service.runtime.errors import counted
from service.schemas.explain import Score
from solvers.analysis.variants import Solved, rank_of
from solvers.kernels.arrays import NONE
from solvers.model import big_integers
from solvers.model.pairs import find
from solvers.model.solution import Plan, Solution


class OwnPlan(NamedTuple):
    plan: Plan
    strays: list[tuple[Id, Id]]  # the assignments that are no allowed pairs
    violations: list[Reply]  # for the first of those


def read(question: Score, inquiry: Inquiry) -> OwnPlan:
    instance = inquiry.instance
    named = ends_of(instance, question["assignments"], ("assignments",))
    plan, violations = read_plan(instance, named, ("assignments",))
    workers, tasks = instance.workers.lookup([w for w, _ in named]), instance.tasks.lookup([t for _, t in named])
    strays = [named[at] for at in (find(instance.problem, workers, tasks) == NONE).nonzero()[0].tolist()]
    return OwnPlan(plan, strays, violations)


def answer(own: OwnPlan, inquiry: Inquiry) -> Reply:
    instance, base = inquiry.instance, inquiry.base
    verdict = verdict_on(instance, Solution(own.plan), inquiry.work.clock.stop)
    violations = own.violations + [violation_entry(instance, violation) for violation in verdict.violations]
    optimal = not violations and rank_of(instance.problem, verdict) <= rank_of(instance.problem, base.verdict)
    if optimal:  # it is its own nearest best plan, even where the numbers are too wide to search for one
        base = base._replace(verdict=base.verdict._replace(cost=verdict.cost)).with_plan(own.plan)
    best = compared(inquiry, instance, base, Solved(Solution(own.plan), verdict), own.strays)

    rules = "keeps every rule"
    if violations:
        rules = f"breaks {'a rule' if len(violations) == 1 else 'rules, such as this'}: {violations[0]['message']}"
    ending = "it is as good as the best" if optimal else _way_to_best(best.comparison, len(own.strays))
    return {
        "feasible": not violations,
        "optimal": optimal,
        **figures_of(instance, verdict),
        "violations": violations,
        "best": best.fields,
        "sentence": f"Your plan has {figures_in_words(instance, verdict)}, and {rules.rstrip('.?')}; {ending}.",
    }


def _way_to_best(comparison: Comparison | None, strays: int) -> str:
    if comparison is None:
        return "no plan keeps them all"
    moves = strays + big_integers.total(comparison.removed.uses) + big_integers.total(comparison.added.uses)
    best = figures_in_words(comparison.instance, comparison.after)
    return f"the best has {best}, and is {counted(moves, 'move')} away{comparison.who_moves()}"
