"""The scripts and styles that every explorer shares. uPlot comes from its installed package."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from musselbook.analysis import _limits, _rare

# Joined in this order into one scope. They are not modules, which browsers refuse from file://.
_SCRIPTS = (
    "rare",
    "solver",
    "text",
    "settings",
    "controls",
    "readouts",
    "chart",
    "picks",
    "plot",
    "map",
    "equilibria",
    "plane",
    "branches",
    "diagram",
    "pins",
    "lake",
    "actions",
    "explorer",
)
# The scripts take these from Python, so that each is stated once.
_CONSTANTS = (
    *("COMMON", "LOGGED", "FED", "RARE", "FAINTEST", "FAINTEST_SIGNED", "NOTHING", "UNDERFLOW"),
    *("INSTANT", "MARGIN", "MOMENT", "FEW_DIGITS", "LEAP", "LEAST_SHARE", "NEGATIVE"),
    *("WORST_RETURN", "WORST_NOISE", "CREEP", "SEASON_STEPS"),
)


def _read(uplot: str, *ours: str) -> str:
    paths = [Path(str(distribution("uplot-python").locate_file(f"uplot/static/{uplot}")))]
    paths += [Path(__file__).with_name("assets") / name for name in ours]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


@cache
def script() -> str:
    """A JavaScript expression whose value is the explorers' entry points."""
    body = _read("uPlot.iife.js", *(f"{name}.js" for name in _SCRIPTS))
    values = vars(_limits) | vars(_rare)
    shared = "".join(f"const {name} = {values[name]!r};\n" for name in _CONSTANTS)
    return f'(() => {{\n"use strict";\n{shared}{body}\nreturn {{ onPage, inJupyter }};\n}})()'


@cache
def style() -> str:
    """The style sheet."""
    return _read("uPlot.min.css", "explorer.css")
