"""`summary`, against figures worked out here from the cells."""
import copy
import itertools
import json
import random
import statistics
from pathlib import Path

import jsonschema
import pytest
from harness import ROOT, SANITIZED, as_json, poolbench, recount, refusal
from trace_samples import saved

SCHEMA = jsonschema.Draft202012Validator(
    json.loads((ROOT / "schema/summary.schema.json").read_text()))
WORKLOADS = ("--workload", "zipf:pages=500:refs=4k:writes=0.3:theta=0.5/0.9", "--workload",
             "flood:hot=40:pages=700:scan=100:lookups=200:refs=4k", "--workload",
             "loop:pages=130:refs=2k")


@pytest.fixture(scope="module")
def study():
    return as_json("run", *WORKLOADS, "--policy", "lru,fifo,arc,cflru,love-hate,opt", "--frames",
                   "1%,5%,20%", "--engine", "sim", "--write-cost", 4)


def stored(results, name="r.json"):
    return saved(json.dumps(results), name)


def summary(*arguments):
    found = as_json("summary", *(stored(each, f"r{at}.json") if isinstance(each, dict) else each
                                 for at, each in enumerate(arguments)))
    SCHEMA.validate(found)
    return found


def by_policy(league):
    return {each["policy"]: each for each in league["policies"]}


def with_misses(study, **misses):
    """A trace for each of a policy's counts; None is a cell that was not run."""
    cells = []
    for policy, counts in misses.items():
        for trace, count in enumerate(counts):
            if count is not None:
                cells.append(copy.deepcopy(study["runs"][0]))
                cells[-1]["trace"].update(name=f"t{trace}", digest=f"{trace}", format="text")
                recount(cells[-1], policy=policy, misses=count, dirty_evictions=0)
    return {**study, "runs": cells}


def naive_standings(cells, base, score):
    cases = {}
    for cell in cells:
        cases.setdefault((cell["trace"]["name"], cell["size"]), {})[cell["policy"]] = score(cell)
    standings = {}
    for policy in {cell["policy"] for cell in cells}:
        cuts = [(case[base] - case[policy]) / max(case[base], case[policy])
                for case in cases.values()]
        places = []
        for case in cases.values():
            order = sorted(value for name, value in case.items() if name != "opt")
            places.append([at for at, value in enumerate(order, 1) if value == case[policy]])
        standings[policy] = dict(
            mean_reduction=statistics.mean(cuts), median_reduction=statistics.median(cuts),
            p10_reduction=statistics.quantiles(cuts, n=10, method="inclusive")[0],
            worst_reduction=min(cuts), cases=len(cases), mean_rank=None, wins=0, shared_wins=0)
        if policy != "opt":
            standings[policy].update(mean_rank=statistics.mean(map(statistics.mean, places)),
                                     wins=places.count([1]),
                                     shared_wins=sum(each[:2] == [1, 2] for each in places))
    return standings


@pytest.mark.parametrize("options, base, field", [
    ((), "lru", "misses"), (("--against", "FIFO", "--by", "io-cost"), "fifo", "io_cost"),
    (("--against", "opt"), "opt", "misses")])
def test_every_figure(study, options, base, field):
    found = summary(study, *options)
    assert [size["size"] for size in found["sizes"]] == ["1%", "5%", "20%"]
    for league in (found, *found["sizes"]):
        cells = [cell for cell in study["runs"] if league.get("size") in (None, cell["size"])]
        expected = naive_standings(cells, base, lambda cell: cell[field])
        assert by_policy(league).keys() == expected.keys()
        for policy, own in by_policy(league).items():
            assert {key: own[key] for key in expected[policy]} == pytest.approx(expected[policy])
        ranks = [each["mean_rank"] for each in league["policies"]]
        assert ranks == sorted(ranks[:-1]) + [None]


def test_the_main_size_is_one_for_all_traces(study):
    found = summary(study)
    assert found["main_size"] == "5%"
    assert [case["size"] for case in found["cases"] if case["is_main"]] == ["5%"] * 4


def test_the_order_and_split_of_the_cells_change_nothing(study):
    cells = random.Random(1).sample(study["runs"], len(study["runs"]))
    whole = summary(study)
    parts = summary({**study, "runs": cells[:50]}, {**study, "runs": cells[30:]})
    assert parts["conclusion"] == whole["conclusion"]
    for policy, own in by_policy(parts).items():
        assert {**own, "worst_case": ""} == {**by_policy(whole)[policy], "worst_case": ""}


def test_results_without_sizes_are_grouped_alike(study):
    old = {**study, "runs": [{key: value for key, value in cell.items() if key != "size"}
                             for cell in study["runs"]]}
    assert summary(old)["sizes"] == summary(study)["sizes"]


def chance_of_lead(leads):
    """By trying every choice of signs."""
    flips = list(itertools.product(*((lead, -lead) for lead in leads)))
    return sum(sum(flip) >= sum(leads) for flip in flips) / len(flips)


@pytest.mark.parametrize("ahead, level, behind", [
    (6, 0, 0), (5, 1, 0), (5, 0, 1), (6, 4, 0), (8, 0, 1), (7, 0, 1), (10, 1, 2), (9, 0, 2)])
def test_leaders_are_told_apart_as_flipping_every_sign_would(study, ahead, level, behind):
    arc = [90] * ahead + [100] * level + [110] * behind
    found = summary(with_misses(study, lru=[100] * len(arc), arc=arc))
    is_close = chance_of_lead([(each < 100) - (each > 100) for each in arc]) > 0.025
    assert found["leaders"] == (["arc", "lru"] if is_close else ["arc"])
    assert ("cannot be told apart from lru" in found["conclusion"]) == is_close
    assert ("arc wins" in found["conclusion"]) != is_close


def by_seeds(results):
    """The traces of with_misses(), as the seeds of one workload."""
    for cell in results["runs"]:
        cell["seed"] = int(cell["trace"]["digest"])
        cell["trace"].update(name="uniform", format="workload")
    return results


def names_a_winner(study, unit, count, means, dice):
    results = with_misses(study, **{policy: [round(dice.gauss(mean, 30)) for _ in range(count)]
                                    for policy, mean in means.items()})
    found = as_json("summary", stored(by_seeds(results) if unit == "seed" else results))
    assert (found["evidence"]["unit"], found["evidence"]["count"]) == (unit, count)
    assert (" wins " in found["conclusion"]) == (len(found["leaders"]) == 1)
    return " wins " in found["conclusion"]


@pytest.mark.parametrize("unit", ["seed", "trace"])
@pytest.mark.parametrize("policies", [("lru", "fifo"), ("lru", "fifo", "arc", "car")], ids=len)
def test_equal_policies_seldom_have_a_winner(study, unit, policies):
    # The unit tests hold the rate at each count, over many more trials.
    dice, means = random.Random(5), dict.fromkeys(policies, 1000)
    trials = [*range(2, 31)] * (1 if SANITIZED else 4)
    assert statistics.mean(names_a_winner(study, unit, count, means, dice)
                           for count in trials) <= 0.05


@pytest.mark.parametrize("unit", ["seed", "trace"])
def test_a_clear_lead_wins_as_soon_as_it_can(study, unit):
    dice = random.Random(6)
    for means, fewest in ((dict(lru=1000, arc=800), 6), (dict(lru=1000, fifo=1000, arc=800), 7)):
        assert [names_a_winner(study, unit, count, means, dice)
                for count in (2, fewest - 1, fewest, 30)] == [False, False, True, True]


def test_two_seeds_name_no_winner():
    shown = poolbench("run", "--workload", "uniform:pages=500:refs=5k", "--policy", "lru,fifo",
                      "--seed", "600,601", "--engine", "sim").stdout
    assert "cannot be told apart from lru" in shown and "seeds to tell" in shown
    assert "fifo wins" not in shown


@pytest.mark.parametrize("source, count", [
    (["u.txt", "--seed", "1,2,3,4,5,6"], 1),
    (["--workload", "uniform:pages=500:refs=5k:seed=600", "--seed", "1,2,3,4,5,6"], 1),
    (["--workload", "uniform:pages=500:refs=5000/5001/5002/5003/5004/5005", "--seed", 600], 1),
    (["--workload", "uniform:pages=500:refs=5k:writes=0/0.1/0.2/0.3/0.4/0.5", "--seed", 600], 1),
    (["--workload", "uniform:pages=500:refs=5k:seed=1/2/3/4/5/6"], 6)])
def test_one_draw_counts_once_however_often_it_is_run(source, count):
    poolbench("generate", "uniform:pages=500:refs=5k:seed=600", "-o", "u.txt")
    poolbench("run", *source, "--policy", "lru,fifo", "--engine", "sim", "--json", "r.json")
    found = summary("r.json")
    assert found["evidence"]["count"] == count and " wins " not in found["conclusion"]


def test_one_size_in_bytes_is_no_contest_between_page_sizes():
    work = ("run", "--workload", "zipf:refs=2k", "--frames", "1MiB", "--engine", "sim")
    found = summary(as_json(*work, "--policy", "lru,fifo"),
                    as_json(*work, "--policy", "lru,arc", "--page-size", "16k"))
    assert len(found["cases"]) == 2 and "page sizes differ" in " ".join(found["notes"])
    assert sum(each["mean_rank"] is not None for each in found["policies"]) < 3


@pytest.mark.parametrize("misses, conclusion", [
    (dict(lru=[100], arc=[80]),
     "arc had the fewest misses on t0 at 1%, with 20.0% fewer misses than lru."),
    (dict(lru=[9, 8], arc=[9, 8]), "lru and arc tie on 2 traces at 1%."),
    (dict(lru=[100] * 7, arc=[50] * 7, car=[50] * 7),
     "arc and car tie for best on 7 traces at 1%, with 50.0% fewer misses than lru on average."),
    (dict(lru=[10] * 6, arc=[20] * 6), "lru wins on 6 traces at 1%."),
    (dict(lru=[10, 10], arc=[20, 20]),
     "lru had the fewest misses in each case on 2 traces at 1%, but cannot be told apart from arc. "
     "At that lead, it would take about 6 traces to tell."),
    (dict(lru=[0, 0]), "lru has no rival on 2 traces at 1%."),
    (dict(lru=[100] * 3, arc=[99, 99, 900]),
     "arc had the best mean rank on 3 traces at 1%, though with more misses than lru on average, "
     "but cannot be told apart from lru. At that lead, it would take about 35 traces to tell.")])
def test_conclusions(study, misses, conclusion):
    assert summary(with_misses(study, **misses))["conclusion"] == conclusion


def test_a_case_that_one_policy_lacks_is_left_out_for_all(study):
    found = summary(with_misses(study, lru=[100] * 4, arc=[50, 50, 50, None], car=[60, 60, 60, 1]))
    assert [(each["policy"], each["cases"], each["mean_reduction"]) for each in found["policies"]] \
        == [("arc", 3, 0.5), ("car", 3, pytest.approx(0.4)), ("lru", 3, 0)]
    assert "1 of 4 cases (t3 at 1%)" in found["notes"][0]


def test_a_policy_that_lacks_most_cases_has_no_rank(study):
    results = with_misses(study, lru=[100] * 4, arc=[50] * 4, car=[1, None, None, None])
    found = summary(results)
    assert [(each["policy"], each["cases"], each["mean_rank"]) for each in found["policies"]] == [
        ("arc", 4, 1), ("lru", 4, 2), ("car", 1, None)]
    assert "not all 4 cases have a result for car" in poolbench("summary", stored(results)).stdout


def test_failures_shards_and_uneven_sizes_are_told(study):
    poolbench("run", ROOT / "traces/pins-writes-hints.trace", "--workload", "zipf:refs=2k",
              "--frames", "1,50%", "--engine", "sim", "--policy", "lru,arc", "--json", "r.json",
              status=3)
    notes = " ".join(summary("r.json")["notes"])
    assert "2 cells failed, of arc and lru" in notes and "not all count at the same sizes" in notes
    part = {**study, "complete": False, "experiment": {**study["experiment"], "shard_count": 3}}
    assert summary(part)["notes"][:2] == [
        "r0.json is incomplete: some of its cells were never run.",
        "The results are incomplete: they hold 1 of 3 shards."]


def test_copies_of_a_trace_count_once():
    options = ("run", saved("1\n2\n1\n", "a"), saved("7\n9\n7\n", "b"), "--engine", "sim")
    assert summary(as_json(*options, "--hints", "scan"))["traces"] == 2  # only a has a scan
    found = summary(as_json(*options))
    assert found["traces"] == 1 and "a and b hold the same references" in found["notes"][0]


def test_namesakes_are_told_apart(study):
    results = with_misses(study, lru=[100, 100], arc=[50, 200])
    for cell in results["runs"]:
        cell["trace"]["name"] = f"logs/day{cell['trace']['digest']}/db.trace.zst"
    assert by_policy(summary(results))["arc"]["worst_case"] == "day1/db at 1%"
    assert summary(results, "--name", "day0/db=a/b", "--trace", "a/b")["conclusion"].startswith(
        "arc had the fewest misses on a/b at")


def test_before_and_after_are_rivals(study):
    found = summary(with_misses(study, lru=[100, 100], mine=[90, 80]),
                    with_misses(study, lru=[100, 100], mine=[90, 70]))
    assert list(by_policy(found)) == ["mine (r1.json)", "mine (r0.json)", "lru"]


def test_the_baseline(study):
    assert "no cell of 'lirs' finished; there are arc" in refusal(
        "summary", stored(study), "--against", "lirs")
    chosen = summary(study, "--policy", "all,-lru,-opt")
    assert by_policy(chosen).keys() == {"fifo", "arc", "cflru", "love-hate"}
    assert by_policy(chosen)["arc"]["mean_reduction"] == \
        by_policy(summary(study))["arc"]["mean_reduction"]
    without = summary(with_misses(study, fifo=[10, 10], arc=[5, 5]))
    assert without["against"] == "fifo" and "no lru" in without["notes"][0]


@pytest.mark.parametrize("policies, default, words", [
    ("lru,lru-k:crp=0/20", "lru-k:crp=0", "the default, lru-k:crp=0, is behind"),
    ("lru,lru-k,lru-k:crp=20", "lru-k", "the default, lru-k, is behind"),
    ("lru,lru-k:crp=0/20:k=3", None, "add lru-k to --policy")])
def test_a_sweep_names_its_best_setting(policies, default, words):
    done = poolbench("run", "--workload", "burst:hot=80:cold=2000:refs=12k", "--frames", 100,
                     "--policy", policies, "--engine", "sim", "--json", "r.json")
    sweep, = summary("r.json")["sweeps"]
    assert (sweep["policy"], sweep["default"]) == ("lru-k", default) and "crp=20" in sweep["best"]
    assert words in sweep["sentence"] and sweep["sentence"] in done.stdout


def test_a_sweep_names_settings_that_tie(study):
    results = with_misses(study, **{"lru": [9], "own": [8], "own:x=1": [5], "own:x=2": [5]})
    assert "here are own:x=1 and own:x=2 " in summary(results)["sweeps"][0]["sentence"]


@pytest.mark.parametrize("values, note", [
    ("crp=1:retain=1/30/900", "retain=900 is at the edge of the range, so try a larger one."),
    ("crp=60/200/900", "crp=60 is at the edge of the range, so try a smaller one."),
    ("crp=0/10/900", None), ("crp=0/1/2", None), ("crp=0/2", None)])
def test_a_best_value_at_the_edge_of_the_range_is_pointed_out(values, note):
    shown = poolbench("run", "--workload", "burst:hot=80:cold=2000:refs=12k", "--frames", 100,
                      "--engine", "sim", "--policy", f"lru,lru-k:{values}").stdout
    assert note in shown if note else "edge" not in shown


def test_a_parameters_own_limit_is_no_edge():
    shown = poolbench("run", "--workload", "burst:hot=80:cold=2000:refs=12k", "--frames", 100,
                      "--engine", "sim", "--policy", "lru-k:k=1/2/3").stdout
    assert "the best here is lru-k:k=1" in shown and "edge" not in shown


def test_a_fixed_trace_is_not_counted_once_for_each_seed():
    poolbench("generate", "uniform:pages=500:refs=5k:seed=3", "-o", "u.trace")
    shown = poolbench("run", "u.trace", "--workload", "zipf:pages=20:refs=100", "--policy",
                      "lru,fifo", "--frames", 50, "--seed", "1,2,3,4,5,6,7,8", "--engine", "sim")
    assert "cannot be told apart" in shown.stdout and "lru wins" not in shown.stdout


def test_two_parameters_make_a_grid():
    done = poolbench("run", *WORKLOADS, "--engine", "sim", "--json", "r.json", "--policy",
                     "lru,lru-k:k=3/2:crp=20/0")
    means = {each["policy"]: each["mean_reduction"] for each in summary("r.json")["policies"]}
    rows = [line.split() for line in done.stdout.splitlines()]
    assert rows[rows.index(["k=2", "k=3"]):][1:3] == [
        [f"crp={crp}", *(f"{means[f'lru-k:k={k}:crp={crp}']:+.1%}" for k in (2, 3))]
        for crp in (0, 20)]


def timed(*options, **speeds):
    """Results under load, in which each policy has that throughput and p99."""
    results = as_json("run", "--workload", "zipf:pages=50:refs=600", "--policy", ",".join(speeds),
                      "--io", "buffered", "--frames", 10, *options)
    for cell in results["runs"]:
        throughput, cell["latency_ns"]["all"]["p99"] = speeds[cell["policy"]]
        cell.update(references_per_second=throughput, seconds=600 / throughput)
        if cell.get("rate"):
            cell["rate_kept"] = throughput >= cell["rate"]
    return stored(results)


@pytest.mark.parametrize("options, speeds, conclusion", [
    (["--clients", 4], dict(lru=(1000, 2e6), mru=(2000, 3e6)),
     "mru had the highest throughput on zipf at 10 frames with 4 clients, with 50.0% less time per "
     "reference than lru. mru served 2,000 references a second with a p99 of 3.0 ms; lru served "
     "1,000 references a second with a p99 of 2.0 ms."),
    (["--clients", 4], dict(lru=(1000, 2e6), mru=(1100, 3e6)), "mru and lru tie on zipf"),
    (["--clients", "1,4"], dict(lru=(1000, 2e6), mru=(500, 3e6)),
     "lru had the highest throughput in each case on zipf at 10 frames under 2 loads. On zipf at "
     "10 frames with 4 clients, lru served 1,000"),
    (["--rate", "50k"], dict(lru=(40_000, 9e6), mru=(50_000, 3e6)),
     "mru had the lowest p99 latency on zipf at 10 frames with 1 client, rate 50000, with 66.7% "
     "less p99 latency than lru. mru served 50,000 references a second with a p99 of 3.0 ms; lru "
     "served 40,000 references a second, short of the rate, with")])
def test_a_load_is_ranked_by_its_times(options, speeds, conclusion):
    path = timed(*options, **speeds)
    assert poolbench("summary", path).stdout.splitlines()[-1].startswith(conclusion)
    assert summary(path)["measure"] == "misses" and summary(path)["leaders"] == ["lru"]


def test_the_quoted_speeds_include_the_quickest_of_that_case():
    path = timed("--clients", "1,4", lru=(1000, 2e6), mru=(900, 2e6), fifo=(1050, 2e6))
    results = json.loads(Path(path).read_text())
    for cell in results["runs"]:
        if (cell["policy"], cell["clients"]) == ("mru", 1):
            cell.update(references_per_second=3000, seconds=0.2)
    last = poolbench("summary", stored(results)).stdout.splitlines()[-1]
    assert last.startswith("mru had") and "; fifo served 1,050 " in last


@pytest.mark.parametrize("seconds, conclusion", [
    ([0.53, 0.54, 0.55, 0.56], "mru had the highest"), ([0.2, 0.3, 0.3, 0.6], "mru and lru tie")])
def test_repeats_decide_whether_times_tie(seconds, conclusion):
    path = timed("--clients", 4, "--repeat", 4, lru=(1000, 1e6), mru=(1100, 1e6))
    results = json.loads(Path(path).read_text())
    for cell, own in zip(results["runs"], ([0.59, 0.6, 0.6, 0.61], seconds)):
        cell["samples"]["seconds"], cell["seconds"] = own, statistics.median(own)
    assert poolbench("summary", stored(results)).stdout.splitlines()[-1].startswith(conclusion)


def test_a_simulation_has_no_times_to_rank_by(study):
    assert "not timed on disk" in refusal("summary", stored(study), "--by", "p99")


def test_hints_set_only_their_listeners_apart():
    options = ("run", *WORKLOADS, "--policy", "lru,love-hate", "--engine", "sim")
    found = summary(as_json(*options, "--hint-noise", "0,0.2"), as_json(*options, "--hints=oracle"))
    assert {policy: own["cases"] for policy, own in by_policy(found).items()} == {
        "lru": 4, "love-hate": 4, "love-hate (noise 0.2)": 4, "love-hate (oracle)": 4}
    assert by_policy(found)["love-hate (oracle)"]["mean_rank"] is None


def test_seeds_are_averaged_and_their_spread_is_given():
    done = poolbench("run", "--workload", "zipf:pages=500:refs=4k", "--policy", "lru,random,fifo",
                     "--seed", "1,2,3,4", "--engine", "sim", "--json", "r.json")
    cells = json.loads(Path("r.json").read_text())["runs"]
    lru, own = ([cell["misses"] for cell in cells if cell["policy"] == name]
                for name in ("lru", "random"))
    cuts = [(base - misses) / max(base, misses) for base, misses in zip(lru, own)]
    found = summary("r.json")
    assert found["traces"] == 1 and len(set(lru)) == 4
    assert by_policy(found)["random"]["mean_reduction"] == pytest.approx(sum(lru) / sum(own) - 1)
    assert by_policy(found)["random"]["seed_spread"] == pytest.approx(
        dict(seeds=4, low=min(cuts), high=max(cuts)))
    ratios = [1 - misses / 4000 for misses in lru]
    row = [f"{figure(ratios):.2%}" for figure in (statistics.mean, statistics.stdev, min, max)]
    assert ["10%", "lru", "4", *row] in map(str.split, done.stdout.splitlines())
    assert len(summary("r.json", "--policy", "random,fifo")["leaders"]) == 2


def test_a_policy_that_lacks_a_seed_is_named():
    options = ("run", "--workload", "zipf:refs=2k", "--engine", "sim")
    found = summary(as_json(*options, "--policy", "lru,fifo", "--seed", "1,2"),
                    as_json(*options, "--policy", "arc"))
    assert by_policy(found).keys() == {"lru", "fifo"}
    assert found["notes"] == ["Left out where it lacks a seed of the workload: arc."]


def test_a_run_of_several_traces_ends_with_the_summary():
    ending = poolbench("run", *WORKLOADS, "--engine", "sim", "--json", "r.json").stdout
    assert ending.endswith(poolbench("summary", "r.json").stdout)
    assert "Summary" not in poolbench("run", "--refs", "1 2 1", "--engine", "sim").stdout


def test_names_stay_text(study):
    results = with_misses(study, lru=[100, 10], **{"<b>|x": [50, 20]})
    results["runs"][1]["trace"]["name"] = results["runs"][3]["trace"]["name"] = "\x1b[2J`a`"
    text = poolbench("summary", stored(results), "--markdown", "-").stdout
    assert "&lt;b&gt;\\|x" in text and "\\`a\\`" in text and "<" not in text
    assert "\x1b" not in text + poolbench("summary", "r.json").stdout


def test_results_with_nothing_to_compare(study):
    assert "no cells" in refusal("summary", ROOT / "tests/stored/advice-1.json")
    twice = with_misses(study, lru=[1])["runs"] + with_misses(study, lru=[2])["runs"]
    assert "two different results" in refusal("summary", stored({**study, "runs": twice}))


def test_the_cheapest_are_the_winners_by_io_cost():
    results = as_json("run", *WORKLOADS[:2], "--policy", "lru,arc,cflru,random,opt", "--frames",
                      "5%,20%", "--engine", "sim", "--write-cost", 20, "--seed", "1,2")
    cases, by_cost = (summary(results, "--by", each)["cases"] for each in ("misses", "io-cost"))
    assert [each["cheapest"] for each in cases] == [each["winners"] for each in by_cost]
    assert any(each["cheapest"] != each["winners"] for each in cases)
