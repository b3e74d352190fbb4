"""Says what a rule asks for, and how a plan breaks it, in the words of the request."""

from typing import Any

from service.answers.phrases import capitalised, name, name_of, names_of, pair_name, rule_name
from service.formats.json.writing import text, written
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.instances.times import moment_in_words
from service.runtime.errors import counted
from solvers.checker.plans import Violation
from solvers.kernels.arrays import Indices
from solvers.model.decimals import Number, join
from solvers.model.problem import UNLIMITED

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def range_of(instance: Instance, rule: int) -> tuple[Number | None, Number | None]:
    """Of a member, a group or a side rule, in the request's units. None is no limit."""
    problem, side = instance.problem, instance.problem.side
    if side is None or rule < problem.rules:
        return int(problem.low[rule]), None if problem.high[rule] == UNLIMITED else int(problem.high[rule])
    low, high = (int(ends[rule - problem.rules]) for ends in (side.low, side.high))
    return (
        None if low == -UNLIMITED else _in_units(instance, rule, low),
        None if high == UNLIMITED else _in_units(instance, rule, high),
    )


def amount_in_words(instance: Instance, rule: int, amount: Number) -> str:
    """So much of what a rule counts: "3 sections", "7.5 hours", "2 tags", "a total of -1"."""
    unit = instance.words.unit
    if rule >= instance.problem.members:
        kind, _, detail = instance.label_of(rule)
        counts = instance.naming.counts[detail] if kind == RuleKind.QUOTA else "assignments"
        if counts == "weights":
            return f"a total of {text(amount)}"
        counts = instance.words.hours if kind == RuleKind.HOURS else "seats" if kind == RuleKind.SEATS else counts
        unit = unit if counts == "assignments" else counts.removesuffix("s")
    return counted(amount, unit) if isinstance(amount, int) else f"{text(amount)} {unit}{'s' * (amount != 1)}"


def clash_in_words(instance: Instance, rule: int, tasks: Indices, who_can: str) -> str:
    """Of a rule that keeps these tasks apart, for their slot or their times."""
    kind, member, detail = instance.label_of(rule)
    what, verb = names_of(instance, tasks), instance.words.verb
    if len(tasks) == 1:
        return f"{who_can} {verb} {what} only once, as nobody can be in two places at a time"
    if kind == RuleKind.SLOT:
        clash = f"share slot {name(instance.slots.labels.ids[detail])}"
    else:
        clash = "leave too little rest" if member in instance.naming.rested else "overlap"
        clash += f" {_when(instance, detail)}"
    return f"{what} {clash}, so {who_can} {verb} only one of them"


def _when(instance: Instance, moment: int) -> str:
    kind = instance.naming.time_kind
    words = moment_in_words(kind, join(moment, instance.naming.time_exponent))
    if kind == "weekly":
        day, clock = words.split()
        return f"on {next(full for full in _DAYS if full.startswith(day))} at {clock}"
    return f"at {words}"


def number_of(instance: Instance, broken: Violation) -> int:
    """Of a broken rule or side rule, among all of the instance's rules."""
    return broken.number + instance.problem.rules * (broken.kind == "side")


def obstacle_in_words(instance: Instance, broken: Violation) -> str:
    """Why one more assignment breaks a rule, between two members that have room."""
    if broken.kind not in ("rule", "side"):
        return f"the size is fixed at {broken.high:,}"
    kind, member, detail = instance.label_of(rule := number_of(instance, broken))
    if kind == RuleKind.QUOTA:
        quota = f"quota {name(instance.naming.quotas.ids[detail])}"
        return f"{quota} {'allows no more' if broken.found > broken.high else 'would fall short'}"
    if kind in (RuleKind.HOURS, RuleKind.SEATS):
        return f"not enough {instance.words.hours if kind == RuleKind.HOURS else 'seats'} are left"
    if kind == RuleKind.MIN_IF_USED:
        return f"{name_of(instance, member)} needs at least {counted(detail, instance.words.unit)} or none"
    if kind == RuleKind.TOGETHER:
        links = instance.naming.links
        return f"{names_of(instance, [links.earlier[detail], links.later[detail]])} go together"
    if kind == RuleKind.SLOT:
        return f"slot {name(instance.rule_reference(rule)['slot'])} is taken"
    return "the times would clash"


def violation_entry(instance: Instance, violation: Violation) -> dict[str, Any]:
    kind, number, count, low, high = violation
    if kind in ("rule", "side"):
        return _broken_rule(instance, number_of(instance, violation), count)
    reference, subject = {"size": True}, "The plan"
    if kind == "pair":
        reference, subject = instance.pair_reference(number), f"The pair of {pair_name(instance, number)}"
    entry = _outside(subject, counted(count, instance.words.unit), reference, count, low, high)
    if kind == "pair" and count < low:
        return entry | {"code": "pin_not_kept", "message": f"{subject} is pinned, but not in the plan."}
    return entry


def payment_entry(instance: Instance, side_rule: int, steps: int, paid: Number) -> dict[str, Any]:
    """For a soft rule whose total of so many steps is outside its range."""
    rule = instance.problem.rules + side_rule
    count = written(_in_units(instance, rule, steps))
    return instance.rule_reference(rule) | {"count": count, **_limits(*range_of(instance, rule)), "paid": written(paid)}


def _in_units(instance: Instance, rule: int, steps: int) -> Number:
    side, at = instance.problem.side, rule - instance.problem.rules
    return steps if side is None or at < 0 else join(steps, int(side.sums.exponent[at]))


def _broken_rule(instance: Instance, rule: int, steps: int) -> dict[str, Any]:
    kind, member, detail = instance.label_of(rule) if rule >= instance.problem.members else (None, rule, 0)
    reference, count, (low, high) = (
        instance.rule_reference(rule),
        _in_units(instance, rule, steps),
        range_of(instance, rule),
    )
    if kind == RuleKind.TOGETHER:
        one, other = (
            f"{name(worker, instance.workers.noun)} with {name(task, instance.tasks.noun)}"
            for worker, task in reference["pairs"]
        )
        message = f"The pairs of {one} and of {other} go together, but are not used equally often."
        return {"code": "not_together", "message": message, **reference}
    is_own = kind in (RuleKind.HOURS, RuleKind.SEATS, RuleKind.MIN_IF_USED)
    subject = capitalised(rule_name(instance, member if is_own else rule), instance)
    if kind == RuleKind.MIN_IF_USED:
        found = counted(steps + detail, instance.words.unit)
        entry = _outside(subject, found, reference, steps + detail, detail, None)
        return entry | {"message": f"{subject} has {found}, but needs none or at least {detail:,}."}
    return _outside(subject, amount_in_words(instance, rule, count), reference, count, low, high)


def _outside(
    subject: str, found: str, reference: dict[str, Any], count: Number, low: Number | None, high: Number | None
) -> dict[str, Any]:
    is_below = low is not None and count < low
    limit = (low if is_below else high) or 0
    demand = (
        f"{'needs at least' if is_below else 'may have at most'} {f'{limit:,}' if type(limit) is int else text(limit)}"
    )
    entry = {"code": "below_min" if is_below else "above_max", "message": f"{subject} has {found}, but {demand}."}
    return entry | reference | {"count": written(count)} | _limits(low, high)


def _limits(low: Number | None, high: Number | None) -> dict[str, Any]:
    return {key: written(limit) for key, limit in (("min", low), ("max", high)) if limit is not None}
