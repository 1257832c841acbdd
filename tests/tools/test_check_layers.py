"""tools/check_layers.py, on a small project with one fault at a time."""
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT

SOUND = {
    "docs/architecture.md": "```text\n  low/            Words\n  high/  a/ b/    More\n```\n",
    "src/low/word.hpp": "#include <string>\n",
    "src/high/top.hpp": '#include "low/word.hpp"\n',
    "src/high/a/first.hpp": '#include "high/top.hpp"\n',
    "src/high/b/second.hpp": '#include "high/a/first.hpp"\n#include "high/b/second.hpp"\n'}


def check(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    done = subprocess.run([sys.executable, ROOT / "tools/check_layers.py", "."], text=True,
                          capture_output=True)
    return done.returncode, done.stderr


def test_includes_that_run_one_way_pass():
    assert check(SOUND) == (0, "")


@pytest.mark.parametrize("name, text, fault", [
    ("src/low/x.cpp", '\n#include "high/top.hpp"', "src/low/x.cpp:2: low may not include high/top"),
    ("src/low/x.cpp", "#  include <high/top.hpp>", "low may not include high/top.hpp"),
    ("src/high/a/x.c", '#include "high/b/second.hpp"', "high/a may not include high/b/second.hpp"),
    ("src/high/a/x.c", '#include "../b/second.hpp"', "high/a may not include high/b/second.hpp"),
    ("src/high/x.hpp", '#include "a/first.hpp"', "high may not include high/a/first.hpp"),
    ("include/poolbench/x.h", '#include "low/word.hpp"', "include may not include low/word.hpp"),
    ("policies/x.cpp", '#include "low/word.hpp"', "policies may not include low/word.hpp"),
    ("src/high/c/x.cpp", "", "src/high/c/x.cpp: its folder is not in the picture"),
    ("docs/architecture.md", "```\n  low/ gone/ A\n  high/ a/ b/ B\n```", "src/low/gone is in")])
def test_a_fault_is_named(name, text, fault):
    status, message = check({**SOUND, name: text})
    assert status == 1 and fault in message and message.count("\n") == 1
