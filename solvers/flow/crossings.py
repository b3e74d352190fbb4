"""Two-colours the graph of crossings. Two rules cross if they share a pair and neither holds the other.

The search is breadth first and never stores the graph. A rule finds its neighbours by counting the pairs that it shares
with each other rule, so a pair that d rules count costs d^2 steps.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.rule_sets import Sets, rules_of_pairs
from solvers.kernels.arrays import NONE, Bytes, Flags, Indices
from solvers.kernels.compiling import kernel, step
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Problem

_SHORTENING_SEARCHES = 4


class _Colouring(NamedTuple):
    depth: Indices  # rule -> its distance from its root, or NONE if not reached; its parity is the colour
    reached_from: Indices  # rule -> the neighbour one step nearer the root
    queue: Indices
    shared: Indices  # rule -> the pairs it shares with the rule being scanned; 0 between scans
    met: Indices  # the rules with a positive `shared`


class Crossings:
    def __init__(self, pairs_of_rule: Sets, problem: Problem, stop: Stop) -> None:
        self._pairs_of_rule = pairs_of_rule
        self._rules_of_pair = rules_of_pairs(pairs_of_rule, problem.pairs, stop)
        self._problem = problem
        self._stop = stop
        self._colouring = _Colouring(*np.zeros((5, problem.rules), np.int32))

    def short_odd_cycle(self) -> list[int]:
        """Empty if there is none. Every odd cycle has a group, and a search from there finds a cycle no longer."""
        cycle = self._odd_cycle_from(np.arange(self._problem.rules, dtype=np.int32)[::-1].copy())
        groups = [rule for rule in cycle if rule >= self._problem.members]
        for group in groups[:_SHORTENING_SEARCHES]:
            if len(cycle) > 3:
                cycle = min(cycle, self._odd_cycle_from(np.array([group], np.int32)), key=len)
        return cycle

    def colours(self) -> Flags:
        """A colour for each rule, once `short_odd_cycle` has found none."""
        return (self._colouring.depth & 1).astype(np.bool_)

    def _odd_cycle_from(self, roots: Indices) -> list[int]:
        self._colouring.depth.fill(NONE)
        one, other = _colour(self._pairs_of_rule, self._rules_of_pair, roots, self._colouring, self._stop.flag)
        self._stop.check()
        up, down = [], []
        while one != other:
            up.append(one)
            down.append(other)
            one, other = self._colouring.reached_from[[one, other]].tolist()
        return [*up, one, *reversed(down)] if up else []


@kernel
def _colour(
    pairs_of_rule: Sets, rules_of_pair: Sets, roots: Indices, colouring: _Colouring, flag: Bytes
) -> tuple[int, int]:
    """Returns two rules that cross at the same depth, or NONE twice."""
    first, depth = pairs_of_rule.first, colouring.depth
    front, back = 0, 0
    for root in roots:
        if depth[root] == NONE:
            depth[root] = 0
            colouring.queue[back] = root
            back += 1
        while front < back and not stopped(flag):
            rule, clash = colouring.queue[front], NONE
            front += 1
            for at in range(_count_shared(pairs_of_rule, rules_of_pair, rule, colouring, flag)):
                other = colouring.met[at]
                crosses = colouring.shared[other] < min(first[rule + 1] - first[rule], first[other + 1] - first[other])
                colouring.shared[other] = 0
                if crosses and depth[other] == depth[rule]:
                    clash = other
                elif crosses and depth[other] == NONE:
                    depth[other] = depth[rule] + 1
                    colouring.reached_from[other] = rule
                    colouring.queue[back] = other
                    back += 1
            if clash != NONE:
                return rule, clash
    return NONE, NONE


@step
def _count_shared(pairs_of_rule: Sets, rules_of_pair: Sets, rule: int, colouring: _Colouring, flag: Bytes) -> int:
    """Fills `shared` and `met` for this rule, and returns how many rules it met."""
    met = 0
    for at in range(pairs_of_rule.first[rule], pairs_of_rule.first[rule + 1]):
        if stopped(flag):
            break
        pair = pairs_of_rule.item[at]
        for place in range(rules_of_pair.first[pair], rules_of_pair.first[pair + 1]):
            other = rules_of_pair.item[place]
            if colouring.shared[other] == 0:
                colouring.met[met] = other
                met += 1
            colouring.shared[other] += 1
    return met
