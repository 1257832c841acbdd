"""The report's choice of trace and size. A row or figure lists the choices that show it."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable

from .results import Cell
from .summary import Case, Summary

MAIN = "main"
FEW_CASES = 20  # up to this many, the page opens with every size shown


@dataclass(frozen=True)
class Tags:
    """Each is a list of keys, split by spaces. An empty one fits any choice."""
    traces: str = ""
    sizes: str = ""


class Choices:
    def __init__(self, summary: Summary) -> None:
        cases = summary.cases
        titles = dict.fromkeys(title for case in cases for title in case.traces)
        sizes = dict.fromkeys([*(each.size for each in summary.sizes),
                               *(each.size for each in cases)])
        mains = {each.size for each in cases if each.is_main}
        self.trace_keys = {title: str(at) for at, title in enumerate(titles)}
        self.size_keys = {size: str(at) for at, size in enumerate(sizes)}

        # Each menu maps a key to its words. A menu with only one item is left empty.
        self.traces = {key: title for title, key in self.trace_keys.items() if len(titles) > 1}
        self.sizes = {} if len(mains) < 2 else {MAIN: "Each trace's main size"}
        self.sizes |= {key: size + " (main)" * (mains == {size})
                       for size, key in self.size_keys.items() if len(sizes) > 1}
        self.first_size = ""
        if self.sizes and len(titles) > 1 and len(cases) > FEW_CASES:
            self.first_size = self.size_keys[min(mains)] if len(mains) == 1 else MAIN

    def tags_of(self, titles: Iterable[str], items: Iterable[Cell | Case]) -> Tags:
        traces = {self.trace_keys.get(title, "") for title in titles}
        sizes = {key for each in items if each.size
                 for key in [self.size_keys[each.size]] + [MAIN] * each.is_main}
        return Tags(" ".join(sorted(traces)).strip(), " ".join(sorted(sizes)))
