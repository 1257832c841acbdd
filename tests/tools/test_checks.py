"""The checks' own machinery: timed stages, skips, and the part of the tests that a pass draws."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import skips
from harness import ROOT

LIST = """\
any: no moon
  test_sky::test_listed  test_gone::*
  Sky::Listed
sanitized: too slow
  test_sky::test_slow
"""
UNIT_TESTS = """\
#include <gtest/gtest.h>
TEST(Sky, Runs) { EXPECT_EQ(1 + 1, 2); }
TEST(Sky, Listed) { GTEST_SKIP() << "no moon tonight"; }
TEST(Sky, Unlisted) { GTEST_SKIP() << "no moon tonight"; }
TEST(Sky, DISABLED_Forgotten) { FAIL(); }
"""


def script(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"#!/bin/bash\n{text}\n")
    Path(path).chmod(0o755)


@pytest.fixture(autouse=True)
def project(in_empty_folder):
    """The real scripts, around tests of its own. It installs and compiles nothing."""
    for name in (".ci/run", "tools/common.sh", "tools/test", "tools/sanitize", "pytest.ini",
                 "tests/conftest.py", "tests/support/skips.py"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, name)
    Path("tests/allowed_skips.txt").write_text(LIST)
    with open("tools/common.sh", "a") as common:
        for name in "install_packages", "install_engines", "configure", "build":
            common.write(f"{name}() {{ :; }}\n")
        common.write("nproc() { echo 1; }\n")
    for folder in "build", "build-asan", "build-tsan":
        script(f"{folder}/tests/unit_tests",
               'report=${2#*xml:}; mkdir -p "${report%/*}"; echo "<testsuites/>" > "$report"')
    for name in "build/poolbench", "build-asan/tests/sources/fuzz/fuzz_traces", "tools/lint":
        script(name, "")


def shell(line, status=0, **environment):
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith(("POOLBENCH_", "PYTEST_")) or name == "POOLBENCH_PYTHON"}
    done = subprocess.run(["bash", "-c", line], env=inherited | environment, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)
    assert done.returncode == status, done.stdout
    return done.stdout


def write_tests(path="tests/test_sky.py", **bodies):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("import os, pytest\n" + "".join(
        f"def test_{name}(): {body}\n" for name, body in bodies.items()))


def cli_tests(status=0, **environment):
    return shell("source tools/common.sh; cli_tests build -n 0", status, POOLBENCH_CHECK_SKIPS="1",
                 **environment)


def ci(status):
    """Its output, and the stages in its last table."""
    output = shell("git init -q; git -c user.name=a -c user.email=a@b commit -qm a --allow-empty; "
                   ".ci/run", status)
    *table, verdict = output.rpartition("\n\n")[2].splitlines()
    assert re.fullmatch(rf"CI {'FAILED' if status else 'passed'} in \d+ s\.", verdict)
    assert [output.count(line + "\n") for line in table] == [2] * len(table)
    return output, [re.sub(r"== | +\d+ s ?", "", line) for line in table]


@pytest.mark.parametrize("name, body, environment, status", [
    ("listed", "pytest.skip('no moon tonight')", {}, 0),
    ("unlisted", "pytest.skip('no moon tonight')", {}, 1),
    ("listed", "pytest.skip('no sun')", {}, 1),
    ("listed", "pytest.xfail('it is broken')", {}, 1),
    ("slow", "pytest.skip('too slow')", {"POOLBENCH_SANITIZED": "1"}, 0),
    ("slow", "pytest.skip('too slow')", {}, 1)])
def test_a_skip_needs_its_test_reason_and_run_on_the_list(name, body, environment, status):
    write_tests(**{name: body})
    assert (f"test_sky::test_{name}: " in cli_tests(status, **environment)) == bool(status)


def test_a_skipped_module_is_a_skip():
    write_tests(runs="pass")
    Path("tests/test_sea.py").write_text("import pytest\npytest.importorskip('no_such_module')\n")
    assert re.search(r"test_sea: could not import 'no_such_module'", cli_tests(status=1))


def test_skipped_and_disabled_unit_tests_count_too():
    subprocess.run(["g++", "-x", "c++", "-", "-o", "build/tests/unit_tests", "-lgtest_main",
                    "-lgtest"], input=UNIT_TESTS, text=True, check=True)
    line = "source tools/common.sh; nproc() { echo 2; }; unit_tests build"
    assert sorted(shell(line, 1, POOLBENCH_CHECK_SKIPS="1").splitlines()[-2:]) == [
        "  Sky::DISABLED_Forgotten: it is disabled", "  Sky::Unlisted: no moon tonight"]
    shell(line + " --gtest_filter=*Runs:*.Listed", POOLBENCH_CHECK_SKIPS="1")


def test_the_list_names_only_tests_that_exist():
    names = [f"{path.stem}::{name}" for path in ROOT.glob("tests/*/test_*.py")
             for name in re.findall(r"^def (test_\w+)", path.read_text(), re.M)]
    names += ["::".join(name) for path in ROOT.glob("tests/*/*_test.cpp")
              for name in re.findall(r"^TEST\w*\((\w+), (\w+)", path.read_text(), re.M)]
    patterns = [pattern for _, pattern, _ in skips.allowed_skips()]
    assert patterns
    assert [each for each in patterns
            if not any(skips.fnmatchcase(name, each) for name in names)] == []


@pytest.mark.parametrize("body, status", [("pass", 0), ("assert False", 1)])
def test_tools_test_ends_with_what_it_left_out(body, status):
    write_tests(a="pytest.skip('no sun')", b="pytest.skip('no moon')", c="pytest.skip('no moon')",
                d=body)
    assert shell("tools/test", status).endswith(
        "These tests were left out:\n     2  no moon\n     1  no sun\n")


def test_the_quarters_have_each_test_once():
    write_tests(**{f"n{each}": f"open({str(Path.cwd() / 'ran')!r}, 'a').write('{each}')"
                   for each in range(9)})
    for first in "0123":
        cli_tests(POOLBENCH_TEST_EVERY="4", POOLBENCH_TEST_FROM=first)
    assert Path("ran").read_text() == "048" "15" "26" "37"
    assert "must be from 0" in cli_tests(4, POOLBENCH_TEST_EVERY="4", POOLBENCH_TEST_FROM="4")


def test_ci_times_every_stage_and_draws_its_quarter_from_the_commit():
    write_tests("tests/os/test_threads.py", **{
        f"n{each}": f"open({str(Path.cwd())!r} + '/' + os.environ['POOLBENCH_BUILD'] + '/ran', 'a')"
                    f".write('{each}')" for each in range(4)})
    output, stages = ci(0)
    assert stages == ["install", "build", "unit tests", "CLI tests", "gate", "lint", "ASan build",
                      "ASan unit tests", "ASan CLI tests", "fuzz", "TSan build", "TSan unit tests",
                      "TSan CLI tests"]
    quarter = str(int(shell("git rev-parse HEAD")[0], 16) % 4)
    assert f"POOLBENCH_TEST_EVERY=4 POOLBENCH_TEST_FROM={quarter} tools/sanitize" in output
    assert [Path(f"build{each}/ran").read_text() for each in ("", "-asan", "-tsan")] == [
        "0123", quarter, "0123"]


def test_ci_stops_at_an_unlisted_skip():
    write_tests(unlisted="pytest.skip('no moon')")
    assert ci(1)[1] == ["install", "build", "unit tests", "CLI tests FAILED"]


def test_a_stage_fails_with_any_of_its_commands():
    output = shell("source tools/common.sh; work() { (exit 7); echo went on; }; stage a work; "
                   "echo went on", status=7)
    assert re.fullmatch(r"== a\n== a +\d+ s  FAILED\n", output)
