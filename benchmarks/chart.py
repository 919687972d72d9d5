"""Draws each ratio that has a target, with that target."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.report import target
from benchmarks.rows import Row

_MET, _MISSED, _INK = "#2a6fb0", "#c0392b", "#222222"
_TICKS = (0.03, 0.1, 0.3, 1, 3, 10)


def draw(rows: list[Row], path: Path) -> None:
    rows = [row for row in rows if row.limit]
    places = range(len(rows))
    # Text stays text, and the same figures give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9}):
        figure = Figure(figsize=(8.5, 1.3 + 0.45 * len(rows)), layout="constrained")
        axes = figure.subplots()
        colours = [_MISSED if row.is_missed else _MET for row in rows]
        axes.barh(places, [row.ratio - 1 for row in rows], 0.5, left=1, color=colours)
        limits = [float(row.limit or 0) for row in rows]
        axes.plot(limits, places, "|", color=_INK, markersize=22, markeredgewidth=2)
        axes.axvline(1, color=_INK, linewidth=0.6)
        axes.set_xscale("log")
        axes.set_xlim(min(0.03, *(row.ratio for row in rows)) * 0.8, 16)
        axes.set_xticks(_TICKS, [f"{tick:g}" for tick in _TICKS])
        axes.minorticks_off()
        axes.set_yticks(places, [f"{row.work}\nbeside {row.peer}" for row in rows])
        axes.invert_yaxis()
        axes.set_xlabel("Ratio of times: further left is faster. A black mark is the target.")
        verdicts = axes.secondary_yaxis("right")
        verdicts.set_yticks(places, [_verdict(row) for row in rows])
        for each in (axes, verdicts):
            each.tick_params(axis="y", length=0)
            each.spines[["left", "right", "top"]].set_visible(False)
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))


def _verdict(row: Row) -> str:
    return f"{row.ratio:.2f}\n{'missed:' if row.is_missed else 'met:'} at most {target(row)}"
