# mypy: disable-error-code="import"
"""Hit ratios with a column for each policy, and a row for each trace and pool size."""
from __future__ import annotations

import math
import statistics
from dataclasses import dataclass
from functools import partial

from matplotlib import colormaps
from matplotlib.colors import PowerNorm

from ..lettering import width_of, wrapped
from ..results import Cell
from ..sheet import LONGEST_TITLE, SMALL, Axes, Panel, Sheet
from ..study import Study
from ..subjects import each_size, files_of, footnotes_by_size
from ..view import View
from ..wording import abridged, signed

MOST_ROWS = 100
ROW_LABEL_WIDTH = 2.6


@dataclass
class Row:
    label: str
    values: dict[str, float]  # by policy
    rivals: set[str]  # the policies that compete for its best
    best: set[str]
    is_before: bool = False

    def gaps(self, view: View, policies: list[str]) -> list[float]:
        """Each policy's points from the best. One that does not compete has NaN, and no colour."""
        own = [self.values[policy] for policy in self.rivals]
        best = (max if view.higher_is_better else min)(own, default=math.nan)
        return [100 * abs(best - self.values[policy]) if policy in self.rivals else math.nan
                for policy in policies]


def is_telling(study: Study) -> bool:
    return len(study.scenarios) > 1 and any(len(each.cells) > 1 for each in each_size(study))


def row_of(view: View, words: list[str], cells: list[Cell], is_before: bool = False) -> Row:
    known = [cell for cell in cells if not math.isnan(view.value_of(cell))]
    return Row(wrapped("; ".join(words), ROW_LABEL_WIDTH, SMALL),
               {cell.label: view.value_of(cell) for cell in known},
               {cell.label for cell in known if not cell.reads_future},
               {cell.label for cell in known if cell.is_best}, is_before)


def rows_of(study: Study) -> list[Row]:
    subjects = each_size(study)
    titles = abridged([each.title for each in subjects], LONGEST_TITLE)
    rows = []
    for each in subjects:
        words = [titles[each.title], each.size, *each.remarks]
        if each.has_changed:
            rows.append(row_of(study.view, [*words, "before"], each.before, is_before=True))
        rows.append(row_of(study.view, words + ["after"] * each.has_changed, each.cells))
    return rows


def mean_row(view: View, rows: list[Row]) -> Row:
    """A policy that lacks a row has a mean of other rows, so it does not compete."""
    policies = dict.fromkeys(policy for row in rows for policy in row.values)
    means = {policy: statistics.fmean(row.values[policy] for row in rows if policy in row.values)
             for policy in policies}
    rivals = [each for each in means if all(each in row.rivals for row in rows)]
    mean = Row("Mean", means, set(rivals), set())
    mean.best = {each for each, gap in zip(rivals, mean.gaps(view, rivals)) if gap == 0}
    return mean


def paint(view: View, rows: list[Row], policies: list[str], partial_means: set[str],
          size: tuple[float, float], axes: Axes) -> None:
    gaps = [row.gaps(view, policies) for row in rows]
    widest = max([1, *(gap for row in gaps for gap in row if not math.isnan(gap))])
    shade = PowerNorm(0.5, 0, widest)  # small gaps matter most, so they get more of the colours
    mesh = axes.pcolormesh(gaps, cmap=colormaps["cividis_r"], norm=shade, edgecolors="white",
                           linewidth=0.5)
    for y, row in enumerate(rows):
        for x, (policy, gap) in enumerate(zip(policies, gaps[y])):
            text = f"{100 * row.values[policy]:.1f}" if policy in row.values else "–"
            text = signed(text) if view.is_difference and policy in row.values else text
            axes.text(x + 0.5, y + 0.5, text + "*" * (y == 0 and policy in partial_means),
                      ha="center", va="center_baseline", size=6 if len(policies) > 14 else SMALL,
                      weight="bold" if policy in row.best else "normal", gid=f"row{y}-column{x}",
                      color="white" if gap > 0 and shade(gap) > 0.5 else "black")
    axes.axhline(1, color="white", linewidth=3)
    axes.xaxis.tick_top()
    axes.set_xticks([x + 0.5 for x in range(len(policies))],
                    view.names.short(policies), size=SMALL, rotation=45, ha="left",
                    rotation_mode="anchor")
    axes.set_yticks([y + 0.5 for y in range(len(rows))], [row.label for row in rows], size=SMALL)
    axes.get_yticklabels()[0].set_weight("bold")
    axes.set_ylim(len(rows), 0)
    axes.tick_params(length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)

    width, height = size
    key = axes.inset_axes([0, -0.2 / height, min(1, 2.6 / width), 0.09 / height])
    marks = [mark for mark in (0, 1, 5, 10, 20, 40, 80) if mark <= widest]
    bar = axes.figure.colorbar(mesh, cax=key, orientation="horizontal", ticks=marks, format="%g")
    bar.set_label("Points from the row's best", size=SMALL)
    bar.solids.set(rasterized=False, edgecolor="face")
    key.tick_params(labelsize=SMALL)


def draw(study: Study) -> Sheet:
    view, rows = study.view, rows_of(study)
    notes = ["Best mean first. Bold: the row's best."]
    notes += view.omissions(0 if row.values else math.nan for row in rows)
    rows = [row for row in rows if row.values]
    latest = [row for row in rows if not row.is_before] or rows
    mean = mean_row(view, latest)
    partial_means = {policy for policy in mean.values
                     if any(policy not in row.values for row in latest)}
    direction = -1 if view.higher_is_better else 1
    policies = sorted(dict.fromkeys(policy for row in rows for policy in row.values),
                      key=lambda policy: (policy not in mean.values, policy in partial_means,
                                          direction * mean.values.get(policy, 0)))
    if any(row.values.keys() != row.rivals for row in rows):
        notes.append("Uncoloured: reads the future, and does not compete.")
    if any(len(row.values) < len(policies) for row in rows):
        notes.append("A dash: not run, or failed."
                     + " * A mean of fewer rows, which is sorted last." * bool(partial_means))
    if len(latest) < len(rows):
        pairs = dict.fromkeys(files_of(each.before, each.cells)
                              for each in each_size(study) if each.has_changed)
        notes.append(f"The mean leaves out the earlier rows ({'; '.join(pairs)}).")
    if len(rows) > MOST_ROWS:
        notes.append(f"Note: the mean is of all {len(latest)} rows, but only the first {MOST_ROWS} "
                     "are drawn; choose with --trace and --frames.")
    rows = [mean, *rows[:MOST_ROWS]]

    left = 0.1 + max(width_of(row.label, SMALL) for row in rows)
    width = max(2, len(policies) * (0.32 if len(policies) > 14 else 0.5))
    height = len(rows) * (0.19 + 0.11 * max(row.label.count("\n") for row in rows))
    headings = view.names.short(policies)
    slanted = 0.72 * max(width_of(each, SMALL) for each in headings)
    panel = Panel(view.axis_label + " (%)" * (not view.is_difference), "",
                  partial(paint, view, rows, policies, partial_means, (width, height)))
    return Sheet([panel], notes + footnotes_by_size(study), columns=1, width=left + width + slanted,
                 height=height, left=left, right=slanted, above=slanted + 0.05, below=0.55)
