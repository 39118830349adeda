"""The scripts and styles that every explorer shares. uPlot comes from its installed package."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from musselbook.analysis import _rare

_ASSETS = Path(__file__).with_name("assets")


def _read(uplot: str, ours: str) -> str:
    theirs = Path(str(distribution("uplot-python").locate_file(f"uplot/static/{uplot}")))
    paths = [theirs, *sorted(_ASSETS.glob(ours))]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


@cache
def script() -> str:
    """A JavaScript expression whose value is the explorers' entry points."""
    # They share one scope, and are not modules, which browsers refuse from file://.
    body = _read("uPlot.iife.js", "[!.]*.js")
    # The solver takes its constants from Python, so that each is stated once.
    constants = ((name, value) for name, value in vars(_rare).items() if name.isupper())
    shared = "".join(f"const {name} = {value!r};\n" for name, value in constants)
    return f'(() => {{\n"use strict";\n{shared}{body}\nreturn {{ onPage, inJupyter }};\n}})()'


@cache
def style() -> str:
    """The style sheet."""
    return _read("uPlot.min.css", "explorer.css")
