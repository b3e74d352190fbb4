"""Parts of a plan to decide anew, for large neighbourhood search (Shaw, 1998).

A neighbourhood frees the pairs of some members of one side. They are drawn along pairs that the relaxation uses, and so
are members that could trade. A narrow one frees only such pairs, much as in RINS (Danna, Rothberg and Le Pape, 2005).
"""

import random

import numpy as np

from solvers.kernels.arrays import Flags, Indices, Values
from solvers.model.pairs import workers_of
from solvers.model.problem import Problem
from solvers.search.arrays import Reals, starts_of

_FIRST_SIZE, _RESIZING = 0.15, 1.15
"""The share of its side that a neighbourhood has at first, and the factor by which that follows each outcome."""

_LEAST_APPEAL = 0.02
"""Of a pair that the relaxation does not use. A narrow neighbourhood has those with more."""


class Neighbourhoods:
    def __init__(self, problem: Problem, of_workers: bool, is_narrow: bool) -> None:
        workers = workers_of(problem)
        self._own: Indices = workers if of_workers else problem.task
        self._other: Indices = problem.task if of_workers else workers
        self._members, self._others = (problem.workers, problem.tasks)[:: 1 if of_workers else -1]
        self._is_narrow, self._random = is_narrow, random.Random(2 * of_workers + is_narrow)
        self._size = max(2.0, _FIRST_SIZE * self._members * (1 + is_narrow))

    def resize(self, was_easy: bool) -> None:
        self._size = min(max(self._size * _RESIZING ** (1 if was_easy else -1), 2.0), self._members)

    def draw(self, uses: Values, relaxed: Reals, is_open: Flags, needed: Flags) -> Flags:
        """Which pairs to free. Only open pairs can be in a better plan, and the members of needed ones come first."""
        if needed.any():
            chosen = dict.fromkeys(np.unique(self._own[needed]).tolist())
            size = len(chosen) + round(self._size) - 1
        else:
            chosen, size = {}, round(self._size)
        is_promising = relaxed > _LEAST_APPEAL
        appeal = np.where(is_promising, relaxed, _LEAST_APPEAL * is_open * (not self._is_narrow))
        self._grow(chosen, min(size, self._members), uses > 0, appeal, abs(uses - relaxed))
        is_chosen = np.zeros(self._members, np.bool_)
        is_chosen[list(chosen)] = True
        is_free: Flags = is_chosen[self._own] & ((uses > 0) | (is_promising if self._is_narrow else is_open))
        return is_free

    def _grow(self, chosen: dict[int, None], size: int, is_used: Flags, appeal: Reals, distance: Reals) -> None:
        """Each new member holds something that a chosen one would like, or would like something that it holds."""
        draw = self._random
        wishes = [_Lists(ends, count, appeal * ~is_used) for ends, count in self._sides]
        holdings = [_Lists(ends, count, is_used.astype(np.float64)) for ends, count in self._sides]
        seeds = (np.bincount(self._own, distance, self._members) + _LEAST_APPEAL).cumsum()
        members, misses = list(chosen), 0
        while len(members) < size:
            member = None
            if members and misses < size:
                out, back = (wishes[0], holdings[1]) if draw.random() < 0.5 else (holdings[0], wishes[1])
                if (pair := out.draw(draw.choice(members), draw)) is not None:
                    pair = back.draw(self._other[pair], draw)
                member = None if pair is None else int(self._own[pair])
            elif misses < 2 * size:
                member = int(seeds.searchsorted(draw.random() * seeds[-1]))
            else:
                member = draw.randrange(self._members)
            misses += 1
            if member is not None and member not in chosen:
                chosen[member], misses = None, 0
                members.append(member)

    @property
    def _sides(self) -> tuple[tuple[Indices, int], ...]:
        return (self._own, self._members), (self._other, self._others)


class _Lists:
    """Each member's pairs, to be drawn by weight."""

    def __init__(self, member: Indices, members: int, weight: Reals) -> None:
        pairs = weight.nonzero()[0]
        self._pairs = pairs[member[pairs].argsort(kind="stable")]
        self._totals = np.append(0.0, weight[self._pairs].cumsum())
        self._ends = self._totals[starts_of(member[pairs], members)].tolist()

    def draw(self, member: int, draw: random.Random) -> int | None:
        low, high = self._ends[member : member + 2]
        if low == high:
            return None
        at = int(self._totals.searchsorted(draw.uniform(low, high), "right"))
        return int(self._pairs[min(at, len(self._pairs)) - 1])
