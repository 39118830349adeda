import functools
import http.server
import os
import re
import threading
from pathlib import Path

import pytest

from musselbook._support.processes import ENVIRONMENT, collect_seldom
from musselbook.publish._chromium import HOW_TO_INSTALL, find_chromium, launch

ROOT = Path(__file__).parents[1]
os.environ.update(ENVIRONMENT)
collect_seldom()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"site", "chromium", "book"} & {*item.fixturenames}:
            item.add_marker("slow")
        # A file stays on one worker, and so do the explorers' files, which share slow objects.
        group = re.sub(r"(?<=book/test_explorer).*", "", item.nodeid.partition("::")[0])
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def site():
    """The built book."""
    folder = Path(os.environ.get("MUSSELBOOK_SITE", ROOT / "_build" / "html"))
    if not (folder / "claims.json").exists():
        pytest.fail(f"there is no site in {folder}: run `make book` first, or `make test`")
    return folder


@pytest.fixture(scope="session")
def site_url(site):
    """The book served on loopback, with no slash at the end."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *args):
            pass

        def send_error(self, code, *args):
            # A browser asks for an icon of its own accord.
            super().send_error(204 if self.path == "/favicon.ico" else code, *args)

        def end_headers(self):
            # The browser then refuses, and reports, any request to another host. Playwright's own
            # way to refuse them turns off the cache.
            own = "'self' data: blob: 'unsafe-inline' 'unsafe-eval'"
            self.send_header("Content-Security-Policy", f"default-src {own}")
            self.send_header("Cache-Control", "max-age=3600")
            super().end_headers()

    handler = functools.partial(Quiet, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def chromium():
    """The browser's path."""
    return find_chromium() or pytest.skip(f"no browser. {HOW_TO_INSTALL}")


# Not for the whole session: Playwright holds an event loop, which other tests cannot share.
@pytest.fixture(scope="module")
def browser(chromium):
    with launch() as running:
        yield running


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    files = sorted({r.nodeid.split("::")[0] for r in skipped if "no browser" in str(r.longrepr)})
    if files:
        terminalreporter.section("browser tests were skipped", yellow=True)
        terminalreporter.line("\n".join([*files, HOW_TO_INSTALL]))


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("MUSSELBOOK_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.line("\nMUSSELBOOK_NO_SKIPS is set, so a skipped test fails the run", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
