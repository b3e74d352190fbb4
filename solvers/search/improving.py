"""The search for plans."""

from solvers.search.descent import Descent
from solvers.search.nodes import Node
from solvers.search.tree import Context
from solvers.search.volume import Estimate


class Improver:
    def __init__(self, context: Context, root: Node) -> None:
        self._context, self._root = context, root
        self._descent = Descent(root.sub, root.diagram, context.relaxation.model.is_endless, 0)
        self._credit, self._runs = 0.0, 0

    def start_from(self, estimate: Estimate) -> None:
        self._estimate = estimate
        relaxation, incumbent, _, _effort = self._context
        for values in (estimate.plan, estimate.values):
            if values is not None:
                incumbent.offer(self._root.uses(values, relaxation.model.problem.pairs))
        self._once()

    def advance(self, work: float) -> None:
        self._credit += work * 0.5
        while self._credit > 0:
            before = self._context.effort.work
            self._once()
            self._credit -= self._context.effort.work - before

    def _once(self) -> None:
        relaxation, incumbent, _, effort = self._context
        self._runs += 1
        sweeps = int(100 * self._runs**0.5)
        values = self._descent.run(
            self._estimate.prices, relaxation.typical * 0.05, 30.0 ** (1 / sweeps), 2 * sweeps, effort
        )
        if values is not None:
            incumbent.offer(self._root.uses(values, relaxation.model.problem.pairs))
