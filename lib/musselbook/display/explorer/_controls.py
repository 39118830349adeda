"""What a reader can change, and what each change does to the model."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import sympy as sp

from musselbook._formulas import parse
from musselbook._support.errors import InputError, require_known, require_number
from musselbook._text.labels import runs
from musselbook.model import Model

UNTIL = "until"
# A map is plotted at every step, so its length is what bounds the browser's work.
MAX_MAP_STEPS = 5000


def numbers(model: Model) -> dict[str, float]:
    """All that determines a run: the start, the parameters and the length, in that order."""
    return {**model.start, **model.values, UNTIL: model.until}


def changed(model: Model, new: Mapping[str, float]) -> Model:
    """The model with some of its ``numbers`` replaced."""
    for name in new:
        require_known(f"{model.name} parameter or state", name, numbers(model))
    start = {name: value for name, value in new.items() if name in model.start}
    values = {name: value for name, value in new.items() if name in model.values}
    low, high = (1, MAX_MAP_STEPS) if model.kind == "map" else (1e-9, math.inf)
    until = require_number(UNTIL, new.get(UNTIL, model.until), low, high)
    until = math.floor(until + 0.5) if model.kind == "map" else until
    return replace(model.with_start(**start).with_values(**values), until=until)


@dataclass(frozen=True)
class Slider:
    """A slider for a parameter, for a state's initial value, or for ``until``, the run's length.

    The model supplies the label and the unit. A slider with a name of its own needs both, and
    ``sets``: for each parameter or initial value that it moves, a formula in that name. A link
    that was shared when the slider had another name works if that is given as ``formerly``.
    """

    name: str
    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    label: str = ""
    unit: str = ""
    sets: Mapping[str, str] = field(default_factory=dict)
    formerly: str = ""

    def __post_init__(self) -> None:
        low, high = (require_number(f"an end of {self.name}", v) for v in (self.low, self.high))
        if low >= high or (self.log and low <= 0):
            kind = "positive, rising" if self.log else "rising"
            raise InputError(f"the slider {self.name} needs a {kind} range, not {low:g}:{high:g}")
        if self.sets and not (self.label and self.unit):
            raise InputError(f"the slider {self.name} needs a label and a unit")

    def _targets(self) -> dict[str, sp.Expr]:
        known = {self.name: sp.Symbol(self.name)}
        return {name: parse(text, known) for name, text in self.sets.items()} or known

    def _effect(self, value: float) -> dict[str, float]:
        at = {sp.Symbol(self.name): sp.Float(value)}
        return {name: float(target.xreplace(at)) for name, target in self._targets().items()}

    def _checked(self, value: Any) -> float:
        return require_number(self.name, value, self.low, self.high)

    def _value_in(self, model: Model) -> float:
        name, target = next(iter(self._targets().items()))
        require_known(f"{model.name} parameter or state", name, numbers(model))
        if not self.sets:
            return self._checked(numbers(model)[name])
        roots = sp.solve(target - numbers(model)[name], rational=True)
        if len(roots) != 1:
            raise InputError(f"{name} must determine one value of the slider {self.name}")
        return self._checked(f"{float(roots[0]):.12g}")

    def _spec(self, model: Model) -> dict[str, Any]:
        named = {UNTIL: ("Length of the run", model.time_unit)}
        for kind, quantities in (("", model.parameters), (" at the start", model.states)):
            for q in quantities:
                meaning = q.meaning[:1].upper() + q.meaning[1:]
                named[q.name] = (f"{meaning}{kind} ${sp.latex(q.symbol)}$", q.unit)
        label, unit = named.get(self.name, ("", ""))
        whole = model.kind == "map" and self.name == UNTIL
        return {
            "name": self.name,
            "label": runs(self.label or label),
            "unit": self.unit or unit,
            "formerly": self.formerly or None,
            "low": self.low,
            "high": self.high,
            "log": self.log,
            "whole": whole,
            "steps": min(self._steps(), round(self.high - self.low)) if whole else self._steps(),
        }

    def _steps(self) -> int:
        """A hundred or a few more, so that each is a round number where the range allows it."""
        span = self.high - self.low
        decade = 10.0 ** math.floor(math.log10(span / 100) + 1e-9)
        counts = [] if self.log else [span / (decade * k) for k in (5, 2.5, 2, 1)]
        return next((round(n) for n in counts if n > 99.9 and abs(n - round(n)) < 1e-6), 100)


@dataclass(frozen=True)
class Choice:
    """Radio buttons. Each option is a name and the parameter values that it stands for."""

    name: str
    label: str
    options: Mapping[str, Mapping[str, float]]

    def __post_init__(self) -> None:
        if len(self.options) < 2 or len({frozenset(v) for v in self.options.values()}) > 1:
            raise InputError(f"{self.name} needs two or more options that set the same names")

    def _targets(self) -> dict[str, sp.Expr]:
        """In JavaScript a choice's value is the position of its option."""
        position, options = sp.Symbol(self.name), list(self.options.values())
        return {
            name: sp.Piecewise(
                *((option[name], sp.Eq(position, i)) for i, option in enumerate(options)),
                (sp.nan, True),
            )
            for name in options[0]
        }

    def _effect(self, value: str) -> dict[str, float]:
        return dict(self.options[value])

    def _checked(self, value: Any) -> str:
        require_known(self.name, value, self.options)
        return value

    def _value_in(self, model: Model) -> str:
        for option, values in self.options.items():
            if values.items() <= numbers(model).items():
                return option
        raise InputError(f"no option of {self.name} has the values of {model.name}")

    def _spec(self, model: Model) -> dict[str, Any]:
        return {"name": self.name, "label": runs(self.label), "options": list(self.options)}
