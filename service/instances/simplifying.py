"""Puts stated rules into a problem: as they are, or in the simplest form that has the same plans at the same costs.

A search's proof is always about the rules as stated, so for a search rules are only ever left out, never changed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.instances.arrays import indices, keys_of
from service.instances.rule_table import Labels, RuleKind, RuleTable
from service.instances.rules import StatedRules
from solvers.flow import laminar
from solvers.kernels.arrays import NONE, Flags, Values
from solvers.kernels.stopping import Stop
from solvers.model.pairs import ends
from solvers.model.problem import LARGEST_COUNT, UNLIMITED, Groups, Problem
from solvers.model.rows import Rows, limits_of
from solvers.model.rules import SideRules, Sums

Doubles = NDArray[np.float64]

_EXACT_IN_DOUBLES = 2.0**53


class Arrangement(NamedTuple):
    problem: Problem
    labels: Labels  # of the groups, and then the side rules
    is_as_stated: bool


def as_stated(problem: Problem, stated: StatedRules, fair: Sums | None) -> Arrangement:
    return _arranged(replace(problem, low=stated.low), stated, fair, stated.table)._replace(is_as_stated=True)


def simplest(problem: Problem, stated: StatedRules, stop: Stop) -> Arrangement:
    """For rules without use costs: a flow if it can be one."""
    table, problem = stated.table, replace(problem, low=stated.low)
    if (_are_counts(table, problem.pairs) & _are_plainly_named(table.labels)).all():
        whole = as_stated(problem, stated, None)  # all are kept, so that a price on any of them stays readable
        if _is_a_flow(whole.problem, stop):
            return whole
    may_bind = _may_bind(problem, table, stop)
    flow = _as_flow(problem, table.take(indices(may_bind)))
    if flow is not None and _is_a_flow(flow.problem, stop):
        return flow
    return _with_only(may_bind, problem, stated, None)


def for_search(problem: Problem, stated: StatedRules, fair: Sums | None, stop: Stop) -> Arrangement:
    problem = replace(problem, low=stated.low)
    return _with_only(_may_bind(problem, stated.table, stop), problem, stated, fair)


def _with_only(keep: Flags, problem: Problem, stated: StatedRules, fair: Sums | None) -> Arrangement:
    keep[[*stated.table.penalties]] = True  # they take part in the unit of a tree's costs
    return _arranged(problem, stated, fair, stated.table.take(indices(keep)))


def _arranged(problem: Problem, stated: StatedRules | None, fair: Sums | None, table: RuleTable) -> Arrangement:
    """Counts become groups, with whole quotas first and slots next, and all other rules side rules."""
    is_count, labels = _are_counts(table, problem.pairs), table.labels
    place = np.where(is_count, np.where(_are_plainly_named(labels), labels.kind, RuleKind.OVERLAP), RuleKind.HOURS)
    order, count = place.argsort(kind="stable").astype(np.int32), np.count_nonzero(is_count)
    counts, others, side = table.take(order[:count]).rows, table.take(order[count:]), None
    if stated is not None and (count < len(order) or fair is not None or len(stated.indicators.sets.member)):
        low, high = others.rows.low, others.rows.high
        side = SideRules(
            Sums(*others.rows[:4]), low, high, others.penalties, stated.indicators.sets, stated.use_costs, fair
        )
    low, high = np.append(problem.low, np.maximum(counts.low, 0)), np.append(problem.high, counts.high)
    problem = replace(problem, low=low, high=high, groups=Groups(counts.first, counts.variable), side=side)
    return Arrangement(problem, labels.take(order), False)


def _are_plainly_named(labels: Labels) -> Flags:
    """Those that a proof names under `quotas` or `slots`."""
    are: Flags = (labels.kind == RuleKind.SLOT) | ((labels.kind == RuleKind.QUOTA) & (labels.member == NONE))
    return are


def _are_counts(table: RuleTable, pairs: int) -> Flags:
    """Hard rules that count each of some pairs once, in a range that a group can have."""
    rows = table.rows
    are: Flags = ~_any_by_rule(rows, (rows.weight != 1) | (rows.variable >= pairs)) & (rows.exponent == 0)
    are &= (rows.low <= LARGEST_COUNT) & (np.maximum(rows.low, 0) <= rows.high) & (rows.high <= UNLIMITED)
    are[[*table.penalties]] = False
    return are


def _any_by_rule(rows: Rows, flags: Flags) -> Flags:
    found: Flags = np.diff(flags.nonzero()[0].searchsorted(rows.first)) > 0
    return found


def _is_a_flow(problem: Problem, stop: Stop) -> bool:
    try:
        laminar.split(problem, stop)
    except laminar.CrossingRulesError:
        return False
    return True


def _as_flow(problem: Problem, table: RuleTable) -> Arrangement | None:
    """With each rule whose weights are all equal turned into a count. None if there are others."""
    table = _without_indicators_of_use(problem, table)
    rows = table.rows
    weight = np.append(rows.weight, 1)[np.where(np.diff(rows.first) > 0, rows.first[:-1], -1)]
    if table.penalties or (rows.weight != weight.repeat(np.diff(rows.first))).any():
        return None
    low, high = np.where(weight > 0, rows.low, -rows.high), np.where(weight > 0, rows.high, -rows.low)
    low = np.maximum(-(-low // abs(weight)), 0)
    high = np.where(high == UNLIMITED, high, np.minimum(high // abs(weight), UNLIMITED))
    counts = Rows(rows.first, rows.variable, np.ones(len(rows.weight), np.int64), 0 * rows.exponent, low, high)
    if not _are_counts(table := table._replace(rows=counts), problem.pairs).all():
        return None
    is_range = _are_whole_members(problem, table) & (table.labels.kind >= RuleKind.HOURS)
    member, least, most = table.labels.member[is_range], problem.low.copy(), problem.high.copy()
    np.maximum.at(least, member, low[is_range].astype(np.int64))
    np.minimum.at(most, member, high[is_range].astype(np.int64))
    if (least > most).any():
        return None
    return _arranged(replace(problem, low=least, high=most), None, None, table.take(indices(~is_range)))


def _without_indicators_of_use(problem: Problem, table: RuleTable) -> RuleTable:
    """For a member that must be used, `min_if_used` is a plain minimum."""
    rows, labels = table.rows, table.labels
    is_minimum = labels.kind == RuleKind.MIN_IF_USED
    is_minimum[is_minimum] = problem.low[labels.member[is_minimum]] > 0
    if not is_minimum.any():
        return table
    last = rows.first[1:][is_minimum] - 1
    first = rows.first - np.append(0, is_minimum.cumsum()).astype(np.int32)
    low = np.where(is_minimum, labels.detail, rows.low)
    return table._replace(
        rows=Rows(first, np.delete(rows.variable, last), np.delete(rows.weight, last), rows.exponent, low, rows.high)
    )


def _are_whole_members(problem: Problem, table: RuleTable) -> Flags:
    """Rules that count all the pairs of their member."""
    degrees = np.concatenate((np.diff(problem.first), np.bincount(problem.task, minlength=problem.tasks), [NONE]))
    rows, labels = table.rows, table.labels
    is_whole: Flags = (np.diff(rows.first) == degrees[labels.member]) & (labels.kind != RuleKind.TOGETHER)
    return is_whole & ~_any_by_rule(rows, rows.variable >= problem.pairs)


def _may_bind(problem: Problem, table: RuleTable, stop: Stop) -> Flags:
    """False for a rule that the pairs' limits and the members' ranges keep by themselves."""
    rows, labels = table.rows, table.labels
    weight = np.clip(rows.weight, -(2**53), 2**53).astype(np.float64)
    most = _greatest_totals(problem, rows, np.maximum(weight, 0), stop)
    least = -_greatest_totals(problem, rows, np.maximum(-weight, 0), stop) if (weight < 0).any() else 0 * most
    if len(whole := indices(_are_whole_members(problem, table) & (least == 0) & (np.diff(rows.first) > 0))):
        lightest = np.minimum.reduceat(np.append(weight, np.inf), rows.first)[whole]
        least[whole] = np.minimum(lightest * problem.low[labels.member[whole]], _EXACT_IN_DOUBLES / 2)
    is_high_safe = (rows.high == UNLIMITED) | ((most < _EXACT_IN_DOUBLES) & (_whole(most) <= rows.high))
    is_low_safe = (rows.low == -UNLIMITED) | ((least > -_EXACT_IN_DOUBLES) & (_whole(least) >= rows.low))
    may_bind: Flags = ~(is_high_safe & is_low_safe)
    return may_bind


def _whole(totals: Doubles) -> Values:
    return totals.clip(-_EXACT_IN_DOUBLES, _EXACT_IN_DOUBLES).astype(np.int64)


def _greatest_totals(problem: Problem, rows: Rows, weight: Doubles, stop: Stop) -> Doubles:
    """No rule's total, by these weights of 0 or more, is greater: each worker, or each task, takes its heaviest."""
    rule, count, is_pair = rows.rule_of_entry(), len(rows.low), rows.variable < problem.pairs
    of_indicators = np.bincount(rule[~is_pair], weight[~is_pair], count)
    is_pair &= weight > 0
    rule, pair, weight = rule[is_pair], rows.variable[is_pair], weight[is_pair]
    limits, totals = limits_of(problem)[pair], []
    for member in ends(problem, pair):
        stop.check()
        taken = _heaviest_first(keys_of(rule, member), weight, limits, problem.high[member])
        totals.append(np.bincount(rule, weight * taken, count))
    greatest: Doubles = np.minimum(*totals) + of_indicators.astype(np.float64)
    return greatest


def _heaviest_first(keys: Values, weight: Doubles, limits: Values, room: Values) -> Values:
    """How much of its limit each entry gets, if those with one key share their room."""
    order, taken = keys.argsort(kind="stable"), limits.copy()
    group = (np.diff(keys[order], prepend=NONE) != 0).cumsum()
    order = order[np.bincount(group, limits[order])[group] > room[order]]  # only these have to share
    if len(order) and weight.min() < weight.max():
        order = order[np.lexsort((-weight[order], keys[order]))]
    before = limits[order].cumsum() - limits[order]
    before -= np.maximum.accumulate(np.where(np.diff(keys[order], prepend=NONE) != 0, before, 0))
    taken[order] = (room[order] - before).clip(0, limits[order])
    return taken
