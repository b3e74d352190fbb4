"""What does one more unit of this load, staffing or quota gain? The maximum rises, and the minimum stays."""

from service.explaining.alternatives import what_if
from service.explaining.inquiry import Inquiry, Reply, named_in
from service.explaining.limits import member_raised, quota_raised
from service.formats.json.writing import written
from service.schemas.explain import OneMore

REFUSAL_IN_A_POOL = 'A pairing has no maximum to raise: a node is in at most one pair. Try "force" or "why_unassigned".'


def read(question: OneMore, inquiry: Inquiry) -> tuple[int, int]:
    """A member, or after those a quota; and the rise."""
    instance = inquiry.instance
    quotas = ("quotas", instance.naming.quotas, instance.problem.members)
    return named_in(question, [*instance.tables()[:-1], quotas]), question.get("by") or 1


def answer(asked: tuple[int, int], inquiry: Inquiry) -> Reply:
    (number, by), members = asked, inquiry.instance.problem.members
    raised = member_raised(inquiry, number, by) if number < members else quota_raised(inquiry, number - members, by)
    more = what_if(inquiry, raised.instance)
    return {
        "max": None if raised.high is None else written(raised.high),
        "field": raised.field,
        "then": more.fields,
        "sentence": more.told(raised.condition, number if number < members else None),
    }
