"""tools/slurm-submit against stand-ins for Slurm's commands. real_slurm uses the real ones."""
import os
import subprocess
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT

STAND_INS = {
    "sbatch": """echo "$*" >> sbatch.log
        if [[ -n $REJECT && $* == *$REJECT* ]]; then echo rejected >&2; exit 1; fi
        echo "$(wc -l < sbatch.log)${CLUSTER:+;$CLUSTER}" """,
    "squeue": """[[ $1 == --clusters=* ]] || set -- local
        cat "queue-${1#*=}" 2> /dev/null || true"""}


@pytest.fixture(autouse=True)
def slurm(in_empty_folder, monkeypatch):
    os.mkdir("bin")
    for name, script in STAND_INS.items():
        Path("bin", name).write_text(f"#!/bin/bash\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}:{os.environ['PATH']}")


def submit(*options, status=0, **environment):
    done = subprocess.run(
        [ROOT / "tools/slurm-submit", "--poolbench", PROGRAM, *options, "out/a", "--", "t.trace"],
        capture_output=True, text=True, env={**os.environ, **environment})
    assert done.returncode == status, done.stderr
    return done


def submissions():
    return [line.split() for line in Path("sbatch.log").read_text().splitlines()]


def test_a_rejection_claims_nothing():
    assert "nothing was submitted" in submit("--shards", "5000", REJECT="array", status=1).stderr
    assert not Path("out").exists()
    assert submit("--shards", "4").stdout == "2\n3\n"
    submit(REJECT="array", status=2)
    submit("--shards", "4", REJECT="array", status=1)
    assert Path("out/a/jobs.txt").read_text() == "2\n3\n"


def test_an_array_whose_merge_was_rejected_keeps_the_folder():
    assert "when job 1 has ended" in submit(REJECT="--as-merge", status=1).stderr
    Path("queue-local").write_text("1\n")
    assert "have not ended" in submit(status=2).stderr


def test_tasks_at_once_are_limited_and_the_limit_may_change():
    submit("--at-once", "3")
    for ending in "done", "json":
        Path(f"out/a/shard-2.{ending}").touch()
    submit("--at-once=2")
    assert "--array=0-7%3" in submissions()[0] and "--array=0-1,3-7%2" in submissions()[2]
    assert "--at-once takes" in submit("--at-once", "0", status=2).stderr


def test_jobs_keep_their_cluster():
    assert submit("--sbatch", "--clusters=east,west", CLUSTER="west").stdout == "1\n2\n"
    merge = submissions()[1]
    assert [word for word in merge if word.startswith("--clusters")][-1] == "--clusters=west"
    assert "--dependency=afterany:1" in merge
    Path("queue-west").write_text("CLUSTER: west\n2\n")
    assert "scancel them with --clusters=west" in submit(status=2).stderr
    Path("queue-west").rename("queue-local")
    submit()
