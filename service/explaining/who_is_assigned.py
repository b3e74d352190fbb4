"""Who is assigned in every largest plan, in some, or in none?"""

from dataclasses import replace

from service.explaining.inquiry import Inquiry, Reply
from service.runtime.errors import counted
from service.schemas.explain import WhoIsAssigned
from solvers.analysis.coverage import coverage_of


def answer(question: WhoIsAssigned, inquiry: Inquiry) -> Reply:
    problem, largest = inquiry.instance.problem, inquiry.base
    if problem.size != "most":
        largest = inquiry.solve_total(replace(problem, size="most"), None)
    if not largest.is_feasible:
        return {"sentence": "Nobody is assigned, because the instance has no plan."}

    can_be_in, can_be_out = coverage_of(problem, largest.plan, inquiry.work.clock.stop)
    classes = {"always": ~can_be_out, "sometimes": can_be_in & can_be_out, "never": ~can_be_in}
    parts = [f"{key} assign {inquiry.named(chosen)}" for key, chosen in classes.items() if chosen.any()]
    size = counted(largest.verdict.size, inquiry.instance.words.unit)
    return {
        "size": largest.verdict.size,
        **{key: inquiry.members(chosen) for key, chosen in classes.items()},
        "sentence": f"The largest plans, of {size}, {'; they '.join(parts) or 'have nobody to assign'}.",
    }
