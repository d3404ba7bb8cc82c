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
# The charts import numpy, whose idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parent.parent
REAL_TIME_TESTS = (
    "emulator/test_by_hand.py",
    "scales/test_runs.py",
    "web/test_cable_in_a_browser.py",
    "sort/test_in_real_time.py",
    "firmware_protocol/test_whole_runs.py",
    "sifted_over_a_pty",
    "test_the_commands_do_what_the_page_says[docs/guides/",
)


def pytest_addoption(parser):
    parser.addoption("--rig", metavar="PORT", help="also run the conformance suite against the real board on this port")


def pytest_collection_finish():
    """What is loaded by now stays, so the garbage collector need not look through it again."""
    gc.freeze()


def pytest_collection_modifyitems(config, items):
    """Tests that weigh in real time mostly wait. They go first, while two workers keep the processors busy."""
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    waiters = max(1, workers - 2)
    waiting = [item for item in items if any(name in item.nodeid for name in REAL_TIME_TESTS)]
    others = [item for item in items if item not in waiting]
    # xdist starts each worker on an equal run of the items.
    size = len(items) // workers
    items[:] = others
    for worker in range(waiters):
        items[worker * size : worker * size] = waiting[worker::waiters]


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
