"""A tar or zip archive of one file is that file. Any other is refused, and never half read."""
import gzip
import io
import os
import random
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest
from harness import ROOT, SANITIZED, as_json, command, poolbench, refusal
from trace_samples import COMPRESSORS, events, inspected, lines, refused, saved, zstd

TRACE = b"1 w\n2\n1\n"
EVENTS = ["1 w", "2", "1"]


def tar(files, form=tarfile.PAX_FORMAT):
    """A name that ends in a slash is a folder."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            entry.type = tarfile.DIRTYPE if name.endswith("/") else tarfile.REGTYPE
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


class Pipe(io.BytesIO):
    """Without seeking, a zip's sizes and checksums come after the data."""

    def seek(self, *_):
        raise OSError


def zipped(files, method=zipfile.ZIP_DEFLATED, medium=io.BytesIO):
    packed = medium()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return packed.getvalue()


PACKERS = {
    "tar": tar,
    "gnu tar": lambda files: tar(files, tarfile.GNU_FORMAT),
    "tgz": lambda files: gzip.compress(tar(files), 1),
    "zip": zipped,
    "stored zip": lambda files: zipped(files, zipfile.ZIP_STORED),
    "streamed zip": lambda files: zipped(files, medium=Pipe),
    "streamed stored zip": lambda files: zipped(files, zipfile.ZIP_STORED, Pipe),
}


def test_a_trace_as_tencent_publishes_it():
    found = as_json("inspect", ROOT / "tests/inputs/one-member.tgz")
    assert (found["references"], found["distinct_pages"], found["writes"]) == (2, 2, 1)


@pytest.mark.parametrize("packer", PACKERS)
def test_one_file_among_folders_and_litter(packer):
    packed = PACKERS[packer]({
        "day/": b"", "day/._a": b"\0\5\26\7", "day/.DS_Store": b"9\n",
        "day/été " + "a" * 120: TRACE, "__MACOSX/": b"", "__MACOSX/day/b": b"9\n", "._日": b"9\n"})
    assert events(packed) == EVENTS
    assert poolbench("convert", "-", "-o", "-", stdin=packed).stdout.splitlines()[-3:] == EVENTS


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_compression_inside_and_outside(compression):
    compress = COMPRESSORS[compression]
    found = inspected(compress(tar({"a": compress(TRACE)})))
    assert found["first_events"] == EVENTS
    assert found["compression"] == f"{compression}, tar, {compression}"
    assert events(zipped({"a.tar": compress(tar({"a": TRACE}))})) == EVENTS


@pytest.mark.parametrize("recipe", [
    "tar -cf - --format=v7 day", "tar -cSf - day", "tar -cSf - --format=pax day",
    "zip -qr - day | cat", "zip -q - - < day/a | cat", "zip -qr -fz a.zip day; cat a.zip",
    "echo note | zip -qrz -Z bzip2 a.zip day; cat a.zip"])
def test_archives_as_the_tools_make_them(recipe):
    os.mkdir("day")
    os.truncate(saved(b"\0\0\0\1", "day/a"), 40_000)  # it ends in a hole
    if recipe.startswith("tar"):
        os.symlink("a", "day/latest")
        os.link("day/a", "day/same")
    packed = subprocess.run(recipe, shell=True, check=True, capture_output=True).stdout
    assert events(packed, "--format", "int32-be") == ["1"] + ["0"] * 9_999


@pytest.mark.parametrize("packer", PACKERS)
def test_several_files_are_named(packer):
    packed = PACKERS[packer]({"README": b"<p>Two days.", "été": TRACE, "b\x1b": b""})
    for message in refused(packed), refusal("inspect", "-", "--limit", 1, stdin=packed):
        assert "several files (README, été, b\\x1b)" in message
        assert ("unzip -p" if "zip" in packer else "tar -xOf") in message


def test_a_long_list_of_files_is_cut():
    assert "8, 9, and more)" in refused(tar({str(number): TRACE for number in range(30)}))


@pytest.mark.parametrize("packer", ["tgz", "stored zip"])
def test_a_second_file_far_into_the_archive(packer):
    long = b"1\n2\n" + (b"#" * 1023 + b"\n") * 17_000 + b"3\n"
    assert events(PACKERS[packer]({"a": long})) == ["1", "2", "3"]
    packed = PACKERS[packer]({"a": long, "b": TRACE})
    assert "several files (a, b)" in refused(zstd(packed), "--limit", 1)
    assert "several files (a, b)" in refusal("inspect", "-", stdin=packed)


@pytest.mark.parametrize("packer", ["tar", "tgz", "zip"])
def test_joined_archives_are_not_half_read(packer):
    message = refused(PACKERS[packer]({"a": TRACE}) * 2)
    assert ("does not match" if packer == "zip" else "several files") in message


@pytest.mark.parametrize("packer, second_header", [("tar", b"second"), ("zip", b"PK\3\4")])
def test_a_second_file_is_not_lost_with_its_header(packer, second_header):
    packed = PACKERS[packer]({"first": TRACE, "second": TRACE})
    place = packed.index(second_header, 1)
    assert "truncated or damaged" in refused(packed[:place] + b"X" + packed[place + 1:])
    assert "truncated or damaged" in refused(packed[:place])


@pytest.mark.parametrize("packer", [name for name in PACKERS if "tar" not in name])
def test_damage_never_changes_the_events(packer):
    chance = random.Random(7)
    pages = [str(chance.randrange(1000)) for _ in range(300)]
    whole = PACKERS[packer]({"a": lines(pages)})
    for place in chance.sample(range(4, len(whole)), 4 if SANITIZED else 15):
        damaged = bytearray(whole)
        damaged[place] ^= 1
        done = subprocess.run(command("convert", "-", "-o", "-"), input=damaged,
                              capture_output=True)
        assert done.returncode == 2 or done.stdout.decode().splitlines()[-300:] == pages, place
        assert "truncated" in refused(whole[:place])


def test_the_checksum_around_a_tar_is_reached():
    damaged = bytearray(gzip.compress(tar({"a": TRACE}) + bytes(2**20)))
    damaged[-8] ^= 1
    assert "gzip data is truncated or damaged" in refused(damaged)


@pytest.mark.parametrize("data, cause", [
    (zipped({"[Content_Types].xml": b"<a/>", "xl/workbook.xml": b"<a/>"}), "spreadsheet"),
    (zipped({"docProps/app.xml": b"<a/>", "xl/worksheets/sheet1.xml": b"<a/>"}), "spreadsheet"),
    (zipped({"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"}), "spreadsheet"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "spreadsheet"),
    (zipped({}), "holds no file"),
    (tar({"day/": b"", "day/.DS_Store": TRACE}), "holds no file"),
    (b"7z\xbc\xaf\x27\x1c\0\4", "unpack it first"),
    (zipped({"a": zipped({"b": tar({"c": gzip.compress(gzip.compress(TRACE))})})}), "too many"),
    (b"?" + tar({"a": TRACE})[1:], "truncated or damaged"),
], ids=range(9))
def test_what_is_not_read_says_why(data, cause):
    assert cause in refused(data)


def test_zips_that_need_a_password_or_another_method():
    subprocess.run(["zip", "-qP", "word", "a.zip", saved(TRACE)], check=True)
    assert "encrypted; unpack it" in refused(Path("a.zip").read_bytes())
    deflate64 = bytearray(zipped({"a": TRACE}))
    deflate64[8] = 9
    assert "unusual compression; unpack it" in refused(deflate64)
