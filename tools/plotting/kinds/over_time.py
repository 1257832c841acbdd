"""The hit ratio of each interval of the trace, which shows a scan flushing the pool."""
from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from ..fields import BadInput
from ..lines import Line, chart_of, line_sheet, values_in
from ..results import Cell
from ..scales import count_axis
from ..sheet import Axes, Sheet
from ..study import Study
from ..subjects import each_size, footnotes_by_size
from ..view import View
from ..wording import listed


def with_series(study: Study) -> Study:
    return study.only(lambda cell: bool(cell.series))


def is_telling(study: Study) -> bool:
    return bool(with_series(study).scenarios)


def frame(view: View, axes: Axes, lines: list[Line], _: list[Line]) -> None:
    view.fit_y(axes, (value for line in lines for value in line.ys))
    axes.set_xlim(0, 1.01 * max(line.xs[-1] for line in lines))
    count_axis(axes.xaxis, "Time (references)")


def ends_of(cell: Cell) -> list[int]:
    """The time at which each interval ends. The last interval may be short."""
    return [cell.warmup + min(cell.interval * (at + 1), cell.references)
            for at in range(len(cell.series))]


def lines_of(view: View, cells: list[Cell]) -> list[Line]:
    baseline = next((cell for cell in cells if cell.label == view.against), None)
    lines = []
    for cell in cells:
        ends = ends_of(cell)
        others = (baseline.series if baseline and ends_of(baseline) == ends
                  else [math.nan] * len(ends))
        values = [view.value(own, own - other) for own, other in zip(cell.series, others)]
        lines.append(Line(cell.label, ends, values, [cell]))
    return lines


def draw(study: Study) -> Sheet:
    study, view = with_series(study), study.view
    if not study.scenarios:
        raise BadInput("these results have no hit ratio over time; 'poolbench run' records it")
    charts = []
    for subject in each_size(study):
        intervals = sorted({cell.interval for cell in subject.cells + subject.before})
        charts.append(chart_of(subject, partial(lines_of, view), partial(frame, view)))
        charts[-1].subtitle += f"; intervals of {listed([f'{each:,}' for each in intervals])}"
    sheet = line_sheet(study, charts, view.omissions(values_in(charts)) + footnotes_by_size(study))
    return replace(sheet, columns=1, height=1.6 if len(charts) > 1 else 2.3)
