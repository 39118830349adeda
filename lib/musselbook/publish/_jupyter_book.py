"""Jupyter Book, in a process of its own that loads while the notebooks run."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from musselbook._support.errors import BuildError

_PROGRAM = """import sys, musselbook._support.processes
musselbook._support.processes.collect_seldom()
import musselbook.publish._sphinx, jupyter_book.sphinx, myst_nb.sphinx_ext, sphinx_book_theme
from jupyter_book.cli.main import main
if sys.stdin.read():
    main()
"""


@contextmanager
def typesetter(stage: Path, *, elsewhere: set[str] | None) -> Iterator[Callable[[], Path]]:
    """A function to call once the sources are in ``stage``, which gives the folder of pages.

    A warning is an error, except in a preview, whose links may lead to targets ``elsewhere``.
    """
    # Without --all, a second run would pass over a warning that failed the first.
    command = [sys.executable, "-c", _PROGRAM, "build", str(stage), "--all", "-q"]
    command += ["-W", "--keep-going"] * (elsewhere is None)
    env, pipe = {**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"}, subprocess.PIPE

    def typeset() -> Path:
        print("Typesetting the pages", file=sys.stderr)
        out, err = process.communicate("go")
        lines = re.sub(r"\x1b\[[\d;]*m", "", err + out).splitlines()
        complaints = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
        complaints = [line for line in complaints if _missing(line) not in (elsewhere or ())]
        report = "\n  ".join(complaints or lines[-30:]).replace(f"{stage}{os.sep}", "")
        if process.returncode:
            raise BuildError(f"Jupyter Book found faults:\n  {report}")
        if complaints:
            print(f"  {report}", file=sys.stderr)
        return stage / "_build" / "html"

    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, encoding="utf-8", env=env
    ) as process:
        try:
            yield typeset
        finally:
            process.kill()


def _missing(complaint: str) -> str:
    match = re.search(r"([\w-]+)(?:\.\w+)?' \[myst.xref_missing", complaint)
    return match[1] if match else ""
