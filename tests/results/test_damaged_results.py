"""Result files that are not what poolbench wrote. Every command that reads one refuses it."""
import json
from pathlib import Path

import pytest

from harness import as_json, poolbench, refusal

# 12 references, 10 misses, 7 evictions, 2 of them dirty, and 1 final flush.
TRACE = "1 w\n2 w\n3\n4\n1\n2\n5\n1\n2\n3\n4\n5 w\n"
WORK = ["run", "t", "--frames", 3, "--policy", "lru", "--io", "buffered", "--json", "r.json"]
READERS = [["compare", "r.json", "r.json"], ["merge", "r.json", "-o", "m.json"],
           ["plot", "r.json", "-o", "p.svg"], ["report", "r.json", "-o", "p.html"],
           [*WORK, "--resume"]]


def edit(change):
    Path("t").write_text(TRACE)
    poolbench(*WORK)
    results = json.loads(Path("r.json").read_text())
    results["runs"][0].update(change)
    Path("r.json").write_text(json.dumps(results))


@pytest.mark.parametrize("change, message", [
    ({"misses": 9}, "hits (2) + misses (9) is not references (12)"),
    ({"hits": 2**64 - 1, "misses": 13}, "is not references (12)"),
    ({"references": 0, "hits": 0, "misses": 0}, "no references"),
    ({"references": 11, "misses": 9}, "is not the trace's references (12)"),
    ({"evictions": 11}, "evictions (11) is more than misses (10)"),
    ({"dirty_evictions": 8}, "dirty_evictions (8) is more than evictions (7)"),
    ({"final_flushes": 4}, "final_flushes (4) is more than frames (3)"),
    ({"final_flushes": 2}, "is more than the trace's writes (3)"),
    ({"disk_reads": 9}, "disk_reads (9) is not misses (10)"),
    ({"final_flushes": 0}, "disk_writes (3) is not"),
    ({"hit_ratio": 0.17}, "hit_ratio (0.17) is not"),
    ({"io_cost": 12}, "io_cost (12) is not")])
def test_contradicting_counts(change, message):
    edit(change)
    for arguments in READERS:
        said = refusal(*arguments)
        assert "r.json: runs[0] (lru, 3 frames) contradicts itself" in said and message in said


def test_a_rounded_ratio_and_an_estimate_are_no_contradiction():
    edit({"hit_ratio": 0.1667})
    poolbench(*READERS[0])
    results = as_json("curve", "--workload", "loop:pages=999:refs=999:writes=1", "--sample", "3%",
                      "--policy", "lru", "--frames", 2)
    assert results["runs"][0]["final_flushes"] > 2
    Path("r.json").write_text(json.dumps(results))
    poolbench(*READERS[0])


@pytest.mark.parametrize("text, message", [
    ("", "is empty"), (" \n\n", "is empty"), ("{", "is cut short"),
    ('{"benchmarks": [\n{"name": "lo', "is cut short"), ('{"a": 1.5e', "is cut short"),
    ('{"a": tru', "is cut short"), ('{"a": [1,\n', "is cut short"),
    ("2026-01-01T00:00:00\nRunning ./b\nRun on (2 X 2100 MHz CPU s)\n", "console output"),
    ("------\nBenchmark     Time    CPU   Iterations\n------\n", "console output"),
    ("Run on (2 X 2100 MHz CPU s)\nname,iterations,real_time,cpu_time\n", "Benchmark's CSV"),
    ("trace,format,digest\n", "is CSV"), ("hello\n{}", "it begins with 'hello'"),
    ('{\n"a": 1,\n<<<<<<< HEAD\n}', "line 3: this is not JSON: '<<<<<<< HEAD'"),
    ("{}\n{}\n", "line 2: this is not JSON"), ('{"a": 1e999}', "too large")])
def test_what_is_not_json_gets_a_plain_message(text, message):
    Path("r.json").write_text(text)
    for arguments in READERS[:2]:
        said = refusal(*arguments)
        assert said.startswith("poolbench: r.json") and message in said
