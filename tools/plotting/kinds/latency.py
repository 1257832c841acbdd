"""The latency distribution: the share of references that take at least so long, log against log."""
from __future__ import annotations

from dataclasses import replace

from ..fields import BadInput
from ..lines import Line, chart_of, line_sheet
from ..results import Cell, Latency
from ..scales import log_axis, share_words
from ..sheet import Axes, Sheet
from ..study import Study
from ..subjects import each_size, footnotes_by_size
from ..wording import duration


def with_latency(study: Study) -> Study:
    return study.only(lambda cell: cell.latency is not None)


def is_telling(study: Study) -> bool:
    return bool(with_latency(study).scenarios)


def frame(axes: Axes, lines: list[Line], _: list[Line]) -> None:
    low = min(line.xs[0] for line in lines) / 1.5
    high = max(line.xs[-1] for line in lines) * 2
    rarest = min(0.1, *(line.ys[-1] for line in lines))
    axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(rarest / 1.5, 1.3))
    log_axis(axes.xaxis, "Latency (log scale)", duration, low, high)
    log_axis(axes.yaxis, "Share at least this slow", share_words, rarest, 1)
    axes.tick_params(axis="x", labelsize=6.5 if high / low > 1e5 else 7.5)


def line_of(cell: Cell, latency: Latency) -> Line:
    """The share is exact at the edges of the buckets, so those are the points."""
    total = slower = sum(count for _, _, count in latency.buckets)
    shares = {}
    for start, end, count in latency.buckets:
        shares[max(start, 1)] = slower / total
        slower -= count
        if slower > 0:
            shares[max(end, 1)] = slower / total
    shares.setdefault(max(latency.longest, 1), 1 / total)
    return Line(cell.label, list(shares), list(shares.values()), [cell])


def lines_of(cells: list[Cell]) -> list[Line]:
    return [line_of(cell, cell.latency) for cell in cells if cell.latency]


def draw(study: Study) -> Sheet:
    study = with_latency(study)
    if not study.scenarios:
        raise BadInput("these results have no latencies; 'poolbench run --engine disk' has them")
    charts = []
    for subject in each_size(study):
        charts.append(chart_of(subject, lines_of, frame))
        if subject.scenario.io not in subject.remarks:
            charts[-1].subtitle += f"; {subject.scenario.io}"
    reading = "Hits and misses together. A line crosses 50% at the median, and 1% at p99."
    return replace(line_sheet(study, charts, [reading, *footnotes_by_size(study)]), left=0.75)
