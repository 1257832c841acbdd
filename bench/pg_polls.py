"""What `advise` says from `record postgres --via sql`, against real servers of other sizes."""

import json
import shlex
import subprocess
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator

from pg_cluster import DATABASE, SETTINGS, Cluster, Installation, run
from pg_delay import delayed
from pg_measure import blocks_read, facts_of
from pg_workloads import command

OTHER = "other"  # a copy of the database
# The server's own, but for those that keep it private.
DEFAULTS = {name: None for name in SETTINGS if name not in ("listen_addresses", "fsync")}


@dataclass(frozen=True)
class Scenario:
    workload: str
    rate: int  # transactions a second while it is recorded, as on a server that has room to spare
    length: float = 3
    clients: int = 1
    beside: str = ""  # a workload in the other database, or on a standby's primary
    is_standby: bool = False
    delay: float = 0
    settings: dict[str, Any] = field(default_factory=dict)


PROMISED = {f"{name}-{clients}": Scenario(name, rate, length, clients)
            for name, rate, length in (("selects", 6000, 3), ("tpcb", 1500, 6), ("scans", 4000, 4))
            for clients in (1, 4)}
SCENARIOS = PROMISED | {
    "bulk": Scenario("bulk", 3000),
    "drift": Scenario("drift", 6000),
    "hurried": Scenario("selects", 10**6),
    "delay": Scenario("scans", 4000, 4, delay=0.02),
    "two-databases": Scenario("selects", 4000, 2, beside="selects"),
    "scans-elsewhere": Scenario("selects", 4000, 2, beside="scans"),
    "standby": Scenario("scans", 4000, 4, is_standby=True),
    "busy-standby": Scenario("selects", 4000, 2, beside="tpcb", is_standby=True),
    "large": Scenario("selects", 10_000, 0.6, 2),
    "defaults-tpcb": Scenario("tpcb", 1500, 3, 4, settings=DEFAULTS),
    "defaults-scans": Scenario("scans", 3000, 1.5, 4, settings=DEFAULTS)}


def prepare(installation: Installation, has_other: bool) -> None:
    """After create_tables()."""
    with installation.start(4096, keep_changes=True) as cluster:
        if has_other:
            cluster.sql(f"CREATE DATABASE {OTHER} TEMPLATE {DATABASE} STRATEGY file_copy",
                        database="postgres")
        cluster.sql("CREATE EXTENSION pg_buffercache",
                    "CREATE ROLE watcher LOGIN IN ROLE pg_monitor")


def watcher(cluster: Cluster) -> str:
    return cluster.conninfo().replace("user=postgres", "user=watcher")


@dataclass
class Trial:
    poolbench: Path
    installation: Installation
    frames: int
    scenario: Scenario
    tolerance: float = 5  # in percent, at half and twice the size

    def work(self, cluster: Cluster, primary: Cluster, seed: int, is_paced: bool) -> list[str]:
        own = self.scenario
        length = own.length if seed > 1 else max(1, own.length / 2)
        words = command(cluster, own.workload, self.frames, own.clients, seed, length)
        if not own.beside:
            return [*words[:-1], *[f"--rate={own.rate}"] * is_paced, words[-1]]
        other = command(primary, own.beside, self.frames, 1, seed + 9, length)
        count, others = (int(next(word for word in each if word.startswith("--transactions"))[15:])
                         for each in (words, other))
        lines = [[*words[:-1], f"--rate={own.rate}", words[-1]],
                 [*other[:-1], f"--rate={own.rate * others / count}",
                  primary.conninfo(DATABASE if own.is_standby else OTHER)]]
        return ["sh", "-ec", " & ".join(map(shlex.join, lines)) + "; wait $!"]

    @contextmanager
    def warm_server(self, size: int) -> Iterator[tuple[Cluster, Cluster]]:
        """And its primary, which may be itself."""
        with ExitStack() as servers:
            start, settings = self.installation.start, self.scenario.settings
            cluster = primary = servers.enter_context(start(size, **settings))
            if self.scenario.is_standby:
                cluster = servers.enter_context(start(size, primary=primary))
            run(*self.work(cluster, primary, 1, False))
            yield cluster, primary

    def record(self, trace: Path, *options: str) -> str:
        """Gives the recorder's notes."""
        with self.warm_server(self.frames) as (cluster, primary), ExitStack() as network:
            far = cluster
            if self.scenario.delay:
                far = network.enter_context(delayed(cluster, self.scenario.delay))
            done = subprocess.run(
                [self.poolbench, "record", "postgres", watcher(far), "--via", "sql", "-o", trace,
                 *options, "--", *self.work(cluster, primary, 2, True)],
                text=True, capture_output=True, check=True)
        return done.stderr

    def real_reads(self, trace: Path, size: int) -> int:
        facts = facts_of(trace)
        made = int(facts["new-pages"]) * int(facts["estimate"].split()[0])
        with self.warm_server(size) as (cluster, primary):
            before = blocks_read(cluster)
            # What runs by the clock needs as long as it had, and scans must overlap as they did.
            own = self.scenario
            is_paced = bool(own.settings) or (own.workload == "scans" and own.clients > 1)
            run(*self.work(cluster, primary, 2, is_paced))
            return blocks_read(cluster) - before - made * (self.installation.major == 15)

    def advice(self, trace: Path) -> dict[str, Any]:
        return dict(json.loads(run(self.poolbench, "advise", trace, "--json", "-")))


def holds(trial: Trial, name: str, trace: Path, factors: list[float], *options: str) -> bool:
    """Prints a line. Every range must hold the truth, unless the advice is withheld."""
    notes = trial.record(trace, *options)
    found = trial.advice(trace)
    advice, sizes = found["advice"], {size["frames"]: size for size in found["sizes"]}
    print(f"{name:15} {notes.partition('took ')[2].split()[0]:>5} of a core, count "
          f"{advice['model_reads'] / advice['engine_reads'] - 1:+6.1%}:", end="", flush=True)
    if advice["verdict"] == "cannot tell":
        print(" refused.", advice["reason"])
        return name not in PROMISED
    is_right = True
    for factor in factors:
        is_promised = name in PROMISED and factor in (0.5, 2)
        if not (size := sizes.get(int(trial.frames * factor))):
            print(f" {'not judged':>18}", end="")
            is_right &= not is_promised
            continue
        real = trial.real_reads(trace, size["frames"])
        likely, low, high = (100 * (size[key] - real) / max(real, 1)
                             for key in ("reads", "reads_low", "reads_high"))
        print(f" {likely:+6.1f}{' ?'[size['too_short']]}[{low:+4.0f},{high:+4.0f}]", end="",
              flush=True)
        is_right &= low <= 0 <= high
        is_right &= not is_promised or (abs(likely) <= trial.tolerance and not size["too_short"])
    print("" if is_right else " WRONG", flush=True)
    return is_right
