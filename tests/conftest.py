"""Shares the tests out evenly, and ends every run with one plain line that any CI can read."""

import gc
import random

import pytest

SLOW_FOLDERS = {"boot", "release", "toolchain"}


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Spreads the slow tests among the first two thirds of the others.

    Many wait for an emulator, and the quick ones fill that time. Neighbours often share a run, so
    they are parted, or one would wait for the other.
    """
    if not hasattr(config, "workerinput"):
        return
    slow = [item for item in items if item.path.parent.name in SLOW_FOLDERS]
    random.Random(0).shuffle(slow)
    quick = [item for item in items if item.path.parent.name not in SLOW_FOLDERS]
    place = {item: share * number / len(kind)
             for kind, share in ((slow, 2), (quick, 3)) for number, item in enumerate(kind)}
    items.sort(key=place.get)


def pytest_collection_finish():
    """By default, the collector of garbage would go through all the tests again and again."""
    gc.set_threshold(50_000)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return
    passed, failed, errors = (
        len(reporter.stats.get(outcome, [])) for outcome in ("passed", "failed", "error"))
    reporter.write_line(f"{passed} passed, {failed + errors} failed")
