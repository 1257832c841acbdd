# mypy: disable-error-code="import"
"""Axes with ticks that read well: 10k, 50%, 100 µs."""
from __future__ import annotations

import math
from typing import Any, Callable, Sequence

from matplotlib import lines, ticker

from .wording import compact

Axis = Any


def label_ticks(axis: Axis, label: str, words: Callable[[float], str]) -> None:
    axis.set_label_text(label)
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: words(value)))
    axis.set_minor_formatter(ticker.NullFormatter())


def share_words(share: float) -> str:
    return f"{round(100 * share, 10) + 0:.10f}".rstrip("0").rstrip(".") + "%"


def linear_axis(axis: Axis, label: str, words: Callable[[float], str]) -> None:
    axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=3))
    label_ticks(axis, label, words)


def count_axis(axis: Axis, label: str) -> None:
    axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    label_ticks(axis, label, compact)


def log_axis(axis: Axis, label: str, words: Callable[[float], str], low: float,
             high: float) -> None:
    """Sets the ticks of an axis that is already logarithmic. Its data go from low to high."""
    decades = math.log10(high / low)
    if decades < 0.75:  # so short an axis would have too few ticks at 1, 2 and 5
        axis.set_minor_locator(ticker.NullLocator())
        linear_axis(axis, label, words)
        return
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if decades < 2.1 else (1,), numticks=9))
    label_ticks(axis, label, words)


def join_minor_ticks(axes: Any) -> None:
    """Draws each axis's minor ticks as one row of marks, since a Tick object is slow to make."""
    for axis in axes.xaxis, axes.yaxis:
        low, high = sorted(axis.get_view_interval())
        places = [each for each in axis.get_minorticklocs() if low <= each <= high]
        axis.set_minor_locator(ticker.NullLocator())
        if not places:
            continue
        edge = [0] * len(places)
        points, marker, transform = (
            ((places, edge), lines.TICKDOWN, axes.get_xaxis_transform()) if axis is axes.xaxis
            else ((edge, places), lines.TICKLEFT, axes.get_yaxis_transform()))
        axes.add_artist(lines.Line2D(*points, marker=marker, transform=transform, clip_on=False,
                                     linestyle="none", color="black", ms=2, mew=0.4, zorder=0.5))


def spread_out(values: Sequence[float], least_gap: float) -> list[int]:
    """The indexes of those ascending values that are far enough apart to be labelled.

    The gap is a share of the whole range.
    """
    kept = [0]
    for at, value in enumerate(values[1:], 1):
        if value - values[kept[-1]] >= least_gap * (values[-1] - values[0]):
            kept.append(at)
    return kept


def spread_out_on_log(values: Sequence[float], least_gap: float) -> list[float]:
    return [values[at] for at in spread_out([math.log(each) for each in values], least_gap)]


def fitted_limits(values: Sequence[float], least_span: float,
                  bounds: tuple[float, float] = (0, math.inf)) -> tuple[float, float]:
    """The limits have a margin, and lie far enough apart that equal values still get ticks."""
    low, high = min(values), max(values)
    margin = max(0.06 * (high - low), (least_span - (high - low)) / 2)
    overshoot = 0.04 * max(high - low, least_span / 2)
    return max(low - margin, bounds[0] - overshoot), min(high + margin, bounds[1] + overshoot)
