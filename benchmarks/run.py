"""Runs matchproof and its peers in turn, confirms that they agree, and rewrites the performance page and its chart."""

import argparse
import sys
import time

from benchmarks import pressure, report, solving, whole_requests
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
    "request": whole_requests.whole_request,
    "memory": whole_requests.memory,
    "growth": whole_requests.growth,
    "pressure": pressure.pressure,
}
QUICK_SHRINK = 50

PAGE = ROOT / "docs" / "performance.md"
CHART = PAGE.with_suffix(".svg")
SAVED = ROOT / "benchmarks" / "results.json"
"""The latest result of each work, so that a run of some can redraw the chart and the targets of all."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=WORKS, default=WORKS, metavar="WORK", help=", ".join(WORKS))
    parser.add_argument("--quick", action="store_true", help="try it out on tiny sizes, and write no file")
    options = parser.parse_args()

    results = {}
    for name in options.only:
        start = time.monotonic()
        results[name] = WORKS[name](QUICK_SHRINK if options.quick else 1)
        print(f"{results[name].title} took {time.monotonic() - start:.0f} s\n", file=sys.stderr)
        if not options.quick:
            _publish(name, results[name])
    print(report.sections(results)["targets"])


def _publish(name: str, result: Result) -> None:
    latest = load_results(SAVED) | {name: result}
    results = {work: latest[work] for work in WORKS if work in latest}
    save_results(SAVED, results)
    report.rewrite(PAGE, report.sections(results))
    draw_chart(CHART, list(results.values()))


if __name__ == "__main__":
    main()
