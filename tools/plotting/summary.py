"""The program's verdicts, from src/answers/summary/plot_standings.cpp. None is decided here."""
from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .fields import filled
from .wording import counted

BEST_SHOWN = 10


@dataclass(frozen=True)
class Speed:
    """Under load."""
    throughput: float  # references a second
    p99: float
    latch: str
    rate_kept: bool


@dataclass(frozen=True)
class Standing:
    """How one policy did over the cases that count."""
    policy: str
    reads_future: bool
    perfect_hints: bool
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
    speed: Speed | None  # in its league's timed_case


@dataclass(frozen=True)
class League:
    """Every policy over one set of cases."""
    trace: str  # empty for all traces together
    size: str  # likewise
    is_tested: bool  # whether there are several traces or seeds to test leads over
    timed_case: str
    conclusion: str
    traces: int
    case_count: int
    policies: list[Standing]  # best first


@dataclass(frozen=True)
class Case:
    """One trace at one size."""
    title: str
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
    reason: str
    plain_winner: tuple[str, float | None] | None  # without perfect hints, and its reduction
    speed: Speed | None
    reduction: float | None
    hit_ratio: float | None
    lead: float | None  # its hit ratio less the baseline's
    lru_match: tuple[str, int | None] | None  # the frames that LRU needs, and a number to sort by


@dataclass(frozen=True)
class Sweep:
    policy: str
    sentence: str
    axes: list[str]  # the one or two parameters that vary
    means: dict[tuple[float, ...], float]  # the mean reduction at each of their values


@dataclass(frozen=True)
class Summary(League):
    against: str
    measure: str
    is_by_time: bool
    notes: list[str]
    sweeps: list[Sweep]
    sizes: list[str]  # smallest first
    parts: list[League]  # for each trace, each size, and each pair of them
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

    @property
    def by_size(self) -> list[League]:
        leagues = {each.size: each for each in self.parts if not each.trace}
        return [leagues[size] for size in self.sizes if size in leagues]

    def of_part(self, part: League) -> Summary:
        return replace(self, **vars(part), sweeps=[],
                       sizes=[each for each in self.sizes if part.size in ("", each)],
                       parts=[replace(each, trace="") for each in self.parts
                              if each.trace == part.trace and not part.size],
                       cases=[each for each in self.cases
                              if part.trace in ("", each.title) and part.size in ("", each.size)])


def read_sweep(sweep: dict[str, Any]) -> Sweep:
    return filled(Sweep, sweep, means={
        tuple(math.inf if value == "all" else value for value in place): mean
        for place, mean in sweep["points"]})


def read_summary(summary: dict[str, Any]) -> Summary:
    def speed(owner: dict[str, Any]) -> Speed | None:
        return Speed(**owner["speed"]) if owner["speed"] else None

    def standings(league: dict[str, Any]) -> list[Standing]:
        return [filled(Standing, each, speed=speed(each)) for each in league["policies"]]

    return filled(
        Summary, summary, policies=standings(summary),
        sweeps=list(map(read_sweep, summary["sweeps"])),
        parts=[filled(League, each, policies=standings(each)) for each in summary["parts"]],
        cases=[filled(Case, each, speed=speed(each)) for each in summary["cases"]])
