"""Run notebooks with papermill: in parallel, in a scratch folder, and only when stale."""

import hashlib
import json
import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from tqdm import tqdm

from musselbook._support.errors import BuildError
from musselbook._support.processes import ENVIRONMENT, collect_seldom, workers
from musselbook._support.sources import PACKAGE, ROOT
from musselbook.publish._kernels import Forked, ThisInterpreter

CELL_SECONDS = 900
SOLUTION = "#### Solution"
_RUNNER = (
    "_support/processes.py",
    "publish/_execute.py",
    "publish/_kernels.py",
    "publish/_kernel_main.py",
)
# Appended to each notebook, to learn which modules, claims and packages it depends on.
_LIST_IMPORTS = """import json, sys
files = [m.__file__ for name, m in sys.modules.items() if name.split(".")[0] == "musselbook"]
papers = getattr(sys.modules.get("musselbook._ledger"), "PAPERS_READ", ())
packages = {name.split(".")[0] for name in sys.modules}
print(json.dumps([files, sorted(papers), sorted(packages)]))
"""


def notebook_sources(root: Path) -> dict[str, Path]:
    """Every notebook's source, by a name such as ``lim/01_formulation``."""
    paths = sorted((root / "notebooks").glob("[!._]*/[!._]*.py"))
    return {f"{path.parent.name}/{path.stem}": path for path in paths}


def read_source(path: Path) -> Any:
    """A jupytext source as a notebook with no outputs, which any Python kernel can open."""
    notebook = jupytext.read(path, fmt="py:percent")
    kernel = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
    notebook.metadata = nbformat.from_dict({"kernelspec": kernel})
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        tags = cell.metadata.get("tags", [])
        # Jupyter's own ways to fold code and solutions.
        if "hide-input" in tags:
            cell.metadata.jupyter = {"source_hidden": True}
        if cell.source.startswith(SOLUTION):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
    return notebook


def execute_all(sources: Mapping[str, Path], folder: Path) -> dict[str, Any]:
    """Each notebook with its outputs. ``folder`` keeps them between builds."""
    targets = {name: folder / f"{name}.json" for name in sources}
    results = {name: _read(target) for name, target in targets.items()}
    library = _library()
    stale = [
        name
        for name, result in results.items()
        if not result or result["key"] != _key(_inputs(sources[name]), library, result["imports"])
    ]
    # The slowest first, so that no core idles at the end.
    stale.sort(key=lambda name: -results[name].get("seconds", sources[name].stat().st_size))
    print(f"{len(stale)} of {len(sources)} notebooks to run", file=sys.stderr)
    if stale:
        _run_in_parallel({name: (sources[name], targets[name]) for name in stale}, library)
        results |= {name: _read(targets[name]) for name in stale}
    return {name: nbformat.from_dict(result["notebook"]) for name, result in results.items()}


def _read(target: Path) -> dict[str, Any]:
    try:
        return json.loads(target.read_bytes())
    except (OSError, ValueError):
        return {}


def _digests(paths: Iterable[Path], base: Path) -> dict[str, str]:
    return {
        p.relative_to(base).as_posix(): hashlib.sha256(p.read_bytes()).hexdigest() for p in paths
    }


def _library() -> dict[str, str]:
    files = (p for p in PACKAGE.rglob("*") if p.is_file() and p.suffix != ".pyc")
    digests = _digests((p for p in files if PACKAGE / "_book" not in p.parents), PACKAGE)
    for path in sorted(ROOT.glob("notebooks/*/**/*.toml")):
        paper = f"claims of {path.relative_to(ROOT).parts[1]}"
        digests[paper] = digests.get(paper, "") + hashlib.sha256(path.read_bytes()).hexdigest()
    return digests


def _inputs(source: Path) -> dict[str, str]:
    """A notebook and the data beside it."""
    beside = (p for p in source.parent.glob("[!.]*") if p.is_file())
    return _digests(
        [source, *(p for p in beside if p.suffix not in (".py", ".ipynb"))], source.parent
    )


@cache
def _installed() -> list[str]:
    return [sys.version, *sorted({f"{d.name}=={d.version}" for d in distributions()})]


def _key(inputs: Mapping[str, str], library: Mapping[str, str], imports: list[str]) -> str:
    """A digest of the notebook, its data, the modules that it used, their data and the packages."""
    folders = {Path(module).parent for module in imports if module.endswith(".py")}
    used = {
        name: digest
        for name, digest in library.items()
        if name in (*imports, *_RUNNER)
        or (Path(name).suffix not in ("", ".py") and Path(name).parent in folders)
    }
    return hashlib.sha256(
        json.dumps([inputs, used, _installed()], sort_keys=True).encode()
    ).hexdigest()


def _run_in_parallel(jobs: Mapping[str, tuple[Path, Path]], library: dict[str, str]) -> None:
    # On a new machine this builds the font cache, which would otherwise warn inside a notebook.
    import matplotlib.font_manager  # noqa: F401

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, len(jobs))
    kernels = Forked if sys.platform == "linux" and len(jobs) > count else ThisInterpreter
    # If a worker is killed, its kernel notices and exits.
    with workers(count, "spawn", _start_worker) as pool:
        futures = {pool.submit(_run, name, *jobs[name], library, kernels): name for name in jobs}
        with tqdm(total=len(jobs), desc="Notebooks", unit="notebook") as bar:
            for future in as_completed(futures):
                if isinstance(future.exception(), BrokenProcessPool):
                    raise BuildError("a process that ran notebooks was killed; is memory short?")
                future.result()
                bar.set_postfix_str(futures[future], refresh=False)
                bar.update()


def _start_worker() -> None:
    logging.disable(logging.CRITICAL)
    collect_seldom()
    os.environ.update(ENVIRONMENT, PYTHONHASHSEED="0")  # sets keep their order from build to build
    os.environ["MUSSELBOOK_BUILDING"] = "1"  # the ledger then refuses superseded claims
    if PACKAGE.parent == ROOT / "lib":  # kernels use this checkout, even if another is installed
        paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH", "")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def _run(name: str, source: Path, target: Path, library: dict[str, str], kernels: type) -> None:
    import papermill
    from nbclient.exceptions import CellTimeoutError, DeadKernelError

    began, inputs = time.perf_counter(), _inputs(source)
    notebook = read_source(source)
    notebook.cells.append(nbformat.v4.new_code_cell(_LIST_IMPORTS))
    begun = [0]
    with tempfile.TemporaryDirectory(prefix="musselbook-", ignore_cleanup_errors=True) as scratch:
        try:
            notebook = papermill.execute_notebook(
                notebook,
                None,
                cwd=scratch,
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                execution_timeout=CELL_SECONDS,
                start_timeout=300,
                kernel_manager_class=kernels,
                on_cell_start=lambda cell, cell_index: begun.append(cell_index),
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            cause = f"{error.ename}: {error.evalue}"
            raise BuildError(_blame(name, error.cell_index, error.source, cause)) from None
        except (CellTimeoutError, DeadKernelError) as error:
            at = begun[-1]
            raise BuildError(_blame(name, at, notebook.cells[at].source, str(error))) from None
    listing = "".join(output.text for output in notebook.cells.pop().outputs)
    files, papers, notebook.metadata["modules"] = json.loads(listing)
    imports = sorted(Path(file).resolve().relative_to(PACKAGE).as_posix() for file in files)
    imports += [f"claims of {paper}" for paper in papers]
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise BuildError(_blame(name, index, cell.source, f"a warning: {output.text}"))
    result = {
        "key": _key(inputs, library, imports),
        "imports": imports,
        "seconds": time.perf_counter() - began,
        "notebook": notebook,
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(json.dumps(result), encoding="utf-8")


def _blame(name: str, index: int, source: str, cause: str) -> str:
    excerpt = "".join(f"\n    {line}" for line in source.splitlines()[:8])
    return f"notebooks/{name}.py failed in cell {index + 1}: {cause.strip()}{excerpt}"
