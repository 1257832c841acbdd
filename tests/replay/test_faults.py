"""Failing I/O, signals and limits. A failed cell gives its cause and never a number."""
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import (BUILD, COUNTS, SANITIZED, SCHEMA, as_json, command, counts, poolbench,
                     refusal, simulate)

WORK = ["--workload", "loop:pages=40:writes=1:refs=400", "--policy", "lru,fifo", "--frames", 10]
ON_DISK = ["run", *WORK, "--io", "buffered", "--data-dir", "."]
unsanitized = pytest.mark.skipif(SANITIZED, reason="sanitizers need the memory and the first place")


def with_fault(name):
    return {"env": {**os.environ, "LD_PRELOAD": str(BUILD / "tests/libio_faults.so"),
                    "POOLBENCH_FAULT": name}}


def with_limit(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


@unsanitized
def test_short_transfers_and_interrupted_calls_change_nothing():
    poolbench("generate", WORK[1], "-o", "t.trace", **with_fault("stutter"))
    cells = as_json("run", "t.trace", *ON_DISK[3:], **with_fault("stutter"))["runs"]
    assert counts(cells) == counts(simulate(*WORK))


@unsanitized
@pytest.mark.parametrize("fault, cause", [
    ("read-error", "at reference 20: cannot read the data file in .: Input/output error"),
    ("write-error", "at reference 30: cannot write the data file in .: Input/output error"),
    ("disk-full", "No space left on device"),
    ("sync-error", "after the last reference: cannot sync"),
    ("torn", "at reference 60: page 19 of the data file fails its checksum"),
    ("lost", "at reference 60: page 19 of the data file has version 0, not 1: a write was lost"),
    ("misplaced", "page 19 of the data file is misplaced: it holds page 0")])
def test_a_fault_fails_its_cell_and_spares_the_next(fault, cause):
    results = as_json(*ON_DISK, status=3, **with_fault(fault))
    SCHEMA.validate(results)
    failed, spared = results["runs"]
    assert cause in failed["error"]
    assert {failed[name] for name in (*COUNTS, "hit_ratio", "latency_ns", "disk_reads")} == {None}
    assert counts([spared]) == counts(simulate(*WORK))[1:]
    assert os.listdir() == []


@unsanitized
@pytest.mark.parametrize("fault, cause", [
    ("read-error", "cannot read the data file"), ("write-error", "cannot write the data file"),
    ("sync-error", "cannot sync"), ("torn", "fails its checksum"), ("lost", "a write was lost")])
def test_a_fault_under_load_fails_its_cell(fault, cause):
    failed, spared = as_json(*ON_DISK, "--clients", 4, status=3, **with_fault(fault))["runs"]
    assert cause in failed["error"] and spared["references"] == 400


@unsanitized
def test_free_space_is_checked_first():
    assert "needs 160.0 KiB, and . has" in poolbench(
        *ON_DISK, status=3, **with_fault("no-space")).stderr


@unsanitized
def test_a_file_system_without_direct_io_or_unnamed_files():
    done = poolbench("run", *WORK, "--data-dir", ".", "--json", "r.json", **with_fault("plain"))
    assert "I/O is buffered" in done.stderr
    assert json.loads(Path("r.json").read_text())["runs"][0]["io"] == "buffered"
    assert os.listdir() == ["r.json"]


@unsanitized
@pytest.mark.parametrize("direct_us, cached_us, io", [
    (1, 1, "buffered"), (3, 1, "buffered"), (6, 6, "buffered"), (11, 6, "buffered"),
    (4, 1, "direct"), (12, 6, "direct"), (20, 15, "direct")])
def test_direct_io_that_is_served_from_memory_is_not_called_direct(direct_us, cached_us, io):
    done = poolbench("run", *WORK, "--data-dir", ".", "--json", "-",
                     **with_fault(f"reads:{direct_us}:{cached_us}"))
    assert ("memory-backed" in done.stderr) == (io == "buffered")
    assert {(cell["io"], cell["memory_backed"]) for cell in json.loads(done.stdout)["runs"]} == {
        (io, io == "buffered")}


def test_a_real_size_limit_on_the_data_file():
    done = poolbench(*ON_DISK, status=3, **with_limit(resource.RLIMIT_FSIZE, 50_000))
    assert "File too large" in done.stderr


@pytest.mark.parametrize("arguments", [
    ["run", "--engine", "sim", *WORK, "--json", "old"], ["generate", "zipf", "-o", "old"]])
def test_a_failed_output_leaves_the_earlier_file_whole(arguments):
    Path("old").write_text("earlier")
    done = poolbench(*arguments, status=3, **with_limit(resource.RLIMIT_FSIZE, 1000))
    assert "cannot write old: File too large" in done.stderr
    assert (os.listdir(), Path("old").read_text()) == (["old"], "earlier")


def test_a_full_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run(command("list"), stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 3 and b"No space left" in done.stderr


def test_outputs_are_checked_before_any_work():
    endless = ["run", "--workload", "loop:refs=1000G"]
    assert "No such file" in refusal(*endless, "--json", "missing/r.json")
    assert "Is a directory" in refusal(*endless, "--csv", ".")


@pytest.mark.parametrize("alias", ["t.trace", "./t.trace", "soft", "hard"])
def test_an_input_cannot_be_an_output(alias):
    Path("t.trace").write_text("1\n")
    os.symlink("t.trace", "soft")
    os.link("t.trace", "hard")
    for words in "run --json", "curve --csv", "inspect --json", "convert -o":
        assert "is an input" in refusal(*words.split(), alias, "t.trace")
    assert Path("t.trace").read_text() == "1\n"


def test_replacing_a_file_keeps_its_link_and_mode():
    Path("real").touch(0o640)
    os.symlink("real", "link")
    poolbench("generate", "loop:refs=1", "-o", "link")
    assert Path("link").is_symlink() and Path("real").read_text() == "0 hate\n"
    assert Path("real").stat().st_mode & 0o777 == 0o640


def test_a_closed_pipe_ends_quietly_and_after_the_files():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command(*ON_DISK, "--json", "r.json"), stdout=writing,
                          stderr=subprocess.PIPE, restore_signals=False)
    assert done.returncode == -signal.SIGPIPE
    assert b"poolbench:" not in done.stderr
    assert len(json.loads(Path("r.json").read_text())["runs"]) == 2


# The first cell reads each page once, and the others read at every reference.
SLOW = ["run", "--workload", "loop:pages=20:refs=150k", "--policy", "lru", "--frames", "20,10,5",
        "--io", "buffered", "--data-dir", ".", "--json", "r.json"]


def signal_while_reading(number, *options, nohup=False):
    with subprocess.Popen(["nohup"] * nohup + command(*SLOW, *options), stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as child:
        def reads():
            return int(Path(f"/proc/{child.pid}/io").read_text().split("syscr:")[1].split()[0])
        # It runs only in short steps, so the test cannot be too slow to catch it.
        while True:
            child.send_signal(signal.SIGSTOP)
            os.waitpid(child.pid, os.WUNTRACED)
            if reads() > 2000:
                break
            child.send_signal(signal.SIGCONT)
            time.sleep(0.001)
        child.send_signal(number)
        child.send_signal(signal.SIGCONT)
        errors = child.communicate()[1].decode()
    assert child.returncode == (0 if nohup else -number)
    return errors


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_keeps_finished_cells_and_resume_runs_the_rest(number):
    assert "--resume" in signal_while_reading(number)
    partial = json.loads(Path("r.json").read_text())
    SCHEMA.validate(partial)
    assert partial["complete"] is False and 1 <= len(partial["runs"]) < 3

    poolbench(*SLOW, "--resume")
    whole = json.loads(Path("r.json").read_text())
    assert whole["complete"] is True
    assert [cell["misses"] for cell in whole["runs"]] == [20, 150_000, 150_000]
    assert whole["runs"][0]["latency_ns"] == partial["runs"][0]["latency_ns"]


def test_a_run_under_nohup_outlives_a_hang_up():
    signal_while_reading(signal.SIGHUP, nohup=True)
    assert json.loads(Path("r.json").read_text())["complete"] is True


def test_resume_goes_on_after_a_kill():
    Path("r.json").write_text("earlier")
    signal_while_reading(signal.SIGKILL)
    assert Path("r.json").read_text() == "earlier"
    with open("r.json.partial", "a") as journal:
        journal.write('{"trace": {"na')
    assert "1 of 3 cells are done" in poolbench(*SLOW, "--resume").stderr
    whole = json.loads(Path("r.json").read_text())
    assert [cell["misses"] for cell in whole["runs"]] == [20, 150_000, 150_000]
    assert os.listdir() == ["r.json"]


@unsanitized
def test_fifty_thousand_cells_fit_in_250_megabytes():
    # A child's peak includes its parent's at the fork, so the parent has to be small.
    subprocess.run(["time", "--format=%M", "--output=peak", *command(
        "run", "--workload", "zipf:pages=900:refs=300", "--policy", "lru,fifo", "--frames", "1-250",
        "--seed", ",".join(map(str, range(100))), "--engine", "sim", "--json", "r.json")],
        stdout=subprocess.DEVNULL, check=True)
    assert int(Path("peak").read_text()) * 1024 < 250e6
    assert Path("r.json").read_text().count('"hit_ratio":') >= 50_000


def test_with_nothing_to_save_the_earlier_results_stay_and_nothing_else():
    Path("r.json").write_text("earlier")
    signal_while_reading(signal.SIGINT, "--repeat", 2)
    assert (os.listdir(), Path("r.json").read_text()) == (["r.json"], "earlier")


@unsanitized
def test_resume_retries_a_failed_cell():
    poolbench(*ON_DISK, "--json", "r.json", "--resume", status=3, **with_fault("lost"))
    assert "1 of 2 cells are done" in poolbench(*ON_DISK, "--json", "r.json", "--resume").stderr
    assert counts(json.loads(Path("r.json").read_text())["runs"]) == counts(simulate(*WORK))


@pytest.mark.parametrize("change", [
    ["--seed", 2], ["--warmup", 1], ["--limit", 9], ["--repeat", 2], ["--interval", 7]])
def test_resume_neither_reuses_nor_loses_other_results(change):
    poolbench(*ON_DISK, "--json", "r.json")
    earlier = Path("r.json").read_text()
    assert "cannot resume" in refusal(*ON_DISK, "--json", "r.json", "--resume", *change)
    assert Path("r.json").read_text() == earlier


def test_resume_sees_page_numbers_that_change_scan_hints():
    work = ["run", "t", "--engine", "sim", "--hints", "scan", "--json"]
    Path("t").write_text("1 2 3 1")
    poolbench(*work, "old.json")
    Path("t").write_text("3 6 9 3")
    poolbench(*work, "new.json")
    assert "cannot resume" in refusal(*work, "old.json", "--resume")
    assert "trace changed" in poolbench("compare", "old.json", "new.json", status=1).stdout


def test_a_descriptor_is_appended_to_and_not_replaced():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        poolbench("generate", "loop:refs=1", "-o", f"/dev/fd/{log.fileno()}",
                  pass_fds=[log.fileno()])
    assert Path("log").read_text() == "earlier\n0 hate\n"


def test_a_trace_that_is_given_as_an_output_by_mistake_survives():
    Path("t.csv").write_text("page\n1\n2\n")
    assert "holds a trace" in refusal("run", "--csv", "t.csv")
    for _ in range(2):
        poolbench("run", "--engine", "sim", "--csv", "r.csv", "--json", "r", "--markdown", "r.md")


SMALL_MEMORY = {} if SANITIZED else with_limit(resource.RLIMIT_AS, 400 << 20)


@pytest.mark.parametrize("arguments, message", [
    (["--frames", "1e30"], "--frames takes"), (["--frames", "99999TiB"], "--frames takes"),
    (["--page-size", "1GiB"], "page size must be"), (["--policy", "lru-k:k=1G"], "k must be"),
    (["--threads", "1M"], "--threads must be"), (["--repeat", "1G"], "--repeat must be"),
    (["--json", "deep.json", "--resume"], "nested over"),
    (["--workload", "loop:pages=1M:refs=1M", "--frames", "1M", "--page-size", "16MiB"],
     "of memory")])
def test_absurd_values_are_refused(arguments, message):
    Path("deep.json").write_text("[" * 1_000_000)
    assert message in refusal("run", "--refs", "1 2", *arguments, **SMALL_MEMORY)


def test_frames_beyond_the_footprint_cost_no_memory():
    cells = simulate("--refs", "1 2 1", "--policy", "all", "--frames", "4G", "--threads", 1024,
                     **SMALL_MEMORY)
    assert {(cell["frames"], cell["hits"], cell["evictions"]) for cell in cells} == {(4e9, 1, 0)}


@unsanitized
def test_running_out_of_memory_fails_one_cell():
    greedy, modest = simulate("--workload", "loop:pages=1M:refs=1M", "--policy", "lru-k:k=256,lru",
                              status=3, **SMALL_MEMORY)
    assert "out of memory" in greedy["error"] and modest["misses"] == 1_000_000


@unsanitized
def test_memory_does_not_follow_the_length():
    [cell] = simulate("--workload", "loop:pages=10:refs=30M", "--policy", "opt", "--frames", 10,
                      **with_limit(resource.RLIMIT_AS, 150 << 20))
    assert cell["hits"] == 30_000_000 - 10
