"""One bar for each family: how many times faster than its best peer matchproof is."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from benchmarks.results import Result, times

_FASTER, _SLOWER = "#2a7f62", "#c2452d"
_INCHES_A_BAR = 0.2


def draw_chart(path: Path, results: list[Result]) -> None:
    raced = [result for result in results if result.speedups]
    if not raced:
        return
    heights = [len(result.speedups) + 1 for result in raced]
    figure = Figure((8, _INCHES_A_BAR * (sum(heights) + 2 * len(raced) + 3)), layout="constrained")
    panels = figure.subplots(len(raced), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for panel, result in zip(panels, raced, strict=True):
        speedups = result.speedups.values()
        colours = [_FASTER if speedup >= 1 else _SLOWER for speedup in speedups]
        bars = panel.barh(list(result.speedups), [speedup - 1 for speedup in speedups], left=1, color=colours)
        panel.bar_label(bars, [times(speedup) for speedup in speedups], padding=3, fontsize=8)
        panel.axvline(1, color="black", linewidth=0.8)
        panel.set_title(result.title, loc="left", fontsize=10, fontweight="bold")
        panel.tick_params(labelsize=8, left=False)
        panel.spines[["top", "right", "left"]].set_visible(False)
        panel.invert_yaxis()

    everything = [1, *(speedup for result in raced for speedup in result.speedups.values())]
    axis = panels[-1]
    axis.set_xscale("log", base=2)
    axis.set_xlim(min(everything) / 1.5, max(everything) * 1.5)
    axis.xaxis.set_major_formatter("{x:g}x")
    axis.xaxis.set_minor_locator(NullLocator())
    axis.set_xlabel("Speed-up over the fastest peer on each family")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "matchproof"}):
        figure.savefig(path, metadata={"Date": None})
