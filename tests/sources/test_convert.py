import bz2
import csv
import gzip
import lzma
import struct
from pathlib import Path

import pytest
from harness import as_json, poolbench, public_trace, refusal
from trace_samples import events, inspected, lines, saved, zstd

EVENTS = ["7 w", "9 pin", f"{2**64 - 1} hate", "9 unpin w hate", "7 delete", "7"]
ODD_NAMES = ["page", "a b", "a,b", 'say "x"', "#1", "#N/A", "*", "a|b", "a;b", "=1+1", "'=1+1",
             "-x", "@a'", "w", "a\tb", "a\\x09b", "é", "\udce9", "\ufeffA", "A", "t:1", "t:01",
             ":", "<script>", "fio version 2 iolog"]


def records(data):
    return list(struct.iter_unpack("<IQIq", data))


@pytest.mark.parametrize("name, target", [("a.trace", "text"), ("a.CSV", "csv")])
def test_round_trip_keeps_every_event(name, target):
    done = poolbench("convert", saved(lines(EVENTS)), "-o", name)
    assert done.stderr == ""
    assert as_json("inspect", name)["format"] == target
    assert events(Path(name).read_bytes()) == EVENTS


@pytest.mark.parametrize("target", ["text", "csv"])
def test_round_trip_keeps_odd_names(target):
    quoted = "".join('"' + name.replace('"', '""') + '"\n' for name in ODD_NAMES)
    original = inspected(quoted.encode(errors="surrogateescape"), "--format", "text")
    assert original["distinct_pages"] == len(ODD_NAMES)
    poolbench("convert", "trace", "--format", "text", "-o", "copy", "--to", target)
    for skip in range(0, len(ODD_NAMES), 8):
        found = as_json("inspect", "copy", "--skip", skip)
        assert found["first_events"] == [name.replace("\udce9", "é")
                                         for name in ODD_NAMES[skip:skip + 8]]
    assert as_json("inspect", "copy")["digest"] == original["digest"]


def test_csv_holds_no_formula():
    written = poolbench("convert", saved('"=1+1" w\n"a,b" hate'), "-o", "-", "--to", "csv").stdout
    assert list(csv.reader(written.splitlines())) == [
        ["page", "op", "hint"], ["'=1+1'", "w", "love"], ["a,b", "r", "hate"]]


@pytest.mark.parametrize("extension, decompress", [
    ("gz", gzip.decompress), ("xz", lzma.decompress), ("bz2", bz2.decompress),
    ("zst", lambda data: zstd(data, "-d"))])
def test_compression_follows_the_extension(extension, decompress):
    poolbench("convert", saved(lines(range(30_000))), "-o", f"a.csv.{extension}")
    assert decompress(Path(f"a.csv.{extension}").read_bytes()) == lines(
        ["page,op,hint", *(f"{page},r,love" for page in range(30_000))])


def test_oracle_general_warns_of_what_it_drops():
    warning = poolbench("convert", saved(lines(EVENTS)), "-o", "a.oracleGeneral").stderr
    assert "cannot hold 2 writes, 2 hints, 1 pin, 1 delete" in warning
    assert records(Path("a.oracleGeneral").read_bytes()) == [
        (1, 7, 4096, 4), (2, 9, 4096, -1), (3, 2**64 - 1, 4096, -1), (4, 7, 4096, -1)]
    assert poolbench("convert", saved("1 2 1"), "-o", "a.oracleGeneral").stderr == ""
    assert "names" in poolbench("convert", saved("A B A"), "-o", "a.oracleGeneral").stderr
    assert as_json("inspect", "a.oracleGeneral")["digest"] == inspected("1 2 1")["digest"]


def test_next_field_matches_libcachesims():
    source = public_trace("cloudPhysicsIO.oracleGeneral.zst")
    poolbench("convert", source, "-o", "copy", "--to", "oracle-general")
    theirs, ours = records(zstd(source.read_bytes(), "-d")), records(Path("copy").read_bytes())
    assert len(ours) == 113_872
    assert [record[1::2] for record in ours] == [record[1::2] for record in theirs]


def test_refusals_leave_files_alone():
    saved("old", "out")
    assert "line 2" in refusal("convert", saved("1\nx\n"), "-o", "out")
    assert "is an input" in refusal("convert", "out", "-o", "./out")
    assert "can be read but not written" in refusal("convert", "out", "-o", "a.lis")
    assert Path("out").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["out", "trace"]
