"""The labels that the workers, or the tasks, carry."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from service.formats.json.texts import Id
from service.instances.arrays import distinct, keys_of, lengths_of, make_room, parts_of, starts_of
from service.instances.members import Members
from service.instances.roster import Roster
from service.runtime.budget import Budget
from service.runtime.errors import Place, invalid, quoted
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import NONE, Indices, Values


class Tags:
    """Both ways round, as ragged tables: each member's tags, and each tag's holders."""

    def __init__(self, members: Members, budget: Budget) -> None:
        self._noun, self._budget = members.side.one, budget
        self.labels = Roster("tag", None, budget.stop)
        stated = members.stating("tags")
        owner, names = flattened(stated, budget)
        self.held = distinct(keys_of(owner, self.labels.adopt(names, lambda _: ())))  # keys of member and tag
        member, self.tag = parts_of(self.held)
        self.member_first = starts_of(np.bincount(member, minlength=len(members)))
        self.holder = member[self.tag.argsort(kind="stable")]
        self.tag_first = starts_of(np.bincount(self.tag, minlength=len(self.labels)))

    def resolve(self, lists: dict[int, Sequence[Id]], place_of: Callable[[int], Place]) -> Values:
        """The keys of each list's number and its tags, ascending. A tag that nobody has is refused."""
        owner, names = flattened(lists, self._budget)
        tags = self.labels.lookup(names)
        if NONE in tags:
            at = int(tags.argmin())
            message = f"No {self._noun} has the tag {quoted(names[at])}.{did_you_mean(names[at], self.labels.ids)}"
            raise invalid((*place_of(int(owner[at])), index_in_list(owner, at)), message, "unknown_id")
        return distinct(keys_of(owner, tags))


def flattened(lists: dict[int, Sequence[Id]], budget: Budget) -> tuple[Indices, list[Id]]:
    """Each entry's list, and the entries. The lists' numbers ascend."""
    lengths = lengths_of(lists.values())
    make_room(int(lengths.sum()), budget)
    return np.array([*lists], np.int32).repeat(lengths), [*chain.from_iterable(lists.values())]


def index_in_list(owner: Indices, at: int) -> int:
    return at - int(owner.searchsorted(owner[at]))
