"""Runs matchproof and its peers in turn, confirms that they agree, and rewrites the performance page and its chart."""

import argparse
import shutil
import sys
import tempfile
import time
import traceback
from pathlib import Path

from benchmarks import large_bodies, pressure, report, searching, solving, whole_requests
from benchmarks.chart import draw_chart
from benchmarks.results import Result, load_results, save_results
from benchmarks.server import ROOT

WORKS = {
    "dense": solving.dense,
    "uses": solving.real_uses,
    "sparse": solving.sparse,
    "cardinality": solving.cardinality,
    "loads": solving.loads,
    "pairing": solving.pairing,
    "search": searching.search,
    "terms": searching.sizes_of_terms,
    "request": whole_requests.whole_request,
    "floats": large_bodies.beside_scipy,
    "points": large_bodies.many_points,
    "twins": large_bodies.twins,
    "memory": whole_requests.memory,
    "growth": whole_requests.growth,
    "pressure": pressure.pressure,
}
QUICK_SHRINK = 50

PAGE, README = Path("docs/performance.md"), Path("README.md")
SAVED = Path("benchmarks/results.json")
"""The latest result of each work, so that a run of some can redraw the chart and the targets of all."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    parser.add_argument("--only", nargs="*", choices=WORKS, default=WORKS, metavar="WORK", help=", ".join(WORKS))
    parser.add_argument("--skip", nargs="+", choices=WORKS, default=[], metavar="WORK")
    parser.add_argument("--quick", action="store_true", help="try it out on tiny sizes, and on copies of the pages")
    options = parser.parse_args()

    root, shrink = (_copy_of_pages(), QUICK_SHRINK) if options.quick else (ROOT, 1)
    failed = [name for name in options.only if name not in options.skip and not _measure(name, shrink, root)]
    print(_publish({}, root)["targets"], f"\n\nWritten to {root / PAGE}")
    if failed:
        sys.exit(f"These failed, and keep their old figures: {' '.join(failed)}")


def _measure(name: str, shrink: int, root: Path) -> bool:
    """A work that fails does not cost the others their turn."""
    start = time.monotonic()
    try:
        _publish({name: WORKS[name](shrink)}, root)
    except Exception:
        traceback.print_exc()
        return False
    print(f"{name} took {time.monotonic() - start:.0f} s\n", file=sys.stderr)
    return True


def _copy_of_pages() -> Path:
    root = Path(tempfile.mkdtemp(prefix="matchproof-bench-"))
    for path in (PAGE, README, SAVED):
        (root / path).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / path, root / path)
    return root


def _publish(fresh: dict[str, Result], root: Path) -> dict[str, str]:
    latest = load_results(root / SAVED) | fresh
    results = {work: latest[work] for work in WORKS if work in latest}
    save_results(root / SAVED, results)
    report.rewrite(root / PAGE, sections := report.sections(results))
    report.rewrite(root / README, {"headlines": report.headlines(results)})
    draw_chart(root / PAGE.with_suffix(".svg"), list(results.values()))
    return sections


if __name__ == "__main__":
    main()
