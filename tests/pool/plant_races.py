#!/usr/bin/env python3
"""Plants races in a copy of the thread-safe pool, one at a time, and checks that its tests catch
each. It takes minutes, so CI does not run it. Run it after changing src/pool/concurrent."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TESTS = "Latchings/Concurrent.*:Concurrent*:*OrStale/lru:*OrStale/clock-*OneThread*"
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


def objection(copy):
    """How the tests fail, or None."""
    subprocess.run(["bash", "-c", "source tools/common.sh; build_for_races unit_tests"], cwd=copy,
                   check=True, stdout=subprocess.DEVNULL)
    try:
        done = subprocess.run(
            [copy / "build-tsan/tests/unit_tests", "--gtest_fail_fast", f"--gtest_filter={TESTS}"],
            capture_output=True, text=True,
            timeout=30, env={**os.environ, "TSAN_OPTIONS": "halt_on_error=1"})
    except subprocess.TimeoutExpired:
        return "it hangs"
    if done.returncode == 0:
        return None
    sanitizer = re.search(r"ThreadSanitizer: [a-zA-Z -]+[a-zV]", done.stderr)
    test = re.findall(r"\[ RUN +] (\S+)", done.stdout)[-1]
    return f"{sanitizer[0] if sanitizer else 'it fails'}, in {test}"


def main():
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(ROOT, f"{folder}/copy",
                                    ignore=shutil.ignore_patterns(".git", "build", "build-*")))
        if failure := objection(copy):
            sys.exit(f"with no race planted, {failure}")
        missed = 0
        for race in sys.argv[1:] or RACES:
            name, right, wrong = RACES[race]
            path = copy / "src/pool/concurrent" / name
            source = path.read_text()
            assert source.count(right) == 1, f"{name} has changed: plant '{race}' anew"
            path.write_text(source.replace(right, wrong))
            failure = objection(copy)
            path.write_text(source)
            print(f"{race}: {failure or 'NOT CAUGHT'}", flush=True)
            missed += not failure
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
