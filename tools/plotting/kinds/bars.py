"""The policies' hit ratios at one pool size, best first."""
from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

from ..lettering import width_of
from ..lines import BEST_FEW, GREY_LINE, MOST_LINES, element_id
from ..results import Cell
from ..scales import linear_axis
from ..sheet import SMALL, TEXT, Axes, Panel, Sheet
from ..study import Study
from ..styles import Style, faded, styles_for
from ..subjects import Subject, as_before, each_size, footnotes_by_size
from ..view import View

MOST_TRACES = 12  # with more, a heat map is easier to read


@dataclass
class Bar:
    cell: Cell
    value: float
    is_before: bool

    @property
    def key(self) -> str:
        return as_before(self.cell.label) if self.is_before else self.cell.label


def is_telling(study: Study) -> bool:
    has_rivals = any(len(each.cells) > 1 for each in each_size(study))
    return has_rivals and len(study.scenarios) <= MOST_TRACES


def bars_of(view: View, subject: Subject) -> list[Bar]:
    """An earlier result that differs stands under the later one."""
    bars = [Bar(cell, view.value_of(cell), False) for cell in subject.cells]
    values = {bar.cell.label: bar.value for bar in bars}
    bars += [Bar(cell, view.value_of(cell), True) for cell in subject.before
             if view.value_of(cell) != values.get(cell.label)]
    order = {cell.label: (cell.score, not cell.reads_future, at)
             for at, cell in enumerate(subject.before + subject.cells)}
    return sorted(bars, key=lambda bar: order[bar.cell.label])


def in_colour(view: View, bars: list[Bar]) -> list[str]:
    """A crowd is grey, except for the best few, those that have changed, the baseline and opt."""
    labels = list(dict.fromkeys(bar.cell.label for bar in bars))
    if len(set(labels) - {view.against, "opt"}) <= MOST_LINES:
        return labels
    rivals = dict.fromkeys(bar.cell.label for bar in bars if not bar.cell.reads_future)
    chosen = {*list(rivals)[:BEST_FEW], *(bar.cell.label for bar in bars if bar.is_before),
              view.against, "opt"}
    return [label for label in labels if label in chosen]


def paint(view: View, bars: list[Bar], styles: dict[str, Style], rows: int,
          limits: tuple[float, float], axes: Axes) -> None:
    coloured = in_colour(view, bars)
    for row, bar in enumerate(bars):
        if math.isnan(bar.value):
            continue
        style = styles[bar.cell.label] if bar.cell.label in coloured else GREY_LINE
        colour = (faded(style) if bar.is_before else style).colour
        look = ({"facecolor": "white", "edgecolor": colour, "hatch": "//////", "linewidth": 0.6}
                if bar.cell.reads_future else {"facecolor": colour})
        axes.barh(row, bar.value, height=0.68, gid=element_id(axes, bar.key), **look)
        axes.annotate(view.value_words(bar.value), (max(bar.value, 0), row), (3, 0),
                      textcoords="offset points", va="center_baseline", size=SMALL)
    axes.set_yticks(range(len(bars)), view.names.short(bar.key for bar in bars))
    axes.set(xlim=limits, ylim=(rows - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="black", linewidth=0.6, clip_on=False)
    linear_axis(axes.xaxis, view.axis_label, view.tick_words)
    axes.locator_params(axis="x", nbins=4, steps=[1, 2, 2.5, 5, 10])


def draw(study: Study) -> Sheet:
    view, subjects = study.view, each_size(study)
    groups = [bars_of(view, each) for each in subjects]
    everyone = [bar for bars in groups for bar in bars]
    notes = view.omissions(bar.value for bar in everyone)
    notes += ["Hatched: reads the future."] * any(bar.cell.reads_future for bar in everyone)
    values = [1.05 * bar.value for bar in everyone if not math.isnan(bar.value)]
    limits = min(0, *values), min(1, max(0.01, *values))
    rows = max(map(len, groups))
    labels = view.names.short(bar.key for bar in everyone)
    left = 0.1 + max(width_of(label, TEXT) for label in labels)
    styles = styles_for([in_colour(view, bars) for bars in groups])
    panels = [Panel(subject.title, subject.subtitle,
                    partial(paint, view, bars, styles, rows, limits))
              for subject, bars in zip(subjects, groups)]
    return Sheet(panels, notes + footnotes_by_size(study), columns=2 if left < 1.4 else 1,
                 height=0.05 + rows * (0.2 if rows < 12 else 0.14), left=left, right=0.55)
