"""Counts from papers and other implementations. The rows in tests/expected name their source."""
import csv
from collections import defaultdict

import pytest
from harness import ROOT, public_trace, run, simulate

BOTH_WAYS = pytest.mark.parametrize("way", [[], ["--force-pool"]], ids=["kernels", "pool"])


def rows_of(name):
    with open(ROOT / "tests/expected" / name, newline="") as file:
        return list(csv.DictReader(file))


def grouped(rows, *columns):
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def each_group(rows, *columns):
    return [pytest.param(*key, group, id="-".join(key))
            for key, group in grouped(rows, *columns).items()]


def cells_for(rows, *source):
    """A run is every policy at every size, so one serves the policies that share their sizes."""
    runs = defaultdict(list)
    for (policy,), own in grouped(rows, "policy").items():
        runs[",".join(sorted({row["frames"] for row in own}))].append(policy)
    cells = {(cell["policy"], str(cell["frames"])): cell for frames, policies in runs.items()
             for cell in simulate(*source, "--policy", ",".join(policies), "--frames", frames)}
    return [(row, cells[row["policy"], row["frames"]]) for row in rows]


@pytest.mark.parametrize("trace, rows",
                         each_group(rows_of("misses.csv") + rows_of("authors.csv"), "trace"))
@BOTH_WAYS
def test_misses(trace, rows, way):
    wrong = []
    for row, cell in cells_for(rows, public_trace(trace), *way):
        write_backs = cell["dirty_evictions"] + cell["final_flushes"]
        if (cell["references"] != int(row["references"])
                or abs(cell["misses"] - int(row["misses"])) > int(row["tolerance_misses"])
                or write_backs != int(row.get("write_backs") or write_backs)):
            wrong.append((row, cell["references"], cell["misses"], write_backs))
    assert wrong == []


@pytest.mark.parametrize("name, rows", each_group(rows_of("papers.csv"), "input"))
@BOTH_WAYS
def test_published_hit_ratios(name, rows, way):
    source = ["--workload", name, "--warmup", 20000] if ":" in name else [public_trace(name)]
    for row, cell in cells_for(rows, *source, *way):
        assert 100 * cell["hit_ratio"] == pytest.approx(
            float(row["hit_percent"]), abs=float(row["tolerance_points"])), row


def test_random_hits_on_a_loop_as_theory_says():
    # A page hits if each of the misses in one turn of the loop spared it. 1 is a solution too.
    pages, frames, ratio = 1000, 600, 0
    for _ in range(200):
        ratio = (1 - 1 / frames) ** (pages * (1 - ratio))
    [cell] = simulate("--workload", f"loop:pages={pages}:refs=200k", "--warmup", "20k",
                      "--policy", "random", "--frames", frames)
    assert cell["hit_ratio"] == pytest.approx(ratio, abs=0.005)


@pytest.mark.parametrize("engine", ["sim", "disk"])
@pytest.mark.parametrize("row", rows_of("pins-writes-hints.csv"),
                         ids=lambda row: f"{row['policy']}-{row['frames']}")
def test_every_counter_under_pins_writes_and_hints(row, engine):
    [cell] = run(ROOT / "traces/pins-writes-hints.trace", "--engine", engine, "--io", "buffered",
                 "--policy", row["policy"], "--frames", row["frames"])
    assert {name: str(cell[name]) for name in row} == row
