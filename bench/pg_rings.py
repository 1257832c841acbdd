"""Scans that dirty their pages. Such a page leaves its ring only if the change was logged."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

from pg_cluster import DATABASE, Installation, run
from pg_measure import Advised, advised_reads, blocks_read, record

FRAMES = 4096
SIZES = [FRAMES // 4, FRAMES, 2 * FRAMES]  # the table fits the second, and has no ring in the third
ROWS = "SELECT id, repeat('x', 950) AS note FROM generate_series(1, 16000) id"  # 2,000 pages
SCAN = "SELECT sum(id) FROM {}"
DELETE = "DELETE FROM {} WHERE id % 8 = 0"


@dataclass(frozen=True)
class Case:
    setup: tuple[str, ...]
    first_scan: str = SCAN
    settings: dict[str, str] = field(default_factory=dict)


CASES = {
    # As with checksums, which version 18 turns on by itself.
    "logged_hints": Case((f"CREATE TABLE {{}} AS {ROWS}",), settings={"wal_log_hints": "on"}),
    "default_hints": Case((f"CREATE TABLE {{}} AS {ROWS}",)),
    "pruning": Case((f"CREATE TABLE {{}} AS {ROWS}", DELETE)),
    "unlogged_delete": Case((f"CREATE UNLOGGED TABLE {{}} AS {ROWS}",), DELETE),
}


def compare_rings(poolbench: Path, binaries: Path,
                  folder: Path) -> Iterator[tuple[str, int, Advised, int]]:
    """For each case and size, what `advise` says of four scans and what a real server reads."""
    with Installation(binaries) as installation:
        with installation.start(FRAMES, keep_changes=True) as cluster:
            cluster.sql(f"CREATE DATABASE {DATABASE}", database="postgres")
            cluster.sql(*(step.format(name) for name, case in CASES.items() for step in case.setup))
        for name, case in CASES.items():
            scans = [each.format(name) for each in (case.first_scan, SCAN, SCAN, SCAN)]
            trace = folder / f"{name}.trace.zst"
            with installation.start(FRAMES, False, None, None, **case.settings) as cluster:
                record(poolbench, cluster, trace, cluster.psql(*scans))
            for size, advised in advised_reads(poolbench, trace, SIZES).items():
                with installation.start(size, False, None, None, **case.settings) as cluster:
                    run(*cluster.psql(*scans))
                    yield name, size, advised, blocks_read(cluster)
