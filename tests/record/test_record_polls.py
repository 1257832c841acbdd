"""`record postgres --via sql`, against private servers."""
import dataclasses
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from harness import PROGRAM, SANITIZED, SCHEMA, as_json, command, poolbench, refusal
from postgres_servers import (FOLDERS, FRAMES, pg_cluster, pg_measure, pg_polls, pg_workloads,
                              require_server)

slow = pytest.mark.skipif(SANITIZED, reason="it adds little under the sanitizers")
QUICK = ("--budget", "50%")  # a pool this small turns over in no time
POLLS = "FROM pg_stat_activity WHERE application_name = 'poolbench'"
ENDS = list(dict.fromkeys([min(FOLDERS), max(FOLDERS)]))


@pytest.fixture(scope="session", params=ENDS)
def installation(request):
    message = poolbench("record", "postgres", "host='", "--via", "sql", "-o", "-", status=2).stderr
    if "this build cannot" in message:
        pytest.skip(message)
    with pg_cluster.Installation(require_server(request.param)) as made:
        pg_workloads.create_tables(made, FRAMES)
        pg_polls.prepare(made, has_other=False)
        yield made


@pytest.fixture
def cluster(installation):
    with installation.start(FRAMES) as started:
        yield started


def words(cluster, *more):
    return ["record", "postgres", pg_polls.watcher(cluster), "--via", "sql", "-o", "a.trace", *more]


@contextmanager
def recorder(cluster):
    with subprocess.Popen(command(*words(cluster, *QUICK)), stderr=subprocess.PIPE,
                          text=True) as process:
        try:
            wait_for(process, "recording;")
            yield process
        finally:
            process.kill()


def wait_for(process, note):
    assert any(note in line for line in process.stderr)


def finish(process):
    process.send_signal(signal.SIGINT)
    assert process.wait() == 0
    return process.stderr.read()


def work(cluster, name="selects", length=0.5):
    *start, conninfo = pg_workloads.command(cluster, name, FRAMES, length=length)
    pg_cluster.run(*start, "--rate=2000", conninfo)
    two_polls(cluster)


def two_polls(cluster):
    seen = set()
    while len(seen) < 3:
        seen.add(cluster.sql(f"SELECT query_start {POLLS}", database="postgres"))


def assert_whole(least_reads):
    """The trace has that many reads, and agrees with the server's count for the same time."""
    advice = as_json("advise", "a.trace")["advice"]
    assert advice["engine_reads"] >= least_reads
    assert advice["model_reads"] == pytest.approx(advice["engine_reads"], rel=0.1)


@slow
@pytest.mark.parametrize("name", ["selects-4", "tpcb-4", "scans-1"])
def test_polls_give_the_reads_at_half_and_twice_the_size(installation, name):
    scenario = pg_polls.PROMISED[name]
    # In a pool this small there are few scans, and their places in time are drawn by chance.
    trial = pg_polls.Trial(PROGRAM, installation, FRAMES,
                           dataclasses.replace(scenario, rate=scenario.rate * 2 // 3),
                           tolerance=10 if scenario.workload == "scans" else 5)
    assert pg_polls.holds(trial, name, Path("a.trace"), [0.5, 2], *QUICK)


@slow
def test_bulk_loads_are_refused(installation):
    trial = pg_polls.Trial(PROGRAM, installation, FRAMES, pg_polls.SCENARIOS["bulk"])
    trial.record(Path("a.trace"), *QUICK)
    advice = trial.advice(Path("a.trace"))["advice"]
    assert advice["verdict"] == "cannot tell" and "bulk loads" in advice["reason"]


def test_it_needs_no_root_only_reads_and_keeps_no_password(cluster):
    cluster.sql("ALTER ROLE watcher SET log_statement = 'all'",
                "ALTER ROLE watcher PASSWORD 'sesame'")
    rules = cluster.folder / "data/pg_hba.conf"
    rules.write_text("local all watcher scram-sha-256\n" + rules.read_text())
    cluster.sql("SELECT pg_reload_conf()")
    last_transaction = cluster.sql("SELECT pg_current_snapshot()")
    done = subprocess.run(
        [shutil.copy(PROGRAM, cluster.folder), "record", "postgres",
         pg_polls.watcher(cluster) + " password=sesame", "--via", "sql", "-o", "-", "--",
         *cluster.psql("SELECT sum(id) FROM regions", "SELECT pg_sleep(0.3)",
                       f"SELECT 'idle:', count(*) {POLLS} AND state NOT LIKE '%transaction%'")],
        capture_output=True, text=True, cwd=cluster.folder, **pg_cluster.AS_OWNER)
    assert done.returncode == 0 and "idle:|1" in done.stderr, done.stderr
    assert "table = bench.regions " in done.stdout or "table = regions " in done.stdout
    log = (cluster.folder / "log").read_text()
    assert "sesame" not in done.stdout + done.stderr + log
    assert "READ ONLY" in log and "lock_timeout" in log
    assert cluster.sql("SELECT pg_current_snapshot()") == last_transaction


@pytest.mark.parametrize("damage", [
    "DROP EXTENSION pg_buffercache; REVOKE pg_monitor FROM watcher",
    'CREATE SCHEMA "odd one"; ALTER EXTENSION pg_buffercache SET SCHEMA "odd one"',
    "REVOKE SELECT ON pg_buffercache FROM pg_monitor"])
def test_the_sql_for_the_administrator_is_all_that_it_takes(cluster, damage):
    cluster.sql(damage)
    cluster.sql(refusal(*words(cluster)).partition("in the database bench:\n")[2])
    poolbench(*words(cluster, "--", *cluster.psql("SELECT sum(id) FROM regions")))


def test_advice_has_the_rate_and_the_size_of_the_databases(cluster):
    with recorder(cluster) as process:
        work(cluster)
        assert re.search(r"can judge pools of .* to ", finish(process))
    found = as_json("advise", "a.trace")
    SCHEMA.validate(found)
    advice, seconds = found["advice"], float(pg_measure.facts_of(Path("a.trace"))["duration"])
    assert advice["engine_reads_per_second"] == pytest.approx(advice["engine_reads"] / seconds)
    assert advice["data_bytes"] == pytest.approx(int(cluster.sql(
        "SELECT pg_database_size('bench') + pg_database_size('postgres')")), rel=0.02)


def test_it_goes_on_after_a_lost_connection_a_reset_and_a_drop(cluster):
    with recorder(cluster) as process:
        work(cluster)
        cluster.sql(f"SELECT pg_terminate_backend(pid) {POLLS}")
        wait_for(process, "polling again")
        work(cluster)
        cluster.sql("SELECT pg_stat_reset()")
        two_polls(cluster)
        cluster.sql(*["SELECT sum(id) FROM regions"] * 3)
        two_polls(cluster)
        cluster.sql("DROP TABLE regions")
        two_polls(cluster)
        work(cluster)
        assert "leaves out 1 interval" in finish(process)
    assert_whole(3 * FRAMES)
    assert " delete" in Path("a.trace").read_text()


def test_a_restart_ends_it_with_all_until_then(cluster):
    with recorder(cluster) as process:
        work(cluster, length=1)
        # The server ends every backend when one dies, and starts afresh.
        os.kill(int(cluster.sql(f"SELECT pid {POLLS}")), signal.SIGKILL)
        assert process.wait() == 3
        assert "restarted, promoted or replaced; the trace holds all" in process.stderr.read()
    assert_whole(2 * FRAMES)


def test_a_failover_ends_it_with_all_until_then(installation, cluster):
    with installation.start(FRAMES, primary=cluster) as standby, recorder(standby) as process:
        work(standby, length=1)
        standby.sql("SELECT pg_promote()")
        assert process.wait() == 3
    assert_whole(2 * FRAMES)


def test_a_server_that_stays_away_or_silent_loses_nothing(cluster):
    with recorder(cluster) as process:
        work(cluster, length=1)
        backend = int(cluster.sql(f"SELECT pid {POLLS}"))
        os.kill(backend, signal.SIGSTOP)
        try:
            process.send_signal(signal.SIGTERM)
            assert process.wait() == 3 and "does not answer" in process.stderr.read()
        finally:
            os.kill(backend, signal.SIGCONT)
    assert_whole(2 * FRAMES)


@slow
def test_its_memory_does_not_grow_with_the_duration(cluster):
    def peak_after(seconds):
        time.sleep(seconds)
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])

    with recorder(cluster) as process, subprocess.Popen(
            pg_workloads.command(cluster, "scans", FRAMES, length=1000)) as client:
        early, late = peak_after(2), peak_after(6)
        client.terminate()
        finish(process)
    spooled_kib = 24 * as_json("inspect", "a.trace")["references"] / 1024
    assert late - early < 2500 < spooled_kib


def test_where_the_probes_cannot_work_it_names_this_way():
    os.chmod(".", 0o755)
    done = subprocess.run([shutil.copy(PROGRAM, "."), "record", "postgres", "host=/proc/self/cwd",
                           "-o", "-"], capture_output=True, text=True, **pg_cluster.AS_OWNER)
    assert done.returncode == 2 and "--via sql" in done.stderr


@pytest.mark.parametrize("more, cause", [
    (["--budget", "5%"], "only with --via sql"), (["--via", "sql", "--budget", "0%"], "above 0"),
    (["--via", "sql", "--budget", "lots"], "--budget"), (["--via", "ssh"], "probes")])
def test_bad_options_are_refused(more, cause):
    assert cause in refusal("record", "postgres", "host=/proc/self/cwd", "-o", "a.trace", *more)
