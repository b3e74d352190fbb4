"""Which pairs fall in a worker's time away, and which sets of a worker's pairs are under way at one moment.

Spans that meet pairwise on a line share a moment (Helly), so the largest such sets say all that there is to say.
"""

from typing import NamedTuple

import numpy as np

from service.instances.arrays import distinct, entries_of, keys_of, parts_of, positions, rows_of, runs, starts_of
from service.instances.times import Calendar
from service.runtime.budget import Budget
from solvers.kernels.arrays import Flags, Indices, Values

_LOW_HALF = 2**32 - 1
_MOST_COMPARISONS = 1 << 22


class Overlaps(NamedTuple):
    """Set s holds the pairs `pair[first[s]:first[s + 1]]`, of one worker, that are under way at `moment[s]`."""

    first: Indices
    pair: Indices
    moment: Values


def in_time_away(calendar: Calendar, worker: Indices, task: Indices, budget: Budget) -> Flags:
    """For each pair."""
    away, is_away = calendar.away, np.zeros(len(worker), np.bool_)
    candidates = (away.first[worker + 1] > away.first[worker]).nonzero()[0]
    own, span = entries_of(calendar.tasks.first, task[candidates], budget)
    pair, start, end = _within_period(candidates[own], calendar.tasks.start[span], calendar.tasks.end[span], calendar)
    owner, leaves, returns = _within_period(rows_of(away.first), away.start, away.end, calendar)
    line = distinct(np.concatenate((leaves, returns)))
    left = np.sort(keys_of(owner, line.searchsorted(leaves))).searchsorted(
        keys_of(worker[pair], line.searchsorted(end))
    )
    back = np.sort(keys_of(owner, line.searchsorted(returns)))
    is_away[pair[left > back.searchsorted(keys_of(worker[pair], line.searchsorted(start, "right")))]] = True
    return is_away


def any_overlap(calendar: Calendar) -> bool:
    """Whether two spans meet at all, at the longest rest."""
    spans = calendar.tasks
    _, start, end = _within_period(
        rows_of(spans.first), spans.start, spans.end + calendar.rest.max(initial=0), calendar
    )
    return bool((np.sort(start)[1:] < np.sort(end)[:-1]).any())


def overlaps_of(calendar: Calendar, worker: Indices, task: Indices, is_repeatable: Flags, budget: Budget) -> Overlaps:
    """One pair alone is a set only if it could be used twice."""
    spans = calendar.tasks
    pair, span = entries_of(spans.first, task, budget)
    has_several = calendar.period is not None or np.diff(spans.first).max(initial=0) > 1
    pair, start, end = _within_period(pair, spans.start[span], spans.end[span] + calendar.rest[worker[pair]], calendar)
    line = distinct(start)
    begins, ends = (keys_of(worker[pair], line.searchsorted(moments)) for moments in (start, end))
    ordered = np.sort(begins)
    peaks = distinct(ordered[ordered.searchsorted(ends) - 1])  # the last start before each end
    earliest = peaks.searchsorted(begins)
    entry, peak = runs(earliest, peaks.searchsorted(ends) - earliest, budget)
    keys = distinct(keys_of(peak, pair[entry]))
    budget.stop.check()
    peak, pair = parts_of(keys)
    sizes = np.bincount(peak, minlength=len(peaks))
    first = starts_of(sizes)
    keep = (sizes > 1) | is_repeatable[pair[first[:-1]]]
    if has_several and keep.any():
        keep[_contained(first, peak, pair, keep.nonzero()[0], budget)] = False
    return Overlaps(starts_of(sizes[keep]), pair[keep[peak]], line[peaks[keep] & _LOW_HALF])


def _within_period(
    owner: Indices | Values, start: Values, end: Values, calendar: Calendar
) -> tuple[Indices, Values, Values]:
    """A span that runs into the next week becomes two."""
    period, owners = calendar.period, owner.astype(np.int32, copy=False)
    if period is None or not len(late := (end > period).nonzero()[0]):
        return owners, start, end
    starts = np.append(start, np.zeros(len(late), start.dtype))
    return np.append(owners, owners[late]), starts, np.append(end, end[late] - period).clip(0, period)


def _contained(first: Indices, row: Indices, pair: Indices, tried: Values, budget: Budget) -> Values:
    """Those of the tried sets that lie inside another, or repeat an earlier one. None, if there is too much to try."""
    sizes, holders = np.diff(first), np.bincount(pair)
    rarest = np.minimum.reduceat(keys_of(holders[pair], pair), first[:-1])[tried] & _LOW_HALF
    if float(holders[rarest].astype(np.float64) @ sizes[tried]) > _MOST_COMPARISONS + 8 * len(pair):
        return tried[:0]
    index, at = entries_of(starts_of(holders), rarest, budget)
    inner, outer = tried[index], row[pair.argsort(kind="stable")[at]]
    may_hold = (sizes[outer] > sizes[inner]) | ((sizes[outer] == sizes[inner]) & (outer < inner))
    inner, outer = inner[may_hold], outer[may_hold]
    index, at = entries_of(first, inner, budget)
    _, is_held = positions(keys_of(row, pair), keys_of(outer[index], pair[at]))
    contained: Values = inner[np.bincount(index[~is_held], minlength=len(inner)) == 0]
    return contained
