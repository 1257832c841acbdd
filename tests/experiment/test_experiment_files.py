import json
from pathlib import Path

import pytest
from harness import poolbench, refusal, simulate
from trace_samples import saved

EXPERIMENT = """\
[belady]
# Comments come in two kinds.
; This is the other.
trace = café 1.trace
Policy = fifo, lru   # a list
policy =\u00a0opt
frames = "3"
page_size = 8192
"""
MISSES = [("fifo", 3, 9), ("lru", 3, 10), ("opt", 3, 7)]


@pytest.fixture(autouse=True)
def study(in_empty_folder):
    Path("study").mkdir()
    saved("1 2 3 4 1 2 5 1 2 3 4 5", "study/café 1.trace")


def run(experiment, *options):
    return simulate("--config", saved(experiment, "study/a.ini"), *options)


def misses(cells):
    return [(cell["policy"], cell["frames"], cell["misses"]) for cell in cells]


@pytest.mark.parametrize("encoding, end", [("utf-8", "\n"), ("utf-8-sig", "\r\n"),
                                           ("utf-16", "\r\n"), ("latin-1", "\r")])
def test_encodings_and_line_ends(encoding, end):
    cells = run(EXPERIMENT.replace("\n", end).encode(encoding))
    assert misses(cells) == MISSES
    assert cells[0]["page_size"] == 8192


def test_paths_are_relative_to_the_file():
    saved("1 1", "café 1.trace")
    poolbench("run", "--config", saved(EXPERIMENT + "engine = sim\njson = out.json", "study/a.ini"))
    assert misses(json.loads(Path("study/out.json").read_text())["runs"]) == MISSES


def test_command_line_overrides():
    assert misses(run(EXPERIMENT, "--policy", "lru", "--frames", 4)) == [("lru", 4, 8)]
    assert [cell["misses"] for cell in run(EXPERIMENT, saved("1 1"))] == [1, 1, 1]
    assert [cell["misses"] for cell in run(EXPERIMENT, "--refs", "1 2")] == [2, 2, 2]


def test_inputs_keep_their_order():
    cells = run("refs = 1 2\nworkload = loop:refs=7\ntrace = café 1.trace\nrefs = 1\n"
                "policy = lru\nframes = 1")
    assert [cell["references"] for cell in cells] == [2, 7, 12, 1]


@pytest.mark.parametrize("value, name", [("run#2", "run#2"), ('"run #2" # note', "run #2"),
                                         ("bob's # note", "bob's")])
def test_hash_inside_a_value(value, name):
    saved("1 1 1", "study/run")
    saved("1 2", f"study/{name}")
    assert run(f"trace = {value}\npolicy = lru\nframes = 1")[0]["references"] == 2


@pytest.mark.parametrize("line, cause", [
    ("polcy = lru", "unknown key 'polcy'; did you mean 'policy'?"),
    ("config = a.ini", "unknown key 'config'"),
    ("frames 3", "expected key = value"),
    ("seed =", "empty value"),
    ("warmup = 2", "warmup is given twice"),
    ("hints = oracel", "did you mean 'oracle'?"),
    ("explain = maybe", "true or false"),
    ("[second]", "one experiment"),
    ("a\0b", "not a text file"),
])
def test_errors_name_the_line(line, cause):
    message = refusal("run", "--config", saved(f"refs = 1 2 3\n\nwarmup = 1\n{line}\n", "a.ini"))
    assert "a.ini, line 4: " in message and cause in message


def test_file_without_input_and_missing_files():
    assert "names no trace" in refusal("run", "--config", saved("frames = 3", "a.ini"))
    assert "absent.ini" in refusal("run", "--config", "absent.ini")
    assert "study/gone" in refusal("run", "--config", saved("trace = gone", "study/a.ini"))
