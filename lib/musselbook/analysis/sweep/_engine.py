"""Apply a rule to members: through NumPy, or as machine code once that repays the compiling.

The two give the same bits, so the choice can follow the clock, and change in the middle of a run.
"""

import math
import platform
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from threading import Lock
from time import thread_time
from typing import Any, NamedTuple

from musselbook._support.errors import InputError, SolverError
from musselbook.analysis._rare import Frame
from musselbook.analysis.sweep import _maps as maps
from musselbook.analysis.sweep import _rules as rules
from musselbook.analysis.sweep._machine import Kernel, trace, traceable
from musselbook.analysis.sweep._members import Indices, Members, Run

Rule = Callable[..., None]

# Seconds for each state that a rule is taken to cost until it is recorded. This errs high, so that
# a sweep which would barely gain is left alone.
_GUESS = 0.06
_RECORDING = 0.2  # the time to record a rule, as a share of the time to compile it
_lock = Lock()
# Faulty machine code would end the process, so it is made unasked only where it has been run.
_TRIED = (sys.platform, platform.machine()) == ("linux", "x86_64")


class Plan(NamedTuple):
    """Whether to compile (None: if it pays), and how many more chunks this process may expect."""

    compiled: bool | None
    chunks: int


@cache
def can_compile() -> bool:
    return find_spec("llvmlite") is not None


def require_engine(compiled: object) -> None:
    if compiled not in (None, True, False):
        raise InputError(f"compiled must be True, False or None, not {compiled!r}")
    if compiled and not can_compile():
        raise InputError("compiled=True needs llvmlite, from the extra `fast`; or leave it out")


@dataclass
class _Account:
    """The seconds that NumPy has spent on a rule in this process, and the price of compiling it."""

    price: float
    spent: float = 0.0
    dearest: float = 0.0
    run: Run | None = None  # the latest, once the rule has been compiled
    too_long: bool = False  # to compile, even when asked

    def add(self, seconds: float, run: Run) -> None:
        if self.run and self.run != run:  # a recording serves only the values it was made with
            self.spent, self.run = 0.0, run
        # One call also turns the formulas into functions, so the dearest does not count.
        self.spent += min(seconds, self.dearest)
        self.dearest = max(seconds, self.dearest)


@lru_cache(maxsize=1024)
def _account(shape: tuple, key: tuple) -> _Account:
    return _Account(_GUESS * len(shape[0].x))


@lru_cache(maxsize=64)
def _kernels(run: Run, signs: tuple[bool, ...]) -> dict[tuple, Kernel]:
    """The rules recorded for a run. The signs tell 0.0 from -0.0, which are equal as keys."""
    return {}


def _record(run: Run, rule: Rule, *options: bool) -> Kernel:
    def traced(table: Any) -> Any:
        m = Members(run, table, traceable(Frame.__module__).Frame)
        if rule is maps.steps:  # machine code has its own loop
            maps.step(m, *options)
            return maps.is_undisturbed(m, *options)
        rule(m, *options)
        return rules.is_undisturbed(m) if rule is rules.step else None

    # A review has a loop for populations that are about to be born. It is left to NumPy.
    tape = trace(traced, run.rows["declined"] + 1, seldom=rule is rules.review)
    # A large sweep spends its time in the plain steps.
    return Kernel(tape, hasty=rule not in (rules.step, maps.steps) or any(options))


class Engine:
    """Applies rules to one chunk's members."""

    def __init__(self, run: Run, plan: Plan) -> None:
        self._plan = plan
        self._idle = not (_TRIED and can_compile() if plan.compiled is None else plan.compiled)
        signs = tuple(math.copysign(1, value) < 0 for value in run.p if value is not None)
        self._kernels = {} if self._idle else _kernels(run, signs)
        self._shape = run.system, tuple(value is None for value in run.p), run.reports

    def apply(self, rule: Rule, m: Members, chosen: Indices, *options: bool) -> None:
        """``chosen`` ascends. Machine code goes on stepping a member while it is undisturbed."""
        if not chosen.size:
            return
        if self._idle:
            return _in_numpy(rule, m, chosen, options)
        account = _account(self._shape, key := (rule, *options))
        if kernel := self._kernel(key, account, m):
            kernel(m.table, chosen)
            if rule is rules.review and (left := chosen[m.declined[chosen] != 0]).size:
                _in_numpy(rule, m, left, options)
        else:
            began = thread_time()
            _in_numpy(rule, m, chosen, options)
            account.add(thread_time() - began, m.run)

    def _kernel(self, key: tuple, account: _Account, m: Members) -> Kernel | None:
        if (kernel := self._kernels.get(key)) and kernel.is_compiled:
            return kernel
        if account.too_long or not self._repays(account, m):
            return None
        with _lock:  # threads may want the same rule
            try:
                if not (kernel := self._kernels.get(key)):
                    kernel = self._kernels[key] = _record(m.run, *key)
                    account.price = kernel.price
                if not kernel.is_compiled:
                    if not self._repays(account, m):
                        return None
                    kernel.compile()
            except OverflowError:
                account.too_long = True
                return None
            except (ImportError, OSError, RuntimeError) as error:
                # Such as a system that forbids making machine code. NumPy can still do the work.
                if self._plan.compiled:
                    raise SolverError(f"could not compile ({error}); leave compiled out") from error
                account.price = math.inf
                return None
        # With other values for the shared parameters, the rule need only be recorded again.
        account.spent, account.price, account.run = 0.0, _RECORDING * kernel.price, m.run
        return kernel

    def _repays(self, account: _Account, m: Members) -> bool:
        """Whether the work to come, judged by the work so far, would cost more than compiling."""
        if self._plan.compiled:
            return True
        if account.spent * (1 + self._plan.chunks) < account.price:
            return False
        done = max(m.t.mean() / m.run.until, 1e-3)
        # Steps tend to lengthen, so the pace is not trusted far. And sweeps tend to be repeated.
        ahead = min(max((1 - done) / done, 0.25), 1) + self._plan.chunks
        return account.spent * ahead >= account.price


def _in_numpy(rule: Rule, m: Members, chosen: Indices, options: tuple) -> None:
    first, last = chosen.item(0), chosen.item(-1)
    if first == last:
        # NumPy would take the sums of a lone member in another order, so it goes in twice.
        rule(both := m.twice(first), *options)
        m.table[:, first] = both.table[:, 0]
    elif len(chosen) == last - first + 1:
        rule(m.between(first, last), *options)
    else:
        rule(some := m.of(chosen), *options)
        m.table[:, chosen] = some.table
