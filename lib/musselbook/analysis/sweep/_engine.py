"""Apply a rule to members: through NumPy, by interpreting a recording of it, or as machine code.

Each is quicker than the last, and dearer to set up. All give the same bits, so the choice can
follow the clock, and change in the middle of a run.
"""

import math
import platform
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from threading import Lock
from time import thread_time
from typing import Any, NamedTuple

from musselbook._compiler import Kernel, trace, traceable
from musselbook._errors import InputError, SolverError
from musselbook.analysis._rare import Frame
from musselbook.analysis.sweep import _maps as maps
from musselbook.analysis.sweep import _rules as rules
from musselbook.analysis.sweep._members import Indices, Members, Run

Rule = Callable[..., None]

# Seconds that it takes to record a rule, for each state, and to make the interpreter.
_RECORDING, _LOADING = 0.006, 0.15
_SAVING = 0.7  # the share of the interpreter's time that compiling saves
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
        raise InputError("compiled=True needs llvmlite; install it, or leave compiled out")


@dataclass
class _Account:
    """The seconds that NumPy has spent on a rule, and the recording that has taken its place."""

    spent: float = 0.0
    dearest: float = 0.0
    kernel: Kernel | None = None
    too_long: bool = False  # to record, even when asked
    failed: bool = False  # so that it is not tried again unasked


@dataclass
class _Process:
    spent: float = 0.0  # by NumPy, on all rules
    loaded: bool = False


_process = _Process()


@lru_cache(maxsize=64)
def _accounts(run: Run, signs: tuple[bool, ...]) -> dict[tuple, _Account]:
    """A recording serves one run only. The signs tell 0.0 from -0.0, which are equal as keys."""
    return defaultdict(_Account)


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
        self._accounts = {} if self._idle else _accounts(run, signs)

    def apply(self, rule: Rule, m: Members, chosen: Indices, *options: bool) -> None:
        """``chosen`` ascends. A recording goes on stepping a member while it is undisturbed."""
        if not chosen.size:
            return
        if self._idle:
            return _in_numpy(rule, m, chosen, options)
        account = self._accounts[key := (rule, *options)]
        if self._should_improve(account, m):
            with _lock:  # threads may want the same rule
                self._improve(key, account, m)
        if kernel := account.kernel:
            kernel(m.table, chosen)
            if rule is rules.review and (left := chosen[m.declined[chosen] != 0]).size:
                _in_numpy(rule, m, left, options)
        else:
            began = thread_time()
            _in_numpy(rule, m, chosen, options)
            # One call may also turn the formulas into functions, so the dearest does not count.
            least, account.dearest = sorted([thread_time() - began, account.dearest])
            account.spent += least
            _process.spent += least

    def _should_improve(self, account: _Account, m: Members) -> bool:
        kernel = account.kernel
        if account.too_long or (kernel and kernel.is_compiled):
            return False
        if self._plan.compiled or account.failed:
            return bool(self._plan.compiled)
        if kernel:
            return self._repays(_SAVING * kernel.seconds, kernel.price, m)
        return self._repays(account.spent, _RECORDING * len(m.run.system.x), m) and (
            _process.loaded or self._repays(_process.spent, _LOADING, m)
        )

    def _improve(self, key: tuple, account: _Account, m: Members) -> None:
        try:
            while self._should_improve(account, m):
                kernel = account.kernel or _record(m.run, *key)
                if not (account.kernel or self._plan.compiled):
                    kernel.prepare()
                elif not kernel.is_compiled:
                    kernel.compile()
                account.kernel, _process.loaded = kernel, True
        except OverflowError:
            account.too_long = True
        except (ImportError, OSError, RuntimeError) as error:
            # Such as a system that forbids making machine code. NumPy can still do the work.
            if self._plan.compiled:
                raise SolverError(f"could not compile ({error}); leave compiled out") from error
            account.failed = True

    def _repays(self, spent: float, price: float, m: Members) -> bool:
        """Whether the work to come, judged by the work so far, would cost more than the price."""
        if spent * (1 + self._plan.chunks) < price:
            return False
        done = max(m.t.mean() / m.run.until, 1e-3)
        # Steps tend to lengthen, so the pace is not trusted far. And sweeps tend to be repeated.
        return spent * (min(max((1 - done) / done, 0.5), 1) + self._plan.chunks) >= price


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
