"""Time and memory against the number of members, and how soon too many are refused."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from sweeps import workload

from musselbook import InputError
from musselbook._text.markdown import markdown_table
from musselbook.analysis.sweep import sweep
from musselbook.analysis.sweep._sweep import MAX_MEMBERS

SIZES = (10_000, 100_000, 1_000_000)


def measure(size):
    """Processor seconds for one member, with any compiling, and the peak memory in MB."""
    model, names, values = workload("Settling", size)
    sweep(model, dict(zip(names, values[:1].T, strict=True)))  # reads the equations
    began = time.process_time()
    result = sweep(model, dict(zip(names, values.T, strict=True)))
    seconds = time.process_time() - began
    if result.failed.any():
        raise RuntimeError(f"{result.failed.sum()} members failed")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds / size, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def refusal():
    """Seconds to refuse one member more than the limit."""
    model, names, _ = workload("Settling", 1)
    began = time.perf_counter()
    try:
        sweep(model, {names[0]: np.broadcast_to(1.0, MAX_MEMBERS + 1)})
    except InputError:
        return time.perf_counter() - began
    raise RuntimeError("the limit was not enforced")


def main():
    # A new process for each size. One forked from a bare server inherits no peak from this one.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        found = list(pool.map(measure, SIZES))
    rows = [
        (f"{size:,}", size * each, each * 1e6, f"{each / found[0][0]:.2f}", f"{memory:,.0f}")
        for size, (each, memory) in zip(SIZES, found, strict=True)
    ]
    header = ("Members", "Seconds", "µs a member", "Over the first row's", "Peak memory (MB)")
    print(markdown_table(header, rows, digits=3))
    print(f"\n{MAX_MEMBERS + 1:,} members are refused in {refusal() * 1e3:.2f} ms.")
