"""The allowed pairs from the workers' own lists, with their ranks and what those cost."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain

import numpy as np

from service.formats.json.edges import Ends
from service.formats.json.member_lists import Lists
from service.instances.allowed import Allowed, distinct_pairs
from service.instances.arrays import lengths_of, starts_of
from service.instances.members import Members
from service.runtime.budget import Budget
from service.runtime.errors import Place, enforce, invalid, quoted
from solvers.kernels.arrays import Values
from solvers.model.decimals import Decimals, Number

_BYTES_PER_NAME = 60
_MOST_DIGITS = 390


def from_lists(workers: Members, tasks: Members, can_do: str, budget: Budget, taken: Lists | None = None) -> Allowed:
    """`can_do` is the key of the lists without ranks. The pairs have no costs yet."""
    (number, names), owner, rank, is_tied, longest, _ = taken or _gathered(workers, can_do, budget)
    enforce(budget.settings, "max_pairs", len(owner), "There are {} pairs")

    def place_of(at: int) -> Place:
        """In a list without ranks, and in a tie, a name follows its equals."""
        after = int(np.count_nonzero((owner[:at] == owner[at]) & (rank[:at] == rank[at])))
        if not rank[at]:
            return *workers.place_of(int(owner[at]), can_do), after
        return *workers.place_of(int(owner[at]), "preferences"), int(rank[at]) - 1, *[after] * int(is_tied[at])

    chosen = tasks.roster.adopt(names, lambda name: place_of(int((number == name).argmax())))[number]
    starts, kept, (earlier, later) = distinct_pairs(owner, chosen, (len(workers), len(tasks)), budget)
    twice = later[(rank[later] > 0) & (rank[later] != rank[earlier])]
    if len(twice):
        name = quoted(names[number[at := int(twice.min())]])
        raise invalid(place_of(at), f"The {tasks.side.one} {name} already has a better rank in this list.")
    if not longest:
        return Allowed(starts, chosen[kept])
    ranks = rank[kept].astype(np.int64)
    ranks[ranks == 0] = longest + 1
    return Allowed(starts, chosen[kept], ranks=ranks)


def _gathered(workers: Members, can_do: str, budget: Budget) -> Lists:
    """What the scanner would have made of them."""
    ranked, unranked = workers.stating("preferences"), workers.stating(can_do)
    lists = [*ranked.values(), *unranked.values()]
    lengths = lengths_of(lists)
    _make_room(int(lengths.sum()), budget)
    first, names = starts_of(lengths), list(chain.from_iterable(lists))
    owner = np.array([*ranked, *unranked], np.int32).repeat(lengths)
    rank, is_tied = (
        np.arange(1, len(names) + 1, dtype=np.int32) - first[:-1].repeat(lengths),
        np.zeros(len(names), np.bool_),
    )
    rank[first[len(ranked)] :] = 0
    if ranked and list in set(map(type, names)):
        ties = [entry if type(entry) is list else (entry,) for entry in names]
        sizes = lengths_of(ties)
        _make_room(int(sizes.sum()), budget)
        is_tied[:] = [type(entry) is list for entry in names]
        names, owner, rank, is_tied = (
            list(chain.from_iterable(ties)),
            owner.repeat(sizes),
            rank.repeat(sizes),
            is_tied.repeat(sizes),
        )
    ends = Ends(np.arange(len(names), dtype=np.int32), names)
    return Lists(ends, owner, rank, is_tied, workers.longest_ranking(), frozenset())


def costs_of_ranks(ranks: Values, table: Sequence[Number] | None, budget: Budget) -> Decimals:
    if table is None:
        return Decimals(ranks.copy())
    if not table:
        raise invalid(("rank_costs",), "The list is empty. It needs the cost of rank 1 at least.")
    return Decimals.of(table, budget.stop).take((np.minimum(ranks, len(table)) - 1).astype(np.int32))


def ranks_upside_down(table: Sequence[Number] | None, default_cost: Number | None, maximize: bool) -> list[str]:
    """Warns where a first choice is worse than the last, or no better than a pair that nobody chose."""
    first, last = (table[0], table[-1]) if table else (1, 2)
    if first != last and (first < last) == maximize:
        if maximize:
            return ['With "maximize", the last choices count as the best. Leave it out, or give falling "rank_costs".']
        return ['The rank_costs fall, so the last choices count as the best. If they are scores, set "maximize".']
    if default_cost is not None and (default_cost > first if maximize else default_cost < first):
        way = "below" if maximize else "above"
        return [f'A pair that nobody chose beats a first choice. Set "default_cost" {way} that of the last rank.']
    return []


def steep_table(order: str, worst: int, largest_size: int) -> list[Number]:
    """Powers of the first power of ten above any plan's size, so that one rank outweighs all that follow it."""
    places = len(str(largest_size))
    if places * (worst - 1) > _MOST_DIGITS:
        most = _MOST_DIGITS // places + 1
        message = (
            f'"{order}" can tell {most} ranks apart at this size, and there are {worst}. Tie or cut the last ones.'
        )
        raise invalid(("rank_costs",), message)
    if order == "generous":
        return [Decimal(f"1e{places * power}") for power in range(worst)]
    return [Decimal(f"-1e{places * power}") for power in reversed(range(worst))]


def _make_room(names: int, budget: Budget) -> None:
    enforce(budget.settings, "max_pairs", names, "There are {} pairs")
    budget.reserve(names * _BYTES_PER_NAME)
