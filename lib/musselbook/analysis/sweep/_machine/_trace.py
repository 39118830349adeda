"""Record what NumPy code does to one member, as a list of operations on single numbers.

The code runs once on a ``Traced`` table, whose last axis stands for the members. Each operation is
recorded in NumPy's own order, so that repeating the list gives NumPy's result to the last bit.
"""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

GIVEN = ("row", "constant")
TRUTHS = {"true", "false", "less", "less_equal", "equal", "not_equal", "and", "or", "not"}
_EXACT = {"add", "subtract", "multiply", "divide", "negative", "absolute", "sqrt", "floor"}
_TRUE, _FALSE = 0, 1
# Machine code takes up to 128 bytes of stack for each operation, and an overflow ends the process.
# Compiling this many also takes some seconds, which Ctrl-C cannot cut short.
MAX_OPERATIONS = 30_000


class Tape:
    """Operations, as (name, arguments...). An argument is the place of an earlier operation.

    The exceptions are ("row", i), which reads the table, and ("constant", i). ``writes`` gives the
    rows that change, and ``again`` is whether to go round once more.
    """

    def __init__(self) -> None:
        self.operations: list[tuple] = [("true",), ("false",)]
        self.constants: list[float] = []
        self.writes: dict[int, int] = {}
        self.again = _FALSE
        self._places: dict[Any, int] = {}

    @cached_property
    def needed(self) -> list[int]:
        """The operations that the results depend on, in order. Ask only when all are recorded."""
        needed = {self.again, *self.writes.values()}
        for i in reversed(range(len(self.operations))):
            if i in needed and self.operations[i][0] not in GIVEN:
                needed.update(self.operations[i][1:])
        return sorted(needed)

    def record(self, *operation: Any) -> int:
        if operation not in self._places:
            if len(self.operations) >= MAX_OPERATIONS:
                raise OverflowError(f"cannot record more than {MAX_OPERATIONS:,} operations")
            self._places[operation] = len(self.operations)
            self.operations.append(operation)
        return self._places[operation]

    def constant(self, value: Any) -> int:
        if isinstance(value, bool):
            return _TRUE if value else _FALSE
        if (key := float(value).hex()) not in self._places:
            self._places[key] = self.record("constant", len(self.constants))
            self.constants.append(float(value))
        return self._places[key]

    def number(self, a: int) -> int:
        is_truth = self.operations[a][0] in TRUTHS
        return self.where(a, self.constant(1), self.constant(0)) if is_truth else a

    def truth(self, a: int) -> int:
        is_truth = self.operations[a][0] in TRUTHS
        return a if is_truth else self.record("not_equal", a, self.constant(0))

    def where(self, c: int, a: int, b: int) -> int:
        if c in (_TRUE, _FALSE) or a == b:
            return b if c == _FALSE else a
        return self.record("where", self.truth(c), self.number(a), self.number(b))

    def apply(self, name: str, *arguments: int) -> int:
        """What NumPy's ufunc of this name does."""
        if name in ("invert", "logical_not"):
            a = self.truth(*arguments)
            return {_TRUE: _FALSE, _FALSE: _TRUE}[a] if a <= _FALSE else self.record("not", a)
        if name.startswith(("logical_", "bitwise_")) and name.endswith(("_and", "_or")):
            a, b = sorted(map(self.truth, arguments))
            if a <= _FALSE:
                return b if (a == _TRUE) == name.endswith("and") else a
            return self.record(name.partition("_")[2], a, b)
        return self._arithmetic(name, *map(self.number, arguments))

    def _arithmetic(self, name: str, *x: int) -> int:
        do, constant, a, b = self.record, self.constant, x[0], x[-1]
        if name.startswith("greater"):
            return do(name.replace("greater", "less"), b, a)
        if name in ("maximum", "minimum", "fmax", "fmin"):
            beats = do("less", b, a) if "max" in name else do("less", a, b)
            other = b if name[0] == "f" else a
            return self.where(do("or", beats, do("not_equal", other, other)), a, b)
        if name == "sign":
            rest = self.where(do("less", a, constant(0)), constant(-1), a)
            return self.where(do("less", constant(0), a), constant(1), rest)
        if name == "isfinite":
            return do("less", do("absolute", a), constant(np.inf))
        if name == "power" and self.operations[b][0] == "constant":
            # NumPy has these short cuts, which round differently from its general power.
            short = {2.0: ("multiply", a, a), 0.5: ("sqrt", a), -1.0: ("divide", constant(1), a)}
            return do(*short.get(self.constants[self.operations[b][1]], (name, a, b)))
        if name in _EXACT | TRUTHS or "d" * len(x) + "->d" in getattr(np, name).types:
            return do(name, *x)
        raise NotImplementedError(f"cannot record {name}")


_tape: ContextVar[Tape] = ContextVar("tape")


def trace(rule: Callable[[Any], Any], rows: int) -> Tape:
    """What a rule does to a table in place. It may return which members can repeat it at once.

    A question about all the members may only guard a short cut, so ``any()`` is taken to be true
    and ``all()`` false.
    """
    token = _tape.set(tape := Tape())
    try:
        before = [tape.record("row", i) for i in range(rows)]
        table = Traced(np.array(before, dtype=object)[:, None])
        if (again := rule(table)) is not None:
            tape.again = _places(again).item()
    finally:
        _tape.reset(token)
    for i, (old, new) in enumerate(zip(before, table.places[:, 0], strict=True)):
        if new != old:
            tape.writes[i] = tape.number(new)
    tape.again = tape.number(tape.again)
    return tape


def _places(value: Any) -> np.ndarray:
    if isinstance(value, Traced):
        return value.places
    return np.asarray(np.frompyfunc(_tape.get().constant, 1, 1)(value), dtype=object)


def _each(function: Callable[..., int], *values: Any) -> "Traced":
    return Traced(np.frompyfunc(function, len(values), 1)(*map(_places, values)))


def _where(condition: Any, a: Any, b: Any) -> "Traced":
    return _each(_tape.get().where, condition, a, b)


def _empty_like(a: "Traced", shape: Any = None) -> "Traced":
    return Traced(np.full(shape or a.shape, _tape.get().constant(0.0), dtype=object))


_FUNCTIONS: dict[Any, Callable] = {np.where: _where, np.empty_like: _empty_like}


class Traced(NDArrayOperatorsMixin):
    """An array of places on the tape. As in NumPy, a slice is a view."""

    def __init__(self, places: np.ndarray) -> None:
        self.places, self.shape = places, places.shape

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: Any, out: Any = None, **options: Any
    ) -> "Traced":
        where = options.pop("where", True)
        if method not in ("__call__", "reduce") or options not in ({}, {"axis": 0}):
            raise NotImplementedError(f"cannot record {ufunc.__name__}.{method} with {options}")
        apply = partial(_tape.get().apply, ufunc.__name__)
        result = reduce(ufunc, self) if method == "reduce" else _each(apply, *inputs)
        if out is None:
            return result
        out[0][...] = _where(where, result, out[0])
        return out[0]

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function not in _FUNCTIONS:
            raise NotImplementedError(f"cannot record {function.__name__}")
        return _FUNCTIONS[function](*arguments, **options)

    def __bool__(self) -> bool:
        raise NotImplementedError("cannot record a branch on a member's values")

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator["Traced"]:
        return map(Traced, self.places)

    def __getitem__(self, key: Any) -> "Traced":
        return Traced(self.places[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(key, Traced):
            key, value = ..., _where(key, value, self)
        self.places[key] = _places(value)

    def reshape(self, *shape: int) -> "Traced":
        return Traced(self.places.reshape(shape))

    def swapaxes(self, a: int, b: int) -> "Traced":
        return Traced(self.places.swapaxes(a, b))

    def copy(self) -> "Traced":
        return Traced(self.places.copy())

    def min(self: Any, axis: int) -> Any:
        return np.minimum.reduce(self)

    def all(self: Any, axis: int | None = None) -> Any:
        return axis is not None and np.logical_and.reduce(self)

    def any(self: Any, axis: int | None = None) -> Any:
        return axis is None or np.not_equal(np.logical_or.reduce(self), 0)
