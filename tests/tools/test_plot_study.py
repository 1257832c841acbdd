"""Plots of many traces and many policies, against figures worked out here from the counts."""
import json
import os

import numpy
import pytest
from pytest import approx

from harness import ROOT
from pictures import SVG, close, not_sanitized, plot, results, save

pytestmark = not_sanitized
RIVALS = ["2q", "arc", "clock", "fifo", "lfu", "lirs", "lru", "mru", "s3-fifo", "sieve"]
WORKLOADS = ["loop:pages=90", "flood:hot=20:pages=300:scan=60:lookups=90", "burst:hot=20:cold=200",
             "zipf:pages=200", "two-pool:hot=20:cold=200", "self-similar:pages=200",
             "shift:pages=200:hot=20:period=300", "uniform:pages=100", "zipf:pages=99:theta=1.3"]
GREY = "#cfcfcf"


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.json"
    results(path, *(f"--workload={each}:refs=1500:writes=0.3" for each in WORKLOADS),
            "--policy", ",".join([*RIVALS, "opt"]), "--frames", "5%,20%", "--write-cost", 4)
    return path


@pytest.fixture
def study(study_file):
    os.symlink(study_file, "r.json")
    return json.loads(study_file.read_text())


def cases_of(document, measure):
    cases = {}
    for cell in document["runs"]:
        case = cases.setdefault((cell["trace"]["name"], cell["frames"]), {})
        case[cell["policy"]] = cell[measure]
    return list(cases.values())


def mean_ranks(cases):
    def rank(case, policy):
        scores = [case[each] for each in RIVALS]
        return sum(each < case[policy] for each in scores) + (scores.count(case[policy]) + 1) / 2
    return {policy: numpy.mean([rank(case, policy) for case in cases]) for policy in RIVALS}


@pytest.mark.parametrize("measure, against, options", [
    ("misses", "lru", []), ("io_cost", "fifo", ["--by", "io-cost", "--against", "fifo"])])
def test_many_traces_give_a_box_for_each_policy_best_first(study, measure, against, options):
    picture, cases = plot("r.json", *options), cases_of(study, measure)
    ranks = mean_ranks(cases)
    order = [text for text in picture.texts if text in RIVALS]
    assert [ranks[policy] for policy in order] == sorted(ranks.values())
    for policy in [*RIVALS, "opt"]:
        own = [(case[against] - case[policy]) / max(case[against], case[policy]) for case in cases]
        p10, first, median, third, p90 = numpy.percentile(own, [10, 25, 50, 75, 90])
        box = picture.values(0, f"{policy}-box", "x")
        assert [min(box), max(box)] == close([first, third])
        assert picture.values(0, f"{policy}-whiskers", "x") == close([p10, p90])
        assert picture.values(0, f"{policy}-median", "x") == close([median] * 2)
        assert picture.values(0, f"{policy}-mean", "x") == close([numpy.mean(own)])
    assert "opt †" in picture.texts and "9 traces at 5% and 20%" in picture.texts


def test_too_few_cases_for_a_box_are_dots_and_seeds_count_once():
    cells = [cell for seed in (1, 2) for cell in results(
        f"{seed}.json", ROOT / "traces/pins-writes-hints.trace", "--frames", "10,20",
        "--policy", "lru,random", "--seed", seed)["runs"]]
    picture = plot("1.json", "2.json", "--kind", "box")
    lru, own = ([numpy.mean([cell["misses"] for cell in cells
                             if (cell["policy"], cell["frames"]) == (policy, frames)])
                 for frames in (10, 20)] for policy in ("lru", "random"))
    assert picture.values(0, "random-dots", "x") == close(
        [(base - misses) / max(base, misses) for base, misses in zip(lru, own)])
    assert not picture.has(0, "random-box")


def test_a_box_says_which_cases_it_leaves_out(study):
    lost = study["runs"].pop(1)
    save("holed.json", study)
    assert lost["trace"]["name"].startswith("loop")
    assert "Left out, since some policies have no result there: 1 of 18 cases (loop at" in plot(
        "holed.json").words


def test_of_a_crowd_the_best_few_and_the_baseline_are_in_colour(study):
    picture, cases = plot("r.json", "--kind", "curve", "--trace", "flood", "--trace", "burst",
                          "--against", "mru"), cases_of(study, "misses")
    assert picture.panels == 2 and picture.texts.count("the rest") == 2
    for panel in 0, 1:
        ranks = mean_ranks(cases[2 * panel + 2:2 * panel + 4])
        grey = {policy for policy in RIVALS if picture.look(panel, policy)[0] == GREY}
        best = set(RIVALS) - grey - {"mru"}
        assert len(best) == 4 and len(grey) == 5
        assert max(ranks[each] for each in best) <= min(ranks[each] for each in grey)
        assert len({picture.look(panel, policy)[0] for policy in best}) == 4


def test_a_crowd_of_bars_is_grey_too(study):
    picture = plot("r.json", "--kind", "bars", "--trace", "burst", "--frames", "5%")
    misses = cases_of(study, "misses")[4]
    coloured = {policy for policy in RIVALS
                if GREY not in picture.element(0, policy).find(SVG + "path").get("style")}
    assert coloured == {"lru", *sorted(RIVALS, key=misses.get)[:4]}


def heat_map(*arguments):
    picture = plot(*arguments, "--kind", "heatmap")
    columns = [text for text in picture.texts if text in [*RIVALS, "opt"]]
    return lambda row: {policy: picture.groups[f"row{row}-column{at}"].find(SVG + "text")
                        for at, policy in enumerate(columns)}


def test_the_heat_map_is_sorted_by_its_mean_and_its_best_does_not_read_the_future(study):
    row, cases = heat_map("r.json"), cases_of(study, "hit_ratio")
    means = {policy: numpy.mean([case[policy] for case in cases]) for policy in cases[0]}
    assert list(row(0)) == sorted(means, key=lambda policy: -means[policy])
    for at, ratios in enumerate([means, *cases]):
        for policy, text in row(at).items():
            assert float(text.text) == approx(100 * ratios[policy], abs=0.051)
            is_best = policy != "opt" and ratios[policy] == max(ratios[each] for each in RIVALS)
            assert ("700" in text.get("style")) == is_best


def test_a_mean_of_fewer_rows_is_marked_and_cannot_lead(study):
    study["runs"] = [cell for cell in study["runs"]
                     if cell["policy"] != "arc" or "theta" in cell["trace"]["name"]]
    save("holed.json", study)
    means = heat_map("holed.json", "--y", "miss-ratio", "--frames", "20%")(0)
    *others, last = means.values()
    assert list(means)[-1] == "arc" and last.text.endswith("*") and "700" not in last.get("style")
    values = [float(each.text) for each in others]
    assert values == sorted(values) and float(last.text[:-1]) < values[1]
