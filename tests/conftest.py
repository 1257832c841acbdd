import os

import pytest

pytest.register_assert_rewrite("harness")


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
