"""A SQLite recording names the table of each page, or says that it had no single one."""
import random
import shutil
from collections import defaultdict
from pathlib import Path

import pytest
from sqlite_samples import Recording, connect, pages_of, small_database

REUSED = "(freed or reused pages)"


def dbstat(database):
    tables = defaultdict(set)
    database.execute("CREATE VIRTUAL TABLE IF NOT EXISTS temp.survey USING dbstat(main)")
    for name, page in database.execute("SELECT name, pageno FROM survey"):
        tables[name].add(page)
    return tables


def tables_after(path, sql):
    with connect(shutil.copy(path, "after.db")) as database:
        database.executescript(f"PRAGMA synchronous = OFF; {sql}; PRAGMA query_only = OFF")
        return dbstat(database)


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
@pytest.mark.parametrize("sql", [
    "SELECT n FROM a WHERE id = 3; PRAGMA query_only = ON",
    "CREATE TABLE 'my %table;\n' (x UNIQUE); INSERT INTO 'my %table;\n' SELECT pad || id FROM a",
    "BEGIN; CREATE TABLE dbstat AS SELECT * FROM a; INSERT INTO b SELECT id + 50, n, pad FROM a",
    "SELECT * FROM a; BEGIN; ALTER TABLE a RENAME TO c; CREATE TABLE a AS SELECT * FROM c; COMMIT",
])
def test_the_tables_are_dbstats(mode, sql):
    path = small_database(f"PRAGMA journal_mode = {mode}")
    recording = Recording(path, sql)
    assert recording.tables == tables_after(path, sql) and REUSED not in recording.notes


def test_a_table_that_comes_and_goes_keeps_its_pages():
    path = small_database()
    made = "CREATE TABLE c AS SELECT * FROM a;"
    tables = Recording(path, made + "DROP TABLE c").tables
    [trunk] = tables.pop(REUSED)
    tables["c"].add(trunk)
    assert tables == tables_after(path, made)


@pytest.mark.parametrize("begin", ["", "BEGIN;"])
def test_pages_that_pass_through_another_table_are_no_ones(begin):
    path = small_database()
    root, *leaves = pages_of(path, "a")
    recording = Recording(path, begin + """
        DELETE FROM a; INSERT INTO b SELECT id + 100, n, pad FROM b;
        DELETE FROM b WHERE id > 100; INSERT INTO a SELECT * FROM b""")
    assert recording.tables["a"] & {root, *leaves} == {root}
    assert set(leaves) <= recording.tables[REUSED]
    count = sum(page in recording.tables[REUSED] for page in recording.pages)
    assert f"{REUSED}: {count:,} references" in recording.notes


def test_vacuum_leaves_a_table_the_pages_that_stay_its_own():
    path = small_database("DELETE FROM a WHERE id <= 20")
    before, after = tables_after(path, ""), tables_after(path, "VACUUM")
    tables = Recording(path, "VACUUM").tables
    overwritten = set().union(*after.values())
    assert len(tables[REUSED]) > 10
    for name in "a", "b":
        assert before[name] & after[name] <= tables[name] & overwritten <= after[name]
        assert not tables[name] & before["b" if name == "a" else "a"]


def test_pointer_maps_have_a_name():
    path = small_database("PRAGMA auto_vacuum = FULL; VACUUM; UPDATE a SET pad = zeroblob(9000)")
    tables = Recording(path, "PRAGMA integrity_check").tables
    known = tables_after(path, "")
    unowned = set(range(1, Path(path).stat().st_size // 1024 + 1)).difference(*known.values())
    assert len(unowned) > 1 and tables == {**known, "(pointer maps)": unowned}


@pytest.mark.parametrize("setup", ["", "PRAGMA journal_mode = WAL", "PRAGMA auto_vacuum = FULL"])
@pytest.mark.parametrize("seed", range(3))
def test_no_table_gets_a_page_that_another_changed(setup, seed):
    path, chance = small_database(f"{setup}; VACUUM"), random.Random(seed)
    statements = []
    for _ in range(6):
        statements.append("BEGIN")
        for table in chance.choices("ab", k=5):
            statements.append(chance.choice([
                f"DELETE FROM {table} WHERE id % 5 = {chance.randrange(5)}",
                f"INSERT INTO {table} (n, pad) SELECT n, zeroblob({chance.randrange(3000)}) "
                f"FROM {table} LIMIT 6"]))
        statements.append(chance.choice(["COMMIT", "COMMIT", "ROLLBACK"]))
    users = defaultdict(set)  # a page that a table gains or loses is one that it touches
    with connect(shutil.copy(path, "steps.db")) as database:
        database.execute("PRAGMA synchronous = OFF")
        before = dbstat(database)
        for statement in statements:
            database.execute(statement)
            after = dbstat(database)
            for name in "ab":
                for page in after[name] - before[name]:
                    users[page].add(name)
                for page in before[name] - after[name] if "DELETE" in statement else ():
                    users[page].add(name)
            before = after
    tables = Recording(path, "PRAGMA secure_delete = ON;" + ";".join(statements)).tables
    assert any(len(names) > 1 for names in users.values())
    for name in "ab":
        assert len(tables[name]) > 3
        assert [page for page in tables[name] if users[page] - {name}] == []


def test_a_damaged_table_costs_only_the_names():
    path = small_database()
    root = pages_of(path, "b")[0]
    with open(path, "r+b") as file:  # its last child is now itself
        file.seek((root - 1) * 1024 + 8)
        file.write(root.to_bytes(4, "big"))
    recording = Recording(path, "SELECT * FROM a")
    assert recording.tables == {} and "warning: the trace names no tables" in recording.notes
