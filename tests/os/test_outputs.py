"""Outputs in awkward places: refused before the run, or written, or else rescued."""
import json
import os
import socket
import struct
import subprocess
from pathlib import Path

import pytest

from harness import command, poolbench, refusal
from sandbox import with_mounts

WORK = ["run", "--engine", "sim", "--workload", "loop:pages=3:refs=9", "--policy", "lru"]
RUN = " ".join(WORK)
# The test's own folder is closed to other users, so theirs is a mount on top of /mnt.
OPEN_FOLDER = "mount -t tmpfs -o mode=755 none /mnt; cd /mnt"


def hits(text):
    return json.loads(text)["runs"][0]["hits"]


@pytest.mark.parametrize("folder", ["rw", "ro"])
def test_a_bind_mounted_file_is_written(folder):
    Path("real").write_text("longer than the result " * 1000)
    with_mounts("mkdir in; mount -t tmpfs none in; touch in/r; mount --bind real in/r\n"
                f"mount -o remount,bind,{folder} in", f"poolbench {RUN} --json in/r; ls -A in > ls")
    assert hits(Path("real").read_text()) == 6 and Path("ls").read_text() == "r\n"


@pytest.mark.parametrize("mode", ["1777", "777", "755"])
def test_a_file_of_another_user_is_written_and_stays_theirs(mode):
    done = with_mounts(
        f"{OPEN_FOLDER}; chmod {mode} .; echo old > r; chown 12:34 r; chmod 666 r",
        f"as_nobody {RUN} --json r > /dev/null; ls -A; stat -c %u:%g:%a r; cat r")
    listing, rights, text = done.stdout.split("\n", 2)
    assert (listing, rights, hits(text)) == ("r", "12:34:666", 6)


@pytest.mark.parametrize("setup, user, cause", [
    ("chmod 1777 .; touch r", "as_nobody", "Permission denied"),
    ("touch r; mount --bind -o ro r r", "poolbench", "Read-only"),
    ("touch r; chattr +a r", "poolbench", "not permitted"),
    ("mkfifo -m 600 r", "as_nobody", "Permission denied"),
    ("mount -o remount,size=4k .; echo > full", "poolbench", "No space")])
def test_what_cannot_be_written_is_refused_first(setup, user, cause):
    assert cause in with_mounts(f"{OPEN_FOLDER}; {setup}", f"{user} {RUN} --json r", 2).stderr


def test_descriptors_and_sockets_are_checked_first():
    assert "Bad file descriptor" in refusal(*WORK, "--json", "/dev/fd/99")
    assert "Bad file descriptor" in refusal(*WORK, "--json", "/dev/stdin")
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("s")
        assert "cannot write s" in refusal(*WORK, "--json", "s")


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
def test_root_keeps_the_owner_and_still_replaces_atomically():
    Path("r").write_text("old")
    os.chown("r", 12, 34)
    with open("r") as reader:
        poolbench(*WORK, "--json", "r")
        assert reader.read() == "old"
    assert (os.stat("r").st_uid, os.stat("r").st_gid, hits(Path("r").read_text())) == (12, 34, 6)


def test_an_access_list_is_kept():
    entries = [(1, 6, -1), (2, 6, 12), (4, 0, -1), (16, 6, -1), (32, 0, -1)]  # user 12 may write
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
    Path("r").touch()
    try:
        os.setxattr("r", "system.posix_acl_access", access)
    except OSError:
        pytest.skip("the test folder has no access lists: set TMPDIR to one that has")
    poolbench(*WORK, "--json", "r")
    assert os.getxattr("r", "system.posix_acl_access") == access


@pytest.mark.parametrize("name", [
    "link", "chain", "fds/1", "/dev//./stdout", "/proc/thread-self/fd/1", "log", "parent"])
def test_every_name_for_a_log_appends_to_it(name):
    Path("log").write_text("earlier\n")
    os.symlink("/dev/stdout", "link")
    os.symlink("link", "chain")
    os.symlink("/dev/fd", "fds")
    with open("log", "a") as log:
        os.symlink(f"/proc/{os.getpid()}/fd/{log.fileno()}", "parent")
        subprocess.run(command(*WORK, "--json", name), check=True,
                       stdout=subprocess.DEVNULL if name == "parent" else log)
    earlier, text = Path("log").read_text().split("\n", 1)
    assert (earlier, hits(text)) == ("earlier", 6)


def test_standard_output_may_not_be_added_to_an_input():
    Path("t").write_text("1\n")
    with open("t", "a") as trace:
        done = subprocess.run(command("convert", "t", "-o", "-"), stdout=trace)
    assert (done.returncode, Path("t").read_text()) == (2, "1\n")


def rescued(message):
    return Path(message.split("its content is saved in ")[1].splitlines()[0]).read_text()


@pytest.mark.parametrize("verb", ["run", "curve"])
def test_results_are_rescued_when_their_folder_goes_during_the_run(verb):
    os.mkdir("out")
    os.mkfifo("trace")
    with subprocess.Popen(
            command(verb, "trace", "--engine", "sim", "--frames", 2, "--json", "out/r.json"),
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
            env={**os.environ, "TMPDIR": "."}) as child:
        with open("trace", "w") as trace:  # opens once the outputs have been checked
            os.rmdir("out")
            trace.write("1\n2\n1\n")
        errors = child.communicate()[1]
    assert child.returncode == 3 and hits(rescued(errors)) == 1


def test_a_pipe_that_closed_loses_no_output():
    reading, writing = os.pipe()
    os.close(reading)
    done = poolbench(*WORK, "--json", f"/dev/fd/{writing}", "--csv", "r.csv", pass_fds=[writing],
                     status=3, env={**os.environ, "TMPDIR": "."})
    os.close(writing)
    assert hits(rescued(done.stderr)) == 6 and Path("r.csv").exists()


def test_a_full_disk_under_a_bind_mount_spoils_neither_the_old_file_nor_the_results():
    done = with_mounts(
        "mkdir small; mount -t tmpfs -o size=4k none small; echo old > small/r; touch r\n"
        "mount --bind small/r r",
        f"TMPDIR=. poolbench {RUN} --frames 3,4,5,6,7,8 --json r > /dev/null || cat r")
    assert done.stdout == "old\n" and hits(rescued(done.stderr)) == 6
