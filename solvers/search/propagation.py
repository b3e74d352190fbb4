"""Narrows the variables' ranges by interval reasoning on the priced rules, as the checker does after every step."""

from typing import NamedTuple

import numpy as np

from solvers.checker.search.intervals import MOST_PASSES
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.search.arrays import starts_of
from solvers.search.compilation import ENDLESS
from solvers.search.model import Model


class Constraints(NamedTuple):
    """Rules without their slacks, and with the ranges that the slacks allow."""

    first: Indices
    variable: Indices
    weight: Values
    low: Values
    high: Values


def constraints_of(model: Model, priced: Indices) -> Constraints:
    rows = model.rows.take(priced[model.is_narrow[priced]])
    rule, weight, is_slack = rows.rule_of_entry(), rows.weight.astype(np.int64), rows.variable >= model.decisions
    low, high = (ends.clip(-ENDLESS, ENDLESS).astype(np.int64) for ends in (rows.low, rows.high))
    slack = rows.variable[is_slack]
    ends = weight[is_slack] * model.lower[slack], weight[is_slack] * model.upper[slack]
    np.subtract.at(low, rule[is_slack], np.maximum(*ends))
    np.subtract.at(high, rule[is_slack], np.minimum(*ends))
    return Constraints(starts_of(rule[~is_slack], len(low)), rows.variable[~is_slack], weight[~is_slack], low, high)


@kernel
def propagate(rules: Constraints, lower: Values, upper: Values) -> bool:
    """Returns False if a rule cannot be kept."""
    for _ in range(MOST_PASSES):
        changes = 0
        for rule in range(len(rules.low)):
            least, most, widest = _activity(rules, rule, lower, upper)
            headroom, footroom = rules.high[rule] - least, most - rules.low[rule]
            if min(headroom, footroom) < 0:
                return False
            if min(headroom, footroom) >= widest:
                continue
            changes += 1
            for entry in range(rules.first[rule], rules.first[rule + 1]):
                variable, weight = rules.variable[entry], rules.weight[entry]
                bottom, top = lower[variable], upper[variable]
                if bottom < top and weight:
                    rise, fall = (headroom, footroom) if weight > 0 else (footroom, headroom)
                    upper[variable] = min(top, bottom + rise // abs(weight))
                    lower[variable] = max(bottom, top - fall // abs(weight))
                    if lower[variable] > upper[variable]:
                        return False
        if not changes:
            break
    return True


@inlined
def _activity(rules: Constraints, rule: int, lower: Values, upper: Values) -> tuple[int, int, int]:
    """The least and the greatest total, and the most that one variable can move it."""
    least, most, widest = 0, 0, 0
    for entry in range(np.uint64(rules.first[rule]), np.uint64(rules.first[rule + 1])):
        variable, weight = np.uint32(rules.variable[entry]), rules.weight[entry]
        one, other = weight * lower[variable], weight * upper[variable]
        least, most, widest = least + min(one, other), most + max(one, other), max(widest, abs(one - other))
    return least, most, widest
