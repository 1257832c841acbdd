"""Finds what varies among the cells: a policy's parameter, a workload's, or hint noise.

A workload's parameter is named with its workload, as in zipf:theta.
"""
from __future__ import annotations

from dataclasses import replace

from .results import Cell, size_of
from .study import Study, grouped
from .subjects import Subject, each_size, files_of
from .wording import shortened

NOISE = "hint-noise"


def swept(cells: list[Cell], parameter: str) -> list[Cell]:
    """The cells of each policy that has several values of the parameter. A workload's parameter
    counts for every policy."""
    having = (cell for cell in cells if parameter in cell.sweepable)
    return [cell for own in grouped(having, lambda cell: cell.name).values()
            if ":" in parameter or len({cell.sweepable[parameter][0] for cell in own}) > 1
            for cell in own]


def values_of(cells: list[Cell], parameter: str) -> list[float]:
    return sorted({cell.sweepable[parameter][0] for cell in swept(cells, parameter)})


def without(spec: str, parameter: str) -> str:
    return ":".join(part for part in spec.split(":") if part.partition("=")[0] != parameter)


def across_workloads(subjects: list[Subject], parameter: str) -> list[Subject]:
    """Joins the subjects whose workloads differ only in the parameter. They are matched by size as
    requested, since 5% of the pages is a different number of frames in each."""
    name, key = parameter.split(":")
    having = (each for each in subjects if parameter in each.cells[0].sweepable)
    joined = []
    for (spec, size, _), family in grouped(having, lambda each: (
            without(each.scenario.trace.name, key),
            size_of(each.cells) or each.size, each.scenario.key_without_trace)).items():
        if len({each.frames for each in family}) == 1:
            size = family[0].size
        elif size.endswith("%"):
            size += " of the pages"
        remarks = dict.fromkeys(remark for each in family
                                for remark in [*each.remarks, files_of(each.before, each.cells)])
        joined.append(replace(
            family[0], title=name, size=size,
            subtitle="; ".join(filter(None, [shortened(" ".join(spec.split(":")[1:]), 90), size,
                                             *remarks])),
            cells=[cell for each in family for cell in each.cells],
            before=[cell for each in family if any(other.before for other in family)
                    for cell in each.before or each.cells]))
    return joined


def sweeps_in(study: Study) -> dict[str, list[Subject]]:
    """For each parameter that varies, the panels in which it does."""
    subjects = each_size(study)
    sweeps = {}
    for parameter in sorted({name for each in subjects for cell in each.cells
                             for name in cell.sweepable}):
        own = across_workloads(subjects, parameter) if ":" in parameter else subjects
        if varied := [each for each in own if len(values_of(each.cells, parameter)) > 1]:
            sweeps[parameter] = varied
    return sweeps
