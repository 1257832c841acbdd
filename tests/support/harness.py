"""Runs the built program for the tests. POOLBENCH_BUILD names the build folder."""
import json
import os
import subprocess
from pathlib import Path

import jsonschema
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("POOLBENCH_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "poolbench"
PUBLIC_TRACES = Path(os.environ.get("POOLBENCH_PUBLIC_TRACES", ROOT.parent / "shared/traces"))
PUBLIC_TRACES = PUBLIC_TRACES.resolve()  # each test runs in a folder of its own
SANITIZED = bool(os.environ.get("POOLBENCH_SANITIZED"))
SCHEMA = jsonschema.Draft202012Validator(
    json.loads((ROOT / "schema/result.schema.json").read_text()))
COUNTS = ("references", "hits", "misses", "evictions", "dirty_evictions", "final_flushes")


def command(*arguments):
    return [PROGRAM, *(each if isinstance(each, bytes) else str(each) for each in arguments)]


def poolbench(*arguments, status=0, stdin=b"", **options):
    """Checks the exit status, and returns the process with its output as text."""
    done = subprocess.run(command(*arguments), input=stdin, capture_output=True, timeout=300,
                          **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, done.stdout + done.stderr
    return done


def on_one_core():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def refusal(*arguments, **options):
    """The message for bad input, which must exit with 2 and print no result."""
    done = poolbench(*arguments, status=2, **options)
    assert done.stdout == ""
    return done.stderr


def as_json(*arguments, **options):
    return json.loads(poolbench(*arguments, "--json", "-", **options).stdout,
                      parse_constant=pytest.fail)


def run(*arguments, **options):
    """The cells of a run."""
    return as_json("run", *arguments, **options)["runs"]


def simulate(*arguments, **options):
    return run("--engine", "sim", *arguments, **options)


def counts(cells):
    return [{name: cell[name] for name in COUNTS} for cell in cells]


def recount(cell, **changes):
    """Changes a cell's counts, and its other figures to agree. The trace grows if it must."""
    cell.update(changes)
    trace, write_backs = cell["trace"], cell["dirty_evictions"] + cell["final_flushes"]
    trace["references"] = max(trace["references"], cell["warmup"] + cell["misses"])
    trace["writes"] = max(trace["writes"], write_backs)
    references = trace["references"] - cell["warmup"]
    cell.update(references=references, hits=references - cell["misses"],
                hit_ratio=1 - cell["misses"] / references,
                evictions=max(min(cell["evictions"], cell["misses"]), cell["dirty_evictions"]),
                io_cost=cell["misses"] + cell["write_cost"] * write_backs)


def public_trace(name):
    if not PUBLIC_TRACES.exists():
        pytest.skip("no public traces, on which most checks against outside figures run: set "
                    "POOLBENCH_PUBLIC_TRACES as docs/architecture.md says under Checks")
    if not (PUBLIC_TRACES / name).exists():
        pytest.skip(f"{name} is not in POOLBENCH_PUBLIC_TRACES: see Checks in docs/architecture.md")
    return (PUBLIC_TRACES / name).resolve()
