"""Compressed files and archives are read whole, or refused."""
import io
import random
import re
import subprocess
import tarfile
import zipfile

import pytest
from harness import SANITIZED, command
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


def test_archives_of_files():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a", "1\n")
    assert "zip archive" in refused(packed.getvalue())
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.add(saved("1\n"))
    assert "tar archive" in refused(packed.getvalue())
