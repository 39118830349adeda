"""The forward-backward sweep: states forwards, adjoints backwards, a new control, and again."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np
import sympy as sp
from sympy.core.function import Application

from musselbook._formulas import FUNCTIONS, system_of
from musselbook._support.errors import (
    InputError,
    SolverError,
    require_count,
    require_known,
    require_number,
)
from musselbook.analysis._fixed import rk4_step
from musselbook.analysis._limits import NEGATIVE
from musselbook.analysis.control._casadi import Form
from musselbook.analysis.control._problem import ControlProblem
from musselbook.analysis.control._solution import Control, Solution, build, sample

MAX_STEPS = 100_000
MAX_WORK = 20_000_000


def forward_backward(
    problem: ControlProblem,
    rule: Mapping[str, Any] | None = None,
    *,
    start: Control | None = None,
    steps: int = 1000,
    weight: float = 0.5,
    tolerance: float = 1e-8,
    passes: int = 200,
) -> Solution:
    """Look for a control that equals the one that its own states and adjoints call for.

    ``rule`` gives a formula for each control, which is clipped to the bounds; 0/0 counts as the
    lower bound. Without a rule, each control in turn moves to whichever of its two bounds and its
    Newton step gives the largest H. Each pass moves the share ``weight`` of the way to the
    proposal, from ``start`` or else the lower bounds. That default is exact if H is quadratic,
    convex or monotone in the control, but can miss a maximum that needs two to move together.

    The residual is the mean distance from the control to the whole proposal, so a small weight
    cannot fake convergence. If it is still above ``tolerance`` after ``passes`` passes, the last
    control is returned with ``converged`` false. A fixed point is only as good as its rule.
    A sweep that diverges raises ``SolverError``.
    """
    steps = require_count("steps", steps, 2, MAX_STEPS)
    passes = require_count("passes", passes, 1, MAX_WORK // steps)
    weight = require_number("weight", weight, 1e-6, 1)
    tolerance = require_number("tolerance", tolerance)
    low, high = np.array(list(problem.controls.values())).T
    start = dict(zip(problem.controls, low, strict=True)) if start is None else start
    u = sample(problem, start, np.linspace(0, problem.horizon, steps + 1))
    one_pass = _one_pass(Form.of(problem), _formulas(problem, rule), steps)
    x0, p = list(problem.model.start.values()), list(problem._fixed.values())
    fixed = [ca.DM(a) for a in (x0, p, problem.horizon / steps, low, high)]

    residuals: list[float] = []
    while True:
        y, adjoints, proposal = (a.full() for a in one_pass(u, *fixed))
        if not all(np.isfinite(a).all() for a in (y, adjoints, proposal)):
            raise SolverError(
                f"the sweep diverged on pass {len(residuals) + 1}; "
                "use more steps, a smaller weight or a shorter horizon"
            )
        residuals.append(float(abs(proposal - u).mean(axis=1).max()))
        if residuals[-1] <= tolerance or len(residuals) == passes:
            break
        u = np.clip(u + weight * (proposal - u), low[:, None], high[:, None])
    for state, course in zip(problem.model.states, y, strict=False):
        if state.low >= 0 and course.min() < -NEGATIVE * abs(course).max():
            raise SolverError(f"{state.name} went negative in the sweep; use more steps")
    return build(
        problem,
        y[:-1],
        u,
        adjoints,
        method="sweep",
        value=float(y[-1, -1]),
        converged=residuals[-1] <= tolerance,
        iterations=len(residuals),
        residuals=tuple(residuals),
    )


def _formulas(problem: ControlProblem, rule: Mapping[str, Any] | None) -> tuple | None:
    if rule is None:
        return None
    if not isinstance(rule, Mapping):
        raise InputError("a rule gives a formula for each control, by name")
    for name in rule:
        require_known("control", name, problem.controls)
    formulas = []
    for name in problem.controls:
        if name not in rule:
            raise InputError(f"the rule has no formula for {name}")
        given = rule[name]
        formula = given if isinstance(given, sp.Expr) else problem.formula(str(given))
        ours = {*vars(problem.symbols).values(), system_of(problem.model).t}
        if unknown := formula.free_symbols - ours:
            raise InputError(f"the rule for {name} uses {min(map(str, unknown))}, from elsewhere")
        if calls := {type(f).__name__ for f in formula.atoms(Application)} - set(FUNCTIONS):
            raise InputError(f"the rule for {name} cannot use {min(calls)}")
        formulas.append(formula)
    return tuple(formulas)


@lru_cache(maxsize=32)
def _one_pass(form: Form, rule: tuple | None, steps: int) -> ca.Function:
    """(u, x0, p, h, low, high) -> (states above the running J, adjoints, proposal), on the grid."""
    x, u, p, lam, t = form.variables()
    n, m = x.numel(), u.numel()
    rates = form.rates()
    H = ca.dot(ca.vertcat(lam, 1), rates(x, u, p, t))
    hamiltonian = ca.Function("H", [x, u, p, lam, t], [H])
    slope = ca.Function("slope", [x, u, p, lam, t], [ca.gradient(H, x)])
    y, x1, u1, h = ca.SX.sym("y", n + 1), ca.SX.sym("x", n), ca.SX.sym("u", m), ca.SX.sym("h")
    low, high = ca.SX.sym("low", m), ca.SX.sym("high", m)

    # As in the textbook method, a value at half a step is the mean of those at its ends.
    ahead = rk4_step(lambda y, s: rates(y[:n], (1 - s) * u + s * u1, p, t + s * h), y, h)
    back = rk4_step(
        lambda lam, s: slope((1 - s) * x + s * x1, (1 - s) * u + s * u1, p, lam, t - s * h), lam, h
    )
    if rule is None:
        new = _climb(lambda v: hamiltonian(x, v, p, lam, t), u, low, high)
    else:
        raw = form.function(rule)(x, u, p, lam, t)
        new = ca.fmin(ca.fmax(raw, low), high)  # fmax(NaN, low) is low
    options = {"cse": True}
    forward = ca.Function("forward", [y, u, u1, p, h, t], [ahead], options).mapaccum(steps)
    backward = ca.Function("backward", [lam, x, x1, u, u1, p, h, t], [back], options).mapaccum(
        steps
    )
    propose = ca.Function("propose", [x, u, p, lam, low, high, t], [new], options).map(steps + 1)

    U = ca.MX.sym("U", m, steps + 1)
    x0, P, step, lo, hi = (ca.MX.sym("a", a.numel()) for a in (x, p, h, low, high))
    y0, T = ca.vertcat(x0, 0), step * ca.DM(range(steps + 1)).T
    Y = ca.horzcat(y0, forward(y0, U[:, :-1], U[:, 1:], P, step, T[:-1]))
    X, V, end = Y[:n, ::-1], U[:, ::-1], ca.DM.zeros(n)
    earlier = backward(end, X[:, :-1], X[:, 1:], V[:, :-1], V[:, 1:], P, step, T[:, :0:-1])
    L = ca.horzcat(end, earlier)[:, ::-1]
    results = [Y, L, propose(Y[:n, :], U, P, L, lo, hi, T)]
    return ca.Function("sweep", [U, x0, P, step, lo, hi], results)


def _climb(H: Any, u: ca.SX, low: ca.SX, high: ca.SX) -> ca.SX:
    """Exact where H is quadratic, convex or monotone in each control. A tie changes nothing."""
    best = u
    for i, axis in enumerate(np.eye(u.numel())):
        bend, rise = ca.substitute(list(ca.hessian(H(u), u[i])), [u], [best])
        newton = ca.fmin(ca.fmax(best[i] - rise / bend, low[i]), high[i])
        # Near a peak, round-off in H hides the gain of a Newton step, so it is taken on trust.
        best = best * (1 - axis) + ca.if_else(bend < 0, newton, best[i]) * axis
        for bound in (low[i], high[i]):
            trial = best * (1 - axis) + ca.if_else(bound < math.inf, bound, best[i]) * axis
            best = ca.if_else(H(trial) > H(best), trial, best)
    return best
