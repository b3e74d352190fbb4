"""How much CPU and memory this process may use, container limits included."""

import contextlib
import math
import os
from pathlib import Path

from solvers.kernels.cores import available

_CGROUP = Path("/sys/fs/cgroup")
_ASSUMED_MEMORY = 8 << 30
_IDLE_ADDRESS_SPACE = 3 << 29  # libraries, thread stacks and allocator arenas take about this much before any request


def cores(cgroup: Path = _CGROUP) -> int:
    visible = available()
    quota = _numbers(cgroup / "cpu.max") or _numbers(cgroup / "cpu/cpu.cfs_quota_us", cgroup / "cpu/cpu.cfs_period_us")
    return min(visible, math.ceil(quota[0] / quota[1])) if len(quota) == 2 and quota[0] > 0 else visible


def memory(cgroup: Path = _CGROUP) -> int:
    """In bytes: the least of the machine's memory, the container's limit and what an address-space limit leaves."""
    limits = _numbers(cgroup / "memory.max") + _numbers(cgroup / "memory/memory.limit_in_bytes")
    with contextlib.suppress(ImportError):
        import resource

        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(max(address_space - _IDLE_ADDRESS_SPACE, address_space // 8))
    return min(limits, default=_ASSUMED_MEMORY)


def _numbers(*files: Path) -> list[int]:
    """Empty if a file is missing or says "max"."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []
