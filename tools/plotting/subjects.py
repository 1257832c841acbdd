"""Divides a study into what each panel draws: a scenario, at one size or at all."""
from __future__ import annotations

from dataclasses import dataclass

from .results import Cell, Trace, size_of
from .study import Scenario, Study, grouped
from .wording import counted, shortened


@dataclass
class Subject:
    scenario: Scenario
    title: str
    subtitle: str
    remarks: list[str]
    frames: int | None  # None for all sizes
    size: str  # in words
    cells: list[Cell]
    before: list[Cell]  # from the first of two files that disagree

    @property
    def has_changed(self) -> bool:
        """Whether a cell of `before` has another score now, or is gone."""
        now = {(cell.label, cell.frames, cell.score) for cell in self.cells}
        return any((cell.label, cell.frames, cell.score) not in now for cell in self.before)


def as_before(label: str) -> str:
    return f"{label} (before)"


def files_of(before: list[Cell], after: list[Cell]) -> str:
    return f"before: {before[0].path}, after: {after[0].path}" if before else ""


def spec_of(trace: Trace) -> str:
    """The settings of a workload that its title does not show."""
    settings = trace.name.split(":")[1:] if trace.is_workload else []
    return shortened(" ".join(each for each in settings if each not in trace.title.split(":")), 90)


def subject_of(study: Study, scenario: Scenario, earlier: Scenario | None,
               frames: int | None) -> Subject:
    trace = scenario.trace
    cells, before = scenario.at(frames), earlier.at(frames) if earlier else []
    size = counted(trace.references, "reference")
    if frames is not None:
        size = study.view.size_words(frames, cells[0].page_size)
        if (asked := size_of(cells)).endswith("%"):
            size += f" ({asked})"
    remarks = [each for each in scenario.remarks if not before or not earlier
               or each in earlier.remarks]
    subtitle = "; ".join(filter(None, [spec_of(trace), f"{size}, {counted(trace.pages, 'page')}",
                                       *remarks, files_of(before, cells)]))
    return Subject(scenario, trace.title, subtitle, remarks, frames, size, cells, before)


def versions(study: Study) -> list[tuple[Scenario, Scenario | None]]:
    """Pairs a scenario with its earlier version, where exactly two files disagree on it."""
    found: list[tuple[Scenario, Scenario | None]] = []
    for alike in grouped(study.scenarios, lambda each: each.key).values():
        found += [(alike[1], alike[0])] if len(alike) == 2 else [(each, None) for each in alike]
    return found


def each_scenario(study: Study) -> list[Subject]:
    return [subject_of(study, scenario, earlier, None) for scenario, earlier in versions(study)]


def each_size(study: Study) -> list[Subject]:
    subjects = []
    for scenario, earlier in versions(study):
        subjects += [subject_of(study, scenario, earlier, frames)
                     for frames in study.sizes_to_draw(scenario)]
        if earlier:
            subjects += [subject_of(study, earlier, None, frames)
                         for frames in study.sizes_to_draw(earlier) if frames not in scenario.sizes]
    return subjects


def footnotes_by_size(study: Study) -> list[str]:
    partial_view = any(study.sizes_to_draw(each) != each.sizes for each in study.scenarios)
    return ["One of several pool sizes; --frames chooses others."] * partial_view + study.cautions()
