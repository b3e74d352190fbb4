"""What a piece of work measured: a table, the speed-ups for the chart, and whether each target was met."""

import json
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import geometric_mean


@dataclass
class Result:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)
    speedups: dict[str, float] = field(default_factory=dict)  # family -> the best peer's time over ours
    targets: list[list[str]] = field(default_factory=list)  # what was asked, what was measured, and the verdict

    def add_row(self, *cells: str) -> None:
        """Also shows the row, as progress."""
        self.rows.append(list(cells))
        figures = ", ".join(f"{name} {cell}" for name, cell in zip(self.header[1:], cells[1:], strict=True))
        print(f"{self.title} | {cells[0]}: {figures}", file=sys.stderr, flush=True)

    def at_least(self, what: str, target: float, measured: float) -> None:
        self._judge(f"{what}: at least {target:g}x", times(measured), met=measured >= target)

    def judge_speedups(self, mean: float | None, worst: float) -> None:
        """The mean is geometric. Without a target it is only reported."""
        measured, family = geometric_mean(self.speedups.values()), min(self.speedups, key=self.speedups.__getitem__)
        if mean is None:
            self.targets.append(["geometric mean", times(measured), "-"])
        else:
            self.at_least("geometric mean", mean, measured)
        self.at_least(f"worst family ({family})", worst, self.speedups[family])

    def at_most(self, what: str, target: float, measured: float) -> None:
        self._judge(f"{what}: at most {target:g}x", times(measured), met=measured <= target)

    def below(self, what: str, target: float, measured: float, unit: str) -> None:
        self._judge(f"{what}: under {target:,g} {unit}", f"{measured:.3g} {unit}", met=measured < target)

    def _judge(self, target: str, measured: str, *, met: bool) -> None:
        self.targets.append([target, measured, "met" if met else "**missed**"])


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{0 if seconds >= 0.1 else 1}f}"


def times(ratio: float) -> str:
    return f"{ratio:.{1 if ratio >= 10 else 2}f}x"


def load_results(path: Path) -> dict[str, Result]:
    saved = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {name: Result(**fields) for name, fields in saved.items()}


def save_results(path: Path, results: dict[str, Result]) -> None:
    path.write_text(json.dumps({name: asdict(result) for name, result in results.items()}) + "\n", encoding="utf-8")
