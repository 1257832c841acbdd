"""An installed copy, used from outside the checkout."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, ROOT, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitized build is not for installing")


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def test_the_program_runs_a_sample_experiment_and_plots_with_its_own_copy(prefix):
    program = prefix / "bin/poolbench"
    output_of(program, "run", "--config", prefix / "share/poolbench/traces/sqlite.ini",
              "--limit", "5000", "--json", "r.json")
    with open(prefix / "share/poolbench/plotting/__main__.py", "r+") as script:
        source = script.read()
        script.seek(0)
        script.write("open('installed copy ran', 'w').close()\n" + source)
    output_of(program, "plot", "r.json", "-o", "r.svg")
    assert sorted(os.listdir()) == ["installed copy ran", "r.json", "r.svg"]


def test_the_program_runs_a_policy_in_python_with_its_own_copy(prefix):
    shared = prefix / "share/poolbench"
    assert (shared / "python/poolbench/__init__.pyi").exists()
    with open(shared / "python/poolbench/__init__.py", "a") as package:
        package.write("Policy.source = 'the installed copy'\n")
    assert "the installed copy" in output_of(prefix / "bin/poolbench", "list", "--json", "-",
                                             "--plugin", shared / "examples/python_lru.py")


def test_building_the_program_alone_leaves_all_that_is_installed():
    if not (BUILD / "build.ninja").exists():
        pytest.skip("needs a build that Ninja made")
    commands = output_of("ninja", "-C", BUILD, "-t", "commands", "poolbench")
    script = (BUILD / "cmake_install.cmake").read_text()
    built = re.findall(f'FILES "{re.escape(str(BUILD))}/([^"/]+)"', script)
    assert len(built) > 3
    assert [name for name in built if name not in commands] == ["poolbenchConfigVersion.cmake"]


def test_a_consumer_embeds_the_pool_and_builds_a_plugin(prefix):
    output_of("cmake", "-G", "Ninja", "-S", ROOT / "tests/docs/consumer", "-B", "build",
              f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", "build")
    assert output_of("build/embed", "a.db", "lru-k") == "102 7\n"
    plugin = "build/libsecond_chance.so"
    assert output_of("build/embed", "b.db", "second-chance", plugin) == "102 7\n"
    assert output_of("build/embed_with_policy", "c.db", "second-chance:chances=2") == "102 7\n"
    other = BUILD / "tests/support/plugins/plain_lru.so"
    assert output_of("build/embed_with_policy", "d.db", "plain-lru", other) == "102 7\n"
    for command, cause in [
            (["build/embed", "e.db", "second-chance"], "unknown policy"),
            (["build/embed_with_policy", "e.db", "lru", plugin], "already named 'second-chance'")]:
        assert cause in subprocess.run(command, capture_output=True, text=True).stderr
    assert Path("a.db").stat().st_size == 10 * 4096


def test_the_man_page_has_every_option(prefix):
    page = (prefix / "share/man/man1/poolbench.1").read_text().replace("\\-", "-")
    words = output_of(prefix / "bin/poolbench", "run", "--help").split()
    options = {word.rstrip(",.") for word in words if word.startswith("--")}
    assert len(options) > 20 and all(option in page for option in options)


@pytest.mark.parametrize("line, offered", [
    ("ins", ["inspect"]), ("run --eng", ["--engine"]), ("run --engine ''", ["disk", "sim"]),
    ("run --policy opt,lru-k", ["opt,lru-k", "opt,lru-k-queues"]), ("generate fl", ["flood"]),
    ("generate flood -o fl", []), ("run --resume --js", ["--json"])])
def test_completion(prefix, line, offered):
    script = (f'source "$0"; COMP_WORDS=(poolbench {line});'
              'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _poolbench; echo "${COMPREPLY[@]}"')
    completion = prefix / "share/bash-completion/completions/poolbench"
    assert output_of("bash", "-c", script, completion).split() == offered
