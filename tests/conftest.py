import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import command

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")
# A background job ignores Ctrl-C, and every command that the tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# As the command does. Collecting garbage would otherwise take a tenth of the tests' time.
gc.set_threshold(10_000)
# The charts import numpy, whose idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parent.parent
REAL_TIME_TESTS = (
    ("web/test_cable_in_a_browser.py",),
    ("_in_a_browser.py", "report/test_browser.py", "web/test_station.py"),
    ("firmware_protocol/test_whole_runs.py", "firmware_protocol/test_sketch.py", "[compiled"),
    ("test_the_commands_do_what_the_page_says[docs/guides/",),
    ("scales/test_runs.py", "scales/test_sends.py", "scales/test_independent_mt_sics.py"),
    ("emulator/test_by_hand.py", "sort/test_in_real_time.py", "sifted_over_a_pty"),
    ("scales/test_real_ports.py", "operators/test_on_a_pty.py", "tests/doctor/", "says[A balance", "says[An HX711"),
)
"""Parts of the names of tests that mostly wait. A row takes about two minutes, and shares a browser or a build."""
_NICENESS = 8


def pytest_addoption(parser):
    parser.addoption("--rig", metavar="PORT", help="also run the conformance suite against the real board on this port")


def pytest_collection_finish():
    """What is loaded by now stays, so the garbage collector need not look through it again."""
    gc.freeze()


def pytest_collection_modifyitems(config, items):
    """Each row of tests that wait goes first on a worker of its own, so that none is left for the end."""
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    queues = [[] for _ in range(max(1, workers - 1))]
    others = []
    for item in items:
        row = _row_of(item)
        (others if row is None else queues[row % len(queues)]).append(item)
    # xdist starts each worker on an equal run of the items.
    count, start = len(items), 0
    items[:] = others
    for worker, queue in enumerate(queues):
        items[start:start] = queue
        start += (count - start) // (workers - worker)


def pytest_runtest_setup(item):
    """A worker that has done its row gives way to those that are still in real time."""
    if hasattr(item.config, "workerinput") and hasattr(os, "nice") and _row_of(item) is None:
        os.nice(max(0, _NICENESS - os.nice(0)))


def _row_of(item):
    return next((row for row, names in enumerate(REAL_TIME_TESTS) if any(name in item.nodeid for name in names)), None)


@pytest.fixture
def coinscale(tmp_path):
    """Runs the command in its own process, in an empty folder."""
    return lambda *arguments, stdin="": command.run(arguments, tmp_path, stdin)


@pytest.fixture(scope="module")
def browser():
    from benchmarks.browser import NoBrowserError, chromium

    try:
        with chromium() as driver:
            yield driver
    except NoBrowserError as error:
        (pytest.fail if os.environ.get("COINSCALE_REQUIRE_TOOLS") == "1" else pytest.skip)(str(error))


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def recordings():
    """The folder of real HX711 recordings. They carry no licence, so they are not part of the project."""
    folder = Path(os.environ.get("COINSCALE_RECORDINGS", ROOT.parent / "shared" / "recordings"))
    if not folder.is_dir():
        pytest.skip("no recordings: set COINSCALE_RECORDINGS to their folder")
    return folder
