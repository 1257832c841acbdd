"""Percentages, totals and their limits. The expected figures are worked out by hand."""
import copy
from xml.etree import ElementTree

import pytest

from harness import as_json, poolbench, recount, refusal
from test_compare import REFERENCES, fail, results, save


@pytest.fixture(scope="module")
def four_cells():
    return results("--refs", REFERENCES, "--frames", "3,4", "--policy", "lru,fifo")


@pytest.fixture
def sides_with(four_cells):
    def make(before, after, count="misses"):
        sides = copy.deepcopy(four_cells), copy.deepcopy(four_cells)
        for side, values in zip(sides, (before, after)):
            for cell, value in zip(side["runs"], values):
                recount(cell, **{"misses": 10**6, count: value})
        return sides
    return make


@pytest.mark.parametrize("count, option", [("misses", "miss"), ("dirty_evictions", "write-back")])
@pytest.mark.parametrize("after, total, cell, passes", [
    ([1020, 980], "0", "2%", True),
    ([1020, 981], "0", "2%", False),
    ([1021, 900], "0", "2%", False),
    ([1010, 1010], "0.5%", "2%", True),
    ([1010, 1011], "0.5%", "2%", False),
    ([1003, 1004], "7", "4", True),
    ([1004, 1004], "7", "4", False),
    ([1001, 900], "1%", "0", False)])
def test_both_limits_must_hold(sides_with, count, option, after, total, cell, passes):
    files = save(*sides_with([1000] * 4, after + [1000] * 2, count))
    report = as_json(*files, f"--total-{option}-tolerance", total, f"--{option}-tolerance", cell,
                     status=int(not passes))
    assert report["passed"] == passes
    assert bool(report["warnings"]) == (cell == "0")


def test_a_total_has_no_limit_unless_given_and_then_fails_in_every_output(sides_with):
    files = *save(*sides_with([100] * 4, [101] * 4)), "--miss-tolerance", "1"
    assert as_json(*files)["totals"]["misses"]["allowed"] is None
    page = poolbench(*files, "--total-miss-tolerance", "3", "--junit", "x.xml", "--markdown", "-",
                     status=1).stdout
    assert page.startswith("**FAIL**: 4 cells (4 tolerated); the total of misses is over its limit")
    suite = ElementTree.parse("x.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("5", "1")
    assert suite[4].find("failure").get("message") == (
        "total misses: 400 -> 404 (+1.00%), over the limit of 403")
    assert "--total-miss-tolerance" in refusal(*files, "--total-miss-tolerance", "0.5")


def test_what_a_total_hides_is_said(sides_with):
    files = save(*sides_with([10000, 100, 5000, 4900], [9800, 150, 5000, 4900]))
    table = poolbench(*files, status=1).stdout
    assert "-2.00%" in table.splitlines()[2] and "+50.00%" in table.splitlines()[1]
    assert "total misses: 20,000 -> 19,850 (-0.75%)\n" in table
    assert "of 4 cells, 1 rose and 1 fell; the worst is +50.00% (" in table
    assert "(100 to 10,000 misses); weighed equally, they changed by +12.00%" in table
    assert "without the policies that did not change, the total is -1.49%" in table
    assert "leave out" not in table and "total write-backs" not in table
    report = as_json(*files, status=1)
    assert [cell["change"]["misses"] for cell in report["cells"]] == [-0.02, 0.5, 0, 0]
    assert report["totals"]["misses"] == {
        "baseline": 20000, "current": 19850, "change": -0.0075, "allowed": None, "passed": True,
        "cells": 4, "cells_left_out": 0, "mean_change": pytest.approx(0.12), "worst_cell": 1}


def test_cells_on_one_side_never_pay_for_a_rise(sides_with):
    baseline, current = sides_with([100, 9000, 9000, 9000], [110, 1, 1, 1])
    fail(current["runs"][1])
    recount(current["runs"][2], seed=7)
    del current["runs"][3]
    table = poolbench(*save(baseline, current), "--total-miss-tolerance", "5%", status=1).stdout
    assert "total misses: 100 -> 110 (+10.00%), over the limit of 105" in table
    assert "only one side measured: 1 failed, 2 missing, 1 new" in table
    assert "--accept" not in table


def test_no_change_reads_as_none_or_divides_by_zero(sides_with):
    files = save(*sides_with([10**6, 0, 0, 0], [10**6 + 1, 3, 0, 0]))
    table = poolbench(*files, status=1).stdout
    assert "+0.0001%" in table and "(+0.0004%)" in table and "the worst is from 0" in table
    changes = [cell["change"]["misses"] for cell in as_json(*files, status=1)["cells"]]
    assert changes == [1e-6, None, 0, 0]
    assert "too large to add up" in refusal(*save(*sides_with([2**63] * 4, [1] * 4)))
