"""`record postgres`, against private servers."""
import ctypes
import errno
import os
import pwd
import re
import shlex
import shutil
import signal
import struct
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from harness import PROGRAM, SANITIZED, as_json, command, poolbench, refusal
from postgres_servers import (FOLDERS, FRAMES, mock_server, pg_cluster, pg_measure, pg_rings,
                              pg_workloads, require_recorder, require_server)

slow = pytest.mark.skipif(SANITIZED, reason="it adds little under the sanitizers")
LOOKUPS = ("SELECT sum((SELECT abalance FROM pgbench_accounts WHERE aid = 1 + n % 1000)) "
           "FROM generate_series(1, {}) n")  # three references for each n


@pytest.fixture(scope="session", params=FOLDERS)
def installation(request):
    require_recorder()
    with pg_cluster.Installation(require_server(request.param)) as made:
        pg_workloads.create_tables(made, FRAMES)
        yield made


@pytest.fixture
def cluster(installation):
    with installation.start(FRAMES) as started:
        yield started


def record(cluster, *words, database="bench", status=0, **options):
    return poolbench("record", "postgres", cluster.conninfo(database), "-o", "a.trace", *words,
                     status=status, **options)


@contextmanager
def recorder(cluster, *words, output="a.trace", **options):
    with subprocess.Popen(command("record", "postgres", cluster.conninfo(), "-o", output, *words),
                          stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            assert any("recording;" in line for line in process.stderr)
            yield process
        finally:
            process.kill()


def facts():
    return pg_measure.facts_of(Path("a.trace"))


def events_of(table):
    """The block and the words of each event on the table's main fork."""
    text = Path("a.trace").read_text()
    volume = re.search(rf"table = {re.escape(table)} (\d+/\d+:)", text)[1]
    return [(int(block), words.strip())
            for block, words in re.findall(rf"^{volume}(\d+)(.*)", text, re.MULTILINE)]


def pages_of(cluster, table):
    return int(cluster.sql(f"SELECT pg_relation_size('{table}') / 8192"))


@slow
@pytest.mark.parametrize("name", pg_workloads.WORKLOADS)
def test_one_recording_predicts_the_reads_and_writes_at_other_sizes(installation, name):
    for predicted, [real] in pg_measure.compare(PROGRAM, installation, Path("a.trace"), name,
                                                FRAMES, 1, [FRAMES // 2, 2 * FRAMES]):
        # Asking the server for its count costs it some reads. In 15 it counts index builds' writes.
        assert predicted.reads == pytest.approx(real.reads - 10, rel=0.01)
        assert predicted.writes == pytest.approx(real.writes, rel=0.07, abs=5)


@slow
@pytest.mark.parametrize("version", FOLDERS)
def test_a_scan_keeps_a_dirty_page_in_its_ring_unless_it_was_logged(version):
    require_recorder()
    reads = {}
    for name, size, advised, real in pg_rings.compare_rings(PROGRAM, require_server(version),
                                                            Path.cwd()):
        assert advised.likely == pytest.approx(real, rel=0.02), (name, size)
        reads[name, size] = real
    assert len(reads) == 12
    assert reads["unlogged_delete", pg_rings.FRAMES] > 3.5 * reads["pruning", pg_rings.FRAMES]


def test_the_counts_are_the_servers_own_with_several_clients(installation, cluster):
    done = record(cluster, "--", *pg_workloads.command(cluster, "tpcb", FRAMES, 4, length=0.2),
                  database="postgres")
    assert "which agrees" in done.stderr and "probes slow the server" in done.stderr
    cluster.observe("SELECT")
    text = Path("a.trace").read_text()
    for row in cluster.sql(
            "SELECT relname, pg_stat_get_blocks_fetched(oid), pg_stat_get_blocks_hit(oid) "
            "FROM pg_class WHERE relname ~ '^pgbench_(accounts|tellers$|history)'").split():
        table, fetched, hit = row.split("|")
        file = re.search(rf"table = {table} (\d+/\d+)", text)[1]
        events = [words for words in re.findall(rf"^{file}\D.*", text, re.MULTILINE)
                  if installation.major == 15 or "new" not in words]  # only 15 counts those
        assert len(events) == int(fetched)
        # Since 17, a backend that waits for another's read counts that as its own too.
        assert sum("miss" in words or "new" in words for words in events) == pytest.approx(
            int(fetched) - int(hit), abs=10 if installation.major >= 17 else 0)
    assert sum("new" in words for _, words in events_of("pgbench_history")) == pages_of(
        cluster, "pgbench_history") > 0
    assert [int(facts()[key]) for key in ("engine-misses", "new-pages")] == [
        len(re.findall(rf"^\d.* {word}", text, re.MULTILINE)) for word in ("miss", "new")]


def test_it_holds_scans_writes_rings_and_drops_but_no_data(installation, cluster):
    regions, orders = pages_of(cluster, "regions"), pages_of(cluster, "orders")
    products = pages_of(cluster, "products")
    cluster.sql('CREATE SCHEMA "my, own"', 'CREATE TABLE "my, own".loaded (id int, note text)')
    poolbench("record", "postgres", cluster.conninfo() + " password=sesame", "-o", "a.trace", "--",
              *cluster.psql("SELECT sum(id) FROM regions", "SELECT sum(id) FROM regions",
                            "SELECT sum(id) FROM orders",
                            "UPDATE pgbench_tellers SET filler = 'sesame' WHERE ctid = '(0,1)'",
                            """COPY "my, own".loaded FROM PROGRAM 'seq -f "%g\tsesame" 2000'""",
                            "VACUUM (DISABLE_PAGE_SKIPPING) products", "DROP TABLE products"))
    assert "sesame" not in Path("a.trace").read_text()
    known = facts()
    assert [known[key] for key in ("page-size", "engine", "engine-version", "frames",
                                   "lost-events")] == [
        "8192", "postgres", installation.version, str(FRAMES), "0"]
    assert 0 < float(known["duration"]) < 60

    def scans_of(table):
        return [(block, *re.match(r"(miss )?scan=(\d+) table=(\d+)", words).groups())
                for block, words in events_of(table)]
    small = scans_of("regions")
    first, second = small[0][2], small[-1][2]
    assert first != second
    assert small == [(block, miss, number, str(regions)) for miss, number in
                     (("miss ", first), (None, second)) for block in range(regions)]
    large = scans_of("orders")
    assert large == [(block, "miss ", large[0][2], str(orders)) for block in range(orders)]

    assert (0, "w held") in events_of("pgbench_tellers")
    loaded = events_of("my%2c%20own.loaded")
    assert [block for block, words in loaded if "new load=" in words] == list(
        range(pages_of(cluster, '"my, own".loaded')))
    for word in ("vacuum=", "delete"):
        assert {block for block, words in events_of("products") if word in words} == set(
            range(products))
    assert as_json("inspect", "a.trace")["skipped"] == {}


def test_truncated_and_dropped_pages_are_deleted_and_prefetches_are_no_references(cluster):
    pages = pages_of(cluster, "regions")
    cluster.sql("CREATE DATABASE other", "DELETE FROM regions WHERE id > 80")
    cluster.sql("CREATE TABLE t AS SELECT 1", database="other")
    other = cluster.sql("SELECT oid FROM pg_database WHERE datname = 'other'")
    with recorder(cluster) as process:
        cluster.sql("TABLE t", database="other")
        cluster.sql("VACUUM regions", "DROP DATABASE other", "SET enable_indexscan = off",
                    "SET enable_seqscan = off", "SET effective_io_concurrency = 8",
                    "SELECT sum(abalance) FROM pgbench_accounts WHERE aid BETWEEN 1 AND 6100")
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert [block for block, words in events_of("bench.regions") if words == "delete"] == list(
        range(10, pages))
    assert [block for block, _ in events_of("bench.pgbench_accounts")] == list(range(100))
    lines = re.findall(rf"^({other}/\S+)(.*)", Path("a.trace").read_text(), re.MULTILINE)
    deleted = {page for page, words in lines if "delete" in words}
    assert deleted and deleted == {page for page, _ in lines}


def test_it_keeps_to_one_cluster_of_two_on_the_same_binary(installation, cluster):
    with installation.start(FRAMES) as neighbour, recorder(cluster) as process:
        neighbour.sql("SELECT sum(id) FROM orders")
        cluster.sql("SELECT sum(id) FROM regions")
        process.terminate()
        assert process.wait() == 0
    assert events_of("regions") and "orders" not in Path("a.trace").read_text()


def test_the_duration_ends_it_and_its_command(cluster):
    script = f"{' '.join(map(repr, cluster.psql('TABLE regions')))} > /dev/null; exec sleep 1000"
    record(cluster, "--duration", "1.5s", "--", "sh", "-c", script)  # the pipes close with sleep
    assert float(facts()["duration"]) >= 1.5 and events_of("regions")


def test_the_duration_ends_the_commands_helpers_too(cluster):
    script = f"(sleep 1000 &); {shlex.join(cluster.psql('TABLE regions'))}; sleep 1000"
    record(cluster, "--duration", "1s", "--", "sh", "-c", script)  # or a pipe would stay open
    assert events_of("regions")


@pytest.mark.parametrize("ending", [None, signal.SIGHUP], ids=["duration", "hang-up"])
def test_a_locked_catalog_does_not_hold_it_up(cluster, ending):
    with recorder(cluster, "--duration", "1h" if ending else "2s") as process:
        locker = cluster.psql("SELECT sum(id) FROM regions", "BEGIN", "LOCK pg_class", r"\! cat")
        with subprocess.Popen(locker, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            while "1" not in cluster.sql("SELECT count(*) FROM pg_locks WHERE relation = 1259 "
                                         "AND mode = 'AccessExclusiveLock'", database="postgres"):
                assert holder.poll() is None
            if ending:
                process.send_signal(ending)
            assert process.wait(50) == 0
    assert events_of("bench.regions")


@contextmanager
def small_disk(name):
    os.mkdir(name)
    pg_cluster.run("mount", "-t", "tmpfs", "-o", "size=16k", "none", name)
    try:
        yield Path(name).resolve()
    finally:
        pg_cluster.run("umount", "--lazy", name)


def test_a_full_disk_for_the_trace_sends_it_elsewhere(cluster):
    with small_disk("small") as folder:
        done = poolbench("record", "postgres", cluster.conninfo(), "-o", folder / "a.trace", "--",
                         *cluster.psql(LOOKUPS.format(9000)), status=3,
                         env={**os.environ, "TMPDIR": os.getcwd()})
    [path] = re.findall(r"saved in (\S+)", done.stderr)
    assert as_json("inspect", path)["references"] > 27_000


def test_a_full_scratch_folder_ends_it_and_keeps_what_it_has(cluster):
    with small_disk("small") as folder:
        done = record(cluster, "--", *cluster.pgbench("--no-vacuum", "-S", "--time=200"), status=3,
                      env={**os.environ, "TMPDIR": str(folder)})
    assert "No space left" in done.stderr and "holds all until then" in done.stderr
    assert as_json("inspect", "a.trace")["references"] > 10_000


def test_the_command_gets_its_words_as_they_are_and_its_failure_keeps_the_trace(cluster):
    words = ["", "[a,b]", "--", "-o", "++"]
    done = poolbench("record", "postgres", cluster.conninfo(), "-o", "-", "--", "sh", "-c",
                     'printf "<%s>" "$@"; "$0" -Xc "SELECT 1" "$CONNINFO" > /dev/null; exit 7',
                     pg_cluster.CLIENTS / "psql", *words, status=3,
                     env={**os.environ, "CONNINFO": cluster.conninfo()})
    assert "<><[a,b]><--><-o><++>" in done.stderr and "exited with status 7" in done.stderr
    assert as_json("inspect", "-", stdin=done.stdout.encode())["references"] > 10


def test_no_trace_is_written_of_nothing(cluster):
    assert "used no page" in record(cluster, "--duration", "50ms", status=3).stderr
    assert "cannot run 'absent'" in record(cluster, "--", "absent", status=2).stderr
    assert os.listdir() == []


def test_killing_it_leaves_the_server_whole_and_losing_the_server_keeps_the_trace(cluster):
    with subprocess.Popen(cluster.pgbench("--no-vacuum", "--time=2", "--rate=200"),
                          stdout=subprocess.DEVNULL) as client:
        with recorder(cluster) as process:
            process.kill()
        assert client.wait() == 0
    assert os.listdir() == []
    with recorder(cluster) as process:
        cluster.sql("SELECT sum(id) FROM regions")
        os.kill(cluster.pid, signal.SIGINT)
        assert process.wait() == 3
        assert "the server went away" in process.stderr.read()
    assert events_of("regions")


@slow
def test_lost_events_are_counted(cluster):
    with recorder(cluster) as process:
        process.send_signal(signal.SIGSTOP)
        cluster.sql(LOOKUPS.format(200_000))
        process.send_signal(signal.SIGCONT)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
        assert "faster than they could be kept" in process.stderr.read()
    trace = as_json("inspect", "a.trace")
    assert trace["lost_events"] > 10_000
    assert trace["references"] + trace["lost_events"] == pytest.approx(600_000, abs=2000)


@pytest.mark.skipif(SANITIZED, reason="LeakSanitizer cannot stop a process that has changed user")
def test_under_sudo_the_command_and_the_file_are_the_callers(cluster):
    caller = pwd.getpwnam("nobody")
    sudo = {"SUDO_UID": str(caller.pw_uid), "SUDO_GID": str(caller.pw_gid)}
    options = {"env": {**os.environ, **sudo}, "cwd": cluster.folder}
    done = record(cluster, "--", *cluster.psql(r"\! id -ru; id -u; id -G", "SELECT 1"), **options)
    assert done.stdout.split() == [str(caller.pw_uid)] * 2 + [str(caller.pw_gid), "1"]
    with recorder(cluster, output="b.trace", **options) as process:
        assert re.search(rf"Uid:(\s+{caller.pw_uid}){{4}}",
                         Path(f"/proc/{process.pid}/status").read_text())
    assert (cluster.folder / "a.trace").stat().st_uid == caller.pw_uid
    assert "ermission" in refusal("record", "postgres", cluster.conninfo(), "-o",
                                  Path("roots.trace").resolve(), **options)


def without_bpf():
    """A seccomp filter, under which the bpf call does not exist."""
    steps = [(0x20, 0, 0, 0), (0x15, 0, 1, 321),  # if the call's number is bpf's
             (0x06, 0, 0, 0x50000 | errno.ENOSYS), (0x06, 0, 0, 0x7fff0000)]  # fail, else allow
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    assert ctypes.CDLL(None).prctl(22, 2, program) == 0


def test_what_the_machine_lacks_gets_a_remedy(cluster):
    assert "CONFIG_BPF_SYSCALL" in record(cluster, status=2, preexec_fn=without_bpf).stderr
    words = command("record", "postgres", cluster.conninfo(), "-o", "a.trace")
    # From a namespace of its own, the server is as good as on another machine.
    for wrapper, remedy in ((["unshare", "--pid", "--fork", "--mount-proc"], "own machine"),
                            (["setpriv", "--bounding-set=-sys_admin"], "lacks CAP_SYS_ADMIN")):
        done = subprocess.run(wrapper + words, capture_output=True, text=True)
        assert done.returncode == 2 and remedy in done.stderr
    assert os.listdir() == []


@slow
@pytest.mark.parametrize("stand_in, cause", [
    ("mdunlink", "BufTableLookup was inlined away"),
    ("DropDatabaseBuffers", "the probes saw 0 of")])
def test_a_build_that_goes_round_a_probe_is_refused(installation, stand_in, cause):
    # The symbol is pointed at a function that no code names, or that no query here reaches.
    listing = pg_cluster.run("nm", "--dynamic", "--print-size", installation.program)
    real, other = (struct.pack("QQ", *(int(number, 16) for number in re.search(
        rf"(\w+) (\w+) T {name}$", listing, re.MULTILINE).groups()))
        for name in ("BufTableLookup", stand_in))
    program = installation.program.with_name(stand_in)
    program.write_bytes(installation.program.read_bytes().replace(real, other))
    program.chmod(0o755)
    with installation.start(FRAMES, program=program) as cluster:
        assert cause in record(cluster, status=2).stderr


def test_a_user_is_told_to_use_sudo():
    require_recorder()
    program = shutil.copy(PROGRAM, ".")
    os.chmod(".", 0o755)
    done = subprocess.run([program, "record", "postgres", "host=/proc/self/cwd", "-o", "-"],
                          capture_output=True, text=True, user="nobody")
    assert done.returncode == 2 and "run this with sudo" in done.stderr


@pytest.mark.parametrize("version", ["14.9", "19.0"])
def test_an_unknown_version_is_refused(version):
    require_recorder()
    with mock_server(version) as conninfo:
        assert "only for 15 to 18" in refusal("record", "postgres", conninfo, "-o", "a.trace")


@pytest.mark.parametrize("conninfo, cause", [
    ("host=/proc/self/cwd password=sesame", "cannot connect"),
    ("host=/proc/self/cwd password=open sesame", "malformed")])
def test_no_message_holds_the_password(conninfo, cause):
    require_recorder()
    message = refusal("record", "postgres", conninfo, "-o", "a.trace")
    assert cause in message and "sesame" not in message


@pytest.mark.parametrize("words, cause", [
    (["--duration", "soon"], "30s, 10m or 2h"), (["--duration", "0s"], "30s, 10m or 2h"),
    (["--duration", "5 days"], "30s, 10m or 2h"), (["--cache-size", 5], "not apply to postgres"),
    (["pgbench"], "a command after --"), (["--"], "no command"), (["--to", "csv"], "only as text")])
def test_bad_options_are_refused(words, cause):
    assert cause in refusal("record", "postgres", "host=/proc/self/cwd", "-o", "a.trace", *words)


def test_sqlite_takes_no_duration_and_still_needs_its_sql():
    assert "not apply to sqlite" in refusal("record", "sqlite", "a.db", "SELECT 1", "-o", "a.trace",
                                            "--duration", "1s")
    assert "SQL is required" in refusal("record", "sqlite", "a.db", "-o", "a.trace")
