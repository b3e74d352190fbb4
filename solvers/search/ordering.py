"""The order of a block's variables. A diagram is narrow when few rules are open at once."""

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.model.rows import Rows
from solvers.search.arrays import Reals, greatest_by_row

_SMALL_BLOCK = 8
"""Any order will do for so few variables."""

_SWEEPS = 3


def places_of(rules: Rows, block: Indices, blocks: int, pairs: int) -> Reals:
    """A key for each variable. Each block takes the best of a few orders, by the sum of its rules' spans.

    Every rule has a variable, and all its variables are in one block. `block` is `blocks` for any other variable.
    """
    natural, sizes = np.arange(len(block), dtype=np.float64), np.bincount(block, minlength=blocks + 1)
    rule, length = rules.rule_of_entry(), np.diff(rules.first)
    home = block[rules.variable[rules.first[:-1]]]
    is_partial = (length < sizes[home])[rule]
    best = natural
    if sizes[:blocks].max(initial=0) > _SMALL_BLOCK and is_partial.any():
        variable, rule = rules.variable[is_partial], rule[is_partial]
        least = np.full(blocks + 1, np.inf)
        for key in (natural, *(_least(variable, by, len(block)) for by in (rule, length[rule] * len(length) + rule))):
            for sweep in range(_SWEEPS):
                place = _ranks(block, _pulled(key, variable, rule) if sweep else key)
                spans = greatest_by_row(rules.first, place[rules.variable], 0)
                spans += greatest_by_row(rules.first, -place[rules.variable], 0)
                total, key = np.bincount(home, spans, blocks + 1), place.astype(np.float64)
                best, least = np.where((total < least)[block], key, best), np.minimum(least, total)
    return _with_indicators_first(best, rules, pairs)


def _least(variable: Indices, keys: Values | Indices, variables: int) -> Reals:
    least = np.full(variables, np.inf)
    np.minimum.at(least, variable, keys.astype(np.float64))
    return least


def _ranks(block: Indices, key: Reals) -> Values:
    ranks = np.empty(len(key), np.int64)
    ranks[np.lexsort((key, block))] = np.arange(len(key))
    return ranks


def _pulled(place: Reals, variable: Indices, rule: Indices) -> Reals:
    """Each variable moves to the centres of its rules, the short ones above all (FORCE: Aloul et al., 2003)."""
    pull = 1 / np.bincount(rule)[rule]
    centre = np.bincount(rule, place[variable] * pull)[rule]
    strength = np.bincount(variable, pull**2, len(place))
    moved = np.bincount(variable, centre * pull**2, len(place)) / np.maximum(strength, 1e-300)
    return np.where(strength > 0, moved + 1e-6 * (place - moved), place)


def _with_indicators_first(place: Reals, rules: Rows, pairs: int) -> Reals:
    """An indicator goes just before the latest start of a rule that ties it to pairs."""
    is_pair = rules.variable < pairs
    if is_pair.all():
        return place
    rule, start = rules.rule_of_entry(), np.full(len(rules.low), np.inf)
    np.minimum.at(start, rule[is_pair], place[rules.variable[is_pair]])
    ties = ~is_pair & np.isfinite(start[rule])
    ahead = np.full(len(place), -np.inf)
    np.maximum.at(ahead, rules.variable[ties], start[rule[ties]] - 0.5)
    return np.where(np.isfinite(ahead), ahead, place)
