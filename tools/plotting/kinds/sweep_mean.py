"""A sweep over all its traces and sizes at once: a line for one parameter, or a grid for two."""
from __future__ import annotations

import math
from functools import partial

from ..scales import linear_axis, share_words
from ..sheet import GREY, SMALL, Axes, Panel
from ..study import Study
from ..summary import Sweep
from ..wording import compact, counted, reduction, signed


def mark_values(axis: Axes, sweep: Sweep, at: int) -> list[float]:
    """Spaces that parameter's values evenly along the axis, and returns them."""
    values = sorted({place[at] for place in sweep.means})
    step = math.ceil(len(values) / 8)
    axis.set_ticks(range(0, len(values), step),
                   ["all" if math.isinf(each) else compact(each) for each in values[::step]])
    axis.set_label_text(sweep.axes[at])
    return values


def paint_line(sweep: Sweep, axes: Axes) -> None:
    means = [sweep.means[value,] for value in mark_values(axes.xaxis, sweep, 0)]
    axes.plot(range(len(means)), means, color=GREY, marker="o", markersize=4, linewidth=1.3,
              gid=f"{axes.get_gid()}-mean")
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    linear_axis(axes.yaxis, "Mean reduction", lambda share: signed(share_words(share)))


def paint_grid(sweep: Sweep, axes: Axes) -> None:
    rows, columns = mark_values(axes.yaxis, sweep, 0), mark_values(axes.xaxis, sweep, 1)
    low, high = min(sweep.means.values()), max(sweep.means.values())
    axes.pcolormesh([at - 0.5 for at in range(len(columns) + 1)],
                    [at - 0.5 for at in range(len(rows) + 1)],
                    [[sweep.means.get((row, column), math.nan) for column in columns]
                     for row in rows], cmap="cividis", vmin=low, vmax=max(high, low + 1e-9),
                    edgecolors="white", linewidth=0.5)
    for (row, column), mean in sweep.means.items() if max(len(rows), len(columns)) <= 8 else ():
        axes.text(columns.index(column), rows.index(row), reduction(mean), ha="center",
                  va="center_baseline", size=SMALL if len(columns) < 6 else 5,
                  weight="bold" if mean == high else "normal",
                  color="black" if mean > (low + high) / 2 else "white")
    axes.grid(False)


def panels_for(study: Study, parameter: str) -> list[Panel]:
    """A line is left out where it would only repeat the one panel that there is."""
    summary = study.summary
    against = study.view.names.of(summary.against)
    return [Panel(study.view.names.of(sweep.policy) + ", on average" * (summary.case_count > 1),
                  f"reduction in {summary.measure} from {against}; "
                  f"{counted(summary.case_count, 'case')} on {counted(summary.traces, 'trace')}"
                  + "; lighter is better" * (len(sweep.axes) == 2),
                  partial(paint_grid if len(sweep.axes) == 2 else paint_line, sweep))
            for sweep in summary.sweeps
            if parameter in sweep.axes and (len(sweep.axes) == 2 or summary.traces > 1)]
