"""The gate on time, with made-up samples."""
import itertools
import json
import math
import random
from collections import Counter
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import as_json, poolbench, refusal

FILES = ("compare", "baseline.json", "current.json")
STEADY = [1 + step / 1000 for step in range(10)]


@pytest.fixture(scope="module")
def template():
    return as_json("run", "--engine", "sim", "--refs", "1 2 1", "--frames", 1, "--policy", "lru")


@pytest.fixture
def save(template):
    """Writes a cell for each pair of sample lists. The keywords change the current cells."""
    def write(*pairs, **changes):
        for side, path in enumerate(FILES[1:]):
            runs = [{**template["runs"][0], "frames": 1 + at, "samples": {"seconds": pair[side]},
                     **(changes if side else {})} for at, pair in enumerate(pairs)]
            Path(path).write_text(json.dumps({**template, "runs": runs}))
    return write


def scaled(samples, factor):
    return [sample * factor for sample in samples]


def verdicts(*options, status=0):
    return [cell["verdict"] for cell in as_json(*FILES, *options, status=status)["cells"]]


def p_values(name="p_value"):
    return [cell["time"][name] for cell in as_json(*FILES)["cells"]]


def wins(low, high):
    return sum((b > a) + (b == a) / 2 for a in low for b in high)


def enumerated_p(low, high):
    values = low + high
    splits = [wins([value for at, value in enumerate(values) if at not in chosen],
                   [values[at] for at in chosen])
              for chosen in itertools.combinations(range(len(values)), len(high))]
    return sum(split >= wins(low, high) for split in splits) / len(splits)


def textbook_normal_p(low, high):
    pairs, total = len(low) * len(high), len(low) + len(high)
    ties = sum(count**3 - count for count in Counter(low + high).values())
    variance = pairs / 12 * (total + 1 - ties / (total * (total - 1)))
    return 1 - NormalDist().cdf((wins(low, high) - pairs / 2 - 0.5) / math.sqrt(variance))


@pytest.mark.parametrize("sizes, expected", [((1, 6), enumerated_p), ((26, 60), textbook_normal_p)])
def test_p_values(save, sizes, expected):
    dice = random.Random(1)
    pairs = [[[dice.randint(1, spread) + shift for _ in range(dice.randint(*sizes))]
              for shift in (0, dice.randint(0, 1))] for spread in (3, 10, 1000) * 15]
    save(*pairs)
    assert p_values() == pytest.approx([expected(*pair) for pair in pairs])


def test_p_is_exact_up_to_25_samples_and_one_for_equal_samples(save):
    save((list(range(25)), list(range(25, 50))), ([1] * 5, [1] * 5), ([1] * 40, [1] * 40))
    assert p_values() == pytest.approx([1 / math.comb(50, 25), 1, 1], abs=0, rel=1e-9)


def test_holm_adjustment(save):
    save(([1, 2], [3, 4]), ([1, 2, 3], [4, 5, 6]), ([2], [1]), ([1, 2, 3], [4, 5, 6]))
    assert p_values() == pytest.approx([1 / 6, 1 / 20, 1, 1 / 20])
    assert p_values("adjusted_p_value") == pytest.approx([2 / 6, 4 / 20, 1, 4 / 20])


def test_the_number_of_cells_is_allowed_for(save):
    doubtful = ([1] * 6 + [2] * 4, [1.5] + [2] * 5 + [3] * 4)
    save(doubtful)
    assert 0.0005 < p_values()[0] < 0.01
    assert verdicts("--gate-time", status=1) == ["regressed"]
    save(doubtful, *[(STEADY, STEADY)] * 20)
    assert verdicts("--gate-time") == ["same"] * 21
    assert verdicts("--gate-time", "--alpha", 0.3, status=1)[0] == "regressed"


def test_time_is_advisory_unless_asked(save):
    save((STEADY, scaled(STEADY, 1.3)), (STEADY, STEADY), (STEADY, scaled(STEADY, 0.7)))
    assert verdicts() == ["slower", "same", "improved"]
    assert verdicts("--gate-time", status=1) == ["regressed", "same", "improved"]
    assert "1.0 s -> 1.3 s (+30.0%)" in poolbench(*FILES).stdout


@pytest.mark.parametrize("current", [
    scaled(STEADY, 1.1), [1.02] + scaled(STEADY[1:], 2)], ids=["small", "same minimum"])
def test_significance_alone_is_not_enough(save, current):
    save((STEADY, current))
    assert verdicts("--gate-time") == ["same"]
    assert verdicts("--gate-time", "--time-tolerance", "1%", status=1) == ["regressed"]


def test_a_lucky_baseline_minimum_is_not_enough(save):
    save(([0.5] + STEADY, scaled(STEADY, 1.05)))
    assert verdicts("--gate-time") == ["same"]


def test_zero_times(save):
    save(([0] * 10, [0] * 10), ([0] * 10, STEADY))
    assert verdicts("--gate-time", status=1) == ["same", "regressed"]
    table = poolbench(*FILES, "--all").stdout
    assert "nan" not in table and "inf" not in table


@pytest.mark.parametrize("cells, needed", [(1, 5), (3, 6), (24, 7), (40, 8)])
def test_too_few_samples_are_refused_with_the_number_needed(save, cells, needed):
    assert math.comb(2 * needed - 2, needed - 1) < cells / 0.01 <= math.comb(2 * needed, needed)
    few, enough = STEADY[:needed - 1], STEADY[:needed]
    save(*[(few, scaled(few, 9))] * cells)
    assert f"--repeat {needed} or more" in refusal(*FILES, "--gate-time")
    assert f"--repeat {needed} or more" in poolbench(*FILES).stdout
    save((enough, scaled(enough, 9)), *[(enough, enough)] * (cells - 1))
    assert verdicts("--gate-time", status=1)[0] == "regressed"


def test_a_cell_that_looks_slower_on_too_few_repeats_says_so(save):
    save(([1, 1], [9, 9]), ([1, 1], [1, 1]))
    assert [cell["reasons"] for cell in as_json(*FILES)["cells"]] == [
        ["the time could not be tested: too few samples"], []]


def test_one_cell_short_of_samples_is_named(save):
    save((STEADY, STEADY), ([1], STEADY))
    assert "'lru, 2 frames' has 1 sample in the baseline" in refusal(*FILES, "--gate-time")


@pytest.mark.parametrize("setup", [
    {"engine": "disk"}, {"io": "buffered"}, {"page_table": "chained"}, {"page_size": 8192},
    {"memory_backed": True}])
def test_time_is_compared_only_like_with_like(save, setup):
    save((STEADY, scaled(STEADY, 9)), **setup)
    assert verdicts() == ["same"]
    assert "times are not compared" in poolbench(*FILES).stdout
    assert "nothing to compare" in refusal(*FILES, "--gate-time")


@pytest.mark.parametrize("part, field, warning", [
    ("machine", "cpu", "machines differ"), ("tool", "build_type", "builds differ"),
    ("machine", "timer_ns", None), ("tool", "commit", None)])
def test_other_machines_and_builds(template, part, field, warning):
    Path(FILES[1]).write_text(json.dumps(template))
    Path(FILES[2]).write_text(json.dumps({**template, part: {**template[part], field: "other"}}))
    assert [warning in each for each in as_json(*FILES)["warnings"]] == [True] * bool(warning)
