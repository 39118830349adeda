"""The book's explorers as Python objects, and ways to drive their twins on a page."""

import io
import json
import re
from contextlib import contextmanager, redirect_stdout
from functools import cache
from unittest.mock import patch

from support.slices import needed

from musselbook._support.sources import ROOT
from musselbook.display import explorer
from musselbook.display.explorer import Slider

PATIENCE = 120_000
APPLY = """({ explorer }, values) => {
  explorer.apply(values, []);
  return JSON.stringify(explorer.state.run ?? explorer.state.failure);
}"""
PICTURES = """async (root) => {
  do await new Promise(requestAnimationFrame);
  while (root.querySelector("[aria-busy=true]"));
  return [...root.querySelectorAll("canvas")].map((c) => c.toDataURL()).join();
}"""
# The page of each explorer, by its name.
PAGES = {
    name: path.relative_to(ROOT).with_suffix(".html").as_posix()
    for path in sorted(ROOT.glob("notebooks/*/*.py"))
    for name in re.findall(r'\bExplorer\(\s*"([\w-]+)"', path.read_text(encoding="utf-8"))
}


class _Twin(explorer.Explorer):
    """Without the scripts, which are slow to write, and which the site has already."""

    def _define(self, views):
        self.pictures = [view._spec(self._base, self._controls) for view in views]
        return ""


@cache
def on_page(page, make=_Twin):
    """A page's explorers, by name."""
    made = {}

    def keep(name, *arguments, **options):
        return made.setdefault(name, make(name, *arguments, **options))

    scope, names = {"__name__": "__main__"}, {name for name in PAGES if PAGES[name] == page}
    with redirect_stdout(io.StringIO()), patch.object(explorer, "Explorer", keep):
        for code in needed((ROOT / page).with_suffix(".py"), names):
            exec(code, scope)
    return made


def published(name, scripts=False):
    return (on_page(PAGES[name], explorer.Explorer) if scripts else on_page(PAGES[name]))[name]


@cache
def _context(browser, options):
    """Tabs with the same options share one, and so share its cache of the site's files."""
    return browser.new_context(**json.loads(options))


@contextmanager
def tab(browser, **options):
    """A page that must raise no script error."""
    errors = []
    with _context(browser, json.dumps(options)).new_page() as page:
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: errors.append(error))
        yield page
    assert not errors


def sliders_of(explorer):
    return [control for control in explorer._controls.values() if isinstance(control, Slider)]


def contents(root, index):
    root.evaluate(PICTURES)
    read = """(root, i) =>
      JSON.stringify(root.explorer.views[i].contents(), (_, v) => (v?.buffer ? [...v] : v))"""
    return json.loads(root.evaluate(read, index))
