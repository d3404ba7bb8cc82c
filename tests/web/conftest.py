import os
from contextlib import ExitStack

import pytest

from benchmarks.browser import NoBrowserError, Served, chosen_browser, preloaded
from tests.support import command
from tests.web.client import Client
from tests.web.page import DESKTOP, SOUND_NEEDS_A_TOUCH, WATCHERS, Page


@pytest.fixture
def serve(tmp_path):
    """Starts `coinscale ui` in an empty folder. No server may print a traceback."""
    with ExitStack() as stack:
        servers = []

        def start(*arguments):
            process = stack.enter_context(command.start(["ui", "--no-browser", *arguments], tmp_path))
            stack.callback(process.terminate)
            servers.append(Served(process.stdout.readline().strip(), process))
            return servers[-1]

        yield start
        for server in servers:
            server.process.terminate()
            assert "Traceback" not in server.process.stderr.read()


@pytest.fixture
def client(serve):
    return Client(serve().url)


@pytest.fixture(scope="module")
def browser():
    try:
        with chosen_browser() as driver:
            yield driver
    except NoBrowserError as error:
        (pytest.fail if os.environ.get("COINSCALE_REQUIRE_TOOLS") == "1" else pytest.skip)(str(error))


@pytest.fixture
def visit(browser):
    """Opens the page, after any script of the test's own. The page's scripts may raise nothing."""
    with ExitStack() as stack:
        pages = []

        def open_page(server, first="", screen=DESKTOP):
            if browser.name == "firefox":
                # On a machine with no sound card, it never starts its audio.
                first += SOUND_NEEDS_A_TOUCH
            stack.enter_context(preloaded(browser, WATCHERS + first))
            pages.append(Page(browser, server.url, screen))
            return pages[-1]

        yield open_page
        for page in pages:
            page.leave()
