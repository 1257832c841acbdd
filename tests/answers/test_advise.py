"""`advise` predicts reads at other sizes, and recommends one by its rule."""
import json
import random
import resource
from collections import OrderedDict
from pathlib import Path

import pytest
from harness import ROOT, SANITIZED, SCHEMA, as_json, poolbench, refusal, simulate
from trace_samples import lines, saved

SQLITE = ROOT / "traces/sqlite-orders.trace.zst"
POSTGRES = ROOT / "traces/postgres-tpcb.trace.zst"
SCANS = ROOT / "traces/postgres-scans.trace.zst"
FRAMES = 200


def screen(*arguments):
    return " ".join(poolbench("advise", *arguments).stdout.split())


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
    shown = screen("trace", "--policy", "lru")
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
    frames = [25, 50, 75, 100, 150, 200, 300, 400, 600, 939, 1000]  # it has 939 pages
    cells = simulate("trace", "--policy", "arc", "--frames", ",".join(map(str, frames)))
    assert [[size[name] for name in ("frames", "bytes", "misses", "misses_low", "misses_high")]
            for size in results["sizes"]] == [
        [cell["frames"], 4096 * cell["frames"], *[cell["misses"]] * 3] for cell in cells]


@pytest.mark.parametrize("pages, verdict, frames, words", [
    ([*range(140)] * 20, "grow", 140, "Use 140 frames: 95% fewer reads"),
    ([*range(140)] * 2 + [*range(200, 490)] * 9, "grow", 300, "The rule"),
    ([*range(500)] * 40, "grow", 500, "a cliff between 1.56 MiB and 1.95 MiB, where 98%"),
    ([*range(20_000)] * 2, "grow", 20_000, "All 78.1 MiB that the trace touches fit"),
    # A near size that helps is enough, but the cliff is still named.
    (([*range(140)] * 3 + [*range(200, 1000)]) * 20, "grow", 150, "a cliff between"),
    ([*range(90)] * 3, "keep", 100, "Everything fits"),
    ([*range(900)], "keep", 100, "100% of those left are a page's first use"),
    ([*range(20)] * 1100, "keep", 100, "Less would do too: 25 frames"),
], ids=range(8))
def test_the_rule(pages, verdict, frames, words):
    work = [saved(lines(pages)), "--policy", "lru", "--frames", 100]
    advice = as_json("advise", *work)["advice"]
    assert (advice["verdict"], advice["recommended_frames"]) == (verdict, frames)
    shown = screen(*work)
    assert words in shown and ("More will not help" in shown) == (verdict == "keep")


def test_more_is_not_said_to_be_useless_where_it_would_save_reads():
    pages = [page for _ in range(3) for page in range(50) for _ in range(1100)]
    advice = as_json("advise", saved(lines(pages)), "--policy", "lru", "--frames", 40)["advice"]
    assert advice["answer"] == "Reads are too rare for more to matter: keep 40 frames."


def test_a_part_of_a_recording_is_advised_on_only_by_the_engines_model():
    assert [as_json("advise", SQLITE, "--limit", 100_000, "--policy", policy)["advice"]["verdict"]
            for policy in ("lru", "mru")] == ["grow", "cannot tell"]


def test_sqlite_is_advised_in_its_own_terms():
    results = as_json("advise", SQLITE)
    advice = results["advice"]
    assert advice["setting"] == f"PRAGMA cache_size = {advice['recommended_frames']}"
    [cell] = simulate(SQLITE, "--policy", "lru", "--frames", 2000, "--by", "table")
    assert results["sizes"][7]["misses"] == cell["misses"]
    assert {table["name"]: table["misses"][7] for table in results["tables"]} == {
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


def test_a_pool_that_holds_everything_needs_no_longer_recording():
    shown = screen(SCANS, "--frames", "32MiB")
    assert "Everything fits" in shown and "23.5 MiB" in shown
    assert "need a read" not in shown and "record" not in shown.split("size frames")[0].lower()
    sizes = as_json("advise", SCANS, "--frames", "32MiB")["sizes"]
    assert [size["frames"] for size in sizes if size["all_fits"] and not size["too_short"]] == [
        4096, 6144, 8192, 12288, 16384]


def test_nothing_is_measured_against_a_size_that_cannot_be_judged():
    work = (SCANS, "--frames", "16MiB")
    assert as_json("advise", *work)["advice"]["verdict"] == "record longer"
    assert "against today" not in screen(*work) and "misses today" not in screen(*work)


def test_a_glimpse_of_a_large_database_is_not_taken_for_all_of_it():
    results, _ = recorded(skewed(1, 6150, pages=80_000), 6000)
    assert results["advice"]["trace"]["distinct_pages"] < FRAMES
    assert not any(size["all_fits"] for size in results["sizes"])


def test_a_pool_that_fits_a_table_may_still_scan_it_through_a_ring():
    saved(lines(f"t:{page} scan={scan} table=300" for scan in range(1, 9) for page in range(300)))
    advice = as_json("advise", "trace", "--policy", "postgres", "--frames", 300)["advice"]
    assert (advice["verdict"], advice["recommended_frames"]) == ("grow", 1200)


@pytest.mark.parametrize("trace, size, frames, engine", [
    (POSTGRES, "12MB", 1536, "PostgreSQL"), (POSTGRES, "800kB", 100, "PostgreSQL"),
    (SQLITE, "-2000", 483, "SQLite"), (POSTGRES, "12MiB", 1536, None)])
def test_sizes_are_read_as_the_engine_reads_them(trace, size, frames, engine):
    for command in "advise", "curve", "run":
        work = ["--engine", "sim"] if command == "run" else []
        done = poolbench(command, trace, "--limit", 999, "--frames", size, "--policy", "lru", *work,
                         "--json", "r.json")
        found = json.loads(Path("r.json").read_text())
        assert (found.get("advice") or found["runs"][0])["frames"] == frames
        assert (f"is read as {engine} reads it" in done.stderr) == bool(engine)
    poolbench("summary", "r.json", "--frames", size)


def test_without_an_engine_a_megabyte_is_decimal():
    work = (saved("1 2 3"), "--policy", "lru", "--frames")
    done = poolbench("advise", *work, "12MB", "--json", "-")
    assert json.loads(done.stdout)["advice"]["frames"] == 2929 and "assume pages" in done.stderr
    assert "not '-2000'" in refusal("advise", *work, "-2000")


@pytest.mark.parametrize("facts, cause", [
    ({"engine-misses": 2600}, None), ({"engine-misses": 2500}, "misses the engine's own count"),
    ({"engine-misses": 3200}, "misses the engine's own count"),
    ({"engine-misses": 2800, "lost-events": 300}, "lost too many"),
    ({"engine-misses": 2500, "new-pages": 300}, "record it again"),
    ({"engine-misses": 2800, "doubt": "It%20rained."}, "It rained.")])
def test_a_model_in_doubt_recommends_nothing(facts, cause):
    head = [f"# poolbench.{key} = {value}"
            for key, value in {"engine": "sqlite", "frames": 100, **facts}.items()]
    results = as_json("advise", saved(lines(head + [*range(140)] * 20)))
    SCHEMA.validate(results)
    advice = results["advice"]
    assert (advice["verdict"], advice["recommended_frames"]) == (
        ("cannot tell", 100) if cause else ("grow", 150))
    assert (cause or "The rule") in advice["reason"] and ("Set" in advice["answer"]) != bool(cause)


def test_a_trace_that_marks_no_miss_is_no_warm_server():
    head = ["# poolbench.engine = postgres", "# poolbench.frames = 100"]
    results = as_json("advise", saved(lines(head + [*range(140)] * 20)), "--policy", "lru")
    assert (results["advice"]["start"], results["advice"]["engine_reads"]) == ("empty", None)
    assert [size["reads"] for size in results["sizes"]] == [2800] * 4 + [140] * 4


def test_new_pages_are_told_from_reads_at_each_size():
    # Ten pages are made and read back, five times. Only a pool of 10 still has them.
    work = [*(f"{page} w new" for page in range(10)), *range(10)] * 5
    sizes = as_json("advise", saved(lines(work)), "--policy", "lru", "--frames", 5)["sizes"]
    assert {size["frames"]: (size["misses"], size["reads"]) for size in sizes[3:6]} == {
        5: (100, 50), 7: (100, 50), 10: (10, 0)}


@pytest.mark.skipif(SANITIZED, reason="the other tests cover the same code")
def test_the_made_up_past_takes_no_room_on_disk():
    # In a file, the 4 bytes of each reference fit the limit three times, and not nine.
    head = ["# poolbench.engine = postgres", "# poolbench.frames = 2000"]
    saved(lines([*head, "0 miss"]) + lines(range(1000)) * 6000)
    limit = 3 * 4 * 6_000_000
    poolbench("advise", "trace", "--policy", "fifo",
              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))


def test_advice_is_not_merged_away():
    poolbench("advise", SQLITE, "--limit", 999, "--json", "advice.json")
    assert "holds advice" in refusal("merge", "advice.json", "-o", "merged.json")
