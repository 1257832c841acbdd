"""--refs, and the format `string`."""
from pathlib import Path

import pytest
from harness import as_json, poolbench, refusal, simulate

EVENTS = ["{0} pin", "{1} w hate", "{2} HATE", "{0} unpin write", "{1} delete", "{3} r love", "{0}"]


def trace_of(*arguments):
    return simulate(*arguments, "--policy", "lru")[0]["trace"]


@pytest.mark.parametrize("pages, flags", [("1234", ()), ("ABCD", ("--ref-words",))])
def test_words_mean_what_they_do_in_the_text_format(pages, flags):
    events = [event.format(*pages) for event in EVENTS]
    Path("t.trace").write_text("\n".join(events))
    for separator in " ", ", ":
        assert trace_of("--refs", separator.join(events), *flags)["digest"] == trace_of(
            "t.trace")["digest"]


def test_the_string_format_and_experiment_files_take_words_too():
    Path("t.txt").write_text("1 2 w\n3 hate 1\n")
    Path("x.ini").write_text("refs = A B w C hate A\nref-words = true\n")
    digest = as_json("inspect", "-", stdin=b"1\n2 w\n3 hate\n1\n")["digest"]
    assert trace_of("t.txt", "--format", "string")["digest"] == digest
    assert trace_of("--config", "x.ini")["digest"] == digest


def test_a_love_hate_exercise_is_worked():
    done = poolbench("run", "--refs", "A B hate C hate D E B hate F", "--ref-words", "--frames", 3,
                     "--policy", "love-hate", "--engine", "sim", "--explain")
    # The hated go newest first: C, then B. With none left A is the oldest; B is then hated again.
    assert [line[36:44].strip() for line in done.stdout.splitlines()[5:9]] == ["C", "B", "A", "B"]


@pytest.mark.parametrize("references, warning", [
    ("A R W", ""), ("r w x", ""), ("orders:17 orders:18 a:b", ""),
    ("A hate B", "'hate' is read as a page; if it describes the one before, give --ref-words"),
    ("A w B", "give --ref-words"), ("A:hate B C", "put a space"), ("1:w 2:r 3:w", "put a space"),
])
def test_without_the_flag_every_name_is_a_page(references, warning):
    assert trace_of("--refs", references)["distinct_pages"] == 3
    notes = poolbench("run", "--refs", references, "--engine", "sim", "--policy", "lru").stderr
    assert warning in notes and bool(notes) == bool(warning)


@pytest.mark.parametrize("arguments, cause", [
    (("1 r w",), "contradicts"), (("1 unpin",), "has no pin"), (("1 2w",), "put a space"),
    (("1 2 hat",), "'hat' is not a number"), (("hate A", "--ref-words"), "there is none"),
])
def test_a_bad_string_is_refused(arguments, cause):
    assert cause in refusal("run", "--refs", *arguments)
