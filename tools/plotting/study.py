"""All that a request holds about results, and the choice of the part that a picture shows."""
from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Callable, Hashable, Iterable, TypeVar

from .advice import Advice
from .fields import BadInput, filled
from .names import read_names
from .results import Cell, Failure, ResultFile, Trace, read_cell, read_file
from .sheet import LONGEST_TITLE
from .summary import Summary, read_summary
from .view import View
from .wording import abridged, counted, listed, shortened

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

FEW_SIZES = 4
MOST_FAILURE_NOTES = 4


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """The groups are in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


@dataclass
class Scenario:
    """One trace under one choice of settings. The program says which cells belong together."""
    key: str  # shared only by files that disagree on the scenario's cells
    key_without_trace: str
    key_without_load: str
    remarks: list[str]  # what is unusual about it, or sets it apart from another
    gaps: list[str]
    seed: int
    write_cost: float
    io: str
    load: str
    cells: list[Cell]

    @property
    def trace(self) -> Trace:
        return self.cells[0].trace

    @property
    def sizes(self) -> list[int]:
        return sorted({cell.frames for cell in self.cells})

    def at(self, frames: int | None) -> list[Cell]:
        """None stands for every size."""
        return [cell for cell in self.cells if frames in (None, cell.frames)]


@dataclass
class Study:
    files: list[ResultFile]
    scenarios: list[Scenario]
    failures: list[Failure]
    summary: Summary
    unfinished: list[str]
    # Each of these two maps a sentence to the keys of the scenarios that it is about.
    picture_cautions: dict[str, list[str]]
    page_cautions: dict[str, list[str]]
    view: View
    most_sizes: float  # how many sizes of a scenario may each have a panel
    parameter: str  # what a sweep is asked to vary

    @property
    def advice(self) -> list[Advice]:
        return [each.advice for each in self.files if each.advice]

    @property
    def cells(self) -> list[Cell]:
        return [cell for each in self.scenarios for cell in each.cells]

    def require_cells(self) -> None:
        if not self.scenarios:
            raise BadInput(f"every cell failed: {failure_notes(self.failures)[0]}"
                           if self.failures else "the results hold no cells")

    def sizes_to_draw(self, scenario: Scenario) -> list[int]:
        """Of too many sizes, only the summary's main one is drawn, or else the middle one."""
        sizes = scenario.sizes
        mains = [cell.frames for cell in scenario.cells if cell.is_main]
        return sizes if len(sizes) <= self.most_sizes else [
            min(mains, default=sizes[len(sizes) // 2])]

    def only(self, wanted: Callable[[Cell], bool]) -> Study:
        kept = [replace(each, cells=list(filter(wanted, each.cells))) for each in self.scenarios]
        return replace(self, scenarios=[each for each in kept if each.cells])

    def gaps(self) -> list[str]:
        """What the results lack, as clauses."""
        lines = [each.removesuffix(".") for each in self.unfinished]
        lines += [gap for each in self.scenarios for gap in each.gaps]
        return [*dict.fromkeys(lines), *self.failure_gaps()]

    def failure_gaps(self) -> list[str]:
        failures = failure_notes(self.failures)
        lines = [f"failed, and left out: {each}" for each in failures[:MOST_FAILURE_NOTES]]
        if more := len(failures[MOST_FAILURE_NOTES:]):
            lines.append(f"{counted(more, 'more such failure')}; 'poolbench report' lists them all")
        return lines

    def cautions(self) -> list[str]:
        """The footnotes that every picture has to carry."""
        return [f"Note: {gap}." for gap in self.gaps()] + self.that_apply(self.picture_cautions)

    def that_apply(self, cautions: dict[str, list[str]]) -> list[str]:
        """The cautions that are about the cells shown, and how many of those cells ran late."""
        shown = {each.key for each in self.scenarios}
        lines = [sentence for sentence, keys in cautions.items() if shown.intersection(keys)]
        if late := sum(not cell.rate_kept for cell in self.cells):
            lines.append(f"The offered rate was not kept in {counted(late, 'cell')}.")
        return lines


def failure_notes(failures: list[Failure]) -> list[str]:
    """Policies that failed alike on a trace at a size share a note."""
    alike = grouped(failures, lambda each: (each.trace, each.frames, each.cause))
    titles = abridged({each.trace for each in failures}, LONGEST_TITLE)
    return [f"{listed(list(grouped(own, lambda each: each.label)), 4)} on {titles[trace]} at "
            f"{counted(frames, 'frame')} ({shortened(cause, 200)})"
            for (trace, frames, cause), own in alike.items()]


def read_study(request: dict[str, Any]) -> Study:
    titles = request["titles"]
    scenarios = [filled(Scenario, each, cells=[read_cell(cell, titles) for cell in each["cells"]])
                 for each in request["scenarios"]]
    labels = {label for each in scenarios for cell in each.cells
              for label in (cell.label, *(rest for _, rest in cell.sweepable.values()))}
    summary = read_summary(request["summary"])
    labels |= {sweep.policy for sweep in summary.sweeps}
    return filled(
        Study, request, scenarios=scenarios,
        files=[read_file(path, each, titles) for path, each in request["files"].items()],
        failures=[Failure(**each) for each in request["failures"]],
        summary=summary,
        view=View(request.get("y", View.y), request.get("x", View.x), request.get("scale") == "log",
                  request["baseline"], read_names(request.get("labels", []), labels)),
        most_sizes=math.inf if request["sizes_chosen"] else FEW_SIZES,
        parameter=request.get("parameter", ""))
