"""`run` under load: clients, latches, cleaners and a fixed rate."""
import copy
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from harness import (BUILD, ROOT, SCHEMA, as_json, command, counts, on_one_core, poolbench, recount,
                     refusal, simulate)
from trace_samples import saved

QUICK = ("--io", "buffered", "--page-size", 512)
PINS = ROOT / "traces/pins-writes-hints.trace"
ZIPF = ("--workload", "zipf:pages=2k:writes=0.3:refs=10k", "--policy", "lru,clock")


def loaded(*arguments, **options):
    results = as_json("run", *arguments, *QUICK, **options)
    SCHEMA.validate(results)
    return results["runs"]


@pytest.fixture(scope="module")
def results():
    return as_json("run", *ZIPF, *QUICK, "--clients", "1,16")


def stored(results, name):
    return saved(json.dumps(results), name)


@pytest.mark.parametrize("latch", ["one", "batched", "none"])
@pytest.mark.parametrize("work", [
    (PINS, "--policy", "all", "--frames", 12, "--warmup", 300),
    (ROOT / "traces/postgres-scans.trace.zst", "--policy", "postgres,love-hate,sieve", "--frames",
     256, "--limit", 9000)], ids=["pins", "rings"])
def test_one_client_gives_the_counts_of_sim(work, latch):
    cells = as_json("run", *work, "--io", "buffered", "--clients", 1, "--latch", latch)["runs"]
    expected = simulate(*work)
    assert counts(cells) == counts(expected)
    assert [cell["series"] for cell in cells] == [cell["series"] for cell in expected]
    assert {cell["counts_vary"] for cell in cells} == {False}
    assert all(cell["writes_waited_for"] == cell["dirty_evictions"] for cell in cells)


def test_the_fields_of_a_cell(results):
    SCHEMA.validate(results)
    cells = results["runs"]
    assert [(cell["policy"], cell["clients"], cell["latch"], cell["counts_vary"])
            for cell in cells] == [("lru", 1, "batched", False), ("lru", 16, "batched", True),
                                   ("clock", 1, "none", False), ("clock", 16, "none", True)]
    for cell in cells:
        assert cell["references"] == cell["latency_ns"]["all"]["count"] == 10_000
        assert cell["misses"] == cell["disk_reads"] == cell["latency_ns"]["miss"]["count"]
        assert cell["references_per_second"] * cell["seconds"] == pytest.approx(10_000)
        assert cell["latch_wait_seconds"] >= cell["policy_latch_wait_seconds"]
    assert cells[0]["latch_wait_seconds"] == 0
    assert cells[1]["misses"] == pytest.approx(cells[0]["misses"], rel=0.1)
    plain, = loaded(*ZIPF[:2], "--policy", "lru")
    assert (plain["clients"], plain["writes_waited_for"]) == (1, plain["dirty_evictions"])


def test_many_clients_take_every_reference_across_chunks_and_a_warm_up():
    cell, = loaded("--workload", "loop:pages=50:writes=0.01:refs=140k", "--policy", "lru",
                   "--frames", 50, "--warmup", 70_000, "--clients", 8)
    assert (cell["hits"], cell["misses"]) == (70_000, 0)


def test_pins_stay_balanced_even_with_no_frame_to_spare():
    failed, = loaded(PINS, "--policy", "lru", "--frames", 1, "--clients", 8, status=3)
    fewest = failed["frames_needed"]
    cells = loaded(PINS, "--policy", "love-hate,s3-fifo,opt", "--frames", f"{fewest},{fewest + 17}",
                   "--clients", 16, "--cleaners", "0,1")
    assert {cell["references"] for cell in cells} == {failed["trace"]["references"]}


def test_more_clients_than_frames():
    cells = loaded(*ZIPF, "--limit", 2000, "--frames", 2, "--clients", 64, "--latch", "one,none")
    assert [cell["disk_reads"] for cell in cells] == [cell["misses"] for cell in cells]


@pytest.mark.parametrize("plugin, policy", [
    (BUILD / "tests/support/plugins/plain_lru.so", "plain-lru"),
    (ROOT / "policies/examples/python_lru.py", "python-lru")], ids=["C", "Python"])
def test_plugins_run_unchanged(plugin, policy):
    one, many = loaded(PINS, "--plugin", plugin, "--policy", policy, "--frames", 30, "--clients",
                       "1,8")
    assert counts([one]) == counts(simulate(PINS, "--policy", "lru", "--frames", 30))
    assert many["references"] == one["references"]


def test_a_policy_that_raises_fails_its_cell_and_holds_no_client():
    source = (ROOT / "policies/examples/python_lru.py").read_text()
    saved(source + "\nPythonLru.evict = lambda self, incoming: 1 / 0\n", "broken.py")
    failed, spared = loaded(*ZIPF[:2], "--plugin", "broken.py", "--policy", "python-lru,lru",
                            "--clients", 8, status=3)
    assert "ZeroDivisionError" in failed["error"] and spared["references"] == 10_000


def test_a_simple_python_policy_is_told_that_clients_pin():
    source = (ROOT / "policies/examples/python_lru.py").read_text()
    saved(source.replace("handles_pins = True", ""), "simple.py")
    one, two = loaded(*ZIPF[:2], "--limit", 500, "--plugin", "simple.py", "--policy", "python-lru",
                      "--clients", "1,2", status=3)
    assert "error" not in one and "several clients make them" in two["error"]


def test_cleaners_writes_are_write_backs():
    cell, = loaded(*ZIPF[:2], "--policy", "lru", "--cleaners", 1, "--rate", "50k",
                   "--write-cost", 3)
    assert cell["counts_vary"] and cell["cleaner_writes"] > 0
    assert cell["disk_writes"] == sum(cell[name] for name in (
        "dirty_evictions", "final_flushes", "cleaner_writes"))
    assert cell["io_cost"] == cell["misses"] + 3 * cell["disk_writes"]


def test_a_rate_paces_the_clients_and_a_backlog_is_latency():
    done = poolbench("run", *ZIPF[:2], "--policy", "lru", *QUICK, "--limit", 2000, "--clients", 2,
                     "--rate", "10k,1G", "--json", "r.json")
    paced, swamped = json.loads(Path("r.json").read_text())["runs"]
    assert paced["seconds"] >= 0.2
    assert swamped["rate_kept"] is False and "the rate was not kept" in done.stdout
    # All were due at once, so the last one has waited for the whole run.
    assert swamped["latency_ns"]["all"]["max"] >= 1e9 * swamped["seconds"] - 2001


def test_the_table_says_when_clients_outnumber_cores():
    def table(clients):
        return poolbench("run", "--refs", "1 2 1", "--policy", "lru", "--clients", clients,
                         preexec_fn=on_one_core).stdout

    assert "2 clients outnumber the 1 core" in table(2) and "~" in table(2)
    assert "outnumber" not in table(1) and "~" not in table(1)


def test_an_interrupt_saves_the_finished_cells_and_resume_keeps_them():
    def arguments(rates):
        return ("run", "--refs", "1 2 3 " * 20, "--policy", "lru", "--frames", 2, *QUICK,
                "--clients", 37, "--rate", rates, "--json", "r.json")

    with subprocess.Popen(command(*arguments("1M,1")), stdout=subprocess.DEVNULL) as child:
        # Only the second cell's clients stay long enough to be seen fifty times.
        seen = []
        while len(seen) < 50 or len(set(seen[-50:])) > 1 or len(seen[-1]) < 38:
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.01)
            seen.append(frozenset(os.listdir(f"/proc/{child.pid}/task")))
        child.send_signal(signal.SIGINT)
    assert child.returncode == -signal.SIGINT
    partial = json.loads(Path("r.json").read_text())
    assert partial["complete"] is False and [cell["rate"] for cell in partial["runs"]] == [1e6]
    poolbench(*arguments("1M,2M"), "--resume")
    assert json.loads(Path("r.json").read_text())["runs"][0]["seconds"] == \
        partial["runs"][0]["seconds"]


def with_more_misses(results, at, share):
    changed = copy.deepcopy(results)
    cell = changed["runs"][at]
    recount(cell, misses=round(cell["misses"] * (1 + share)))
    cell["disk_reads"] = cell["misses"]
    return changed


def test_the_gate_takes_varying_counts_as_measurements(results):
    before, after = stored(results, "a.json"), stored(with_more_misses(results, 1, 0.1), "b.json")
    done = poolbench("compare", before, after, "--total-miss-tolerance", 0, status=2)
    assert "CANNOT TELL" in done.stdout  # though another cell is the same
    assert "1 untested" in done.stdout and "--repeat 3" in done.stdout
    poolbench("compare", before, after, "--miss-tolerance", "15%")
    poolbench("compare", before, after, "--miss-tolerance", "5%", status=1)
    poolbench("compare", before, stored(with_more_misses(results, 0, 0.001), "c.json"), status=1)


@pytest.mark.parametrize("share, status", [(0.01, 0), (0.63, 1), (-0.3, 0)])
def test_the_gate_fails_misses_beyond_their_noise(results, share, status):
    done = poolbench("compare", stored(results, "a.json"),
                     stored(with_more_misses(results, 1, share), "b.json"), status=status)
    assert ("improved" in done.stdout) == (share < 0) and "misses may vary" not in done.stdout


def test_a_gate_that_can_judge_nothing_does_not_pass():
    poolbench("run", "--workload", "zipf:pages=200:refs=2k", "--policy", "lru", *QUICK,
              "--frames", 4, "--clients", 16, "--json", "r.json")
    done = poolbench("compare", "r.json", "r.json", "--junit", "r.xml", status=2)
    assert "CANNOT TELL" in done.stdout and "PASS" not in done.stdout
    assert 'failures="1"' in Path("r.xml").read_text()
    assert as_json("compare", "r.json", "r.json", status=2)["passed"] is False
    poolbench("compare", "r.json", "r.json", "--miss-tolerance", "10%")


@pytest.mark.parametrize("load, field, factor, status", [
    (("--rate", "100k"), "p99_ns", 10, 1), (("--rate", "100k"), "p99_ns", 1, 0),
    ((), "p99_ns", 10, 1), ((), "seconds", 2, 1), ((), "seconds", 1, 0)])
def test_the_gate_on_time_holds_throughput_and_the_tail(load, field, factor, status):
    before = as_json("run", *ZIPF[:2], "--policy", "lru", *QUICK, "--limit", 500, "--clients", 2,
                     *load, "--repeat", 6)
    samples = before["runs"][0]["samples"]
    assert len(samples["p99_ns"]) == len(samples["misses"]) == 6
    samples.update(seconds=[1 + at / 100 for at in range(6)], p99_ns=[*range(3500, 3506)])
    after = copy.deepcopy(before)
    after["runs"][0]["samples"][field] = [each * factor for each in samples[field]]
    done = poolbench("compare", stored(before, "a.json"), stored(after, "b.json"), "--gate-time",
                     "--miss-tolerance", "1%", status=status)
    assert ("p99 latency rose" in done.stdout) == (field == "p99_ns" and factor > 1)


def test_two_versions_of_a_plugin_are_never_pooled():
    source = (ROOT / "policies/examples/python_lru.py").read_text()
    for name, more in (("a", ""), ("b", "\nPythonLru.record_hit = lambda self, access: None\n")):
        poolbench("run", *ZIPF[:2], *QUICK, "--limit", 1000, "--clients", 2, "--policy",
                  "python-lru", "--plugin", saved(source + more, "own.py"), "--json", name)
    assert set(each["policy"] for each in as_json("summary", "a", "b")["policies"]) == {
        "python-lru (a)", "python-lru (b)"}
    assert "'python-lru' changed" in refusal("merge", "a", "b", "-o", "both")


def test_clients_that_crowd_the_pool_are_told_of():
    # Each client waits for the disk with a frame in hand, and they are as many as the frames.
    work = ("run", "--workload", "loop:pages=80:refs=8k", "--policy", "opt", "--frames", 64)
    shown = poolbench(*work, "--clients", 64, "--json", "r.json").stdout
    cell, = json.loads(Path("r.json").read_text())["runs"]
    assert cell["misses_in_order"] == simulate(*work[1:])[0]["misses"]
    is_far = abs(cell["misses"] - cell["misses_in_order"]) >= 160
    assert ("The load changed the hit ratio" in shown) == is_far
    assert "a little" not in shown


def test_a_small_baseline_keeps_only_exact_cells(results):
    poolbench("compare", "small.json", stored(results, "a.json"), "--accept")
    assert json.loads(Path("small.json").read_text())["cell_count"] == 2
    done = poolbench("compare", "small.json", stored(with_more_misses(results, 1, 0.1), "b.json"))
    assert "2 cells under load" in done.stdout + done.stderr
    varying = {**results, "runs": results["runs"][1::2], "experiment": None}
    assert "only cells whose counts vary" in refusal("compare", "small.json", stored(varying, "c"))


def test_merge_and_summary_see_no_conflict(results):
    files = stored(results, "a.json"), stored(with_more_misses(results, 1, 0.01), "b.json")
    assert len(json.loads(poolbench("merge", *files, "-o", "-").stdout)["runs"]) == 4
    found = as_json("summary", *files)
    assert [each["policy"] for each in found["policies"]] == ["lru", "clock"]
    assert len(found["cases"]) == 2 and "within 2% tie" in " ".join(found["notes"])


@pytest.mark.parametrize("share, winners", [(0.01, ["lru", "clock"]), (0.03, ["lru"])])
def test_a_summary_ties_measurements_that_are_close(results, share, winners):
    lru, clock = (results["runs"][at]["misses"] for at in (1, 3))
    close = with_more_misses(results, 3, lru * (1 + share) / clock - 1)
    assert as_json("summary", stored(close, "a.json"))["cases"][1]["winners"] == winners


def test_shards_and_repeats():
    for shard in range(2):
        poolbench("run", *ZIPF, *QUICK, "--limit", 2000, "--clients", "2,4", "--repeat", 2,
                  "--shard", f"{shard}/2", "--json", f"{shard}.json")
    cells = json.loads(poolbench("merge", "0.json", "1.json", "-o", "-").stdout)["runs"]
    assert [(cell["clients"], len(cell["samples"]["seconds"])) for cell in cells] == [
        (2, 2), (4, 2)] * 2


@pytest.mark.parametrize("arguments, message", [
    (("--clients", 0), "--clients must be a whole number from 1 to 1024"),
    (("--rate", 0), "--rate must be"), (("--latch", "batch"), "did you mean 'batched'"),
    (("--clients", 4, "--engine", "sim"), "need --engine disk"),
    (("--cleaners", 1, "--by", "page"), "need exact counts")])
def test_refusals(arguments, message):
    assert message in refusal("run", *arguments)
