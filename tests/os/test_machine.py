"""What the program makes of the machine: its file systems, memory limits and processor."""
import json
from pathlib import Path

import pytest

from harness import SANITIZED
from sandbox import with_mounts

SMALL = "run --refs '1 2 3 1' --policy lru --frames 2 --json -"


def overlay_on(kind):
    return ("mkdir base top\n" + (f"mount -t {kind} none base\n" if kind else "")
            + "mkdir base/{l,u,w}\n"
            "mount -t overlay -o lowerdir=base/l,upperdir=base/u,workdir=base/w none top")


@pytest.mark.parametrize("kind, io", [
    ("tmpfs", "direct"), ("tmpfs", "buffered"), ("ramfs", "direct")])
def test_an_overlay_on_memory_is_memory_backed(kind, io):
    done = with_mounts(overlay_on(kind), f"poolbench {SMALL} --io {io} --data-dir top")
    [cell] = json.loads(done.stdout)["runs"]
    assert (cell["io"], cell["memory_backed"]) == ("buffered", True)
    assert "memory-backed" in done.stderr


def test_an_overlay_is_what_its_disk_is():
    found = [json.loads(with_mounts(setup, f"poolbench {SMALL} --data-dir {folder}").stdout)
             for setup, folder in [("true", "."), (overlay_on(None), "top")]]
    assert len({(each["runs"][0]["io"], each["runs"][0]["memory_backed"]) for each in found}) == 1


def in_cgroup(membership, files, options, status):
    """With made-up files. 60 frames of 1 MiB, over 64 pages."""
    Path("membership").write_text(membership)
    for name, text in files.items():
        Path("tree", name).parent.mkdir(parents=True, exist_ok=True)
        Path("tree", name).write_text(f"{text}\n")
    return with_mounts(
        "mount --bind tree /sys/fs/cgroup; mount --bind membership /proc/$$/cgroup",
        'exec "$0" run --workload loop:pages=64:refs=64 --page-size 1MiB --frames 60 --policy lru '
        f"--io buffered {options}", status).stderr


@pytest.mark.parametrize("membership, files", [
    ("0::/\n", {"memory.max": 50 << 20}),
    ("0::/a/b:c\n", {"a/b:c/memory.max": 50 << 20}),
    ("0::/a/b\n", {"a/memory.max": 50 << 20, "a/b/memory.max": "max"}),
    ("0::/a\n", {"a/memory.high": 50 << 20, "a/memory.max": "max"}),
    ("5:cpu:/\n4:memory:/a\n0::/\n", {"memory/a/memory.limit_in_bytes": 50 << 20}),
    ("4:memory:/docker/1f\n", {"memory/memory.limit_in_bytes": 50 << 20}),
    ("4:memory:/\n", {"memory/memory.stat": f"rss 5\nhierarchical_memory_limit {50 << 20}"})])
def test_frames_must_fit_the_cgroup(membership, files):
    assert "the cgroup's limit of 50.0 MiB" in in_cgroup(membership, files, "", 2)


def test_other_cgroups_and_sim_are_not_limited():
    files = {"a/memory.max": "max", "b/memory.max": 1 << 20}
    in_cgroup("0::/a\n", files, "", 0)
    in_cgroup("0::/b\n", files, "--engine sim", 0)


@pytest.mark.skipif(SANITIZED, reason="sanitizers take memory of their own")
def test_a_data_file_in_memory_counts_against_the_limit():
    files = {"memory.max": 100 << 20}
    assert "data file" in in_cgroup("0::/\n", files, "--data-dir /dev/shm", 2)
    in_cgroup("0::/\n", files, "--data-dir /dev/shm --limit 40", 0)


def processor_of(*cores):
    Path("cpuinfo").write_text(
        "".join(f"processor\t: {at}\n{core}\n\n" for at, core in enumerate(cores)))
    done = with_mounts("mount --bind cpuinfo /proc/cpuinfo", f"poolbench {SMALL} --engine sim")
    return json.loads(done.stdout)["machine"]["cpu"]


def test_processors_are_told_apart():
    def arm(maker, part, more="BogoMIPS\t: 50.00"):
        return f"{more}\nCPU implementer\t: {maker}\nCPU architecture: 8\nCPU part\t: {part}"
    vague = "model name\t: ARMv8 Processor rev 1 (v8l)"
    first, second = arm("0x41", "0xd0c"), arm("0x41", "0xd40")
    machines = [[first], [second], [first, second], [arm("0x61", "0xd0c")],
                [arm("0x41", "0xd03", vague)], [arm("0x41", "0xd05", vague)],
                ["cpu\t\t: POWER9"], ["cpu\t\t: POWER10"], ["marchid\t: 0x7"], ["marchid\t: 0x8"]]
    assert len({processor_of(*cores) for cores in machines}) == len(machines)
    assert processor_of(first) == processor_of(first, arm("0x41", "0xd0c", "BogoMIPS\t: 49.00"))
    intel = "cpu family\t: 6\nmodel\t\t: 85\nmodel name\t: Xeon: 2\ncpu MHz\t\t: "
    assert processor_of(intel + "900", intel + "2100") == "Xeon: 2"
