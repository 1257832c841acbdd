"""`run --by` says which references miss."""
import csv
import random
import sqlite3
from collections import Counter, OrderedDict
from itertools import product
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
def test_rows_add_up_to_the_cell_under_every_policy(trace):
    work = [ROOT / "traces" / trace, "--policy", "all", "--frames", "20%", "--limit", 9000]
    results = as_json("run", *work, "--engine", "sim", "--by", "table,reuse,time,range",
                      "--warmup", 500)
    SCHEMA.validate(results)
    plain = simulate(*work, "--warmup", 500)
    assert counts(results["runs"]) == counts(plain) and "by_table" not in plain[0]
    for cell in results["runs"]:
        assert [sum(table[name] for table in cell["by_table"])
                for name in ("references", "misses", "write_backs")] == [
            cell["references"], cell["misses"], cell["dirty_evictions"] + cell["final_flushes"]]
        for by, name in product(("by_reuse", "by_time", "by_range"), ("references", "misses")):
            assert sum(row[name] for row in cell[by]) == cell[name]


@pytest.mark.parametrize("warmup", [0, 700])
def test_reuse_and_time_match_a_naive_stack(warmup):
    chance = random.Random(3)
    pages = [int(400 * chance.random()**3) for _ in range(3003)]
    work = [saved(lines(pages)), "--policy", "arc", "--frames", 10, "--warmup", warmup]
    [cell] = simulate(*work, "--by", "reuse,time", "--explain-csv", "e.csv")
    missed = [row["result"] == "miss" for row in csv.DictReader(Path("e.csv").open())]
    stack, rows = [], []
    for page in pages:
        depth = stack.index(page) + 1 if page in stack else 0
        rows.append(sum(depth > limit for limit in (0, 2.5, 5, 10, 20, 40, 80)))
        stack = [page, *(other for other in stack if other != page)]
    assert [(row["references"], row["misses"]) for row in cell["by_reuse"]] == [
        (rows[warmup:].count(at), [*zip(rows, missed)][warmup:].count((at, True)))
        for at in range(8)]
    for row in cell["by_time"]:
        first, last = (int(end.replace(",", "")) for end in row["name"].split(" to "))
        assert (row["references"], row["misses"]) == (last - first + 1, sum(missed[first - 1:last]))


def test_ranges_part_where_the_pages_change():
    pages = [*range(5000, 5900), *range(10**9, 10**9 + 300), *[*range(4963, 5000)] * 50]
    [cell] = simulate(saved(lines(pages)), "--policy", "lru", "--frames", 40, "--by", "range")
    ends = [[int(end) for end in row["name"].split(" to ")] for row in cell["by_range"]]
    assert ends[0] == [4963, 4999] and 10**9 in [each[0] for each in ends] and len(ends) == 10
    assert [row["references"] for row in cell["by_range"]] == [
        sum(first <= page <= last for page in pages) for first, last in ends]


def test_policies_stand_side_by_side_with_the_difference():
    shown = poolbench("run", "--refs", "1 2 3 1 2 3 1 2 3", "--frames", 2, "--policy", "mru,lru",
                      "--engine", "sim", "--by", "reuse").stdout
    assert [line.split()[-4:] for line in shown.partition("Misses by reuse")[2].splitlines()[2:5]] \
        == [["references", "lru", "mru", "difference"], ["3", "3", "3", "0"], ["6", "6", "3", "-3"]]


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
