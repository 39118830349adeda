"""The system's Chromium, driven by Playwright, for the PDF and the browser tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from musselbook._support.errors import InputError

HOW_TO_INSTALL = (
    "Install Chromium (on Debian: apt-get install chromium), "
    "or set MUSSELBOOK_CHROMIUM to the path of Chromium or Chrome."
)
# The first is the same engine without a browser around it, and opens a page far sooner.
_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)


def find_chromium() -> str | None:
    """The browser named by MUSSELBOOK_CHROMIUM, or else one on PATH."""
    chosen = os.environ.get("MUSSELBOOK_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else _NAMES)), None)


def require_chromium() -> str:
    """The browser's path, or an error that says what to install."""
    try:
        import playwright  # noqa: F401
    except ImportError:
        raise InputError("this needs Playwright: pip install playwright") from None
    if not (path := find_chromium()):
        raise InputError(f"this needs a browser. {HOW_TO_INSTALL}")
    return path


@contextmanager
def launch() -> Iterator[Any]:
    """A headless browser."""
    path = require_chromium()
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path) as browser,
    ):
        yield browser
