"""Replacers with a course's interface. They are in tests/support/plugins/course.cpp."""
import subprocess

import pytest
from harness import BUILD, ROOT, SANITIZED, as_json, counts, poolbench, simulate

COURSE = ("--plugin", BUILD / "tests/support/plugins/course.so")


def test_every_form_of_the_interface_has_the_victims_of_fifo():
    names = ["optional", "out-parameter:k=5", "wide-reference", "plain-number",
             "pinning-with-remove", "lower-case"]
    done = poolbench("check-policy", ",".join(names), *COURSE, "--against", "fifo", "--scripts", 24)
    assert done.stdout.splitlines() == [
        f"{name}: passed 24 scripts, with the same victims as fifo" for name in names]


@pytest.mark.parametrize("spec, references, calls", [
    ("type-spy", "7", "Make(1,2) Record(0,1) Set(0,0) Set(0,1)"),
    ("type-spy:k=3", "7 pin 7 hate 8 7 unpin 8 delete",
     "Make(2,3) Record(0,1) Set(0,0) Record(0,2) Set(0,0) Record(1,1) Set(1,0) Set(1,1) Set(0,1) "
     "Remove(1)"),
    # At the first eviction, a second object is tried: is its argument K?
    ("page-spy", "7 8 9 hate 7", "Record(0,0,1) Record(1,1,1) " + "Record(0,0,1) " * 5 +
     "Record(1,1,1) Record(0,2,3) Record(1,0,1)"),
    # The love at the first unpin is not lost, though Unpin comes only with the second.
    ("bool-spy", "7 pin 7 love 7 unpin hate 7 hate 7 delete",
     "Pin(0) Pin(0) Unpin(0,0) Pin(0) Unpin(0,1) Pin(0)"),
    ("enum-spy", "7 hate 8", "Pin(0) Unpin(0,5) Pin(1) Unpin(1,6)"),
])
def test_the_calls_are_those_that_the_header_promises(spec, references, calls):
    done = poolbench("run", "--refs", references, "--frames", 2, "--engine", "sim", *COURSE,
                     "--policy", spec)
    assert done.stderr.strip() == calls


def test_the_older_interfaces_make_lru():
    work = ("--workload", "zipf:pages=300:refs=3k", *COURSE, "--policy")
    assert counts(simulate(*work, "bustub-2018,minibase")) == counts(simulate(*work, "lru")) * 2


def test_k_is_never_given_the_number_of_frames():
    cells = simulate("--workload", "zipf:pages=300:refs=3k", *COURSE, "--policy",
                     "only-k,k-and-frames,only-k-first,k-first,lru-k:retain=0", status=3)
    assert all("KFirst<Class>" in cell["error"] for cell in cells[:2])
    assert counts(cells[2:4]) == counts(cells[4:]) * 2


def test_only_a_replacer_that_takes_k_or_hints_declares_them():
    listed = [each for each in as_json("list", *COURSE)["policies"] if "course" in each["summary"]]
    assert {each["name"] for each in listed if each["parameters"]} == {
        "out-parameter", "type-spy", "late-ties", "k-and-frames", "only-k-first", "k-first"}
    assert {each["name"] for each in listed if each["uses_hints"]} == {
        "type-spy", "page-spy", "bool-spy", "enum-spy"}


@pytest.mark.parametrize("name, references, error", [
    ("no-victim", "1 2 3", "at reference 3: chose no victim"),
    ("no-remove", "1 2 1 delete 3", "has no Remove(frame)"),
    ("plain-number", " ".join(map(str, range(130))), "129: failed: its page ids cannot hold 128"),
], ids=["victim", "remove", "page"])
def test_what_a_replacer_cannot_do_fails_its_cell(name, references, error):
    assert error in poolbench("run", "--refs", references, "--frames", 2, "--engine", "sim",
                              *COURSE, "--policy", name, status=3).stderr


def test_a_replacer_that_cannot_hear_of_deletes_is_told_what_it_equals():
    done = poolbench("check-policy", "pinning", *COURSE, "--against", "fifo", "--scripts", 24,
                     status=1)
    assert done.stdout.endswith("but the same victims as fifo on 24 scripts without deletes\n")


@pytest.mark.skipif(SANITIZED, reason="tests the compiler's messages, not the program")
def test_a_class_that_lacks_a_part_gets_one_error_which_names_it():
    source = """#include "poolbench/course.hpp"
        struct NoCalls { int Victim(); };
        struct NoVictim { void Pin(int); void Unpin(int); };
        struct Unmakeable : NoCalls, NoVictim { Unmakeable(const char*); };
        POOLBENCH_COURSE_REPLACER("a", NoCalls);
        POOLBENCH_COURSE_REPLACER("b", NoVictim);
        POOLBENCH_COURSE_REPLACER("c", Unmakeable);"""
    done = subprocess.run(["c++", "-std=c++20", "-fsyntax-only", f"-I{ROOT}/include", "-xc++", "-"],
                          input=source, capture_output=True, text=True)
    for part in "RecordAccess", "Evict or Victim", "constructor":
        assert f"the replacer needs a public {part}" in done.stderr
    assert done.stderr.count("error:") == 3, done.stderr
