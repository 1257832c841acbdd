"""Servers for the tests of `record postgres`: real private ones, and a mock.

The real ones are Debian's and those that tools/test installs. POOLBENCH_POSTGRES names the `bin`
folders of others to try instead, split by colons.
"""
import os
import socket
import struct
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from harness import ROOT, command

sys.path.append(str(ROOT / "bench"))
import pg_cluster  # noqa: E402
import pg_measure  # noqa: E402, F401
import pg_polls  # noqa: E402, F401
import pg_rings  # noqa: E402, F401
import pg_workloads  # noqa: E402, F401

FRAMES = 512
FOLDERS = {"15": pg_cluster.CLIENTS} | {
    major: Path("/var/cache/poolbench/postgres", major, "bin") for major in ("16", "17", "18")}
if CHOSEN := os.environ.get("POOLBENCH_POSTGRES"):
    FOLDERS = {folder: Path(folder).resolve() for folder in CHOSEN.split(":")}


def require_recorder():
    """Skips for what the machine or the build lacks, and never for a fault of the recorder."""
    message = subprocess.run(command("record", "postgres", "host='", "-o", "-"), text=True,
                             capture_output=True).stderr
    if "this build cannot" in message or "root" in message:
        pytest.skip(message)
    if not Path("/sys/bus/event_source/devices/uprobe").exists():
        pytest.skip("the kernel has no uprobes")


def require_server(name):
    """Its folder. One that the user has named must be there."""
    if not (pg_cluster.CLIENTS / "pgbench").exists():
        pytest.skip("Debian's postgresql-15 is not installed")
    if not CHOSEN and not (FOLDERS[name] / "postgres").exists():
        pytest.skip(f"no PostgreSQL {name}: tools/test installs it if micromamba is on PATH")
    return FOLDERS[name]


@contextmanager
def mock_server(version):
    """Lets anyone in, and answers each query with no rows. Gives its conninfo."""
    def message(kind, body):
        return kind + struct.pack(">i", len(body) + 4) + body

    def serve():
        with listener.accept()[0] as client:
            client.recv(4096)
            client.sendall(message(b"R", bytes(4)) +
                           message(b"S", f"server_version\0{version}\0".encode()) +
                           message(b"Z", b"I"))
            while client.recv(4096).startswith(b"Q"):
                client.sendall(message(b"C", b"SET\0") + message(b"Z", b"I"))

    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(".s.PGSQL.5432")
        listener.listen()
        threading.Thread(target=serve, daemon=True).start()
        # The folder's own name may be too long for a socket.
        yield "host=/proc/self/cwd port=5432 user=any"
