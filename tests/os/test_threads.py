"""Every path that uses threads. CI also runs this file under ThreadSanitizer."""
import subprocess

import pytest
from harness import BUILD, ROOT, SANITIZED, as_json, counts, on_one_core, poolbench, refusal
from trace_samples import lines, saved, zstd

# Long enough that the temporary copy spills to disk, and that cells overlap.
LONG = ["--workload", "zipf:pages=2k:writes=0.2:refs=2M", "--policy", "opt,love-hate,opt",
        "--frames", 50, "--hint-noise", 0.1]
SHORT = ["--workload", "flood:refs=5k", ROOT / "traces/pins-writes-hints.trace"]


@pytest.mark.parametrize("status, arguments", [
    (0, ["run", *LONG]),
    (0, ["run", "--workload", "zipf:pages=2k:writes=0.2:refs=400k", "--policy", "opt,love-hate",
         "--frames", 50, "--warmup", 70_000]),
    (0, ["run", *SHORT, "--policy", "all", "--frames", "9,90", "--hints", "oracle", "--repeat", 2]),
    (3, ["run", *SHORT, "--policy", "all", "--frames", "1,9", "--page-table", "chained"]),
    (0, ["curve", *SHORT[:2], "--hints", "scan", "--sample", 0.5, "--target", 0.2]),
    (0, ["curve", *SHORT[:2], "--points", 4]),
    (0, ["run", "--workload", "zipf:refs=300k", "--policy", "lru,arc", "--frames", "50,99", "--why",
         "--by", "reuse,range"])],
    ids=["spilled", "read ahead", "every policy", "failing cells", "sampled curve", "curve", "why"])
def test_threads_change_no_count(status, arguments):
    several = as_json(*arguments, "--engine", "sim", "--threads", 4, status=status)
    if not SANITIZED:  # there a race changes the exit status, and one thread has none to show
        one = as_json(*arguments, "--engine", "sim", "--threads", 1, status=status)
        assert counts(one["runs"]) == counts(several["runs"])


@pytest.mark.parametrize("rate", [(), ("--rate", "1M")])
def test_clients_share_a_pool(rate):
    cells = as_json("run", *SHORT, "--limit", 2000, "--policy", "clock,cflru", "--frames", 12,
                    "--warmup", 100, "--io", "buffered", "--clients", 8, "--cleaners", 1,
                    *rate)["runs"]
    assert [cell["disk_reads"] for cell in cells] == [cell["misses"] for cell in cells]


def test_threads_share_a_trace_writer():
    assert subprocess.check_output([BUILD / "tests/writer_trial", "t", "4", "100000"]) == b"0\n"
    assert as_json("inspect", "t")["references"] == 400_000


def test_reading_side_by_side_changes_no_event_and_no_message():
    keys = [at % 70_000 * 0x9e3779b97f4a7c15 % 2**64 for at in range(150_000)]
    rows = [f"{key} delete" if at % 999 == 5 else key for at, key in enumerate(keys)]
    text = lines(row for at, row in enumerate(rows) if at >= 70_000 or row == keys[at])
    data = zstd(lines(rows))
    note = poolbench("convert", saved(data), "-o", "a.pbt").stderr
    assert "skipped 71 needless deletes" in note
    assert poolbench("convert", "a.pbt", "-o", "-").stdout.encode() == text

    cut = saved(data[:-9])
    assert "truncated" in refusal("convert", cut, "-o", "-")
    part = poolbench("convert", cut, "-o", "-", "--limit", "130k").stdout.encode()
    assert text.startswith(part) and part.count(b"\n") - part.count(b"delete") == 130_000
    wrong_sum = saved(data[:-1] + bytes([data[-1] ^ 1]))
    assert refusal("inspect", wrong_sum) == refusal("inspect", wrong_sum, preexec_fn=on_one_core)
    assert "line 150001" in refusal("inspect", saved(zstd(lines([*rows, "x", *rows]))))
