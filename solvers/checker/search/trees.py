"""Walks a tree, and finds either that it holds or the first reason why it does not."""

from typing import NamedTuple

import numpy as np

from solvers.checker.search.bounds import Pricer, Ranges, UnboundedError
from solvers.checker.search.forms import FaultError, Form, form_of
from solvers.checker.search.graphs import Graph, TooLargeError, graph_of
from solvers.checker.search.intervals import intervals_of, propagate
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Number, join, negated, scaled
from solvers.model.programme import Programme
from solvers.model.trees import Priced, Split, Tree

_WORTH_A_NEW_GRAPH = 12
"""A graph is built anew for a subtree of so many steps, once half of its layers have only one value left."""


class _View(NamedTuple):
    graph: Graph
    loose: Indices  # the variables that are not its layers


class _Pending(NamedTuple):
    """The second side of a split."""

    step: int
    changes: int  # so many had been made
    view: _View
    position: int  # among the ranges
    least: int


def fault_in(programme: Programme, tree: Tree, target: Number, stop: Stop) -> str | None:
    """None if the tree shows that no solution of the programme costs less than the target."""
    try:
        _Walk(programme, tree, form_of(programme, tree), target, stop).run()
    except FaultError as error:
        return str(error)
    except TooLargeError as error:
        return f"its schedules need {error}"
    return None


class _Walk:
    def __init__(self, programme: Programme, tree: Tree, form: Form, target: Number, stop: Stop) -> None:
        self._programme, self._tree, self._form, self._stop = programme, tree, form, stop
        self._pricer = Pricer(programme, form.priced, tree.exponents, form.dearest, form.reach)
        units = -(scaled(negated(target), programme.exponent) // programme.unit)
        self._limit = (units - 1) * programme.unit * self._pricer.scale  # a bound above this reaches the target
        lower = np.concatenate((programme.lower, form.priced.low))
        self._ranges = Ranges(lower, np.concatenate((programme.upper, form.priced.high)))
        self._intervals = intervals_of(programme, form.priced)
        self._changes: list[tuple[Indices, Values, Values]] = []  # what was there before each

    def run(self) -> None:
        if (self._ranges.lower > self._ranges.upper).any() or (self._form.kept.low > self._form.kept.high).any():
            return
        if not self._narrow_to(*self._copies()):
            return
        pending: list[_Pending] = []
        at, view = 0, self._view()
        while True:
            self._stop.check()
            step, is_open = self._tree.steps[at], view.graph.nodes > 0
            if is_open and isinstance(step, Split):
                position = self._form.position_of(step)
                pending.append(_Pending(self._form.ends[at + 1], len(self._changes), view, position, step.at + 1))
                is_open = self._restrict(position, None, step.at)
            elif is_open and isinstance(step, Priced):
                is_open = self._price(at, step, view)
            at += 1
            while not is_open:
                if not pending:
                    return
                at, changes, view, position, least = pending.pop()
                self._undo(changes)
                is_open = self._restrict(position, least, None)
            view = self._refreshed(view, self._form.ends[at] - at)

    def _price(self, at: int, step: Priced, view: _View) -> bool:
        """Whether anything is left to show."""
        pricer, ranges = self._pricer, self._ranges
        try:
            parts = pricer.parts(step.prices, ranges, view.loose, step.kind != "empty")
        except UnboundedError as error:
            raise FaultError(
                f"{error} of step {at} bounds nothing: its rule has no limit on that side, or costs less to break"
            ) from None
        if step.kind == "tighten":
            narrowed = pricer.narrowed(parts, view.graph, ranges, self._limit)
            return narrowed is not None and self._narrow_to(*(ends[: self._programme.decisions] for ends in narrowed))
        limit = 0 if step.kind == "empty" else self._limit
        holds, bound = pricer.exceeds(parts, view.graph, ranges, limit, self._stop)
        if not holds:
            found, needed = (join(number, pricer.exponent) for number in (bound, limit))
            raise FaultError(
                f"the leaf at step {at} has a bound of {_plain(found)}, which is not above {_plain(needed)}"
            )
        return False

    def _restrict(self, position: int, least: int | None, most: int | None) -> bool:
        """Whether any values are left."""
        lower, upper = (int(ends[position]) for ends in self._ranges)
        lower, upper = lower if least is None else max(lower, least), upper if most is None else min(upper, most)
        if lower <= upper:
            self._change(np.array([position], np.int32), np.array([lower]), np.array([upper]))
        return lower <= upper and self._narrow_to(*self._copies())

    def _copies(self) -> Ranges:
        return Ranges(*(ends[: self._programme.decisions].astype(np.int64) for ends in self._ranges))

    def _narrow_to(self, lower: Values, upper: Values) -> bool:
        """To these ranges of the pairs and indicators, and on by propagation. Whether any values are left."""
        if not propagate(self._intervals, lower, upper):
            return False
        moved = ((lower != self._ranges.lower[: len(lower)]) | (upper != self._ranges.upper[: len(lower)])).nonzero()[0]
        self._change(moved.astype(np.int32), lower[moved], upper[moved])
        return True

    def _change(self, positions: Indices, lower: Values, upper: Values) -> None:
        self._changes.append((positions, self._ranges.lower[positions], self._ranges.upper[positions]))
        self._ranges.lower[positions], self._ranges.upper[positions] = lower, upper

    def _undo(self, changes: int) -> None:
        while len(self._changes) > changes:
            positions, lower, upper = self._changes.pop()
            self._ranges.lower[positions], self._ranges.upper[positions] = lower, upper

    def _refreshed(self, view: _View, steps: int) -> _View:
        if steps < _WORTH_A_NEW_GRAPH:
            return view
        layers = view.graph.variable
        free = np.count_nonzero(self._ranges.lower[layers] < self._ranges.upper[layers])
        return self._view() if 2 * free < len(layers) else view

    def _view(self) -> _View:
        form = self._form
        lower, upper = (ends[: len(form.reach)].astype(np.int64) for ends in self._ranges)
        graph = graph_of(
            form.kept, form.order, lower, np.minimum(upper, form.reach), self._programme.decisions, self._stop
        )
        is_loose = np.ones(len(lower), np.bool_)
        is_loose[graph.variable] = False
        return _View(graph, is_loose.nonzero()[0].astype(np.int32))


def _plain(number: Number) -> str:
    text = f"{number:f}" if not isinstance(number, int) else str(number)
    return text.rstrip("0").rstrip(".") if "." in text else text
