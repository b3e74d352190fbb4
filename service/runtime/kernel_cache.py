"""Looks after the folder of compiled kernels: who may fill it, whether it has room, and what in it is outdated."""

import re
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from service.runtime import logs
from solvers.kernels.compiling import cache_folder, digest_of

MARKER, CLAIMS = "compiled-", "claims-"
"""How the names begin of a version's mark that it is compiled, and of the compilers' temporary folder."""

_LEAST_FREE_BYTES = 16 << 20  # about twice what the kernels take
_KERNELS = re.compile(r"((?:service|solvers)\.[\w.]+)-([0-9a-f]{16})")
_LEFTOVER = re.compile(rf"{MARKER}[0-9a-f]{{16}}|{CLAIMS}\w{{8}}")
_DAY = 24 * 3600
_OTHER_VERSIONS_KEPT, _DAYS_KEPT = 1, 30  # so that two installations on a machine do not remove each other's kernels


@contextmanager
def sole_compiler() -> Iterator[bool]:
    """Makes sibling processes wait for the first one's kernels. Gives False, and warns, if none can be saved."""
    folder, fault = cache_folder(), None
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            stack.enter_context(FileLock(folder / "lock"))
            remove_outdated()
        except OSError as error:
            fault = "cache_read_only", f"cannot be written ({error.strerror})"
        if fault is None and shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
            fault = "cache_full", "is on a full disk"
        if fault is not None:
            advice = "so each start compiles again. Set MATCHPROOF_CACHE_DIR to a folder that can be written."
            logs.log("warning", fault[0], message=f"{folder} {fault[1]}, {advice}")
        yield fault is None


def remove_outdated() -> None:
    """Removes only what we made, and nothing of the last day, which another version may be compiling or loading."""
    others: dict[str, list[Path]] = defaultdict(list)  # by module, the newest first
    entries = sorted(cache_folder().iterdir(), key=_days_old)
    for entry in entries:
        if (found := _KERNELS.fullmatch(entry.name)) and found[2] != digest_of(found[1]):
            others[found[1]].append(entry)
    outdated = [
        folder
        for folders in others.values()
        for rank, folder in enumerate(folders)
        if _days_old(folder) > (_DAYS_KEPT if rank < _OTHER_VERSIONS_KEPT else 1)
    ]
    leftovers = [entry for entry in entries if _LEFTOVER.fullmatch(entry.name) and _days_old(entry) > 1]
    for entry in leftovers + outdated:  # a version that has lost its mark looks for its kernels, and marks them again
        with suppress(OSError):
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def _days_old(path: Path) -> float:
    try:
        return (time.time() - path.stat().st_mtime) / _DAY
    except OSError:
        return 0
