"""Times whole processes in turns, so that a drift in the machine's speed falls on all alike."""
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


@dataclass
class Timer:
    folder: Path
    repeats: int

    def once(self, command: list[str]) -> Timing:
        memory = self.folder / "memory"
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(memory), *command],
                              stdin=subprocess.DEVNULL, cwd=self.folder, capture_output=True,
                              text=True)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        return Timing(seconds, int(memory.read_text()) * 1024 / 1e6, done.stdout)

    def in_turns(self, *commands: list[str]) -> list[Timing]:
        """Each command's median time, and its largest peak of memory."""
        rounds = [[self.once(each) for each in commands] for _ in range(self.repeats)]
        return [Timing(statistics.median(each.seconds for each in timings),
                       max(each.megabytes for each in timings), timings[0].output)
                for timings in zip(*rounds)]


def print_row(*entries: object) -> None:
    print("| " + " | ".join(map(str, entries)) + " |", flush=True)
