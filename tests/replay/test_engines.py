"""The disk engine, and that nothing but the trace, policy and frames decides the counts."""
import itertools
import json
import os
import random
import resource
from collections import Counter
from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, counts, poolbench, refusal, run, simulate

PINS = ROOT / "traces/pins-writes-hints.trace"


@pytest.fixture
def busy_trace():
    """Pins, writes, hints and deletes, with at most four pages pinned at once."""
    dice = random.Random(7)
    pins, lines = Counter(), []
    for _ in range(1500):
        page = int(60 * dice.random() ** 2)
        words = dice.choice(["", " w"]) + dice.choice(["", "", " hate"])
        step = dice.random()
        if step < 0.1 and len(+pins) < 4:
            pins[page] += 1
            lines.append(f"{page} pin{words}")
        elif step < 0.25 and +pins:
            page = dice.choice(sorted(+pins))
            pins[page] -= 1
            lines.append(f"{page} unpin{words}")
        elif step < 0.3 and not pins[page]:
            lines.append(f"{page} delete")
        else:
            lines.append(f"{page}{words}")
    Path("busy.trace").write_text("\n".join(lines))
    return "busy.trace"


@pytest.mark.parametrize("engine, table, threads", itertools.product(
    ["sim", "disk"], ["flat", "chained", "extendible"], [1, 2]))
def test_counts_are_the_same_everywhere(busy_trace, engine, table, threads):
    work = [busy_trace, "--policy", "all", "--frames", "5,24", "--warmup", 100]
    cells = run(*work, "--engine", engine, "--io", "buffered", "--page-table", table,
                "--threads", threads)
    assert len(cells) >= 58
    assert counts(cells) == counts(simulate(*work, "--threads", 1))
    for cell in cells:
        assert cell["page_table"] == table
        writes = cell["dirty_evictions"] + cell["final_flushes"]
        expected = (cell["misses"], writes) if engine == "disk" else (None, None)
        assert (cell["disk_reads"], cell["disk_writes"]) == expected


def test_latencies_add_up():
    results = as_json("run", PINS, "--policy", "lru", "--frames", 16, "--warmup", 50)
    SCHEMA.validate(results)
    assert results["machine"]["timer_ns"] > 0
    [cell] = results["runs"]
    expected = {"all": cell["references"], "hit": cell["hits"], "miss": cell["misses"],
                "clean_miss": cell["misses"] - cell["dirty_evictions"]}
    for kind, count in expected.items():
        latency = cell["latency_ns"][kind]
        assert latency["count"] == count == sum(bucket[2] for bucket in latency["histogram"])
        ranks = [latency[name] for name in ("p50", "p90", "p99", "p999", "max")]
        assert ranks == sorted(ranks)
        for name, share in ("p50", 0.5), ("p90", 0.9), ("p99", 0.99), ("max", 1):
            below = sum(n for _, to, n in latency["histogram"] if to <= latency[name])
            within = sum(n for start, _, n in latency["histogram"] if start <= latency[name])
            assert below < share * count <= within
        assert (sum(start * n for start, _, n in latency["histogram"]) - count <=
                latency["mean"] * count < sum(to * n for _, to, n in latency["histogram"]))


def test_no_hits_gives_null_latency_and_not_nan():
    [cell] = run("--refs", "1 2 3", "--policy", "lru", "--frames", 2)
    assert cell["latency_ns"]["hit"] == {
        "count": 0, "histogram": [], **dict.fromkeys(["mean", "p50", "p90", "p99", "p999", "max"])}


def takes_direct_io():
    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_RDWR | os.O_DIRECT))
    except OSError:
        return False
    return True


def test_direct_io_reaches_the_device_and_leaves_no_file():
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
    [cell] = run("--workload", "loop:pages=50:refs=2000", "--policy", "lru", "--frames", 10,
                 "--data-dir", ".")
    assert os.listdir() == []
    if cell["memory_backed"] or not takes_direct_io():
        assert cell["io"] == "buffered"
        pytest.skip("the test folder has no direct I/O: set TMPDIR to one on a disk")
    assert cell["io"] == "direct"
    sectors_read = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - before
    assert sectors_read >= 2000 * 8


@pytest.mark.skipif(not os.access("/dev/shm", os.W_OK), reason="needs /dev/shm")
def test_a_memory_backed_folder_is_recorded_as_such():
    work = ["run", "--refs", "1 2 1", "--policy", "lru", "--data-dir", "/dev/shm"]
    assert "memory-backed" in poolbench(*work).stderr
    [cell] = as_json(*work)["runs"]
    assert (cell["io_requested"], cell["io"], cell["memory_backed"]) == ("direct", "buffered", True)


@pytest.mark.parametrize("size, expected", [("512", 512), ("64KiB", 65536)])
def test_other_page_sizes(size, expected):
    work = [PINS, "--policy", "clock", "--frames", 16, "--limit", 300]
    cells = run(*work, "--page-size", size)
    assert cells[0]["page_size"] == expected
    assert counts(cells) == counts(simulate(*work))


def test_a_bad_data_folder_is_refused():
    assert "No such file" in refusal("run", "--refs", "1 2", "--data-dir", "missing")


def test_a_write_aware_policy_costs_less_real_io_than_lru():
    lru, *aware = run("--workload", "zipf:pages=2000:writes=0.3:refs=20k", "--frames", 200,
                      "--policy", "lru,watt,cflru,lru-wsr", "--write-cost", 4, "--io", "buffered")
    for cell in lru, *aware:
        assert cell["io_cost"] == cell["disk_reads"] + 4 * cell["disk_writes"]
    for cell in aware:
        assert cell["disk_writes"] < lru["disk_writes"]
        assert cell["io_cost"] < lru["io_cost"]


@pytest.mark.parametrize("engine", ["sim", "disk"])
def test_a_full_pool_fails_only_its_cell(engine):
    Path("pins.trace").write_text("1 pin\n2 pin\n1\n3\n")
    results = as_json("run", "pins.trace", "--engine", engine, "--policy", "lru", "--frames", "2,3",
                      status=3)
    SCHEMA.validate(results)
    failed, finished = results["runs"]
    assert "lru: at reference 4: every frame is pinned" in failed["error"]
    assert failed["misses"] is failed["hit_ratio"] is failed["seconds"] is None
    assert "error" not in finished and finished["misses"] == 3


@pytest.mark.parametrize("verb", ["run", "curve"])
def test_too_few_frames_are_said_once_for_each_trace(verb):
    for pins in 2, 4:
        Path(f"t{pins}").write_text("".join(f"{page} pin\n" for page in range(pins)) + "9\n")
    done = poolbench(verb, "t2", "t4", "--engine", "sim", "--policy", "lru,fifo,opt",
                     "--frames", "1,2,3,5", "--json", "r.json", status=3)
    expected = [f"poolbench: t{pins}: every frame is pinned in {cells} cells; this trace needs at "
                f"least {pins + 1} frames" for pins, cells in [(2, 6), (4, 9)]]
    assert done.stderr.splitlines() == expected
    assert "pinned" not in done.stdout
    cells = json.loads(Path("r.json").read_text())["runs"]
    assert sum("every frame is pinned" in cell.get("error", "") for cell in cells) == 15
    assert poolbench("merge", "r.json", "-o", "-", status=3).stderr.splitlines()[1:] == expected


def test_a_sample_has_room_for_its_pins_where_the_whole_trace_has():
    Path("t").write_text("".join(f"{page} pin\n" for page in range(40))
                         + "".join(f"{page}\n" for page in range(40, 400)))
    for seed in range(8):
        poolbench("curve", "t", "--policy", "lru", "--frames", 41, "--sample", "20%",
                  "--seed", seed)


def test_the_default_run_teaches_the_classic_results():
    cells = run("--io", "buffered")
    assert {cell["engine"] for cell in cells} == {"disk"}
    flood, loop, burst, zipf = (
        {cell["policy"]: cell["hit_ratio"] for cell in cells
         if cell["trace"]["name"].startswith(name)} for name in ("flood", "loop", "burst", "zipf"))
    assert min(flood["love-hate"], flood["lru-k"]) > flood["lru"] + 0.1
    assert loop["lru"] == 0 and loop["love-hate"] > 0.98 * loop["opt"] > 0.5
    assert burst["lru-k:crp=10"] > burst["lru-k"] + 0.1
    assert zipf["lru-k"] > zipf["lru"] + 0.05
