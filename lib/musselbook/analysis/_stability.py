"""Symbolic criteria for stability and invasion."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from musselbook._formulas import derivative
from musselbook._support.errors import require_known
from musselbook.analysis._limits import autonomous
from musselbook.model import Model


def characteristic_coefficients(matrix: Any) -> list[sp.Expr]:
    """[a1, ..., an], where det(z I - matrix) = z^n + a1 z^(n-1) + ... + an."""
    matrix = sp.Matrix(matrix)
    # Placeholders keep large entries from being expanded while the determinant is taken.
    blank = matrix.applyfunc(lambda entry: entry if entry.is_number else sp.Dummy())
    entries = dict(zip(blank, matrix, strict=True))
    back = {key: entry for key, entry in entries.items() if key.is_Dummy}
    return [a.xreplace(back) for a in blank.charpoly().all_coeffs()[1:]]


def routh_hurwitz(coefficients: Sequence[Any]) -> list[sp.Expr]:
    """Expressions that are all positive exactly when every root has a negative real part.

    They are the Hurwitz determinants of z^n + a1 z^(n-1) + ... + an, with an in place of the last.
    For a cubic: a1, a1 a2 - a3 and a3.
    """
    n = len(coefficients)
    a = [sp.Integer(1), *(sp.Dummy() for _ in range(n))]
    hurwitz = sp.Matrix(n, n, lambda i, j: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)
    values = dict(zip(a[1:], map(sp.sympify, coefficients), strict=True))
    return [e.xreplace(values) for e in (*(hurwitz[:k, :k].det() for k in range(1, n)), a[n])]


def jury(coefficients: Sequence[Any]) -> list[sp.Expr]:
    """Expressions that are all positive exactly when every root lies inside the unit circle.

    For P(z) = z^n + a1 z^(n-1) + ... + an they are P(1), (-1)^n P(-1), and Jury's inner
    determinants. For a 2 by 2 matrix: 1 - tr + det, 1 + tr + det, 1 - det and 1 + det.
    """
    a = [sp.Integer(1), *map(sp.sympify, coefficients)]
    m = len(a) - 2
    conditions = [sum(a), sum((-1) ** k * ak for k, ak in enumerate(a))]
    x = sp.Matrix(m, m, lambda i, j: a[j - i] if j >= i else 0)
    y = sp.Matrix(m, m, lambda i, j: a[2 * m - i - j] if i + j >= m - 1 else 0)
    for k in reversed(range((m + 1) // 2)):
        conditions += [matrix[k : m - k, k : m - k].det() for matrix in (x - y, x + y)]
    return conditions


def next_generation(
    model: Model, births: Mapping[str, Any], at: Mapping[str, Any]
) -> tuple[sp.Matrix, sp.Matrix, sp.Expr]:
    """F, V and R0, the spectral radius of F V^-1, for an invader that is absent at ``at``.

    ``births`` has an entry for each of the invader's stages: the part of that stage's equation
    that counts as new individuals, or 0. ``at`` gives the other states. Both take formulas
    or expressions. The linearised invader obeys dx/dt = (F - V) x, or in a map,
    x(t + 1) = (F + I - V) x(t).
    """
    autonomous(model, "next-generation matrix")
    for name in (*births, *at):
        require_known(f"{model.name} state", name, model.start)
    names = vars(model.symbols)
    stages = [names[name] for name in births]
    point = dict.fromkeys(stages, 0) | {names[name]: model.formula(x) for name, x in at.items()}
    rows = [list(model.start).index(name) for name in births]
    new = sp.Matrix([model.formula(part) for part in births.values()])
    F = sp.Matrix([[derivative(part, x) for x in stages] for part in new]).subs(point)
    V = F - model.jacobian.extract(rows, rows).subs(point)
    if model.kind == "map":
        V += sp.eye(len(stages))
    radii = {sp.factor(value) for value in (F * V.inv()).eigenvals()} - {0}
    return F, V, radii.pop() if len(radii) == 1 else sp.Max(0, *map(sp.Abs, radii))


def sensitivity(expression: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
    """The index (p / R) dR/dp for each symbol p of R: the per cent change in R per 1% in p."""
    symbols = sorted(expression.free_symbols, key=str)
    return {p: sp.factor(sp.simplify(p * derivative(expression, p) / expression)) for p in symbols}
