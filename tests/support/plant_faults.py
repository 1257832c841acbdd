#!/usr/bin/env python3
"""Plants faults in a copy of the thread-safe pool and the kernels, one at a time, and checks that
the unit tests catch each. It takes minutes, so CI does not run it. Run it after changing either."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
POOL_TESTS = "Latchings/Concurrent.*:Concurrent*:*OrStale/lru:*OrStale/clock-*OneThread*"
RACES = {
    "a page is read while it is being written back": (
        "shared_core.cpp", "    load_counters_.writes_waited_for += transfer->is_write ? 1 : 0;\n",
        "    if (transfer->is_write) return {};\n"),
    "a frame is closed under a reader": (
        "shared_frame.cpp", "      kReaders | kWriter | (flushing", "      kWriter | (flushing"),
    "a writer enters during a flush": (
        "shared_frame.hpp", "kReaders | kFlushing :", "kReaders :"),
    "a hit does not check that its frame still holds the page": (
        "shared_frame.hpp", "State{word}.page() != page || (word & blockers)",
        "page == kNoPage || (word & blockers)"),
    "a hit on a page that has just left reaches the policy": (
        "ledger.cpp", "    if (request.page == departed_) return;\n", ""),
    "a lane's events are published without ordering": (
        "lane.hpp", "tail_.store(tail + 1, std::memory_order_release)",
        "tail_.store(tail + 1, std::memory_order_relaxed)"),
    "a wake-up is lost": (
        "shared_frame.cpp", "if ((word_.fetch_and(~flags) & kParked) != 0) wake();",
        "word_.fetch_and(~flags);")}
KERNEL_FAULTS = {
    "a fence is short of the drops that are put off": (
        "lru.cpp", "owed_[size] + delay_)", "owed_[size] + delay_ / 8)"),
    "compaction revives the places before a tail": (
        "use_log.hpp", "live_[word_of(marks.front())] &= ~(bit_of(marks.front()) - 1);", ""),
    "a page in its last stay is lost at a rebase": (
        "fifo.cpp", "last = last >= misses_ ?", "last = last > misses_ ?"),
    "a victim that was hit still counts as one": (
        "sieve.cpp", "ahead_.victims -= state == 1 &&", "ahead_.victims -= state == 2 &&"),
    "victims are still watched while the clock evicts at once": (
        "clock.cpp", "    stop_watching(queue_);\n", ""),
    "the clock's ring is taken for a queue": ("clock.cpp", "        straighten_ring();\n", ""),
    "ARC's tie goes the other way": ("arc.cpp", "(in_b2 && now.t1", "(in_b1 && now.t1"),
    "ARC's tie goes the other way in a lane": (
        "arc_lanes.hpp", "return in_b2 & (now", "return in_b1 & (now"),
    "a hit before a fence leaves as much room": (
        "shared_lists.hpp", "rooms[end][size] -= 1", "rooms[end][size] -= 0"),
    "the plain loop drops a lane": ("kernel.hpp", "Lanes{1, 2, 4, 8}", "Lanes{1, 2, 4, 0}")}
# The folder of each build, and what makes it. The one for races has only the threaded tests.
BUILDS = {"build-tsan": "build_for_races unit_tests",
          "build": "configure build -DPOOLBENCH_TESTS=ON; build build unit_tests"}
# Each folder of src, its build, its tests and its faults.
PLANS = [("pool/concurrent", "build-tsan", POOL_TESTS, RACES),
         ("replay/kernels", "build", "Each/KernelAgainstPool.*", KERNEL_FAULTS)]


def objection(copy, build, tests):
    """How the tests fail, or None."""
    subprocess.run(["bash", "-c", f"source tools/common.sh; {BUILDS[build]}"], cwd=copy,
                   check=True, stdout=subprocess.DEVNULL)
    try:
        done = subprocess.run(
            [copy / build / "tests/unit_tests", "--gtest_fail_fast", f"--gtest_filter={tests}"],
            capture_output=True, text=True,
            timeout=180, env={**os.environ, "TSAN_OPTIONS": "halt_on_error=1"})
    except subprocess.TimeoutExpired:
        return "it hangs"
    started = re.findall(r"\[ RUN +] (\S+)", done.stdout)
    assert started, f"{build} has no test that matches {tests}"
    if done.returncode == 0:
        return None
    failed = re.findall(r"\[ +FAILED +] ([^\s,]+)", done.stdout)
    sanitizer = re.search(r"ThreadSanitizer: [a-zA-Z -]+[a-zV]", done.stderr)
    return f"{sanitizer[0] if sanitizer else 'it fails'}, in {failed[0] if failed else started[-1]}"


def main():
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(ROOT, f"{scratch}/copy",
                                    ignore=shutil.ignore_patterns(".git", "build", "build-*")))
        missed = 0
        for folder, build, tests, faults in PLANS:
            if sys.argv[1:] and folder not in sys.argv[1:]:
                continue
            if failure := objection(copy, build, tests):
                sys.exit(f"with no fault planted, {failure}")
            for fault, (name, right, wrong) in faults.items():
                path = copy / "src" / folder / name
                source = path.read_text()
                assert source.count(right) == 1, f"{name} has changed: plant '{fault}' anew"
                path.write_text(source.replace(right, wrong))
                failure = objection(copy, build, tests)
                path.write_text(source)
                print(f"{fault}: {failure or 'NOT CAUGHT'}", flush=True)
                missed += not failure
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
