"""`run --by` says whose pages miss."""
import csv
import random
import sqlite3
from collections import Counter, OrderedDict
from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, counts, poolbench, refusal, run, simulate
from trace_samples import lines, saved


def naive_lru(events, frames, warmup):
    """Counts by page."""
    pool, found = OrderedDict(), {name: Counter() for name in ("references", "misses",
                                                               "write_backs")}
    time = 0
    for page, word in events:
        if word == "delete":
            pool.pop(page, None)
            continue
        time += 1
        counts = time > warmup
        found["references"][page] += counts
        if page not in pool:
            found["misses"][page] += counts
            if len(pool) == frames:
                victim, is_dirty = pool.popitem(last=False)
                found["write_backs"][victim] += is_dirty and counts
        pool[page] = pool.pop(page, False) or word == "w"
    found["write_backs"].update(page for page, is_dirty in pool.items() if is_dirty)
    return found


@pytest.mark.parametrize("seed, warmup", [(1, 0), (2, 700)])
def test_tables_and_pages_match_a_naive_model(seed, warmup):
    chance = random.Random(seed)
    events = [(f"{chance.choice('aabc')}:{int(40 * chance.random()**2)}",
               chance.choices(["r", "w", "delete"], [10, 4, 1])[0]) for _ in range(3000)]
    expected = naive_lru(events, 30, warmup)
    [cell] = simulate(saved(lines(map(" ".join, events))), "--policy", "lru", "--frames", 30,
                      "--warmup", warmup, "--by", "table,page")
    assert sorted(cell["by_table"], key=lambda table: table["name"]) == [
        {"name": table} | {name: sum(count for page, count in by_page.items() if page[0] == table)
                           for name, by_page in expected.items()} for table in "abc"]
    assert [page["misses"] for page in cell["by_page"]] == sorted(expected["misses"].values(),
                                                                  reverse=True)[:20]
    for page in cell["by_page"]:
        assert page == {"name": page["name"], "table": page["name"][0]} | {
            name: by_page[page["name"]] for name, by_page in expected.items()}


@pytest.mark.parametrize("trace", ["postgres-scans.trace.zst", "sqlite-orders.trace.zst",
                                   "pins-writes-hints.trace"])
def test_tables_add_up_to_the_cell_under_every_policy(trace):
    work = [ROOT / "traces" / trace, "--policy", "all", "--frames", "20%", "--limit", 9000]
    results = as_json("run", *work, "--engine", "sim", "--by", "table", "--warmup", 500)
    SCHEMA.validate(results)
    plain = simulate(*work, "--warmup", 500)
    assert counts(results["runs"]) == counts(plain) and "by_table" not in plain[0]
    for cell in results["runs"]:
        assert [sum(table[name] for table in cell["by_table"])
                for name in ("references", "misses", "write_backs")] == [
            cell["references"], cell["misses"], cell["dirty_evictions"] + cell["final_flushes"]]


def names(trace, *options):
    [cell] = run(saved(trace), "--policy", "lru", "--by", "table", "--io", "buffered", *options)
    return {table["name"]: table["references"] for table in cell["by_table"]}


def test_where_names_come_from():
    assert names("volume,offset,size\nsda,0,8192\nsdb,0,1\n") == {"sda": 2, "sdb": 1}
    assert names("volume,offset\nsda,0\n") == {"sda": 1}
    assert names("table,key\na:b,x\nc,x\n") == {"a\\:b": 1, "c": 1}
    assert names("# poolbench.table = t 1-5\n# poolbench.table = u 0-9\n0\n1\n5\n6\n10\n") == {
        "t": 2, "u": 2, "(no table)": 1}
    assert "names no tables" in poolbench("run", saved("1 2"), "--by", "table").stderr


def test_a_recording_of_sqlite_names_tables_and_indexes():
    with sqlite3.connect("db") as database:
        database.executescript("""
            CREATE TABLE "odd | <b>"(a, b); CREATE INDEX by_a ON "odd | <b>"(a);
            WITH c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c WHERE x < 3000)
            INSERT INTO "odd | <b>" SELECT x, printf('%99d', x) FROM c""")
        pages = dict(database.execute("SELECT name, count(*) FROM dbstat GROUP BY name"))
    poolbench("record", "sqlite", "db", 'SELECT max(b) FROM "odd | <b>";'
              'SELECT sum(a) FROM "odd | <b>" INDEXED BY by_a', "-o", "t")
    [cell] = simulate("t", "--policy", "lru", "--frames", "100%", "--by", "table")
    assert {table["name"]: table["misses"] for table in cell["by_table"]} == pages
    shown = poolbench("run", "t", "--engine", "sim", "--by", "table", "--markdown", "-").stdout
    assert "by\\_a" in shown and "<b>" not in shown


def test_bad_value_and_resuming():
    assert "did you mean 'table'" in refusal("run", "--by", "tabel")
    work = ["run", saved("a:1 b:1"), "--engine", "sim", "--json", "r.json"]
    poolbench(*work)
    assert "another --by" in refusal(*work, "--resume", "--by", "table")


def test_targets_reach_the_csv_and_say_why_they_are_out_of_reach():
    shown = poolbench("curve", "--refs", "1 2 1 2 1 2 1 3", "--policy", "lru", "--target",
                      "50%,90%", "--csv", "c.csv").stdout
    reason = "reaches 62.50%, as 3 of 8 references are a page's first use"
    assert reason in shown
    for row in csv.DictReader(Path("c.csv").read_text().splitlines()):
        assert (row["frames_for_0.5"], row["frames_for_0.9"]) == ("2", "")
        assert reason in row["out_of_reach"]
