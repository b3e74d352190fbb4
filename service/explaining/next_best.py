"""The plans that come after the best one, in order."""

from service.explaining.alternatives import Comparison
from service.explaining.inquiry import Inquiry, Reply
from service.schemas.explain import NextBest
from solvers.analysis.ranking import Ranking

_BYTES_PER_HELD_RULE = 40  # a waiting plan keeps its counts and its proofs
_BYTES_PER_HELD_PAIR = 150  # and the limits of its branch


def answer(question: NextBest, inquiry: Inquiry) -> Reply:
    instance, base, work, count = inquiry.instance, inquiry.base, inquiry.work, question.get("count") or 1
    if not base.is_feasible:
        return {"plans": [], "sentence": "There is no next plan, because the instance has no plan at all."}
    held = instance.problem.rules * _BYTES_PER_HELD_RULE + len(base.plan.used) * _BYTES_PER_HELD_PAIR
    with work.budget.borrowed(count * held):
        ranking = Ranking(
            instance.problem, instance.objective, base, inquiry.solve, inquiry.solve_total, work.clock.stop
        )
        found = ranking.following(count)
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
