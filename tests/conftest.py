import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

#: How to run a skipped test, by a word in the reason that it gives.
HOW_TO_RUN = {
    "H2MAP_REFERENCE_DATA": "H2MAP_REFERENCE_DATA=<folder> ./run test",
    "H2MAP_CHROMIUM": "H2MAP_CHROMIUM=<path of Chromium or Chrome> ./run test tests/report",
}
LEFT_OUT = pytest.StashKey[dict]()


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real inputs with known results, which may not be passed on."""
    folder = os.environ.get("H2MAP_REFERENCE_DATA", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("H2MAP_REFERENCE_DATA does not name the folder of real reference inputs")
    return Path(folder).resolve()


def pytest_configure(config):
    config.stash[LEFT_OUT] = {"live": 0, "other": 0}
    if hasattr(config, "workeroutput"):  # xdist sends this to the process that reports
        config.workeroutput["left_out"] = config.stash[LEFT_OUT]


def pytest_deselected(items):
    for item in items:
        item.config.stash[LEFT_OUT]["live" if item.get_closest_marker("live") else "other"] += 1


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Every xdist worker collects all tests, so the counts of any one of them are the run's."""
    node.config.stash[LEFT_OUT].update(getattr(node, "workeroutput", {}).get("left_out", {}))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter, config):
    """End the run with the tests that did not run, and how to run them."""
    result = yield
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    rows = []
    for reason, count in reasons.items():
        commands = (command for word, command in HOW_TO_RUN.items() if word in reason)
        rows.append((count, f"skipped: {reason}", next(commands, "./run test, on Linux")))
    left_out = config.stash[LEFT_OUT]
    if left_out["live"]:
        why = "deselected: `live` tests need the internet, and one needs a Climate Data Store key"
        rows.append((left_out["live"], why, "./run test -m live"))
    if left_out["other"]:
        rows.append((left_out["other"], "deselected by the options of this run", "./run test"))
    if rows:
        terminalreporter.section("tests that did not run")
    for count, why, command in rows:
        terminalreporter.line(f"{count} {why}.\n    To run them: {command}")
    return result
