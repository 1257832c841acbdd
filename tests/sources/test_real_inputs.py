"""A few rows in the shape of each real file that is easy to misread, with the right answers."""
import json
import struct
from pathlib import Path

import pytest
from harness import ROOT, as_json, poolbench, refusal, simulate
from trace_samples import filled, pasted, refused, saved

INPUTS = ROOT / "tests/inputs"


def sizes(found):
    return found["references"], found["distinct_pages"], found["writes"]


@pytest.mark.parametrize("name, options, expected", [
    ("biosnoop.txt", "", (4, 3, 2)),
    ("iosnoop.txt", "", (7, 4, 2)),
    ("wal-blocks.csv", "", (4, 4, 0)),
    ("memcached.csv", "", (4, 2, 2)),
    ("hashed-keys.csv", "", (3, 2, 0)),
    ("comment-header.csv", "", (3, 2, 0)),
    ("disksim.trace", "--columns volume=2,lbn=3,sectors=4,op=5 --writes 0", (4, 3, 1)),
    ("fiu.txt", "--columns lbn=4,sectors=5,op=6", (3, 2, 2)),
    ("addresses.trace", "", (4, 3, 1)),
    ("addresses-letters.trace", "--format address", (4, 2, 1)),
    ("addresses-0x.trace", "--format address", (4, 2, 1)),
    ("load-store.trace", "", (3, 2, 1)),
    ("lackey.txt", "", (4, 3, 2)),
    ("strace.txt", "", (2, 1, 1)),
    ("strace-dirfd.txt", "", (5, 4, 0)),
    ("running-counts.csv", "", (4, 2, 1)),
    ("minus-one.txt", "", (6, 3, 0)),
    ("binary-digits.txt", "--format address", (6, 3, 0)),
    ("operation-first.trace", "", (3, 2, 1)),
    ("int64-be.bin", "--format int64-be", (6, 5, 0)),
    ("int32-le.bin", "--format int32-le", (6, 5, 0)),
    ("blkparse-s.txt", "", (1, 1, 0)),
    ("blkparse-128cpus.txt", "", (128, 128, 0)),
    ("zero-size.lcs", "", (2, 2, 0)),
    ("zero-size.oracleGeneral", "", (2, 2, 0)),
])
def test_read_without_a_warning(name, options, expected):
    done = poolbench("inspect", INPUTS / name, *options.split(), "--json", "-")
    assert sizes(json.loads(done.stdout)) == expected
    assert done.stderr == ""


@pytest.mark.parametrize("name, expected", [
    ("block-ranges.csv", (4, 3, 1)),
    ("repeats.csv", (6, 2, 1)),
    ("trims.trace", (4, 3, 2)),
    ("count-first.trace", (3, 2, 1)),
    ("wrapped-string.txt", (12, 5, 0)),
    ("int64-be.bin", (6, 5, 0)),
    ("int32-le.bin", (6, 5, 0)),
])
def test_refused_with_a_command_that_is_right(name, expected):
    done = pasted(refusal("inspect", INPUTS / name, "--json", "-"))
    assert sizes(json.loads(done.stdout)) == expected
    assert done.stderr == ""


@pytest.mark.parametrize("name, roles, expected", [
    ("two-disks.trace", "volume lbn sectors op", (8, 7, 4)),
    ("service-times.trace", "lbn sectors", (6, 5, 3)),
    ("process-address.txt", "volume", (5, 3, 0)),
    ("payload.txt", "page ignore", (5, 3, 2)),
    ("disksim.trace", "op", (4, 3, 3)),
    ("fiu.txt", "ignore ignore ignore", (3, 2, 2)),
    ("flag-first.txt", "op", (3, 2, 1)),
])
def test_refused_with_blanks_that_do_not_run_until_they_are_filled(name, roles, expected):
    message = refusal("inspect", INPUTS / name, "--json", "-")
    with pytest.raises(AssertionError, match="put a role in place of"):
        pasted(message)
    assert sizes(json.loads(pasted(filled(message, roles)).stdout)) == expected


@pytest.mark.parametrize("data, cause", [
    ((INPUTS / "ranges-in-words.log").read_bytes(), "no header"), (bytes(4096), "only zeros"),
    (struct.pack("<QBI", 1, 1, 40) + b"\x10feedcafedeadbeef" + bytes(23), "RocksDB"),
    (b"\xd4\xc3\xb2\xa1" + bytes(20), "network packets"),
    (struct.pack(">I", 7) * 99, "cannot be sure")], ids=range(5))
def test_what_is_no_trace_gets_no_command(data, cause):
    message = refused(data)
    assert cause in message and "  poolbench " not in message


def test_a_page_size_that_the_file_does_not_give_is_called_assumed():
    work = ("inspect", saved("10 2 0 0\n12 1 0 1\n", "P3.lis"))
    assert "assumed" in poolbench(*work).stdout
    assert "assumed" not in poolbench(*work, "--page-size", 512).stdout


@pytest.mark.parametrize("name, options, expected, warning", [
    ("binary-digits.txt", "", (6, 6, 0), "--format address"),
    ("systor-blank.csv", "", (3, 2, 1), "no operation is taken as a read"),
    ("fiu.txt", "--columns lbn=4,size=5,op=6", (2, 2, 1), "column 5 look like sectors"),
    ("addresses-letters.trace", "", (4, 4, 1), "--format address"),
    ("addresses-0x.trace", "", (4, 4, 1), "--format address"),
    ("int64-be.bin", "--format int32-be", (12, 6, 0), "--format int64-be"),
    ("int64-be.bin", "--format int64-le", (6, 5, 0), "--format int64-be"),
    ("int32-le.bin", "--format int32-be", (6, 5, 0), "--format int32-le"),
    ("int32-le.bin", "--format int64-le", (3, 3, 0), "--format int32-le"),
    ("blkparse-no-q.txt", "", (3, 3, 2), "its D lines are counted"),
    ("blkparse-dropped.txt", "", (4, 4, 0), "lost 500 events"),
])
def test_read_with_a_warning(name, options, expected, warning):
    done = poolbench("run", INPUTS / name, *options.split(), "--engine", "sim", "--json", "-")
    assert sizes(json.loads(done.stdout)["runs"][0]["trace"]) == expected
    assert warning in done.stderr
    assert warning in poolbench("inspect", INPUTS / name, *options.split()).stderr


@pytest.mark.parametrize("name", ["zero-size.lcs", "zero-size.oracleGeneral"])
def test_requests_of_no_bytes_are_counted(name):
    assert as_json("inspect", INPUTS / name)["skipped"] == {"zero-length request": 3}


def test_a_delete_in_lcs_frees_the_frame():
    [cell] = simulate(INPUTS / "delete.lcs", "--policy", "lru")
    assert (cell["references"], cell["hits"], cell["final_flushes"]) == (2, 0, 0)


@pytest.mark.parametrize("data, remedy", [
    ((INPUTS / "lfs-pointer.trace").read_bytes(), "git lfs pull"),
    (struct.pack("<IIQQIIIIIHH", 0x65617407, 1, 0, 8, 4096, 1, 9, 8 << 20, 0, 0, 0), "blkparse -i"),
    (struct.pack(">IIQQIIIIIHH", 0x65617407, 1, 0, 8, 4096, 1, 9, 8 << 20, 0, 0, 0), "blkparse -i"),
    (struct.pack("<IIIHHQQ", 7, 512, 1, 0x2a, 0x100, 900, 5) * 3, "vscsi"),
    (struct.pack("<HHIIIQQQ", 0x28, 0x200, 7, 4096, 1, 900, 5, 9) * 3, "vscsi"),
    (b"SQLite format 3\0" + bytes(80), "record sqlite"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_files_that_are_known_and_not_read(data, remedy):
    for options in [], ["--format", "int32-be"], ["--format", "text"], ["--columns", "page=1"]:
        assert remedy in refusal("inspect", "-", *options, stdin=data)


def test_an_address_belongs_to_its_process():
    Path("t.csv").write_text("pid,address\n1,0x0a00\n1,0x1a00\n2,0x0a00\n2,0x0b10\n1,0x0c00\n")
    assert "volume=pid" in refusal("inspect", "t.csv")


def test_marked_text_is_text_though_its_names_look_like_addresses():
    Path("t").write_text("# poolbench text\n# poolbench.pages = names\n"
                         "21000A0\n0\n1663\n54\n05\n2000\n")
    assert as_json("inspect", "t")["distinct_pages"] == 6
