"""Says who blocks what, from the prices that prove an instance infeasible.

A rule with a negative price demands its minimum, and one with a positive price supplies at most its maximum. Where a
pair's prices do not cancel, its own pin or its own max takes part in the same way.
"""

from typing import Any, NamedTuple

import numpy as np

from service.answers.conflicts import Conflict, Party
from service.answers.odd_groups import odd_groups, pool_sentence
from service.answers.phrases import (
    MOST_NAMED,
    exclusions_of,
    group_of,
    listing,
    names_of,
    pairs_in_words,
    pins_in_words,
    rule_name,
    sentences,
)
from service.answers.rule_words import clash_in_words
from service.formats.json.writing import in_pieces
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.runtime.budget import Budget
from service.runtime.errors import counted
from solvers.analysis.searches import rules_of
from solvers.checker.bound import reduced_values
from solvers.kernels.arrays import NO_INDICES, NONE, Flags, Indices
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import BLOCK, allowed, ends
from solvers.model.solution import Prices

_MOST_CLASHES, _CLASHES_TOLD = 200, 3  # rules that are looked at, and sentences about them


def conflict_in_prices(instance: Instance, prices: Prices, budget: Budget) -> Conflict:
    demand, supply = _parties(instance, prices, budget)
    blocking = {"needs": _entries(instance, demand, "min", budget), "limits": _entries(instance, supply, "max", budget)}
    members = instance.problem.members
    needy, tight = prices.rule[:members] < 0, prices.rule[:members] > 0
    is_anyones = demand.size is not None or demand.rules.max(initial=NONE) >= members  # the size or a quota needs them
    if instance.problem.pool:
        groups = odd_groups(prices.odd_sets, demand.rules)
        blocking["odd_groups"] = [[instance.workers.ids[node] for node in group] for group in groups]
        cause, missing = pool_sentence(instance, prices, demand, supply, groups), 1
    else:
        cause, missing = _two_sided_sentence(instance, demand, supply), demand.total - supply.total
    cause += exclusions_of(instance, needy | is_anyones)
    advice, rivalry = _advice(instance, demand, supply), _rivalry(instance, demand, supply)
    return Conflict(cause, advice, blocking, needy, tight, missing, rivalry)


def _parties(instance: Instance, prices: Prices, budget: Budget) -> tuple[Party, Party]:
    problem = instance.problem
    reduce = reduced_values(problem, Objective(), prices, budget.stop)
    present, full = allowed(problem).nonzero()[0].astype(np.int32), [NO_INDICES]
    for start in range(0, len(present), BLOCK):
        budget.stop.check()
        full.append(present[start : start + BLOCK][reduce(present[start : start + BLOCK]) > 0])
    limited = np.concatenate(full)
    pins = NO_INDICES if problem.pinned is None else problem.pinned[reduce(problem.pinned) < 0]
    needy, tight = (np.flatnonzero(side).astype(np.int32) for side in (prices.rule < 0, prices.rule > 0))
    most = np.ones(len(limited), np.int64) if problem.most is None else problem.most[limited]
    size = problem.size if isinstance(problem.size, int) else None
    return (
        Party(needy, problem.low[needy], pins, np.ones(len(pins), np.int64), size if prices.per_pair < 0 else None),
        Party(tight, problem.high[tight], limited, most, size if prices.per_pair > 0 else None),
    )


def _entries(instance: Instance, party: Party, key: str, budget: Budget) -> object:
    rules, pairs = len(party.rules), len(party.pairs)

    def entry(at: int) -> dict[str, Any]:
        if at < rules:
            return instance.rule_reference(int(party.rules[at])) | {key: int(party.rule_counts[at])}
        if at < rules + pairs:
            return instance.pair_reference(int(party.pairs[at - rules])) | {key: int(party.pair_counts[at - rules])}
        return {"size": True, key: party.size}

    count = rules + pairs + (party.size is not None)
    return in_pieces(count, lambda part: [entry(at) for at in range(count)[part]], budget, instance.row_weight())


class _Named(NamedTuple):
    """The rules of one kind in a party."""

    kind: str  # "left", "right", "quota", "slot", "overlap" or "other"
    text: str
    many: bool
    total: int


def _by_kind(instance: Instance, party: Party) -> list[_Named]:
    problem, found = instance.problem, []
    starts = np.array([problem.workers, problem.members, instance.first_slot, instance.first_other])
    kinds = starts.searchsorted(party.rules, "right") + _are_overlaps(instance, party.rules)
    for number, kind in enumerate(("left", "right", "quota", "slot", "other", "overlap")):
        rules = party.rules[kinds == number].tolist()
        if not rules:
            continue
        if kind in ("left", "right"):
            text = group_of(instance, rules)
        elif kind == "overlap":
            text = group_of(instance, np.unique(instance.naming.labels.member[np.array(rules) - problem.members]))
        else:
            text = listing([rule_name(instance, rule) for rule in rules[:MOST_NAMED]], len(rules))
        found.append(_Named(kind, text, len(rules) > 1, big_integers.total(party.rule_counts[kinds == number])))
    return found


def _are_overlaps(instance: Instance, rules: Indices) -> Flags:
    found: Flags = rules >= instance.first_other
    if found.any():
        found[found] = instance.naming.labels.kind[rules[found] - instance.problem.members] == RuleKind.OVERLAP
    return found


def _clashes(instance: Instance, demand: Party, supply: Party) -> list[str]:
    """A clause for each of the first few overlaps, about the tasks that are needed if those are two or more."""
    problem, rules = instance.problem, supply.rules[_are_overlaps(instance, supply.rules)][:_MOST_CLASHES]
    alike: dict[tuple[int, ...], list[int]] = {}
    rows = rules_of(problem).take(rules)
    for at, rule in enumerate(rules.tolist()):
        tasks = ends(problem, rows.variables_of(at))[1]
        needed = tasks[np.isin(tasks, demand.rules) | np.isin(rows.variables_of(at), demand.pairs)]
        _, worker, moment = instance.label_of(rule)
        key = (moment, worker in instance.naming.rested, *(needed if len(needed) > 1 else tasks).tolist())
        alike.setdefault(key, []).append(rule)
    clauses = []
    for (_, _, *members), some in list(alike.items())[:_CLASHES_TOLD]:
        who = names_of(instance, [instance.label_of(rule)[1] for rule in some])
        clauses.append(clash_in_words(instance, some[0], np.array(members), f"{who} can{' each' * (len(some) > 1)}"))
    return clauses


def _two_sided_sentence(instance: Instance, demand: Party, supply: Party) -> str:
    clashes = _clashes(instance, demand, supply) if _are_overlaps(instance, supply.rules).any() else []
    if demand.size is None:
        lack = f"{_demand_clause(instance, demand)}, but {_supply_clause(instance, demand, supply)}"
        return sentences(instance, lack, *clashes)
    others = demand._replace(size=None)  # each of these uses up two limits for one assignment
    reasons = _limit_parts(instance, supply) or ["no pair is allowed"]
    reasons += [f"{_demand_clause(instance, others)}, and each uses up two of those places"] if others.total else []
    asked, possible = counted(demand.size, instance.words.unit), max(0, supply.total - others.total)
    return sentences(instance, f"the size asks for {asked}, but at most {possible:,} can be made", *reasons, *clashes)


def _demand_clause(instance: Instance, demand: Party) -> str:
    unit = instance.words.unit
    parts = [f"{n.text} {'need' if n.many else 'needs'} {counted(n.total, unit)}" for n in _by_kind(instance, demand)]
    if len(demand.pairs):
        pins = pins_in_words(instance, demand.pairs)
        parts.append(f"{pins} {'take' if len(demand.pairs) > 1 else 'takes'} {counted(len(demand.pairs), unit)}")
    return ", and ".join(parts) + (f" ({demand.total:,} in all)" if len(parts) > 1 else "")


def _supply_clause(instance: Instance, demand: Party, supply: Party) -> str:
    words, wanting, giving = instance.words, _by_kind(instance, demand), _by_kind(instance, supply)
    alone = wanting[0] if len(wanting) == 1 and not len(demand.pairs) else None
    only_rules = supply.size is None and not len(supply.pairs)
    if alone is not None and only_rules and alone.kind == "right" and [n.kind for n in giving] in ([], ["left"]):
        them = "them" if alone.many else "it"
        if not giving:
            return f"no {words.left.one} can {words.verb} {them}"
        who = "they" if giving[0].many else giving[0].text
        return f"only {giving[0].text} can {words.verb} {them}, and {who} can take only {giving[0].total:,}"
    if alone is not None and only_rules and alone.kind == "right" and [n.kind for n in giving] == ["overlap"]:
        return f"only {giving[0].text} can {words.verb} {'them' if alone.many else 'it'}"
    if alone is not None and only_rules and alone.kind == "left" and [n.kind for n in giving] in ([], ["right"]):
        who = "they" if alone.many else alone.text
        if not giving:
            return f"there is no {words.right.one} that {who} can {words.verb}"
        has = "have" if giving[0].many else "has"
        return f"{who} can only {words.verb} {giving[0].text}, which {has} room for only {giving[0].total:,}"
    parts = _limit_parts(instance, supply)
    if len(parts) == 1 and supply.size is not None:
        return parts[0]
    return f"there is room for only {supply.total:,}: {'; '.join(parts)}" if parts else "no allowed pair can give any"


def _limit_parts(instance: Instance, supply: Party) -> list[str]:
    parts = [_limit_part(named) for named in _by_kind(instance, supply)]
    if len(supply.pairs):
        pairs = f"the {'pairs' if len(supply.pairs) > 1 else 'pair'} of {pairs_in_words(instance, supply.pairs)}"
        uses = big_integers.total(supply.pair_counts)
        parts.append(f"{pairs} can be used {'once' if uses == 1 else counted(uses, 'time')}")
    if supply.size is not None:
        parts.append(f"the size allows {supply.size:,}")
    return parts


def _limit_part(named: _Named) -> str:
    if named.kind == "slot":
        return f"{named.text} can take {'one each' if named.many else 'only one'}, as nobody takes two in one slot"
    if named.kind == "overlap":
        return f"{named.text} can take {named.total:,} at those times"
    verbs = {"left": ("can take", "can take"), "right": ("has room for", "have room for")}
    return f"{named.text} {verbs.get(named.kind, ('allows', 'allow'))[named.many]} {named.total:,}"


def _advice(instance: Instance, demand: Party, supply: Party) -> str:
    """The kinds of change that this conflict answers to."""
    words, wanting = instance.words, {named.kind for named in _by_kind(instance, demand)}
    giving = {named.kind: named for named in _by_kind(instance, supply)}
    steps = []
    for kind, step in (("left", "let {} take more"), ("right", "make more room in {}"), ("quota", "raise {}")):
        if kind in giving and not instance.problem.pool:
            several = {
                "left": f"those {words.left.many}",
                "right": f"those {words.right.many}",
                "quota": "those quotas",
            }
            steps.append(step.format(several[kind] if giving[kind].many else giving[kind].text))
    steps += [f"move a {words.right.one} to another slot"] if "slot" in giving else []
    steps += [f"move a {words.right.one} to another time"] if "overlap" in giving else []
    steps += ["raise pair_max"] if len(supply.pairs) and demand.total > 2 * supply.total else []
    if supply.size is not None:
        steps.append("raise the size")
    elif wanting == {"right"}:
        steps.append(f"let more {words.left.many} {words.verb} these {words.right.many}")
    elif wanting == {"left"} and not instance.problem.pool:
        steps.append(f"let these {words.left.many} {words.verb} more {words.right.many}")
    elif wanting or demand.size is not None:
        steps.append("allow more pairs")
    steps += ["remove a pin"] if len(demand.pairs) else []
    steps += ["lower the size"] if demand.size is not None else []
    steps += ["let someone stay single" if instance.problem.pool else f"require fewer {words.unit}s"] if wanting else []
    return f"To fix that, {', '.join(steps[:-1])}{', or ' * (len(steps) > 1)}{steps[-1]}."


def _rivalry(instance: Instance, demand: Party, supply: Party) -> tuple[str, ...]:
    wanting, giving = _by_kind(instance, demand), _by_kind(instance, supply)
    if not wanting or (len(demand.rules) == 1 and not len(demand.pairs)):
        return ()
    giving = [each._replace(text=f"the time of {each.text}") if each.kind == "overlap" else each for each in giving]
    group, places = (" as well as ".join(named.text for named in party) for party in (wanting, giving))
    compete = "compete" if len(demand.rules) > 1 else "competes"
    if instance.problem.pool:
        others = f"{compete} for {places}" if places else "have no other partners"
        contest = f"{group} cannot all pair up among themselves, and {others}"
    elif not places:
        contest = f"{group} cannot all be served within the other rules"
    else:
        wanted, room = (big_integers.total(party.rule_counts) for party in (demand, supply))
        wish = f" They want {counted(wanted, instance.words.unit)}" if wanted > len(demand.rules) else ""
        contest = f"{group} {compete} for {places}, with room for {room + big_integers.total(supply.pair_counts):,}"
        contest += f".{wish}" if wish else ""
    if not len(demand.pairs):
        return (contest,)
    takes = f"take {len(demand.pairs):,}" if len(demand.pairs) > 1 else "takes one"
    return contest, f"{pins_in_words(instance, demand.pairs)} {takes} of those places"
