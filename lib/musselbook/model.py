"""The one model type, for differential equations and for maps."""

import keyword
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from musselbook._formulas import System, TypesetSymbol, parse, system_of, typeset
from musselbook._support.errors import InputError, require_known, require_number

__all__ = ["Model", "Parameter", "Scenario", "State"]

# Compiling a formula takes far longer than evaluating it.
_compiled = lru_cache(maxsize=512)(System.compile)
_UNTIL = "the length of a run"  # which cannot be the name of a state or a parameter


@dataclass(frozen=True)
class _Quantity:
    name: str
    value: float
    meaning: str = ""
    unit: str = "dimensionless"
    _: KW_ONLY
    low: float = 0.0
    high: float = 1e9
    source: str = ""
    latex: str = ""

    def __post_init__(self) -> None:
        if not self.name.isidentifier() or keyword.iskeyword(self.name):
            raise InputError(f"{self.name!r} cannot be a name; set latex= for its printed form")
        value = require_number(self.name, self.value, self.low, self.high)
        object.__setattr__(self, "value", value)

    def _symbol(self, sign: str) -> sp.Symbol:
        assumptions = {sign if self.low >= 0 else "real": True}
        if self.latex:
            return TypesetSymbol(self.name, self.latex, **assumptions)
        return sp.Symbol(self.name, **assumptions)


class State(_Quantity):
    """A state variable and its initial value. A negative ``low`` lets it change sign."""

    @cached_property
    def symbol(self) -> sp.Symbol:
        """Its SymPy symbol."""
        return self._symbol("nonnegative")


class Parameter(_Quantity):
    """A parameter, its value, its allowed range [low, high] and where the value comes from."""

    @cached_property
    def symbol(self) -> sp.Symbol:
        """Its SymPy symbol. Algebra treats it as positive unless ``low`` is negative."""
        return self._symbol("positive")


@dataclass(frozen=True)
class Scenario:
    """A named case: what it changes in the model's defaults, and how long it runs."""

    about: str
    values: Mapping[str, float] = field(default_factory=dict)
    start: Mapping[str, float] = field(default_factory=dict)
    until: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model:
    """dx/dt = f(x, p, t) if ``kind`` is "ode", and x(t + 1) = f(x(t), p, t) if it is "map".

    ``equations`` gives f for each state, as a formula; docs/library.md lists what one may use.
    ``terms`` names sub-expressions that the equations, and later terms, may use. ``vanishing``
    lists denominators, such as a sum of states, that can reach zero; a share of one is zero there.
    ``max_step`` is the longest step that a solver may take, for a model with brief pulses.
    ``assumes`` lists inequalities that the start should meet; a run that fails names a broken one.
    A model never changes: ``with_values``, ``with_start`` and ``scenario`` return new ones.
    """

    name: str
    states: Sequence[State]
    parameters: Sequence[Parameter]
    equations: Mapping[str, str]
    kind: Literal["ode", "map"] = "ode"
    title: str = ""
    citation: str = ""
    time_unit: str = "dimensionless"
    until: float = 100.0
    terms: Mapping[str, str] = field(default_factory=dict)
    vanishing: Sequence[str] = ()
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    max_step: float | None = None
    assumes: Sequence[str] = ()
    # What ``scenario`` undoes: each changed number's default, and what it was changed to.
    _changed: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_known("kind of model", self.kind, ("ode", "map"))
        names = [q.name for q in (*self.states, *self.parameters)] + list(self.terms)
        if repeated := {name for name in names if names.count(name) > 1}:
            raise InputError(f"{self.name} defines {', '.join(sorted(repeated))} more than once")
        if isinstance(self.vanishing, str) or isinstance(self.assumes, str):
            raise InputError(f"vanishing and assumes of {self.name} are lists of formulas")
        if set(self.equations) != set(self.start):
            raise InputError(f"{self.name} needs one equation for each of {', '.join(self.start)}")

    @property
    def values(self) -> dict[str, float]:
        """Parameter values by name, in the order of ``parameters``."""
        return {p.name: p.value for p in self.parameters}

    @property
    def start(self) -> dict[str, float]:
        """Initial values by name, in the order of ``states``."""
        return {s.name: s.value for s in self.states}

    def with_values(self, /, **values: float) -> "Model":
        """The model with some parameter values replaced."""
        return self._variant(parameters=self._updated("parameter", self.parameters, values))

    def with_start(self, /, **start: float) -> "Model":
        """The model with some initial values replaced."""
        return self._variant(states=self._updated("state", self.states, start))

    def scenario(self, name: str) -> "Model":
        """A named case of this model's equations.

        It undoes ``with_values``, ``with_start`` and earlier scenarios, so that none leaks in. What
        ``dataclasses.replace`` has changed is kept.
        """
        require_known(f"{self.name} scenario", name, self.scenarios)
        case, now = self.scenarios[name], self._numbers()
        old = {key: old for key, (old, new) in self._changed.items() if now.get(key) == new}
        values = {key: old[key] for key in self.values if key in old} | dict(case.values)
        start = {key: old[key] for key in self.start if key in old} | dict(case.start)
        until = case.until or old.get(_UNTIL, self.until)
        return self.with_values(**values).with_start(**start)._variant(until=until)

    def _numbers(self) -> dict[str, float]:
        return {**self.values, **self.start, _UNTIL: self.until}

    def _variant(self, **changes: Any) -> "Model":
        variant, changed = replace(self, **changes), {}
        for (key, now), new in zip(
            self._numbers().items(), variant._numbers().values(), strict=True
        ):
            default, last = self._changed.get(key, (now, now))
            changed[key] = default if last == now else now, new
        object.__setattr__(variant, "_changed", changed)
        return variant

    def _updated(self, kind: str, old: Sequence[_Quantity], new: Mapping[str, float]) -> tuple:
        for name in new:
            require_known(f"{self.name} {kind}", name, (q.name for q in old))
        return tuple(replace(q, value=new[q.name]) if q.name in new else q for q in old)

    @cached_property
    def _system(self) -> System:
        return system_of(self)

    @property
    def symbols(self) -> SimpleNamespace:
        """States, parameters and terms as attributes, and the time ``t`` if any of them uses it."""
        t, names = self._system.t, self._system.names
        timed = self._system.uses_time or any(names[name].has(t) for name in self.terms)
        defined = {*self.start, *self.values, *self.terms}
        return SimpleNamespace(**{k: v for k, v in names.items() if timed or k in defined})

    @property
    def rhs(self) -> sp.Matrix:
        """f, as a symbolic column in the order of ``states``."""
        return self._system.rhs

    @property
    def jacobian(self) -> sp.Matrix:
        """df/dx, symbolically."""
        return self._system.jacobian

    def formula(self, text: Any) -> sp.Expr:
        """Read a formula written in the model's names. Expressions and numbers pass through."""
        return parse(text, self._system.names) if isinstance(text, str) else sp.sympify(text)

    def evaluate(self, expression: Any, state: Mapping[str, Any] | None = None) -> Any:
        """The number that a formula, expression or matrix takes at the model's values.

        ``state`` gives the states that it needs, and ``t`` if it needs the time. It may override
        parameters, and hold arrays.
        """
        known = {**self.values, **(state or {})}
        expression = self.formula(expression)
        needed = tuple(sorted(expression.free_symbols, key=lambda symbol: symbol.name))
        if missing := [s.name for s in needed if s.name not in known]:
            raise InputError(f"no value was given for {', '.join(missing)}")
        if not isinstance(expression, sp.Basic):  # a matrix that can change is no key
            expression = expression.as_immutable()
        function = _compiled(self._system, expression, "arrays", needed)
        result = function(*(known[s.name] for s in needed))
        return np.asarray(result).item() + 0.0 if np.ndim(result) == 0 else result

    def f(
        self, state: Mapping[str, float] | ArrayLike, t: float | None = None
    ) -> NDArray[np.float64]:
        """The right-hand side at a state, given by name or in the order of ``states``."""
        rates = self._system.floats.f(self._vector(state), self.values.values(), self._time(t))
        return np.array(rates, dtype=float)

    def df(
        self, state: Mapping[str, float] | ArrayLike, t: float | None = None
    ) -> NDArray[np.float64]:
        """The Jacobian at a state, given by name or in the order of ``states``."""
        return self._system.jacobian_at(self._vector(state), [*self.values.values()], self._time(t))

    def _time(self, t: float | None) -> float:
        if t is None and self._system.uses_time:
            raise InputError(f"{self.name} depends on the time, so give t as well as the state")
        return t or 0.0

    def _vector(self, state: Mapping[str, float] | ArrayLike) -> list[float]:
        ordered = [state[s.name] for s in self.states] if isinstance(state, Mapping) else state
        return np.asarray(ordered, dtype=float).tolist()

    def __getstate__(self) -> dict[str, Any]:
        # Compiled functions cannot be pickled; the other process makes its own.
        return {name: value for name, value in vars(self).items() if name != "_system"}

    def __repr__(self) -> str:
        return f"<Model {self.name}: {', '.join(f'{k}={v:g}' for k, v in self.values.items())}>"

    def _repr_latex_(self) -> str:
        names = self._system.names
        left = r"\frac{{d{}}}{{dt}}" if self.kind == "ode" else "{}(t+1)"
        rows = [(left.format(sp.latex(s.symbol)), self.equations[s.name]) for s in self.states]
        rows += [(typeset(name, names), text) for name, text in self.terms.items()]
        body = r" \\[1ex] ".join(f"{lhs} &= {typeset(str(text), names)}" for lhs, text in rows)
        return rf"$$\begin{{aligned}} {body} \end{{aligned}}$$"
