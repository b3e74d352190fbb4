"""Propagation: a priced rule rules out the values with which the other variables could no longer keep it."""

from typing import NamedTuple

import numpy as np

from solvers.checker.search.graphs import FAR
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.compiling import kernel
from solvers.model import big_integers
from solvers.model.problem import UNLIMITED
from solvers.model.programme import Programme
from solvers.model.rows import Rows

MOST_PASSES = 10
"""Two rules could otherwise take turns at narrowing a wide range by one."""


class Intervals(NamedTuple):
    """Rules over pairs and indicators alone. Their ranges are widened by all that their slacks can add."""

    first: Indices
    variable: Indices
    weight: Values
    low: Values
    high: Values


def intervals_of(programme: Programme, priced: Rows) -> Intervals:
    rule, is_slack = priced.rule_of_entry(), priced.variable >= programme.decisions
    top = np.where(programme.upper == UNLIMITED, programme.lower, programme.upper)[priced.variable]
    spans = big_integers.add(*(np.where(abs(ends) == UNLIMITED, 0, abs(ends)) for ends in (priced.low, priced.high)))
    largest = big_integers.dot(abs(priced.weight), top + 1) + big_integers.magnitude(spans)
    spans, weight = big_integers.holding(spans, largest), big_integers.holding(priced.weight, largest)
    np.add.at(spans, rule, abs(weight) * (top + 1))
    is_narrow = spans < FAR // 8
    low = np.where(is_narrow, np.maximum(priced.low, -FAR), -FAR).astype(np.int64)
    high = np.where(is_narrow, np.minimum(priced.high, FAR), FAR).astype(np.int64)
    weight = np.where(is_narrow[rule], weight, 0).astype(np.int64)

    slack, own, times = priced.variable[is_slack], rule[is_slack], weight[is_slack]
    ends = times * programme.lower[slack], times * top[is_slack]
    np.subtract.at(low, own, np.maximum(*ends))
    np.subtract.at(high, own, np.minimum(*ends))
    is_endless = programme.upper[slack] == UNLIMITED
    low[own[is_endless & (times > 0)]], high[own[is_endless & (times < 0)]] = -FAR, FAR
    entries = (~is_slack & (weight != 0)).nonzero()[0]
    first = entries.searchsorted(priced.first).astype(np.int32)
    return Intervals(first, priced.variable[entries], weight[entries], low, high)


@kernel
def propagate(rules: Intervals, lower: Values, upper: Values) -> bool:
    """Narrows the ranges in place. Returns whether every rule can still be kept."""
    for _ in range(MOST_PASSES):
        has_changed = False
        for rule in range(len(rules.low)):
            spare_above, spare_below = rules.high[rule], -rules.low[rule]
            for entry in range(rules.first[rule], rules.first[rule + 1]):
                weight, variable = rules.weight[entry], rules.variable[entry]
                spare_above -= min(weight * lower[variable], weight * upper[variable])
                spare_below += max(weight * lower[variable], weight * upper[variable])
            if spare_above < 0 or spare_below < 0:
                return False
            for entry in range(rules.first[rule], rules.first[rule + 1]):
                weight, variable = rules.weight[entry], rules.variable[entry]
                least, most = lower[variable], upper[variable]
                if abs(weight) * (most - least) > min(spare_above, spare_below):
                    up, down = (spare_above, spare_below) if weight > 0 else (spare_below, spare_above)
                    lower[variable] = max(least, most - down // abs(weight))
                    upper[variable] = min(most, least + up // abs(weight))
                    has_changed = True
                    if lower[variable] > upper[variable]:
                        return False
        if not has_changed:
            break
    return True
