"""Members that go together, as differences of pairs that must be 0."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from service.instances.arrays import keys_of, parts_of
from service.instances.members import Fields, Members
from service.instances.pair_index import PairIndex
from service.instances.rule_table import RuleKind, RuleTable, table_of
from service.runtime.errors import invalid, quoted
from solvers.kernels.arrays import Indices


class Links(NamedTuple):
    """Each joins two members, by rule number, that are neighbours in an entry of `together`."""

    entry: Indices
    earlier: Indices
    later: Indices


def links_of(together: Sequence[Fields], sides: tuple[Members, Members]) -> Links:
    links: list[tuple[int, int, int]] = []
    for at, entry in enumerate(together):
        given = [side for side in sides if entry.get(side.side.many) is not None]
        if len(given) != 1:
            raise invalid(("together", at), f"An entry lists either {sides[0].side.many} or {sides[1].side.many}.")
        members = _members_in(entry, at, given[0]) + (given[0] is sides[1]) * len(sides[0])
        links += [(at, *two) for two in pairwise(members.tolist())]
    return Links(*np.array(links, np.int32).reshape(-1, 3).T)


def _members_in(entry: Fields, at: int, members: Members) -> Indices:
    key, seen = members.side.many, set()
    numbers = members.roster.resolve(entry[key], lambda index: ("together", at, key, index))
    for index, number in enumerate(numbers.tolist()):
        if number in seen:
            message = f"The {members.side.one} {quoted(entry[key][index])} is listed twice."
            raise invalid(("together", at, key, index), message, "duplicate_id")
        seen.add(number)
    return numbers


def together_table(links: Links, index: PairIndex) -> RuleTable:
    """A rule for each link and each member that can be paired with one of its two."""
    workers, found = index.problem.workers, []
    for members, sign in ((links.earlier, 1), (links.later, -1)):
        order = members.argsort(kind="stable")
        row, pair = index.of_members(members[order])
        link = order[row].astype(np.int32)
        shared = np.where(members[link] < workers, index.problem.task[pair] + workers, index.worker[pair])
        found.append((keys_of(link, shared), pair, np.full(len(pair), sign, np.int64)))
    keys, pair, weight = map(np.concatenate, zip(*found, strict=True))
    names, number = np.unique(keys, return_inverse=True)
    in_order, (link, shared) = keys_of(number, pair).argsort(), parts_of(names)
    entries = number[in_order].astype(np.int32), pair[in_order]
    return table_of(RuleKind.TOGETHER, shared, entries, weight[in_order], detail=link, high=0)
