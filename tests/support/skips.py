"""Reads what was skipped from the JUnit reports of pytest and GoogleTest.

    skips.py tell REPORT...     counts the skipped tests by reason
    skips.py check REPORT...    fails on a skip that tests/allowed_skips.txt does not list
"""
import os
import re
import sys
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path
from xml.etree import ElementTree

LIST = Path(__file__).resolve().parents[1] / "allowed_skips.txt"


def skips_in(report):
    """Each skipped test, as `module::name` or `Suite::Name`, with its reason."""
    for case in ElementTree.parse(report).iter("testcase"):
        test = f"{case.get('classname', '').split('.')[-1]}::{case.get('name')}"
        skipped = case.find("skipped")
        if case.get("status") == "notrun":
            yield test, "it is disabled"
        elif skipped is not None:
            reason = skipped.get("message", "")
            if reason == "collection skipped":  # a whole module
                reason = skipped.text.partition("Skipped: ")[2][:-2]
            reason = re.sub(r"^\S+:\d+\n", "", reason)  # GoogleTest begins with the place
            yield test, " ".join(reason.split()) or "no reason is given"


def allowed_skips():
    """The run, the pattern of tests and the start of the reason, for each entry of the list."""
    for run, reason, patterns in re.findall(r"^(\w+): (.+)\n((?: .*\n)+)", LIST.read_text(), re.M):
        yield from ((run, pattern, reason) for pattern in patterns.split())


def is_allowed(test, reason):
    runs = ("any", "sanitized") if os.environ.get("POOLBENCH_SANITIZED") else ("any",)
    return any(run in runs and fnmatchcase(test.partition("[")[0], pattern)
               and reason.startswith(start) for run, pattern, start in allowed_skips())


def tell(skips):
    print("\nThese tests were left out:" if skips else "\nNo test was left out.")
    for reason, count in Counter(reason for _, reason in skips).most_common():
        print(f"{count:6}  {reason}")


def check(skips):
    unlisted = [f"  {test}: {reason}" for test, reason in skips if not is_allowed(test, reason)]
    if unlisted:
        sys.exit("\n".join([f"These were skipped, and tests/{LIST.name} does not allow it:",
                            *unlisted]))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    {"tell": tell, "check": check}[sys.argv[1]](
        [skip for report in sys.argv[2:] for skip in skips_in(report)])
