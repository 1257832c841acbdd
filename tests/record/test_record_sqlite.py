"""`record sqlite`, against SQLite itself: its miss counter, its dbstat table and its files."""
import os
import re
import resource
import shutil
import sqlite3
from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, SANITIZED, poolbench, refusal, simulate
from sqlite_samples import (Recording, connect, pages_of, plain_counts, small_database,
                            sqlite_accuracy)

TRACES = ROOT / "traces"


def printed_sql(name):
    with connect(":memory:") as nothing:
        return [row for row, in nothing.execute((TRACES / f"{name}.sql").read_text())]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    path = tmp_path_factory.mktemp("shop") / "shop.db"
    with connect(path) as database:
        database.executescript((TRACES / "sqlite-shop.sql").read_text())
    return path


@pytest.fixture
def small():
    return small_database()


def record(database, sql, *arguments, **options):
    """The trace's lines, but for those of page 1, which holds the header and the schema."""
    done = poolbench("record", "sqlite", database, sql, "-o", "-", *arguments, **options)
    return [line for line in done.stdout.splitlines() if line.split()[0] not in ("1", "#")]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize("name, requests", [("sqlite-reports", 3200), ("sqlite-orders", 1500)])
def test_lru_predicts_the_misses_of_sqlite(shop, name, requests):
    sql = "\n".join(printed_sql(name)[:requests])
    notes = poolbench("record", "sqlite", shop, "-", "-o", "t.trace", "--cache-size", 100,
                      stdin=sql.encode()).stderr
    cells = simulate("t.trace", "--policy", "lru", "--frames", "100,500,2000")
    actual = [plain_counts(shop, sql, cell["frames"]).misses for cell in cells]
    assert f"with a cache of 100 pages: {actual[0]:,}\n" in notes and "of 4096 bytes" in notes
    assert actual[0] > actual[1] > actual[2]
    # A page that SQLite appends takes a frame, but is not read, and its counter counts reads.
    new_pages = (os.path.getsize("plain.db") - os.path.getsize(shop)) // 4096
    assert (f"the {new_pages} not in its" in notes) == (name == "sqlite-orders") == (new_pages > 0)
    assert [cell["misses"] - new_pages for cell in cells] == pytest.approx(actual, rel=0.01)


@pytest.mark.skipif(SANITIZED, reason="the other tests cover the same code")
@pytest.mark.skipif(sqlite3.sqlite_version != "3.40.1", reason="recorded with SQLite 3.40.1")
@pytest.mark.parametrize("name", ["sqlite-orders", "sqlite-reports"])
def test_the_sample_traces_come_from_their_sql(shop, name):
    poolbench("record", "sqlite", shop, "-", "-o", "t.trace", "--cache-size", 500,
              stdin="\n".join(printed_sql(name)).encode())
    stored = poolbench("convert", TRACES / f"{name}.trace.zst", "-o", "-").stdout
    made = Path("t.trace").read_text().replace(" new\n", "\n")
    assert made.replace(f"# poolbench.data-bytes = {os.path.getsize(shop)}\n", "") == stored


def test_the_facts_of_a_recording(small):
    sql = "SELECT sum(n) FROM a; INSERT INTO b SELECT id + 100, n, pad FROM a LIMIT 2"
    plain = plain_counts(small, sql, 20)
    assert Recording(small, sql, "--cache-size", 20).facts == {
        "page-size": "1024", "engine": "sqlite", "engine-version": sqlite3.sqlite_version,
        "frames": "20", "engine-misses": str(plain.misses), "new-pages": str(plain.growth),
        "data-bytes": str(os.path.getsize(small))}


def test_swapped_page_numbers_are_no_references():
    Path("new.db").touch()
    sql = (ROOT / "tests/inputs/scattered-inserts.sql").read_text()
    plain, recording = plain_counts("new.db", sql, 500), Recording("new.db", sql)
    assert len(recording.pages) == plain.hits + plain.misses + plain.growth
    assert set(recording.pages) == set(range(1, plain.growth + 1))
    if sqlite3.sqlite_version == "3.40.1":
        assert len(recording.pages) == 50_464


OVERFLOWING = "UPDATE a SET pad = printf('%.2500c', 'y') WHERE id % 3 = 0;"


@pytest.mark.parametrize("setup", ["", "PRAGMA journal_mode = WAL", "PRAGMA auto_vacuum = FULL",
                                   "PRAGMA auto_vacuum = INCREMENTAL"])
@pytest.mark.parametrize("sql", [
    "CREATE INDEX i ON b (id * 7 % 11, n); INSERT INTO b SELECT -id, n, pad FROM a",
    "DELETE FROM a WHERE id % 2; DELETE FROM b WHERE id < 9",
    "BEGIN; DELETE FROM a WHERE id % 2; PRAGMA incremental_vacuum; COMMIT",
    "PRAGMA secure_delete = OFF; SELECT * FROM a; DELETE FROM a; DROP TABLE b; VACUUM",
    "BEGIN; UPDATE b SET n = 3; DELETE FROM a; ROLLBACK",
])
def test_the_references_are_sqlites_hits_misses_and_new_pages(setup, sql):
    path = small_database(OVERFLOWING + setup + "; VACUUM")
    for cache_size in 10, 500:
        plain = plain_counts(path, sql, cache_size)
        recording = Recording(path, sql, "--cache-size", cache_size)
        assert len(recording.pages) == plain.hits + plain.misses + max(plain.growth, 0)
        assert recording.facts["engine-misses"] == str(plain.misses)


@pytest.mark.parametrize("cache_size, uncached", [(5, 39), (500, 0)])
def test_a_page_from_the_free_list_is_new_too(small, cache_size, uncached):
    # The 40 leaves of a become a trunk of the free list, which is read, and 39 pages that are not.
    sql = "DELETE FROM a; SELECT sum(n) FROM b; INSERT INTO a SELECT * FROM b"
    plain = plain_counts(small, sql, cache_size)
    recording = Recording(small, sql, "--cache-size", cache_size)
    assert plain.growth == 0 and len(recording.pages) == plain.hits + plain.misses + 39
    assert recording.facts["new-pages"] == str(uncached)
    assert f"{plain.hits} hits and 39 new pages" in recording.notes
    assert len(recording.made) == 39


@pytest.mark.parametrize("library", [None, sqlite_accuracy.RECENT_LIBRARY], ids=["own", "recent"])
@pytest.mark.parametrize("name", sqlite_accuracy.CASES)
def test_advice_is_within_5_percent_of_what_sqlite_reads_or_is_withheld(name, library):
    if library and not library.exists():
        pytest.skip("no recent SQLite: tools/test installs it if micromamba is on PATH")
    advice, sizes = sqlite_accuracy.compare(PROGRAM, sqlite_accuracy.CASES[name], Path.cwd(),
                                            library)
    bypasses = library or sqlite3.sqlite_version_info >= (3, 45)
    assert advice["verdict"] == {
        "large pages": "grow", "large values": "keep" if bypasses else "cannot tell",
        "a staging table": "grow", "a staging table, in large transactions": "cannot tell"}[name]
    errors = [abs(predicted / real - 1) for _, predicted, real in sizes]
    assert (max(errors) <= 0.05) == ("large transactions" not in name)


@pytest.mark.parametrize("cache_size", [5, 500])
def test_the_writes_of_a_wal_database_are_the_frames_of_its_log(cache_size):
    path = small_database("PRAGMA journal_mode = WAL")
    sql = "".join(f"UPDATE a SET n = n + 1 WHERE id = {row * 7 % 40 + 1}; SELECT sum(n) FROM a;"
                  for row in range(60))
    written = Recording(path, sql, "--cache-size", cache_size).written
    with connect(path) as database:
        database.executescript(sql)
        log = Path(path + "-wal").read_bytes()
    assert len(written) == 60
    assert written == [int.from_bytes(log[at:at + 4], "big") for at in range(32, len(log), 1048)]


def test_a_scan_reads_the_table_in_order(small):
    assert record(small, "select sum(n) from b") == [str(page) for page in pages_of(small, "b")]


@pytest.mark.parametrize("ending", ["COMMIT", ""])
@pytest.mark.parametrize("cache_size", [5, 500])
def test_just_the_references_that_change_a_page_are_writes(small, ending, cache_size):
    root, *leaves = pages_of(small, "a")
    steps = [(row, is_write) for is_write in (False, True, True, False) for row in range(1, 41, 3)]
    sql = "".join(f"UPDATE a SET n = n + 1 WHERE id = {row};" if is_write else
                  f"SELECT n FROM a WHERE id = {row};" for row, is_write in steps)
    assert record(small, f"BEGIN; {sql} {ending}", "--cache-size", cache_size) == [
        line for row, is_write in steps
        for line in (f"{root}", f"{leaves[row - 1]}" + " w" * is_write)]


@pytest.mark.parametrize("sql", [
    "INSERT INTO a SELECT id + 100, n, pad FROM b; DELETE FROM b WHERE id % 2",
    "DELETE FROM a WHERE id < 30; CREATE INDEX by_pad ON b (pad)",
    "PRAGMA secure_delete = ON; SELECT * FROM a; DELETE FROM a",
])
@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
def test_the_written_pages_are_those_that_change_in_the_file(mode, sql):
    small = small_database(f"{OVERFLOWING} PRAGMA journal_mode = {mode}")
    written = {int(line.split()[0]) for line in record(small, sql) if " w" in line}
    before = Path(small).read_bytes()
    with connect(small) as database:
        database.executescript(sql)
    after = Path(small).read_bytes()
    changed = {at // 1024 + 1 for at in range(1024, len(after), 1024)
               if before[at:at + 1024] != after[at:at + 1024]}
    assert len(changed) > 30 and written == changed


def test_temporary_tables_are_left_out(small):
    sql = """ATTACH ':memory:' AS spare; CREATE TABLE spare.m AS SELECT 1;
             CREATE TEMP TABLE t AS SELECT * FROM b; SELECT DISTINCT pad || id FROM t ORDER BY 1"""
    assert record(small, sql) == [str(page) for page in pages_of(small, "b")]


def test_an_empty_file_is_an_empty_database():
    Path("new.db").touch()
    assert "2 w" in record("new.db", "CREATE TABLE t (x); INSERT INTO t VALUES (1)")
    assert contents(".") == {"new.db": b""}


@pytest.mark.parametrize("state", ["rollback", "closed", "in use", "crashed", "log alone"])
def test_the_database_is_seen_whole_and_left_as_it_was(small, state):
    os.mkdir("scratch")
    with connect(small) as database:
        if state != "rollback":
            database.execute("PRAGMA journal_mode = WAL")
        database.execute("CREATE TABLE latest AS SELECT 1 AS x")
        if state == "closed":
            database.close()
        folder = "data" if state in ("closed", "in use") else shutil.copytree("data", "a ?#%41")
        if state == "log alone":
            os.remove(f"{folder}/small.db-shm")
        os.symlink(f"{folder}/small.db", "link.db")
        # Closing a file would drop this process's locks on it, and so only the names are taken.
        snapshot = os.listdir if state == "in use" else contents
        before = snapshot(folder), os.stat("link.db").st_mtime_ns
        trace = record("link.db", "UPDATE latest SET x = 2; DROP TABLE a; VACUUM",
                       env={**os.environ, "TMPDIR": "scratch"})
        assert any(line.endswith(" w") for line in trace)
        assert (snapshot(folder), os.stat("link.db").st_mtime_ns) == before
    assert os.listdir("scratch") == []


@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r")])
def test_sql_files_as_editors_save_them(small, encoding, line_end):
    sql = "-- café\nSELECT n FROM a -- one row\nWHERE id = 7;\n/* the end */"
    Path("q.sql").write_text(sql, encoding=encoding, newline=line_end)
    assert record(small, "q.sql") == record(small, "SELECT n FROM a WHERE id = 7")


@pytest.mark.parametrize("sql, line, cause", [
    ("SELECT 1;\nSELECT n,\n  nope\nFROM a;", 3, "no such column: nope"),
    ("SELECT 1; -- a;\n/* b;\n */\nINSERT INTO a (id)\nVALUES (1);", 4, "UNIQUE constraint failed"),
    ("\n\nSELECT 'open", 3, "unrecognized token"),
    ("SELECT 1;\n.mode csv", 2, "dot command"),
    ("SELECT n FROM a WHERE id = ?", 1, "has a parameter"),
    ("ATTACH 'other.db' AS other", 1, "cannot open another file"),
    ("ATTACH 'data/' || 'small.db' AS original", 1, "cannot open another file"),
    ("SELECT 1;\nVACUUM INTO 'other.db'", 2, "cannot open another file"),
    ("PRAGMA main.MMAP_SIZE = 1000000", 1, "bypass the page cache"),
    ("PRAGMA journal_mode = WAL", 1, "journal_mode cannot be set"),
    ("PRAGMA page_size = 8192", 1, "one page size"),
    ("PRAGMA cache_size(10)", 1, "use --cache-size"),
])
def test_bad_sql_names_its_place_and_writes_nothing(small, sql, line, cause):
    Path("q.sql").write_text(sql)
    message = refusal("record", "sqlite", small, "q.sql", "-o", "t.trace")
    assert f"q.sql, line {line}: " in message and cause in message
    assert sorted(os.listdir()) == ["data", "q.sql"]


@pytest.mark.parametrize("database, sql, output, cause", [
    ("absent.db", "SELECT 1", "t", "absent.db: No such file"),
    ("data", "SELECT 1", "t", "data: it is not a regular file"),
    (__file__, "SELECT 1", "t", "file is not a database"),
    ("data/small.db", "select.sql", "t", "select.sql: No such file"),
    ("data/small.db", "SELECT * FROM c", "t", "the SQL text, line 1: no such table: c"),
    ("data/small.db", "SELECT 1", "t", "touches no page"),
    ("data/small.db", "-", "t", "standard input holds no statement"),
    ("data/small.db", "SELECT * FROM a", "data/small.db", "input"),
    ("data/small.db", "SELECT * FROM a", "data/small.db-wal", "input"),
])
def test_bad_arguments_are_refused(small, database, sql, output, cause):
    before = contents("data")
    assert cause in refusal("record", "sqlite", database, sql, "-o", output)
    assert os.listdir() == ["data"] and contents("data") == before


def test_a_crashed_transaction_is_neither_recorded_nor_rolled_back(small):
    with connect(small) as database:
        database.executescript("PRAGMA cache_size = 2; BEGIN; UPDATE a SET n = 9;")
        shutil.copytree("data", "crashed")
    before = contents("crashed")
    assert "journal to roll back" in refusal("record", "sqlite", "crashed/small.db",
                                             "SELECT * FROM a", "-o", "t")
    assert contents("crashed") == before


@pytest.mark.parametrize("spare_bytes", [-10_000, 10_000])
def test_no_room_for_the_copy_is_a_failure_with_its_cause(small, spare_bytes):
    limit = os.path.getsize(small) + spare_bytes
    done = poolbench("record", "sqlite", small, "CREATE TABLE c AS SELECT * FROM a", "-o", "t",
                     status=3,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert re.search("a copy of the database .* File too large", done.stderr)
    assert os.listdir() == ["data"]
