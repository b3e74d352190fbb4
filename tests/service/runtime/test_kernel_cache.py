import os
import shutil
import time
from types import SimpleNamespace

import pytest

from service.operations import warmup
from service.runtime import kernel_cache
from solvers.kernels.compiling import digest_of

MODULE = "solvers.kernels.sorting"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MATCHPROOF_CACHE_DIR", str(tmp_path))
    return tmp_path


def test_old_versions_go_and_all_else_stays(cache):
    kept = {f"{MODULE}-{digest_of(MODULE)}": 400, f"{MODULE}-{1:016}": 0, f"{MODULE}-{2:016}": 0.5, "letters": 400}
    kept |= {f"solvers.moved-{1:016}": 20, f"compiled-{1:016}": 0, f"photos.old-{1:016}": 400}
    gone = {f"{MODULE}-{3:016}": 2, f"solvers.lost-{1:016}": 40, f"compiled-{2:016}": 2, "claims-abcd1234": 2}
    for name, days in (kept | gone).items():
        (cache / name).touch() if name.startswith("compiled") else (cache / name / "kernel").mkdir(parents=True)
        os.utime(cache / name, (time.time() - days * 86400,) * 2)
    with kernel_cache.sole_compiler() as is_writable:
        assert is_writable
    assert {entry.name for entry in cache.iterdir()} - {"lock"} == set(kept)


@pytest.mark.parametrize("warning", ["cache_full", "cache_read_only"])
def test_a_disk_that_takes_no_kernels_gives_a_warning_and_a_start(warning, cache, monkeypatch, capsys):
    if warning == "cache_full":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    else:
        monkeypatch.setenv("MATCHPROOF_CACHE_DIR", f"{os.devnull}/cache")
    loads = []
    monkeypatch.setattr(warmup.WarmUp, "_load", lambda self: loads.append(self))
    warmup.WarmUp(2).run()
    assert warning in capsys.readouterr().err and len(loads) == 1 and not warmup.is_compiled()
