"""How much CPU and memory this process may use, container limits included."""

import contextlib
import math
import os
import sys
from pathlib import Path

from service.runtime.cgroups import folders_of, numbers_in
from solvers.kernels.cores import available

_ASSUMED_MEMORY = 8 << 30  # where the system does not say, as on Windows
_IDLE_ADDRESS_SPACE = 3 << 29  # libraries, thread stacks and allocator arenas take about this much before any request


def cores(root: Path = Path("/")) -> int:
    limits = [available()]
    for folder in folders_of("cpu", root):
        quota = numbers_in(folder / "cpu.max") or numbers_in(folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us")
        if len(quota) == 2 and min(quota) > 0:
            limits.append(math.ceil(quota[0] / quota[1]))
    return min(limits)


def memory(root: Path = Path("/")) -> int:
    """In bytes: the least of the machine's memory, the cgroups' limits and what an address-space limit leaves."""
    names = ("memory.max", "memory.high", "memory.limit_in_bytes")
    limits = [limit for folder in folders_of("memory", root) for name in names for limit in numbers_in(folder / name)]
    return min(limit for limit in [_physical_memory(), *_address_space(), *limits] if limit > 0)


def _physical_memory() -> int:
    with contextlib.suppress(AttributeError, ValueError, OSError):
        if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            return pages * os.sysconf("SC_PAGE_SIZE")
    return _ASSUMED_MEMORY


def _address_space() -> list[int]:
    if sys.platform == "win32":
        return []
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return [] if limit == resource.RLIM_INFINITY else [max(limit - _IDLE_ADDRESS_SPACE, limit // 8)]
