import os

import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_collection_modifyitems(items):
    """POOLBENCH_TEST_EVERY=N keeps every Nth test, for a second and slower pass."""
    items[:] = items[::int(os.environ.get("POOLBENCH_TEST_EVERY", "1"))]
