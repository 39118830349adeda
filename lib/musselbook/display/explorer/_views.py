"""The pictures of an explorer: curves, a phase plane, a bifurcation diagram and a map."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import cycle, islice
from typing import Any

from musselbook._formulas import system_of
from musselbook._support.errors import InputError, require_known, require_number
from musselbook._text.labels import runs
from musselbook.display.explorer._controls import MAX_MAP_STEPS, Choice, Slider
from musselbook.display.explorer._readout import Readout
from musselbook.model import Model

# explorer.css gives each a light and a dark shade.
_COLOURS = ("blue", "red", "green", "purple", "orange", "sky", "grey")
MAX_STATES = 10
Controls = Mapping[str, Slider | Choice]


def _colours(chosen: Sequence[str], count: int) -> list[str]:
    for colour in chosen:
        require_known("colour", colour, _COLOURS)
    return list(islice(cycle(chosen or _COLOURS), count))


def _require_curves(axis: str, curves: Mapping[str, Any], limits: Any, *, log: bool) -> None:
    low, high = (require_number("a limit", end) for end in limits or (0, 1))
    if low >= high or (log and low <= 0):
        raise InputError(f"{axis!r} needs rising limits, and positive ones if it is log")
    if not curves:
        raise InputError(f"{axis!r} needs a curve")


def _require_searchable(model: Model) -> None:
    if system_of(model).uses_time:
        raise InputError(f"{model.name} depends on the time, so it has no equilibria to show")
    if len(model.states) > MAX_STATES or any(state.low < 0 for state in model.states):
        raise InputError(
            f"a browser finds equilibria only for at most {MAX_STATES} states, none of them signed"
        )


@dataclass(frozen=True)
class Plot:
    """Formulas against time, by their labels. ``axis`` names their quantity and its unit.

    ``against``, an axis label and a formula, takes the place of time and makes a phase portrait.
    Without ``limits`` the axis follows the curves; a ``log`` axis needs them.
    """

    axis: str
    curves: Mapping[str, Any]
    _: KW_ONLY
    against: tuple[str, Any] | None = None
    limits: tuple[float, float] | None = None
    log: bool = False
    colours: Sequence[str] = ()
    title: str = ""

    def __post_init__(self) -> None:
        _require_curves(self.axis, self.curves, self.limits, log=self.log)

    def _spec(self, model: Model, controls: Controls) -> dict[str, Any]:
        return {
            "kind": "portrait" if self.against else "course",
            "title": self.title or ("Portrait" if self.against else "The run"),
            "x": self.against[0] if self.against else f"Time ({model.time_unit})",
            "y": self.axis,
            "limits": self.limits,
            "log": self.log,
            "labels": [runs(label) for label in self.curves],
            "colours": _colours(self.colours, len(self.curves)),
        }

    def _code(self, model: Model) -> str:
        system = system_of(model)
        formulas = [self.against[1] if self.against else system.t, *self.curves.values()]
        return system.javascript(map(model.formula, formulas))


@dataclass(frozen=True)
class Plane:
    """The phase plane of two states, with the equilibria. Picking a point sets their starts.

    Each needs a slider. ``corner`` fixes the far ends of the axes, which otherwise follow the runs.
    """

    x: str
    y: str
    _: KW_ONLY
    corner: tuple[float, float] | None = None
    title: str = "Phase plane"

    def _spec(self, model: Model, controls: Controls) -> dict[str, Any]:
        _require_searchable(model)
        states = {state.name: state for state in model.states}
        require_known("state with a slider", self.x, states.keys() & controls)
        require_known("state with a slider", self.y, (states.keys() & controls) - {self.x})
        x, y = states.pop(self.x), states.pop(self.y)
        return {
            "kind": "plane",
            "title": self.title,
            "across": self.x,
            "up": self.y,
            "x": f"{x.meaning.capitalize()} ({x.unit})",
            "y": f"{y.meaning.capitalize()} ({y.unit})",
            "corner": self.corner and [require_number("a corner", v, 1e-300) for v in self.corner],
            "hidden": " or the ".join(state.meaning for state in states.values()),
        }

    def _code(self, model: Model) -> str:
        return "null"


@dataclass(frozen=True)
class Diagram:
    """Formulas at every equilibrium, along the slider ``x``, for the other controls' values.

    With ``cycles``, the length of a run that spans five periods or more, it also shows the first
    formula's range over the cycle wherever no equilibrium is stable. So unstable cycles, cycles
    beside a stable state and those very near a Hopf point, which settle too slowly, are not drawn.
    """

    x: str
    axis: str
    curves: Mapping[str, Any]
    _: KW_ONLY
    limits: tuple[float, float] | None = None
    cycles: float = 0
    colours: Sequence[str] = ()
    title: str = "Bifurcation diagram"

    def __post_init__(self) -> None:
        _require_curves(self.axis, self.curves, self.limits, log=False)

    def _spec(self, model: Model, controls: Controls) -> dict[str, Any]:
        _require_searchable(model)
        sliders = {name: c for name, c in controls.items() if isinstance(c, Slider)}
        moving = (name for name, c in sliders.items() if c._targets().keys() & model.values)
        require_known("slider of a parameter", self.x, moving)
        return {
            "kind": "diagram",
            "title": self.title,
            "x": self.x,
            "y": self.axis,
            "limits": self.limits,
            "cycles": require_number(
                "cycles", self.cycles, 0, MAX_MAP_STEPS if model.kind == "map" else 1e12
            ),
            "labels": [runs(label) for label in self.curves],
            "colours": _colours(self.colours, len(self.curves)),
        }

    def _code(self, model: Model) -> str:
        return system_of(model).javascript(map(model.formula, self.curves.values()))


@dataclass(frozen=True)
class Map:
    """The plane of two sliders, coloured by the cases of a read-out. Picking a point sets both.

    The sliders must be linear, and the cases may use parameters only. The plane has 320 by 200
    cells, and a region less than five cells wide may be missed.
    """

    x: str
    y: str
    regions: Readout
    _: KW_ONLY
    colours: Sequence[str] = ()
    title: str = "Map"

    def _spec(self, model: Model, controls: Controls) -> dict[str, Any]:
        linear = [name for name, c in controls.items() if isinstance(c, Slider) and not c.log]
        require_known("linear slider", self.x, linear)
        require_known("linear slider", self.y, (name for name in linear if name != self.x))
        if not self.regions._cases or self.regions._needs_run(model):
            raise InputError("a map's read-out must choose words from the parameters alone")
        used = self.regions._names(model)
        others = {name: c for name, c in controls.items() if name not in (self.x, self.y)}
        return {
            "kind": "map",
            "title": self.title,
            "x": self.x,
            "y": self.y,
            "labels": [runs(case) for case in self.regions._cases],
            "colours": _colours(self.colours, len(self.regions._cases)),
            "repaintFor": [name for name, c in others.items() if used & set(c._targets())],
        }

    def _code(self, model: Model) -> str:
        return system_of(model).javascript(self.regions._formulas(model))
