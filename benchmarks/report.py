"""Results as Markdown, and their place in the performance page."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.results import Result, times

_PACKAGES = ("numba", "numpy", "scipy", "lap", "pot", "ortools", "igraph", "rustworkx", "fastapi", "pydantic")


def sections(results: dict[str, Result]) -> dict[str, str]:
    """The text for each marker of the page."""
    targets = [[result.title, *target] for result in results.values() for target in result.targets]
    losses = [
        f"- {result.title}: {family} ({times(speedup)})"
        for result in results.values()
        for family, speedup in result.speedups.items()
        if speedup < 1
    ]
    return {name: _table(result.header, result.rows, labels=1) for name, result in results.items()} | {
        "targets": _table(["Work", "Target", "Measured", "Verdict"], targets, labels=2),
        "losses": "\n".join(losses) or "No peer was faster on any family that was measured.",
        "hardware": _hardware(),
    }


def rewrite(page: Path, texts: dict[str, str]) -> None:
    """Replaces whatever stands between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`, for each name."""
    content = page.read_text(encoding="utf-8")
    for name, text in texts.items():
        opening, closing = f"<!-- bench:{name} -->", f"<!-- /bench:{name} -->"
        content = f"{content[: content.index(opening)]}{opening}\n\n{text}\n\n{content[content.index(closing) :]}"
    page.write_text(content, encoding="utf-8")


def _table(header: list[str], rows: list[list[str]], labels: int) -> str:
    """The first columns are labels. The rest are figures, which line up on the right."""
    alignment = ["---"] * labels + ["--:"] * (len(header) - labels)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, alignment, *rows))


def _hardware() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{len(os.sched_getaffinity(0))} cores of {models[0] if models else platform.machine()}"
    versions = ", ".join(f"{package} {version(package)}" for package in _PACKAGES)
    return f"{machine}, {platform.system()}, Python {platform.python_version()}.\n{versions}."
