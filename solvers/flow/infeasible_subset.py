"""Turns a cut that proves a problem infeasible into a small infeasible subset of its rules, by a deletion filter.

A price of -1 names a rule whose minimum demands, and +1 one whose maximum limits. A pair with a positive reduced value
is in the subset with its own limit. Prices are changed one at a time, and only while the bound stays negative.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.network import PLENTY
from solvers.flow.rule_sets import Sets, pairs_of_rules
from solvers.kernels.arrays import Bytes, Flags, Values
from solvers.kernels.compiling import kernel, step
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Problem
from solvers.model.solution import Prices


class _Ranges(NamedTuple):
    low: Values
    high: Values
    most: Values
    pinned: Flags


class _Proof(NamedTuple):
    price: Values
    reduced: Values  # pair -> its reduced value


def infeasible_subset(problem: Problem, cut: Values, per_pair: int, stop: Stop) -> Prices:
    sets = pairs_of_rules(problem, stop)
    most = np.ones(problem.pairs, np.int64) if problem.most is None else problem.most
    ranges = _Ranges(problem.low, problem.high, most, np.zeros(problem.pairs, np.bool_))
    if problem.pinned is not None:
        ranges.pinned[problem.pinned] = True
    proof = _Proof(np.zeros(problem.rules, np.int64), np.full(problem.pairs, -per_pair, np.int64))
    bound = _adopt(sets, ranges, proof, cut, stop.flag)
    if isinstance(problem.size, int) and per_pair:
        bound += per_pair * min(problem.size, PLENTY) + (int(most.sum()) if per_pair < 0 else -int(ranges.pinned.sum()))

    bound = _drop_needless(sets, ranges, proof, bound, stop.flag)
    bound = _replace_pairs_by_rules(sets, ranges, proof, bound, False, stop.flag)
    if (proof.reduced > 0).any():
        rules_only = _Proof(proof.price.copy(), proof.reduced.copy())
        weaker_bound = _replace_pairs_by_rules(sets, ranges, rules_only, bound, True, stop.flag)
        if not (rules_only.reduced > 0).any():
            proof, bound = rules_only, weaker_bound
    _drop_needless(sets, ranges, proof, bound, stop.flag)
    stop.check()
    return Prices(proof.price, per_pair)


@kernel
def _adopt(sets: Sets, ranges: _Ranges, proof: _Proof, cut: Values, flag: Bytes) -> int:
    """Takes over the cut's prices, except on maximums beyond a rule's pairs. Returns the change in the bound."""
    change = 0
    for rule in range(len(cut)):
        if stopped(flag):
            break
        if cut[rule] < 0 or (cut[rule] > 0 and ranges.high[rule] <= _offered(sets, ranges, rule)):
            change += _effect(sets, ranges, proof, rule, cut[rule])[0]
            _reprice(sets, proof, rule, cut[rule])
    return change


@kernel
def _drop_needless(sets: Sets, ranges: _Ranges, proof: _Proof, bound: int, flag: Bytes) -> int:
    """Drops demands, then limits, that the proof can do without, unless that brings a pair into the subset."""
    for price in range(-1, 2, 2):
        for rule in range(len(proof.price)):
            if proof.price[rule] == price and not stopped(flag):
                change, more_pairs = _effect(sets, ranges, proof, rule, -price)
                if bound + change < 0 and more_pairs <= 0:
                    bound += change
                    _reprice(sets, proof, rule, -price)
    return bound


@kernel
def _replace_pairs_by_rules(
    sets: Sets, ranges: _Ranges, proof: _Proof, bound: int, may_weaken: bool, flag: Bytes
) -> int:
    """Names a rule in place of pairs that it counts, where the rule's maximum is reason enough."""
    limit = widened(1)
    for rule in range(len(proof.price)):
        if proof.price[rule] == 0 and ranges.high[rule] < PLENTY and not stopped(flag):
            change, more_pairs = _effect(sets, ranges, proof, rule, limit)
            if more_pairs < 0 and (change <= 0 or (may_weaken and bound + change < 0)):
                bound += change
                _reprice(sets, proof, rule, limit)
    return bound


@step
def _offered(sets: Sets, ranges: _Ranges, rule: int) -> int:
    total = 0
    for at in range(sets.first[rule], sets.first[rule + 1]):
        total += ranges.most[sets.item[at]]
    return total


@step
def _effect(sets: Sets, ranges: _Ranges, proof: _Proof, rule: int, rise: int) -> tuple[int, int]:
    """How the bound and the subset's number of pairs would change if the rule's price rose by 1 or by -1."""
    limits = 2 * proof.price[rule] + rise > 0
    change, more_pairs = rise * (ranges.high[rule] if limits else ranges.low[rule]), 0
    for at in range(sets.first[rule], sets.first[rule + 1]):
        pair = sets.item[at]
        larger = max(proof.reduced[pair], proof.reduced[pair] - rise)
        change -= rise * (ranges.most[pair] if larger > 0 else ranges.pinned[pair])
        more_pairs -= rise * (larger > 0)
    return change, more_pairs


@step
def _reprice(sets: Sets, proof: _Proof, rule: int, rise: int) -> None:
    proof.price[rule] += rise
    for at in range(sets.first[rule], sets.first[rule + 1]):
        proof.reduced[sets.item[at]] -= rise
