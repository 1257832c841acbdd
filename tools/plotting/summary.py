"""The program's verdicts, from src/answers/summary/plot_standings.cpp. None is decided here."""
from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .fields import filled
from .wording import counted

BEST_SHOWN = 10


@dataclass(frozen=True)
class Standing:
    """How one policy did over the cases that count."""
    policy: str
    reads_future: bool
    is_leader: bool  # whether it is the best, or cannot be told from the best
    cases: int
    mean_rank: float | None
    wins: int
    shared_wins: int
    hit_ratio: float
    reductions: list[float]  # one for each case
    box: list[float]  # their 10th, 25th, 50th, 75th and 90th percentiles
    mean_reduction: float
    median_reduction: float
    p10_reduction: float
    worst_reduction: float
    worst_case: str
    seed_spread: dict[str, float] | None


@dataclass(frozen=True)
class League:
    """Every policy over one set of cases."""
    size: str  # empty for all sizes together
    conclusion: str
    traces: int
    case_count: int
    policies: list[Standing]  # best first


@dataclass(frozen=True)
class Case:
    """One trace at one size."""
    traces: list[str]  # each cell's title, since copies of a trace may have several
    remarks: list[str]
    size: str
    frames: int
    share_of_pages: float
    is_main: bool
    is_counted: bool
    rivals: int  # how many policies compete
    winners: list[str]
    cheapest: list[str]
    failed: list[str]  # each failed cell's label
    ceiling: float | None  # opt's hit ratio
    # The rest describe the first winner.
    reduction: float | None
    hit_ratio: float | None
    lead: float | None  # its hit ratio less the baseline's
    lru_match: tuple[str, int | None] | None  # the frames that LRU needs, and a number to sort by


@dataclass(frozen=True)
class Summary(League):
    against: str
    measure: str
    is_tested: bool  # whether there are several traces or seeds to test leads over
    notes: list[str]
    sweeps: list[str]
    sizes: list[League]  # smallest first
    cases: list[Case]

    @cached_property
    def sizes_are_frames(self) -> bool:
        return all(each.size == counted(each.frames, "frame") for each in self.cases)

    @property
    def best_few(self) -> list[Standing]:
        """The best, the baseline and those that read the future; or all, if that is nearly all."""
        few = [each for at, each in enumerate(self.policies)
               if at < BEST_SHOWN or each.policy == self.against or each.reads_future]
        return few if len(few) + 2 < len(self.policies) else self.policies


def read_summary(summary: dict[str, Any]) -> Summary:
    def standings(league: dict[str, Any]) -> list[Standing]:
        return [filled(Standing, each) for each in league["policies"]]

    return filled(
        Summary, summary, policies=standings(summary),
        sweeps=[each["sentence"] for each in summary["sweeps"]],
        sizes=[filled(League, each, policies=standings(each)) for each in summary["sizes"]],
        cases=[filled(Case, each) for each in summary["cases"]])
