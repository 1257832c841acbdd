"""The logs of strace, blkparse and valgrind, and address traces."""
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from trace_samples import events, inspected, refused

THREADS = """
import os, threading
def work(name):
    for round in range(2):
        file = os.open(f"{name}{round}.data", os.O_RDWR | os.O_CREAT)
        for page in range(20):
            os.pwrite(file, b'") = 1, ' * 512, 4096 * page)
        os.preadv(file, [bytearray(4096), bytearray(4096)], 4096)
        os.pread(file, 8192, 4096 * 19)
        os.pread(file, 4096, 4096 * 99)
        os.close(file)
threads = [threading.Thread(target=work, args=name) for name in "ab"]
[each.start() for each in threads], [each.join() for each in threads]
"""


@pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")
@pytest.mark.parametrize("options", ["-y -o log", "-tt -T -o log", "-y -r -i -s 200"])
def test_log_of_real_strace(options):
    done = subprocess.run(["strace", "-f", *options.split(), sys.executable, "-S", "-c", THREADS],
                          capture_output=True)
    if b"PTRACE" in done.stderr and done.returncode != 0:
        pytest.skip("this process may not trace another")
    found = events(done.stderr if "-o" not in options else Path("log").read_bytes())
    for name in "a0", "a1", "b0", "b1":
        assert [event.split(":")[-1] for event in found if f"{name}.data" in event] == [
            *(f"{page} w" for page in range(20)), "1", "2", "19"]


@pytest.mark.parametrize("log, expected", [
    ('pread64(3, "", 4096, 0) = 1\npread64(4, "", 4096, 0) = 1', ["fd3:0", "fd4:0"]),
    ('pread64(3, "", 1, 0) = 1\nclose(3) = 0\npread64(3, "", 1, 0) = 1', ["fd3:0", "fd3.1:0"]),
    ('pread64(3, 0x7f, 1, 0) = -1 EIO (Input/output error)\npread64(3, "", 1, 4096) = 1', ["1"]),
    ('7 open("a", 0) = 3\n8 open("b", 0) = 3\n7 pread64(3, "", 1, 0) = 1\n'
     '8 pread64(3, "", 1, 0) = 1', ["a:0", "b:0"]),
    ('7 pread64(3,  <unfinished ...>\n8 pwrite64(3, "", 1, 0 <unfinished ...>\n'
     '7 <... pread64 resumed>"", 1, 8192) = 1\n8 <... pwrite64 resumed>) = 1', ["2", "0 w"]),
    ('pread64(3, strace: Process 8 attached\n"", 1, 8192) = 1', ["2"]),
])
def test_what_strace_lines_mean(log, expected):
    assert events(log) == expected


def test_strace_without_offsets_or_cut_short():
    assert "no pread64" in refused('read(3, "", 1) = 1\nlseek(3, 0, SEEK_SET) = 0\n')
    assert "line 2: the call is cut" in refused('pread64(3, "", 1, 0) = 1\npread64(3, "", 1, 40')


EVENT = "{:3},0    0        1     0.000000000   100  {}   {} {} + 8 [db]\n"


@pytest.mark.parametrize("major", [8, 259])
def test_blkparses_banner_may_be_cut_anywhere(major):
    banner = "Input file sda.blktrace.10 added\n"
    for cut in range(1, len(banner), 3):
        found = inspected(banner + banner[:cut] + EVENT.format(major, "Q", "R", 0) +
                          EVENT.format(major, "Q", "R", 0) + banner[cut:])
        assert found["first_events"] == ["0", "0"]


def test_blkparse_warns_of_a_device_without_the_stage_that_counts():
    found = inspected(EVENT.format(8, "Q", "R", 0) + EVENT.format(9, "D", "R", 0))
    assert "9,0 has no Q lines" in found["warnings"][0]


def test_blkparse_counts_a_reissued_request_once():
    assert events("".join(EVENT.format(8, stage, "W", 16) for stage in "DRDCD")) == ["2 w", "2 w"]


@pytest.mark.parametrize("trace, expected", [
    ("==7== Lackey\nI  00400ffe,4\n M 00601040,4\n==7== done", ["1024", "1025", "1537 w"]),
    ("0x7f01: W 0x7ffd1008\n0x7f05: R 0x7ffd2008\n#eof", ["524241 w", "524242"]),
    (" L 10,1\n M 20,1", ["0", "0 w"]),
    ("s 0x1ffe 9\nl 0x2000 3", ["1 w", "2"]),
    ("0x2000D5C0 READ 30\n0x1FF96FC0 WRITE 160", ["131085", "130966 w"]),
    ("00400120\n0040012a\n00401130\n", ["1024", "1024", "1025"]),
    ("W,ffffffff81001000\nR,0000000000002abc", ["4503599626850305 w", "2"]),
])
def test_what_addresses_mean(trace, expected):
    assert events(trace) == expected


def test_addresses_follow_the_page_size_and_writes():
    assert events("1 4000\n0 6000", "--format", "address", "--page-size", "8k", "--writes", 0) == [
        "2", "3 w"]


def test_hashes_are_not_addresses():
    keys = ["9f3c00a1d2e4b677 w", "4410928837465012", "c3b07384d113edec"]
    assert events("\n".join(keys)) == keys
