"""Ragged tables: row k of one holds the entries `first[k]` to `first[k + 1] - 1`."""

from collections.abc import Iterable, Sized

import numpy as np

from service.runtime.budget import Budget
from service.runtime.errors import too_large
from solvers.kernels.arrays import Flags, Indices, Values

_BYTES_PER_ENTRY = 40
_MOST_ENTRIES_PER_PAIR = 4  # on average, at the limit on pairs


def lengths_of(lists: Iterable[Sized]) -> Values:
    return np.array([*map(len, lists)], np.int64)


def starts_of(lengths: Values | Indices) -> Indices:
    first = np.zeros(len(lengths) + 1, np.int32)
    lengths.cumsum(out=first[1:])
    return first


def rows_of(first: Indices) -> Indices:
    """Each entry's row."""
    return np.arange(len(first) - 1, dtype=np.int32).repeat(first[1:] - first[:-1])


def keys_of(major: Indices | Values, minor: Indices | Values) -> Values:
    """One number for two, which sorts as they do. Neither is negative."""
    return major.astype(np.int64) << 32 | minor


def parts_of(keys: Values) -> tuple[Indices, Indices]:
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def positions(ascending: Values, wanted: Values) -> tuple[Values, Flags]:
    """Where each wanted key stands, and whether it does."""
    if not len(ascending):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), np.bool_)
    at = np.minimum(ascending.searchsorted(wanted), len(ascending) - 1)
    return at, ascending[at] == wanted


def distinct(keys: Values) -> Values:
    ordered = np.sort(keys)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(keys) else ordered


def repeated(value: int, count: int) -> Indices:
    return np.full(count, value, np.int32)


def indices(flags: Flags) -> Indices:
    return flags.nonzero()[0].astype(np.int32)


def make_room(entries: int, budget: Budget) -> None:
    """Call before listing so many pairs of some rules. A short request can imply very many."""
    if entries > _MOST_ENTRIES_PER_PAIR * budget.settings.max_pairs:
        what = f"The rules count {entries:,} pairs or more, which may be {_MOST_ENTRIES_PER_PAIR} times the limit"
        raise too_large(what, "max_pairs", budget.settings.max_pairs)
    budget.reserve(entries * _BYTES_PER_ENTRY)
    budget.stop.check()


def runs(starts: Indices | Values, lengths: Indices | Values, budget: Budget) -> tuple[Indices, Indices]:
    """The runs of positions that start there, end to end: for each position its run, and itself."""
    ends = lengths.cumsum(dtype=np.int64)
    make_room(int(ends[-1]) if len(ends) else 0, budget)
    run = np.arange(len(lengths), dtype=np.int32).repeat(lengths)
    at: Indices = np.arange(len(run), dtype=np.int32)
    at += (starts + lengths - ends).astype(np.int32).repeat(lengths)
    budget.stop.check()
    return run, at


def entries_of(first: Indices, rows: Indices | Values, budget: Budget) -> tuple[Indices, Indices]:
    """As `runs`, for some rows of a table."""
    return runs(first[rows], first[rows + 1] - first[rows], budget)
