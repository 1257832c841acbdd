import os
import signal

import pytest

pytest.register_assert_rewrite("harness")


def pytest_configure():
    """A child would inherit what nohup or & ignores. A handler, unlike that, ends at exec."""
    for number in signal.SIGHUP, signal.SIGINT, signal.SIGQUIT:
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_collection_modifyitems(items):
    """For a second and slower pass, POOLBENCH_TEST_EVERY=N keeps every Nth test.

    POOLBENCH_TEST_FROM, from 0 to N - 1, is the first of them.
    """
    every = int(os.environ.get("POOLBENCH_TEST_EVERY", "1"))
    first = int(os.environ.get("POOLBENCH_TEST_FROM", "0"))
    if not 0 <= first < every:
        raise pytest.UsageError("POOLBENCH_TEST_FROM must be from 0 to POOLBENCH_TEST_EVERY - 1")
    items[:] = items[first::every]
