#!/usr/bin/python3
"""Measures poolbench against libCacheSim's cachesim, zstd, fio and itself, and prints the ratios.

Each time is the median wall time of a whole process, and the sides take turns. It exits with 1 if
two of them disagree on a result. It needs numpy, GNU time, zstd, fio, and 20 GB under TMPDIR.
"""
import argparse
import csv
import json
import os
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Iterator

from inputs import LAYOUTS, Inputs
from timing import Timer, Timing, print_row

ROOT = Path(__file__).resolve().parents[1]
PUBLIC_TRACES = Path(os.environ.get("POOLBENCH_PUBLIC_TRACES", ROOT.parent / "shared/traces"))
# Our spec and cachesim's name.
POLICIES = {"fifo": "fifo", "lru": "lru", "clock:initial=0": "clock", "sieve": "sieve",
            "s3-fifo": "s3fifo", "arc": "arc", "2q": "twoq", "lirs": "lirs", "opt": "belady"}
SWEEP_POLICIES = list(POLICIES)[:6]
KERNELS = [*SWEEP_POLICIES, "lirs", "opt", "lru-k", "love-hate"]
SWEEP_FRAMES = [1000, 10_000, 100_000, 400_000]
FRAMES = 100_000


@dataclass
class Bench(Timer):
    build: Path
    cachesim: Path
    before: Path | None
    inputs: Inputs
    other_variants: list[str]
    disagreements: int = 0

    def ours(self, traces: list[str], policies: list[str], frames: list[int],
             threads: int = 2) -> list[str]:
        return [str(self.inputs.program), "run", *traces, "--engine=sim", f"--threads={threads}",
                "--policy", ",".join(policies), "--frames", ",".join(map(str, frames)),
                "--csv", "-"]

    def lru(self, trace: str, frames: int = FRAMES) -> list[str]:
        return self.ours([trace], ["lru"], [frames])

    def verdict(self, differences: list[str], is_fault: bool) -> str:
        self.disagreements += is_fault
        return (", ".join(differences) or "the same") + ": WRONG" * is_fault

    def against_cachesim(self, ours: dict[str, str], theirs: list[str], policies: list[str],
                         frames: list[int]) -> list[float]:
        """`ours` has a trace for each row. `theirs` is a trace, its format and its options."""
        peer = [str(self.cachesim), *theirs[:2], ",".join(POLICIES[each] for each in policies),
                ",".join(map(str, frames)), *theirs[2:], "--ignore-obj-size", "1",
                "--num-thread", "2"]
        *timings, they = self.in_turns(
            *(self.ours([trace], policies, frames) for trace in ours.values()), peer)
        peers = [float(each) for each in re.findall(r"(?<!byte )miss ratio ([\d.]+)", they.output)]
        for label, we in zip(ours, timings):
            gaps = dict.fromkeys(policies, 0.0)
            for policy, ratio, other in zip(column(we, "policy"), column(we, "hit_ratio"), peers,
                                            strict=True):
                gaps[policy] = max(gaps[policy], abs(1 - float(ratio) - other))
            apart = [each for each in gaps if gaps[each] > 1e-4]  # cachesim prints four decimals
            verdict = self.verdict([f"{gaps[each]:.4f} apart in {each}" for each in apart],
                                   any(each not in self.other_variants for each in apart))
            print_row(label, we, they,
                      f"{they.seconds / we.seconds:.1f}x faster; miss ratio {verdict}")
        return [they.seconds / we.seconds for we in timings]

    def plain_and_packed(self, label: str, policies: list[str], frames: list[int]) -> list[float]:
        trace = self.inputs.sparse()
        ours = {label: trace, f"{label}, packed": self.inputs.converted(trace, "pbt")}
        return self.against_cachesim(ours, [trace, "oracleGeneral"], policies, frames)


def column(timing: Timing, name: str) -> list[str]:
    return [row[name] for row in csv.DictReader(timing.output.splitlines())]


def print_share(label: str, timing: Timing, base_label: str, base: Timing, more: str = "") -> None:
    print_row(label, timing, f"{base_label}: {base}",
              f"{timing.seconds / base.seconds:.2f}x the time{more}")


def single_runs(bench: Bench) -> None:
    ratios = [bench.plain_and_packed(policy, [policy], [FRAMES]) for policy in POLICIES]
    for label, each in zip(["geometric mean", "geometric mean, packed"], zip(*ratios)):
        print_row(label, "", "", f"{statistics.geometric_mean(each):.1f}x faster")


def sweep(bench: Bench) -> None:
    bench.plain_and_packed("24-cell sweep", SWEEP_POLICIES, SWEEP_FRAMES)


def input_kinds(bench: Bench) -> None:
    inputs = bench.inputs
    kinds = {"dense ids": [inputs.dense(), "oracleGeneral"],
             "zstd": [inputs.compressed(inputs.sparse()), "oracleGeneral"]}
    for name, layout in LAYOUTS.items():
        kinds[f"{name} table"] = [
            inputs.delimited(name), "csv", "-t", f"obj-id-col={layout.key_column},obj-id-is-num=1,"
            f"has-header={'true' if layout.header else 'false'}"]
    for label, theirs in kinds.items():
        bench.against_cachesim({f"lru, {label}": theirs[0]}, theirs, ["lru"], [FRAMES])


def public_inputs() -> Iterator[tuple[str, str, int]]:
    """Each one's name, path and frames."""
    for name, frames in ("OLTP", 10_000), ("P3", 100_000):
        trace = PUBLIC_TRACES / f"{name}.lis.zst"
        if trace.exists():
            yield name, str(trace), frames
        else:
            print_row(name, "not in POOLBENCH_PUBLIC_TRACES", "", "")


def public_traces(bench: Bench) -> None:
    for name, trace, frames in public_inputs():
        theirs = bench.inputs.compressed(bench.inputs.converted(trace, "oracleGeneral"))
        ours = {f"lru, {name}": trace, f"lru, {name}, packed": bench.inputs.converted(trace, "pbt")}
        bench.against_cachesim(ours, [theirs, "oracleGeneral"], ["lru"], [frames])


def against_zstd(bench: Bench) -> None:
    trace = bench.inputs.compressed(bench.inputs.sparse())
    we, zstd = bench.in_turns(bench.lru(trace), ["zstd", "-dcq", trace, "-o", os.devnull])
    print_share("lru, zstd", we, "zstd -dc", zstd)


def slowest_policies(bench: Bench) -> None:
    trace = bench.inputs.sparse()
    policies = column(bench.once(bench.ours([trace], ["all"], [9]) + ["--limit", "99"]), "policy")
    first = {policy: bench.once(bench.ours([trace], [policy], [FRAMES])) for policy in policies}
    slowest = sorted(policies, key=lambda policy: -first[policy].seconds)[:4]
    for policy in dict.fromkeys([*slowest, "watt", "mq", "lrfu", "lru-k"]):
        timing, lru = bench.in_turns(bench.ours([trace], [policy], [FRAMES]), bench.lru(trace))
        print_share(policy, timing, "lru", lru)


def misses_of(timing: Timing) -> list[str]:
    if timing.output.startswith("{"):
        return [str(cell["misses"]) for cell in json.loads(timing.output)["runs"]]
    return column(timing, "misses")


def against_before(bench: Bench) -> None:
    if not bench.before:
        return print_row("an earlier poolbench", "", "no --before", "")
    packed = bench.inputs.converted(bench.inputs.sparse(), "pbt")
    work = {"24-cell sweep, packed": bench.ours([packed], SWEEP_POLICIES, SWEEP_FRAMES)[1:]}
    for policy in SWEEP_POLICIES:
        work[f"{policy}, packed"] = bench.ours([packed], [policy], [FRAMES])[1:]
    work["curve of those six at 16 sizes, packed"] = [
        "curve", packed, "--policy", ",".join(SWEEP_POLICIES), "--points", "16", "--threads", "2",
        "--csv", "-"]
    for name, trace, frames in public_inputs():
        for label, each in (name, trace), (f"{name}, packed", bench.inputs.converted(trace, "pbt")):
            work[f"lru with --json, {label}"] = [*bench.lru(each, frames)[1:-2], "--json", "-"]
    for label, arguments in work.items():
        now, earlier = bench.in_turns(*([str(each), *arguments]
                                        for each in (bench.inputs.program, bench.before)))
        print_gain(bench, label, now, "before", earlier, earlier.seconds / now.seconds)


def print_gain(bench: Bench, label: str, timing: Timing, base_label: str, base: Timing,
               gain: float) -> None:
    differ = misses_of(timing) != misses_of(base)
    print_row(label, timing, f"{base_label}: {base}",
              f"{gain:.2f}x faster; misses {bench.verdict(['differ'] * differ, differ)}")


def kernels(bench: Bench) -> None:
    """The replay alone, at one size."""
    for name, trace, frames in ("Zipf", bench.inputs.sparse(), FRAMES), *public_inputs():
        for policy in KERNELS:
            command = [*bench.ours([bench.inputs.converted(trace, "pbt")], [policy], [frames], 1),
                       "--hints=scan"]
            rounds = [[bench.once(each) for each in (command, [*command, "--force-pool"])]
                      for _ in range(bench.repeats)]
            kernel, pool = (replace(side[0], seconds=statistics.median(
                float(column(each, "seconds")[0]) for each in side)) for side in zip(*rounds))
            print_gain(bench, f"{policy}'s kernel, {name}", kernel, "the pool", pool,
                       pool.seconds / kernel.seconds)


def many_traces(bench: Bench) -> None:
    trace = bench.inputs.sparse(refs="5M")
    names = [bench.inputs.made(f"copy-{number}", lambda path: path.symlink_to(trace))
             for number in range(100)]
    one, all_of_them = (bench.once(bench.ours(each, ["lru"], [FRAMES]))
                        for each in (names[:1], names))
    print_share("lru, 100 traces of 5M, once", all_of_them, "one", one,
                f", {all_of_them.megabytes / one.megabytes:.2f}x the memory")


def growth(bench: Bench) -> None:
    sizes = {"10x the references": ("1M", FRAMES),
             "10x the references, pages and frames": ("10M", 10 * FRAMES)}
    for label, (pages, frames) in sizes.items():
        trace = bench.inputs.sparse(pages, "200M")
        large, usual = bench.in_turns(bench.lru(trace, frames), bench.lru(bench.inputs.sparse()))
        Path(trace).unlink()
        print_share(f"lru, {label}", large, "1x", usual,
                    f", {large.megabytes / usual.megabytes:.2f}x the memory")


def output_json(bench: Bench, *command: str) -> Any:
    return json.loads(bench.once(list(command)).output)


def disk_latency(bench: Bench) -> None:
    ours, fio = [], []
    for _ in range(bench.repeats):
        [cell] = output_json(bench, str(bench.build / "poolbench"), "run", "--workload",
                             "uniform:pages=25k:refs=60k", "--policy", "lru", "--frames", "100",
                             "--data-dir", ".", "--json", "-")["runs"]
        if cell["io"] != "direct":
            sys.exit("TMPDIR has no direct I/O")
        ours.append(cell["latency_ns"]["clean_miss"]["p50"] / 1000)
        [job] = output_json(bench, "fio", "--name=reads", "--rw=randread", "--bs=4k", "--direct=1",
                            "--ioengine=psync", "--size=100M", "--io_size=240M", "--norandommap",
                            "--unlink=1", "--output-format=json")["jobs"]
        fio.append(job["read"]["clat_ns"]["percentile"]["50.000000"] / 1000)
    we, they = statistics.median(ours), statistics.median(fio)
    print_row("median clean miss", f"{we:.1f} us", f"fio: {they:.1f} us", f"{we / they:.2f}x")


def nanoseconds(bench: Bench, names: str) -> dict[str, float]:
    """The median of each microbenchmark whose name matches."""
    results = output_json(bench, str(bench.build / "bench/microbenchmarks"),
                          f"--benchmark_filter={names}", "--benchmark_format=json",
                          f"--benchmark_repetitions={max(bench.repeats, 2)}",
                          "--benchmark_enable_random_interleaving=true")
    return {each["run_name"]: each["real_time"] for each in results["benchmarks"]
            if each.get("aggregate_name") == "median"}


def pool_hit(bench: Bench) -> None:
    times = nanoseconds(bench, "pool/(hit|unordered)")
    lookup = times.pop("pool/unordered_map_lookup")
    for name, hit in sorted(times.items()):
        print_row(f"fetch and unpin, {name.split('/')[-1]}", f"{hit:.2f} ns",
                  f"unordered_map: {lookup:.2f} ns", f"{hit / lookup:.2f}x the time")


def main() -> int:
    parts = {"single": single_runs, "sweep": sweep, "kinds": input_kinds, "public": public_traces,
             "zstd": against_zstd, "slowest": slowest_policies, "before": against_before,
             "kernels": kernels, "many": many_traces, "growth": growth, "disk": disk_latency,
             "hit": pool_hit}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cachesim", type=Path, help="libCacheSim's cachesim program")
    parser.add_argument("--before", type=Path, help="an earlier poolbench")
    parser.add_argument("--variants", nargs="*", choices=POLICIES, default=["lirs"],
                        help="the policies that this cachesim defines otherwise; default: lirs")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--inputs", type=Path, help="a folder that keeps the traces between runs")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    build = options.build.resolve()
    with tempfile.TemporaryDirectory() as folder:
        inputs = Inputs(build / "poolbench", (options.inputs or Path(folder)).resolve())
        inputs.folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(Path(folder), options.repeat, build, options.cachesim.resolve(),
                      options.before and options.before.resolve(), inputs, options.variants)
        print_row("Work", "poolbench", "Against", "Ratio")
        print_row(*["---"] * 4)
        for name in options.only:
            parts[name](bench)
    return 1 if bench.disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
