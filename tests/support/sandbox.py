"""Shell scripts with mounts of their own, which end with them."""
import os
import subprocess

import pytest

from harness import PROGRAM


def with_mounts(setup, script, status=0):
    """`poolbench` is the program, and `as_nobody` runs it as that user. Skips if setup fails."""
    if os.geteuid() != 0 or subprocess.run(["unshare", "--mount", "true"]).returncode != 0:
        pytest.skip("needs root and mount namespaces")
    preamble = """
        set -e
        poolbench() { "$0" "$@"; }
        as_nobody() { setpriv --reuid=65534 --regid=65534 --clear-groups /dev/fd/9 "$@" 9< "$0"; }
        trap 'exit 77' EXIT
    """
    whole = "\n".join([preamble, setup, "trap - EXIT", script])
    done = subprocess.run(["unshare", "--mount", "bash", "-c", whole, PROGRAM],
                          capture_output=True, text=True, timeout=300)
    if done.returncode == 77:
        pytest.skip(done.stderr)
    assert done.returncode == status, done.stdout + done.stderr
    return done
