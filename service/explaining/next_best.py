"""The plans that come after the best one, in order."""

from service.explaining.alternatives import Comparison
from service.explaining.inquiry import Inquiry, Reply
from service.schemas.explain import NextBest
from solvers.analysis.ranking import Solvers, following
from solvers.analysis.variants import Solved


def answer(question: NextBest, inquiry: Inquiry) -> Reply:
    instance, base, work, count = inquiry.instance, inquiry.base, inquiry.work, question.get("count") or 1
    if not base.is_feasible:
        return {"plans": [], "sentence": "There is no next plan, because the instance has no plan at all."}
    found: list[Solved] = []
    solvers = Solvers(inquiry.solve, inquiry.solve_total, work.budget.borrowed)
    for place, plan in following(instance.problem, instance.objective, base, count, solvers, work.clock.stop):
        found[place:] = [plan]
    comparisons = [Comparison.between(instance, base, each) for each in found]
    return {"plans": [each.fields(work.budget) for each in comparisons], "sentence": _sentence(comparisons, count)}


def _sentence(comparisons: list[Comparison], count: int) -> str:
    if not comparisons:
        return "There is no other plan."
    first, last = comparisons[0], comparisons[-1]
    sentence = f"The next best plan {first.effect()}{first.who_moves()}"
    if len(comparisons) > 1:
        sentence += f", and the last of these {len(comparisons)} {last.effect()}"
    return sentence + ("; there are no more." if len(comparisons) < count else ".")
