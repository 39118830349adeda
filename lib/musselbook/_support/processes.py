"""How our own processes are tuned and ended. The library never tunes a caller's."""

import atexit
import gc
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# One process runs on each core, so more threads would only compete. SymPy's cache is too small.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SYMPY_CACHE_SIZE": "50000"}


def collect_seldom() -> None:
    """SymPy and Sphinx make many lasting objects, so the usual searches for garbage are wasted."""
    gc.set_threshold(200_000, 50, 50)
    atexit.register(gc.freeze)


@contextmanager
def workers(
    count: int, method: str | None = None, prepare: Callable[[], None] = collect_seldom
) -> Iterator[Any]:
    """A pool of processes that end at once if this one fails, is interrupted or is killed."""
    from concurrent.futures import ProcessPoolExecutor  # too slow to load for `musselbook --help`
    from multiprocessing import active_children, get_context

    others = set(active_children())
    pool = ProcessPoolExecutor(count, get_context(method), _start_worker, (prepare,))
    try:
        yield pool
    except BaseException:
        for worker in set(active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(prepare: Callable[[], None]) -> None:
    from multiprocessing import parent_process

    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    prepare()
