"""The trace itself: page against time."""
from __future__ import annotations

from functools import partial

from ..fields import BadInput
from ..lines import element_id
from ..results import Trace, TraceSample
from ..scales import count_axis
from ..sheet import Axes, Panel, Sheet
from ..study import Study
from ..styles import INDIGO, ORANGE, SOLID, Style
from ..wording import counted

STYLES = {"read": Style(INDIGO, "o", SOLID), "write": Style(ORANGE, "X", SOLID)}


def samples_of(study: Study) -> dict[Trace, TraceSample]:
    samples = {digest: sample for each in study.files for digest, sample in each.samples.items()}
    return {each.trace: samples[each.trace.digest]
            for each in study.scenarios if each.trace.digest in samples}


def is_telling(study: Study) -> bool:
    return bool(samples_of(study))


def paint(trace: Trace, sample: TraceSample, axes: Axes) -> None:
    dot = 1.5 if len(sample.times) > 300 else 3.5
    for is_write, (label, style) in enumerate(STYLES.items()):
        chosen = [at for at, write in enumerate(sample.writes) if write == is_write]
        axes.plot([sample.times[at] for at in chosen], [sample.pages[at] for at in chosen],
                  linestyle="none", marker=style.marker, color=style.colour, markeredgewidth=0,
                  markersize=dot * (1.7 if is_write else 1), gid=element_id(axes, label),
                  clip_on=False)
    axes.set_xlim(0, 1.01 * trace.references)
    axes.set_ylim(-0.03 * trace.pages, trace.pages)
    axes.grid(False)
    count_axis(axes.xaxis, "Time (references)")
    count_axis(axes.yaxis, "Page (rank by number)")


def draw(study: Study) -> Sheet:
    samples = samples_of(study)
    if not samples:
        raise BadInput("these results have no trace_samples; 'poolbench run' records them")
    panels = []
    for trace, sample in samples.items():
        words = f"{len(sample.times):,} of {counted(trace.references, 'reference')}"
        if sum(other.name == trace.name for other in samples) > 1:
            words += f"; digest {trace.digest[:8]}"
        panels.append(Panel(trace.title, words, partial(paint, trace, sample),
                            list(STYLES) if any(sample.writes) else []))
    return Sheet(panels, [f"Note: {gap}." for gap in study.gaps()], STYLES, marker_only=True,
                 height=1.85 if len(panels) > 1 else 2.6)
