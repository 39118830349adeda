"""Changes of variables, and the dimensionless groups that they give."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from musselbook._formulas import system_of
from musselbook._support.errors import InputError, require_known
from musselbook.model import Model


def rescale(model: Model, scales: Mapping[str, tuple[sp.Symbol, Any]], time: Any = 1) -> sp.Matrix:
    """The right-hand side in new variables: X = scale * x, and old time = ``time`` * new time.

    ``scales`` maps the name of each state X to the pair (x, scale). A scale is a formula or an
    expression. States that it leaves out stay as they are. Any ``t`` in the result is the new time.
    """
    for name in scales:
        require_known(f"{model.name} state", name, model.start)
    if model.kind == "map" and model.formula(time) != 1:
        raise InputError(f"{model.name} is a map, so its time cannot be rescaled")
    pairs = {s.symbol: scales.get(s.name, (s.symbol, 1)) for s in model.states}
    change = {X: model.formula(scale) * x for X, (x, scale) in pairs.items()}
    t = system_of(model).t
    change[t] = model.formula(time) * t
    factors = [model.formula(time) / model.formula(scale) for _, scale in pairs.values()]
    rows = zip(factors, model.rhs.xreplace(change), strict=True)
    return sp.Matrix([sp.Add(*(k * term for term in sp.Add.make_args(f))) for k, f in rows])


def dimensionless_groups(scaled: sp.Matrix, target: Model) -> dict[sp.Symbol, sp.Expr]:
    """What each parameter of ``target`` must equal for its equations to be ``scaled``.

    ``scaled`` is written in the target's states. The two are equal for all states only if every
    coefficient of their difference vanishes, and those equations are solved for the parameters.
    """
    # The two models may use the same name for different things.
    unknowns = {p.symbol: sp.Dummy(positive=True) for p in target.parameters}
    states = [s.symbol for s in target.states]
    solved: dict[sp.Expr, sp.Expr] = {}
    for have, want in zip(scaled, target.rhs.xreplace(unknowns), strict=True):
        difference = sp.numer(sp.together(have - want.xreplace(solved)))
        conditions = [c for c in sp.Poly(difference, *states).coeffs() if sp.expand(c) != 0]
        if not conditions:
            continue
        free = [u for u in unknowns.values() if difference.has(u)]
        answers = sp.solve(conditions, free, dict=True) if free else []
        if len(answers) != 1:
            count = "several sets of" if answers else "no"
            raise InputError(f"{count} parameters turn the scaled equations into {target.name}")
        solved = {u: value.xreplace(answers[0]) for u, value in solved.items()} | answers[0]
    if loose := [p.name for p, u in unknowns.items() if u not in solved]:
        raise InputError(f"the equations do not determine {', '.join(loose)} of {target.name}")
    return {p: sp.factor(solved[u]) for p, u in unknowns.items()}
