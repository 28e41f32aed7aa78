"""Real data for tests, which never download; and the browser."""

import os
from dataclasses import replace

import pytest

from hcbench import datasets
from tests.browser import browser as browser


def _offline(get):
    def get_or_skip(name, /, **params):
        try:
            return get(name, sources=replace(datasets.Sources.from_environment(), offline=True), **params)
        except datasets.Unavailable as reason:
            if os.environ.get("HCBENCH_REQUIRE_DATA") == "1":
                pytest.fail(f"HCBENCH_REQUIRE_DATA is set, but {reason}")
            pytest.skip(str(reason))

    return get_or_skip


@pytest.fixture(scope="session")
def real_data():
    """``real_data(name, **params)`` is a Dataset from the cache or a mirror."""
    return _offline(datasets.load)


@pytest.fixture(scope="session")
def real_file():
    """``real_file(name)`` is the path of a catalogued file. Do not write to it."""
    return _offline(datasets.fetch_file)
