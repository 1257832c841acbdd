"""Policies from shared libraries, in `run` and `list`. The plugins are in tests/support/plugins."""
import json
import shutil
from pathlib import Path

import pytest
from harness import BUILD, ROOT, as_json, counts, poolbench, refusal, simulate

PLUGINS = BUILD / "tests/support/plugins"
WORKLOAD = ("--workload", "flood:hot=30:pages=200:scan=60:lookups=90:writes=0.3:refs=3k")


def plugin(name):
    return "--plugin", PLUGINS / f"{name}.so"


def test_builtin_sources_give_the_same_counts_as_plugins():
    specs = ["sieve", "lru-k:k=3:crp=4:retain=50", "lru-k:retain=all", "love-hate", "cflru",
             "random", "opt"]
    common = (*WORKLOAD, "--frames", "1,7,40", "--seed", 5, "--threads", 2)
    built_in = simulate(*common, "--policy", ",".join(specs))
    twins = simulate(*common, *plugin("twins"), "--policy", ",".join(f"twin-{s}" for s in specs))
    assert counts(twins) == counts(built_in)
    assert [cell["parameters"] for cell in twins] == [cell["parameters"] for cell in built_in]


@pytest.mark.parametrize("engine", ["sim", "disk"])
def test_the_examples_match_the_builtin_policies_that_they_imitate(engine):
    cells = as_json("run", *WORKLOAD, "--limit", 600, "--frames", 25, "--engine", engine,
                    "--io", "buffered", *plugin("plain_lru"), *plugin("second_chance"),
                    "--policy", "plain-lru,second-chance,second-chance:chances=3",
                    "--policy", "lru,clock:initial=0,clock:initial=0:max=3")["runs"]
    assert counts(cells[:3]) == counts(cells[3:])
    assert len({cell["misses"] for cell in cells}) == 3


@pytest.mark.parametrize("verb", ["run", "curve"])
def test_the_default_policies_include_those_of_every_plugin(verb):
    def policies(*arguments):
        cells = as_json(verb, "--engine", "sim", "--frames", 2, *arguments)["runs"]
        return list(dict.fromkeys(cell["policy"] for cell in cells))
    usual = policies("--refs", "1 2")
    assert policies("--refs", "1 2", *plugin("plain_lru"), *plugin("second_chance")) == [
        *usual, "plain-lru", "second-chance"]
    Path("x.ini").write_text(f"refs = 1 2\nplugin = {PLUGINS / 'plain_lru.so'}\n")
    assert policies("--config", "x.ini") == [*usual, "plain-lru"]
    assert policies("--config", "x.ini", "--policy", "lru") == ["lru"]


def test_a_plugin_joins_the_classic_workloads():
    assert [cell["policy"] for cell in simulate(*plugin("plain_lru"))].count("plain-lru") == 4


def test_a_plugin_that_the_policies_leave_out_is_noted():
    work = ("run", "--engine", "sim", "--refs", "1 2", *plugin("plain_lru"), "--policy")
    assert "plain_lru.so is not used" in poolbench(*work, "lru").stderr
    assert poolbench(*work, "lru,plain-lru").stderr == ""


def test_list_shows_a_plugin_and_its_parameters():
    listed = {each["name"]: each for each in as_json("list", *plugin("second_chance"))["policies"]}
    assert "goes round again" in listed["second-chance"]["summary"]
    assert "from 1 to 255" in refusal("run", *plugin("second_chance"), "--policy",
                                      "second-chance:chances=0")


def test_a_bare_file_name_is_in_the_working_folder_and_may_repeat():
    shutil.copy(PLUGINS / "plain_lru.so", "my lru.so")
    [cell] = simulate("--refs", "1 2 1 3 1", "--frames", 2, "--policy", "plain-lru",
                      "--plugin", "my lru.so", "--plugin", "./my lru.so")
    assert cell["hits"] == 2


@pytest.mark.parametrize("path, cause", [
    (PLUGINS / "no_symbol.so", "lacks the symbol poolbench_plugin_entry"),
    (PLUGINS / "next_abi.so", "has ABI version 2, and this poolbench takes version 1"),
    (PLUGINS / "no_evict.so", "'flawed' lacks create, destroy, record_load, evict"),
    (PLUGINS / "bad_name.so", "'My:Policy' cannot name a policy"),
    (PLUGINS / "twice.so", "another plugin policy is already named 'flawed'"),
    (PLUGINS / "unrenamed.so", "a built-in policy is already named 'lru'; change .name"),
    (PLUGINS / "absent.so", "No such file"),
    (ROOT / "policies/lru.cpp", "it is source code"),
    (ROOT / "CMakeLists.txt", "invalid ELF header"),
], ids=lambda value: value.name if isinstance(value, Path) else "")
def test_an_unusable_plugin_is_refused(path, cause):
    message = refusal("run", "--refs", "1 2", "--plugin", path)
    assert f"cannot load the plugin {path}: " in message and cause in message


@pytest.mark.parametrize("engine", ["sim", "disk"])
def test_a_faulty_policy_fails_only_its_own_cell(engine):
    # With 2 frames, references 3, 4 and 5 evict. The sound victims are pages 1, 2 and 3.
    Path("t.trace").write_text("0 pin\n1 w\n2\n3\n4\n0 unpin\n4\n")
    errors = {
        "ignores-pins": "at reference 3: chose frame 0 as its victim, which is pinned",
        "unknown-victim": "at reference 4: chose frame 2 as its victim, which is unknown",
        "throws": "at reference 5: failed: lost my place",
        "throws-number": "at reference 5: failed: an exception that is no std::exception",
        "undeclared": "failed: parameter 'share' is read but not declared",
    }
    arguments = ("run", "t.trace", "--frames", 2, "--engine", engine, "--io", "buffered",
                 *plugin("wrong"), "--policy", ",".join(["fifo", *errors, "lru"]))
    first, *failed, last = as_json(*arguments, status=3)["runs"]
    assert [(cell["hits"], cell["misses"]) for cell in (first, last)] == [(1, 5), (1, 5)]
    messages = poolbench(*arguments, status=3).stderr
    for cell, (name, error) in zip(failed, errors.items(), strict=True):
        assert cell["error"].startswith(f"{name}: {error}") and cell["error"] in messages
        assert cell.get("hits") is None


def test_resume_and_merge_notice_a_rebuilt_plugin():
    built = (PLUGINS / "plain_lru.so").read_bytes()
    work = ["run", *WORKLOAD, "--engine", "sim", "--plugin", "p.so", "--policy", "plain-lru",
            "--frames", "5,9"]
    for shard in 0, 1:
        with open("p.so", "wb") as file:
            file.write(built + bytes(shard))
        poolbench(*work, "--shard", f"{shard}/2", "--json", f"{shard}.json")
    assert "cannot resume" in refusal(*work, "--resume", "--json", "0.json")
    assert "the plugin for 'plain-lru' changed" in refusal("merge", "0.json", "1.json", "-o", "m")


def test_a_failing_policy_gets_no_answer_to_a_target():
    done = poolbench("curve", *WORKLOAD, *plugin("wrong"), "--policy", "throws,lru",
                     "--target", "10%", "--json", "-", status=3)
    assert "no answer to --target" in done.stderr
    assert [each["policy"] for each in json.loads(done.stdout)["targets"]] == ["lru"]
