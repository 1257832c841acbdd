"""Reads against memory, with their range, from `advise`."""
from __future__ import annotations

from ..advice import Advice
from ..fields import BadInput
from ..scales import count_axis, label_ticks
from ..sheet import GREY, SMALL, Axes, Panel, Sheet
from ..study import Study
from ..styles import BLUE, VERMILION
from ..wording import three_digits


def paint(axes: Axes, advice: Advice) -> None:
    sizes = advice.sizes
    known = [each for each in sizes if not each.too_short]
    axes.fill_between([each.bytes for each in sizes], [each.low for each in sizes],
                      [each.high for each in sizes], color=BLUE, alpha=0.18, linewidth=0)
    axes.plot([each.bytes for each in known], [each.reads for each in known], color=BLUE,
              marker="o", markersize=3, linewidth=1.2)
    for size, (word, colour) in {advice.recommended: ("recommended", VERMILION),
                                 advice.today: ("today", GREY)}.items():
        axes.plot(size.bytes, size.reads, marker="o", markersize=6, color=colour)
        axes.annotate(word, (size.bytes, size.high), xytext=(0, 7), textcoords="offset points",
                      ha="center", size=SMALL, color=colour)
    axes.set_xscale("log")
    axes.set_xticks([each.bytes for each in sizes])
    axes.set_xticks([], minor=True)
    label_ticks(axes.xaxis, "Pool size (MiB, log scale)", lambda size: three_digits(size / 2**20))
    axes.set_ylim(0, 1.15 * max(1, *(each.high for each in sizes)))
    count_axis(axes.yaxis, "Reads")


def panel(advice: Advice) -> Panel:
    return Panel(advice.title, advice.answer, lambda axes: paint(axes, advice))


def draw(study: Study) -> Sheet:
    if not study.advice:
        raise BadInput("--kind advice needs a file from 'poolbench advise --json'")
    footnotes = ["Shaded: the range that the true count is expected in."]
    if any(size.too_short for each in study.advice for size in each.sizes):
        footnotes.append("Where there is no line, the recording is too short to tell.")
    return Sheet([panel(each) for each in study.advice], footnotes)
