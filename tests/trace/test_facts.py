"""A trace carries its page size, and whatever else it knows about itself."""
import sqlite3
from pathlib import Path

import pytest
from harness import as_json, poolbench, run, simulate
from trace_samples import inspected, refused, saved

LARGE = "# poolbench.page-size = 16384\n1\n2\n3\n1\n"
FACTS = """\
# poolbench.page-size = 8192
# poolbench.engine = sqlite
# poolbench.engine-version = 3.40.1
# poolbench.frames = 500
# poolbench.engine-misses = 3
# poolbench.new-pages = 1
# poolbench.duration = 2.5
# poolbench.table = order%20lines%2c%25%0a 1-2 9
# poolbench.table = index 5/17: 5/17_vm:
# poolbench.of-a-later-release = 1
"""


def facts_of(path):
    return "".join(line for line in poolbench("convert", path, "-o", "-").stdout.splitlines(True)
                   if line.startswith("#"))


def test_a_recording_of_large_pages_gives_true_sizes():
    with sqlite3.connect("db") as database:
        database.executescript("PRAGMA page_size=16384; CREATE TABLE t(a); INSERT INTO t SELECT 1")
    poolbench("record", "sqlite", "db", "SELECT * FROM t; SELECT * FROM t", "-o", "t.zst")
    assert as_json("inspect", "t.zst")["page_size"] == 16384
    assert "32.0 KiB" in poolbench("curve", "t.zst", "--policy", "lru", "--frames", 2).stdout


def test_each_trace_has_its_own_page_size():
    cells = run(saved(LARGE, "large"), saved("1 2 3 1"), "--frames", "32KiB", "--policy", "lru")
    assert [(cell["page_size"], cell["frames"], cell["hits"]) for cell in cells] == [
        (16384, 2, 0), (4096, 8, 1)]


def test_a_page_size_that_contradicts_the_trace_gets_a_warning():
    for command in ["inspect"], ["curve"], ["run", "--engine", "sim"], ["convert", "-o", "-"]:
        assert "pages have 16384 bytes, and --page-size says 4096" in poolbench(
            *command, saved(LARGE), "--page-size", "4k").stderr
        assert "warning" not in poolbench(*command, "trace", "--page-size", "16k").stderr
    assert simulate("trace", "--page-size", 4096)[0]["page_size"] == 4096


@pytest.mark.parametrize("name", ["copy.trace", "copy.csv.zst"])
def test_convert_keeps_every_fact(name):
    done = poolbench("convert", saved(FACTS + "1\n2 w\n"), "-o", name)
    assert done.stderr == ""
    assert facts_of(name) == FACTS
    assert as_json("inspect", name)["digest"] == inspected("1\n2 w\n")["digest"]


def test_convert_keeps_the_size_that_cut_bytes_into_pages():
    poolbench("convert", saved("offset,size\n0,16384\n"), "--page-size", "8k", "-o", "copy")
    assert Path("copy").read_text() == "# poolbench.page-size = 8192\n0\n1\n"


def test_a_format_without_facts_says_what_is_lost():
    assert "--page-size 16384" in poolbench("convert", saved(LARGE), "-o", "a.oracleGeneral").stderr


@pytest.mark.parametrize("option", ["--skip", "--limit"])
def test_a_part_of_a_recording_has_no_totals(option):
    poolbench("convert", saved(FACTS + "1\n2\n"), option, 1, "-o", "part")
    assert set(FACTS.splitlines()) - set(facts_of("part").splitlines()) == {
        "# poolbench.engine-misses = 3", "# poolbench.new-pages = 1", "# poolbench.duration = 2.5"}


def test_totals_of_joined_recordings_add_up():
    assert "engine-misses = 6\n" in facts_of(saved((FACTS + "1\n") * 2))


def test_lost_events_are_said_wherever_the_trace_is_used():
    for command in ["inspect"], ["curve"], ["run", "--engine", "sim"], ["convert", "-o", "-"]:
        saved("# poolbench.lost-events = 7\n1")
        assert "lost 7 events" in poolbench(*command, "trace").stderr


@pytest.mark.parametrize("line, cause", [
    ("page-size = 1000", "power of two"), ("page-size = 4096", "contradicts"),
    ("table = a 9-2", "no range"), ("table = a%2", "stray %"), ("duration = -1", "no duration")])
def test_bad_facts(line, cause):
    start = "1\n" * 5 if line == "page-size = 1000" else LARGE
    message = refused(f"{start}# poolbench.{line}\n")
    assert "line 6" in message and cause in message
