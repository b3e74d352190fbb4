"""The rules that no flow can keep: ranges on weighted sums, hard or soft. A problem that has any needs a search.

They are stated over *variables*: first the pairs, each worth its number of uses, then the *indicators*, each worth 1
if any pair of its set is used and 0 if none is. So hours and seats are sums of pairs, `together` is a difference of
two pairs, distinct tags are a sum of indicators, and `min_if_used` is a member's pairs less so many of its indicator.
"""

from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Flags, Indices, Values


class Sums(NamedTuple):
    """Sum s adds `weight[k]` times `variable[k]`, for k from `first[s]` to `first[s + 1] - 1`, with no variable twice.

    Its total is a whole number of steps of 10^exponent[s]. Weights are Python integers where 64 bits are too few.
    """

    first: Indices = np.zeros(1, np.int32)
    variable: Indices = NO_INDICES
    weight: Values = NO_VALUES
    exponent: Values = NO_VALUES

    def restricted(self, keep: Flags) -> "Sums":
        """Over only some of the variables, numbered anew."""
        stays = keep[self.variable]
        before = np.concatenate(([0], np.cumsum(stays)), dtype=np.int32)
        number = np.cumsum(keep, dtype=np.int32) - np.int32(1)
        return Sums(before[self.first], number[self.variable[stays]], self.weight[stays], self.exponent)


class Indicators(NamedTuple):
    """Indicator i is variable `problem.pairs + i`. Its set is `pair[first[i]:first[i + 1]]`, which may be empty."""

    first: Indices = np.zeros(1, np.int32)
    pair: Indices = NO_INDICES
    member: Indices = NO_INDICES  # indicator -> the rule number of a worker or task that is an end of all its pairs


class SideRules(NamedTuple):
    """Side rule s has the rule number `problem.rules + s`, and keeps sum s between `low[s]` and `high[s]` steps.

    A problem with side rules is in list form and is no pool. If it has penalties, use costs or `fair` sums, then it
    comes with an objective, if only an empty one. Its groups may cross; plain counts can go there or here.
    """

    sums: Sums = Sums()
    low: Values = NO_VALUES  # or -UNLIMITED. If no whole number of steps is in range, it is one more than `high`.
    high: Values = NO_VALUES  # or UNLIMITED
    penalties: Mapping[int, int | Decimal] = MappingProxyType({})  # soft side rule -> what a whole 1 outside costs, > 0
    indicators: Indicators = Indicators()
    use_costs: Mapping[int, int | Decimal] = MappingProxyType({})  # indicator -> what it adds to the minimised cost
    fair: Sums | None = None  # after the size, the greatest of these is minimised: sums of pairs with one exponent

    def restricted(self, keep: Flags) -> "SideRules":
        """For the problem that keeps only some of its pairs. Rules and indicators keep their order."""
        sets = self.indicators
        as_sums = Sums(sets.first, sets.pair, np.zeros(len(sets.pair), np.int64)).restricted(keep)
        variables = np.append(keep, np.ones(len(sets.member), np.bool_))
        return self._replace(
            sums=self.sums.restricted(variables),
            indicators=Indicators(as_sums.first, as_sums.variable, sets.member),
            fair=None if self.fair is None else self.fair.restricted(variables),
        )
