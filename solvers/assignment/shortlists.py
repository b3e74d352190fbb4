"""Each row's few best columns, which spare most scans of a long row.

A column's *offer* to a row is the pair's cost plus the column's price. A row's *floor* is at most every offer that its
shortlist leaves out. While rows bid or search, column prices only rise, so a floor stays true, and the row need not be
scanned again until the listed offers have risen past it. Short rows are listed whole, and are never scanned.
"""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Indices, Values
from solvers.assignment.market import FAR, OUT, unsigned
from solvers.assignment.table import Table, col_of_entry, scan_row
from solvers.compiling import inlined, step

LENGTH = 16
"""Places on the shortlist of a long row."""

LANES = 64
"""A scan deals a row's entries into this many lanes, like cards, and keeps the lowest offer of each."""

WHOLE = 48
"""A row with no more entries than this is short."""

UNKNOWN = -FAR
"""The floor of a row that must be scanned before its shortlist is trusted."""


class Shortlists(NamedTuple):
    """Row r has the places `first[r]` to `first[r + 1] - 1`. An empty place costs FAR."""

    first: Indices
    col: Indices
    cost: Values
    floor: Values  # FAR if nothing is left out


class Scratch(NamedTuple):
    offers: Values  # entry -> its offer, in the row scanned last
    lane_low: Values  # lane -> its lowest offer
    ranked: Indices  # lanes, lowest first


def make_scratch(table: Table) -> Scratch:
    return Scratch(np.empty(table.cols + LANES, np.int64), np.empty(LANES, np.int64), np.empty(LANES, np.int32))


def make_shortlists(table: Table) -> Shortlists:
    """If every row of a list is short, the table's own arrays serve, and are only read."""
    entries = np.diff(table.first) if table.listed else np.full(table.rows, table.cols, np.int32)
    if table.listed and entries.max(initial=0) <= WHOLE:
        return Shortlists(table.first, table.col, table.cost, np.full(table.rows, FAR))
    first = np.zeros(table.rows + 1, np.int32)
    np.cumsum(np.where(entries <= WHOLE, entries, LENGTH), out=first[1:])
    return Shortlists(first, np.zeros(first[-1], np.int32), np.full(first[-1], FAR), np.full(table.rows, UNKNOWN))


def forget_floors(lists: Shortlists) -> None:
    """To be called once a column's price has fallen."""
    lists.floor[lists.floor < OUT] = UNKNOWN


@inlined
def best_two(lists: Shortlists, row: int, col_price: Values) -> tuple[int, int, int]:
    """The place of the row's best listed offer, that offer, and the next best."""
    best_place, best, second = 0, FAR, FAR
    for place in range(np.uint64(lists.first[unsigned(row)]), np.uint64(lists.first[unsigned(row + 1)])):
        offer = lists.cost[place] + col_price[unsigned(lists.col[place])]
        best_place = np.int64(place) if offer < best else best_place
        second = min(second, max(offer, best))
        best = min(best, offer)
    return best_place, best, second


@step
def refresh(table: Table, lists: Shortlists, row: int, col_price: Values, scratch: Scratch) -> int:
    """Scans the row, lists its best offers and sets its floor. Returns the number of entries in `scratch.offers`."""
    entries = scan_row(table, row, col_price, scratch.offers)
    start = lists.first[row]
    chosen = lists.col[start : lists.first[row + 1]]
    if len(chosen) == entries:
        for entry in range(entries):
            chosen[entry] = entry
        count, floor = entries, FAR
    else:
        _rank_lanes(scratch, entries)
        count, floor = _choose(scratch, entries, row, chosen)
    for place in range(len(chosen)):
        entry = np.int64(chosen[place]) if place < count else 0
        col = col_of_entry(table, row, entry)
        offer = scratch.offers[entry]
        chosen[place] = col
        lists.cost[start + place] = offer - col_price[col] if place < count and offer < OUT else FAR
    lists.floor[row] = floor if floor < OUT else FAR
    return entries


@inlined
def _rank_lanes(scratch: Scratch, entries: int) -> None:
    """Ranking by counting takes more steps than sorting, but they are vector steps with no branch."""
    offers, low = scratch.offers, scratch.lane_low
    for lane in range(LANES):
        offers[unsigned(entries + lane)] = FAR
        low[lane] = FAR
    for start in range(0, entries, LANES):
        for lane in range(len(low)):
            low[lane] = min(low[lane], offers[np.uint64(start + lane)])
    for lane in range(LANES):
        rank = 0
        for other in range(LANES):
            rank += low[other] < low[lane] + (other < lane)
        scratch.ranked[unsigned(rank)] = lane


@inlined
def _choose(scratch: Scratch, entries: int, row: int, chosen: Indices) -> tuple[int, int]:
    """Fills `chosen` with entries. Returns their number, and a floor for the rest.

    The lowest offer of the lane ranked just past the shortlist's length is the floor, so only the lanes before it
    hold anything lower.
    """
    offers = scratch.offers
    floor = min(scratch.lane_low[scratch.ranked[len(chosen)]], OUT)
    count = 0
    for lane in scratch.ranked[: len(chosen)]:
        if scratch.lane_low[lane] >= floor:
            break
        for entry in range(lane, entries, LANES):
            if offers[unsigned(entry)] >= floor:
                continue
            if count < len(chosen):
                chosen[count] = entry
                count += 1
            else:
                floor = min(floor, _displace_worst(offers, chosen, entry))
    entry = row % entries  # each row takes its ties from a different place, so that the shortlists differ
    for _ in range(entries if floor < OUT else 0):
        if count == len(chosen):
            break
        if offers[unsigned(entry)] == floor:
            chosen[count] = entry
            count += 1
        entry = entry + 1 if entry + 1 < entries else 0
    return count, floor


@inlined
def _displace_worst(offers: Values, chosen: Indices, entry: int) -> int:
    """Keeps the best of `chosen` and `entry`, and returns the offer that is left out."""
    worst, highest = 0, -FAR
    for place in range(len(chosen)):
        offer = offers[unsigned(chosen[place])]
        worst = place if offer > highest else worst
        highest = max(highest, offer)
    if highest > offers[entry]:
        chosen[worst] = entry
    return int(max(highest, offers[entry]))
