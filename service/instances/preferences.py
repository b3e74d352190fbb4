"""The allowed pairs from the workers' own lists, with their ranks and what those cost."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from service.formats.json.texts import Id
from service.instances.allowed import Allowed, distinct_pairs
from service.instances.arrays import lengths_of, starts_of
from service.instances.members import Members
from service.runtime.budget import Budget
from service.runtime.errors import Place, enforce, invalid, quoted
from solvers.kernels.arrays import Indices, Values
from solvers.model.decimals import Decimals, Number

_BYTES_PER_NAME = 60
_MOST_DIGITS = 390


def from_lists(workers: Members, tasks: Members, can_do: str, budget: Budget) -> Allowed:
    """`can_do` is the key of the lists without ranks. The pairs have no costs yet."""
    ranked, unranked = workers.stating("preferences"), workers.stating(can_do)
    lists, holders = [*ranked.values(), *unranked.values()], np.array([*ranked, *unranked], np.int32)
    lengths = lengths_of(lists)
    _make_room(int(lengths.sum()), budget)
    first = starts_of(lengths)
    entries = list(chain.from_iterable(lists))
    place_in_list = np.arange(len(entries)) - first[:-1].repeat(lengths)
    worst = int(lengths[: len(ranked)].max(initial=0))
    ranks, owners = place_in_list + 1, holders.repeat(lengths)
    ranks[first[len(ranked)] :] = worst + 1
    names, entry_of = _untied(entries, bool(ranked), budget)
    if entry_of is not None:
        ranks, owners = ranks[entry_of], owners[entry_of]

    def place_of(at: int) -> Place:
        entry = at if entry_of is None else int(entry_of[at])
        inner = (
            [at - int(entry_of.searchsorted(entry))] if entry_of is not None and type(entries[entry]) is list else []
        )
        holder = workers.place_of(int(owners[at]), can_do if ranks[at] > worst else "preferences")
        return *holder, int(place_in_list[entry]), *inner

    chosen = tasks.roster.adopt(names, place_of)
    starts, kept, (earlier, later) = distinct_pairs(owners, chosen, (len(workers), len(tasks)), budget)
    twice = later[(ranks[later] <= worst) & (ranks[later] != ranks[earlier])]
    if len(twice):
        at = int(twice.min())
        raise invalid(place_of(at), f"The {tasks.side.one} {quoted(names[at])} already has a better rank in this list.")
    return Allowed(starts, chosen[kept], ranks=ranks[kept] if worst else None)


def costs_of_ranks(ranks: Values, table: Sequence[Number] | None, budget: Budget) -> Decimals:
    if table is None:
        return Decimals(ranks.copy())
    if not table:
        raise invalid(("rank_costs",), "The list is empty. It needs the cost of rank 1 at least.")
    return Decimals.of(table, budget.stop).take((np.minimum(ranks, len(table)) - 1).astype(np.int32))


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


def _untied(entries: list[Any], may_tie: bool, budget: Budget) -> tuple[list[Id], Indices | None]:
    """The ids in lists that may hold ties; and each one's entry, unless there is no tie."""
    if not may_tie or list not in set(map(type, entries)):
        return entries, None
    ties = [entry if type(entry) is list else (entry,) for entry in entries]
    sizes = lengths_of(ties)
    _make_room(int(sizes.sum()), budget)
    return list(chain.from_iterable(ties)), np.arange(len(ties), dtype=np.int32).repeat(sizes)
