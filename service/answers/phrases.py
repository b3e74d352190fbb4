"""Pieces of plain sentences. They stay short however many names there are."""

from collections.abc import Sequence

from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.instances.times import moment_in_words
from service.runtime.errors import shortened
from solvers.kernels.arrays import NONE, Flags
from solvers.model.decimals import join

MOST_NAMED = 6


def name(identifier: str | int, noun: str = "") -> str:
    """A number reads better after its noun: "task 3", but "weld"."""
    text = shortened(str(identifier), 40)
    return f"{noun} {text}" if noun and (text.lstrip("-").isdigit() or not text.strip()) else text


def listing(items: Sequence[str], total: int | None = None, conjunction: str = "and") -> str:
    """Such as "a, b and c", or "a, b, c, d, e and 40 more". With `total`, the items are only the first few."""
    total = len(items) if total is None else total
    shown = [*items] if total <= MOST_NAMED else [*items[: MOST_NAMED - 1], f"{total - MOST_NAMED + 1:,} more"]
    return f"{', '.join(shown[:-1])} {conjunction} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def names(identifiers: Sequence[str | int], noun: str) -> str:
    """Such as "ana and bo", or "workers 0 and 1"."""
    first = identifiers[:MOST_NAMED]
    if len(identifiers) > 1 and all(str(each).isdigit() for each in first):
        return f"{noun}s {listing([name(each) for each in first], len(identifiers))}"
    return listing([name(each, noun) for each in first], len(identifiers))


def pair_name(instance: Instance, pair: int) -> str:
    worker, task = instance.pair_reference(pair).values()
    return f"{name(worker, instance.workers.noun)} with {name(task, instance.tasks.noun)}"


def rule_name(instance: Instance, rule: int) -> str:
    """Such as "ana", "quota nights for ana", "ana at Mon 10:00" or "the hours of ana"."""
    if rule < instance.problem.members:
        ((noun, identifier),) = instance.rule_reference(rule).items()
        return name(identifier, noun)
    (kind, member, detail), naming = instance.label_of(rule), instance.naming
    whose = "" if member == NONE else rule_name(instance, member)
    if kind == RuleKind.QUOTA:
        return f"quota {name(naming.quotas.ids[detail])}" + (f" for {whose}" if whose else "")
    if kind == RuleKind.SLOT:
        return f"{whose} in slot {name(instance.slots.labels.ids[detail])}"
    if kind == RuleKind.OVERLAP:
        return f"{whose} at {moment_in_words(naming.time_kind, join(detail, naming.time_exponent))}"
    if kind == RuleKind.TOGETHER:
        both = (rule_name(instance, int(end[detail])) for end in (naming.links.earlier, naming.links.later))
        return f"the tie of {' and '.join(both)} for {whose}"
    return f"the {instance.rule_reference(rule)['rule']} of {whose}"


def exclusions_of(instance: Instance, members: Flags) -> str:
    """A sentence to append, on these members' pairs that the request itself ruled out; or nothing."""
    excluded, parts = instance.exclusions, []
    for (left, right), is_away in ((excluded.unavailable, True), (excluded.forbidden, False)):
        relevant = (members[left] | members[right]).nonzero()[0]
        phrases = []
        for worker, task in zip(*(end[relevant[:MOST_NAMED]].tolist() for end in (left, right)), strict=True):
            slot = f" in slot {name(excluded.slot_of_task[task - instance.problem.workers])}" if is_away else ""
            phrases.append(f"{rule_name(instance, worker)} with {rule_name(instance, task)}{slot}")
        if phrases:
            cause = "being unavailable" if is_away else "the forbidden list"
            parts.append(f"{cause} rules out {listing(phrases, len(relevant))}")
    return f" Note that {', and that '.join(parts)}." if parts else ""


def capitalised(clause: str, instance: Instance) -> str:
    """Only our own words get a capital. An id keeps its spelling."""
    ours = (
        "the ",
        "quota ",
        *(f"{roster.noun}{s} " for roster in (instance.workers, instance.tasks) for s in ("", "s")),
    )
    return clause[0].upper() + clause[1:] if clause.startswith(ours) else clause
