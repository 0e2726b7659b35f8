import csv
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    if "QUBOSWARM_DATA" not in os.environ:
        pytest.skip("QUBOSWARM_DATA does not name the folder of public instances")
    return Path(os.environ["QUBOSWARM_DATA"])


@pytest.fixture(scope="session")
def best_known(data):
    with (data / "best_known.csv").open() as lines:
        return {row["instance"]: float(row["best_value"]) for row in csv.DictReader(lines)}


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be missing, so a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report
