"""Raising the limits of an instance as it was stated, and saying what has been raised."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from service.answers.phrases import name, name_of
from service.answers.rule_words import amount_in_words, range_of
from service.explaining.inquiry import Inquiry
from service.formats.json.writing import text
from service.instances.building import read_instance
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.instances.words import PROFESSOR_COURSE
from solvers.analysis.variants import pair_ranges
from solvers.model import big_integers
from solvers.model.decimals import Number
from solvers.model.problem import LARGEST_COUNT, UNLIMITED, Problem


class Raised(NamedTuple):
    instance: Instance
    high: Number | None  # the new limit; None if there was none
    field: str
    condition: str  # such as "ana could take 3 assignments instead of 2"


def member_raised(inquiry: Inquiry, member: int, by: int) -> Raised:
    """Its `max`; or, if only its hours are limited, those."""
    stated, words = inquiry.stated, inquiry.stated.words
    hours, seats = (_rules_of(stated, kind, member=member) for kind in (RuleKind.HOURS, RuleKind.SEATS))
    is_worker = member < stated.problem.workers
    rules, field = [*seats, member], (words.left if is_worker else words.right).high
    if hours and range_of(stated, member)[1] is None:
        rules, field = hours, f"max_{words.hours}"
    variant = replace(stated, problem=_raised(stated.problem, rules, by))
    if words is PROFESSOR_COURSE and not is_worker:
        variant = _with_sections(variant, member - stated.problem.workers, by, inquiry)
    subject = (
        f"{name_of(stated, member)} {'could take' if is_worker else 'had' if field == 'sections' else 'had room for'}"
    )
    return _told(stated, variant, rules[0], field, subject)


def quota_raised(inquiry: Inquiry, quota: int, by: int) -> Raised:
    """With `each`, for all its members."""
    stated, label = inquiry.stated, f"quota {name(inquiry.stated.naming.quotas.ids[quota])}"
    if not (rules := _rules_of(stated, RuleKind.QUOTA, detail=quota)):
        return Raised(stated, None, "max", f"{label}, which counts nobody, allowed more")
    return _told(
        stated, replace(stated, problem=_raised(stated.problem, rules, by)), rules[0], "max", f"{label} allowed"
    )


def _told(stated: Instance, variant: Instance, rule: int, field: str, subject: str) -> Raised:
    old, new = range_of(stated, rule)[1], range_of(variant, rule)[1]
    if old is None or new is None:
        return Raised(variant, None, field, f"{subject} more (there is no limit now)")
    return Raised(variant, new, field, f"{subject} {amount_in_words(stated, rule, new)} instead of {text(old)}")


def _rules_of(instance: Instance, kind: RuleKind, **known: int) -> list[int]:
    labels = instance.naming.labels
    chosen = labels.kind == kind
    for column, value in known.items():
        chosen &= getattr(labels, column) == value
    return [instance.problem.members + at for at in np.flatnonzero(chosen).tolist()]


def _raised(problem: Problem, rules: list[int], by: int) -> Problem:
    high, side = problem.high.copy(), problem.side
    own = [rule for rule in rules if rule < problem.rules and high[rule] != UNLIMITED]
    high[own] = np.minimum(high[own], UNLIMITED - by) + by
    if side is not None:
        ends = side.high.tolist()
        for at in (rule - problem.rules for rule in rules if rule >= problem.rules):
            ends[at] += 0 if ends[at] == UNLIMITED else by * 10 ** -int(side.sums.exponent[at])
        side = side._replace(high=big_integers.array(ends))
    return replace(problem, high=high, side=side)


def _with_sections(raised: Instance, course: int, by: int, inquiry: Inquiry) -> Instance:
    """One professor may teach every section, unless `pair_max` or their common times say otherwise."""
    problem = raised.problem
    if problem.high[problem.workers + course] == by:
        return _with_first_sections(course, by, inquiry)
    if "pair_max" in inquiry.document or _fields_of(course, inquiry).get("times"):
        return raised
    most = pair_ranges(problem)[1]
    most[problem.task == course] = min(problem.high[problem.workers + course], LARGEST_COUNT)
    return replace(raised, problem=replace(problem, most=most))


def _fields_of(course: int, inquiry: Inquiry) -> dict[str, Any]:
    listed = (inquiry.document.get("courses") or inquiry.instance.tasks.ids)[course]
    own = listed if isinstance(listed, dict) else {"id": listed}
    return (inquiry.document.get("course_defaults") or {}) | {key: own[key] for key in own if own[key] is not None}


def _with_first_sections(course: int, sections: int, inquiry: Inquiry) -> Instance:
    """A course without sections has lost its pairs, so the instance is read again."""
    courses: list[Any] = list(inquiry.document.get("courses") or inquiry.instance.tasks.ids)
    courses[course] = _fields_of(course, inquiry) | {"sections": sections, "required": False, "min_if_used": 0}
    return replace(read_instance({**inquiry.document, "courses": courses}, inquiry.work).as_stated(), algorithm="auto")
