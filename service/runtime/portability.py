"""Lets kernels that were compiled on one machine run on another, with their vector instructions.

Numba compiles for the exact CPU, and any other CPU compiles again. An image instead holds a folder of kernels for each
standard level of its architecture, and each start picks the best level that the host can run.

`python -m service.runtime.portability` prints the levels that this host can run, and so can compile.
"""

import os
from collections.abc import Collection, MutableMapping
from pathlib import Path

KERNELS_FOLDER = "MATCHPROOF_KERNELS_DIR"
"""The variable that names a folder with a kernel cache for each level."""

_V2 = {"cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2"}  # the least that NumPy runs on
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}
_FEATURES_OF_LEVEL = {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64-v2": _V2}


def levels_for(features: Collection[str]) -> list[str]:
    """Best first. Other architectures have one level: on ARM64, "generic" includes NEON."""
    return [level for level, needed in _FEATURES_OF_LEVEL.items() if needed.issubset(features)] or ["generic"]


def host_features() -> set[str]:
    """Asks the CPU itself, so what a hypervisor or the operating system has turned off is left out."""
    from llvmlite import binding

    try:
        return {name for name, present in binding.get_host_cpu_features().items() if present}
    except RuntimeError:  # LLVM cannot tell on this platform
        return set()


def use_shipped_kernels(environment: MutableMapping[str, str] = os.environ) -> None:
    """Call before Numba is imported. With no level that fits, kernels are compiled and cached as usual."""
    if not (folder := environment.get(KERNELS_FOLDER)):
        return
    for level in levels_for(host_features()):
        if (cache := Path(folder, level)).is_dir():
            environment.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES="", MATCHPROOF_CACHE_DIR=str(cache))
            return


if __name__ == "__main__":
    print(*levels_for(host_features()))
