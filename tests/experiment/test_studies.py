"""What a study of many cells needs from `run`: seeds, globs, lists of policies and flat fields."""
import csv
import json
from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, counts, poolbench, refusal, simulate
from trace_samples import saved

SEEDED = (ROOT / "traces/pins-writes-hints.trace", "--workload", "flood:refs=3k", "--policy",
          "random,love-hate", "--frames", "30%", "--hint-noise", 0.2, "--engine", "sim")


@pytest.mark.parametrize("command", [("run",), ("curve", "--target", "30%"),
                                     ("curve", "--sample", "50%")])
def test_a_list_of_seeds_gives_the_cells_of_each(command):
    both = as_json(*command, *SEEDED, "--seed", "7,3")
    SCHEMA.validate(both)
    alone = {seed: as_json(*command, *SEEDED, "--seed", seed) for seed in (7, 3)}
    assert counts(alone[7]["runs"]) != counts(alone[3]["runs"])
    for seed, own in alone.items():
        assert counts(cell for cell in both["runs"] if cell["seed"] == seed) == counts(own["runs"])
        assert [each for each in both.get("targets", []) if each["seed"] == seed] == \
            own.get("targets", [])


def test_seeds_are_sharded_merged_resumed_and_gated():
    options = ("run", *SEEDED, "--seed", "1/2/3")
    poolbench(*options, "--json", "whole.json")
    for shard in range(3):
        poolbench(*options, "--shard", f"{shard}/3", "--json", f"{shard}.json")
    merged = json.loads(poolbench("merge", "0.json", "1.json", "2.json", "-o", "-").stdout)
    assert counts(merged["runs"]) == counts(json.loads(Path("whole.json").read_text())["runs"])
    assert "12 of 12 cells are done" in poolbench(*options, "--json=whole.json", "--resume").stderr
    poolbench("compare", "whole.json", saved(json.dumps(merged), "merged.json"))


def test_a_seed_may_not_repeat():
    assert "--seed has '1' twice" in refusal("run", "--seed", "1,2,1")


def test_policies_can_be_left_out():
    def policies(names):
        return [cell["policy"] for cell in simulate("--refs", "1", "--policy", names)]

    assert policies("all,-mru,-OPT") == [each for each in policies("all")
                                         if each not in ("mru", "opt")]
    assert policies("lru,lru-k:k=2/3,-lru-k,lru-k:k=4") == ["lru", "lru-k:k=4"]
    assert "did you mean 'mru'" in refusal("run", "--policy", "all,-mur")
    assert "as in all,-mru" in refusal("run", "--policy=-mru")
    assert "every policy" in refusal("run", "--policy", "lru,-lru")


def test_globs_in_experiment_files():
    Path("a[1]/day/folder.trace").mkdir(parents=True)
    for name in ("day/b.trace", "day/B.trace", "day/a.trace", "day/.hidden.trace", "x[y]", "xy"):
        saved("1\n2\n", f"a[1]/{name}")
    config = saved("trace = day/*.trace\nrefs = 5\ntrace = x[y]\npolicy = lru\n", "a[1]/e.ini")
    assert [cell["trace"]["name"] for cell in simulate("--config", config)] == [
        "day/B.trace", "day/a.trace", "day/b.trace", "5", "x[y]"]
    assert "e.ini, line 1: no file matches '*.zst'" in refusal(
        "run", "--config", saved("trace = *.zst", "e.ini"))
    assert "** does not search" in refusal("run", "--config", saved("trace = **/*.trace", "e.ini"))


def test_the_csv_is_ready_for_a_data_frame():
    text = poolbench("run", "--refs", "1 2 3 4 1 2 5 1 2 3 4 5", "--policy", "opt,lru-k:crp=1",
                     "--frames", "60%,16KiB", "--engine", "sim", "--csv", "-").stdout
    rows = list(csv.DictReader(text.splitlines()))
    names = ("size", "pool_bytes", "miss_ratio", "lru_frames_to_match", "parameter_crp")
    # The textbook's counts: OPT misses 7 and 6 times, and LRU 10, 8 and 5 times from 3 frames.
    assert [[row[name] for name in names] for row in rows[:2]] == [
        ["60%", "12288", str(7 / 12), "5", ""], ["16KiB", "16384", "0.5", "5", ""]]
    assert (rows[2]["parameter_crp"], rows[2]["parameter_k"]) == ("1", "2")
    assert list(rows[0]).index("error") == 46
