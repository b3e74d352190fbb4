"""Arithmetic on whole proofs. Bounds add up: prices for some costs plus prices for others bound the sum of the two."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from solvers.kernels.arrays import Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.solution import Prices
from solvers.rounds.uncrossing import nested_sum


def mapped(prices: Prices, change: Callable[[Values], Values]) -> Prices:
    """With the rules' and odd sets' prices changed, and with no price for the size and no exponent."""
    sets = prices.odd_sets and prices.odd_sets._replace(price=change(prices.odd_sets.price))
    return Prices(change(prices.rule), 0, sets)


def in_unit(prices: Prices, exponent: int) -> Prices:
    """In units of 10^exponent, rounded up."""
    places = prices.exponent - exponent
    if not places:
        return prices
    per_pair = prices.per_pair * 10**places if places > 0 else -(-prices.per_pair // 10**-places)
    shifted = mapped(prices, lambda values: big_integers.shifted(values, places))
    return shifted._replace(per_pair=per_pair, exponent=exponent)


def narrow(prices: Prices) -> Prices:
    """In 64 bits."""
    narrowed = mapped(prices, lambda values: values.astype(np.int64, copy=False))
    return narrowed._replace(per_pair=int(prices.per_pair), exponent=prices.exponent)


def rounded_up(prices: Prices) -> Prices:
    """To whole numbers of 64 bits."""
    return narrow(in_unit(prices, 0))


def difference(prices: Prices, part: Prices) -> Prices:
    """The part has the same odd sets, a unit that is no coarser, and no price for the size."""
    prices = in_unit(prices, part.exponent)
    sets = prices.odd_sets
    if sets is not None and part.odd_sets is not None:
        sets = sets._replace(price=big_integers.add(sets.price, -part.odd_sets.price))
    return prices._replace(rule=big_integers.add(prices.rule, -part.rule), odd_sets=sets)


def total(layers: Sequence[Prices], stop: Stop) -> Prices:
    if len(layers) == 1:
        return layers[0]
    exponent = min(layer.exponent for layer in layers)
    layers = [in_unit(layer, exponent) for layer in layers]
    sets, rule = None, reduce(big_integers.add, (layer.rule for layer in layers))
    if families := [layer.odd_sets for layer in layers if layer.odd_sets is not None]:
        sets, gains = nested_sum(families, stop)
        rule = big_integers.add(rule, gains)
    return Prices(rule, sum(layer.per_pair for layer in layers), sets, exponent)
