"""The plans that come after the best one, in order."""

from service.explaining.alternatives import UNPROVED, fields_of
from service.explaining.changes import Change
from service.explaining.inquiry import Inquiry, Reply
from service.schemas.explain import NextBest
from solvers.analysis.ranking import Solvers, following
from solvers.analysis.variants import Solved, UnprovedError


def answer(question: NextBest, inquiry: Inquiry) -> Reply:
    instance, base, work, count = inquiry.instance, inquiry.base, inquiry.work, question.get("count") or 1
    if not base.is_feasible:
        return {"plans": [], "sentence": "There is no next plan, because there is no plan at all."}
    found: list[Solved] = []
    solvers, is_whole = Solvers(inquiry.solve, inquiry.solve_tied, work.budget.borrowed, inquiry.if_quick), True
    try:
        for place, plan in following(instance.problem, instance.objective, base, count, solvers, work.clock.stop):
            found[place:] = [plan]
    except UnprovedError:
        if not found:
            raise
        is_whole = False
    changes = [Change.between(instance, base, each) for each in found]
    reply = {"plans": [fields_of(each, work.budget) for each in changes], "sentence": _sentence(changes)}
    if not is_whole:
        return reply | {"answered": False, "sentence": f"{reply['sentence']} Time ran out before any more were found."}
    ending = " There are no more plans." if 0 < len(changes) < count else ""
    ending += "" if all(each.verdict.exact for each in (base, *found)) else UNPROVED
    return reply | {"sentence": f"{reply['sentence']}{ending}"}


def _sentence(changes: list[Change]) -> str:
    if not changes:
        return "There is no other plan."
    first, last = changes[0], changes[-1]
    told = f"The next plan is {first.comparative()}.{first.details()}"
    if len(changes) == 1:
        return told
    than = "as" if last.comparative() == "just as good" else "than"
    return f"{told} The last of the {len(changes)} plans is {last.comparative()} {than} the present one.{last.totals()}"
