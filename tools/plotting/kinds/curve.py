"""Hit ratio against pool size, with OPT as the ceiling."""
from __future__ import annotations

import math
from functools import partial

from ..lines import Line, chart_of, line_sheet, values_in
from ..results import Cell
from ..scales import label_ticks, log_axis, spread_out_on_log
from ..sheet import Axes, Sheet
from ..study import Study, grouped
from ..subjects import each_scenario
from ..view import View
from ..wording import bytes_text, compact, counted


def is_telling(study: Study) -> bool:
    return any(len(each.sizes) > 1 for each in study.scenarios)


def size_axis(view: View, axes: Axes, sizes: list[float]) -> None:
    low, high = sizes[0], sizes[-1]
    margin = (high / low) ** 0.025 if high > low else 1.5
    axes.set(xscale="log", xlim=(low / margin, high * margin))
    in_bytes = view.x == "bytes"
    label = "Pool size (log scale)" if in_bytes else "Pool size (frames, log scale)"
    if high < 6 * low:  # so narrow a range has too few round numbers for ticks
        axes.set_xticks(spread_out_on_log(sizes, 0.22))
        label_ticks(axes.xaxis, label,
                    lambda size: bytes_text(size) if in_bytes else f"{size:,.0f}")
    elif in_bytes:
        powers = range(math.ceil(math.log2(low)), math.floor(math.log2(high)) + 1)
        axes.set_xticks([2.0 ** power for power in powers[::math.ceil(len(powers) / 4)]])
        label_ticks(axes.xaxis, label, bytes_text)
    else:
        log_axis(axes.xaxis, label, compact, low, high)
        return
    axes.set_xticks([], minor=True)


def is_ceiling(line: Line) -> bool:
    return line.key == "opt" and len(line.course[1]) > 1


def frame(view: View, axes: Axes, lines: list[Line], rest: list[Line]) -> None:
    size_axis(view, axes, sorted({size for line in lines + rest for size in line.xs}))
    view.fit_y(axes, (value for line in lines for value in line.ys))
    for line in filter(is_ceiling, lines):
        axes.fill_between(line.xs, line.ys, axes.get_ylim()[view.higher_is_better],
                          color="#f2f2f2", linewidth=0, zorder=0)


def lines_of(view: View, cells: list[Cell]) -> list[Line]:
    lines = []
    for label, own in grouped(cells, lambda cell: cell.label).items():
        own.sort(key=lambda cell: cell.frames)
        unit = max(own[0].page_size, 1) if view.x == "bytes" else 1
        lines.append(Line(label, [unit * cell.frames for cell in own],
                          list(map(view.value_of, own)), own))
    return lines


def draw(study: Study) -> Sheet:
    view, subjects = study.view, each_scenario(study)
    curved = [each for each in subjects if len(each.scenario.sizes) > 1] or subjects
    charts = [chart_of(each, partial(lines_of, view), partial(frame, view)) for each in curved]
    notes = view.omissions(values_in(charts))
    if any(is_ceiling(line) for each in charts for line in each.lines):
        notes.append(f"Shaded: out of reach, beyond {view.names.of('opt')}, which reads the "
                     "future.")
    if left_out := len({each.title for each in subjects} - {each.title for each in curved}):
        notes.append(f"Not shown: {counted(left_out, 'trace')} with one pool size.")
    return line_sheet(study, charts, notes + study.cautions())
