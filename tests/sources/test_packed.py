"""The packed trace, against a writer made from docs/formats.md alone."""
import ctypes
import os
import resource
import shutil
import struct
import subprocess
import time
from pathlib import Path

import pytest
from harness import ROOT, SANITIZED, as_json, command, counts, poolbench, simulate
from trace_samples import lines, pasted, refused, saved, zstd

XXH3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
XXH3.argtypes, XXH3.restype = (ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64), ctypes.c_uint64
CHUNK = 65_536
WRITE, HATE, PIN, UNPIN, DELETE, HELD, MISS, NEW = 1, 2, 4, 8, 12, 16, 32, 64
NO_RING, NO_BLOCK = (0, 0, 0, 0, 0), 2**64 - 1
SOURCES = {
    "facts": ROOT / "tests/stored/facts-1.trace",
    "rings": ROOT / "tests/stored/postgres-1.trace.zst",
    "pins": ROOT / "traces/pins-writes-hints.trace",
    "names": 'A w\n"b c"\nt:1 pin\nt:4294967297\nt:1 unpin\nZ delete\nA delete\nt:01\n',
    "hashes": "".join(f"{page % 7 * 0x1234567:08x}\n" for page in range(30)),
    "names of one volume": "t:1\nt:2\nt:3\nt:4\nt:1\n",
    "late volume": "volume,page\na,1\na,2\na,3\na,1\nb,1\n",
    "one volume": "volume,page\n" + "".join(f"disk,{page % 7}\n" for page in range(30))}


def xxh3(data, seed=0):
    return XXH3(data, len(data), seed % 2**64)


def pieces(values):
    return [values[at:at + CHUNK] for at in range(0, len(values), CHUNK)]


def group(name, high_half=NO_BLOCK):
    return struct.pack("<QI", high_half, len(name)) + name


def packed(pages, keys, kinds=(), rings=(), facts=b"", volume=b"", names=b"", **header):
    blocks = [block for text in (facts, volume, names) for block in [*pieces(text), b""]]
    blocks += [struct.pack(f"<{len(part)}Q", *part) for part in pieces(keys)]
    ids = marks = b""
    for at in range(0, len(pages), CHUNK):
        part, own_kinds = pages[at:at + CHUNK], bytes(kinds[at:at + CHUNK])
        own_rings = b"".join(struct.pack("<IIIHH", *ring) for ring in rings[at:at + CHUNK])
        blocks += [struct.pack(f"<{len(part)}I", *part), own_kinds * any(own_kinds), own_rings]
        ids += blocks[-3]
        marks += own_kinds.ljust(len(part), b"\0") + own_rings
    fields = {"version": 1, "count": len(keys), "events": len(pages),
              "digest": xxh3(ids + struct.pack("<Q", xxh3(marks)))} | header
    data = b"\x89PBT\r\n\x1a\n" + struct.pack("<IIQQ", *fields.values())
    seed = xxh3(data)
    data += struct.pack("<Q", seed)
    for block in blocks:
        data += struct.pack("<IQ", len(block), xxh3(block, seed + len(data))) + block
    return data


def source_of(name):
    return SOURCES[name] if isinstance(SOURCES[name], Path) else saved(SOURCES[name])


def test_every_byte_is_as_documented():
    text = "# poolbench.page-size = 8192\nA w\nt:4294967301 pin held scan=3 table=9\nA delete\n"
    poolbench("convert", saved(text), "-o", "a.pbt")
    assert Path("a.pbt").read_bytes() == packed(
        [0, 1, 0], [0, 1 << 32 | 5], [WRITE, PIN | HELD, DELETE],
        [NO_RING, (3, 32, 9, 0, 1), NO_RING], b"# poolbench.page-size = 8192\n",
        names=b"\1" + group(b"A") + group(b"t", 1))


def test_a_long_trace_is_in_chunks():
    keys = [page * 0x9e3779b97f4a7c15 % 2**64 for page in range(70_000)]
    pages = [at % len(keys) for at in range(2 * CHUNK + 1)]
    text = lines(keys[page] for page in pages[:-1]) + f"{keys[pages[-1]]} w hate\n".encode()
    poolbench("convert", saved(text), "-o", "a.pbt")
    assert Path("a.pbt").read_bytes() == packed(pages, keys, [0] * 2 * CHUNK + [WRITE | HATE])
    assert poolbench("convert", "a.pbt", "-o", "-").stdout.encode() == text


@pytest.mark.parametrize("name", SOURCES)
def test_nothing_is_lost(name):
    source = source_of(name)
    poolbench("convert", source, "-o", "copy", "--to", "packed")
    work = ["--policy", "postgres,love-hate,opt", "--frames", 40, "--by", "table", "--by", "page"]
    for hints in "trace", "scan":
        ours, theirs = (simulate(each, *work, "--hints", hints) for each in ("copy", source))
        assert ours[0]["trace"]["format"] == "packed"
        for cell in ours + theirs:
            for part in "seconds", "references_per_second", "samples":
                cell.pop(part, None)
            del cell["trace"]["name"], cell["trace"]["format"]
        assert ours == theirs
    for part in [], ["--skip", 2], ["--skip", 1, "--limit", 2], ["--limit", "1G"]:
        assert (poolbench("convert", "copy", "-o", "-", *part).stdout
                == poolbench("convert", source, "-o", "-", *part).stdout)


def test_it_is_read_from_pipes_and_compressed():
    data = packed([0, 1, 0], [7, 5])
    for stdin in data, zstd(data):
        assert poolbench("convert", "-", "-o", "-", stdin=stdin).stdout == "7\n5\n7\n"
    with open(saved(b"skip" + data), "rb", buffering=0) as file:
        file.read(4)
        done = subprocess.run(command("convert", "-", "-o", "-"), stdin=file, capture_output=True)
    assert done.stdout == b"7\n5\n7\n"


@pytest.mark.parametrize("options, size", [([], 4096), (["--page-size", "8KiB"], 8192)])
def test_another_page_size_cuts_nothing_again_and_says_so(options, size):
    poolbench("convert", saved("offset,size\n0,16384\n"), "-o", "a.pbt", *options)
    assert as_json("inspect", "a.pbt")["page_size"] == size
    assert as_json("inspect", "a.pbt", "--page-size", size)["warnings"] == []
    found = as_json("inspect", "a.pbt", "--page-size", 512)
    [warning] = found["warnings"]
    assert (found["page_size"], found["references"]) == (512, 16384 // size)
    assert f"packed with pages of {size} bytes" in warning


def test_text_that_is_named_pbt_stays_text():
    assert as_json("inspect", saved("1\n2\n", "a.pbt"))["format"] == "text"


def test_any_damaged_byte_and_any_cut_is_refused():
    data = packed([0, 1, 0], [7, 5], [0, WRITE, 0], volume=b"v")
    for at in range(0, len(data), 9 if SANITIZED else 1):
        assert "packed trace" in refused(data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]), at
        assert "cut short" in refused(data[:at + 1 if at + 1 < len(data) else at]), at
    assert "damaged" in refused(data.replace(b"\r\n", b"\n"))
    assert f"offset {len(data)}: more follows" in refused(data + data)
    assert "offset 40: the packed trace is damaged" in refused(
        data[:40] + packed([0, 1, 1], [7, 5], [0, WRITE, 0], volume=b"v")[40:], "--limit", 1)


@pytest.mark.parametrize("message, forgery", [
    ("version 2, and this release reads 1", dict(version=2)),
    ("another digest", dict(digest=1)),
    ("size is wrong", dict(events=2**64 - 1)),
    ("size is wrong", dict(count=2**32 - 1)),
    ("no references", dict(pages=[], keys=[])),
    ("order of first use", dict(pages=[1, 0])),
    ("order of first use", dict(pages=[0, 2**32 - 1])),
    ("more pages than it has keys", dict(pages=[0, 1, 2])),
    ("never uses", dict(pages=[0, 0])),
    ("two pages have one key", dict(keys=[5, 5])),
    ("two pages have one key", dict(keys=[2**40, 2**40])),
    ("two pages have one key", dict(pages=range(70_000), keys=[2**40, *range(69_998), 12])),
    ("two pages have one key", dict(pages=range(70_000), keys=[*range(69_999), 12])),
    ("no known kind", dict(kinds=[0, 128])),
    ("no known kind", dict(kinds=[0, MISS | NEW])),
    ("no known kind", dict(pages=[0, 1, 1], kinds=[0, 0, DELETE | WRITE])),
    ("no known kind", dict(pages=[0, 1, 1], kinds=[0, PIN, UNPIN | HELD])),
    ("before it is used", dict(kinds=[0, DELETE])),
    ("has no pin", dict(pages=[0, 1, 1], kinds=[PIN, 0, UNPIN])),
    ("pinned page is deleted", dict(pages=[0, 1, 1], kinds=[0, PIN, DELETE])),
    ("ring is not valid", dict(rings=[NO_RING, (1, 32, 0, 0, 4)])),
    ("ring is not valid", dict(rings=[NO_RING, (1, 0, 0, 0, 1)])),
    ("ring is not valid", dict(rings=[NO_RING, (0, 32, 0, 0, 1)])),
    ("names none", dict(rings=[NO_RING, NO_RING])),
    ("key has no name", dict(keys=[0, 1 << 32], names=b"\1" + group(b"A"))),
    ("key has no name", dict(keys=[0, 1], names=b"\1" + group(b"A"))),
    ("is repeated", dict(keys=[0, 1 << 32], names=b"\1" + group(b"A") * 2)),
    ("not valid", dict(keys=[1, 1 << 32], names=b"\1" + group(b"t", 0) + group(b"t:1"))),
    ("not valid", dict(names=b"\1" + group(b"t", 2**32))),
    ("control characters", dict(names=b"\1" + group(b"\x1b", 0))),
    ("name is cut short", dict(names=b"\1" + group(b"abc", 0)[:-1])),
    ("both names and", dict(names=b"\1" + group(b"t", 0), volume=b"v")),
    ("does not fit", dict(keys=[0, 1 << 32], names=b"\0" + group(b"A") + group(b"B"))),
    ("does not fit", dict(names=b"\1")),
    ("control characters", dict(volume=b"\x1b")),
    ("is no fact", dict(facts=b"\n")),
    ("is no fact", dict(facts=b"17\n")),
    ("power of two", dict(facts=b"# poolbench.page-size = 0\n"))])
def test_right_checksums_earn_no_trust(message, forgery):
    assert message in refused(packed(**{"pages": [0, 1], "keys": [7, 5]} | forgery))


@pytest.mark.parametrize("threads", [1, 4], ids=["in turn", "read ahead"])
def test_a_file_that_changes_during_a_run_gives_no_count(threads):
    saved(packed([0, 1] * CHUNK + [0], [7, 5]), "a.pbt")
    os.mkfifo("later")
    with subprocess.Popen(command("run", "a.pbt", "later", "--engine", "sim", "--policy", "lru",
                                  "--frames", 2, "--threads", threads),
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        with open("later", "w") as later:  # it opens once a.pbt has been checked
            saved(packed([0, 1] * CHUNK + [2**31], [7, 5]), "a.pbt")
            later.write("1\n")
        assert "a.pbt was changed while it was in use" in process.stdout.read()
    assert process.returncode == 3


def test_a_study_has_more_traces_than_open_files():
    saved(packed([0, 1, 0], [7, 5]), "a.pbt")
    names = [shutil.copy("a.pbt", f"{number}.pbt") for number in range(150)]
    cells = simulate(*names, "--policy", "lru", "--frames", 2,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128)))
    assert [cell["hits"] for cell in cells] == [1] * 150


def test_a_slow_read_gets_a_command_that_packs_it():
    name, rows = "-it's $slow.csv", lines(f"x;{page % 999 * 512}" for page in range(100_000))
    flags = ["--columns", "offset=2", "--page-size", 512]
    saved("kept", "-it's $slow.pbt")
    os.mkfifo(name)
    with subprocess.Popen(command("run", *flags, "--engine", "sim", "--policy", "lru", "--", name),
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        with open(name, "wb") as pipe:
            pipe.write(rows)
            time.sleep(1.1)
        note = process.stderr.read()
    os.unlink(name)
    saved(rows, name)
    pasted(note)
    assert Path("-it's $slow.pbt").read_text() == "kept"
    assert counts(simulate("./-it's $slow-2.pbt")) == counts(simulate("./" + name, *flags))
    assert "pack" not in poolbench("run", saved("1 2"), "--engine", "sim").stderr


@pytest.mark.parametrize("option", [
    ["--format", "int32-le"], ["--columns", "page=1"], ["--skip-lines", 1], ["--writes", "r"]])
def test_options_for_other_files_leave_it_as_it_is(option):
    done = poolbench("convert", saved(packed([0], [7])), "-o", "-", *option)
    assert done.stdout == "7\n" and "do not apply" in done.stderr
