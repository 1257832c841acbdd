"""Hit ratio against a policy's parameter, a workload's, or hint noise."""
from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from ..fields import BadInput
from ..lines import Line, chart_of, line_sheet, values_in
from ..results import Cell
from ..scales import spread_out
from ..sheet import Axes, Sheet
from ..study import Study, grouped
from ..subjects import footnotes_by_size
from ..sweeps import NOISE, swept, sweeps_in, values_of
from ..view import View
from ..wording import compact, counted, listed
from .sweep_mean import panels_for

MOST_PANELS_BESIDE_A_MEAN = 8


def value_counts(study: Study) -> dict[str, int]:
    """For each parameter that varies, the most values that it takes in a panel."""
    return {parameter: max(len(values_of(each.cells, parameter)) for each in subjects)
            for parameter, subjects in sweeps_in(study).items()}


def is_telling(study: Study) -> bool:
    return max(value_counts(study).values(), default=0) > 2


def is_to_scale(values: list[float]) -> bool:
    """Values are spaced evenly instead if one is "all", or if some would crowd together."""
    span = values[-1] - values[0]
    return math.isfinite(span) and all(b - a >= span / 55 for a, b in zip(values, values[1:]))


def places_of(values: list[float]) -> list[float]:
    return values if is_to_scale(values) else list(range(len(values)))


def frame(view: View, parameter: str, values: list[float], axes: Axes, lines: list[Line],
          _: list[Line]) -> None:
    places = places_of(values)
    labelled = spread_out(places, 0.1)
    axes.set_xticks([places[at] for at in labelled],
                    ["all" if math.isinf(values[at]) else compact(values[at]) for at in labelled])
    label = "Hint noise (chance of a flipped hint)" if parameter == NOISE else parameter
    axes.set_xlabel(label + ", not to scale" * (not is_to_scale(values)))
    view.fit_y(axes, (value for line in lines for value in line.ys))


def lines_of(view: View, parameter: str, values: list[float], cells: list[Cell]) -> list[Line]:
    places, varied = dict(zip(values, places_of(values))), set(swept(cells, parameter))
    lines = []
    for label, own in grouped(cells, lambda cell: cell.sweepable[parameter][1]
                              if cell in varied else cell.label).items():
        if own[0] in varied:
            own.sort(key=lambda cell: cell.sweepable[parameter][0])
            lines.append(Line(label, [places[cell.sweepable[parameter][0]] for cell in own],
                              list(map(view.value_of, own)), own))
        else:
            lines.append(Line(label, [places[values[0]], places[values[-1]]],
                              [view.value_of(own[0])] * 2, own, level=True))
    return lines


def chosen_parameter(study: Study) -> str:
    counts = value_counts(study)
    if not counts:
        raise BadInput("nothing is swept in these results; run with --policy lru-k:crp=0/50/300, "
                       "--workload zipf:theta=0.6/0.8/1 or --hint-noise 0,0.1,0.2")
    if not study.parameter:
        return max(counts, key=lambda name: counts[name])
    by_last_word = [name for name in counts if name.endswith(":" + study.parameter)]
    if study.parameter not in counts and len(by_last_word) != 1:
        raise BadInput(f"'{study.parameter}' does not name one sweep in these results; choose from "
                       + listed(list(counts), len(counts)))
    return study.parameter if study.parameter in counts else by_last_word[0]


def draw(study: Study) -> Sheet:
    view, parameter = study.view, chosen_parameter(study)
    subjects, charts = sweeps_in(study)[parameter], []
    means = panels_for(study, parameter) if view.is_plain else []
    if means and len(subjects) > MOST_PANELS_BESIDE_A_MEAN:
        return Sheet(means, ["--trace draws a trace's own sweep.", *study.cautions()], height=2.6)
    for subject in subjects:
        values = sorted({*values_of(subject.cells, parameter),
                         *values_of(subject.before, parameter)})
        charts.append(chart_of(subject, partial(lines_of, view, parameter, values),
                               partial(frame, view, parameter, values)))
    notes = view.omissions(values_in(charts))
    if any(line.level for each in charts for line in each.lines):
        notes.append("A level line without markers is one measurement, of a policy that is not "
                     "swept.")
    drawn = {cell.trace for each in subjects for cell in each.cells}
    if left_out := len({each.trace for each in study.scenarios} - drawn):
        notes.append(f"Not shown: {counted(left_out, 'trace')} without this sweep.")
    sheet = line_sheet(study, charts, notes + footnotes_by_size(study))
    return replace(sheet, panels=means + sheet.panels)
