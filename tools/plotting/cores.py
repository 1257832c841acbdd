"""Shares work among the cores. Helpers are forked, since a sheet cannot be pickled."""
from __future__ import annotations

import multiprocessing
import os
from contextlib import suppress
from typing import Callable, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MOST_PROCESSES = 8  # each needs about 100 MB


def started(work: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """Starts the work in a helper, and returns a function that waits for it. Work that a helper
    could not finish is done again in this process, so an error comes as it would on one core."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def help_out() -> None:
        receiver.close()  # or a helper whose parent has died would wait for ever
        with suppress(Exception):
            sender.send(work())

    def outcome() -> Outcome:
        try:
            sent: Outcome = receiver.recv()
        except (EOFError, OSError):
            return work()
        return sent

    with sender, suppress(OSError):
        multiprocessing.get_context("fork").Process(target=help_out, daemon=True).start()
    return outcome


def map_on_all_cores(work: Callable[[Item], Outcome], items: list[Item]) -> dict[Item, Outcome]:
    count = max(1, min(len(os.sched_getaffinity(0)), len(items), MOST_PROCESSES))

    def share(first: int) -> Callable[[], list[Outcome]]:
        return lambda: [work(each) for each in items[first::count]]

    shares = [share(0), *(started(share(first)) for first in range(1, count))]
    return {item: outcome for first, finish in enumerate(shares)
            for item, outcome in zip(items[first::count], finish())}
