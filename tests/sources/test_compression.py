"""Compressed files are read whole or refused, and those that we write show any damage."""
import random
import re
import struct
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, SANITIZED, as_json, command, poolbench, refusal
from trace_samples import COMPRESSORS, events, lines, refused, saved, zstd


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_concatenated_members(compression):
    parts = [b"1\n2", b"", b"3\n4\n"]
    assert events(b"".join(map(COMPRESSORS[compression], parts))) == ["1", "23", "4"]


def test_layers_of_compression_around_utf_16():
    assert events(COMPRESSORS["gzip"](zstd("1\n2\n".encode("utf-16")))) == ["1", "2"]


def members(compression):
    """Two, of which the first outlasts a buffer."""
    chance = random.Random(3)
    return [COMPRESSORS[compression](lines([chance.randrange(1000) for _ in range(300)] * repeats))
            for repeats in (200, 1)]


def telling_places(first, second):
    """Headers and trailers, and some of the data between."""
    seam, size = len(first), len(first + second)
    places = sorted({*range(2, 15), *range(seam - 5, seam + 15), *range(size - 9, size),
                     *range(16, size, size // 6)})
    return places[::5] if SANITIZED else places


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_truncated_archive(compression):
    first, second = members(compression)
    for cut in telling_places(first, second):
        if cut != len(first) and (first + second)[:cut] not in (b"BZ", b"BZh"):  # good names
            message = refused((first + second)[:cut])
            assert re.search(rf"trace, \w+ \d+: the {compression} data is truncated", message), cut


@pytest.mark.parametrize("compression, checksum", [("gzip", -8), ("zstd", -1), ("xz", -28),
                                                   ("bzip2", -3)])
def test_damaged_checksum(compression, checksum):
    for member in members(compression):
        damaged = bytearray(member)
        damaged[checksum] ^= 1
        assert f"the {compression} data is truncated or damaged" in refused(bytes(damaged))


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_damage_never_changes_the_events(compression):
    first, second = members(compression)

    def read(data):
        return subprocess.run(command("convert", "-", "-o", "-"), input=data, capture_output=True)

    whole = read(first + second).stdout
    assert whole.count(b"\n") == 300 * 201
    for place in telling_places(first, second)[::2] + [len(first)]:
        damaged = bytearray(first + second)
        damaged[place] ^= 0x10
        done = read(damaged)
        assert (done.returncode, done.stdout) in ((2, b""), (0, whole)), place


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_text_appended_to_an_archive(compression):
    assert "damaged" in refused(COMPRESSORS[compression](b"1\n2\n") + b"3\n4\n")


@pytest.mark.parametrize("name", ["long28.zst", "skippable-first.zst"])
def test_zstd_samples(name):
    path = ROOT / "tests/inputs" / name
    assert as_json("inspect", path)["references"] == 20_000
    assert events(path.read_bytes()) == events(zstd(path.read_bytes(), "-d", "--long=31"))


def test_the_longest_zstd_window():
    frame = bytearray(zstd(b"1\n2\n"))
    assert not frame[4] & 0x20  # so a window's size follows, as a power of two less 10
    frame[5] = (31 - 10) << 3
    assert events(bytes(frame)) == ["1", "2"]


@pytest.mark.parametrize("variant, size", [(0, 4), (7, 0), (15, 300_000)])
def test_skippable_frames_anywhere(variant, size):
    skipped = struct.pack("<II", 0x184D2A50 + variant, size) + b"9" * size
    whole = skipped + skipped + zstd(b"1\n") + skipped + zstd(b"2\n") + skipped
    assert events(whole) == ["1", "2"]
    assert "zstd data is truncated" in refused(whole[:-1])


@pytest.mark.parametrize("extension", ["gz", "zst", "xz", "bz2"])
def test_a_flipped_bit_in_a_written_file_never_gives_another_trace(extension):
    chance = random.Random(5)
    name = f"a.oracleGeneral.{extension}"
    poolbench("convert", saved(lines(chance.randrange(1000) for _ in range(2000))), "-o", name)
    whole = Path(name).read_bytes()
    written = poolbench("convert", name, "-o", "-").stdout.encode()
    places = [*range(12), *range(len(whole) - 8, len(whole)), *chance.sample(range(len(whole)), 20)]
    refusals = 0
    for place in places[::5] if SANITIZED else places:
        damaged = bytearray(whole)
        damaged[place] ^= 1 << chance.randrange(8)
        done = subprocess.run(command("convert", saved(damaged, name), "-o", "-"),
                              capture_output=True)
        assert (done.returncode, done.stdout) in ((2, b""), (0, written)), place
        refusals += done.returncode == 2
    assert refusals > 4


@pytest.mark.parametrize("compression, extension", [("gzip", "gz"), ("zstd", "zst"), ("xz", "xz"),
                                                    ("bzip2", "bz2")])
def test_a_damaged_magic_number_is_told_from_a_wrong_extension(compression, extension):
    damaged = bytearray(COMPRESSORS[compression](bytes(range(200))))
    damaged[1] ^= 4
    assert f"{compression} data is truncated or damaged" in refusal(
        "inspect", saved(damaged, f"a.{extension}"), "--format", "int32-be")
    assert as_json("inspect", saved("1\n2\n3\n4\n", f"a.{extension}"))["references"] == 4
