"""What a real server reads and writes, and what poolbench predicts from a recording of it."""

import json
from dataclasses import dataclass
from pathlib import Path

from pg_cluster import Cluster, Installation, run
from pg_workloads import command


@dataclass(frozen=True)
class Traffic:
    reads: int
    writes: int


@dataclass(frozen=True)
class Advised:
    likely: int
    low: int
    high: int
    too_short: bool


def facts_of(trace: Path) -> dict[str, str]:
    """The facts at the top of a text trace, which may be compressed with zstd."""
    facts = {}
    for line in run("zstd", "-dcf", trace).splitlines():
        if not line.startswith("#"):
            break
        key, _, value = line.removeprefix("# poolbench.").partition(" = ")
        facts[key] = value
    return facts


def record(poolbench: Path, cluster: Cluster, trace: Path, workload: list[str]) -> None:
    run(poolbench, "record", "postgres", cluster.conninfo("postgres"), "-o", trace, "--", *workload)


def blocks_read(cluster: Cluster) -> int:
    """PostgreSQL 15 counts new pages as reads too."""
    return int(cluster.observe(
        "SELECT sum(blks_read) FROM pg_stat_database WHERE datname IS DISTINCT FROM 'postgres'"))


def blocks_written(cluster: Cluster, major: int) -> int:
    """Includes the pages that are dirty now. PostgreSQL 15 counts new pages as writes too."""
    cluster.observe("CHECKPOINT")
    return int(cluster.observe(
        "SELECT buffers_checkpoint + buffers_clean + buffers_backend FROM pg_stat_bgwriter"
        if major == 15 else "SELECT sum(writes) FROM pg_stat_io WHERE object = 'relation'"))


def real_traffic(installation: Installation, size: int, name: str, frames: int, clients: int,
                 new_pages: int) -> Traffic:
    """Runs the workload on a cold server of that size, with no probes."""
    major = installation.major
    with installation.start(size) as cluster:
        run(*command(cluster, name, frames, clients))
        extra = new_pages if major == 15 else 0
        return Traffic(blocks_read(cluster) - extra, blocks_written(cluster, major) - extra)


def predicted_traffic(poolbench: Path, trace: Path, sizes: list[int],
                      new_pages: int) -> list[Traffic]:
    result = json.loads(run(poolbench, "run", trace, "--engine", "sim", "--policy", "postgres",
                            "--frames", ",".join(map(str, sizes)), "--json", "-"))
    cells = {cell["frames"]: cell for cell in result["runs"]}
    return [Traffic(cells[size]["misses"] - new_pages,
                    cells[size]["dirty_evictions"] + cells[size]["final_flushes"])
            for size in sizes]


def advised_reads(poolbench: Path, trace: Path, sizes: list[int]) -> dict[int, Advised]:
    result = json.loads(run(poolbench, "advise", trace, "--json", "-"))
    return {size["frames"]: Advised(size["reads"], size["reads_low"], size["reads_high"],
                                    size["too_short"])
            for size in result["sizes"] if size["frames"] in sizes}


def compare(poolbench: Path, installation: Installation, trace: Path, name: str, frames: int,
            clients: int, sizes: list[int],
            repeats: int = 1) -> list[tuple[Traffic, list[Traffic]]]:
    """Records at `frames`, and gives the prediction and the real runs for each size."""
    with installation.start(frames) as cluster:
        record(poolbench, cluster, trace, command(cluster, name, frames, clients))
    new_pages = int(facts_of(trace)["new-pages"])
    return list(zip(
        predicted_traffic(poolbench, trace, sizes, new_pages),
        ([real_traffic(installation, size, name, frames, clients, new_pages)
          for _ in range(repeats)] for size in sizes)))
