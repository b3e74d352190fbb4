"""A largest matching by push and relabel."""

import numpy as np

from solvers.arrays import NONE, Bytes, Indices
from solvers.cardinality.matching import Graph, Matching, empty_matching, transposed
from solvers.compiling import kernel
from solvers.stopping import Stop, stopped


def largest_matching(graph: Graph, stop: Stop) -> Matching:
    matching = empty_matching(graph)
    flipped, _ = transposed(graph, stop)
    distance, queue = np.zeros(graph.cols, np.int32), np.empty(graph.cols, np.int32)
    _run(graph, flipped, matching, distance, np.arange(graph.rows, dtype=np.int32), queue, stop.flag)
    stop.check()
    return matching


@kernel
def _run(
    graph: Graph, flipped: Graph, matching: Matching, distance: Indices, active: Indices, queue: Indices, flag: Bytes
) -> None:
    far = graph.cols
    count = len(active)
    work = 0
    while count and not stopped(flag):
        kept = 0
        for at in range(count):
            row = active[at]
            best, least, second = NONE, far, far
            for pair in range(graph.first[row], graph.first[row + 1]):
                d = distance[graph.col[pair]]
                if d < least:
                    best, least, second = graph.col[pair], d, least
                elif d < second:
                    second = d
            work += graph.first[row + 1] - graph.first[row]
            if best != NONE:
                evicted = matching.row_of_col[best]
                matching.row_of_col[best] = row
                matching.col_of_row[row] = best
                distance[best] = min(second + 1, far)
                if evicted != NONE:
                    matching.col_of_row[evicted] = NONE
                    active[kept] = evicted
                    kept += 1
        count = kept
        if work > len(graph.col) + far:
            work = head = tail = 0
            for col in range(far):
                distance[col] = far
                if matching.row_of_col[col] == NONE:
                    distance[col] = 0
                    queue[tail] = col
                    tail += 1
            while head < tail:
                col = queue[head]
                head += 1
                for entry in range(flipped.first[col], flipped.first[col + 1]):
                    other = matching.col_of_row[flipped.col[entry]]
                    if other != NONE and distance[other] == far:
                        distance[other] = distance[col] + 1
                        queue[tail] = other
                        tail += 1
