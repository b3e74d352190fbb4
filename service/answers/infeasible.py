"""Says who blocks what, from the prices that prove an instance infeasible.

A rule with a negative price demands its minimum, and one with a positive price supplies at most its maximum. Where a
pair's prices do not cancel, its own pin or its own max takes part in the same way.
"""

from typing import Any, NamedTuple

import numpy as np

from service.answers.conflicts import Conflict
from service.answers.phrases import (
    MOST_NAMED,
    exclusions_of,
    group_of,
    listing,
    name,
    names,
    pair_name,
    rule_name,
    sentences,
)
from service.formats.json.writing import in_pieces
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import counted
from solvers.checker.bound import reduced_values
from solvers.checker.odd_sets import sizes_of
from solvers.kernels.arrays import NO_INDICES, NONE, Indices, Values
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import BLOCK, allowed
from solvers.model.solution import OddSets, Prices


class _Party(NamedTuple):
    """One side of the conflict: rules and pairs, each with the count that it demands or allows."""

    rules: Indices
    rule_counts: Values
    pairs: Indices
    pair_counts: Values
    size: int | None  # the size, if it is on this side

    @property
    def total(self) -> int:
        return big_integers.total(self.rule_counts) + big_integers.total(self.pair_counts) + (self.size or 0)


def conflict_in_prices(instance: Instance, prices: Prices, budget: Budget) -> Conflict:
    demand, supply = _parties(instance, prices, budget)
    blocking = {"needs": _entries(instance, demand, "min", budget), "limits": _entries(instance, supply, "max", budget)}
    members = instance.problem.members
    needy, tight = prices.rule[:members] < 0, prices.rule[:members] > 0
    is_anyones = demand.size is not None or demand.rules.max(initial=NONE) >= members  # the size or a quota needs them
    if instance.problem.pool:
        groups = _odd_groups(prices.odd_sets, demand.rules)
        blocking["odd_groups"] = [[instance.workers.ids[node] for node in group] for group in groups]
        cause, missing = _pool_sentence(instance, prices, demand, supply, groups), 1
    else:
        cause, missing = _two_sided_sentence(instance, demand, supply), demand.total - supply.total
    cause += exclusions_of(instance, needy | is_anyones)
    advice, rivalry = _advice(instance, demand, supply), _rivalry(instance, demand, supply)
    return Conflict(cause, advice, blocking, needy, tight, missing, rivalry)


def _parties(instance: Instance, prices: Prices, budget: Budget) -> tuple[_Party, _Party]:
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
        _Party(needy, problem.low[needy], pins, np.ones(len(pins), np.int64), size if prices.per_pair < 0 else None),
        _Party(tight, problem.high[tight], limited, most, size if prices.per_pair > 0 else None),
    )


def _entries(instance: Instance, party: _Party, key: str, budget: Budget) -> object:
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

    kind: str  # "left", "right", "quota", "slot" or "other"
    text: str
    many: bool
    total: int


def _by_kind(instance: Instance, party: _Party) -> list[_Named]:
    problem, found = instance.problem, []
    starts = [0, problem.workers, problem.members, instance.first_slot, instance.first_other, problem.rules]
    edges = party.rules.searchsorted(starts).tolist()
    for kind, start, end in zip(("left", "right", "quota", "slot", "other"), edges, edges[1:], strict=False):
        rules = party.rules[start:end].tolist()
        if not rules:
            continue
        if kind in ("left", "right"):
            text = group_of(instance, rules)
        else:
            text = listing([rule_name(instance, rule) for rule in rules[:MOST_NAMED]], len(rules))
        found.append(_Named(kind, text, len(rules) > 1, big_integers.total(party.rule_counts[start:end])))
    return found


def _pairs_text(instance: Instance, pairs: Indices) -> str:
    return listing([pair_name(instance, pair) for pair in pairs[:MOST_NAMED].tolist()], len(pairs))


def _pins_text(instance: Instance, pairs: Indices) -> str:
    return f"the {'pins' if len(pairs) > 1 else 'pin'} of {_pairs_text(instance, pairs)}"


def _two_sided_sentence(instance: Instance, demand: _Party, supply: _Party) -> str:
    if demand.size is None:
        return sentences(
            instance, f"{_demand_clause(instance, demand)}, but {_supply_clause(instance, demand, supply)}"
        )
    others = demand._replace(size=None)  # each of these uses up two limits for one assignment
    reasons = _limit_parts(instance, supply) or ["no pair is allowed"]
    reasons += [f"{_demand_clause(instance, others)}, and each uses up two of those places"] if others.total else []
    asked, possible = counted(demand.size, instance.words.unit), max(0, supply.total - others.total)
    return sentences(instance, f"the size asks for {asked}, but at most {possible:,} can be made", *reasons)


def _demand_clause(instance: Instance, demand: _Party) -> str:
    unit = instance.words.unit
    parts = [f"{n.text} {'need' if n.many else 'needs'} {counted(n.total, unit)}" for n in _by_kind(instance, demand)]
    if len(demand.pairs):
        pins = _pins_text(instance, demand.pairs)
        parts.append(f"{pins} {'take' if len(demand.pairs) > 1 else 'takes'} {counted(len(demand.pairs), unit)}")
    return ", and ".join(parts) + (f" ({demand.total:,} in all)" if len(parts) > 1 else "")


def _supply_clause(instance: Instance, demand: _Party, supply: _Party) -> str:
    words, wanting, giving = instance.words, _by_kind(instance, demand), _by_kind(instance, supply)
    alone = wanting[0] if len(wanting) == 1 and not len(demand.pairs) else None
    only_rules = supply.size is None and not len(supply.pairs)
    if alone is not None and only_rules and alone.kind == "right" and [n.kind for n in giving] in ([], ["left"]):
        them = "them" if alone.many else "it"
        if not giving:
            return f"no {words.left.one} can {words.verb} {them}"
        who = "they" if giving[0].many else giving[0].text
        return f"only {giving[0].text} can {words.verb} {them}, and {who} can take only {giving[0].total:,}"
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


def _limit_parts(instance: Instance, supply: _Party) -> list[str]:
    parts = [_limit_part(named) for named in _by_kind(instance, supply)]
    if len(supply.pairs):
        pairs = f"the {'pairs' if len(supply.pairs) > 1 else 'pair'} of {_pairs_text(instance, supply.pairs)}"
        parts.append(f"{pairs} can be used {counted(big_integers.total(supply.pair_counts), 'time')}")
    if supply.size is not None:
        parts.append(f"the size allows {supply.size:,}")
    return parts


def _limit_part(named: _Named) -> str:
    if named.kind == "slot":
        return f"{named.text} can take {'one each' if named.many else 'only one'}, as nobody takes two in one slot"
    verbs = {"left": ("can take", "can take"), "right": ("has room for", "have room for")}
    return f"{named.text} {verbs.get(named.kind, ('allows', 'allow'))[named.many]} {named.total:,}"


def _advice(instance: Instance, demand: _Party, supply: _Party) -> str:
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


def _rivalry(instance: Instance, demand: _Party, supply: _Party) -> tuple[str, ...]:
    wanting, giving = _by_kind(instance, demand), _by_kind(instance, supply)
    if not wanting or (len(demand.rules) == 1 and not len(demand.pairs)):
        return ()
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
    return contest, f"{_pins_text(instance, demand.pairs)} {takes} of those places"


def _odd_groups(sets: OddSets | None, needy: Indices) -> list[list[int]]:
    """The outermost odd sets, and each needy node outside them as a group of one."""
    if sets is None:
        return [[node] for node in needy.tolist()]
    outermost = list(range(len(sets.price)))
    for inner, outer in reversed(list(enumerate(sets.parent.tolist()))):
        outermost[inner] = inner if outer == NONE else outermost[outer]
    groups: dict[int, list[int]] = {}
    inside = np.flatnonzero(sets.set_of_node != NONE)
    for node, home in zip(inside.tolist(), sets.set_of_node[inside].tolist(), strict=True):
        groups.setdefault(outermost[home], []).append(node)
    return [*groups.values(), *([node] for node in needy[sets.set_of_node[needy] == NONE].tolist())]


def _pool_sentence(instance: Instance, prices: Prices, demand: _Party, supply: _Party, groups: list[list[int]]) -> str:
    ids = instance.workers.ids
    links = names([ids[node] for node in supply.rules.tolist()], "node")
    shown = listing(
        [f"({listing([name(ids[n]) for n in g[:MOST_NAMED]], len(g))})" for g in groups[:MOST_NAMED]], len(groups)
    )
    pinned = _pins_text(instance, demand.pairs)
    if supply.size is not None:
        required = f"pairing {names([ids[node] for node in demand.rules.tolist()], 'node')}, who must be paired,"
        causes = " and ".join(
            [*([required] if len(demand.rules) else []), *([f"keeping {pinned}"] if len(demand.pairs) else [])]
        )
        return f"The size is {supply.size:,}, but {causes} takes more pairs than that."
    if demand.size is not None:
        inside = (
            0
            if prices.odd_sets is None
            else int((sizes_of(prices.odd_sets) // 2)[prices.odd_sets.parent == NONE].sum())
        )
        ways = [f"includes {links.replace(' and ', ' or ')}"] if links else []
        ways += (
            [f"lies inside {shown}, where there is room for {inside:,}"]
            if prices.odd_sets is not None and groups
            else []
        )
        why = f"every allowed pair {', or '.join(ways)}" if ways else "no pair is allowed"
        return f"The size asks for {counted(demand.size, 'pair')}, but fewer are possible: {why}."
    if not groups:
        return sentences(instance, f"{pinned} share {links}, who can be in only one pair")
    if len(groups) == 1 and len(groups[0]) > 1 and not links and not len(demand.pairs):
        trouble = f"the group {shown} can pair only among itself, and {len(groups[0]):,} is an odd number"
        return f"Not everyone can be paired: {trouble}."
    if len(groups) == 1 and len(groups[0]) == 1:
        trouble = f"{name(ids[groups[0][0]], 'node')} must be paired"
    elif all(len(group) == 1 for group in groups):
        trouble = f"{names([ids[group[0]] for group in groups], 'node')} must be paired, and not with each other"
    elif len(groups) == 1:
        trouble = f"the group {shown} is odd, so one of its members needs a partner outside"
    else:
        trouble = f"the {len(groups):,} groups {shown} are odd, so each needs a partner outside itself"
    outside = (
        f"the only possible {'partners are' if len(supply.rules) > 1 else 'partner is'} {links}"
        if links
        else "there is no possible partner"
    )
    return f"Not everyone can be paired: {trouble}, but {outside}{f', given {pinned}' if len(demand.pairs) else ''}."
