"""Every format reads as its layout says, whichever way the bytes arrive."""
import random
import shutil
import struct
import subprocess
from pathlib import Path

import pytest
from harness import as_json, poolbench, public_trace, simulate
from trace_samples import (BELADY, COMPRESSORS, PAGE, WRITERS, events, expected_events,
                           format_options, inspected, lcs, lines, saved)


def random_references(count, pages=5000):
    chance = random.Random(count)
    return [(chance.randrange(pages), chance.random() < 0.3) for _ in range(count)]


@pytest.mark.parametrize("name", WRITERS)
def test_file_and_pipe_under_each_compression(name):
    references = random_references(40)
    data = WRITERS[name](references)
    assert events(data, *format_options(name)) == expected_events(name, references)
    plain = inspected(data, *format_options(name))
    assert plain["format"] == name
    piped = as_json("inspect", "-", *format_options(name), stdin=data)
    assert piped == plain | {"name": "standard input"}
    for compression, compress in COMPRESSORS.items():
        packed = compress(data)
        assert inspected(packed, *format_options(name)) == plain | {"compression": compression}
        assert (as_json("inspect", "-", *format_options(name), stdin=packed) ==
                piped | {"compression": compression})


@pytest.mark.parametrize("name", WRITERS)
def test_beladys_string(name):
    cells = simulate(saved(WRITERS[name]([(page, False) for page in BELADY])),
                     *format_options(name), "--policy", "opt,fifo,lru", "--frames", "3,4")
    assert [cell["misses"] for cell in cells] == [7, 6, 9, 10, 10, 8]


@pytest.mark.parametrize("trace, options, expected", [
    ("A B A", "--policy lru --frames 2", [(3, 1)]),
    ("offset,size\n4000,200", "--policy lru --frames 2", [(2, 0)]),
    ("volume,offset,size\n1,0,4096\n2,0,4096", "--policy lru --frames 2", [(2, 0)]),
    ("1 2 1", "--policy opt --frames 1", [(3, 0)]),
    ("1 1 2 2 2 1 3 2", "--policy lru-k:k=3,lru-k-queues:k=3 --frames 2", [(8, 5), (8, 4)]),
    ("1 2 3 1 2 3 4 2 3", "--policy sieve --frames 3", [(9, 5)]),
    ("1 2 3 1 2 3", "--policy lru --frames 3 --warmup 3", [(3, 3)]),
])
def test_cases_that_other_simulators_got_wrong(trace, options, expected):
    cells = simulate(saved(trace), *options.split())
    assert [(cell["references"], cell["hits"]) for cell in cells] == expected


@pytest.mark.parametrize("trace, expected", [
    ("42 HATE Write\n0x2a pin # held\n42 love w unpin\n*\n42 delete\n007 read",
     ["42 w hate", "42 pin", "42 unpin w", "42 delete", "7"]),
    ("4.200000000000000000e+01\n0E+00\n1.234E+03\n4096.000", ["42", "0", "1234", "4096"]),
    ("1,2, 3 1", ["1", "2", "3", "1"]),
    ("A W", ["A w"]),
    ("orders:17\norders:017\nitems:17", ["orders:17", "orders:017", "items:17"]),
    ("42|w\n43|r", ["42 w", "43"]),
    ("door\nkey\nlock", ["door", "key", "lock"]),
    ("key w\ndoor r", ["key w", "door"]),
    ("A write\nB read", ["A w", "B"]),
    ("10 3 0 0\n5 0 0 1\n7 2 0 2\n1 1 0 3", ["10", "11", "12", "7", "8", "1"]),
    ("1,hm,0,Read,0,1,9\n2,hm,1,Read,0,1,9\n3,web,0,Write,0,1,9",
     ["hm+0:0", "hm+1:0", "web+0:0 w"]),
    ("1,hm,0,Write,4096,4097,9", ["1 w", "2 w"]),
    ("0,7,1024,W,0.5,extra\n1,7,512,R,0.6", ["0:0 w", "0:1 w", "1:0"]),
    ("1538323200,7,2,1,5\n1538323201,7,1,0,6", ["5:0 w", "5:1 w", "6:0"]),
    ("3,R,4095,2,1577808000000626\n4,W,0,0,1577808000000627", ["0", "1"]),
    ("fio version 3 iolog\n1 my file add\n2 my file read 4096 1\n3 b write 0 1\n4 b trim 0 9",
     ['"my file:1"', "b:0 w"]),
    ("op,size,lbn\n2a,1024,7\n28,512,16", ["0 w", "1 w", "2"]),
    ("sector,sectors\n7,2", ["0", "1"]),
    ("obj_id,size,is_write\n5,99999,TRUE\n6,1,0", ["5 w", "6"]),
    ("Page ID,hint\n5,hate\n6,\n7", ["5 hate", "6", "7"]),
    ("key,op\nA,read\nB,read\npage,write", ["A", "B", "page w"]),
    ('page,note\n1,"two\nlines"\n2,"a ""b"", c"', ["1", "2"]),
])
def test_what_lines_mean(trace, expected):
    assert events(trace) == expected


@pytest.mark.parametrize("trace, columns, expected", [
    ("id,kind\n5,w\n6,r", "page=id,op=kind", ["5 w", "6"]),
    ("Export\nid,kind\n5,w\n6,r", "page=1,op=2", ["5 w", "6"]),
    ("9;5;w\n9;6;r", "page=2,op=3", ["5 w", "6"]),
    ("A,write\nB,read\nC,write", "page=1,op=2", ["A w", "B", "C w"]),
    ("5,2\n9,1", "page=1,count=2", ["5", "6", "9"]),
    ("sector,len\n7,2", "sectors=len", ["0", "1"]),
    ("sector,len\n7,2", "size=len", ["0"]),
    ("page,offset\n1,8192", "offset=offset", ["2"]),
    ("page,type\n1,heap", "op=none", ["1"]),
    ("db,rel,page\n1,2,3\n2,1,3", "volume=db,volume=rel", ["1+2:3", "2+1:3"]),
])
def test_columns(trace, columns, expected):
    assert events(trace, "--columns", columns) == expected


@pytest.mark.parametrize("trace", ["host,disk,page\na+b,c,1\na,b+c,1", "file,key\na:b,c\na,b:c",
                                   f"volume,page\na,1\na,{2**32 + 1}"])
def test_pages_of_volumes_never_merge(trace):
    assert inspected(trace)["distinct_pages"] == 2


def test_page_size():
    assert events("offset,size\n1000,600", "--page-size", "512") == ["1", "2", "3"]


@pytest.mark.parametrize("version, expected", [(1, "5"), (2, "5 w"), (3, "5 w")])
def test_lcs_versions(version, expected):
    assert events(lcs([(5, True), (2**63, False)], version)) == [expected, str(2**63)]


def test_blkparse_takes_only_queued_reads_and_writes():
    log = """\
  8,0    1        1     0.000000000   501  A   W 2064 + 8 <- (8,1) 16
  8,0    1        2     0.000000100   501  Q  WS 16 + 16 [Web "Content]
  8,0    1        3     0.000000200   501  D  WS 16 + 16 [db]
  8,0    1        4     0.000000300     0  C  WS 16 + 16 [0]
  8,0    1        5     0.000000400   501  Q FWS [db]
  8,0    1        6     0.000000500   501  Q   D 0 + 2048 [fstrim]
  8,16   0        1     0.000000600   501  Q  RM 16 + 8 [db]
CPU1 (8,0):
 Reads Queued:           1,        4KiB\t Writes Queued:           1,        8KiB
"""
    found = inspected(log)
    assert found["first_events"] == ["8,0:2 w", "8,0:3 w", "8,16:2"]
    assert found["skipped"] == {"non-Q line": 3, "flush or discard line": 2, "summary line": 2}


@pytest.mark.skipif(not shutil.which("fio"), reason="fio is not installed")
def test_log_of_real_fio():
    subprocess.run(["fio", "--name=job", "--filename=data file", "--size=1m", "--bs=8k",
                    "--rw=randrw", "--ioengine=psync", "--fsync=50", "--write_iolog=iolog",
                    "--write_lat_log=job", "--log_offset=1"], check=True, capture_output=True)
    # The latency log is a second account of the requests: time, value, direction, size, offset.
    expected = []
    for row in Path("job_clat.1.log").read_text().splitlines():
        direction, size, offset = map(int, row.split(",")[2:5])
        expected += [f"{page}{' w' * direction}"
                     for page in range(offset // PAGE, (offset + size) // PAGE)]
    assert len(expected) == 256
    assert events(Path("iolog").read_bytes()) == expected


def test_cloudphysics():
    found = as_json("inspect", public_trace("cloudPhysicsIO.csv.zst"))
    assert (found["references"], found["distinct_pages"], found["writes"]) == (
        1_141_869, 269_210, 656_169)


@pytest.mark.parametrize("name", WRITERS)
def test_records_across_buffers(name):
    references = random_references(60_000 if name in ("text", "int32-be") else 17_000, 2**31)
    written = poolbench("convert", "-", "-o", "-", *format_options(name),
                        stdin=WRITERS[name](references)).stdout
    assert written.splitlines() == expected_events(name, references)


@pytest.mark.parametrize("end, encoding", [("\r\n", "utf-8"), ("\r\r\n", "utf-8"),
                                           ("\r\n", "utf-16")])
def test_every_cut_of_a_line_by_the_buffers_end(end, encoding):
    line = f"\U0001F600a w{end}"
    padding = 192 * 1024 // len("#".encode(encoding.replace("16", "16-le"))) - 30
    for shift in range(len(line.encode())):
        found = inspected(("#" * (padding + shift) + end + line * 8).encode(encoding))
        assert (found["writes"], found["distinct_pages"]) == (8, 1)
        assert found["skipped"] == {"comment line": 1}


def test_fast_path_agrees_with_the_general_parser():
    chance = random.Random(1)
    endings = {"": "", " r": "", " w": " w", " love": "", " hate": " hate", " w hate": " w hate",
               " W": " w", " w ": " w", "\tw": " w", " hate w": " w hate", "; ": "", " #1": ""}
    rows = [(min(chance.randrange(10**chance.randint(1, 20)), 2**64 - 1),
             chance.choice(list(endings))) for _ in range(20_000)]
    expected = [f"{page}{endings[ending]}" for page, ending in rows]
    for start, end in ("", "\n"), ("", "\r\n"), ("", "\r"), ("0", "\n"), (" ", "\n"):
        assert events("".join(f"{start}{page}{ending}{end}" for page, ending in rows)) == expected


def test_sparse_keys_are_renumbered_in_order_of_first_use():
    chance = random.Random(2)
    # Close keys, then keys that differ in their high bits alone.
    keys = [*range(5000), *(high << 44 for high in range(1, 5000)), 2**64 - 1]
    order = [chance.randrange(at // 3 + 1) for at in range(3 * len(keys))] + [len(keys) - 1]
    sparse = [str(keys[at]) for at in order]
    assert events(lines(sparse)) == sparse
    found = inspected(lines(sparse))
    assert found["distinct_pages"] == len(set(order))
    assert found["digest"] == inspected(lines(order))["digest"]
    assert found["digest"] == inspected(lines(f"p{at}" for at in order))["digest"]


def test_digest_covers_order_and_kind():
    traces = ["1\n2\n1", "1\n2\n2", "1\n2\n1 w", "1\n2\n1 hate", "1\n2\n1 pin", "1\n2\n1 delete"]
    assert len({inspected(trace)["digest"] for trace in traces}) == len(traces)


@pytest.mark.parametrize("skip, limit", [(0, 1), (1, 4095), (4096, 4096), (5, 4097), (9999, 5)])
def test_skip_and_limit_count_references(skip, limit):
    requests = "offset,size\n" + "".join(f"{at * 10 * PAGE},{10 * PAGE}\n" for at in range(1000))
    pages = [str(page) for page in range(10_000)]
    for trace in requests, lines(pages):
        assert events(trace, "--skip", skip, "--limit", limit) == pages[skip:skip + limit]


@pytest.mark.parametrize("options, expected", [
    ("--skip 1", ["2 pin", "3", "2 unpin", "3 delete", "4"]),
    ("--skip 2", ["3", "3 delete", "4"]),
    ("--skip 3", ["4"]),
    ("--limit 2", ["1 pin", "2 pin", "1 unpin w"]),
    ("--skip 1 --limit 2", ["2 pin", "3", "2 unpin"]),
])
def test_an_unpin_goes_with_its_pin(options, expected):
    trace = "1 pin\n2 pin\n1 unpin w\n3\n2 unpin\n3 delete\n4"
    assert events(trace, *options.split()) == expected


def test_nothing_past_the_limit_is_parsed():
    assert events("1\n2\n3\n4x\n", "--limit", 3) == ["1", "2", "3"]


def test_text_that_resembles_a_record():
    assert inspected(b"\xff" * 24 + b"\nB\n")["format"] == "text"


def test_record_that_begins_like_a_byte_order_mark():
    assert events(struct.pack("<IQIq", 0xfeff, 7, 1, -1)) == ["7"]
