"""Apply a rule to members: through NumPy, or as machine code once that repays the compiling.

The two give the same bits, so the choice can change in the middle of a run.
"""

import math
import platform
import sys
from collections import Counter
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.util import find_spec
from threading import Lock
from typing import Any

from musselbook._support.errors import InputError, SolverError
from musselbook.analysis.sweep import _maps as maps
from musselbook.analysis.sweep import _rules as rules
from musselbook.analysis.sweep._machine import Kernel, trace
from musselbook.analysis.sweep._members import Indices, Members, Run

Rule = Callable[..., None]

# NumPy's cost and the compiler's both grow with a rule's length, so work is counted in members.
# A call costs NumPy as much as _CALL more members, and compiling costs as much as PRICE of them.
_CALL, PRICE = 400, 300_000
_lock = Lock()
# Faulty machine code would end the process, so it is made unasked only where it has been run.
_TRIED = (sys.platform, platform.machine()) == ("linux", "x86_64")
# What NumPy has done in this process, for each rule of each system.
_work: Counter[tuple] = Counter()


@cache
def can_compile() -> bool:
    return find_spec("llvmlite") is not None


def require_engine(compiled: object) -> None:
    if compiled not in (None, True, False):
        raise InputError(f"compiled must be True, False or None, not {compiled!r}")
    if compiled and not can_compile():
        raise InputError("compiled=True needs llvmlite, from the extra `fast`; or leave it out")


@lru_cache(maxsize=64)
def _kernels(run: Run, signs: tuple[bool, ...]) -> dict[tuple, Kernel | None]:
    """A recording serves one run only. The signs tell 0.0 from -0.0, which are equal as keys."""
    return {}


class Engine:
    """Applies rules to one chunk's members. ``compiled`` is as for ``sweep``."""

    def __init__(self, run: Run, compiled: bool | None) -> None:
        self._asked = compiled
        self._able = _TRIED and can_compile() if compiled is None else compiled
        signs = tuple(math.copysign(1, value) < 0 for value in run.p if value is not None)
        self._kernels = _kernels(run, signs) if self._able else {}

    def apply(self, rule: Rule, m: Members, chosen: Indices, *options: bool) -> None:
        """``chosen`` ascends. Machine code goes on stepping a member while it is undisturbed."""
        if not chosen.size:
            return
        key, account = (rule, *options), (m.run.system, rule, *options)
        if self._able and not self._kernels.get(key):
            _work[account] += _CALL + chosen.size
            if self._asked or (_work[account] > PRICE and key not in self._kernels):
                with _lock:  # threads may want the same rule
                    kernel = self._kernels.get(key) or self._compile(m.run, rule, *options)
                    self._kernels[key] = kernel
                # With other values for the shared parameters, the rule need only be recorded again.
                _work[account] = PRICE * 4 // 5
        if kernel := self._kernels.get(key):
            kernel(m.table, chosen)
        else:
            in_numpy(rule, m, chosen, *options)

    def _compile(self, run: Run, rule: Rule, *options: bool) -> Kernel | None:
        def traced(table: Any) -> Any:
            m = Members(run, table)
            if rule is maps.steps:  # machine code has its own loop
                maps.step(m, *options)
                return maps.is_undisturbed(m, *options)
            rule(m, *options)
            return rules.is_undisturbed(m) if rule is rules.step else None

        try:
            return Kernel(trace(traced, run.rows["end"]))
        except OverflowError:  # too long to compile, even when asked
            self._asked = None
        except (ImportError, OSError, RuntimeError) as error:
            # Such as a system that forbids making machine code. NumPy can still do the work.
            if self._asked:
                raise SolverError(f"could not compile ({error}); leave compiled out") from error
        return None


def in_numpy(rule: Rule, m: Members, chosen: Indices, *options: bool) -> None:
    # NumPy would take the sums of a lone member in another order, so it goes in twice.
    chosen = chosen.repeat(2) if chosen.size == 1 else chosen
    if chosen.size == m.table.shape[1] and chosen[0] != chosen[-1]:
        return rule(m, *options)
    rule(some := m.of(chosen), *options)
    m.table[:, chosen] = some.table
