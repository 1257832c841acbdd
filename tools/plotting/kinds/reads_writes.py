"""Page reads against write-backs, which shows what a write-aware policy trades."""
from __future__ import annotations

import statistics
from dataclasses import replace
from functools import partial

from ..lines import Line, chart_of, line_sheet
from ..results import Cell
from ..scales import count_axis, fitted_limits
from ..sheet import GREY, Axes, Sheet
from ..study import Study
from ..subjects import each_size, footnotes_by_size

FAR_OUT = 1.5  # the axes ignore a grey point with over this many times the median reads


def is_telling(study: Study) -> bool:
    return any(cell.write_backs for cell in study.cells)


def frame(against: str, write_cost: float, axes: Axes, points: list[Line],
          rest: list[Line]) -> None:
    # Among many policies, one that is hopeless would squeeze the others into a corner.
    limit = FAR_OUT * statistics.median(each.xs[0] for each in points + rest)
    near = points + [each for each in rest if each.xs[0] <= limit]
    reads, writes = [each.xs[0] for each in near], [each.ys[0] for each in near]
    axes.set_xlim(fitted_limits(reads, max(2, max(reads) / 50)))
    axes.set_ylim(fitted_limits(writes, max(2, max(writes) / 50)))
    count_axis(axes.xaxis, "Page reads (misses)")
    count_axis(axes.yaxis, "Write-backs")
    for point in points:
        if point.key == against:
            cost, ends = point.xs[0] + write_cost * point.ys[0], axes.get_ylim()
            axes.plot([cost - write_cost * end for end in ends], ends, color=GREY, linewidth=0.6,
                      linestyle=":", zorder=1)


def points_of(cells: list[Cell]) -> list[Line]:
    return [Line(cell.label, [cell.misses], [cell.write_backs], [cell])
            for cell in cells]


def draw(study: Study) -> Sheet:
    writing = [each for each in study.scenarios if any(cell.write_backs for cell in each.cells)]
    notes = ["Lower and further left is better. Write-backs include the final flush."]
    if 0 < len(writing) < len(study.scenarios):
        study = replace(study, scenarios=writing)
        notes.append("Traces with no write-backs are left out.")
    against = study.view.against
    charts = [chart_of(each, points_of, partial(frame, against, each.scenario.write_cost))
              for each in each_size(study)]
    if any(line.key == against for each in charts for line in each.lines):
        notes.append(f"Dotted: the same I/O cost as {study.view.names.of(against)}.")
    sheet = line_sheet(study, charts, notes + footnotes_by_size(study), by_io_cost=True)
    return replace(sheet, marker_only=True)
