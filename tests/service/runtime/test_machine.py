"""Limits, read from trees laid out as the kernel lays out /proc and /sys."""

import os

import pytest

from service.runtime import machine

GIB = 1 << 30
V2 = "30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
NO_V1_LIMIT = 9223372036854771712


def v1(top):
    return (
        f"33 32 0:30 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        f"36 32 0:33 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
        "42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw"
    )


def v1_limits(group, quota, memory):
    return {
        f"cpu,cpuacct/{group}/cpu.cfs_quota_us": quota,
        f"cpu,cpuacct/{group}/cpu.cfs_period_us": 100_000,
        f"memory/{group}/memory.limit_in_bytes": memory,
    }


LAYOUTS = {
    "v2, in a namespace": ("0::/", V2, {"cpu.max": "250000 100000", "memory.max": GIB}),
    "v2, with no /proc": (None, None, {"cpu.max": "300000 100000", "memory.max": GIB}),
    "v2, bound by a parent": (
        "0::/pods/pod/box",
        V2,
        {
            "pods/cpu.max": "300000 100000",
            "pods/pod/cpu.max": "max 100000",
            "pods/pod/box/cpu.max": "800000 100000",
            "pods/pod/memory.max": GIB,
            "pods/pod/box/memory.max": "max",
            "pods/other/memory.max": 1,
        },
    ),
    "v2, throttled above a mark": ("0::/a:b", V2, {"a:b/cpu.max": "150000 50000", "a:b/memory.high": GIB}),
    "v2, mounted elsewhere": (
        "0::/unit",
        V2.replace("/cgroup ", r"/cgroup/my\040groups "),
        {"my groups/unit/cpu.max": "300000 100000", "my groups/unit/memory.max": GIB},
    ),
    "v1, its own group mounted": (
        "4:memory:/docker/1\n2:cpu,cpuacct:/docker/1\n0::/",
        v1("/docker/1"),
        v1_limits(".", 300_000, GIB),
    ),
    "v1, under a name that does not match": ("4:memory:/\n2:cpu,cpuacct:/..", v1("/box"), v1_limits(".", 300_000, GIB)),
    "v1, nested": (
        "4:memory:/outer/inner\n2:cpu,cpuacct:/outer/inner",
        v1("/"),
        v1_limits(".", -1, NO_V1_LIMIT) | v1_limits("outer", 300_000, 2 * GIB) | v1_limits("outer/inner", -1, GIB),
    ),
}


@pytest.fixture(autouse=True)
def many_cores(monkeypatch):
    monkeypatch.setattr(machine, "available", lambda: 64)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tightest_limit_binds(layout, tmp_path):
    groups, mounts, limits = LAYOUTS[layout]
    files = {f"sys/fs/cgroup/{name}": value for name, value in limits.items()}
    for name, text in (files | ({"proc/self/cgroup": groups, "proc/self/mountinfo": mounts} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert (machine.cores(tmp_path), machine.memory(tmp_path)) == (3, GIB)


def test_a_system_that_tells_nothing_has_defaults(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "sysconf", raising=False)
    assert (machine.cores(tmp_path), machine.memory(tmp_path)) == (64, 8 * GIB)
