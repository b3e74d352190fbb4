"""What does one more unit of this load, staffing or quota gain? The maximum rises, and the minimum stays."""

from dataclasses import replace
from typing import Any

from service.answers.phrases import rule_name
from service.explaining.alternatives import varied, what_if
from service.explaining.inquiry import Inquiry, Reply, named_rule
from service.instances.building import read_instance
from service.instances.instance import Instance
from service.instances.words import PROFESSOR_COURSE
from service.schemas.explain import OneMore
from solvers.analysis.variants import pair_ranges
from solvers.model.problem import LARGEST_COUNT, UNLIMITED

REFUSAL_IN_A_POOL = 'A pairing has no maximum to raise: a node is in at most one pair. Try "force" or "why_unassigned".'


def read(question: OneMore, inquiry: Inquiry) -> int:
    return named_rule(question, inquiry.instance.tables())


def answer(rule: int, inquiry: Inquiry) -> Reply:
    instance = inquiry.instance
    variant = _raised(rule, inquiry)
    more, high = what_if(inquiry, variant), int(variant.problem.high[rule])
    limit = ", which has no limit anyway," if high == UNLIMITED else f", {high:,} in all,"
    sentence = f"Room for one more {instance.words.unit} for {rule_name(instance, rule)}{limit} {more.consequence()}"
    return {"max": None if high == UNLIMITED else high, "then": more.fields, "sentence": sentence}


def _raised(rule: int, inquiry: Inquiry) -> Instance:
    instance, problem = inquiry.instance, inquiry.instance.problem
    high = problem.high.copy()
    high[rule] += high[rule] < UNLIMITED
    if instance.words is not PROFESSOR_COURSE or not problem.workers <= rule < problem.members:
        return varied(instance, high=high)
    course = rule - problem.workers
    if not problem.high[rule]:
        return _with_first_section(course, inquiry)
    most = pair_ranges(problem)[1]
    most[problem.task == course] = min(high[rule], LARGEST_COUNT)  # one professor may teach every section
    return varied(instance, high=high, most=most)


def _with_first_section(course: int, inquiry: Inquiry) -> Instance:
    """A course without sections has lost its pairs, so the instance is read again."""
    courses: list[Any] = list(inquiry.document.get("courses") or inquiry.instance.tasks.ids)
    stated = courses[course] if isinstance(courses[course], dict) else {"id": courses[course]}
    courses[course] = stated | {"sections": 1, "required": False}
    return replace(read_instance({**inquiry.document, "courses": courses}, inquiry.work), algorithm="auto")
