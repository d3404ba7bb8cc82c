"""A headless browser and `coinscale ui`, each in a process of its own, for the benchmark and the tests."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from selenium import webdriver
from selenium.webdriver.remote.webdriver import WebDriver

_CHROMIUM_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--mute-audio", "--hide-scrollbars"),
    # Fewer processes, and none of the browser's own pages, which would take most of its time to start.
    *("--disable-extensions", "--disable-site-isolation-trials", "--disable-software-rasterizer", "--in-process-gpu"),
    "--enable-features=NetworkServiceInProcess2",
    "--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIReloadButton,PreloadTopChromeWebUI,"
    "SpareRendererForSitePerProcess,BackForwardCache,RenderDocument",
)


class NoBrowserError(RuntimeError):
    pass


class Served(NamedTuple):
    url: str
    process: "subprocess.Popen[str]"


def chosen_browser() -> AbstractContextManager[WebDriver]:
    """The one that COINSCALE_BROWSER names, or Chromium. Entering it raises NoBrowserError."""
    name = os.environ.get("COINSCALE_BROWSER", "chromium")
    browsers = {"chromium": chromium, "firefox": firefox}
    if name not in browsers:
        raise ValueError(f"COINSCALE_BROWSER must be chromium or firefox, not {name!r}")
    return browsers[name]()


@contextmanager
def chromium() -> Iterator[WebDriver]:
    options = webdriver.ChromeOptions()
    options.binary_location = _program("chromium", "chromium-browser", "google-chrome")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.ChromeService(executable_path=_program("chromedriver"))
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        for flag in (*_CHROMIUM_FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if as_root else [])):
            options.add_argument(flag)
        with webdriver.Chrome(options, service) as browser:
            yield browser


@contextmanager
def firefox() -> Iterator[WebDriver]:
    options = webdriver.FirefoxOptions()
    options.binary_location = _program("firefox-esr", "firefox")
    options.add_argument("--headless")
    options.enable_bidi = True
    with webdriver.Firefox(options, webdriver.FirefoxService(executable_path=_program("geckodriver"))) as browser:
        yield browser


def set_screen(browser: WebDriver, width: int, height: int, scheme: str = "light") -> None:
    """Only Chromium can be told the colour scheme."""
    if browser.name == "firefox":
        browser.browsing_context.set_viewport(browser.current_window_handle, {"width": width, "height": height})
        return
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.execute_cdp_cmd(
        "Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
    )


@contextmanager
def preloaded(browser: WebDriver, script: str) -> Iterator[None]:
    """Runs the script in each page before the page's own."""
    if browser.name == "firefox":
        name = browser.script.pin(f"() => {{ {script} }}")
        yield
        browser.script.unpin(name)  # type: ignore[no-untyped-call]
    else:
        added = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": f"{{ {script} }}"})
        yield
        browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)


@contextmanager
def served(folder: Path, *arguments: object) -> Iterator[Served]:
    command = [sys.executable, "-m", "controller", "ui", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout
        try:
            yield Served(process.stdout.readline().strip(), process)
        finally:
            process.terminate()


def _program(*names: str) -> str:
    for name in names:
        if path := shutil.which(name):
            return path
    raise NoBrowserError(f"{names[0]} is not on PATH")
