"""`advise` predicts reads at other sizes, and recommends one by its rule."""
import random
from collections import OrderedDict

import pytest
from harness import ROOT, SANITIZED, SCHEMA, as_json, poolbench, refusal, simulate
from trace_samples import lines, saved

SQLITE = ROOT / "traces/sqlite-orders.trace.zst"
POSTGRES = ROOT / "traces/postgres-tpcb.trace.zst"
FRAMES = 200


def misses_of(pages, frames):
    """Whether each reference misses, in LRU."""
    pool, misses = OrderedDict(), []
    for page in pages:
        misses.append(pool.pop(page, True))
        pool[page] = False
        if len(pool) > frames:
            pool.popitem(last=False)
    return misses


def recorded(pages, start):
    """What a recorder would see of an LRU server from that reference on, and the truth by size."""
    facts = ["# poolbench.engine = postgres", "# poolbench.page-size = 8192",
             f"# poolbench.frames = {FRAMES}", "# poolbench.duration = 60"]
    events = [page + " miss" * misses for page, misses in zip(pages, misses_of(pages, FRAMES))]
    saved(lines(facts + events[start:]))
    results = as_json("advise", "trace", "--policy", "lru")
    return results, {size["frames"]: sum(misses_of(pages, size["frames"])[start:])
                     for size in results["sizes"]}


def skewed(seed, count, pages=800):
    chance = random.Random(seed)
    return [f"{chance.choice(['heap', 'heap', 'index'])}:{int(pages * chance.random()**4)}"
            for _ in range(count)]


@pytest.mark.parametrize("seed", range(1 if SANITIZED else 4))
def test_a_warm_start_is_allowed_for(seed):
    pages = skewed(seed, 9000)
    results, truth = recorded(pages, 6000)
    assert results["advice"]["start"] == "warm"
    assert results["advice"]["engine_reads"] == results["advice"]["model_reads"] == truth[FRAMES]
    for size in results["sizes"]:
        assert size["misses_low"] <= truth[size["frames"]] <= size["misses_high"]
        if size["frames"] <= 2 * FRAMES:
            assert size["misses"] == pytest.approx(truth[size["frames"]], rel=0.03)
    assert sum(misses_of(pages[6000:], 2 * FRAMES)) > 1.05 * truth[2 * FRAMES]


@pytest.mark.parametrize("seed", range(1 if SANITIZED else 4))
def test_a_short_recording_says_so_and_its_ranges_hold(seed):
    results, truth = recorded(skewed(seed, 6150), 6000)
    assert results["advice"]["verdict"] == "record longer"
    assert results["advice"]["recommended_frames"] == FRAMES
    for size in results["sizes"]:
        assert size["misses_low"] <= truth[size["frames"]] <= size["misses_high"]
    shown = poolbench("advise", "trace", "--policy", "lru").stdout
    assert "too short to tell" in shown and "record for about" in shown


def test_a_cold_start_is_given_no_history():
    results, truth = recorded(skewed(1, 3000), 0)
    assert results["advice"]["start"] == "cold"
    assert {size["frames"]: size["misses"] for size in results["sizes"]} == truth


def test_scans_that_overlap_widen_the_ranges():
    facts = ["# poolbench.engine = postgres", "# poolbench.frames = 100"]
    scans = [[f"t{scan}:{page} miss scan={scan} table=999" for page in range(999)]
             for scan in (1, 2)]
    highs = [as_json("advise", saved(lines(facts + events)))["sizes"][3]["misses_high"]
             for events in (sum(scans, []), [*sum(zip(*scans), ())])]
    assert highs == [round(1998 * factor + 1998**0.5) for factor in (1.02, 1.27)]


def test_a_trace_of_no_engine_gets_exact_misses():
    poolbench("generate", "zipf:pages=1000:refs=9k", "-o", "trace")
    assert "--policy" in refusal("advise", "trace")
    assert "one policy" in refusal("advise", "trace", "--policy", "lru,arc")
    results = as_json("advise", "trace", "--policy", "arc", "--frames", "400KiB")
    SCHEMA.validate(results)
    frames = [25, 50, 75, 100, 150, 200, 300, 400]
    cells = simulate("trace", "--policy", "arc", "--frames", ",".join(map(str, frames)))
    assert [[size[name] for name in ("frames", "bytes", "misses", "misses_low", "misses_high")]
            for size in results["sizes"]] == [
        [cell["frames"], 4096 * cell["frames"], *[cell["misses"]] * 3] for cell in cells]


@pytest.mark.parametrize("pages, verdict, frames, words", [
    ([*range(140)] * 20, "grow", 150, "Use 150 frames: 95% fewer reads"),
    ([*range(140)] * 2 + [*range(200, 490)] * 9, "grow", 300, "The rule"),
    ([*range(500)] * 4, "keep", 100, "large scan"),
    ([*range(900)], "keep", 100, "100% of those left are a page's first use"),
    ([*range(20)] * 1100, "keep", 100, "Less would do too: 25 frames"),
], ids=range(5))
def test_the_rule(pages, verdict, frames, words):
    work = ["advise", saved(lines(pages)), "--policy", "lru", "--frames", 100]
    advice = as_json(*work)["advice"]
    assert (advice["verdict"], advice["recommended_frames"]) == (verdict, frames)
    shown = " ".join(poolbench(*work).stdout.split())
    assert words in shown and ("More will not help" in shown) == (verdict == "keep")


def test_sqlite_is_advised_in_its_own_terms():
    results = as_json("advise", SQLITE)
    advice = results["advice"]
    assert advice["setting"] == f"PRAGMA cache_size = {advice['recommended_frames']}"
    [cell] = simulate(SQLITE, "--policy", "lru", "--frames", 2000, "--by", "table")
    assert results["sizes"][-1]["misses"] == cell["misses"]
    assert {table["name"]: table["misses"][-1] for table in results["tables"]} == {
        table["name"]: table["misses"] for table in cell["by_table"]}
    assert advice["model_reads"] == pytest.approx(advice["engine_reads"], rel=0.005)


def test_postgres_is_advised_on_one_screen():
    results = as_json("advise", POSTGRES)
    SCHEMA.validate(results)
    advice = results["advice"]
    assert advice["setting"] == f"shared_buffers = {advice['recommended_frames'] // 128}MB"
    assert advice["model_reads"] == pytest.approx(advice["engine_reads"], rel=0.02)
    for at, size in enumerate(results["sizes"]):
        assert sum(table["misses"][at] for table in results["tables"]) == pytest.approx(
            size["misses"], abs=len(results["tables"]) / 2)
    shown = poolbench("advise", POSTGRES).stdout
    assert len(shown.splitlines()) <= 36 and max(map(len, shown.splitlines()[1:])) <= 100
    for words in advice["setting"], "pgbench_accounts_pkey", "kernel's cache", "engine counted":
        assert words in shown


def test_advice_is_not_merged_away():
    poolbench("advise", SQLITE, "--limit", 999, "--json", "advice.json")
    assert "holds advice" in refusal("merge", "advice.json", "-o", "merged.json")
