#!/usr/bin/env python3
"""Measures `record sqlite` and `advise` against the reads that SQLite asks of the kernel."""
import argparse
import ctypes
import json
import os
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RECENT_LIBRARY = Path("/var/cache/poolbench/sqlite/lib/libsqlite3.so.0")  # tools/test installs it


def table(rows: int, width: int) -> str:
    return f"""CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT);
        WITH c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < {rows})
        INSERT INTO t SELECT i, printf('%.{width}c', 'x') FROM c;"""


def lookups(rows: int, count: int) -> str:
    dice = random.Random(1)
    return "".join(f"SELECT body FROM t WHERE id = {1 + int(rows * dice.random() ** 2)};"
                   for _ in range(count))


def refills(rows: int, batch: int) -> str:
    return "".join(f"{step} WHERE id BETWEEN {first} AND {first + batch - 1};"
                   for step in ("INSERT INTO staging SELECT * FROM t", "DELETE FROM staging") * 6
                   for first in range(1, rows, batch))


@dataclass(frozen=True)
class Case:
    setup: str
    work: str
    cache_size: int | None = None  # None for SQLite's default


STAGING = table(2400, 1000) + "CREATE TABLE staging (id INTEGER PRIMARY KEY, body TEXT);"
CASES = {
    "large pages": Case("PRAGMA page_size = 16384;" + table(6000, 1000), lookups(6000, 8000)),
    "large values": Case(table(150, 40_000), lookups(150, 1500)),
    "a staging table": Case(STAGING, refills(2400, 100), 250),
    # SQLite's cache is then no LRU, so `advise` has to say that it cannot tell.
    "a staging table, in large transactions": Case(STAGING, refills(2400, 2400), 250),
}


def read_calls() -> int:
    return int(re.findall(r"syscr: (\d+)", Path("/proc/thread-self/io").read_text())[0])


def real_reads(library: str, database: Path, sql: str, cache_size: int | None) -> int:
    sqlite, handle = ctypes.CDLL(library), ctypes.c_void_p()
    copy = shutil.copy(database, database.with_suffix(".copy"))
    # Without the lock, each transaction would also read the file's header.
    settings = "PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE;" + (
        "" if cache_size is None else f"PRAGMA cache_size = {cache_size};")
    sqlite.sqlite3_open(os.fsencode(copy), ctypes.byref(handle))
    before = read_calls()
    if sqlite.sqlite3_exec(handle, (settings + sql).encode(), None, None, None):
        raise RuntimeError("SQLite refused the workload")
    reads = read_calls() - before
    sqlite.sqlite3_close(handle)
    return reads


def compare(poolbench: Path, case: Case, folder: Path,
            library: Path | None = None) -> tuple[dict[str, Any], list[tuple[int, int, int]]]:
    """The advice, and for each size its frames, its predicted reads and its real ones."""
    database, trace = folder / "case.db", folder / "case.trace"
    database.unlink(missing_ok=True)
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript(case.setup)
    size = [] if case.cache_size is None else [f"--cache-size={case.cache_size}"]
    subprocess.run([poolbench, "record", "sqlite", database, "-", "-o", trace, *size], check=True,
                   input=case.work.encode(), capture_output=True,
                   env=os.environ | ({"LD_LIBRARY_PATH": str(library.parent)} if library else {}))
    result = json.loads(subprocess.check_output([poolbench, "advise", trace, "--json", "-"]))
    today = result["advice"]["frames"]
    return result["advice"], [
        (each["frames"], each["reads"],
         real_reads(str(library or "libsqlite3.so.0"), database, case.work,
                    case.cache_size if each["frames"] == today else each["frames"]))
        for each in result["sizes"]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[1] / "build")
    parser.add_argument("--library", type=Path, help=f"in place of the system's: {RECENT_LIBRARY}")
    options = parser.parse_args()
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, case in CASES.items():
            advice, sizes = compare(options.build / "poolbench", case, Path(folder),
                                    options.library)
            print(f"{name}: {advice['answer']}")
            for frames, predicted, real in sizes:
                print(f"  {frames:5} frames: {predicted:6} reads, and SQLite {real:6} "
                      f"({predicted / real - 1:+.1%})")
                if advice["verdict"] != "cannot tell":
                    worst = max(worst, abs(predicted / real - 1))
    return 0 if worst <= 0.05 else 1


if __name__ == "__main__":
    sys.exit(main())
