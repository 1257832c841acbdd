"""The small baseline, and --accept."""
import copy
import json
import os
import shutil
import re
from pathlib import Path

import jsonschema
import pytest

from harness import ROOT, as_json, poolbench, recount, refusal
from test_compare import REFERENCES, fail, results

STORED = ROOT / "tests/stored"
BASELINE = Path("baseline.json")
FILES = ("compare", BASELINE, "current.json")


@pytest.fixture(scope="module")
def three_cells():
    return results("--refs", REFERENCES, "--frames", 3, "--policy", "lru,fifo,lru-k")


def measured(document):
    Path("current.json").write_text(json.dumps(document))
    return FILES


def accepted(document):
    BASELINE.unlink(missing_ok=True)
    poolbench(*measured(document), "--accept")
    return BASELINE.read_text()


@pytest.fixture
def current(three_cells):
    """Results that are the baseline already."""
    accepted(three_cells)
    return copy.deepcopy(three_cells)


def test_the_first_baseline_holds_the_counts_and_passes(three_cells):
    assert poolbench(*measured(three_cells), "--accept").stdout == (
        "ACCEPTED: 3 cells (3 new); baseline.json now holds 3 cells\n")
    baseline = json.loads(BASELINE.read_text())
    jsonschema.validate(baseline, json.loads((ROOT / "schema/baseline.schema.json").read_text()))
    # Belady's string.
    assert [(cell["policy"], cell["misses"]) for cell in baseline["cells"][:2]] == [
        ("fifo", 9), ("lru", 10)]
    assert poolbench(*FILES).stdout == "PASS: 3 cells (3 same)\n"
    assert poolbench("compare", BASELINE, BASELINE).stdout == "PASS: 3 cells (3 same)\n"
    assert "baseline.json is a small baseline, which has no times" in refusal(*FILES, "--gate-time")


def test_the_same_counts_give_the_same_bytes():
    for folder, pages in ("a", "1\n2 w\n3\n1\n"), ("b", "1\n2\n1\n3\n1\n"):
        os.mkdir(folder)
        Path(folder, "t").write_text(pages)
    shutil.copy("a/t", "a/u")
    first = results("a/t", "b/t", "a/u", "--policy", "lru,lru-k", "--frames", "2,10")
    text = accepted(first)
    assert [cell["trace"] for cell in json.loads(text)["cells"][::4]] == ["a/t", "b/t", "u"]
    other = as_json("run", *map(os.path.abspath, ["a/u", "b/t", "a/t"]), "--policy", "LRU-K,lru",
                    "--frames", "10,2", "--io", "buffered", "--page-table", "chained",
                    "--repeat", 2, "--write-cost", 3)
    other["machine"]["cpu"], other["tool"]["compiler"] = "another", "another"
    for cell in other["runs"]:
        cell.update(size="5%", pool_bytes=1, parameters={
            name: value if value == "all" else float(value)
            for name, value in reversed(cell["parameters"].items())})
    assert poolbench(*measured(other)).stdout == "PASS: 12 cells (12 same)\n"
    assert accepted(other) == text
    Path("a/u").write_text("5\n6\n")
    changed = results("a/u", "a/t", "b/t", "--policy", "lru,lru-k", "--frames", "2,10")
    assert "(4 trace changed, 8 same)" in poolbench(*measured(changed), status=1).stdout


@pytest.mark.parametrize("setting", [
    {"warmup": 1}, {"hints": "scan"}, {"scan_digest": "1f"}, {"hint_noise": 0.1}, {"seed": 0},
    {"sampling": {"rate": 0.1}}])
def test_each_setting_that_decides_counts_is_kept(current, setting):
    recount(current["runs"][0], **setting)
    assert "1 missing, 1 new" in poolbench(*measured(current), status=1).stdout
    accepted(current)
    assert "(3 same)" in poolbench(*FILES).stdout


def test_accepting_a_regression_changes_one_line(current):
    before = BASELINE.read_text().splitlines()
    recount(current["runs"][0], misses=11)
    table = poolbench(*measured(current), status=1).stdout
    assert "compare again with --accept" in table and "out of date" not in table
    report = as_json(*FILES, "--accept")
    assert (report["accepted"], report["passed"]) == (True, False)
    [(old, new)] = [pair for pair in zip(before, BASELINE.read_text().splitlines(), strict=True)
                    if pair[0] != pair[1]]
    assert '"policy": "lru", "frames": 3, "misses": 10' in old and '"misses": 11' in new
    assert not as_json(*FILES)["out_of_date"]


def test_a_baseline_that_is_out_of_date_passes_and_says_so(current):
    recount(current["runs"][0], misses=9)
    current["runs"][2]["parameters"] = {"k": 3, "crp": 0, "depth": 0.5}
    current["runs"].append({**current["runs"][1], "frames": 4})
    table = poolbench(*measured(current)).stdout
    assert "parameters changed: k 2 -> 3, retain all -> absent, depth absent -> 0.5\n" in table
    assert ("baseline.json is out of date: these results have 1 cell that it does not guard, "
            "1 cell with other counts, 1 cell with other defaults\n") in table
    report = as_json(*FILES)
    assert report["out_of_date"] and not report["accepted"]
    assert report["cells"][2]["changed_defaults"]["k"] == {"baseline": 2, "current": 3}


def test_results_that_are_not_whole_are_never_accepted(current):
    before = BASELINE.read_text()
    failed = copy.deepcopy(current)
    fail(failed["runs"][1])
    for document, cause in [
            (failed, "has 1 failed cell"),
            ({**current, "complete": False}, "is incomplete"),
            ({**current, "runs": current["runs"][:2]}, "is incomplete, with 2 of 3 cells"),
            ({**current, "runs": [], "experiment": None}, "holds no results"),
            (results("--refs", REFERENCES, "--shard", "0/2"), "is incomplete, with 1 of 2 shards"),
            (json.loads(before), "is a small baseline itself"),
            (json.loads((ROOT / "tests/inputs/benchmark-once-new.json").read_text()),
             "is from Google Benchmark")]:
        message = refusal(*measured(document), "--accept")
        assert "nothing was accepted: current.json " + cause in message
        assert BASELINE.read_text() == before


def test_accepting_says_what_it_gives_up(current):
    fewer = results("--refs", REFERENCES, "--frames", 3, "--policy", "lru")
    assert "no longer guards 2 missing cells" in poolbench(*measured(fewer), "--accept").stdout
    accepted(current)
    changed = copy.deepcopy(fewer)
    changed["runs"][0]["trace"]["digest"] = "0" * 16
    assert "no longer guards 2 missing cells" in poolbench(*measured(changed), "--accept").stdout
    BASELINE.write_text(json.dumps(fewer))
    assert "now holds counts alone" in poolbench(*FILES, "--accept").stdout


def test_a_failure_to_accept_loses_nothing(current):
    before = BASELINE.read_text()
    recount(current["runs"][0], misses=11)
    poolbench(*measured(current), "--accept", "--junit", "/dev/full", status=3)
    assert "--gate-time" in refusal(*FILES, "--accept", "--gate-time")
    assert "cannot also be an output" in refusal(*FILES, "--accept", "--json", BASELINE)
    assert "cannot also be an output" in refusal("compare", FILES[2], FILES[2], "--accept")
    assert "must be a file" in refusal("compare", "-", FILES[2], "--accept", stdin=before.encode())
    assert BASELINE.read_text() == before and json.loads(Path(FILES[2]).read_text()) == current
    assert sorted(os.listdir()) == ["baseline.json", "current.json"]


@pytest.mark.parametrize("damage, cause", [
    (lambda text: text.replace('"misses": 9', '"misses": 19'), "fifo, 3 frames) does not match"),
    (lambda text: text.replace('"k": 2', '"k": 3'), "cells[2]"),
    (lambda text: text.replace('"misses": 9', '"misses": -9'), "cells[0].misses must be a whole"),
    (lambda text: text.replace('"check"', '"cheque"'), "cells[0].check is missing"),
    (lambda text: text.replace(text.splitlines()[5], ""), "has 2 cells, and its cell_count is 3"),
    (lambda text: text[:-9], "is cut short"),
    (lambda text: text.replace("[\n", "[\n<<<<<<< HEAD\n"), "holds a merge conflict"),
    (lambda text: text.replace('baseline": 1', 'baseline": 2'), "use a newer one"),
    (lambda text: "policy = lru\n", "not a JSON result")])
def test_a_damaged_baseline_is_neither_used_nor_replaced(current, damage, cause):
    damaged = damage(BASELINE.read_text())
    BASELINE.write_text(damaged)
    assert cause in refusal(*FILES)
    assert cause in refusal(*FILES, "--accept")
    assert BASELINE.read_text() == damaged


def test_a_formatter_does_no_damage(current):
    text = json.dumps(json.loads(BASELINE.read_text()), indent=4, sort_keys=True)
    BASELINE.write_text(text, newline="\r\n")
    assert "(3 same)" in poolbench(*FILES).stdout


def test_other_commands_refuse_it_by_name(current):
    for arguments in [("merge", BASELINE, "-o", "m.json"), ("plot", BASELINE, "-o", "p.svg"),
                      ("report", BASELINE, "-o", "r.html"), ("summary", BASELINE),
                      ("run", "--refs", "1 2", "--resume", "--json", BASELINE)]:
        assert "baseline.json is a small baseline" in refusal(*arguments)


def test_the_stored_baseline_is_read_and_written_as_it_was():
    stored = STORED / "baseline-1.json"
    poolbench("run", "--config", STORED / "version-1.ini", "--engine", "sim", "--policy",
              "lru,lru-k:crp=2", "--warmup", 10, "--hints", "scan", "--hint-noise", 0.1,
              "--seed", 2, "--json", "current.json")
    assert "(18 same)" in poolbench("compare", stored, "current.json").stdout
    poolbench(*FILES, "--accept")
    later = r'"references": \d+, |, "check": "\w+"'
    assert re.sub(later, "", BASELINE.read_text()) == re.sub(later, "", stored.read_text())
    assert BASELINE.read_bytes() == (STORED / "baseline-1-references.json").read_bytes()
