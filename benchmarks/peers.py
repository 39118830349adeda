"""The solvers that are compared.

Each takes a model and the names that vary, does its compiling, and returns a function of
(values, rtol, atol). ``values`` has a row for each member, and so have the final states returned.
"""

from functools import cache, partial
from importlib.util import find_spec

import numpy as np
import sympy as sp
from scipy.integrate import odeint, solve_ivp

from musselbook._formulas import system_of
from musselbook.analysis.sweep import sweep
from musselbook.exchange.archives import sbml


def ours(model, names, compiled):
    def solve(values, rtol, atol):
        members = dict(zip(names, values.T, strict=True))
        return sweep(model, members, rtol=rtol, atol=atol, compiled=compiled).x[..., -1].T

    return solve


def scipy_loop(model, names, method):
    # Plain floats and the exact Jacobian: the quickest way to hand SciPy a small system.
    functions = system_of(model).floats
    f, df, x0 = functions.f, functions.df, list(model.start.values())

    def one(p, **tolerances):
        def rate(t, x):
            return f(x.tolist(), p, t)

        def jacobian(t, x):
            return np.array(df(x.tolist(), p, t)).reshape(len(x), -1)

        span = (0, model.until)
        if method == "odeint":
            return odeint(rate, x0, span, Dfun=jacobian, tfirst=True, mxstep=10**6, **tolerances)[1]
        extra = {"jac": jacobian} if method == "LSODA" else {}
        return solve_ivp(rate, span, x0, method, **extra, **tolerances).y[:, -1]

    def solve(values, rtol, atol):
        rows = (model.values | dict(zip(names, row, strict=True)) for row in values.tolist())
        return np.array([one(list(row.values()), rtol=rtol, atol=atol) for row in rows])

    return solve


def roadrunner_loop(model, names, stiff):
    import roadrunner

    runner = roadrunner.RoadRunner(sbml(model))
    runner.timeCourseSelections = list(model.start)
    runner.integrator.stiff = stiff
    runner.integrator.maximum_num_steps = 10**6

    def solve(values, rtol, atol):
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = rtol, atol
        out = np.empty((len(values), len(model.states)))
        for i, row in enumerate(values.tolist()):
            runner.reset()
            for name, value in zip(names, row, strict=True):
                runner.model.setValue(name, value)
            out[i] = runner.simulate(0, model.until, 2)[-1]
        return out

    return solve


def heyoka_batches(model, names):
    import heyoka

    lanes, x0 = heyoka.recommended_simd_size(), np.array([list(model.start.values())]).T
    x = heyoka.make_vars(*model.start)
    p = [heyoka.par[names.index(k)] if k in names else v for k, v in model.values.items()]
    rhs = sp.lambdify([system_of(model).x, system_of(model).p], list(model.rhs), [{}])(x, p)

    @cache  # the tolerance sets the order, so each one is compiled
    def compiled(tolerance):
        equations = list(zip(x, rhs, strict=True))
        return heyoka.taylor_adaptive_batch(equations, np.tile(x0, lanes), tol=tolerance)

    def solve(values, rtol, atol):
        stepper, out = compiled(rtol), []
        padded = np.resize(values, (len(values) + -len(values) % lanes, len(names)))
        for batch in padded.reshape(-1, lanes, len(names)):
            stepper.set_time(0.0)
            stepper.state[:], stepper.pars[:] = x0, batch.T
            stepper.propagate_until(float(model.until))
            out.append(stepper.state.T.copy())
        return np.concatenate(out)[: len(values)]

    return solve


def peers(stiff):
    """The other solvers, by name. A stiff workload leaves out the non-stiff methods."""
    found = {
        "`solve_ivp`, RK45 (its default)": not stiff and partial(scipy_loop, method="RK45"),
        "`solve_ivp`, LSODA": partial(scipy_loop, method="LSODA"),
        "`odeint`": partial(scipy_loop, method="odeint"),
        "libroadrunner, BDF (its default)": partial(roadrunner_loop, stiff=True),
        "libroadrunner, Adams": not stiff and partial(roadrunner_loop, stiff=False),
        "heyoka": find_spec("heyoka") and heyoka_batches,
    }
    return {name: peer for name, peer in found.items() if peer}
