"""The bound of one step of a tree, and the narrowing of ranges that it allows. All of it is in whole numbers.

Where 64 bits might not hold a step's numbers, they are Python's integers, and the schedules' paths are first sought
with costs that are rounded down. No variable is negative, so that can only lower a bound.
"""

from typing import NamedTuple

import numpy as np

from solvers.checker.search import paths
from solvers.checker.search.graphs import FAR, Graph
from solvers.kernels.arrays import Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.problem import UNLIMITED
from solvers.model.programme import Programme
from solvers.model.rows import Rows


class UnboundedError(ValueError):
    """Names a price that bounds nothing."""


class Ranges(NamedTuple):
    """At one node of a tree: those of the variables, and after them those of the priced rules' totals."""

    lower: Values
    upper: Values


class Parts(NamedTuple):
    """A bound, apart from the schedules' paths."""

    total: int
    reduced: Values  # by variable
    loose: Indices  # the variables that are not layers of the graph


class Pricer:
    """Works in units of 10^exponent, which is fine enough for the costs and for every price."""

    def __init__(self, programme: Programme, priced: Rows, exponents: Values, dearest: Values, reach: Values) -> None:
        """`dearest` is each rule's largest absolute price, and `reach` each variable's greatest finite value."""
        own = (exponents + priced.exponent).tolist()
        self.exponent = min([programme.exponent, *own])
        self.scale: int = 10 ** (programme.exponent - self.exponent)
        factor = big_integers.array([10 ** (each - self.exponent) for each in own])
        self._rule, self._priced, self._reach = priced.rule_of_entry(), priced, reach
        self._has_low, self._has_high = priced.low != -UNLIMITED, priced.high != UNLIMITED
        self._is_endless: Flags = programme.upper == UNLIMITED

        ends = big_integers.magnitude(priced.low[self._has_low]) + big_integers.magnitude(priced.high[self._has_high])
        spans = big_integers.total(reach + 1)
        widest = ends + big_integers.magnitude(priced.weight) * spans + 1
        largest = big_integers.dot(dearest + 1, factor) * widest
        largest += (big_integers.magnitude(programme.cost) + 1) * self.scale * spans
        self._is_narrow = largest < FAR // 4
        self._type = np.int64 if self._is_narrow else object
        self._factor, self._weight = factor.astype(self._type), priced.weight.astype(self._type)
        self._cost = programme.cost.astype(self._type) * self.scale

    def parts(self, prices: Values, ranges: Ranges, loose: Indices, has_costs: bool) -> Parts:
        price = np.zeros(len(self._factor), self._type)
        price[: len(prices)] = prices
        price *= self._factor
        variables, is_positive = len(self._cost), price > 0
        ends = np.where(is_positive, ranges.lower[variables:], ranges.upper[variables:])
        if (is_open := (price != 0) & (abs(ends) == UNLIMITED)).any():
            raise UnboundedError(f"price {is_open.argmax()}")
        reduced = self._cost.copy() if has_costs else np.zeros_like(self._cost)
        np.subtract.at(reduced, self._priced.variable, price[self._rule] * self._weight)
        own = reduced[loose]
        if (is_open := (own < 0) & self._is_endless[loose]).any():
            rules = self._rule[self._priced.variable == loose[is_open.argmax()]]
            raise UnboundedError(f"price {rules[0]}" if len(rules) else "a price that is left out")
        values = np.where(own < 0, ranges.upper[loose], ranges.lower[loose])
        return Parts(big_integers.dot(price, ends) + big_integers.dot(own, values), reduced, loose)

    def exceeds(self, parts: Parts, graph: Graph, ranges: Ranges, limit: int, stop: Stop) -> tuple[bool, int]:
        """Whether the bound is above the limit; and if it is not, the bound."""
        cost, shift = self._layer_costs(parts, graph, limit)
        lower, upper = self._of_variables(ranges)
        length = paths.shortest(graph, cost, lower, upper, np.empty(graph.nodes, np.int64))
        if length == FAR or parts.total + (length << shift) > limit:
            return True, 0
        if not self._is_narrow:
            length = paths.shortest_of_any_length(graph, parts.reduced[graph.variable], lower, upper, stop)
        return parts.total + length > limit, parts.total + length

    def narrowed(self, parts: Parts, graph: Graph, ranges: Ranges, limit: int) -> Ranges | None:
        """The variables' ranges, less the values that take the bound above the limit. None if it is so already."""
        cost, shift = self._layer_costs(parts, graph, limit)
        lower, upper = (ends.copy() for ends in self._of_variables(ranges))
        distances = np.empty((2, graph.nodes), np.int64)
        length = paths.shortest(graph, cost, lower, upper, distances[0])
        room = limit - parts.total - (length << shift)
        if length == FAR or room < 0:
            return None
        paths.narrow(graph, cost, lower, upper, distances, min(length + (room >> shift), FAR))
        loose = parts.loose[(parts.reduced[parts.loose] != 0) & (lower[parts.loose] < upper[parts.loose])]
        loose = loose[~self._is_endless[loose]]
        own, spans = (
            big_integers.holding(parts.reduced[loose], FAR * 4 * (not self._is_narrow) + room),
            upper[loose] - lower[loose],
        )
        cut = (spans - np.minimum(room // abs(own), spans)).astype(np.int64)
        upper[loose] -= cut * (own > 0)
        lower[loose] += cut * (own < 0)
        return Ranges(lower, upper)

    def _of_variables(self, ranges: Ranges) -> Ranges:
        return Ranges(*(ends[: len(self._cost)].astype(np.int64, copy=False) for ends in ranges))

    def _layer_costs(self, parts: Parts, graph: Graph, limit: int) -> tuple[Values, int]:
        """In units of 2^shift. A cost that alone takes any path above the limit is cut down to that."""
        cost = parts.reduced[graph.variable]
        if self._is_narrow:
            return cost, 0
        reach = self._reach[graph.variable]
        cost = np.minimum(cost, 2 * (abs(limit - parts.total) - big_integers.dot(np.minimum(cost, 0), reach)) + 1)
        shift = (big_integers.dot(abs(cost), reach) // (FAR // 4)).bit_length()
        return (cost >> shift).astype(np.int64), shift
