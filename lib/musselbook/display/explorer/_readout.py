"""Numbers and verdicts that follow the sliders."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import sympy as sp

from musselbook._formulas import System, system_of
from musselbook._support.errors import InputError
from musselbook._text.labels import runs
from musselbook.analysis import Run
from musselbook.model import Model


@dataclass(frozen=True)
class Readout:
    """A formula's value, or words chosen by conditions, such as {"grows": R0 > 1, "fades": True}.

    The first condition that holds gives the words. States, and the time ``t``, are those at the end
    of the run; with ``when``, an inequality, they are those from which it holds to the end.
    ``missing`` is shown if there is no such moment, no finite value or no condition that holds.
    """

    label: str
    value: Any
    unit: str = ""
    _: KW_ONLY
    when: Any = None
    missing: str = "none"

    def __post_init__(self) -> None:
        if self.when is not None and not isinstance(self.when, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            raise InputError(f"'when' of {self.label!r} must be one inequality, such as m < 0.01")

    @property
    def _cases(self) -> list[str]:
        return list(self.value) if isinstance(self.value, Mapping) else []

    @property
    def _gap(self) -> sp.Expr:
        """Positive while ``when`` holds."""
        return self.when.gts - self.when.lts

    def _formulas(self, model: Model) -> tuple[sp.Basic, ...]:
        formulas = self.value.values() if self._cases else [self.value]
        return tuple(model.formula(formula) for formula in formulas)

    def _names(self, model: Model) -> set[str]:
        formulas = self._formulas(model) + (() if self.when is None else (self.when,))
        return {symbol.name for formula in formulas for symbol in formula.free_symbols}

    def _needs_run(self, model: Model) -> bool:
        return bool(self._names(model) & {system_of(model).t.name, *model.start})

    def _spec(self, model: Model) -> dict[str, Any]:
        return {
            "label": runs(self.label),
            "unit": self.unit,
            "cases": self._cases,
            "missing": self.missing,
            "needsRun": self._needs_run(model),
        }

    def _code(self, model: Model) -> str:
        code = system_of(model).javascript
        gap = "null" if self.when is None else code([self._gap])
        return f"{{ value: {code(self._formulas(model))}, gap: {gap} }}"

    def _read(self, run: Run) -> float | str:
        """What the browser should show, computed in Python."""
        model, course = run.model, np.vstack([run.t, run.x])
        system, p = system_of(model), np.array([*model.values.values()])
        steps = np.arange(len(run.t))
        moment = steps[-1]
        with np.errstate(all="ignore"):
            if self.when is not None:
                (gap,) = _numeric(system, (self._gap,))(*course, *p)
                gap = np.broadcast_to(gap, steps.shape)
                last = steps[~(gap > 0)].max(initial=-1)
                if last == moment:
                    return self.missing
                moment = last + 1
                if last >= 0 and model.kind == "ode":
                    moment = last + gap[last] / (gap[last] - gap[last + 1])
            at = (np.interp(moment, steps, row) for row in course)
            results = _numeric(system, self._formulas(model))(*at, *p)
        if self._cases:
            return next(compress(self._cases, results), self.missing)
        return float(results[0]) if np.isfinite(results[0]) else self.missing


# Model.evaluate would compile a large formula without sharing its parts.
@lru_cache
def _numeric(system: System, formulas: tuple[sp.Basic, ...]) -> Any:
    used = {symbol.name: symbol for formula in formulas for symbol in formula.free_symbols}
    arguments = [used.get(symbol.name, symbol) for symbol in (system.t, *system.x, *system.p)]
    return system.compile(list(formulas), "arrays", arguments)
