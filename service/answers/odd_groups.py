"""Says why a pool cannot be paired, from the odd sets of its proof."""

import numpy as np

from service.answers.conflicts import Party
from service.answers.phrases import MOST_NAMED, listing, name, names, pins_in_words, sentences
from service.instances.instance import Instance
from service.runtime.errors import counted
from solvers.checker.odd_sets import sizes_of
from solvers.kernels.arrays import NONE, Indices
from solvers.model.solution import OddSets, Prices


def odd_groups(sets: OddSets | None, needy: Indices) -> list[list[int]]:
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


def pool_sentence(instance: Instance, prices: Prices, demand: Party, supply: Party, groups: list[list[int]]) -> str:
    ids = instance.workers.ids
    links = names([ids[node] for node in supply.rules.tolist()], "node")
    shown = listing(
        [f"({listing([name(ids[n]) for n in g[:MOST_NAMED]], len(g))})" for g in groups[:MOST_NAMED]], len(groups)
    )
    pinned = pins_in_words(instance, demand.pairs)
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
