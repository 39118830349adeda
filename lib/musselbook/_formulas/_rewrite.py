"""Work on expressions: derivatives, sizes, and limits where a population is zero."""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from musselbook._formulas._primitives import capped_exp, choose, held, larger, magnitude

# Far below any population, yet its cube is still a normal float.
TINY = sp.Float("1e-100")
SMALLEST = sp.Float("1e-300")


class _power(sp.Function):
    """SymPy's own derivative of x^q is q x^q / x, which is 0/0 at x = 0."""

    def fdiff(self, argument: int = 1) -> sp.Expr:
        base, q = self.args
        return q * base ** (q - 1) if argument == 1 else base**q * sp.log(base)


class _abs(magnitude):
    """Stands for Abs while a derivative is taken."""


class _flat(held):
    """Wraps a step function while a derivative is taken."""


def _without_mod(expression: Any) -> Any:
    return expression.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))


def derivative(expression: Any, x: sp.Symbol) -> Any:
    """The derivative of an expression, taking all its parts to be real."""
    if not expression.has_free(x):
        return sp.S.Zero
    numeric_powers = all(p.exp.is_Number for p in expression.atoms(sp.Pow))
    if numeric_powers and not expression.has(sp.Abs, sp.Mod, sp.floor):
        return expression.diff(x)
    ours = _without_mod(expression).replace(sp.floor, lambda a: _flat(sp.floor(a)))
    ours = ours.replace(sp.Abs, _abs)
    ours = ours.replace(lambda e: e.is_Pow and not e.exp.is_Number, lambda e: _power(*e.args))
    return ours.diff(x).replace(_power, sp.Pow).replace(_abs, sp.Abs).replace(_flat, sp.Id)


def lowered(expression: Any) -> Any:
    """The expression with its corners and jumps written in the compiler's own functions."""
    if not expression.has(sp.Max, sp.Min, sp.Abs, sp.Heaviside, sp.Mod):
        return expression
    return (
        _without_mod(expression)
        .replace(sp.Heaviside, lambda a, at_zero: choose(a, 1, choose(-a, 0, at_zero)))
        .replace(sp.Max, lambda *parts: reduce(larger, parts))
        .replace(sp.Min, lambda *parts: -reduce(larger, (-part for part in parts)))
        .replace(sp.Abs, lambda a: magnitude(a) if a.free_symbols else sp.Abs(a))
    )


def divisor(total: sp.Expr, *, analytic: bool = False) -> sp.Expr:
    """What to divide by in place of a sum that can vanish.

    A share x / (x + y) is then zero at the origin, and bounded beside it even if round-off makes x
    negative. The ``analytic`` form is for complex states, and has no absolute values.
    """
    if analytic or not total.is_nonnegative:
        return total + TINY
    return sp.Add(*(sp.Abs(part, evaluate=False) for part in sp.Add.make_args(total)), TINY)


def vanishes(base: sp.Expr, vanishing: Sequence[sp.Expr]) -> bool:
    """Whether a denominator is one of the sums, or a multiple of one."""
    alike = (total for total in vanishing if total.free_symbols == base.free_symbols)
    return any((sp.factor_terms(base) / sp.factor_terms(total)).is_Number for total in alike)


def with_safe_shares(expression: Any, vanishing: Sequence[sp.Expr], *, analytic: bool) -> Any:
    """Divide by the ``divisor`` of each vanishing sum."""
    powers = (p for p in expression.atoms(sp.Pow) if p.exp.is_negative)
    divisions = [p for p in powers if vanishes(p.base, vanishing)]
    return expression.xreplace({p: divisor(p.base, analytic=analytic) ** p.exp for p in divisions})


def with_safe_logarithms(e: Any, populations: Collection[sp.Symbol], factors: tuple = ()) -> Any:
    """Give N log(N / K), as in Gompertz growth, its limit of zero at N = 0."""
    if not e.has(sp.log) or isinstance(e, sp.MatrixBase):
        return e
    if isinstance(e, sp.log):
        for x in factors:
            rest, k = e.args[0].as_coeff_exponent(x)
            if k != 0 and not rest.has(x):
                return sp.log(rest) + k * sp.log(x + SMALLEST)
        return e
    if e.is_Mul:
        bases = (base for base, k in (part.as_base_exp() for part in e.args) if k.is_positive)
        factors += tuple(x for base in bases for x in sp.Mul.make_args(base) if x in populations)
    elif not (e.is_Add or (e.is_Pow and e.exp.is_Integer and e.exp > 0)):
        factors = ()
    return e.func(*(with_safe_logarithms(part, populations, factors) for part in e.args))


def gross(e: sp.Expr) -> sp.Expr:
    """The size that e would have if nothing in it cancelled."""
    if e.is_Add or e.is_Mul:
        return e.func(*map(gross, e.args))
    if isinstance(e, choose):
        return choose(e.args[0], *map(gross, e.args[1:]))
    if isinstance(e, larger):
        return choose(e.args[0] - e.args[1], *map(gross, e.args))
    if isinstance(e, magnitude):
        return gross(e.args[0])
    if e.is_Pow and e.exp.is_Integer and e.exp > 0:
        return gross(e.base) * magnitude(e.base) ** (e.exp - 1)
    if isinstance(e, sp.sin | sp.cos):
        return magnitude(e) + gross(e.args[0])
    if isinstance(e, sp.tanh):
        return magnitude(e) + (1 - e**2) * gross(e.args[0])
    if isinstance(e, sp.log):
        return magnitude(e) + gross(e.args[0]) / (magnitude(e.args[0]) + SMALLEST)
    return e if isinstance(e, capped_exp) else magnitude(e)
