"""include/poolbench/trace_writer.h, in the small engine of writer_trial.c."""
import errno
import os
import resource
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, ROOT, as_json, poolbench, simulate
from trace_samples import saved

RING = 2**18


def engine(*arguments, status=0, **options):
    done = subprocess.run([BUILD / "tests/writer_trial", *map(str, arguments)], text=True,
                          capture_output=True, timeout=100, **options)
    assert done.returncode == status, done.stderr
    return done.stdout.strip()


def pages_by_table(path):
    """And the notes."""
    done = poolbench("convert", path, "-o", "-")
    tables = {}
    for line in done.stdout.splitlines():
        if not line.startswith("#"):
            table, _, page = line.split()[0].rpartition(":")
            tables.setdefault(table, []).append(int(page))
    return list(tables.values()), done.stderr


@pytest.mark.parametrize("compiler", ["cc -std=c99", "cc -std=gnu11 -pthread",
                                      "c++ -std=c++11 -x c++"])
def test_it_compiles_alone_and_keeps_every_kind_of_event(compiler):
    Path("poolbench").mkdir()
    Path("poolbench/trace_writer.h").symlink_to(ROOT / "include/poolbench/trace_writer.h")
    subprocess.run([*compiler.split(), "-O2", "-pedantic", "-Wall", "-Wextra", "-Wconversion",
                    "-Werror", "-I.", ROOT / "tests/trace/writer_trial.c", "-lpthread"], check=True)
    assert subprocess.check_output(["./a.out", "t", "0", "0"]) == b"0\n"
    done = poolbench("convert", "t", "-o", "-")
    assert done.stderr == "" and done.stdout.splitlines()[1:] == [
        "# poolbench.page-size = 8192", "# poolbench.engine = my%20db", "# poolbench.frames = 50",
        "# poolbench.engine-misses = 5", "# poolbench.table = a%20%22b%22%0a#%205%25 0:",
        "0:7", f"{2**32 - 1}:{2**64 - 1} w new", "0:8 pin miss", "0:8 unpin w hate", "0:8 delete"]


def test_threads_keep_their_order_and_lose_nothing():
    assert engine("t", 5, RING) == "0"
    assert pages_by_table("t") == ([list(range(RING))] * 5, "")
    [cell] = simulate("t", "--policy", "lru", "--by", "table")
    assert {row["name"]: row["references"] for row in cell["by_table"]} == {
        "even": 3 * RING, "odd": 2 * RING}
    assert "cut_short" not in cell["trace"]
    advice = as_json("advise", "t", "--policy", "lru")["advice"]
    assert (advice["frames"], advice["engine_reads"]) == (50, 5 * len(range(0, RING, 10)))


def test_a_crash_leaves_a_trace_with_no_gap():
    engine("t", 2, RING, "crash", status=9)
    tables, notes = pages_by_table("t")
    assert "cut short" in notes and sum(map(len, tables)) >= RING - 20_000
    assert tables == [list(range(len(each))) for each in tables]


@pytest.mark.parametrize("tail", [b"", b"\0" * 5000, b"\0" * 9 + b"0:99\n"])
def test_a_cut_anywhere_gives_the_whole_lines_and_a_warning(tail):
    engine("t", 1, 200)
    whole = Path("t").read_bytes()
    start = whole.index(b"0:120 miss")
    for cut in [*range(start, start + 12), len(whole) - 1]:
        expected = 200 if cut > start + 12 else 120 + (cut == start + 11)
        tables, notes = pages_by_table(saved(whole[:cut] + tail))
        assert tables == [list(range(expected))] and "cut short" in notes
    poolbench("convert", saved(whole[:start]), "-o", "copy.pbt")
    assert simulate("copy.pbt", "--policy", "lru")[0]["trace"]["cut_short"]
    assert "cut short" not in poolbench("inspect", "t", "--limit", 5).stderr


def test_a_failing_disk_never_stops_the_engine():
    assert engine("/dev/full", 2, RING) == str(errno.ENOSPC)
    assert engine("absent/t", 2, 9) == f"not open: {errno.ENOENT}\n0"
    assert engine("t", 2, RING, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (5000, 5000))) == str(errno.EFBIG)
    assert "cut short" in pages_by_table("t")[1]


def test_nor_does_a_reader_that_stalls_or_leaves():
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)):
        assert engine("pipe", 2, RING) == str(errno.ETIMEDOUT)
    with subprocess.Popen(["head", "-c1", "pipe"], stdout=subprocess.DEVNULL):
        assert engine("pipe", 2, RING) == str(errno.EPIPE)
