"""Splits the rules into two laminar families: in each, any two sets of pairs are nested or disjoint.

Each family is then a tree, with the source or the sink as its root, and every pair joins the innermost rule that
counts it in one tree to the innermost in the other (Edmonds and Giles, 1977).

The natural split keeps the workers in one family and the tasks in the other, and is tried first, in time linear in the
sets' total size. Only if it fails are the families found by colouring the graph of crossings.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.crossings import Crossings
from solvers.flow.rule_sets import Sets, pairs_of_rules
from solvers.kernels.arrays import Bytes, Flags, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.sorting import grouped
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Groups, Problem


class CrossingRulesError(ValueError):
    """No split exists. `rules` is an odd cycle: each crosses the next, and the last crosses the first."""

    def __init__(self, rules: list[int]) -> None:
        super().__init__(f"rules {rules} cross one another")
        self.rules = rules


class Trees(NamedTuple):
    """The two families. The nodes are the rules, then the source, then the sink."""

    on_sink_side: Flags  # rule -> whether it is in the sink's tree
    parent: Indices  # rule -> the next rule around it in its family, or the root
    outer_first: Indices  # the rules, each after its parent
    source_leaf: Indices  # pair -> the innermost node that counts it in the source's tree
    sink_leaf: Indices  # pair -> the same in the sink's tree


def split(problem: Problem, stop: Stop) -> Trees:
    rules = np.arange(problem.rules, dtype=np.int32)
    on_sink_side = rules >= problem.workers
    worker_of_pair = rules[: problem.workers].repeat(problem.first[1:] - problem.first[:-1])
    if problem.rules == problem.members:
        root = np.add(on_sink_side, problem.rules, dtype=np.int32)
        return Trees(on_sink_side, root, rules, worker_of_pair, problem.task + problem.workers)

    sets = pairs_of_rules(problem, stop)
    _mark_groups_that_cross_workers(
        problem.groups, problem.first, worker_of_pair, on_sink_side[problem.members :], stop.flag
    )
    while (trees := _nested(sets, on_sink_side, problem.pairs, stop)) is None:
        crossings = Crossings(sets, problem, stop)
        if cycle := crossings.short_odd_cycle():
            raise CrossingRulesError(cycle)
        on_sink_side = crossings.colours()
    return trees


@kernel
def _mark_groups_that_cross_workers(
    groups: Groups, first: Indices, worker_of_pair: Indices, crosses: Flags, flag: Bytes
) -> None:
    """A group crosses no worker if it lies within one, or holds all the pairs of each one that it meets."""
    for group in range(len(crosses)):
        if stopped(flag):
            return
        workers_met, their_pairs, last_met = 0, 0, -1
        for at in range(groups.first[group], groups.first[group + 1]):
            worker = worker_of_pair[groups.pair[at]]
            if worker != last_met:
                workers_met += 1
                their_pairs += first[worker + 1] - first[worker]
                last_met = worker
        crosses[group] = workers_met > 1 and their_pairs > groups.first[group + 1] - groups.first[group]


def _nested(sets: Sets, on_sink_side: Flags, pairs: int, stop: Stop) -> Trees | None:
    """The trees of this split, or None if two rules on one side cross."""
    source = len(on_sink_side)
    pairs_left_out = pairs - (sets.first[1:] - sets.first[:-1])
    _, largest_first = grouped(pairs_left_out, pairs + 1, np.arange(source, dtype=np.int32), stop)
    trees = Trees(
        on_sink_side,
        parent=np.add(on_sink_side, source, dtype=np.int32),
        outer_first=largest_first,
        source_leaf=np.full(pairs, source, np.int32),
        sink_leaf=np.full(pairs, source + 1, np.int32),
    )
    laminar = _hang_rules(sets, trees, stop.flag)
    stop.check()
    return trees if laminar else None


@kernel
def _hang_rules(sets: Sets, trees: Trees, flag: Bytes) -> bool:
    """A rule crosses none of the larger ones in its tree exactly when all its pairs have the same leaf so far."""
    for rule in trees.outer_first:
        start, end = sets.first[rule], sets.first[rule + 1]
        if start == end or stopped(flag):
            break
        leaf = trees.sink_leaf if trees.on_sink_side[rule] else trees.source_leaf
        parent = trees.parent[rule] = leaf[sets.item[start]]
        for at in range(start, end):
            if leaf[sets.item[at]] != parent:
                return False
            leaf[sets.item[at]] = rule
    return True
