"""Finds the control groups whose limits bind this process, under cgroup v1, v2 or both. See cgroups(7)."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_UNIFIED = ""  # the controller that v2 lists
_USUAL_MOUNT = "sys/fs/cgroup"


def folders_of(controller: str, root: Path) -> list[Path]:
    """This process's own group and each one above it, as far as they are mounted. Some may not exist."""
    groups = _own_groups(root)
    folders = [root / _USUAL_MOUNT, root / _USUAL_MOUNT / controller]  # for a container with no /proc
    for controllers, top, mount in _mounts(root):
        for group in (groups[name] for name in (controller, _UNIFIED) if name in controllers and name in groups):
            # A container may be shown only its own group, under a name that does not match.
            below = group.relative_to(top) if group.is_relative_to(top) and ".." not in group.parts else PurePosixPath()
            folders += [mount / each for each in (below, *below.parents)]
    return folders


def numbers_in(*files: Path) -> list[int]:
    """Empty if a file is missing or says "max"."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []


def _own_groups(root: Path) -> dict[str, PurePosixPath]:
    """By controller."""
    lines = [line.split(":", 2) for line in _lines_of(root / "proc/self/cgroup")]
    return {name: PurePosixPath(line[2]) for line in lines if len(line) == 3 for name in line[1].split(",")}


def _mounts(root: Path) -> Iterator[tuple[list[str], PurePosixPath, Path]]:
    """Each hierarchy's controllers, the group at the top of its mount, and the mount."""
    for line in _lines_of(root / "proc/self/mountinfo"):
        if found := re.fullmatch(r"(?:\S+ ){3}(\S+) /(\S*) .* - (cgroup2?) \S* (\S+)", line):
            top, mount, kind, options = (_unescaped(field) for field in found.groups())
            yield [_UNIFIED] if kind == "cgroup2" else options.split(","), PurePosixPath(top), root / mount


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field)


def _lines_of(file: Path) -> list[str]:
    try:
        return file.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return []
