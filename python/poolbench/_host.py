"""The functions that the program calls, from src/pool/python, to load and run a plugin."""
from __future__ import annotations

import contextlib
import faulthandler
import io
import operator
import os
import re
import reprlib
import shlex
import signal
import sys
import traceback
import types
from typing import Any, Callable, Sequence

from . import ALL, Frames, Hint, Policy, Setup
from ._plugin import Plugin, Refusal, defines
from ._seeding import seed_generators

LOVE, HATE = Hint.LOVE, Hint.HATE
_LONGEST_LINE = 500
_held_locks: list[Any] = []


def start() -> None:
    # Results have standard output to themselves. A buffer has a lock, which a plugin's thread might
    # hold as the program forks.
    sys.stdout = sys.stderr = io.TextIOWrapper(io.FileIO(2, "w", closefd=False), "utf-8",
                                               "backslashreplace", write_through=True)
    # The program handles Ctrl-C, but importing `signal` has installed Python's handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def load(path: bytes) -> tuple[bytes, list[Maker]]:
    plugin = Plugin(os.fsdecode(path))
    sys.argv = [os.fsdecode(path)]
    seed_generators(0)
    try:
        plugin.run()
    finally:
        flush()
    return plugin.code(), [Maker(plugin, policy) for policy in plugin.policies()]


def before_fork() -> None:
    """Waits until no thread is in the middle of logging, or its stream would stay locked."""
    for reference in list(getattr(sys.modules.get("logging"), "_handlerList", ())):
        lock = getattr(reference(), "lock", None)
        if lock is not None and lock.acquire(timeout=1):
            _held_locks.append(lock)


def after_fork() -> None:
    """In the parent. In the child, logging makes its locks anew."""
    while _held_locks:
        _held_locks.pop().release()


def as_state(state: object) -> str:
    if not isinstance(state, str):
        raise TypeError(f"explain_state() must return a str, not {type(state).__name__}")
    return state


def refuse_next_use() -> None:
    raise RuntimeError("next_use is known only to a class that sets reads_future = True")


def enter_child() -> None:
    """Prepares a forked process, so that a crash prints the policy's traceback."""
    for number in signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGABRT:
        signal.signal(number, signal.SIG_DFL)
    faulthandler.enable(2, all_threads=False)


def flush() -> None:
    for stream in sys.stdout, sys.stderr, sys.__stdout__:
        if stream is not None and not stream.closed:
            stream.flush()


class Maker:
    def __init__(self, plugin: Plugin, policy: type[Policy]) -> None:
        self._plugin = plugin
        self.policy = policy
        self.summary = policy.summary or (policy.__doc__ or "").strip().partition("\n")[0]
        self.handles_deletes = defines(policy, "remove")

    def make(self, memory: memoryview, expected_pages: int, seed: int,
             values: Sequence[float]) -> Instance:
        arguments = {each.name: int(value) if each.is_integer and value != ALL else value
                     for each, value in zip(self.policy.parameters, values)}
        self._plugin.activate()
        with contextlib.suppress(OSError):  # it may have been a temporary one
            os.chdir(self._plugin.working_folder)
        seed_generators(seed)
        return Instance(self.policy, Setup(Frames(memory), expected_pages, seed, arguments))


class Instance:
    def __init__(self, policy: type[Policy], setup: Setup) -> None:
        self._frames = setup.frames
        made: Any = policy.__new__(policy)
        self._policy = made
        try:
            made.frames = setup.frames
            made.__init__(setup)
        except BaseException:
            self.close()
            raise

    def methods(self, name: str) -> list[Callable[..., object]]:
        """A list with the method of that name, or an empty one if it is Policy's own."""
        method = getattr(self._policy, name)
        return [] if getattr(method, "__func__", None) is getattr(Policy, name) else [method]

    def close(self) -> None:
        del self._policy
        self._frames._release()  # the pool's memory is about to go
        flush()


def as_frame(victim: Any) -> int:
    """Converts a result of evict() that is not a plain frame number, or refuses it."""
    # True would pass for frame 1, and so would numpy's True before numpy 2.
    is_truth = type(victim).__name__ in ("bool", "bool_")
    if not is_truth and hasattr(victim, "__index__") and not getattr(victim, "ndim", 0):
        frame = operator.index(victim)
        if 0 <= frame < 2**32 - 1:
            return frame
    raise Refusal(f"returned {reprlib.repr(victim)} from evict(), which is no frame number")


def explain(error: BaseException, trace: types.TracebackType | None = None) -> str:
    """One line about the error, and then its traceback, indented."""
    if isinstance(error, Refusal):
        return str(error)
    while trace is not None and trace.tb_frame.f_globals.get("__package__") == __package__:
        trace = trace.tb_next
    report = traceback.TracebackException(type(error), error, trace, limit=-20)
    summary = next(line for line in report.format_exception_only() if not line.startswith(" "))
    lines = ["raised " + summary.splitlines()[0]]
    lines += ["  " + line for line in "".join(report.format()).splitlines()]
    return "\n".join([line[:_LONGEST_LINE] for line in lines] + _library_remedy(lines))


def _library_remedy(lines: list[str]) -> list[str]:
    """The program has loaded the system's libstdc++, and conda's packages may need a newer one."""
    own = os.path.join(sys.base_prefix, "lib", "libstdc++.so.6")
    if not re.search(r"(CXXABI|GLIBCXX)_[\d.]+' not found", "".join(lines)):
        return []
    if not os.path.exists(own):
        own = "/path/to/a/newer/libstdc++.so.6"
    return ["A module needs a newer libstdc++ than the system's. Put this before the command:",
            f"  LD_PRELOAD={shlex.quote(own)}"]
