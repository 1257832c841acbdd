"""The example's workflow, step by step, with an installed poolbench."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from harness import BUILD, SANITIZED


def run_workflow(environment):
    """The names of the steps that failed, and the run's summary page."""
    workflow = yaml.safe_load(Path(".github/workflows/gate.yml").read_text())
    summary = Path(environment["GITHUB_STEP_SUMMARY"])
    summary.write_text("")
    failed = []
    for step in workflow["jobs"]["gate"]["steps"]:
        if "uses" in step or step["name"] == "Install poolbench":
            continue
        if not failed or step.get("if") == "always()":
            # As GitHub runs a step in a container.
            if subprocess.run(["sh", "-ec", step["run"]], env=environment).returncode != 0:
                failed.append(step["name"])
    return failed, summary.read_text()


@pytest.mark.skipif(SANITIZED, reason="a sanitized build is not for installing")
def test_the_workflow_passes_until_the_engine_gets_worse(tmp_path, monkeypatch):
    prefix = tmp_path / "usr"
    subprocess.run(["cmake", "--install", BUILD, "--prefix", prefix], check=True)
    monkeypatch.chdir(shutil.copytree(prefix / "share/poolbench/examples/engine", "project"))
    environment = {**os.environ, "PATH": f"{prefix}/bin:{os.environ['PATH']}",
                   "CPATH": f"{prefix}/include", "GITHUB_STEP_SUMMARY": f"{tmp_path}/summary.md"}
    assert run_workflow(environment) == ([], "**PASS**: 3 cells (3 same)\n\n")
    [cell] = [each for each in json.loads(Path("current.json").read_text())["runs"]
              if each["frames"] == 200]
    assert subprocess.check_output("./bank", text=True) == (
        f"{cell['misses']} misses and {cell['dirty_evictions'] + cell['final_flushes']} "
        "write-backs\n")

    # Rows are no longer fetched in order.
    bank = Path("bank.hpp")
    source = bank.read_text()
    bank.write_text(source.replace("std::ranges::sort(rows);", ""))
    failed, summary = run_workflow(environment)
    assert failed == ["Compare with the baseline"] and "from worse locality" in summary
    bank.write_text(source)

    # Hits no longer count, which makes it FIFO.
    policy = Path("clock_sweep.hpp")
    policy.write_text(policy.read_text().replace("++uses_[frame]", "uses_[frame] = 0"))
    failed, summary = run_workflow(environment)
    assert failed == ["Compare with the baseline"]
    assert summary.startswith("**FAIL**") and "the total of misses is over its limit" in summary
