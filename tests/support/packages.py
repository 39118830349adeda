"""Build and test the last commit with the newest packages, or with the oldest that it allows.

`make newest` and `make oldest` run this, and give it the options that choose the library's tests.
It needs only the standard library, git and pip.
"""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OF_THE_SITE = [
    "tests/book/test_figure_regression.py",
    "tests/book/test_site.py",
    "tests/compatibility/test_published.py",
]


def lower_bounds(project: dict) -> list[str]:
    """A pin at each lower bound that is declared, extras included."""
    extras = project["optional-dependencies"].values()
    lines = [*project["dependencies"], *(line for extra in extras for line in extra)]
    return [f"{m[1]}=={m[2]}" for line in lines if (m := re.match(r"([\w.-]+)>=([\w.]+)", line))]


def main(end: str, *library: str) -> None:
    def git(*words: str) -> str:
        return subprocess.check_output(["git", *words], cwd=ROOT, encoding="utf-8").strip()

    project = tomllib.loads(git("show", "HEAD:pyproject.toml"))["project"]
    python, oldest = "{}.{}".format(*sys.version_info), project["requires-python"].lstrip(">=")
    if end == "oldest" and python != oldest:
        sys.exit(f"This is Python {python}. Run: make oldest PYTHON=python{oldest}")
    if git("status", "--porcelain"):
        print("Only what is committed is installed, and there are other changes.", file=sys.stderr)

    out = ROOT / "_build" / end
    shutil.rmtree(out, ignore_errors=True)
    venv.create(out / "venv", with_pip=True, symlinks=os.name == "posix")
    program = out / "venv" / ("bin" if os.name == "posix" else "Scripts") / "python"
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    env["MUSSELBOOK_SITE"] = str(out / "html")

    def run(*words: str | Path) -> None:
        print("python -m", *words, flush=True)
        if status := subprocess.call([program, "-m", *words], cwd=ROOT, env=env):
            sys.exit(status)

    install = ["pip", "install", "--quiet"]
    url = ROOT.as_uri().replace(":///", "://localhost/")  # Python 3.11's pip needs the host
    commit = f"musselbook[dev] @ git+{url}@{git('rev-parse', 'HEAD')}"
    if end == "newest":
        run(*install, commit)
    else:
        # libroadrunner asks for a later NumPy than we do, but not every machine has libroadrunner.
        pins = lower_bounds(project)
        (numpy,) = [pin for pin in pins if pin.startswith("numpy==")]
        (out / "bounds.txt").write_text("".join(f"{pin}\n" for pin in pins if pin != numpy))
        run(*install, "--constraint", out / "bounds.txt", commit)
        run(*install, "--no-deps", numpy)
    run("pip", "list", "--format=freeze")
    run("musselbook", "build", "--out", out)  # which fails if any verdict has changed
    pytest = ["pytest", "--numprocesses=auto", "--dist=loadgroup"]
    run(*pytest, *OF_THE_SITE)
    run(*pytest, *library)


if __name__ == "__main__":
    main(*sys.argv[1:])
