"""Shortest paths through the schedules' graph, where an arc's length is its value times its variable's cost."""

import numpy as np

from solvers.checker.search.graphs import FAR, Graph
from solvers.kernels.arrays import Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop


@kernel
def shortest(graph: Graph, cost: Values, lower: Values, upper: Values, distance: Values) -> int:
    """Among values in their ranges; or FAR. The cost is by layer. It leaves each node's distance from the start."""
    distance[:] = FAR
    distance[0] = 0
    for layer in range(len(cost)):
        least, most = lower[graph.variable[layer]], upper[graph.variable[layer]]
        for arc in range(graph.first[layer], graph.first[layer + 1]):
            before, value, head = distance[graph.tail[arc]], graph.value[arc], graph.head[arc]
            if before < FAR and least <= value <= most:
                distance[head] = min(distance[head], before + cost[layer] * value)
    return int(distance[graph.nodes - 1])


@kernel
def narrow(graph: Graph, cost: Values, lower: Values, upper: Values, distances: Values, longest: int) -> None:
    """After `shortest` on `distances[0]`: narrows each range to its values on the paths no longer than `longest`."""
    from_start, to_end = distances[0], distances[1]
    to_end[:] = FAR
    to_end[graph.nodes - 1] = 0
    for layer in range(len(cost) - 1, -1, -1):
        variable = graph.variable[layer]
        least, most, new_least, new_most = lower[variable], upper[variable], FAR, -1
        for arc in range(graph.first[layer], graph.first[layer + 1]):
            after, value, tail = to_end[graph.head[arc]], graph.value[arc], graph.tail[arc]
            if after < FAR and from_start[tail] < FAR and least <= value <= most:
                onward = after + cost[layer] * value
                to_end[tail] = min(to_end[tail], onward)
                if from_start[tail] + onward <= longest:
                    new_least, new_most = min(new_least, value), max(new_most, value)
        lower[variable], upper[variable] = new_least, new_most


def shortest_of_any_length(graph: Graph, cost: Values, lower: Values, upper: Values, stop: Stop) -> int:
    """As `shortest`, in Python's integers, for a graph that is known to have a path."""
    distance = {0: 0}
    for layer, (variable, price) in enumerate(zip(graph.variable.tolist(), cost.tolist(), strict=True)):
        stop.check()
        arcs = np.arange(graph.first[layer], graph.first[layer + 1])
        arcs = arcs[(lower[variable] <= graph.value[arcs]) & (graph.value[arcs] <= upper[variable])]
        reached: dict[int, int] = {}
        for tail, head, value in zip(
            *(part[arcs].tolist() for part in (graph.tail, graph.head, graph.value)), strict=True
        ):
            if tail in distance:
                length = distance[tail] + price * value
                reached[head] = min(length, reached.get(head, length))
        distance = reached
    return distance[graph.nodes - 1]
