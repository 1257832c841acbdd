#!/usr/bin/env python3
"""Measures `record postgres` and the `postgres` policy against real servers. Run it as root.

accuracy  From one recording of a cold server, the reads and writes at other sizes. Without
          --workloads, it ends with the scans of pg_rings.py.
warm      From recordings of a warm server, what `advise` says against the real reads.
polls     The same for --via sql, which needs no root. The scenarios with the server's default
          settings are meant for --frames 16384, and "large" for 131072.
cost      What recording takes from the server, by --via. Run this one on an idle machine.
samples   The two recordings in traces/, which were made with --frames 512 --keep traces.
"""
import argparse
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import pg_polls
from pg_cluster import CLIENTS, Cluster, Installation, run
from pg_measure import advised_reads, blocks_read, compare, facts_of, record
from pg_rings import compare_rings
from pg_workloads import SCRIPTS, WORKLOADS, command, create_tables

FACTORS = (0.25, 0.5, 1, 2, 4)
# The seed of each phase, and its length against the usual one.
WARM_PHASES = {"warm-up": (1, 1.0), "short": (2, 0.05), "long": (3, 1.0)}


@dataclass(frozen=True)
class Bench:
    poolbench: Path
    installation: Installation
    folder: Path
    frames: int
    via: str

    @property
    def sizes(self) -> list[int]:
        return [int(self.frames * factor) for factor in FACTORS]


def error(predicted: float, real: float) -> float:
    return 100 * (predicted - real) / max(real, 1)


def accuracy(bench: Bench, names: list[str], client_counts: list[int], repeats: int) -> bool:
    """Says whether all reads are within 1% with one client, and 2% with several."""
    print("Errors in %, at", ", ".join(map(str, bench.sizes)), "frames; 'own' is against the reads "
          "of the recorded run itself,\nand 'spread' is how far the server's own repeats differ")
    holds = True
    for name in names:
        for clients in client_counts:
            trace = bench.folder / f"{name}-{clients}.trace.zst"
            rows = compare(bench.poolbench, bench.installation, trace, name, bench.frames,
                           clients, bench.sizes, repeats)
            reads = [error(predicted.reads, statistics.median(each.reads for each in real))
                     for predicted, real in rows]
            writes = [error(predicted.writes, statistics.median(each.writes for each in real))
                      for predicted, real in rows]
            has_writes = rows[0][0].writes > 100  # not just a few hint bits
            own = error(rows[FACTORS.index(1)][0].reads, int(facts_of(trace)["engine-misses"]))
            spread = max(error(max(each.reads for each in real), min(each.reads for each in real))
                         for _, real in rows)
            print(f"{name:8} x{clients}  reads", *(f"{each:+6.2f}" for each in reads),
                  f" own {own:+5.2f}", f" spread {spread:4.1f}" if repeats > 1 else "",
                  *([" writes", *(f"{each:+5.1f}" for each in writes)] if has_writes else []),
                  flush=True)
            holds &= max(abs(each) for each in reads) <= (1 if clients == 1 else 2)
    return holds


def rings(bench: Bench, binaries: Path) -> bool:
    """Says whether all reads are within 2%."""
    holds = True
    for name, size, advised, real in compare_rings(bench.poolbench, binaries, bench.folder):
        print(f"{name:16} {size:5} frames: {advised.likely:5} reads, and the server {real:5} "
              f"({error(advised.likely, real):+.1f}%)", flush=True)
        holds &= abs(error(advised.likely, real)) <= 2
    return holds


def warm_reads(bench: Bench, name: str, clients: int) -> dict[Path, dict[int, int]]:
    """Records each phase after the warm-up, and gives for each trace the real reads by size."""
    def phase_command(cluster: Cluster, phase: str) -> list[str]:
        return command(cluster, name, bench.frames, clients, *WARM_PHASES[phase])

    traces = {phase: bench.folder / f"warm-{name}-{clients}-{phase}.trace.zst"
              for phase in WARM_PHASES if phase != "warm-up"}
    with bench.installation.start(bench.frames) as cluster:
        run(*phase_command(cluster, "warm-up"))
        for phase, trace in traces.items():
            record(bench.poolbench, cluster, trace, phase_command(cluster, phase))
    not_read = {trace: int(facts_of(trace)["new-pages"]) if bench.installation.major == 15 else 0
                for trace in traces.values()}

    reads: dict[Path, dict[int, int]] = {trace: {} for trace in traces.values()}
    for size in bench.sizes:
        with bench.installation.start(size) as cluster:
            run(*phase_command(cluster, "warm-up"))
            for phase, trace in traces.items():
                before = blocks_read(cluster)
                run(*phase_command(cluster, phase))
                reads[trace][size] = blocks_read(cluster) - before - not_read[trace]
    return reads


def warm(bench: Bench, names: list[str], client_counts: list[int]) -> bool:
    """Says whether every range holds the truth, and half and twice the size are within 5% unless
    the recording is said to be too short."""
    print("advise's error in % and [its range], at", ", ".join(map(str, bench.sizes)),
          "frames; ? is too short to tell")
    holds = True
    for name in names:
        for clients in client_counts:
            for trace, reads in warm_reads(bench, name, clients).items():
                print(f"{trace.name:34}", end="")
                for size, advised in advised_reads(bench.poolbench, trace, list(reads)).items():
                    likely, low, high = (error(each, reads[size])
                                         for each in (advised.likely, advised.low, advised.high))
                    mark = "?" if advised.too_short else " "
                    print(f" {likely:+6.1f}{mark}[{low:+.0f}, {high:+.0f}]", end="")
                    is_promised = not advised.too_short and 0.5 <= size / bench.frames <= 2
                    holds &= low <= 0 <= high and (abs(likely) <= 5 or not is_promised)
                print(flush=True)
    return holds


def polls(bench: Bench, names: list[str], factors: list[float]) -> bool:
    print("advise's error in % and [its range], at", *factors, "times the size; ? is too short")
    return all([pg_polls.holds(pg_polls.Trial(bench.poolbench, bench.installation, bench.frames,
                                              pg_polls.SCENARIOS[name]),
                               name, bench.folder / f"polls-{name}.trace.zst", factors)
                for name in names])


def samples(bench: Bench) -> None:
    """Makes the sample recordings. Each begins on a warm server, as a user's would."""
    for name, clients in (("scans", 1), ("tpcb", 4)):
        with bench.installation.start(bench.frames) as cluster:
            run(*command(cluster, name, bench.frames, clients, seed=1))
            record(bench.poolbench, cluster, bench.folder / f"postgres-{name}.trace.zst",
                   command(cluster, name, bench.frames, clients, seed=2, length=2))


@contextmanager
def recorder(bench: Bench, cluster: Cluster) -> Iterator[int]:
    """Runs the recorder, and yields its process id once it is recording."""
    with subprocess.Popen([bench.poolbench, "record", "postgres", cluster.conninfo(), "-o",
                           bench.folder / "cost.trace.zst", "--via", bench.via],
                          stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        if not any("recording;" in line for line in process.stderr):
            raise RuntimeError("the recorder did not start")
        try:
            yield process.pid
        finally:
            process.send_signal(signal.SIGINT)
            if "warning" in (notes := process.stderr.read()):
                print(notes, file=sys.stderr)


def processor_seconds(pid: int, of_children: bool = False) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks = fields[13:15] if of_children else fields[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def timed_run(bench: Bench, cluster: Cluster, options: list[str], transactions: int,
              is_recorded: bool) -> dict[str, float]:
    with recorder(bench, cluster) if is_recorded else nullcontext(0) as pid:
        server = processor_seconds(cluster.pid, of_children=True)
        own = processor_seconds(pid) if pid else 0
        report = run(*cluster.pgbench("--no-vacuum", f"--transactions={transactions}", *options))
        figures = {"tps": float(re.findall(r"tps = ([\d.]+)", report)[0])}
        if pid:
            figures["recorder us"] = (processor_seconds(pid) - own) / transactions * 1e6
            status = Path(f"/proc/{pid}/status").read_text()
            figures["recorder MiB"] = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024
    cluster.observe("SELECT")  # a backend's time counts once it has exited
    figures["server us"] = (processor_seconds(cluster.pid, True) - server) / transactions * 1e6
    return figures


def cost(bench: Bench, rounds: int) -> bool:
    """Says whether cached point selects keep 65% of their throughput."""
    print(f"Medians of {rounds} rounds, each without and then with the recorder; one client")
    losses: list[float] = []
    with bench.installation.start(8 * bench.frames) as cluster:
        cluster.sql("SET enable_seqscan = off", "SELECT sum(abalance) FROM pgbench_accounts "
                    "WHERE aid > 0", "SELECT sum(id) FROM orders")  # fills the pool
        for title, options, transactions in (
                ("point selects, prepared", ["--select-only", "--protocol=prepared"], 40_000),
                ("point selects, parsed", ["--select-only"], 20_000),
                ("TPC-B, prepared", ["--protocol=prepared"], 5_000),
                ("a join by index", [f"--file={SCRIPTS / 'join.sql'}"], 200),
                ("scans", [f"--file={SCRIPTS / 'scan.sql'}", "--random-seed=1"], 200)):
            runs = [[timed_run(bench, cluster, options, transactions, is_recorded)
                     for is_recorded in (False, True)] for _ in range(rounds)]
            off, on = ({key: statistics.median(each[key] for each in side) for key in side[0]}
                       for side in zip(*runs))
            losses.append(1 - on["tps"] / off["tps"])
            print(f"{title}: {off['tps']:.0f} -> {on['tps']:.0f} a second ({-losses[-1]:+.0%}); "
                  f"the server's processor time {off['server us']:.1f} -> {on['server us']:.1f} us "
                  f"each; the recorder's {on['recorder us']:.1f} us, in "
                  f"{on['recorder MiB']:.0f} MiB", flush=True)
    return losses[0] < 0.35


def polling_cost(bench: Bench, rounds: int) -> bool:
    """Says whether a server with no core to spare, and a pool that turns over, keeps 98%."""
    with bench.installation.start(bench.frames) as cluster:
        options = ["--select-only", "--protocol=prepared", f"--client={os.cpu_count()}",
                   f"--jobs={os.cpu_count()}"]
        timed_run(bench, cluster, options, 2 * bench.frames, False)
        runs = [{is_recorded: timed_run(bench, cluster, options, 50_000, is_recorded)["tps"]
                 for is_recorded in (at % 2 == 0, at % 2 != 0)} for at in range(rounds)]
    changes = [each[True] / each[False] - 1 for each in runs]
    print(f"Polls change the throughput by {statistics.median(changes):+.1%} (the median of "
          f"{rounds} pairs; the mean is {statistics.fmean(changes):+.1%}, with a standard error of "
          f"{statistics.stdev(changes) / rounds**0.5:.1%})")
    return statistics.median(changes) > -0.02


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=("accuracy", "warm", "polls", "cost", "samples"))
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[1] / "build")
    parser.add_argument("--server", type=Path, default=CLIENTS,
                        help="the folder with postgres and initdb")
    parser.add_argument("--frames", type=int, default=2048, help="of the recorded pool")
    parser.add_argument("--workloads", nargs="+", choices=WORKLOADS)
    parser.add_argument("--scenarios", nargs="+", choices=pg_polls.SCENARIOS,
                        default=list(pg_polls.PROMISED), help="of polls")
    parser.add_argument("--factors", nargs="+", type=float, default=[0.25, 0.5, 2, 4],
                        help="of polls: the sizes to try, against the recorded one")
    parser.add_argument("--via", choices=("probes", "sql"), default="probes", help="of cost")
    parser.add_argument("--clients", nargs="+", type=int, default=[1, 4])
    parser.add_argument("--repeats", type=int, default=1,
                        help="of each real run in accuracy; the median counts")
    parser.add_argument("--rounds", type=int, default=7, help="of cost")
    parser.add_argument("--keep", type=Path, help="a folder for the recordings")
    options = parser.parse_args()
    names = options.workloads or list(WORKLOADS)

    with Installation(options.server) as installation, tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.build.resolve() / "poolbench", installation,
                      options.keep or Path(scratch), options.frames, options.via)
        bench.folder.mkdir(parents=True, exist_ok=True)
        create_tables(installation, bench.frames)
        print("PostgreSQL", installation.version)
        if options.mode == "polls" or options.via == "sql":
            pg_polls.prepare(installation, any(pg_polls.SCENARIOS[each].beside
                                               for each in options.scenarios))
        if options.mode == "polls":
            return 0 if polls(bench, options.scenarios, options.factors) else 1
        if options.mode == "cost":
            measure = polling_cost if options.via == "sql" else cost
            return 0 if measure(bench, options.rounds) else 1
        if options.mode == "samples":
            samples(bench)
            return 0
        if options.mode == "warm":
            return 0 if warm(bench, names, options.clients) else 1
        holds = accuracy(bench, names, options.clients, options.repeats)
        return 0 if (options.workloads or rings(bench, options.server)) and holds else 1


if __name__ == "__main__":
    sys.exit(main())
