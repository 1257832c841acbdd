"""The gate on Google Benchmark's files."""
import json
import math
import random
from pathlib import Path

import pytest

from harness import ROOT, as_json, poolbench, refusal

INPUTS = ROOT / "tests/inputs"
FILES = ("compare", "baseline.json", "current.json")
STEADY = [1 + step / 1000 for step in range(10)]


def scaled(samples, factor):
    return [sample * factor for sample in samples]


def verdicts(*arguments, status=0):
    return {cell["name"]: cell["verdict"] for cell in as_json(*arguments, status=status)["cells"]}


def repetitions(name, times, unit="ns", **fields):
    return [{"name": name, "run_name": name, "run_type": "iteration", "real_time": time,
             "cpu_time": 1, "time_unit": unit, **fields} for time in times]


def aggregate(name, **fields):
    return repetitions(name, [1e9], run_type="aggregate", aggregate_name="mean", counter=math.nan,
                       **fields)


def save_benchmarks(*sides):
    for path, rows in zip(FILES[1:], sides):
        Path(path).write_text(json.dumps({"context": {"num_cpus": 2}, "benchmarks": rows}))


def test_google_benchmark():
    baseline = [row for name in "abcde" for row in repetitions(name, scaled(STEADY, 1000))]
    save_benchmarks(
        baseline + aggregate("a"),
        repetitions("a", STEADY, "us") + aggregate("a")
        + repetitions("b", scaled(STEADY, 0.0013), "ms")
        + repetitions("c", [0], error_occurred=True, error_message="no disk")
        + repetitions("d", [0], skipped=True) + repetitions("f", STEADY))
    cells = as_json(*FILES, "--gate-time", status=1)["cells"]
    assert [cell["verdict"] for cell in cells] == [
        "same", "regressed", "failed", "missing", "missing", "new"]
    assert cells[0]["current"]["samples"] == 10
    assert cells[1]["time"]["current_minimum"] == pytest.approx(1.3e-6)
    assert cells[2]["reasons"] == ["no disk"]


def test_google_benchmark_refusals():
    once = repetitions("a", [1])
    save_benchmarks(once, once)
    assert "--benchmark_repetitions=5" in refusal(*FILES, "--gate-time")
    save_benchmarks(once, once + aggregate("b"))
    assert "only aggregates for 'b'" in refusal(*FILES)
    save_benchmarks(once, repetitions("a", [1], "weeks"))
    assert "benchmarks[0].time_unit" in refusal(*FILES)
    save_benchmarks([], once)
    assert "nothing to compare" in refusal(*FILES)
    poolbench("run", "--engine", "sim", "--refs", "1 2", "--json", FILES[1])
    assert "current.json is from Google Benchmark" in refusal(*FILES)


def shared_pair(name):
    return "compare", *(INPUTS / f"benchmark-{name}-{side}.json" for side in ("old", "new"))


def test_benchmarks_of_one_name_are_not_pooled():
    assert verdicts(*shared_pair("twins"), "--gate-time", status=1) == {
        "lookup #1": "same", "lookup #2": "regressed"}
    assert "2 benchmarks named 'lookup'" in poolbench(*shared_pair("twins")).stdout


def numbered(times, **fields):
    return [{**row, "repetition_index": at, "repetitions": len(times)}
            for at, row in enumerate(repetitions("a", times, **fields))]


@pytest.mark.parametrize("field", ["family_index", "per_family_instance_index", None])
def test_namesakes_match_though_shuffled_or_renumbered(field):
    def side(first, factor):
        rows = [row for at, scale in enumerate([1, 4 * factor, 100]) for row in numbered(
            scaled(STEADY, scale), **({field: first + at} if field else {}))]
        return random.Random(first).sample(rows, len(rows)) if field else rows
    save_benchmarks(side(0, 1), side(9, 3))
    assert verdicts(*FILES, "--gate-time", status=1) == {
        "a #1": "same", "a #2": "regressed", "a #3": "same"}


def test_a_namesake_stands_in_for_no_other():
    second = numbered(STEADY, family_index=1)
    both = numbered(STEADY, family_index=0) + second
    save_benchmarks(both, numbered([0], family_index=0, skipped=True) + second)
    assert verdicts(*FILES, status=1) == {"a #1": "missing", "a #2": "same"}
    save_benchmarks(both, aggregate("a", family_index=0) + second)
    assert "only aggregates for 'a'" in refusal(*FILES)


def test_single_runs_of_one_benchmark_may_be_joined():
    save_benchmarks(*([row for time in scaled(STEADY, factor)
                       for row in numbered([time], family_index=0)] for factor in (1, 2)))
    assert verdicts(*FILES, "--gate-time", status=1) == {"a": "regressed"}


def test_too_few_repetitions_are_never_the_same():
    assert verdicts(*shared_pair("once"), status=2) == {"B": "untested"}
    shown = poolbench(*shared_pair("once"), status=2).stdout
    assert "could not be tested" in shown and "CANNOT TELL" in shown and "PASS" not in shown
    save_benchmarks(*(repetitions("few", scaled(STEADY[:3], factor)) + repetitions("many", STEADY)
                      for factor in (1, 100)))
    assert verdicts(*FILES) == {"few": "untested", "many": "same"}


def test_only_aggregates_are_refused_however_they_are_labelled():
    path = INPUTS / "benchmark-aggregate.json"
    assert "only aggregates for 'A'" in refusal("compare", path, path)
    rows = repetitions("a/8", STEADY) + [
        {"name": name, "run_type": "aggregate"} for name in ("a/8_cv", "a_BigO", "a_RMS")]
    save_benchmarks(rows, rows)
    assert verdicts(*FILES) == {"a/8": "same"}
    own = {"name": "b_p9", "run_type": "aggregate", "aggregate_name": "p9"}
    save_benchmarks(rows, [*rows, own])
    assert "only aggregates for 'b'" in refusal(*FILES)


@pytest.mark.parametrize("value", ["1.0e+00", "NaN"])
def test_a_counter_may_have_any_name(value):
    names = ["skipped", "error_occurred", "error_message", "aggregate_name", "name", "run_name",
             "run_type", "real_time", "time_unit", "family_index", "repetition_index"]
    counters = ", ".join(f'"{name}": {value}' for name in names)
    save_benchmarks(*([{**row, "counters": 0}
                       for row in numbered(scaled(STEADY, factor), family_index=0)]
                      for factor in (1, 2)))
    for path in map(Path, FILES[1:]):
        path.write_text(path.read_text().replace('"counters": 0', counters))
    assert verdicts(*FILES, "--gate-time", status=1) == {"a": "regressed"}


@pytest.mark.parametrize("old, warns", [
    ({"library_version": "v1.9.1"}, False), ({"library_version": "v1.8.5"}, True), ({}, True)])
def test_another_library_version_gets_a_warning(old, warns):
    for path, context in zip(FILES[1:], (old, {"library_version": "v1.9.1"})):
        Path(path).write_text(
            json.dumps({"context": context, "benchmarks": repetitions("a", STEADY)}))
    assert ["library_version" in each for each in as_json(*FILES)["warnings"]] == [True] * warns
