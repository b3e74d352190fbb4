"""Bipartite graphs as (rows, cols, pairs), in shapes that trouble one algorithm or another."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow


def shuffled(rows, cols, pairs, seed=0):
    rng = np.random.default_rng(seed)
    row_name, col_name = rng.permutation(rows).tolist(), rng.permutation(cols).tolist()
    return rows, cols, sorted({(row_name[row], col_name[col]) for row, col in pairs})


def random_graph(rows, cols, pairs, seed):
    rng = np.random.default_rng(seed)
    return shuffled(rows, cols, zip(rng.integers(rows, size=pairs), rng.integers(cols, size=pairs), strict=True))


def tiny_graph(rng, largest=6):
    rows, cols = rng.integers(largest + 1, size=2).tolist()
    return rows, cols, [tuple(pair) for pair in np.argwhere(rng.random((rows, cols)) < rng.random()).tolist()]


def _band(n):
    rng = np.random.default_rng(0)
    return shuffled(n, n, [(row, (row + step) % n) for row in range(n) for step in rng.integers(9, size=3)])


def _layers(count, width):
    """Each layer of rows has all of its own layer of columns and all of the next: exponentially many dead ends."""
    n = count * width
    return n, n, [(r, c) for r in range(n) for c in range(r // width * width, min(n, (r // width + 2) * width))]


SHAPES = {
    "nobody": (0, 0, []),
    "no rows": (0, 3, []),
    "no columns": (3, 0, []),
    "no pairs": (3, 4, []),
    "one row": (1, 50, [(0, col) for col in range(50)]),
    "one column": (50, 1, [(row, 0) for row in range(50)]),
    "complete": (40, 30, [(row, col) for row in range(40) for col in range(30)]),
    "triangle": (60, 60, [(row, col) for row in range(60) for col in range(60 - row)]),
    "long path": (3001, 3001, [(row, row + step) for row in range(3000) for step in (0, 1)] + [(3000, 0)]),
    "cycle": shuffled(3000, 3000, [(row, (row + step) % 3000) for row in range(3000) for step in (0, 1)]),
    "band": _band(3000),
    "layers": _layers(60, 3),
    "sparse": random_graph(3000, 3000, 9000, 1),
    "tall": random_graph(3000, 1000, 6000, 2),
    "wide": random_graph(1000, 3000, 3000, 3),
}


def largest_size(rows, cols, pairs):
    source, sink = rows + cols, rows + cols + 1
    arcs = [(row, rows + col) for row, col in pairs]
    arcs += [(source, row) for row in range(rows)] + [(rows + col, sink) for col in range(cols)]
    network = csr_array((np.ones(len(arcs), np.int32), np.array(arcs, np.int32).reshape(-1, 2).T), (sink + 1, sink + 1))
    return int(maximum_flow(network, source, sink).flow_value)


def all_matchings(pairs):
    """Each as a tuple of positions in `pairs`."""
    found = [()]
    for at, (row, col) in enumerate(pairs):
        found += [(*m, at) for m in found if all(pairs[p][0] != row and pairs[p][1] != col for p in m)]
    return found
