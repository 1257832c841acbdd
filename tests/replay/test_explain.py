"""`run --explain` as CSV, for a window, and with a policy's own state."""
import csv
import shutil
from pathlib import Path

import pytest
from harness import BUILD, ROOT, as_json, poolbench, refusal
from trace_samples import saved

EXERCISE = ("--refs", "a b c a d b e a", "--frames", 3)
# Worked by hand: the state after the last reference.
STATES = {"lru-k": "history=[a@8,4 e@7 b@6,2]", "clock": "hand=2 bits=[0 1 1]",
          "arc": "p=0 T1=[e] T2=[b a] B1=[c d] B2=[]", "love-hate": "hated=[] loved=[b e a]",
          "fifo": ""}


def story(*arguments):
    shown = poolbench("run", "--engine", "sim", "--explain-csv", "-", *arguments).stdout
    return list(csv.DictReader(shown.splitlines()))


def test_the_rows_add_up_to_each_cell():
    work = [ROOT / "traces/pins-writes-hints.trace", "--policy", "lru,arc,love-hate", "--frames",
            "12,40", "--warmup", 99]
    cells = as_json("run", *work, "--engine", "sim", "--explain-csv", "e.csv")["runs"]
    rows = list(csv.DictReader(Path("e.csv").read_text().splitlines()))
    for cell in cells:
        own = [row for row in rows if (row["policy"], row["frames"], row["warmup"]) == (
            cell["policy"], str(cell["frames"]), "0")]
        assert [len(own), sum(row["result"] == "miss" for row in own),
                sum(row["victim"] != "" for row in own),
                sum(int(row["victim_dirty"]) for row in own)] == [
            cell[name] for name in ("references", "misses", "evictions", "dirty_evictions")]


def test_a_window_of_a_long_trace_is_that_part_of_its_story():
    work = ["--workload", "zipf:pages=900:refs=140k:writes=0.3", "--policy", "arc", "--frames", 50]
    whole = story(*work)
    for first, last in (1, 1), (65_536, 65_537), (131_073, 131_090), (139_999, 10**9):
        assert story(*work, "--explain-window", f"{first}-{last}") == whole[first - 1:last]
    text = poolbench("run", *work, "--engine", "sim", "--explain-window", "70k-70001").stdout
    assert [line.split()[:2] for line in text.splitlines()[2:5]] == [
        [row["time"], row["page"]] for row in whole[69_999:70_001]] + [[]]


@pytest.mark.parametrize("policy", STATES)
def test_a_policy_tells_its_state_with_the_traces_names(policy):
    assert story(*EXERCISE, "--policy", policy, "--explain-state")[-1]["state"] == STATES[policy]
    assert story(*EXERCISE, "--policy", policy)[-1]["state"] == ""
    assert STATES[policy] + "\n" in poolbench("run", *EXERCISE, "--policy", policy, "--engine",
                                              "sim", "--explain-state").stdout


def test_plugins_may_tell_theirs():
    def state(plugin, policy):
        return story(*EXERCISE, "--plugin", plugin, "--policy", policy,
                     "--explain-state")[-1]["state"]

    plugins = BUILD / "tests/support/plugins"
    assert state(plugins / "twins.so", "twin-lru-k") == STATES["lru-k"]
    assert state(plugins / "plain_lru.so", "plain-lru") == ""
    shutil.copy(ROOT / "policies/examples/python_lru.py", "mine.py")
    assert state("mine.py", "python-lru") == ""
    with open("mine.py", "a") as file:
        file.write("\n    def explain_state(self):\n"
                   "        return '={%d} {99} {x} {' % self.frames.page(next(iter(self.order)))\n")
    assert state("mine.py", "python-lru") == "'=b {99} {x} {"


def test_bad_windows_and_outputs():
    assert "FIRST-LAST" in refusal("run", *EXERCISE, "--explain-window", 5)
    assert "LAST" in refusal("run", *EXERCISE, "--explain-window", "5-4")
    assert "after its 8 references" in refusal("run", *EXERCISE, "--explain-window", "9-10")
    trace = saved("1 2 3")
    assert "input" in refusal("run", trace, "--explain-csv", trace)
    assert refusal("run", trace, "--explain-csv", "-", "--json", "-")
