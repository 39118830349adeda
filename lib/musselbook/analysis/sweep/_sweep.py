"""Check a sweep's members, share them out in chunks and gather the results."""

import math
from collections.abc import Generator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from tqdm import tqdm

from musselbook._support.errors import InputError, require_known, require_number
from musselbook.analysis import _limits
from musselbook.analysis._rare import Array
from musselbook.analysis.sweep._chunk import CAUSES, MAX_STEPS, Codes, solve
from musselbook.analysis.sweep._engine import require_engine
from musselbook.model import Model

MAX_MEMBERS = 4_000_000
MAX_POINTS = 50_000
MAX_VALUES = 50_000_000
MAX_MAP_STEPS = 10**10
# Members in a chunk. Many hide the cost of NumPy's calls during the slowest member's last steps;
# an executor gets fewer, so that a modest sweep still reaches several workers.
CHUNK, SHARED_CHUNK = 16_384, 4096


@dataclass(frozen=True, eq=False)
class Sweep:
    """What became of each member. Every value of a failed member is NaN.

    ``x[i]`` is state i, with the members' shape and then the times ``t``; so is ``sweep[name]``.
    """

    model: Model
    t: Array
    x: Array
    _codes: Codes = field(repr=False)

    def __getitem__(self, name: str) -> Array:
        require_known(f"{self.model.name} state", name, self.model.start)
        return self.x[list(self.model.start).index(name)]

    @property
    def final(self) -> dict[str, Array]:
        """The last states, by name, each with the members' shape."""
        return dict(zip(self.model.start, self.x[..., -1], strict=True))

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Which members have no result."""
        return self._codes > 0

    @property
    def cause(self) -> NDArray[np.object_]:
        """Why each member failed, in words; an empty string if it did not."""
        return np.array(CAUSES, dtype=object)[self._codes]


def grid(**axes: ArrayLike) -> dict[str, Array]:
    """Every combination of the axes' values. With two, [j, i] is at (x[i], y[j]), as in a plot."""
    values = [_numbers(name, axis) for name, axis in axes.items()]
    for name, axis in zip(axes, values, strict=True):
        if axis.ndim > 1:
            raise InputError(f"the axis {name} must be a list of numbers, not a table")
    require_size(math.prod(axis.size for axis in values))
    return dict(zip(axes, np.meshgrid(*values, indexing="xy"), strict=True))


def sweep(
    model: Model,
    members: Mapping[str, ArrayLike],
    *,
    until: float | None = None,
    points: int | None = None,
    rtol: float = 1e-8,
    atol: float = 1e-20,
    max_step: float | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    compiled: bool | None = None,
) -> Sweep:
    """Solve from t = 0 to ``until`` for each member.

    ``members`` maps parameters, or states for their initial values, to arrays that broadcast to one
    shape. Only the last time is kept, unless ``points`` asks for evenly spaced ones. Each member
    has its own step size, and turns to a stiff method if it must. ``rtol``, ``atol`` and
    ``max_step`` mean what they do for ``simulate``. Chunks of members go to the ``executor`` if
    there is one. ``progress`` draws a bar on standard error. With the extra ``fast``, on x86-64
    Linux, the model is compiled once that repays its cost. ``compiled`` says always or never
    instead, on any platform. The results are the same.
    """
    arrays = _members(model, members)
    first = next(iter(arrays.values()))
    t = _times(model, _limits.require_until(model, until), points, first.size)
    longest = _limits.longest_step(model, t[-1], max_step, MAX_STEPS)
    settings = t, *_limits.require_tolerances(rtol, atol), longest
    require_engine(compiled)

    x = np.empty((len(model.states), first.size, len(t)))
    codes = np.empty(first.size, dtype=np.int8)
    with (
        tqdm(total=first.size, unit=" members", disable=not progress, leave=False) as bar,
        closing(_solved(model, arrays, settings, executor, compiled)) as chunks,
    ):
        for part, (states, causes) in chunks:
            x[:, part], codes[part] = states, causes
            bar.update(len(causes))
    return Sweep(model, t, x.reshape(len(x), *first.shape, len(t)), codes.reshape(first.shape))


def _solved(
    model: Model,
    arrays: dict[str, Array],
    settings: tuple,
    executor: Executor | None,
    compiled: bool | None,
) -> Generator[tuple[slice, tuple[Array, Codes]], None, None]:
    """Each chunk's place among the members and its results, in the order that they finish."""
    size = next(iter(arrays.values())).size
    # A chunk's results are held twice for a moment, so long courses go in narrower chunks.
    affordable = max(1, MAX_VALUES // (5 * len(model.states) * len(settings[0])))
    chunks = math.ceil(size / min(CHUNK if executor is None else SHARED_CHUNK, affordable))
    parts = (slice(size * i // chunks, size * (i + 1) // chunks) for i in range(chunks))
    tasks = ((part, {k: v.flat[part] for k, v in arrays.items()}) for part in parts)
    if executor is None:
        for part, members in tasks:
            yield part, solve(compiled, model, members, *settings)
        return
    pending = {}
    try:
        for part, members in tasks:
            pending[executor.submit(solve, compiled, model, members, *settings)] = part
        for future in as_completed(pending):
            yield pending.pop(future), future.result()
    finally:
        for future in pending:
            future.cancel()


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        if not np.iscomplexobj(values):
            return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be an array of real numbers")


def require_size(size: int) -> None:
    """Refuse too many members, before any array is made for them."""
    if not 0 < size <= MAX_MEMBERS:
        raise InputError(f"a sweep takes from 1 to {MAX_MEMBERS:,} members, not {size:,}")


def require_allowed(model: Model, name: str, value: object) -> float:
    """A value for one of the model's parameters or states, if it is inside the allowed range."""
    known = {q.name: q for q in (*model.parameters, *model.states)}
    require_known(f"{model.name} parameter or state", name, known)
    return require_number(name, value, known[name].low, known[name].high)


def _members(model: Model, members: Mapping[str, ArrayLike]) -> dict[str, Array]:
    if not hasattr(members, "items"):
        raise InputError("give the members by name, as {NAME: values}")
    arrays = {name: _numbers(name, given) for name, given in members.items()}
    if not arrays:
        raise InputError("a sweep needs values for at least one parameter or state")
    try:
        shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise InputError(f"the members' shapes do not fit together: {shapes}") from None
    require_size(math.prod(shape))
    for name, values in arrays.items():
        for extreme in (values.min(), values.max()):
            require_allowed(model, name, extreme)
    return {name: np.broadcast_to(values, shape) for name, values in arrays.items()}


def _times(model: Model, until: float, points: int | None, size: int) -> Array:
    if model.kind == "map" and size * until > MAX_MAP_STEPS:
        raise InputError(
            f"{size:,} members for {until:,} steps pass the limit of {MAX_MAP_STEPS:,} in all"
        )
    t = np.array([until], dtype=float)
    if points is not None:
        t = _limits.reported_times(model, until, points, MAX_POINTS)
    if (values := size * len(t) * len(model.states)) > MAX_VALUES:
        raise InputError(
            f"a sweep keeps at most {MAX_VALUES:,} values, not {values:,}; "
            "use fewer members or points"
        )
    return t
