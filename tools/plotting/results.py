"""Cells and result files, from src/answers/summary/plot_cells.cpp and plot_json.cpp.

The program has checked a cell's counts. What only a plot reads is checked here.
"""
from __future__ import annotations

import math
import statistics
from dataclasses import dataclass, field
from typing import Any, Iterable

from .advice import Advice, read_advice
from .fields import Fields, filled, is_amount


@dataclass(frozen=True)
class Trace:
    name: str = field(compare=False)  # one file may be reached by several paths
    title: str  # a short form of the name, or the one that --name gives
    is_workload: bool
    digest: str
    references: int
    pages: int


@dataclass(frozen=True)
class Load:
    clients: int
    latch_requested: str
    cleaners: int
    rate: float  # 0 if the clients run as fast as they can


@dataclass(frozen=True)
class Latency:
    buckets: list[list[float]]  # from, to, count
    p50: float
    p99: float
    longest: float


@dataclass(frozen=True)
class Why:
    better: str
    worse: str
    words: str
    bands: list[str]  # of pages, with a letter for each stretch of time
    first_pages: list[str]  # of each band


@dataclass(frozen=True, eq=False)
class Cell:
    """A cell that finished."""
    path: str
    trace: Trace
    name: str  # the policy's, without parameters
    label: str
    reads_future: bool
    sweepable: dict[str, tuple[float, str]]  # by setting: its value, and the label without it
    frames: int
    page_size: int
    warmup: int
    load: Load | None

    references: int
    misses: int
    hit_ratio: float
    evictions: int
    write_backs: int  # with the final flush
    io_cost: float
    lru_frames_to_match: int | None
    interval: int
    series: list[float]
    latency: Latency | None
    why: Why | None
    # These four apply only under load.
    throughput: float  # references a second
    latch: str
    latch_wait: float  # as a share of the clients' time
    rate_kept: bool

    # These three compare it with the cells that share its scenario and size.
    score: float  # less is better
    is_best: bool
    lead: float | None  # its hit ratio less the baseline's

    # The rest place it in the summary. All but the first are empty if the summary leaves it out.
    case_title: str  # a copy of a trace has the first copy's
    reduction: float | None
    entrant: str  # the policy of its Standing
    size: str
    is_main: bool
    rank: float | None


@dataclass(frozen=True)
class Failure:
    path: str
    trace: str
    frames: int
    label: str
    cause: str


@dataclass(frozen=True)
class Target:
    """An answer of `curve --target`."""
    label: str
    trace: str
    hit_ratio: float
    frames: int  # 0 if the target is out of reach
    page_size: int
    reason: str  # why it is out of reach


@dataclass(frozen=True)
class TraceSample:
    times: list[float]
    pages: list[float]
    writes: list[float]


@dataclass(frozen=True)
class ResultFile:
    path: str
    origin: str  # the build, the machine and the date
    samples: dict[str, TraceSample]  # by digest
    advice: Advice | None
    targets: list[Target]


def mean_rank(cells: Iterable[Cell]) -> float:
    """Infinite if no cell has a rank, so that they sort last."""
    return statistics.fmean([cell.rank for cell in cells if cell.rank is not None] or [math.inf])


def size_of(cells: Iterable[Cell]) -> str:
    return next((cell.size for cell in cells if cell.size), "")


def read_latency(fields: Fields) -> Latency | None:
    buckets = fields.array("histogram")
    fields.require(all(isinstance(each, list) and len(each) == 3 and all(map(is_amount, each))
                       and each[2] > 0 for each in buckets),
                   "histogram", "an array of [from, to, count]")
    if not buckets:
        return None
    return Latency(sorted(buckets), fields.number("p50"), fields.number("p99"),
                   fields.number("max"))


def read_why(why: Fields) -> Why:
    bands, pages = why.array("map"), why.array("map_pages")
    why.require(len(bands) == len(pages) and len(set(map(len, bands))) == 1 and bands[0] != ""
                and set("".join(bands)) <= set(" .:ABCDabcd"),
                "map", "a row of its letters for each of map_pages, all of one length")
    return Why(why.inside("better").text("policy"), why.inside("worse").text("policy"),
               f"{why.text('reason')} {why.text('place')}".strip(), bands, pages)


def read_load(run: Fields) -> Load | None:
    if not run.has("latch_requested"):
        return None
    return Load(run.whole("clients", 1), run.text("latch_requested"), run.whole("cleaners"),
                run.number("rate") if run.has("rate") else 0)


def read_trace(trace: Fields, titles: dict[str, str]) -> Trace:
    name = trace.text("name")
    return Trace(name, titles[name], trace.text("format") == "workload", trace.text("digest"),
                 trace.whole("references", 1), trace.whole("distinct_pages", 1))


def read_cell(cell: dict[str, Any], titles: dict[str, str]) -> Cell:
    run = Fields(cell["run"], f"{cell['path']}: runs[{cell['index']}].")
    parameters = run.inside("parameters")
    parameters.require(all(value == "all" or type(value) in (int, float)
                           for value in parameters.values.values()), "*", 'a number or "all"')
    series = run.inside("series") if run.has("series") else None
    return filled(
        Cell, {"lru_frames_to_match": None, **run.values, **cell},
        trace=read_trace(run.inside("trace"), titles), frames=run.whole("frames", 1),
        sweepable={name: (math.inf if value == "all" else value, label)
                   for name, (value, label) in cell["sweepable"].items()},
        interval=series.whole("interval", 1) if series else 0,
        series=series.numbers("hit_ratio", 1) if series else [],
        latency=(read_latency(run.inside("latency_ns").inside("all"))
                 if run.has("latency_ns") else None),
        why=read_why(run.inside("why")) if run.has("why") else None,
        load=read_load(run), latch=run.text("latch"), rate_kept=run.flag("rate_kept", True),
        latch_wait=(run.number("latch_wait_seconds") / max(run.number("seconds"), 1e-9)
                    / run.whole("clients", 1) if run.has("latch") else 0),
        throughput=run.number("references_per_second") if run.has("latch") else 0)


def read_samples(top: Fields) -> dict[str, TraceSample]:
    samples = {}
    for each in top.objects("trace_samples"):
        sample = TraceSample(each.numbers("time"), each.numbers("page"), each.numbers("write", 1))
        each.require(len(sample.times) == len(sample.pages) == len(sample.writes),
                     "time", "as long as page and write")
        samples[each.text("digest")] = sample
    return samples


def read_file(path: str, file: dict[str, Any], titles: dict[str, str]) -> ResultFile:
    top = Fields(file["header"], f"{path}: ")
    tool, machine = top.inside("tool"), top.inside("machine")
    build = f"poolbench {tool.text('version')} ({tool.text('commit')}, {tool.text('compiler')})"
    host = f"{machine.text('cpu')}, {machine.text('kernel')}"
    return ResultFile(
        path, ", ".join(filter(None, [build, host, top.text("started")])),
        read_samples(top), read_advice(top, titles), [Target(**each) for each in file["targets"]])
