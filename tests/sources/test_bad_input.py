"""Bad input exits with 2, names the file, the place and the cause, and gives no result."""
from pathlib import Path

import pytest
from harness import refusal
from trace_samples import BINARY, WRITERS, lcs, lines, refused, saved

REFERENCES = [(page, False) for page in range(1, 11)]


@pytest.mark.parametrize("trace, line, cause", [
    ("1\n2\n12x\n", 3, "'12x' is not a number"),
    ("12x\n1\n", 2, "'12x' is not a number"),
    ("1 2 12x", 1, "'12x' is not a number"),
    ("1 w\nkey\n2\n", 2, "'key' is not a number"),
    ("1\r\n\r\n-3\r\n", 3, "'-3' is negative"),
    ("1\r2\r2.5\r", 3, "not a plain whole number"),
    ("1\n1.000\n", 2, "not a plain whole number"),
    ('page\n1\n"1,000"\n', 3, "not a plain whole number"),
    (f"1\n{2**64}\n", 2, "past 2^64 - 1"),
    ("1\n0x10000000000000000\n", 2, "past 2^64 - 1"),
    ("1\n1.23E+15\n", 2, "spreadsheet"),
    ("1\n1.23E+03\n", 2, "spreadsheet"),
    ("1\n1E+15\n", 2, "spreadsheet"),
    ("1\n1.25e+01\n", 2, "spreadsheet"),
    ("page;op\n1,23E+15;r\n", 2, "spreadsheet"),
    ("page\n9007199254740994.0\n", 2, "spreadsheet"),
    ("volume,page\n1.23E+15,1\n", 2, "spreadsheet"),
    ("page,op\n1,r\n#N/A,r\n", 3, "spreadsheet"),
    ("page,volume\n1,a\n1,#DIV/0!\n", 3, "spreadsheet"),
    ("1\n#REF!\n", 2, "spreadsheet"),
    ("1\n2 wirte\n", 2, "did you mean 'write'"),
    (b"1\n2" + b"\xff" * 8 + b"\n", 2, "is not a number"),
    ("1\n2 r w\n", 2, "contradicts"),
    ("1\n1 delete w\n", 2, "cannot also be a write"),
    ("1 2 3\n4\n5\n", 1, "a line holds one page"),
    ("A\nB\0\n", 2, "control characters"),
    ('key,op\n"A\nB",r\n', 3, "control characters"),
    ("file,page\na\x1b,1\n", 2, "control characters"),
    ("1\n2 unpin\n", 2, "has no pin"),
    ("1 pin\n1 unpin\n1 unpin\n", 3, "has no pin"),
    ("A pin\nA pin\nA unpin\nA delete\n", 4, "'A' is pinned"),
    ("", 1, "empty"),
    ("# nothing\n\n", 2, "empty"),
    ("page,op\n", 1, "empty"),
    ("offset,size\n0,0\n", 2, "empty"),
    ("when,id\n1,2\n", 1, "page column among 'when', 'id'"),
    ("page,block\n1,2\n", 1, "page column among 'page', 'block'"),
    ("offset,size,len\n1,2,3\n", 1, "size column"),
    ("sector,size\n0,8\n8,16\n", 1, "bytes or sectors"),
    (",Timestamp,Offset,Size,IOType,VolumeID\n0,1538323200,8,8,0,1\n", 1, "count sectors"),
    ("page,op\n1,x\n", 2, "unknown operation 'x'"),
    ("page,op\n1,r\n,w\n", 3, "'page' has no value"),
    ("page,op\n1,r\n1,234,w\n", 3, "expected 2 columns, not 3"),
    ("page,op,when\n1,r\n2,r,3\n", 2, "expected 3 columns, not 2"),
    ("pages\n1 2 3 1\n", 2, "holds several"),
    ("page\n1,w\n2,r\n", 2, "holds several"),
    ("9,1,r\nwhen,page,op\n9,2,r\n", 1, "above the header"),
    ('page,note\n1,"a\n2,b\n', 3, "line 2 is never closed"),
    ('page,note\n1,"a\n2,b\n3,"c\n', 4, "line 2 is never closed"),
    (f"offset,size\n1,{4096 << 24}\n", 2, "over 2^24 pages"),
    (f"lbn,sectors\n1,{2**64 - 1}\n", 2, "over 2^24 pages"),
    (f"1 1 0 0\n{2**64 - 1} 2 0 1\n", 2, "past page 2^64 - 1"),
    ("1,hm,0,Read,0,512,9\n2,hm,0,Read,0,51", 2, "expected 7 columns, not 6"),
    ("8,0 1 1 0.1 5 Q R 0 + 8 [a]\n8,0 1 2 0.2 5 Q R 12", 2, "cut short"),
    ("8,0 1 1 0.1 5 Q R 0 + 8 [a]\n8,0 1 2", 2, "expected 'maj,min"),
    ("fio version 4 iolog\n", 1, "version"),
    ("fio version 2 iolog\nf raed 0 1\n", 2, "unknown action 'raed'"),
    ("fio version 2 iolog\nf read 0\n", 2, "length is missing"),
    ('fio version 2 iolog\nf read 0 1\n"" read 99999999999999 1\n', 3, "name is missing"),
    ("1\n2\n".encode("utf-16")[:-1], 1, "UTF-16LE text is cut"),
])
def test_place_and_cause(trace, line, cause):
    message = refused(trace)
    assert f"trace, line {line}: " in message and cause in message


def test_line_number_after_the_fast_path():
    assert "line 100001: " in refused(lines([*range(100_000), "x"]))


def test_line_over_16_mib():
    assert "line 2: the line is over 16 MiB" in refused(b"1\n" + b"2" * (2**24 + 1))


@pytest.mark.parametrize("trace, candidate", [
    ("1 2 3 4\n5 6 7 8\n", "arc"),
    ("1,2,3,0,5\n2,7,8,1,5\n", "tencent"),
    (lines(f"{time},R,4096,512,77" for time in range(20)), "alibaba"),
    (lines(f"0.{time:02},8,512,W,1" for time in range(20)), "spc"),
    ("1,2\n3,4\n", "--columns"),
    ("['A', 'B', 'A']", "text"),
    ("<html>gone</html>", "text"),
    (WRITERS["int32-be"](REFERENCES), "int32-be"),
])
def test_uncertain_format_names_the_candidates(trace, candidate):
    message = refused(trace)
    assert "--format" in message and candidate in message


@pytest.mark.parametrize("options, cause", [
    ("--columns page", "role=name"),
    ("--columns pgae=1", "did you mean 'page'"),
    ("--columns page=3", "there is no column 3"),
    ("--columns page=idd", "did you mean 'id'"),
    ("--columns page=1,op=id", "two roles"),
    ("--columns offset=1,count=2", "only with page="),
    ("--columns page=1 --format msr", "for the csv format"),
    ("--format cvs", "did you mean 'csv'"),
    ("--columns page=1 --skip 2", "leaves none of the 2 references"),
    ("--limit 0", "--limit"),
])
def test_bad_options(options, cause):
    assert cause in refused("id,n\n1,2\n3,4\n", *options.split())


def test_warm_up_as_long_as_the_trace():
    assert "warm-up" in refusal("run", saved("1 2 3"), "--warmup", 3, "--json", "result.json")
    assert not Path("result.json").exists()


@pytest.mark.parametrize("name", BINARY)
def test_truncated_record(name):
    whole = WRITERS[name](REFERENCES)
    offset = len(WRITERS[name](REFERENCES[:-1]))
    assert f"offset {offset}: the last record is truncated" in refused(whole[:-1], "--format", name)


def test_truncated_lcs():
    assert "9 of the 10 records" in refused(lcs(REFERENCES)[:-28])
    assert "header is truncated" in refused(lcs(REFERENCES)[:5000])


@pytest.mark.parametrize("name", ["oracle-general", "int32-be"])
def test_text_is_not_read_as_records(name):
    assert "it is text" in refused("123\n" * 12, "--format", name)


def test_missing_file_and_folder():
    assert "absent.trace: No such file" in refusal("inspect", "absent.trace")
    assert "is a folder" in refusal("inspect", ".")
