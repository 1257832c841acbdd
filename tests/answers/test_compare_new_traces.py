"""`compare --traces-may-change`, for an engine that makes its trace again."""
import json
from pathlib import Path

import pytest
from harness import ROOT, as_json, poolbench
from trace_samples import lines

FLAG = "--traces-may-change"
USUAL = [1, 1, 2, 2, 3, 3] * 10  # every other reference misses in two frames


def measured(folder, events, *options):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "day.trace").write_bytes(lines(events))
    poolbench("run", f"{folder}/day.trace", "--engine", "sim", "--policy", "lru", "--json",
              f"{folder}.json", *(options or ("--frames", 2)))
    return f"{folder}.json"


@pytest.mark.parametrize("is_small", [False, True])
@pytest.mark.parametrize("events, status, split", [
    (USUAL * 2, 1, (30, 0)),  # the same hit ratio
    ([1, 2, 3] * 20, 1, (0, 30)),
    ([1, 2, 3] * 30, 1, (15, 45)),
    ([1, 2, 3] * 9, 0, (-17, 14)),  # a worse hit ratio, and fewer misses
    ([page for page in USUAL for _ in "ab"], 0, (30, -30))])
def test_totals_are_judged_and_split(is_small, events, status, split):
    before, after = measured("old", USUAL), measured("new", events)
    if is_small:
        poolbench("compare", "small.json", before, "--accept")
        before = "small.json"
        assert FLAG in poolbench("compare", before, after, status=1).stdout
    found = as_json("compare", before, after, FLAG, status=status)
    [cell] = found["cells"]
    assert cell["split"] == found["totals"]["misses"]["split"] == dict(
        zip(("references", "locality"), split))
    assert sum(split) == cell["current"]["misses"] - 30
    assert found["out_of_date"] == (status == 0)


def test_a_much_shorter_trace_gets_a_warning():
    done = poolbench("compare", measured("old", USUAL), measured("new", USUAL[:8]), FLAG)
    assert "only if it did the same work" in done.stdout + done.stderr


def test_write_backs_are_judged_too():
    shown = poolbench("compare", measured("old", USUAL), measured("new", ["1 w", *USUAL[1:]]), FLAG,
                      status=1).stdout
    assert "write-backs rose by 1" in shown


@pytest.mark.parametrize("events, options, cause", [
    (["# poolbench text", "# poolbench.stream = open", 1, 2], (), "was cut short"),
    (["# poolbench.lost-events = 9", 1, 2], (), "lost 9 events"),
    (["# poolbench.page-size = 8192", 1, 2], (), "pages have another size"),
    (range(6), ("--frames", "67%"), "give them as counts")])
def test_fewer_misses_do_not_pass_where_they_mean_nothing(events, options, cause):
    poolbench("compare", "small.json", measured("old", USUAL), "--accept")
    for before in "old.json", "small.json":
        shown = poolbench("compare", before, measured("new", events, *options), FLAG, status=1)
        assert cause in shown.stdout and "1 trace changed" in shown.stdout


def test_a_baseline_without_references_is_judged_and_not_split():
    stored = ROOT / "tests/stored/baseline-1.json"
    poolbench("run", "--config", ROOT / "tests/stored/version-1.ini", "--engine", "sim", "--policy",
              "lru,lru-k:crp=2", "--warmup", 10, "--hints", "scan", "--hint-noise", 0.1,
              "--seed", 2, "--json", "r.json")
    results = json.loads(Path("r.json").read_text())
    for cell in results["runs"]:
        cell["trace"]["digest"] = cell["trace"]["digest"][::-1]
    Path("r.json").write_text(json.dumps(results))
    cells = as_json("compare", stored, "r.json", FLAG)["cells"]
    assert {(cell["verdict"], cell["split"]) for cell in cells} == {("same", None)}
    assert "accept once" in cells[0]["reasons"][0]
