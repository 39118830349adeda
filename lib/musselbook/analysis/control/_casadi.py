"""From a problem's SymPy expressions to CasADi functions that both methods share."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import sympy as sp

from musselbook._formulas import System, system_of
from musselbook.analysis.control._problem import ControlProblem


@dataclass(frozen=True)
class Form:
    """A problem without its numbers: the key under which compiled functions are kept."""

    system: System
    u: tuple[sp.Symbol, ...]
    p: tuple[sp.Symbol, ...]
    adjoints: tuple[sp.Symbol, ...]
    integrand: sp.Expr

    @classmethod
    def of(cls, problem: ControlProblem) -> "Form":
        fixed = tuple(problem._fixed)
        return cls(
            system_of(problem.model), problem._u, fixed, problem.adjoints, problem._integrand
        )

    def variables(self) -> list[ca.SX]:
        """Fresh columns for the states, controls, fixed parameters, adjoints and time."""
        return [ca.SX.sym("v", len(group)) for group in self._groups]

    def function(self, expressions: Sequence[sp.Expr]) -> ca.Function:
        """A column of expressions, as a function of ``variables``."""
        python = self.system.compile(list(expressions), "casadi", self._groups)
        columns = self.variables()
        result = python(*(column.elements() for column in columns))
        return ca.Function("f", columns, [ca.SX(ca.vertcat(*result))])

    def rates(self) -> ca.Function:
        """dx/dt with the reward beneath it, as a function of (x, u, p, t)."""
        x, u, p, _, t = self.variables()
        rates = self.function([*self.system.rhs, self.integrand])
        return ca.Function("rates", [x, u, p, t], [rates(x, u, p, 0, t)])

    @property
    def _groups(self) -> list[tuple[sp.Symbol, ...]]:
        return [self.system.x, self.u, self.p, self.adjoints, (self.system.t,)]
