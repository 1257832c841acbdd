"""`run --why`: its figures against the story of each reference, and its causes where one was
planted and where none was."""
import csv
import json
import random
from collections import Counter
from pathlib import Path

import pytest
from harness import BUILD, ROOT, SCHEMA, as_json, poolbench, refusal, simulate
from trace_samples import lines, saved


def why_of(pages, policies, frames, *options):
    [why] = [cell["why"] for cell in simulate(saved(lines(pages)), "--policy", policies, "--frames",
                                              frames, "--why", *options) if "why" in cell]
    return why


def scrambled(pages):
    numbers = sorted(set(pages))
    other = dict(zip(numbers, random.Random(0).sample(numbers, len(numbers))))
    return [other[page] for page in pages]


@pytest.mark.parametrize("warmup", [0, 700])
def test_the_figures_follow_from_the_two_stories(warmup):
    work = ["--workload", "zipf:pages=300:refs=3k", "--policy", "fifo,lirs", "--frames", 40]
    results = as_json("run", *work, "--engine", "sim", "--warmup", warmup, "--why", "--explain-csv",
                      "e.csv")
    SCHEMA.validate(results)
    with open("e.csv") as file:
        rows = list(csv.DictReader(file))
    only, idle, alone = Counter(), Counter(), Counter()
    held = {"fifo": set(), "lirs": set()}
    for pair in zip(rows[:3000], rows[3000:]):
        counts = int(pair[0]["time"]) > warmup
        for row, other in pair, pair[::-1]:
            policy = row["policy"]
            only[policy] += counts and (row["result"], other["result"]) == ("hit", "miss")
            idle[policy] += alone.pop((policy, row["victim"]), 0)
            alone.pop((policy, row["page"]), 0)
            held[policy] = held[policy] - {row["victim"]} | {row["page"]}
        for policy, rival in ("fifo", "lirs"), ("lirs", "fifo"):
            alone.update({(policy, page): counts for page in held[policy] - held[rival]})
    for (policy, _), time in alone.items():
        idle[policy] += time
    why = results["runs"][1]["why"]
    for side in why["better"], why["worse"]:
        kinds = [side[name] for name in ("scan", "once", "burst", "repeatedly")]
        assert side["only_hits"] == only[side["policy"]] == sum(each["hits"] for each in kinds) > 0
        assert sum(each["idle_share"] for each in kinds) * 40 * (3000 - warmup) == pytest.approx(
            idle[side["policy"]])


@pytest.mark.parametrize("relabel", [list, scrambled])
@pytest.mark.parametrize("workload, policies, frames, loser, cause, words", [
    ("flood", "lru,lru-k", 1000, "lru", "scans", "Scans push out lru's hot set"),
    ("flood:hot=80:pages=1000:scan=200:lookups=300", "arc,lru", 100, "lru", "scans", "hot set"),
    ("loop:pages=130", "lru,mru", 100, "lru", "loop", "about 130 pages is just longer than"),
    ("loop:pages=1000", "fifo,lirs", 200, "fifo", "loop", "pages is longer than the pool"),
    ("burst", "lru,lru-k", 700, "lru-k", "bursts", "Bursts fill lru-k's pool with cold pages"),
    ("burst", "lru-k,lru-k:crp=20", 600, "lru-k", "bursts", "as if they were hot"),
    ("zipf", "lru,lfu", 500, "lru", "rare pages", "lru lets rare pages push out popular ones"),
    ("shift", "lru,lfu", 1500, "lfu", "stale pages", "have gone cold")])
def test_the_textbooks_reasons_come_from_bare_page_numbers(workload, policies, frames, loser, cause,
                                                           words, relabel):
    pages = [int(line.split()[0]) for line in
             poolbench("generate", workload, "-o", "-").stdout.splitlines() if line[0] != "#"]
    why = why_of(relabel(pages), policies, frames)
    assert (why["worse"]["policy"], why["cause"]) == (loser, cause) and words in why["reason"]


def test_a_cause_is_found_where_it_was_planted():
    dice = random.Random(1)
    scanned = iter(range(1000, 10**6))
    # Only in the third quarter does a scan run between the lookups.
    pages = [next(scanned) if 20_000 <= time < 30_000 and dice.random() < 0.5 else
             dice.randrange(90) for time in range(40_000)]
    why = why_of(pages, "lru,lru-k", 100)
    assert why["cause"] == "scans" and "references 20,001 to " in why["place"]
    assert {part["by"] for part in why["parts"]} == {"reuse", "time"}
    columns = {at for band in why["map"] for at, letter in enumerate(band) if letter in "ABCD"}
    assert min(columns) == 48 and 71 <= max(columns) <= 72

    # Only one table has a loop, and lookups in another break it up.
    loop = (f"log:{at % 300}" for at in range(10**6))
    pages = [next(loop) if dice.random() < 0.3 else f"hot:{dice.randrange(20)}"
             for _ in range(30_000)]
    why = why_of(pages, "lru,lirs", 250)
    assert (why["cause"], why["place"]) == (
        "loop", "The difference lies in log, with 30% of the references.")


@pytest.mark.parametrize("policies", ["lru,fifo", "lru,lru-k,arc,mru,lfu,sieve,lirs", "lru,opt"])
def test_no_cause_is_found_where_there_is_none(policies):
    cells = simulate("--workload", "uniform:pages=600:refs=20k", "--frames", "30,200,500", "--seed",
                     "1,2,3,4,5", "--policy", policies, "--why")
    found = [cell["why"] for cell in cells if "why" in cell]
    assert len(found) == 15 and {(why["cause"], why["place"]) for why in found} == {("none", "")}


def test_independent_references_have_no_scan_loop_or_burst():
    for rival in "fifo", "lru-k", "mru", "arc":
        cells = simulate("--workload", "zipf:pages=3k:refs=30k", "--frames", "30,300,1500",
                         "--policy", f"lru,{rival}", "--why")
        assert {cell["why"]["cause"] for cell in cells if "why" in cell} <= {"rare pages", "none"}


def test_which_two_are_taken():
    def pair(policies):
        why = why_of([*range(12)] * 30, policies, 10)
        return why["better"]["policy"], why["worse"]["policy"]

    assert pair("fifo,lru,mru,opt") == ("mru", "lru")
    assert pair("lru,opt") == ("opt", "lru")
    assert pair("fifo,lirs,mru") == ("mru", "lirs")
    assert "needs two policies" in refusal("run", "--policy", "lru", "--why")
    assert "--shard" in refusal("run", "--why", "--shard", "0/2")


def test_plugins_pins_and_deletes_give_what_built_in_policies_do():
    def figures(*options):
        cells = simulate(ROOT / "traces/pins-writes-hints.trace", "--frames", 20, "--why", *options)
        [why] = [cell["why"] for cell in cells if "why" in cell]
        return [{**why[side], "policy": ""} for side in ("better", "worse")], why["map"]

    assert figures("--policy", "lru,lru-k") == figures(
        "--plugin", ROOT / "policies/examples/python_lru.py", "--policy", "python-lru,twin-lru-k",
        "--plugin", BUILD / "tests/support/plugins/twins.so")


def test_it_fits_a_screen_and_survives_a_merge():
    shown = poolbench("run", ROOT / "traces/sqlite-orders.trace.zst", "--policy", "lru,arc",
                      "--engine", "sim", "--why", "--json", "r.json").stdout
    screen = shown[shown.index("arc, 271 frames against lru"):].splitlines()
    poolbench("merge", "r.json", "-o", "m.json")
    why = json.loads(Path("m.json").read_text())["runs"][1]["why"]
    assert " ".join(screen).endswith(f"{why['reason']} {why['place']}".strip())
    assert len(screen) <= 24
