import os
import subprocess
import sys

import pytest

from service.runtime import portability
from tests.deploy.support import ROOT

NEHALEM = {"sse2", "sse3", "ssse3", "sse4.1", "sse4.2", "cx16", "sahf", "popcnt"}
HASWELL = NEHALEM | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
KNIGHTS_LANDING = HASWELL | {"avx512f", "avx512cd"}
SKYLAKE_SERVER = KNIGHTS_LANDING | {"avx512bw", "avx512dq", "avx512vl"}
ALL_LEVELS = ["x86-64-v2", "x86-64-v3", "x86-64-v4"]


@pytest.mark.parametrize(
    ("features", "shipped", "level"),
    [
        (SKYLAKE_SERVER, ALL_LEVELS, "x86-64-v4"),
        (SKYLAKE_SERVER, ALL_LEVELS[:2], "x86-64-v3"),
        (KNIGHTS_LANDING, ALL_LEVELS, "x86-64-v3"),
        (HASWELL, ALL_LEVELS, "x86-64-v3"),
        (HASWELL - {"fma"}, ALL_LEVELS, "x86-64-v2"),
        (NEHALEM, ALL_LEVELS, "x86-64-v2"),
        (NEHALEM, ALL_LEVELS[1:], None),
        ({"neon"}, ["generic"], "generic"),
        (HASWELL, [], None),
    ],
)
def test_the_best_shipped_level_that_the_cpu_can_run_is_used(features, shipped, level, tmp_path, monkeypatch):
    monkeypatch.setattr(portability, "host_features", lambda: features)
    for name in shipped:
        (tmp_path / name).mkdir()
    environment = {portability.KERNELS_FOLDER: str(tmp_path)}
    portability.use_shipped_kernels(environment)
    del environment[portability.KERNELS_FOLDER]
    expected = {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": "", "MATCHPROOF_CACHE_DIR": f"{tmp_path / str(level)}"}
    assert environment == (expected if level else {})


def test_nothing_changes_unless_asked():
    environment = {}
    portability.use_shipped_kernels(environment)
    assert not environment


def test_the_command_chooses_before_numba_is_imported(tmp_path):
    level = portability.levels_for(portability.host_features())[-1]
    (tmp_path / level).mkdir()
    script = """
import sys
from service import cli
from service.web import supervisor
supervisor.serve = lambda settings: print("numba" in sys.modules)
cli.main(["serve"])
from numba.core.registry import cpu_target
print(cpu_target.target_context.codegen().magic_tuple()[1:])
"""
    environment = os.environ | {portability.KERNELS_FOLDER: str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=ROOT, text=True)
    assert printed.splitlines() == ["False", str((level, ""))]
