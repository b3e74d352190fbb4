"""Results as Markdown, and their place in the performance page."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from benchmarks.results import Result, times

_PACKAGES = (
    "numba",
    "numpy",
    "scipy",
    "lap",
    "pot",
    "ortools",
    "highspy",
    "igraph",
    "rustworkx",
    "fastapi",
    "pydantic",
)

_HEADLINES = {
    "dense": ["Dense, 2,000 x 2,000", "SciPy, lap, POT"],
    "uses": ["Matrices from real uses, sorted and shuffled", "SciPy, lap, POT"],
    "sparse": ["Sparse, up to 100,000 a side", "OR-Tools, SciPy"],
    "cardinality": ["Without costs, up to 1,000,000 a side", "SciPy, igraph"],
    "loads": ["Loads and quotas, up to 100,000 workers", "OR-Tools"],
    "search": ["Terms, rosters, reviewers and generalised assignment", "HiGHS, CP-SAT"],
}


def headlines(results: dict[str, Result]) -> str:
    """The README's table."""
    raced = [(labels, results[work].speedups.values()) for work, labels in _HEADLINES.items() if work in results]
    rows = [[*labels, times(geometric_mean(speedups)), times(min(speedups))] for labels, speedups in raced]
    return _table(["Work", "Peers", "Speed-up", "On the worst family"], rows, labels=2)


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
