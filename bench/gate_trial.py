#!/usr/bin/env python3
"""Tries the regression gate on real timings. Run it on an idle machine.

Twenty comparisons of a build with itself must pass, with the timing gate on; a policy that is
slowed by 30% must fail; and so must one extra miss. Exits with 1 if any of that does not hold.
"""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PLUGIN_SOURCE = ROOT / "bench/delayed_lru.cpp"
WORKLOAD = "zipf:pages=50k:theta=0.9:writes=0.1:refs=1M"
SLOWED = "delayed-lru"
POLICIES = f"lru,clock,love-hate,{SLOWED}"
SLOWDOWN = 0.3
FRAMES = "5000"


class Trial:
    def __init__(self, build: Path, folder: Path, repeats: int) -> None:
        self.program = build.resolve() / "poolbench"
        self.folder = folder
        self.repeats = repeats

    def plugin(self, name: str, steps: float, source: Path = PLUGIN_SOURCE) -> Path:
        path = self.folder / f"{name}.so"
        subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-O2", "-shared", "-fPIC",
                        f"-I{ROOT / 'include'}", f"-DDELAY_STEPS={steps}", source, "-o", path],
                       check=True)
        return path

    def run(self, name: str, *arguments: str | Path) -> Path:
        path = self.folder / f"{name}.json"
        subprocess.run([self.program, "run", "--engine", "sim", "--json", path, *arguments],
                       check=True, stdout=subprocess.DEVNULL)
        return path

    def measure(self, name: str, plugin: Path, policies: str = POLICIES) -> Path:
        return self.run(name, "--workload", WORKLOAD, "--frames", FRAMES, "--policy", policies,
                        "--plugin", plugin, "--repeat", str(self.repeats))

    def compare(self, baseline: Path, current: Path, *options: str) -> list[dict[str, Any]]:
        done = subprocess.run([self.program, "compare", baseline, current, "--json", "-", *options],
                              stdout=subprocess.PIPE)
        if done.returncode not in (0, 1):
            done.check_returncode()
        cells: list[dict[str, Any]] = json.loads(done.stdout)["cells"]
        if bool(done.returncode) != bool(failed(cells)):
            sys.exit("compare's exit status contradicts its verdicts")
        return cells

    def slowdown(self, plain: Path, slowed: Path) -> float:
        """Times the two plugins in turns, so that a drift in the machine's speed falls on both."""
        def seconds(plugin: Path) -> float:
            results = json.loads(self.measure("calibration", plugin, SLOWED).read_text())
            return float(min(results["runs"][0]["samples"]["seconds"]))
        return statistics.median(seconds(slowed) / seconds(plain) for _ in range(5)) - 1


def failed(cells: list[dict[str, Any]]) -> list[str]:
    return [cell["name"] for cell in cells if not cell["passed"]]


def change(cell: dict[str, Any], statistic: str) -> float:
    return float(cell["time"][f"current_{statistic}"] / cell["time"][f"baseline_{statistic}"] - 1)


def passes_itself(trial: Trial, plain: Path, comparisons: int) -> bool:
    alarms = 0
    changes = []
    for number in range(1, comparisons + 1):
        cells = trial.compare(trial.measure("baseline", plain), trial.measure("current", plain),
                              "--gate-time")
        changes += [min(change(cell, "median"), change(cell, "minimum")) for cell in cells]
        if failed(cells):
            alarms += 1
            print(f"  comparison {number} raised a false alarm: {'; '.join(failed(cells))}")
    print(f"A build against itself: {alarms} alarms in {comparisons} comparisons; the largest "
          f"rise in both a median and its minimum was {max(changes):+.1%}")
    return alarms == 0


def calibrated_plugin(trial: Trial, plain: Path) -> Path:
    steps = 20.0
    slowed = trial.plugin("slowed", steps)
    measured = trial.slowdown(plain, slowed)
    for _ in range(4):
        if abs(measured - SLOWDOWN) <= 0.02:
            break
        steps *= SLOWDOWN / max(measured, SLOWDOWN / 4)
        slowed = trial.plugin("slowed", steps)
        measured = trial.slowdown(plain, slowed)
    print(f"A delay of {steps:.2f} steps a reference slowed {SLOWED} by {measured:.1%} "
          f"(the aim is {SLOWDOWN:.0%})")
    return slowed


def catches_slowdown(trial: Trial, plain: Path, tries: int) -> bool:
    slowed = calibrated_plugin(trial, plain)
    caught = 0
    for _ in range(tries):
        cells = trial.compare(trial.measure("baseline", plain), trial.measure("current", slowed),
                              "--gate-time")
        cell = next(cell for cell in cells if cell["name"].startswith(SLOWED))
        caught += not cell["passed"]
        others = [name for name in failed(cells) if name != cell["name"]]
        print(f"  median {change(cell, 'median'):+.1%}, minimum {change(cell, 'minimum'):+.1%}, "
              f"p = {cell['time']['adjusted_p_value']:.2g}: {cell['verdict']}"
              + "".join(f"; a false alarm for {name}" for name in others))
    print(f"The slowed policy: caught {caught} of {tries} times")
    return caught == tries


def catches_one_miss(trial: Trial, plain: Path) -> bool:
    """Turns the plugin into FIFO, which on this string misses once more than LRU."""
    source = trial.folder / "fifo.cpp"
    source.write_text(
        PLUGIN_SOURCE.read_text().replace("queues_.move(access.frame);", ""))
    experiment = ["--refs", "1 2 1 3 1", "--frames", "2", "--policy", SLOWED, "--plugin"]
    [cell] = trial.compare(trial.run("baseline", *experiment, plain),
                           trial.run("current", *experiment, trial.plugin("fifo", 0, source)))
    before, after = cell["baseline"]["misses"], cell["current"]["misses"]
    print(f"One extra miss ({before} -> {after}): {cell['verdict']}")
    return bool(after == before + 1 and not cell["passed"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("--comparisons", type=int, default=20, help="of the build with itself")
    parser.add_argument("--tries", type=int, default=5, help="at catching the slowed policy")
    parser.add_argument("--repeat", type=int, default=20, help="samples on each side")
    options = parser.parse_args()
    if not (options.build / "poolbench").is_file():
        parser.error(f"there is no poolbench in {options.build}")
    if min(options.comparisons, options.tries) < 1:
        parser.error("--comparisons and --tries must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(options.build, Path(folder), options.repeat)
        try:
            plain = trial.plugin("plain", 0)
            held = [passes_itself(trial, plain, options.comparisons),
                    catches_slowdown(trial, plain, options.tries), catches_one_miss(trial, plain)]
        except subprocess.CalledProcessError as error:
            parser.exit(2, f"{error.cmd[0]} exited with {error.returncode}\n")
    print("PASS" if all(held) else "FAIL")
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
