"""Who is assigned in every largest plan, in some, or in none?"""

from dataclasses import replace

from service.answers.phrases import members_in_words, sentences
from service.explaining.inquiry import Inquiry, Reply
from service.runtime.errors import counted
from service.schemas.explain import WhoIsAssigned
from solvers.analysis.coverage import coverage_of
from solvers.analysis.searches import coverage_by_search
from solvers.analysis.variants import UnprovedError, without_charges

_HOW_OFTEN = {"never": "in none of them", "sometimes": "in some of them, but not in all"}


def answer(question: WhoIsAssigned, inquiry: Inquiry) -> Reply:
    instance, problem, largest = inquiry.instance, inquiry.instance.problem, inquiry.base
    if problem.size != "most" or not largest.verdict.size_proved:
        largest = inquiry.solve_plain(replace(without_charges(problem), size="most"), None)
    if not largest.is_feasible:
        return {"sentence": "Nobody is assigned, because there is no plan."}
    if not largest.verdict.size_proved:
        raise UnprovedError

    if inquiry.is_flow(problem):
        can_be_in, can_be_out = coverage_of(problem, largest.plan, inquiry.work.clock.stop)
    else:
        can_be_in, can_be_out = coverage_by_search(problem, largest.plan, inquiry.solve_plain)
    classes = {"always": ~can_be_out, "sometimes": can_be_in & can_be_out, "never": ~can_be_in}
    told = [f"the largest plans have {counted(largest.verdict.size, instance.words.unit)}"]
    for key, how_often in _HOW_OFTEN.items():
        if count := classes[key].sum():
            told.append(f"{members_in_words(instance, classes[key])} {'are' if count > 1 else 'is'} {how_often}")
    rest = (
        f" Everyone{'' if classes['always'].all() else ' else'} is in all of them." if classes["always"].any() else ""
    )
    return {
        "size": largest.verdict.size,
        **{key: inquiry.members(chosen) for key, chosen in classes.items()},
        "sentence": sentences(instance, *told) + rest,
    }
