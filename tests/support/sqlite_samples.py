"""Small databases, what SQLite itself says of them, and what `record` does."""
import ctypes
import ctypes.util
import os
import shutil
import sqlite3
import sys
from collections import namedtuple
from contextlib import closing
from urllib.parse import unquote

from harness import ROOT, poolbench

sys.path.append(str(ROOT / "bench"))
import sqlite_accuracy  # noqa: E402, F401

Counts = namedtuple("Counts", "hits misses growth")


def connect(path):
    return closing(sqlite3.connect(path, isolation_level=None))


def small_database(then=""):
    """Tables a and b in a folder of their own, with a row on each leaf page."""
    os.mkdir("data")
    with connect("data/small.db") as database:
        database.executescript("""
            PRAGMA page_size = 1024; PRAGMA synchronous = OFF; BEGIN;
            CREATE TABLE a (id INTEGER PRIMARY KEY, n INT, pad TEXT);
            CREATE TABLE b (id INTEGER PRIMARY KEY, n INT, pad TEXT);
            WITH c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 40)
              INSERT INTO a SELECT i, 2, printf('%.700c', 'x') FROM c;
            INSERT INTO b SELECT * FROM a; COMMIT;""" + then)
    return "data/small.db"


def pages_of(path, table):
    """The root, then the leaves in order."""
    with connect(path) as database:
        return [page for page, in database.execute(
            "SELECT pageno FROM dbstat WHERE name = ? ORDER BY path", (table,))]


def plain_counts(path, sql, cache_size):
    """From the library as it comes, whose counters Python's module hides. It leaves plain.db."""
    library, handle = ctypes.CDLL(ctypes.util.find_library("sqlite3")), ctypes.c_void_p()

    def status(counter):
        count, unused = ctypes.c_int(), ctypes.c_int()
        library.sqlite3_db_status(handle, counter, ctypes.byref(count), ctypes.byref(unused), 0)
        return count.value

    assert library.sqlite3_open(shutil.copy(path, "plain.db").encode(), ctypes.byref(handle)) == 0
    script = f"PRAGMA cache_size = {cache_size}; PRAGMA synchronous = OFF; {sql}"
    assert library.sqlite3_exec(handle, script.encode(), None, None, None) == 0
    hits, misses = status(7), status(8)  # SQLITE_DBSTATUS_CACHE_HIT and _MISS
    library.sqlite3_close(handle)
    with connect("plain.db") as database:
        [(page_size,)] = database.execute("PRAGMA page_size")
    return Counts(hits, misses, (os.path.getsize("plain.db") - os.path.getsize(path)) // page_size)


class Recording:
    def __init__(self, database, sql, *arguments):
        done = poolbench("record", "sqlite", database, "-", "-o", "-", *arguments,
                         stdin=sql.encode())
        self.notes, self.pages, self.written, self.facts, self.tables = done.stderr, [], [], {}, {}
        self.made = []
        for first, *rest in map(str.split, done.stdout.splitlines()):
            if first != "#":
                self.pages.append(int(first))
                self.written += [int(first)] * ("w" in rest)
                self.made += [int(first)] * ("new" in rest)
            elif rest[0] == "poolbench.table":
                ranges = [each.split("-") for each in rest[3:]]
                self.tables[unquote(rest[2])] = {
                    page for ends in ranges for page in range(int(ends[0]), int(ends[-1]) + 1)}
            elif rest[0].startswith("poolbench."):
                self.facts[rest[0].removeprefix("poolbench.")] = rest[2]
