"""Private PostgreSQL clusters, each on a socket in a folder of its own."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

CLIENTS = Path("/usr/lib/postgresql/15/bin")  # Debian's psql and pgbench drive later servers too
DATABASE = "bench"
# The server refuses to run as root.
AS_OWNER: dict[str, Any] = (
    {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {})
# Nothing runs by the clock, so that a seeded workload repeats itself.
SETTINGS = {
    "listen_addresses": "", "fsync": "off", "autovacuum": "off", "bgwriter_lru_maxpages": "0",
    "checkpoint_timeout": "1d", "max_wal_size": "10GB", "max_parallel_workers_per_gather": "0",
    "max_parallel_maintenance_workers": "0", "jit": "off",
}


def run(*command: object, **options: Any) -> str:
    done = subprocess.run([str(word) for word in command], text=True, capture_output=True,
                          **options)
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} failed: {done.stderr}")
    return str(done.stdout)


class Cluster:
    """A running server."""

    def __init__(self, folder: Path, pid: int):
        self.folder = folder
        self.pid = pid

    def conninfo(self, database: str = DATABASE) -> str:
        return f"host={self.folder} port=5432 user=postgres dbname={database}"

    def psql(self, *statements: str, database: str = DATABASE) -> list[str]:
        return [str(CLIENTS / "psql"), "-XAtq", "-v", "ON_ERROR_STOP=1", self.conninfo(database),
                *(f"--command={statement}" for statement in statements)]

    def sql(self, *statements: str, database: str = DATABASE) -> str:
        return run(*self.psql(*statements, database=database)).strip()

    def pgbench(self, *options: object) -> list[str]:
        return [str(CLIENTS / "pgbench"), *map(str, options), self.conninfo()]

    def observe(self, query: str) -> str:
        """Asks from another database, which leaves the workload's catalogs as cold as they are."""
        # A backend reports its counts as it exits.
        clients = ("SELECT count(*) FROM pg_stat_activity WHERE datname <> 'postgres' "
                   "AND backend_type = 'client backend'")
        while self.sql(clients, database="postgres") != "0":
            time.sleep(0.02)
        return self.sql(query, database="postgres")


class Installation:
    """A server's data and a private copy of its program, so that probes touch no other cluster."""

    def __init__(self, binaries: Path):
        self.folder = Path(tempfile.mkdtemp(prefix="poolbench-pg-"))
        self.binaries = binaries
        self.program = self.folder / "bin" / "postgres"
        self.program.parent.mkdir()
        shutil.copy(binaries / "postgres", self.program)
        for name in ("lib", "share"):
            if (binaries.parent / name).exists():
                (self.folder / name).symlink_to((binaries.parent / name).resolve())
        self._give_away(self.folder)
        self.version = run(self.program, "--version").split()[2]
        self.major = int(self.version.split(".")[0])
        self.template = self.folder / "template"
        run(binaries / "initdb", "--no-sync", "--auth=trust", "--username=postgres", "--no-locale",
            "--encoding=UTF8", "--wal-segsize=1", self.template, cwd="/", **AS_OWNER)

    def __enter__(self) -> "Installation":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.folder)

    @staticmethod
    def _give_away(path: Path) -> None:
        if AS_OWNER:
            shutil.chown(path, AS_OWNER["user"], AS_OWNER["group"])

    @contextmanager
    def start(self, frames: int, keep_changes: bool = False, program: Path | None = None,
              primary: Cluster | None = None, **settings: Any) -> Iterator[Cluster]:
        """A cold server on a copy of the template, or with `keep_changes` on the template, or as a
        standby of `primary`. A setting of None is the server's default."""
        with tempfile.TemporaryDirectory(dir=self.folder) as name:
            folder = Path(name)
            self._give_away(folder)
            data = self.template if keep_changes else folder / "data"
            if primary:
                run(self.binaries / "pg_basebackup", "--write-recovery-conf", "--checkpoint=fast",
                    "--no-sync", "--pgdata", data, "--dbname", primary.conninfo(), cwd="/",
                    **AS_OWNER)
            elif not keep_changes:
                run("cp", "-a", self.template, data)
                (data / "pg_stat/pgstat.stat").unlink(missing_ok=True)  # resets statistics
            chosen = {**SETTINGS, "shared_buffers": frames, "unix_socket_directories": folder,
                      "port": 5432, **settings}
            with open(folder / "log", "w") as log:
                server = subprocess.Popen(
                    [str(program or self.program), "-D", str(data),
                     *(f"--{key}={value}" for key, value in chosen.items() if value is not None)],
                    stdout=log, stderr=log, cwd="/", **AS_OWNER)
            try:
                while not is_ready(data):
                    if server.poll() is not None:
                        raise RuntimeError((folder / "log").read_text())
                    time.sleep(0.01)
                yield Cluster(folder, server.pid)
            finally:
                server.send_signal(signal.SIGINT if keep_changes else signal.SIGQUIT)
                server.wait()


def is_ready(data: Path) -> bool:
    try:
        return "ready" in (data / "postmaster.pid").read_text().split()
    except FileNotFoundError:
        return False
