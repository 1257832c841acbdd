"""A trace's popularity and reuse distances, from `inspect`."""
from __future__ import annotations

import math
from functools import partial

from ..fields import BadInput
from ..inspection import Inspection, Points
from ..lines import MOST_LINES, Line, paint
from ..scales import linear_axis, log_axis, share_words
from ..sheet import Axes, Panel, Sheet
from ..styles import BLUE, COLOURS, DASHES, MARKERS, Style
from ..wording import compact, listed, percent


def log_from_one(axis: Axes, label: str, highest: float) -> tuple[float, float]:
    """Sets the ticks of a log axis that starts at 1, and returns its limits."""
    highest = max(highest, 10)
    log_axis(axis, label, compact, 1, highest)
    return highest ** -0.03, highest ** 1.03


def popularity_frame(axes: Axes, lines: list[Line], _: list[Line]) -> None:
    axes.set(xscale="log", yscale="log")
    axes.set_xlim(log_from_one(axes.xaxis, "Page's rank (log scale)",
                               max(max(line.xs) for line in lines)))
    axes.set_ylim(log_from_one(axes.yaxis, "References (log scale)",
                               max(max(line.ys) for line in lines)))


def reuse_frame(axes: Axes, lines: list[Line], _: list[Line]) -> None:
    axes.set(xscale="log", ylim=(-0.03, 1.03))
    axes.set_xlim(log_from_one(axes.xaxis, "Reuse distance (pages, log scale)",
                               max(max(line.xs) for line in lines)))
    linear_axis(axes.yaxis, "Re-references within it", share_words)


def labelled(inspections: list[Inspection]) -> dict[str, Inspection]:
    titles = [each.trace.title for each in inspections]
    return {title if titles.count(title) == 1 else f"{title} ({each.path})": each
            for title, each in zip(titles, inspections)}


def lines_of(points: dict[str, Points]) -> list[Line]:
    return [Line(label, [x for x, _ in own], [y for _, y in own])
            for label, own in points.items() if own]


def facts(inspection: Inspection) -> str:
    theta = inspection.zipf_theta
    return (f"the hottest 10% of pages take {percent(inspection.top_tenth_share)}"
            + ("" if theta is None else f"; Zipf theta about {theta:.2f}"))


def draw(inspections: list[Inspection]) -> Sheet:
    traces = labelled(inspections)
    labels, rows = list(traces), math.ceil(len(traces) / MOST_LINES)
    panels, styles = [], {}
    for row in range(rows):
        own = labels[row * len(labels) // rows:(row + 1) * len(labels) // rows]
        for at, (label, colour) in enumerate(zip(own, (BLUE, *COLOURS))):
            styles[label] = Style(colour, MARKERS[at], DASHES[at % len(DASHES)])
        for title, words, frame, lines in [
                ("Popularity", facts(traces[own[0]]) if len(labels) == 1 else "",
                 popularity_frame, lines_of({each: traces[each].popularity for each in own})),
                ("Reuse distance", "", reuse_frame,
                 lines_of({each: traces[each].reuse for each in own}))]:
            if lines:
                panels.append(Panel(title, words, partial(paint, frame, lines, [], styles),
                                    [line.label for line in lines]))
    notes = ["A reuse distance is the frames that LRU needs to make that reference a hit."]
    if unused := [label for label, each in traces.items() if not each.reuse]:
        notes.append(f"No page is used twice in {listed(unused)}.")
    if old := [each.path for each in traces.values() if not each.popularity]:
        advice = (f"{listed(old)}: only five percentiles of reuse distance are stored; run "
                  "'poolbench inspect --json' again for the rest")
        if not panels:
            raise BadInput(advice)
        notes.append(f"Note: {advice}.")
    return Sheet(panels, notes, styles, height=2.2, own_legends=rows > 1)
