"""An explorer: one definition, which Jupyter shows through anywidget and the build publishes."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import anywidget
import sympy as sp
import traitlets

from musselbook._formulas import javascript, system_of
from musselbook._ledger import ANCHOR
from musselbook._support.errors import InputError, require_count, require_known
from musselbook.analysis import Run, simulate
from musselbook.analysis._limits import longest_step
from musselbook.display.explorer._assets import script, style
from musselbook.display.explorer._controls import UNTIL, Choice, Slider, changed, numbers
from musselbook.display.explorer._readout import Readout
from musselbook.display.explorer._views import Diagram, Map, Plane, Plot
from musselbook.model import Model

MAX_POINTS = 5001
MAX_PINS = 6
Values = dict[str, float | str]
View = Plot | Plane | Diagram | Map


class InBrowser(anywidget.AnyWidget):
    """What the explorers' scripts draw from a definition, in Jupyter and on the site."""

    _esm = traitlets.Unicode().tag(sync=True)
    _css = traitlets.Unicode().tag(sync=True)

    def __init__(self, name: str, question: str, definition: str, **traits: Any) -> None:
        self.name, self.question, self._definition = name, question, definition
        module = f"export default {script()}.inJupyter({definition});\n"
        super().__init__(_esm=module, _css=style(), **traits)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        record = {"name": self.name, "question": self.question, "definition": self._definition}
        return data, {**metadata, "musselbook": {"kind": "explorer", **record}}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {self.question}>"


class Explorer(InBrowser):
    """A model that a reader can play with. It is solved in the browser, so it needs no kernel.

    ``name`` is its permanent anchor. It opens at ``model``, and each preset is that model with
    other values. Whatever a preset changes needs a control, so that no setting is hidden. A preset
    that is several models shows the first, and pins the rest beside it.

    ``values`` holds the controls' values by name, and follows the reader's changes. Assigning to it
    moves the controls that are named and leaves the rest. ``pins`` holds each pinned run's values.
    """

    values = traitlets.Dict().tag(sync=True)
    pins: Any = traitlets.List().tag(sync=True)

    def __init__(
        self,
        name: str,
        model: Model,
        *,
        question: str,
        controls: Sequence[Slider | Choice],
        views: Sequence[View],
        readouts: Sequence[Readout] = (),
        presets: Mapping[str, Model | Sequence[Model]] | None = None,
        points: int = 501,
    ) -> None:
        if not ANCHOR.fullmatch(name):
            raise InputError(f"the explorer name {name!r} must be lower-case words with hyphens")
        if not (question.strip() and controls and views):
            raise InputError(f"{name} needs a question, a control and a view")
        uses = Counter(used for c in controls for used in {c.name, *c._targets()})
        if twice := [used for used, count in uses.items() if count > 1]:
            raise InputError(f"{name} has more than one control for {twice[0]}")
        self.name, self.question = name, " ".join(question.split())
        self._base, self._points = model, require_count("points", points, 2, MAX_POINTS)
        self._controls = {control.name: control for control in controls}
        self._readouts = tuple(readouts)
        for c in controls:  # the model refuses any value outside its own ranges
            extremes: Any = (c.low, c.high) if isinstance(c, Slider) else c.options
            for value in extremes:
                changed(model, c._effect(value))
        self._defaults = self._values_in(model, "the model")
        cases = {
            label: [
                self._values_in(one, repr(label))
                for one in ([case] if isinstance(case, Model) else case)
            ]
            for label, case in (presets or {}).items()
        }
        if not all(0 < len(each) <= MAX_PINS + 1 for each in cases.values()):
            raise InputError(f"a preset of {name} needs a model, and may pin {MAX_PINS} more")
        self.presets = {label: each[0] for label, each in cases.items()}
        self._preset_pins = {label: each[1:] for label, each in cases.items()}
        super().__init__(name, self.question, self._define(views), values=self._defaults)

    @property
    def model(self) -> Model:
        """The model as the controls now have it."""
        return self._model_at(self.values)

    def run(self, /, **changes: float | str) -> Run:
        """The run that the browser shows, or would after some changes, computed by SciPy."""
        model = self._model_at(self._with(changes))
        return simulate(model, points=None if model.kind == "map" else self._points)

    def readings(self, /, **changes: float | str) -> Values:
        """That run's read-outs by their labels, computed in Python."""
        run = self.run(**changes)
        return {readout.label: readout._read(run) for readout in self._readouts}

    @traitlets.validate("values")
    def _validate(self, proposal: Mapping[str, Any]) -> Values:
        return self._with(proposal["value"])

    @traitlets.validate("pins")
    def _validate_pins(self, proposal: Mapping[str, Any]) -> list[Values]:
        require_count("the number of pins", len(proposal["value"]), 0, MAX_PINS)
        return [self._with(pin) for pin in proposal["value"]]

    def _with(self, changes: Mapping[str, Any]) -> Values:
        for name in changes:
            require_known("control", name, self._controls)
        values = {**self._defaults, **self.values, **changes}
        return {name: control._checked(values[name]) for name, control in self._controls.items()}

    def _model_at(self, values: Mapping[str, Any]) -> Model:
        effects = (control._effect(values[name]) for name, control in self._controls.items())
        return changed(self._base, {k: v for effect in effects for k, v in effect.items()})

    def _values_in(self, case: Model, label: str) -> Values:
        if case.rhs != self._base.rhs:
            raise InputError(f"{label} is not a case of {self._base.name}")
        values: Values = {name: c._value_in(case) for name, c in self._controls.items()}
        reached = numbers(self._model_at(values))
        for name, value in numbers(case).items():
            if name != UNTIL and not math.isclose(value, reached[name], rel_tol=1e-9):
                raise InputError(f"no control of {self.name} gives {label} its value of {name}")
        return values

    def _define(self, views: Sequence[View]) -> str:
        """The JavaScript arguments (spec, code): what to show, and the formulas behind it."""
        model, system = self._base, system_of(self._base)
        pictures = [view._spec(model, self._controls) for view in views]
        searches = any(isinstance(view, Plane | Diagram) for view in views)
        spec = {
            "name": self.name,
            "question": self.question,
            "kind": model.kind,
            "points": self._points,
            "timed": system.uses_time,
            "maySwitch": system.may_switch,
            "cancels": system.scaled.cancels,
            "maxStep": model.max_step and longest_step(model, model.until),
            "states": [
                {"name": s.name, "signed": s.low < 0, "scalable": scalable}
                for s, scalable in zip(model.states, system.scalable[:, 0].tolist(), strict=True)
            ],
            "size": len(numbers(model)),
            "controls": [control._spec(model) for control in self._controls.values()],
            "defaults": self._defaults,
            "presets": list(self.presets.items()),
            "presetPins": self._preset_pins,
            # How large each population gets, which is where to look for equilibria.
            "scales": searches and [peak or 1 for peak in simulate(model).x.max(axis=1).tolist()],
            "views": pictures,
            "readouts": [readout._spec(model) for readout in self._readouts],
        }
        inputs: dict[str, Any] = {name: sp.Float(value) for name, value in numbers(model).items()}
        for control in self._controls.values():
            inputs |= control._targets()
        scaled = ("images",) if model.kind == "map" else ("rates", "jacobian", "supplies")
        code = {
            "inputs": javascript({"v": list(map(sp.Symbol, self._controls))}, inputs.values()),
            "f": system.javascript(system.rhs),
            "frequency": system.javascript([system.frequency]) if system.frequency != 0 else "null",
            "df": system.javascript(system.jacobian) if model.kind == "ode" or searches else "null",
            **{name: system.scaled_javascript(getattr(system.scaled, name)) for name in scaled},
            "views": f"[{', '.join(view._code(model) for view in views)}]",
            "readouts": f"[{', '.join(readout._code(model) for readout in self._readouts)}]",
        }
        members = "".join(f"{key}: {value},\n" for key, value in code.items())
        return f"{json.dumps(spec)}, {{\n{members}}}"
