"""Panels that have a line or a point for each policy. In a crowd, all but a few are grey."""
from __future__ import annotations

import itertools
import math
import re
import statistics
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Callable, Sequence

from .results import Cell, mean_rank
from .sheet import Axes, Panel, Sheet
from .study import Study
from .styles import DASHES, SOLID, Style, faded, styles_for
from .subjects import Subject, as_before

MOST_LINES = 7  # more than this, besides the baseline and opt, make a crowd
BEST_FEW = 4  # how many of a crowd keep their colour
MARKERS_ON_A_LINE = 7
REST = "the rest"
GREY_LINE = Style("#cfcfcf", "", SOLID, width=0.6)


@dataclass
class Line:
    label: str
    xs: Sequence[float]
    ys: Sequence[float]  # NaN leaves a gap
    cells: list[Cell] = field(default_factory=list)
    level: bool = False  # one measurement, drawn across a sweep that does not affect it
    is_before: bool = False

    @property
    def key(self) -> str:
        return as_before(self.label) if self.is_before else self.label

    @property
    def course(self) -> tuple[str, list[tuple[float, float]]]:
        return self.label, [(x, y) for x, y in zip(self.xs, self.ys) if not math.isnan(y)]

    @property
    def io_cost(self) -> float:
        return statistics.fmean(cell.io_cost for cell in self.cells)


# A Frame sets up the axes, given the coloured lines and the grey ones.
Frame = Callable[[Axes, list[Line], list[Line]], None]


@dataclass
class Chart:
    title: str
    subtitle: str
    lines: list[Line]
    frame: Frame


def chart_of(subject: Subject, lines_of: Callable[[list[Cell]], list[Line]],
             frame: Frame) -> Chart:
    """An earlier file adds only the lines that have changed since."""
    lines = lines_of(subject.cells)
    courses = [line.course for line in lines]
    lines += [replace(line, is_before=True) for line in lines_of(subject.before)
              if line.course not in courses]
    return Chart(subject.title, subject.subtitle, lines, frame)


def values_in(charts: list[Chart]) -> list[float]:
    return [y for chart in charts for line in chart.lines for y in line.ys]


def element_id(axes: Axes, label: str) -> str:
    """Names a line in SVG, for those who edit or check the picture."""
    return f"{axes.get_gid()}-{re.sub('[^a-z0-9.-]+', '_', label)}"


def in_colour(lines: list[Line], landmarks: list[str], rank: Callable[[Line], float]) -> list[str]:
    """The labels to colour. A crowd is cut to the most changed, then the swept, then the best."""
    latest = {line.label: line for line in sorted(lines, key=lambda line: not line.is_before)}
    others = [label for label in latest if label not in landmarks]
    if len(others) <= MOST_LINES:
        return list(dict.fromkeys(line.label for line in lines))
    change = {line.label: abs(line.io_cost - latest[line.label].io_cost)
              for line in lines if line.is_before}
    others.sort(key=lambda label: (-change.get(label, 0), latest[label].level, rank(latest[label])))
    return others[:BEST_FEW] + [label for label in landmarks if label in latest]


def paint(frame: Frame, lines: list[Line], rest: list[Line], styles: dict[str, Style],
          axes: Axes) -> None:
    frame(axes, lines, rest)
    for line in rest:
        dot = {"marker": "o", "markersize": 3} if len(line.course[1]) == 1 else {}
        axes.plot(line.xs, line.ys, gid=element_id(axes, line.key), zorder=1.9,
                  **{**GREY_LINE.line(), **dot})
    marked = [line.key for line in lines if line.label != "opt"]
    for at, line in enumerate(lines):
        look = styles[line.key].line()
        if line.level:
            look["marker"] = ""
        elif len(line.xs) == 1:
            look["markersize"] *= 1.35
            if styles[line.key].hollow:
                look["markerfacecolor"] = "none"  # a point beneath it stays visible
        elif len(line.xs) > MARKERS_ON_A_LINE + 2 and line.key in marked:
            # Policies take turns, so that lines which coincide can still be told apart.
            step = max(round(len(line.xs) / MARKERS_ON_A_LINE), min(len(marked), 4))
            look["markevery"] = (marked.index(line.key) * max(1, step // len(marked)) % step, step)
        depth = {"opt": 2.1, "lru": 2.2}.get(line.label, 3 - at / 100) - 0.05 * line.is_before
        axes.plot(line.xs, line.ys, gid=element_id(axes, line.key), zorder=depth, clip_on=False,
                  **look)


def styles_of(panels: list[list[Line]]) -> dict[str, Style]:
    """A style for each line's key, and one for the grey lines' entry in the legend."""
    styles = styles_for([list(dict.fromkeys(line.label for line in each)) for each in panels])
    dashes = itertools.cycle(DASHES)
    for label, style in list(styles.items()):
        own = [line for each in panels for line in each if line.label == label]
        if label == "opt" and all(len(line.course[1]) > 1 for line in own):
            style = replace(style, marker="")
        elif all(line.level for line in own):
            # A level line has no markers, so only its dash tells it apart in greyscale.
            style = replace(style, marker="", dash=next(dashes))
        styles.update({label: style, as_before(label): faded(style)})
    is_scatter = all(len(line.xs) == 1 for each in panels for line in each)
    return {**styles, REST: replace(GREY_LINE, marker="o" * is_scatter)}


def line_sheet(study: Study, charts: list[Chart], footnotes: list[str],
               by_io_cost: bool = False) -> Sheet:
    def rank(line: Line) -> float:
        return line.io_cost if by_io_cost else mean_rank(line.cells)

    landmarks = list(dict.fromkeys([study.view.against, "opt"]))
    coloured, rests = [], []
    for chart in charts:
        labels = in_colour(chart.lines, landmarks, rank)
        coloured.append([line for label in labels for line in chart.lines if line.label == label])
        rests.append([line for line in chart.lines
                      if line.label not in labels and not line.is_before])
    styles = styles_of(coloured)
    panels = [Panel(chart.title, chart.subtitle, partial(paint, chart.frame, lines, rest, styles),
                    [line.key for line in lines] + [REST] * bool(rest))
              for chart, lines, rest in zip(charts, coloured, rests)]
    if any(rests):
        choice = "lowest I/O cost" if by_io_cost else f"best mean rank by {study.summary.measure}"
        if any(line.is_before for chart in charts for line in chart.lines):
            choice = f"largest change, or else the {choice}"
        footnotes = [f"In colour: the {BEST_FEW} with the {choice} in the panel. Grey ones may lie "
                     "beyond the axes; --policy chooses others.", *footnotes]
    keys = {tuple(panel.labels) for panel in panels}
    return Sheet(panels, footnotes, styles, study.view.names,
                 height=1.85 if len(panels) > 1 else 2.6,
                 own_legends=len(keys) > 1 and (any(rests) or len(set().union(*keys)) > 12))
