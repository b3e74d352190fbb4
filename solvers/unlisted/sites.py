"""Points that repeat. Members that share a point and their rules are one *site*, and a flow runs between the sites.

Each member then takes its site's price, and the site's assignments are dealt out in turn.
"""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers import routing
from solvers.cardinality.answers import plan_of
from solvers.kernels.arrays import NO_INDICES, Values
from solvers.kernels.stopping import Stop
from solvers.model.doubles import Doubles
from solvers.model.listing import Found, Whole
from solvers.model.points import Points
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.solution import Prices, Solution
from solvers.rounds.scaling import solve

_LEAST_SAVING = 30
"""With fewer cells than this for each pair of sites, sifting the points is quicker than the flow."""

_MOST_PAIRS = 4_000_000


class Sites(NamedTuple):
    of_member: Values  # the workers' sites come first
    first_member: Values  # by site
    workers: int  # the number of their sites

    @property
    def pairs(self) -> int:
        return self.workers * (len(self.first_member) - self.workers)


def sites_of(whole: Whole, points: Points) -> Sites | None:
    """None if that would save little. With one side's limits at 1, no pair can be used twice."""
    frame, sides = whole.frame, (slice(whole.frame.workers), slice(whole.frame.workers, None))
    if whole.priorities is not None or min(frame.high[side].max() for side in sides) > 1:
        return None
    by_first_axis = [len(np.unique(vectors[:, 0])) for vectors in (points.left, points.right)]
    most = min(_MOST_PAIRS, frame.workers * frame.tasks // _LEAST_SAVING)
    if by_first_axis[0] * by_first_axis[1] > most:
        return None
    (first, of_worker), (other, of_task) = (
        _grouped(vectors, frame.low[side], frame.high[side])
        for vectors, side in zip((points.left, points.right), sides, strict=True)
    )
    sites = Sites(np.append(of_worker, of_task + len(first)), np.append(first, other + frame.workers), len(first))
    return sites if sites.pairs <= most else None


def _grouped(vectors: Doubles, low: Values, high: Values) -> tuple[Values, Values]:
    keys = np.column_stack((vectors.view(np.int64), low, high))
    _, first, group = np.unique(keys.view(f"V{keys.shape[1] * 8}").ravel(), return_index=True, return_inverse=True)
    return first, group


def solutions(whole: Whole, points: Points, sites: Sites, stop: Stop) -> Generator[Found, Values, None]:
    """Yields one, which overcharges no cell."""
    frame, first, counts = whole.frame, sites.first_member, np.bincount(sites.of_member)
    left, right = first[: sites.workers], first[sites.workers :] - frame.workers
    high = np.where(frame.high[first] > UNLIMITED // frame.members, UNLIMITED, frame.high[first] * counts)
    starts = np.zeros(len(left) + 1, np.int32)
    merged = whole._replace(
        frame=Problem(len(left), len(right), starts, NO_INDICES, frame.low[first] * counts, high, frame.size),
        source=points._replace(left=points.left[left], right=points.right[right]),
    ).listing(np.arange(sites.pairs), stop)
    problem = replace(merged.problem, most=np.full(sites.pairs, frame.members))  # more than any plan can use
    ran, found = solve(problem, merged.objective, routing.choose(problem, merged.objective, "auto", stop), stop)

    def spread(prices: Prices | None) -> Prices | None:
        return None if prices is None else prices._replace(rule=prices.rule[sites.of_member])

    ends = np.divmod(found.plan.used.astype(np.int64).repeat(found.plan.uses), len(right))
    workers, tasks = _dealt(ends[0], sites.of_member, counts), _dealt(ends[1] + len(left), sites.of_member, counts)
    listing = whole.listing(np.sort(workers * frame.tasks + (tasks - frame.workers)), stop)
    proofs = spread(found.size_proof), spread(found.objective_proof), spread(found.infeasible_proof)
    yield Found(ran, listing, Solution(plan_of(np.arange(len(workers), dtype=np.int32)), *proofs))


def _dealt(site_of_use: Values, site_of_member: Values, counts: Values) -> Values:
    """The member that gets each use."""
    order = site_of_use.argsort(kind="stable")
    site, members = site_of_use[order], np.empty(len(order), np.int64)
    turn = np.arange(len(site)) - site.searchsorted(site)
    members[order] = site_of_member.argsort(kind="stable")[(counts.cumsum() - counts)[site] + turn % counts[site]]
    return members
