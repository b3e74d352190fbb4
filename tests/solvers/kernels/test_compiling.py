"""The disk cache, tried on a copy of the compiler with two tiny modules."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solvers.kernels import compiling

CALLER = """from solvers.callee import inner
from solvers.kernels.compiling import kernel
@kernel
def outer():
    return inner()
"""
CALLEE = "from solvers.kernels.compiling import step\n@step\ndef inner():\n    return {}\n"


@pytest.fixture
def run(tmp_path):
    (package := tmp_path / "solvers").mkdir()
    (package / "kernels").mkdir()
    shutil.copy(compiling.__file__, package / "kernels")
    for name, text in (("__init__", ""), ("caller", CALLER)):
        (package / f"{name}.py").write_text(text)

    def result_and_hits(value, cache=tmp_path / "cache"):
        (package / "callee.py").write_text(CALLEE.format(value))
        script = "from solvers.caller import outer; print(outer(), len(outer.stats.cache_hits))"
        environment = os.environ | {"MATCHPROOF_CACHE_DIR": str(cache), "PYTHONPATH": str(tmp_path)}
        done = subprocess.run([sys.executable, "-B", "-c", script], cwd=tmp_path, env=environment, capture_output=True)
        return done.stdout.decode().split() or done.stderr

    return result_and_hits


def test_a_change_to_a_callee_in_another_file_is_noticed(run):
    assert [run(1), run(1), run(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_a_cache_that_cannot_be_written_only_costs_time(run):
    assert run(1, cache=Path(os.devnull) / "cache") == ["1", "0"]
