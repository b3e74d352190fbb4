"""LEMON as a peer, through `lemon.cpp`. It needs a C++ compiler and LEMON itself (Debian's liblemon-dev)."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.instances import Outcome, Pool
from benchmarks.timing import Clock


def is_available() -> bool:
    try:
        _library()
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def lemon_pool(pool: Pool, clock: Clock) -> Outcome:
    library, weighted = _library(), len(pool.weight) > 0
    edges = np.column_stack([pool.ends, pool.weight if weighted else np.ones(len(pool.ends), np.int64)])
    graph = ctypes.c_void_p(library.new_pool(pool.nodes, len(edges), edges.ctypes))
    with clock:
        objective = library.greatest_weight(graph) if weighted else library.largest_size(graph)
    library.delete_pool(graph)
    return Outcome(None, objective)


@cache
def _library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_suffix(".cpp"), Path(folder) / "lemon.so"
        options = ["-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC", "-fvisibility-inlines-hidden"]
        subprocess.run(["c++", *options, source, "-o", built, "-llemon"], check=True, capture_output=True)
        library = ctypes.CDLL(str(built))
    library.new_pool.restype = ctypes.c_void_p
    library.largest_size.restype = library.greatest_weight.restype = ctypes.c_int64
    return library
