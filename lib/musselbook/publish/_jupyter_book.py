"""Jupyter Book, in a process of its own."""

import os
import re
import subprocess
import sys
from pathlib import Path

from musselbook._support.errors import BuildError

_PROGRAM = """from musselbook._support.processes import collect_seldom
collect_seldom()
from jupyter_book.cli.main import main
main()
"""


def typeset(stage: Path, *, elsewhere: set[str] | None) -> Path:
    """Make pages of the sources in ``stage``, and give their folder.

    A warning is an error, except in a preview, whose links may lead to targets ``elsewhere``.
    """
    print("Typesetting the pages", file=sys.stderr)
    # Without --all, a second run would pass over a warning that failed the first.
    command = [sys.executable, "-c", _PROGRAM, "build", str(stage), "--all", "-q"]
    command += ["-W", "--keep-going"] * (elsewhere is None)
    env = {**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=env)
    lines = re.sub(r"\x1b\[[\d;]*m", "", done.stderr + done.stdout).splitlines()
    complaints = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
    complaints = [line for line in complaints if _missing(line) not in (elsewhere or ())]
    report = "\n  ".join(complaints or lines[-30:]).replace(f"{stage}{os.sep}", "")
    if done.returncode:
        raise BuildError(f"Jupyter Book found faults:\n  {report}")
    if complaints:
        print(f"  {report}", file=sys.stderr)
    return stage / "_build" / "html"


def _missing(complaint: str) -> str:
    match = re.search(r"([\w-]+)(?:\.\w+)?' \[myst.xref_missing", complaint)
    return match[1] if match else ""
