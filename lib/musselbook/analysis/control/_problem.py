"""An optimal control problem, and Pontryagin's conditions for it in symbols."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace

import sympy as sp

from musselbook._formulas import derivative, parse, system_of
from musselbook._support.errors import InputError, require_known, require_number
from musselbook.analysis._limits import require_time
from musselbook.model import Model, Parameter


@dataclass(frozen=True, eq=False)
class ControlProblem:
    """Maximise J = integral of reward(x, u, t) from 0 to ``horizon``, where dx/dt = f(x, u, t).

    ``controls`` gives the bounds (low, high) of the model's parameters that may vary in time. They
    must lie in each parameter's own range, and ``high`` may be ``math.inf`` if that has no ceiling.
    The run begins at the model's start, and its end is free.
    """

    model: Model
    controls: Mapping[str, tuple[float, float]]
    reward: str
    horizon: float

    def __post_init__(self) -> None:
        if self.model.kind != "ode":
            raise InputError(f"{self.model.name} is a map; only an ODE model can be controlled")
        if not isinstance(self.controls, Mapping) or not self.controls:
            raise InputError("controls must give (low, high) for at least one parameter, by name")
        parameters = {p.name: p for p in self.model.parameters}
        for name in self.controls:
            require_known(f"{self.model.name} parameter", name, parameters)
        if taken := [s.name for s in self.adjoints if s.name in vars(self.model.symbols)]:
            raise InputError(f"{taken[0]} is the name of an adjoint; rename it in the model")
        bounds = {name: _bounds(parameters[name], pair) for name, pair in self.controls.items()}
        object.__setattr__(self, "controls", bounds)
        object.__setattr__(self, "horizon", require_time("horizon", self.horizon))
        self._integrand  # noqa: B018 (an unreadable reward is refused now, not at the first solve)

    def with_horizon(self, horizon: float) -> "ControlProblem":
        """The same problem over another length of time. It reuses the compiled solvers."""
        return replace(self, horizon=horizon)

    def with_values(self, /, **values: float) -> "ControlProblem":
        """The same problem with some of the fixed parameters replaced."""
        if varying := [name for name in values if name in self.controls]:
            raise InputError(f"{varying[0]} is a control of this problem, so it has no fixed value")
        return replace(self, model=self.model.with_values(**values))

    @property
    def adjoints(self) -> tuple[sp.Symbol, ...]:
        """lambda1, lambda2, ...: what one more unit of each state would add to J."""
        return sp.symbols(f"lambda1:{len(self.model.states) + 1}", real=True)

    @property
    def symbols(self) -> SimpleNamespace:
        """The model's symbols and the adjoints, as attributes."""
        return SimpleNamespace(**vars(self.model.symbols), **{s.name: s for s in self.adjoints})

    def formula(self, text: str) -> sp.Expr:
        """Read a formula written in the model's names and the adjoints."""
        return parse(text, {**system_of(self.model).names, **vars(self.symbols)})

    @cached_property
    def hamiltonian(self) -> sp.Expr:
        """H = reward + lambda . f."""
        flows = zip(self.adjoints, self.model.rhs, strict=True)
        return self._integrand + sum(price * rate for price, rate in flows)

    @property
    def adjoint_rates(self) -> dict[str, sp.Expr]:
        """d lambda/dt = -dH/dx, by the adjoint's name. Every adjoint is zero at the horizon."""
        pairs = zip(self.adjoints, self.model.states, strict=True)
        return {price.name: -derivative(self.hamiltonian, state.symbol) for price, state in pairs}

    @property
    def gradient(self) -> dict[str, sp.Expr]:
        """dH/du, by the control's name: what raising it for a moment would add to J."""
        return {u.name: derivative(self.hamiltonian, u) for u in self._u}

    @cached_property
    def _integrand(self) -> sp.Expr:
        return parse(str(self.reward), system_of(self.model).names, conditions=False)

    @property
    def _u(self) -> tuple[sp.Symbol, ...]:
        return tuple(getattr(self.model.symbols, name) for name in self.controls)

    @property
    def _fixed(self) -> dict[sp.Symbol, float]:
        return {p.symbol: p.value for p in self.model.parameters if p.name not in self.controls}


def _bounds(parameter: Parameter, pair: tuple[float, float]) -> tuple[float, float]:
    name = parameter.name
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise InputError(f"the bounds of {name} must be a pair (low, high), not {pair!r}") from None
    low = require_number(f"the lower bound of {name}", low, parameter.low, parameter.high)
    # A parameter that keeps the default ceiling has none of its own.
    if high != math.inf or parameter.high < Parameter.high:
        high = require_number(f"the upper bound of {name}", high, low, parameter.high)
    return low, high
