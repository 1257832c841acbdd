"""The kinds of plot, one in each file. src/cli/commands/plot.cpp lists the same names."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ..sheet import Sheet
from ..study import Study
from ..sweeps import sweeps_in
from . import bars, box, curve, heatmap, latency, load, over_time, reads_writes, sweep, trace, why
from .sweep_mean import panels_for

MOST_BARS = 60
FEW_TRACES = 8  # up to this many, each trace can have a panel


@dataclass(frozen=True)
class Kind:
    heading: str
    draw: Callable[[Study], Sheet]  # raises BadInput if the results lack what it needs
    is_telling: Callable[[Study], bool]  # whether a report should have it


KINDS = {
    "box": Kind("Each policy over all traces", box.draw, box.is_telling),
    "curve": Kind("Hit ratio against pool size", curve.draw, curve.is_telling),
    "sweep": Kind("Hit ratio as a setting varies", sweep.draw, sweep.is_telling),
    "bars": Kind("Hit ratio by policy", bars.draw, bars.is_telling),
    "heatmap": Kind("Policy by trace", heatmap.draw, heatmap.is_telling),
    "time": Kind("Hit ratio over time", over_time.draw, over_time.is_telling),
    "io": Kind("Reads against write-backs", reads_writes.draw, reads_writes.is_telling),
    "latency": Kind("Latency", latency.draw, latency.is_telling),
    "throughput": Kind("Throughput against clients", load.draw_throughput,
                       load.is_throughput_telling),
    "tail": Kind("p99 latency against throughput", load.draw_tail, load.is_tail_telling),
    "trace": Kind("The references themselves", trace.draw, trace.is_telling),
    "why": Kind("Who missed where", why.draw, why.is_telling),
}


def suited_kind(study: Study) -> str:
    view, traces = study.view, study.summary.traces
    if view.is_plain and why.is_telling(study):
        return "why"
    if view.is_plain and load.is_tail_telling(study):
        return "throughput" if load.is_throughput_telling(study) else "tail"
    sizes = max(len(each.sizes) for each in study.scenarios)
    counts = sweep.value_counts(study)
    is_sweep = max(counts.values(), default=0) > max(sizes, 2)
    if is_sweep and (len(sweeps_in(study)[parameter := sweep.chosen_parameter(study)]) <= FEW_TRACES
                     or (view.is_plain and panels_for(study, parameter))):
        return "sweep"
    if traces > FEW_TRACES and view.is_plain and box.is_telling(study):
        return "box"
    if traces > bars.MOST_TRACES and not view.log:
        return "heatmap"
    if is_sweep:
        return "sweep"
    if sizes > 1 or view.log:
        return "curve"
    return "heatmap" if len(study.scenarios) > 1 and len(study.cells) > MOST_BARS else "bars"
