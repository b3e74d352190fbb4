"""The search for plans: descents over the whole problem, and small trees around the best plan so far.

The method that has lately done the most for its work goes next.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from solvers.kernels.arrays import Flags, Values
from solvers.search.arrays import Reals
from solvers.search.bounding import by_volume
from solvers.search.branching import Brancher
from solvers.search.descent import Descent
from solvers.search.neighbourhoods import Neighbourhoods
from solvers.search.nodes import Node, bound_of, node_of, tightened
from solvers.search.proofs import limit_for
from solvers.search.tree import Context, TreeSearch
from solvers.search.volume import Estimate

_FIRST_SWEEPS = 100
"""A descent's penalty starts at `_SOFTEST` typical costs, and grows `_STIFFENING` times over so many sweeps."""
_SOFTEST, _STIFFENING = 0.05, 30.0

_NODES = 20
"""Of the tree in one neighbourhood."""

_FORGIVEN = 0.3
"""A method that finds a better plan is charged only this share of its work so far."""

_WORK_PER_DRAW, _WORK_PER_PAIR = 4e-4, 3e-8


class Improver:
    def __init__(self, context: Context, root: Node, hint: Values | None) -> None:
        """The hint is nearly a plan, to be mended while there is none."""
        self._context = context._replace(brancher=Brancher(context.relaxation, is_careful=False))
        self._root, self._hint, self._model = root, hint, context.relaxation.model
        self._descent: Descent | None = None
        self._descents = 0
        self._methods: list[Callable[[Node], None]] = [self._descend]
        for of_workers, is_narrow in itertools.product((True, False), repeat=2):
            kind = Neighbourhoods(self._model.problem, of_workers, is_narrow)
            self._methods.append(functools.partial(self._search_near, kind))
        self._charged = [0.0] * len(self._methods)
        self._credit = 0.0
        self._core: tuple[int, Node | None] | None = None

    def start_from(self, estimate: Estimate) -> None:
        """The root's prices and values guide all that follows."""
        pairs, self._estimate, self._core = self._model.problem.pairs, estimate, None
        self._relaxed: Reals = self._root.ranges.lower.astype(np.float64)
        self._relaxed[self._root.sub.variable] += estimate.values
        for values in (estimate.plan, estimate.values):
            if values is not None:
                self._context.incumbent.offer(self._root.uses(values, pairs))

    def advance(self, work: float) -> None:
        """Work that is overdrawn is taken from the next call."""
        incumbent, effort = self._context.incumbent, self._context.effort
        self._credit += work
        while self._credit > 0 and (core := self._open_core()) is not None:
            able = len(self._methods) if incumbent.best is not None or self._hint is not None else 1
            method = min(range(able), key=self._charged.__getitem__)
            before, cost = effort.work, incumbent.cost
            self._methods[method](core)
            self._credit -= effort.work - before
            self._charged[method] += effort.work - before
            if incumbent.cost < cost:
                self._charged[method] *= _FORGIVEN
        self._credit = min(self._credit, 0.0)

    def _open_core(self) -> Node | None:
        """The root, less the values that no better plan has."""
        relaxation, incumbent, _, effort = self._context
        if self._core is None or self._core[0] != incumbent.cost:
            bound, limit = (
                bound_of(relaxation, self._root, self._estimate.prices),
                limit_for(relaxation, incumbent.cost),
            )
            self._core = incumbent.cost, None
            if bound.value <= limit and not incumbent.is_enough:
                ranges, _ = tightened(self._root, bound, limit, self._model.decisions)
                self._core = incumbent.cost, node_of(relaxation, self._root.diagram, ranges, effort)
                self._descent = None
        return self._core[1]

    def _descend(self, core: Node) -> None:
        relaxation, incumbent, _, effort = self._context
        self._descents += 1
        if self._descent is None:
            self._descent = Descent(core.sub, core.diagram, self._model.is_endless, self._descents)
        sweeps = int(_FIRST_SWEEPS * self._descents**0.5)
        stiffness, growth = relaxation.typical * _SOFTEST, _STIFFENING ** (1 / sweeps)
        if (values := self._descent.run(self._estimate.prices, stiffness, growth, 2 * sweeps, effort)) is not None:
            incumbent.offer(core.uses(values, self._model.problem.pairs))

    def _search_near(self, kind: Neighbourhoods, core: Node) -> None:
        relaxation, incumbent, _, effort = self._context
        pairs = self._model.problem.pairs
        uses = self._hint if incumbent.best is None else incumbent.best.values[:pairs].astype(np.int64)
        assert uses is not None
        lower, upper = core.ranges.lower.copy(), core.ranges.upper.copy()
        needed = (uses < lower[:pairs]) | (uses > upper[:pairs])
        if incumbent.best is None:
            needed |= self._in_broken_rules(uses)
        is_fixed = ~kind.draw(uses, self._relaxed[:pairs], upper[:pairs] > 0, needed)
        lower[:pairs][is_fixed] = upper[:pairs][is_fixed] = uses.clip(lower[:pairs], upper[:pairs])[is_fixed]
        effort.spend(_WORK_PER_DRAW + _WORK_PER_PAIR * pairs)
        node = node_of(relaxation, core.diagram, core.ranges._replace(lower=lower, upper=upper), effort)
        kind.resize(node is None or self._is_exhausted(node))

    def _in_broken_rules(self, uses: Values) -> Flags:
        model = self._model
        is_named = np.zeros(len(model.lower), np.bool_)
        is_named[model.rows.variable[model.breaches(model.values_for(uses))[model.rule_of_entry] != 0]] = True
        return is_named[: len(uses)] & (uses > 0)

    def _is_exhausted(self, node: Node) -> bool:
        relaxation, incumbent, _, _ = self._context
        limit = limit_for(relaxation, incumbent.cost)
        estimate = by_volume(self._context, node, self._estimate.prices, self._estimate.bound, limit)
        if estimate.bound > limit:
            return True
        tree = TreeSearch(self._context, node, estimate, by_volume, incumbent.cost)
        while not tree.is_done and tree.nodes < _NODES and not incumbent.is_enough:
            tree.advance(0.0)
        return tree.is_done
