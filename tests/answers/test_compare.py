"""The gate on counts, and its outputs. The results are real ones, edited."""
import copy
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import as_json, poolbench, recount, refusal

REFERENCES = "1 2 3 4 1 2 5 1 2 3 4 5"


def results(*arguments):
    return as_json("run", "--engine", "sim", *arguments)


@pytest.fixture(scope="module")
def three_cells():
    return results("--refs", REFERENCES, "--frames", 3, "--policy", "lru,fifo,lru-k")


@pytest.fixture
def sides(three_cells):
    return copy.deepcopy(three_cells), copy.deepcopy(three_cells)


def save(baseline, current):
    Path("baseline.json").write_text(json.dumps(baseline))
    Path("current.json").write_text(json.dumps(current))
    return "compare", "baseline.json", "current.json"


def verdicts(baseline, current, *options, status=0):
    report = as_json(*save(baseline, current), *options, status=status)
    assert report["passed"] == (status == 0)
    return [cell["verdict"] for cell in report["cells"]]


def fail(cell):
    cell.update(error="broke", misses=None, dirty_evictions=None, final_flushes=None, seconds=None)
    del cell["samples"]


def test_equal_counts_pass_even_at_zero(sides):
    assert sides[0]["runs"][0]["dirty_evictions"] == 0
    assert poolbench(*save(*sides)).stdout == "PASS: 3 cells (3 same); time is advisory\n"
    assert "fifo, 3 frames" in poolbench(*save(*sides), "--all").stdout


@pytest.mark.parametrize("count, before, after, options, verdict", [
    ("misses", 10**15, 10**15 + 1, [], "regressed"),
    ("misses", 10, 9, [], "improved"),
    ("misses", 0, 0, ["--miss-tolerance", "1%"], "same"),
    ("misses", 0, 5, ["--miss-tolerance", "100%"], "regressed"),
    ("misses", 0, 5, ["--miss-tolerance", "5"], "tolerated"),
    ("misses", 0, 6, ["--miss-tolerance", "5"], "regressed"),
    ("misses", 100, 129, ["--miss-tolerance", "29%"], "tolerated"),
    ("misses", 100, 130, ["--miss-tolerance", "29%"], "regressed"),
    ("misses", 100, 101, ["--write-back-tolerance", "5"], "regressed"),
    ("dirty_evictions", 0, 5, [], "regressed"),
    ("dirty_evictions", 0, 5, ["--miss-tolerance", "5"], "regressed"),
    ("final_flushes", 0, 1, [], "regressed"),
    ("final_flushes", 1000, 1001, ["--write-back-tolerance", "0.1%"], "tolerated"),
])
def test_tolerances(sides, count, before, after, options, verdict):
    for side, value in zip(sides, (before, after)):
        recount(side["runs"][1], frames=2000, **{count: value})
    status = int(verdict == "regressed")
    assert verdicts(*sides, *options, status=status) == ["same", verdict, "same"]


def test_write_backs_are_gated_as_a_sum_and_shown_in_parts(sides):
    recount(sides[0]["runs"][0], dirty_evictions=7, final_flushes=1)
    recount(sides[1]["runs"][0], dirty_evictions=6, final_flushes=2)
    assert verdicts(*sides) == ["same"] * 3
    recount(sides[1]["runs"][0], final_flushes=3, misses=6)
    table = poolbench(*save(*sides), status=1).stdout
    assert "8 (7 + 1) -> 9 (6 + 3)" in table
    assert "misses fell by 4; write-backs rose by 1" in table


@pytest.mark.parametrize("setting", [
    {"frames": 4}, {"warmup": 1}, {"hints": "scan"}, {"hint_noise": 0.1}, {"seed": 99},
    {"sampling": {"rate": 0.5}}, {"policy": "mru"},
    {"policy": "lru-k:k=3", "parameters": {"k": 3, "crp": 0, "retain": "all"}}])
def test_settings_that_decide_counts_must_match(sides, setting):
    recount(sides[1]["runs"][2], **setting)
    assert verdicts(*sides, status=1) == ["same", "same", "missing", "new"]


def test_spelling_order_engine_and_page_table_do_not_matter(sides):
    current = as_json("run", "--refs", REFERENCES, "--frames", 3, "--page-table", "chained",
                      "--policy", "opt,LRU-K:k=2,fifo,lru", "--data-dir", ".")
    current["runs"][1]["parameters"] = {"retain": "all", "k": 2.0, "crp": 0}
    assert verdicts(sides[0], current) == ["same", "same", "same", "new"]


def test_a_changed_default_is_still_gated(sides):
    sides[1]["runs"][2]["parameters"]["k"] = 3
    recount(sides[1]["runs"][2], misses=sides[0]["runs"][2]["misses"] + 1)
    assert "default parameters changed: k 2 -> 3" in poolbench(*save(*sides), status=1).stdout
    assert verdicts(*sides, status=1) == ["same", "same", "regressed"]


def test_renamed_changed_and_twin_traces():
    def run(*traces):
        return results(*traces, "--policy", "lru", "--frames", "100%")
    Path("a").write_text("1\n2\n3\n1\n")
    shutil.copy("a", "b")
    assert verdicts(run("a"), run("b")) == ["same"]
    both = run("a", "b")
    assert verdicts(both, run("b"), status=1) == ["missing", "same"]
    Path("a").write_text("1\n2\n1\n")
    assert verdicts(both, run("a", "b"), status=1) == ["trace changed", "same"]


def test_a_workload_that_lost_a_seed_has_not_changed():
    one, two = (results("--workload", "zipf:refs=99", "--policy", "lru", "--seed", seed)
                for seed in (1, 2))
    both = {**one, "runs": one["runs"] + two["runs"]}
    assert verdicts(both, one, status=1) == ["same", "missing"]


def test_one_cell_never_stands_in_for_two(sides):
    baseline, current = sides
    baseline["runs"].append(baseline["runs"][0])
    assert verdicts(baseline, baseline) == ["same"] * 4
    assert verdicts(baseline, current, status=1) == ["same"] * 3 + ["missing"]
    baseline["runs"][3] = {**baseline["runs"][2], "policy": "lru-k:k=2"}
    current["runs"][2]["policy"] = "lru-k:k=2"
    assert verdicts(baseline, current, status=1) == ["same", "same", "missing", "same"]


def test_failed_cells(sides):
    baseline, current = sides
    fail(current["runs"][0])
    assert verdicts(baseline, current, status=1)[0] == "failed"
    assert "broke" in poolbench(*save(baseline, current), status=1).stdout
    assert verdicts(current, current, status=1)[0] == "failed"
    assert verdicts(current, baseline)[0] == "improved"
    del baseline["runs"][0]
    assert verdicts(baseline, current, status=1) == ["same", "same", "failed"]


def test_incomplete_files_are_called_so(sides):
    whole, part = sides
    part.update(complete=False, runs=part["runs"][:1])
    assert "not in current.json, which is incomplete" in poolbench(
        *save(whole, part), status=1).stdout
    assert "warning: baseline.json is incomplete" in poolbench(*save(part, whole)).stdout
    shard = results("--refs", REFERENCES, "--frames", 3, "--policy", "lru,fifo", "--shard", "0/2")
    assert "with 1 of 2 shards" in poolbench(*save(whole, shard), status=1).stdout


def test_a_baseline_without_results_is_refused(sides):
    baseline, current = sides
    empty = {**baseline, "runs": []}
    assert "nothing to compare" in refusal(*save(empty, current))
    assert verdicts(current, empty, status=1) == ["missing"] * 3
    for cell in baseline["runs"]:
        fail(cell)
    assert "only failures" in refusal(*save(baseline, current))


def test_bad_input(sides):
    baseline, current = sides
    assert "use a newer one" in refusal(*save(baseline, {**current, "schema": 2}))
    assert "not a poolbench result" in refusal(*save([], current))
    arguments = save(baseline, current)
    assert "absent.json" in refusal("compare", "baseline.json", "absent.json")
    assert "baseline.json" in refusal(*arguments, "--json", "baseline.json")
    for option, value in [("--miss-tolerance", "0.5"), ("--write-back-tolerance", "x%"),
                          ("--alpha", "0"), ("--time-tolerance", "15")]:
        assert option in refusal(*arguments, option, value)
    current["runs"][1]["misses"] = float("nan")
    assert "current.json: runs[1].misses" in refusal(*save(baseline, current))


@pytest.mark.parametrize("name, in_xml, in_markdown", [
    (b"<script>&\"", "<script>&\"", "&lt;script&gt;&amp;\""),
    (b"=1+1", "=1+1", "=1+1"),
    (b"a|b", "a|b", r"a\|b"),
    (b"$x_1$", "$x_1$", r"\$x\_1\$"),
    (b"NaN\x1b[2J\n", r"NaN\x1b[2J\x0a", r"NaN\\x1b\[2J\\x0a"),
    (b"caf\xe9", "café", "café"),
    ("x\uffff".encode(), r"x\uffff", "x\uffff"),
])
def test_odd_names_stay_text(name, in_xml, in_markdown):
    with open(name, "w") as trace:
        trace.write("1\n2\n1\n")
    baseline = results(name, "--policy", "lru,lru", "--frames", 2)
    current = copy.deepcopy(baseline)
    recount(current["runs"][0], misses=3)
    table = poolbench(*save(baseline, current), "--junit", "x.xml", "--markdown", "x.md",
                      "--json", "x.json", status=1).stdout
    assert "\x1b" not in table and len(table.splitlines()) == 9
    page = Path("x.md").read_text()
    assert f"| regressed | {in_markdown} | lru, 2 frames | 2 -&gt; 3 | +50.00% |" in page
    assert f"the worst is +50.00% ({in_markdown}; lru, 2 frames)" in page
    assert json.loads(Path("x.json").read_text())["cells"][0]["trace"] == (
        baseline["runs"][0]["trace"]["name"])
    suite = ElementTree.parse("x.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [(case.get("classname"), case.get("name")) for case in suite] == [
        (in_xml, "lru, 2 frames"), (in_xml, "lru, 2 frames #2")]
    assert suite[0].find("failure").get("message") == "regressed: misses rose by 1"
    assert suite[1].find("failure") is None
