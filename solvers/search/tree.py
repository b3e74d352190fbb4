"""A depth-first branch and bound, which shows that no plan costs less than a target, or finds one that does.

The target falls to the cost of any better plan. Steps that were made for a higher target hold for a lower one too.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.model.trees import MOST_DEPTH, MOST_PRICES, MOST_STEPS
from solvers.search.arrays import Reals
from solvers.search.branching import Branch, Brancher
from solvers.search.diagram import Diagram
from solvers.search.incumbent import Incumbent
from solvers.search.limits import Effort
from solvers.search.nodes import Node, bound_of, node_of, tightened
from solvers.search.proofs import EMPTY, Bounded, Entry, Settled, limit_for
from solvers.search.relaxation import Ranges, Relaxation
from solvers.search.volume import Estimate

Bounder = Callable[["Context", Node, Reals, float, float], Estimate]
"""From a node, its parent's prices and bound, and the bound that would be enough."""

_WORTH_ANOTHER_BOUND = 0.5
"""A node is bounded again, and not split, if so large a share of its variables has just been narrowed."""

_WORTH_KEEPING = 0.7
"""A node's own diagram is kept for its subtree if it has at most this share of the arcs of the last that was kept."""

_NEARLY_WHOLE = 0.3


class Context(NamedTuple):
    relaxation: Relaxation
    incumbent: Incumbent
    brancher: Brancher
    effort: Effort


class _Open(NamedTuple):
    ranges: Ranges
    diagram: Diagram  # of an ancestor
    prices: Reals
    bound: float
    depth: int
    entries: list["Entry | list"]  # type: ignore[type-arg]
    branch: Branch | None = None
    side: int = 0


class TreeSearch:
    def __init__(self, context: Context, root: Node, start: Estimate, bounder: Bounder, target: int) -> None:
        self._context, self._bounder, self._target = context, bounder, target
        self._entries: list[Entry | list] = []  # type: ignore[type-arg]
        self._root: Node | None = root
        self._open = [_Open(root.ranges, root.diagram, start.prices, start.bound, 0, self._entries)]
        self._most_steps = min(MOST_STEPS, MOST_PRICES // (len(start.prices) + 1))
        self.steps = self.nodes = self.arcs = 0
        self._fits = True  # within the limits of a proof

    @property
    def target(self) -> int:
        return min(self._target, self._context.incumbent.cost)

    @property
    def is_done(self) -> bool:
        return not self._open

    def entries(self) -> list[Entry]:
        """In preorder. There are none if they are beyond the limits of a proof."""
        flat, pending = [], self._entries[::-1] * self._fits
        while pending:
            item = pending.pop()
            if isinstance(item, list):
                pending += item[::-1]
            else:
                flat.append(item)
        return flat

    def advance(self, work: float) -> float:
        """By at least one node. Returns the work done."""
        effort = self._context.effort
        before = effort.work
        while self._open and effort.work <= before + work and not self._context.incumbent.is_enough:
            self._visit(self._open.pop())
        return effort.work - before

    def _visit(self, item: _Open) -> None:
        relaxation, _incumbent, brancher, effort = self._context
        self.nodes += 1
        node, self._root = self._root or node_of(relaxation, item.diagram, item.ranges, effort), None
        if node is None:
            self._close(item, EMPTY)
            return
        self.arcs += len(node.diagram.tail)
        if not (node.sub.variable < relaxation.model.decisions).any():
            self._settle(item, node)
            return
        estimate = Estimate(item.bound, item.prices, np.empty(0))
        if self.nodes > 1:
            estimate = self._bounder(self._context, node, item.prices, item.bound, limit_for(relaxation, self.target))
            self._offer(node, estimate)
        bound, limit = bound_of(relaxation, node, estimate.prices), limit_for(relaxation, self.target)
        if bound.value > limit:
            self._close(item, Bounded(bound.value, bound.steps, None))
            return
        if item.branch:
            brancher.learn(item.branch, item.side, bound.value - item.bound)
        ranges, changes = tightened(node, bound, limit, relaxation.model.decisions)
        is_repeated = self.nodes == 1 or changes >= _WORTH_ANOTHER_BOUND * len(node.sub.variable)
        self._write(item, Bounded(bound.value, bound.steps, changes > 0 or is_repeated))
        is_smaller = len(node.diagram.tail) <= _WORTH_KEEPING * len(item.diagram.tail)
        diagram = node.diagram.trimmed() if is_smaller else item.diagram
        following = _Open(ranges, diagram, estimate.prices, bound.value, item.depth, item.entries)
        if is_repeated:
            self._open.append(following)
        else:
            self._split(following, node, estimate.values)

    def _offer(self, node: Node, estimate: Estimate) -> None:
        relaxation, incumbent = self._context[:2]
        if estimate.plan is not None:
            incumbent.offer(node.uses(estimate.plan, relaxation.model.problem.pairs))
        elif abs(estimate.values - np.rint(estimate.values)).max() < _NEARLY_WHOLE:
            incumbent.offer(node.uses(estimate.values, relaxation.model.problem.pairs))

    def _settle(self, item: _Open, node: Node) -> None:
        model, values = self._context.relaxation.model, node.ranges.lower
        self._context.incumbent.offer(values[: model.problem.pairs])
        self._close(item, Settled(model.with_slacks(values[: model.decisions])))

    def _split(self, item: _Open, node: Node, values: Reals) -> None:
        relaxation, _, brancher, effort = self._context
        limit = limit_for(relaxation, self.target)
        room = limit - item.bound + 0.02 * relaxation.unit + 1e-9

        def probe(ranges: Ranges) -> float:
            child = node_of(relaxation, node.diagram, ranges, effort)
            if child is None:
                return 1.0
            return min(
                1.0, (self._bounder(self._context, child, item.prices, item.bound, limit).bound - item.bound) / room
            )

        branch = brancher.choose(node, values, item.ranges, room, probe)
        if branch is None:
            self._open.append(item)
            return
        sides: list[list[Entry | list]] = [[], []]  # type: ignore[type-arg]
        self._write(item, branch.split)
        item.entries.extend(sides)
        self._fits &= item.depth < MOST_DEPTH
        for side in (0, 1):
            ranges = brancher.side_of(item.ranges, branch.split, side)
            self._open.append(
                _Open(ranges, item.diagram, item.prices, item.bound, item.depth + 1, sides[side], branch, side)
            )

    def _close(self, item: _Open, entry: Entry) -> None:
        self._write(item, entry)
        if item.branch:
            gain = limit_for(self._context.relaxation, self.target) - item.bound
            self._context.brancher.learn(item.branch, item.side, gain)

    def _write(self, item: _Open, entry: Entry) -> None:
        self.steps += 1
        self._fits &= self.steps <= self._most_steps
        if self._fits:
            item.entries.append(entry)
