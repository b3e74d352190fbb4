"""Whether a tree is well formed and within the limits. The rest of the checker relies on this."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.checker.search.graphs import FAR
from solvers.kernels.arrays import NO_INDICES, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import EXPONENT_RANGE
from solvers.model.problem import UNLIMITED
from solvers.model.programme import Programme
from solvers.model.rows import Rows, counts, joined
from solvers.model.trees import MOST_DEPTH, MOST_PRICES, MOST_STEPS, Priced, Split, Tree


class FaultError(ValueError):
    """Why a tree proves nothing, as a clause."""


class Form(NamedTuple):
    kept: Rows  # in 64 bits
    order: Indices  # the schedules' variables, with each kept rule's slacks straight after its last other variable
    priced: Rows
    dearest: Values  # priced rule -> its largest absolute price
    reach: Values  # variable -> its upper limit; for a slack that has none, the most that its rule can need
    ends: list[int]  # step -> the first step after its subtree
    sum_positions: dict[int, int]  # the tree's own sum -> its place among the priced rules

    def position_of(self, split: Split) -> int:
        """Among the ranges of a node."""
        return split.number if split.kind == "variable" else len(self.reach) + self.sum_positions[split.number]


def form_of(programme: Programme, tree: Tree) -> Form:
    ends, own = _subtree_ends(tree.steps), len(programme.rows.low)
    variables = np.concatenate([NO_INDICES, *(schedule.variables for schedule in tree.schedules)])
    kept = np.concatenate([NO_INDICES, *(schedule.rules for schedule in tree.schedules)])
    _need_distinct(variables, programme.decisions, "a variable is in the schedules twice")
    _need_distinct(kept, own, "a rule is kept twice")
    _need_distinct(np.concatenate((kept, tree.priced)), own + len(tree.sums), "a rule is priced twice, or also kept")
    for terms in tree.sums:
        _need_distinct(terms, programme.decisions, "a variable is in a sum twice")
    if len(tree.exponents) != len(tree.priced) or big_integers.magnitude(tree.exponents) > EXPONENT_RANGE:
        raise FaultError(f"each priced rule needs an exponent that is at most {EXPONENT_RANGE} from 0")
    positions = {rule - own: at for at, rule in enumerate(tree.priced.tolist()) if rule >= own}
    for at, step in enumerate(tree.steps):
        if isinstance(step, Split):
            is_known = step.number in (range(programme.decisions) if step.kind == "variable" else positions)
            if not is_known or abs(step.at) >= FAR // 4:
                raise FaultError(f"step {at} splits on something that is no variable or priced sum, or at no count")
    sums = [counts(np.array([0, len(terms)], np.int32), terms) for terms in tree.sums]
    priced = joined([programme.rows, *sums]).take(tree.priced)
    rows, reach = _in_64_bits(programme, programme.rows.take(kept))
    return Form(rows, _order(programme, tree, rows, variables), priced, _dearest(tree), reach, ends, positions)


def _subtree_ends(steps: Sequence[Priced | Split]) -> list[int]:
    if len(steps) > MOST_STEPS:
        raise FaultError(f"it has more than {MOST_STEPS:,} steps")
    ends, depths = [0] * len(steps), [0] * len(steps)
    for at in reversed(range(len(steps))):
        step, end = steps[at], at + 1
        for _ in range(2 if isinstance(step, Split) else int(step.kind == "tighten")):
            if end == len(steps):
                raise FaultError(f"a branch is missing after step {at}")
            end, depths[at] = ends[end], max(depths[at], depths[end] + isinstance(step, Split))
        ends[at] = end
    if not steps or ends[0] < len(steps):
        raise FaultError(f"the tree is whole before step {ends[0]}" if steps else "it has no steps")
    if depths[0] > MOST_DEPTH:
        raise FaultError(f"it is more than {MOST_DEPTH:,} splits deep")
    return ends


def _need_distinct(numbers: Indices, count: int, fault: str) -> None:
    if len(numbers) and not 0 <= numbers.min() <= numbers.max() < count:
        raise FaultError("it names a rule or a variable that the instance does not have")
    if len(numbers) and np.bincount(numbers).max() > 1:
        raise FaultError(fault)


def _dearest(tree: Tree) -> Values:
    lists = [step.prices for step in tree.steps if isinstance(step, Priced)]
    if sum(map(len, lists)) > MOST_PRICES:
        raise FaultError(f"it has more than {MOST_PRICES:,} prices")
    if max(map(len, lists)) > len(tree.priced):
        raise FaultError("a step has more prices than there are priced rules")
    dearest = np.zeros(len(tree.priced), np.int64)
    for prices in lists:
        if prices.dtype.hasobject or prices.min(initial=0) < -FAR or prices.max(initial=0) > FAR:
            dearest, prices = dearest.astype(object), prices.astype(object)
        np.maximum(dearest[: len(prices)], abs(prices), out=dearest[: len(prices)])
    return dearest


def _in_64_bits(programme: Programme, kept: Rows) -> tuple[Rows, Values]:
    """The kept rules, and each variable's reach."""
    is_endless = programme.upper == UNLIMITED
    reach, rule = np.where(is_endless, programme.lower, programme.upper), kept.rule_of_entry()
    spans = np.zeros(
        len(kept.low), object if big_integers.dot(abs(kept.weight), reach[kept.variable] + 1) > FAR else np.int64
    )
    np.add.at(spans, rule, abs(kept.weight).astype(spans.dtype) * (reach[kept.variable] + 1))
    for ends in (kept.low, kept.high):
        spans = big_integers.add(spans, np.where(abs(ends) == UNLIMITED, 0, abs(ends)))
    if big_integers.magnitude(spans) >= FAR // 8:
        raise FaultError("a schedule keeps a rule whose totals need more than 17 digits")
    kept = kept._replace(**{name: getattr(kept, name).astype(np.int64) for name in ("weight", "low", "high")})
    slacks = is_endless[kept.variable]
    reach[kept.variable[slacks]] += spans[rule[slacks]].astype(np.int64) // abs(kept.weight[slacks]) + 1
    return kept, reach


def _order(programme: Programme, tree: Tree, kept: Rows, variables: Indices) -> Indices:
    numbers, rule = np.arange(len(tree.schedules)), kept.rule_of_entry()
    home, place = np.full((2, len(programme.lower)), -1)
    home[variables] = numbers.repeat([len(schedule.variables) for schedule in tree.schedules])
    place[variables] = np.arange(len(variables))
    is_slack = kept.variable >= programme.decisions
    keeper = numbers.repeat([len(schedule.rules) for schedule in tree.schedules])[rule]
    if (strays := ~is_slack & (home[kept.variable] != keeper)).any():
        raise FaultError(f"schedule {keeper[strays.argmax()]} keeps a rule that counts a variable outside it")
    last = np.full(len(kept.low), -1)
    np.maximum.at(last, rule, place[kept.variable])
    places = np.concatenate((np.arange(len(variables)), last[rule[is_slack]]))
    order: Indices = np.concatenate((variables, kept.variable[is_slack]))[places.argsort(kind="stable")]
    return order
