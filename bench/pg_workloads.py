"""Seeded workloads for PostgreSQL, in proportion to the pool that is recorded."""

from dataclasses import dataclass
from pathlib import Path

from pg_cluster import DATABASE, Cluster, Installation, run

SCRIPTS = Path(__file__).resolve().parent / "pg_scripts"


@dataclass(frozen=True)
class Workload:
    scripts: tuple[str, ...]  # with their weights; none for pgbench's own TPC-B
    transactions: int  # for each frame of the recorded pool
    protocol: str = "prepared"


WORKLOADS = {
    "selects": Workload(("select.sql",), 20),
    "tpcb": Workload((), 4),
    "scans": Workload(("select.sql@499", "scan.sql@1"), 15),
    "bulk": Workload(("select.sql@999", "bulk.sql@1"), 8, "simple"),
}
DRIFT = {"drift": Workload(("drift.sql",), 20)}


def scale_for(frames: int) -> int:
    """The accounts and their index then take four to five times the pool."""
    return max(1, frames // 400)


def create_tables(installation: Installation, frames: int) -> None:
    with installation.start(4096, keep_changes=True) as cluster:
        cluster.sql(f"CREATE DATABASE {DATABASE}", database="postgres")
        run(*cluster.pgbench("--initialize", "--init-steps=dtGp", "--scale", scale_for(frames)))
        run(*cluster.psql(), f"--set=frames={frames}", "--file", SCRIPTS / "tables.sql")


def command(cluster: Cluster, name: str, frames: int, clients: int = 1, seed: int = 1,
            length: float = 1) -> list[str]:
    """The same arguments give the same transactions, whatever the cluster's own pool."""
    workload = (WORKLOADS | DRIFT)[name]
    scripts = [f"--file={SCRIPTS / script}" for script in workload.scripts]
    return cluster.pgbench(
        "--no-vacuum", f"--random-seed={seed}", f"--protocol={workload.protocol}",
        # pgbench picks scripts with a generator for each thread, so clients must not share one.
        f"--client={clients}", f"--jobs={clients}", f"--define=frames={frames}",
        "--define=done=0",
        f"--transactions={round(length * workload.transactions * frames / clients)}",
        *([*scripts, f"--scale={scale_for(frames)}"] if scripts else []))
