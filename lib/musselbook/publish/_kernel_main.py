"""The program that a kernel runs. It is a script, and imports nothing of musselbook.

With arguments it is one kernel. With none it loads the libraries that every notebook needs, and
then forks a kernel for each line of its input, which saves each notebook a few seconds.
"""

import gc
import json
import os
import runpy
import signal
import sys
from importlib import import_module
from pathlib import Path

_SHARED = (
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "ipywidgets",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "matplotlib.style",
    "numpy.f2py",  # SymPy imports all of NumPy to make a function
    "numpy.testing",
    "scipy.integrate",
    "scipy.stats",
    "sympy.codegen",
    "sympy.combinatorics",
    "sympy.physics.units",
    "yaml",
)


def _await_fork() -> None:
    """Return only in a child, set up as a line of input asks."""
    # A kernel would set the first before matplotlib loaded, and leaves when the second ends.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    os.environ["JPY_PARENT_PID"] = str(os.getpid())
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or the unused debugger prints a warning
    for name in _SHARED:
        import_module(name)
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # a child that ends leaves no zombie
    for line in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.setsid()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.argv[1:], folder, env = json.loads(line)
        os.chdir(folder)
        os.environ.update(env)
        return
    sys.exit()


def _main() -> None:
    runpy.run_path(str(Path(__file__).parents[1] / "_support/processes.py"))["collect_seldom"]()
    if not sys.argv[1:]:
        _await_fork()
    from ipykernel.kernelapp import launch_new_instance
    from IPython.core.application import ENV_CONFIG_DIRS, SYSTEM_CONFIG_DIRS

    # IPython's settings for the machine and the environment; IPYTHONDIR hides the user's own.
    ENV_CONFIG_DIRS.clear()
    SYSTEM_CONFIG_DIRS.clear()
    launch_new_instance()


if __name__ == "__main__":
    _main()
