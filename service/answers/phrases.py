"""Pieces of plain sentences. They stay short however many names there are."""

from collections.abc import Sequence

import numpy as np

from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.instances.times import moment_in_words
from service.runtime.errors import counted, shortened
from solvers.kernels.arrays import NONE, Flags, Indices
from solvers.model.decimals import join
from solvers.model.pairs import ends

MOST_NAMED = 6

_EXAMPLES = 3
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_EXCLUSIONS = {
    "unavailable": "Being unavailable rules",
    "away": "Being unavailable at the time rules",
    "forbidden": "The forbidden list rules",
    "unqualified": "Missing tags rule",
    "priced_out": "The limits on a pair's cost rule",
}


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


def name_of(instance: Instance, member: int) -> str:
    return name(instance.id_of(member), _noun_of(instance, member))


def names_of(instance: Instance, members: Sequence[int] | Indices) -> str:
    """Of some members of one side."""
    first = [instance.id_of(int(member)) for member in members[:MOST_NAMED]]
    noun = _noun_of(instance, int(members[0])) if first else ""
    if len(first) > 1 and all(str(each).isdigit() for each in first):
        return f"{noun}s {listing([name(each) for each in first], len(members))}"
    return listing([name(each, noun) for each in first], len(members))


def group_of(instance: Instance, members: Sequence[int] | Indices) -> str:
    """As `names_of`, but many are counted first: "121 workers (ana, bo and others)"."""
    if len(members) <= MOST_NAMED:
        return names_of(instance, members)
    examples = ", ".join(name(instance.id_of(int(member))) for member in members[:_EXAMPLES])
    return f"{counted(len(members), _noun_of(instance, int(members[0])))} ({examples} and others)"


def members_in_words(instance: Instance, chosen: Flags) -> str:
    """Of either side."""
    members = chosen.nonzero()[0].astype(np.int32)
    sides = np.split(members, [members.searchsorted(instance.problem.workers)])
    return ", and ".join(group_of(instance, side) for side in sides if len(side))


def _noun_of(instance: Instance, member: int) -> str:
    return (instance.workers if member < instance.problem.workers else instance.tasks).noun


def choice(instance: Instance, pair: int) -> str:
    """Such as " (second choice)", to follow a name. Nothing without preferences."""
    ranks = instance.ranks_of(np.array([pair], np.int32))
    return "" if ranks is None else f" ({rank_name(instance, int(ranks[0]))})"


def rank_name(instance: Instance, rank: int) -> str:
    if not rank or (instance.written is not None and rank == instance.written.unranked):
        return "not ranked"
    ending = "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{_ORDINALS[rank - 1] if rank <= len(_ORDINALS) else f'{rank}{ending}'} choice"


def pair_ends(instance: Instance, pair: int) -> tuple[int, str, str]:
    """Its worker, and the names of both ends."""
    worker, task = (int(end[0]) for end in ends(instance.problem, np.array([pair], np.int32)))
    return worker, name_of(instance, worker), name_of(instance, task)


def pair_name(instance: Instance, pair: int) -> str:
    worker, task = instance.pair_reference(pair).values()
    return f"{name(worker, instance.workers.noun)} with {name(task, instance.tasks.noun)}"


def pairs_in_words(instance: Instance, pairs: Indices) -> str:
    return listing([pair_name(instance, pair) for pair in pairs[:MOST_NAMED].tolist()], len(pairs))


def pins_in_words(instance: Instance, pairs: Indices) -> str:
    return f"the {'pins' if len(pairs) > 1 else 'pin'} of {pairs_in_words(instance, pairs)}"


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
    """Sentences to append, on these members' pairs that the request itself ruled out; or nothing."""
    excluded, clauses = instance.exclusions, []
    for cause, words in _EXCLUSIONS.items():
        left, right = getattr(excluded, cause)
        relevant, phrases = (members[left] | members[right]).nonzero()[0], []
        for worker, task in zip(*(end[relevant[:MOST_NAMED]].tolist() for end in (left, right)), strict=True):
            slot = excluded.slot_of_task[task - instance.problem.workers] if cause == "unavailable" else None
            where = "" if slot is None else f" in slot {name(slot)}"
            phrases.append(f"{name_of(instance, worker)} with {name_of(instance, task)}{where}")
        clauses += [f" {words} out {listing(phrases, len(relevant))}."] if phrases else []
    return "".join(clauses)


def exclusion_of(instance: Instance, worker: int, task: int) -> str | None:
    """Why the request itself rules out a pair of these members, as the start of a sentence."""
    for cause, words in _EXCLUSIONS.items():
        left, right = getattr(instance.exclusions, cause)
        if ((left == worker) & (right == task)).any():
            return f"{words} out"
    return None


def sentences(instance: Instance, *clauses: str) -> str:
    return " ".join(f"{capitalised(clause, instance)}." for clause in clauses)


def capitalised(clause: str, instance: Instance) -> str:
    """Only our own words get a capital. An id keeps its spelling."""
    ours = (
        "the ",
        "only ",
        "no ",
        "blocking lists ",
        "quota ",
        *(f"{roster.noun}{s} " for roster in (instance.workers, instance.tasks) for s in ("", "s")),
    )
    return clause[0].upper() + clause[1:] if clause.startswith(ours) else clause
