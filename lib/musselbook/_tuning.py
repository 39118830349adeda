"""Settings that make our own processes quicker. The library never applies them to a caller's."""

import atexit
import gc

# One process runs on each core, so more threads would only compete. SymPy's cache is too small.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SYMPY_CACHE_SIZE": "50000"}


def collect_seldom() -> None:
    """SymPy and Sphinx make many lasting objects, so the usual searches for garbage are wasted."""
    gc.set_threshold(200_000, 50, 50)
    atexit.register(gc.freeze)
