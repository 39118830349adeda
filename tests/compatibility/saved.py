"""Run notebooks that readers saved from a release against today's library.

`make saved` runs this file, which takes every notebook of every release from git's history.
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat
import papermill

from musselbook._support.processes import ENVIRONMENT, workers
from musselbook.publish._kernels import Forked, ThisInterpreter

HERE = Path(__file__).resolve().parent


def run(path: Path) -> Any:
    """The notebook with its outputs, from a kernel of its own in an empty folder."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        return papermill.execute_notebook(
            nbformat.read(path, 4),
            None,
            cwd=scratch,
            progress_bar=False,
            request_save_on_cell_execute=False,
            execution_timeout=900,
            start_timeout=300,
            kernel_manager_class=Forked if sys.platform == "linux" else ThisInterpreter,
            shutdown_kernel="immediate",
        )


def outputs(notebook: Any) -> Iterator[Any]:
    return (output for cell in notebook.cells for output in cell.get("outputs", []))


def warnings(notebook: Any) -> list[str]:
    return [output.text for output in outputs(notebook) if output.get("name") == "stderr"]


def _report(path: Path) -> tuple[str, str]:
    try:
        warned = warnings(run(path))
    except Exception as error:  # whatever stopped it, the other notebooks must still run
        return "FAILED", str(error).strip().splitlines()[-1]
    return ("warned", warned[0].splitlines()[0]) if warned else ("ok", "")


def _copy(release: Path, folder: Path) -> list[Path]:
    """The notebooks that the release's own `musselbook lab` writes."""
    commit = json.loads((release / "release.json").read_text())["commit"]
    archive = subprocess.run(
        ["git", "archive", "--format=zip", commit], cwd=HERE.parents[1], stdout=subprocess.PIPE
    )
    if archive.returncode:
        sys.exit(f"This needs git's history back to {commit}. Try: git fetch --unshallow")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder / "sources")
    lab = [sys.executable, "-m", "musselbook", "lab", "--copy-only", folder / "notebooks"]
    subprocess.run(lab, env=os.environ | {"PYTHONPATH": str(folder / "sources/lib")}, check=True)
    return sorted(folder.glob("notebooks/*/*.ipynb"))


def main(prefixes: Sequence[str]) -> int:
    """Run the notebooks whose names begin with one of ``prefixes``, such as 0.1.0/lim, or all."""
    os.environ.update(ENVIRONMENT)
    import matplotlib.font_manager  # noqa: F401  # builds the font cache, or a notebook would warn

    with tempfile.TemporaryDirectory() as scratch, workers(os.cpu_count() or 1, "spawn") as pool:
        paths = {
            name: path
            for release in sorted(HERE.glob("[0-9]*"))
            for path in _copy(release, Path(scratch, release.name))
            if (name := f"{release.name}/{path.parent.name}/{path.stem}").startswith(
                tuple(prefixes) or ""
            )
        }
        results = []
        for name, (result, why) in zip(paths, pool.map(_report, paths.values()), strict=True):
            print(f"{result:7}{name} {why}".strip(), flush=True)
            results.append(result)
    print(", ".join(f"{results.count(result)} {result}" for result in ("ok", "warned", "FAILED")))
    return int("FAILED" in results or not results)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
