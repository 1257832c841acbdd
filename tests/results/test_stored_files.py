"""Files that users stored with a release open, whole, in every later one."""
import json
from pathlib import Path

from harness import ROOT, SCHEMA, counts, poolbench, run
from pictures import not_sanitized, plot

STORED = ROOT / "tests/stored"


def test_a_stored_experiment_gives_its_stored_digests_and_counts():
    stored = json.loads((STORED / "version-1.json").read_text())["runs"]
    cells = run("--config", STORED / "version-1.ini")
    assert [cell["trace"] for cell in cells] == [cell["trace"] for cell in stored]
    assert counts(cells) == counts(stored)


def test_stored_results_serve_as_a_baseline_and_merge_whole():
    path = STORED / "version-1.json"
    stored = json.loads(path.read_text())
    SCHEMA.validate(stored)
    poolbench("run", "--config", STORED / "version-1.ini", "--json", "new.json")
    assert "9 same" in poolbench("compare", path, "new.json").stdout
    poolbench("merge", path, "-o", "merged.json")
    assert json.loads(Path("merged.json").read_text())["runs"] == stored["runs"]


def test_unknown_fields_and_absent_ones_stay_so_through_merge_and_resume():
    work = ["run", "--refs", "1 2 1 3", "--frames", 2, "--io", "buffered", "--json", "r.json"]
    poolbench(*work)
    results = json.loads(Path("r.json").read_text())
    for cell in results["runs"]:
        del cell["io_cost"], cell["hint_noise"], cell["plugin_digest"]
        for part in cell, cell["trace"], cell["series"], cell["latency_ns"]["miss"]:
            part["later"] = [{"name": "a", "share": 1.0}, None]
    Path("r.json").write_text(json.dumps(results))
    poolbench("merge", "r.json", "-o", "merged.json")
    assert "4 of 4 cells are done" in poolbench(*work, "--resume").stderr
    for path in "merged.json", "r.json":
        assert json.dumps(json.loads(Path(path).read_text())["runs"]) == json.dumps(results["runs"])


def test_a_stored_recording_of_postgres_keeps_its_digest_and_counts():
    # The bulk workload on 18.4, where servers of these sizes read 7,763, 4,814 and 1,908 pages.
    cells = run(STORED / "postgres-1.trace.zst", "--engine", "sim", "--policy", "postgres",
                "--frames", "128,512,2048")
    new_pages = 741
    assert cells[0]["trace"]["digest"] == "876b0b3894c29cf8"
    assert [cell["misses"] - new_pages for cell in cells] == [7739, 4796, 1906]
    assert [cell["dirty_evictions"] for cell in cells] == [2233, 1472, 228]


def test_stored_facts_are_kept():
    path = STORED / "facts-1.trace"
    assert poolbench("convert", path, "-o", "-").stdout == path.read_text()
    [cell] = run(path, "--policy", "lru", "--frames", 3, "--by", "table", "--engine", "sim")
    assert (cell["page_size"], cell["misses"]) == (16384, 3)
    assert {table["name"]: table["references"] for table in cell["by_table"]} == {
        "order lines": 2, "(no table)": 2}


def test_stored_doubts_and_logging_are_kept():
    path = STORED / "facts-2.trace"
    poolbench("convert", path, "-o", "copy.pbt")
    assert poolbench("convert", "copy.pbt", "-o", "-").stdout == path.read_text()


def test_a_stored_stream_is_whole():
    done = poolbench("convert", STORED / "stream-1.trace", "-o", "-")
    assert done.stderr == "" and done.stdout.endswith("0:8 unpin w hate\n0:8 delete\n")


def test_a_stored_packed_trace_keeps_its_events_and_facts():
    assert poolbench("convert", STORED / "packed-1.pbt", "-o", "-").stdout == (
        STORED / "packed-1.trace").read_text()
    [cell] = run(STORED / "packed-1.pbt", "--policy", "lru", "--frames", 3, "--engine", "sim")
    assert (cell["trace"]["digest"], cell["page_size"]) == ("b6bf764c43aaa0cf", 8192)


@not_sanitized
def test_stored_advice_is_drawn():
    SCHEMA.validate(json.loads((STORED / "advice-1.json").read_text()))
    assert "Set shared_buffers = 12MB" in plot(STORED / "advice-1.json").words


def test_a_stored_estimate_keeps_its_facts_and_every_command_says_what_it_is():
    path = STORED / "estimate-1.trace"
    poolbench("convert", path, "-o", "copy.pbt")
    assert poolbench("convert", "copy.pbt", "-o", "-").stdout == path.read_text()
    done = poolbench("run", path, "--engine", "sim", "--policy", "lru,mru", "--json", "r.json")
    assert "Cannot tell which policy" in done.stdout and "stands for 4" in done.stderr
    for words in (["inspect", path], ["curve", path], ["advise", path], ["summary", "r.json"],
                  ["convert", path, "-o", "-"], ["compare", "r.json", "r.json"]):
        done = poolbench(*words)
        assert "estimate from polls" in " ".join((done.stdout + done.stderr).split()), words
    advice = json.loads(poolbench("advise", path, "--json", "-").stdout)["advice"]
    assert [advice[key] for key in ("page_size", "frames", "engine_reads", "data_bytes",
                                    "engine_reads_per_second")] == [8192, 16, 12, 1000000, 6]


@not_sanitized
def test_a_picture_of_an_estimate_says_so():
    poolbench("curve", STORED / "estimate-1.trace", "--json", "r.json")
    assert "estimate from polls" in plot("r.json").words
