"""A decision diagram: a layered graph whose paths are the ways to keep the schedules' rules (Bergman et al., 2016).

A layer decides one variable. Each schedule is a *block* of layers, and its last node is the next block's first.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NONE, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.search.arrays import Reals


class Diagram(NamedTuple):
    """Node 0 is the start. A node's arcs lie together, in order of value."""

    block_first: Indices  # block -> its first layer
    variable: Indices  # by layer
    first: Indices  # layer -> its first arc
    tail: Indices
    head: Indices
    value: Values
    nodes: int  # the last is the end

    def trimmed(self) -> "Diagram":
        """Without the spare room that `restricted` leaves."""
        return self._replace(tail=self.tail.copy(), head=self.head.copy(), value=self.value.copy())


def restricted(diagram: Diagram, lower: Values, upper: Values) -> Diagram | None:
    """Only the paths within the ranges, and no layer for a variable that is fixed. None if no path is left."""
    parts = (diagram.block_first, diagram.variable, diagram.first, diagram.tail, diagram.head, diagram.value)
    new = Diagram(*map(np.empty_like, parts), 0)  # type: ignore[call-arg, arg-type]
    stand_in, number = np.full((2, diagram.nodes), NONE, np.int32)
    if not _find_stand_ins(diagram, lower, upper, stand_in):
        return None
    layers, arcs, nodes = _copy_live(diagram, lower, upper, stand_in, number, new)
    by_arc = (new.tail[:arcs], new.head[:arcs], new.value[:arcs])
    return Diagram(new.block_first, new.variable[:layers], new.first[: layers + 1], *by_arc, nodes)


@kernel
def _find_stand_ins(diagram: Diagram, lower: Values, upper: Values, stand_in: Indices) -> bool:
    """For each node from which the end can be reached: the first node on the way that has a choice to make."""
    stand_in[diagram.nodes - 1] = diagram.nodes - 1
    for layer in range(len(diagram.variable) - 1, -1, -1):
        least, most = lower[diagram.variable[layer]], upper[diagram.variable[layer]]
        for arc in range(np.uint64(diagram.first[layer]), np.uint64(diagram.first[layer + 1])):
            tail, onward = np.uint32(diagram.tail[arc]), stand_in[np.uint32(diagram.head[arc])]
            if (onward != NONE) & (least <= diagram.value[arc]) & (diagram.value[arc] <= most):
                stand_in[tail] = onward if least == most else diagram.tail[arc]
    return bool(stand_in[0] != NONE)


@kernel
def _copy_live(
    old: Diagram, lower: Values, upper: Values, stand_in: Indices, number: Indices, new: Diagram
) -> tuple[int, int, int]:
    layers, arcs, nodes = 0, 0, 1
    number[stand_in[0]] = new.block_first[0] = new.first[0] = 0
    for block in range(len(old.block_first) - 1):
        for layer in range(old.block_first[block], old.block_first[block + 1]):
            least, most = lower[old.variable[layer]], upper[old.variable[layer]]
            if least == most:
                continue
            for arc in range(np.uint64(old.first[layer]), np.uint64(old.first[layer + 1])):
                tail, head = number[np.uint32(old.tail[arc])], stand_in[np.uint32(old.head[arc])]
                if (tail != NONE) & (head != NONE) & (least <= old.value[arc]) & (old.value[arc] <= most):
                    if number[head] == NONE:
                        number[head] = nodes
                        nodes += 1
                    new.tail[arcs], new.head[arcs], new.value[arcs] = tail, number[head], old.value[arc]
                    arcs += 1
            new.variable[layers], new.first[layers + 1] = old.variable[layer], arcs
            layers += 1
        new.block_first[block + 1] = layers
    return layers, arcs, nodes


@kernel
def keep_short_paths(diagram: Diagram, cost: Reals, room: float, distances: Reals, ranges: Values) -> None:
    """For each layer, the least and greatest value on the paths that are within `room` of the shortest."""
    from_start, to_end = distances[0], distances[1]
    distances[:] = np.inf
    from_start[0] = to_end[diagram.nodes - 1] = 0.0
    for layer in range(len(diagram.variable)):
        for arc in range(np.uint64(diagram.first[layer]), np.uint64(diagram.first[layer + 1])):
            head = np.uint32(diagram.head[arc])
            through = from_start[np.uint32(diagram.tail[arc])] + cost[layer] * diagram.value[arc]
            from_start[head] = min(from_start[head], through)
    longest = from_start[diagram.nodes - 1] + room
    for layer in range(len(diagram.variable) - 1, -1, -1):
        least, most = 2**62, -1
        for arc in range(np.uint64(diagram.first[layer]), np.uint64(diagram.first[layer + 1])):
            tail, value = np.uint32(diagram.tail[arc]), diagram.value[arc]
            onward = to_end[np.uint32(diagram.head[arc])] + cost[layer] * value
            to_end[tail] = min(to_end[tail], onward)
            if from_start[tail] + onward <= longest:
                least, most = min(least, value), max(most, value)
        ranges[0, layer], ranges[1, layer] = least, most
