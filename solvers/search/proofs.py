"""What a search of the tree writes down, and the proof that is made from that once the target is known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_VALUES, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import join
from solvers.model.trees import Priced, Split, Tree
from solvers.search.arrays import where
from solvers.search.relaxation import Relaxation

_CHECK_PER_STEP, _CHECK_PER_ENTRY, _CHECK_PER_ARC, _WRITING_PER_PRICE = 2e-4, 2e-8, 2e-8, 3e-7
"""Seconds, fitted to the benchmark's proofs. The search keeps so much of its time back for the checker."""

_CHECK_PER_COMPILING = 1.5
"""The checker builds its own diagrams, in so many times the work of ours."""


class Bounded(NamedTuple):
    """A leaf if its bound reaches the target. Otherwise a `tighten`, or nothing if it narrowed no range."""

    value: float
    steps: Values
    narrows: bool | None  # None: it was a leaf when it was made


class Settled(NamedTuple):
    """A leaf that needs no floating point: every variable is fixed, or propagation has left no values."""

    values: Values | None


Entry = Bounded | Settled | Split
EMPTY = Settled(None)


def limit_for(relaxation: Relaxation, target: int) -> float:
    """A bound above this reaches the target."""
    limit = relaxation.real(target - relaxation.model.programme.unit)
    return limit + 1e-15 * abs(limit)


def seconds_to_check(relaxation: Relaxation, steps: int, arcs: int) -> float:
    """Such a tree, and to write it. The arcs are those of all its nodes together."""
    entries = len(relaxation.columns.row) + len(relaxation.columns.cost)
    per_step = _CHECK_PER_STEP + _CHECK_PER_ENTRY * entries + _WRITING_PER_PRICE * len(relaxation.grid)
    return _CHECK_PER_COMPILING * relaxation.parts.work + steps * per_step + _CHECK_PER_ARC * arcs


def tree_of(relaxation: Relaxation, entries: Sequence[Entry], target: int) -> Tree:
    """The entries are in preorder, and were made for this target or a higher one."""
    kept, priced, programme = (
        _pruned(entries, limit_for(relaxation, target)),
        relaxation.parts.priced,
        relaxation.model.programme,
    )
    places = relaxation.places
    if any(isinstance(entry, Settled) and entry.values is not None for entry in kept):
        rules = np.append(priced, [-1] * len(relaxation.sums))
        places = np.where(np.isin(rules, relaxation.model.slack_rule), np.minimum(places, 0), places)
    factors = big_integers.array([10**more for more in (relaxation.places - places).tolist()])
    steps = [_step_of(relaxation, entry, factors, places) for entry in kept]

    is_used = np.arange(len(places)) >= len(priced)
    is_used[: len(priced)] = relaxation.model.is_narrow[priced]  # the checker propagates them, whatever their prices
    for step in steps:
        if isinstance(step, Priced):
            is_used[: len(step.prices)] |= step.prices != 0
    rows = where(is_used)
    rules = np.concatenate((priced, len(programme.rows.low) + np.arange(len(relaxation.sums))), dtype=np.int32)
    exponents = places + programme.exponent - relaxation.rows.exponent
    steps = [_among(step, rows) if isinstance(step, Priced) else step for step in steps]
    bound = join(target, programme.exponent)
    return Tree(relaxation.parts.schedules(), rules[rows], exponents[rows], relaxation.sums, steps, bound)


def _pruned(entries: Sequence[Entry], limit: float) -> list[Entry]:
    """A node whose bound reaches the target loses its subtree. Leaves, and only they, then have `narrows` False."""
    kept: list[Entry] = []
    skipping = 0  # so many subtrees
    for entry in entries:
        children = 2 if isinstance(entry, Split) else int(isinstance(entry, Bounded) and entry.narrows is not None)
        if skipping:
            skipping += children - 1
        elif not isinstance(entry, Bounded):
            kept.append(entry)
        elif entry.value > limit:
            kept.append(entry._replace(narrows=False))
            skipping = children
        elif entry.narrows:
            kept.append(entry)
    return kept


def _step_of(relaxation: Relaxation, entry: Entry, factors: Values, places: Values) -> Priced | Split:
    if isinstance(entry, Split):
        return entry
    if isinstance(entry, Bounded):
        largest = (big_integers.magnitude(entry.steps) + 1) * big_integers.magnitude(factors)
        prices = big_integers.holding(entry.steps, largest) * big_integers.holding(factors, largest)
        return Priced("tighten" if entry.narrows else "bound", prices)
    if entry.values is None:
        return Priced("empty", NO_VALUES)
    model, breaches = relaxation.model, np.zeros(len(places), np.int64)
    own = [*model.breaches(entry.values)[relaxation.parts.priced], *model.breaches_of_held(entry.values)]
    breaches[: len(own)] = own
    if breaches.any():
        return Priced("empty", breaches)
    return Priced("bound", _marginal_prices(relaxation, entry.values, places))


def _marginal_prices(relaxation: Relaxation, values: Values, places: Values) -> Values:
    """Where all else is fixed, the cost of each rule's dearest slack in use makes the bound the plan's exact cost."""
    model, prices = relaxation.model, [0] * len(places)
    rows = {rule: row for row, rule in enumerate(relaxation.parts.priced.tolist())}
    is_used = (values > model.lower)[model.decisions :]
    is_spare = ~is_used & (model.lower < model.upper)[model.decisions :] & (model.programme.cost[model.decisions :] < 0)
    for slack in [*is_spare.nonzero()[0].tolist(), *is_used.nonzero()[0][::-1].tolist()]:
        if (row := rows.get(int(model.slack_rule[slack]))) is not None:
            cost = int(model.programme.cost[model.decisions + slack]) * 10 ** -int(places[row])
            prices[row] = cost // int(model.slack_weight[slack])
    return big_integers.array(prices)


def _among(step: Priced, rows: Indices) -> Priced:
    prices = step.prices[rows] if len(step.prices) else step.prices
    return step._replace(prices=prices[: prices.nonzero()[0].max(initial=-1) + 1])
