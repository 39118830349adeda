"""The ways to run a chapter: its buttons, and a notebook that can stand alone."""

import re
from collections.abc import Collection
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path
from urllib.parse import quote

import nbformat
from packaging.utils import canonicalize_name

from musselbook._support.address import Repository
from musselbook._text.links import for_download
from musselbook.publish._downloads import wheel_name
from musselbook.publish._execute import read_source
from musselbook.publish._provenance import dependencies

# Colab opens only files that are on GitHub, so the workflow pushes the notebooks to this branch.
COLAB_BRANCH = "colab-notebooks"
# Colab's runtime depends on its own versions of these.
_KERNEL = (
    "ipykernel",
    "ipython",
    "ipywidgets",
    "jupyter-client",
    "nbclient",
    "nbformat",
    "traitlets",
)

_SETUP = """# This notebook needs the package musselbook.
import importlib.util

if not importlib.util.find_spec("musselbook"):
    raise ModuleNotFoundError(
        "musselbook is not installed. Download {wheel} into this folder "
        "from {page}. "
        "Then run this in a cell: %pip install ./{wheel}"
    )"""
_COLAB = """import sys

# Only what this notebook uses, so that Colab keeps its own kernel and widgets.
if "google.colab" in sys.modules and not importlib.util.find_spec("musselbook"):
"""


def buttons(repository: Repository, name: str, up: str) -> str:
    """The ways to run a notebook, as HTML."""
    path = f"notebooks/{name}.ipynb"
    links = [f'<a href="{up}_sources/{path}" download>Download this notebook</a>']
    if slug := repository.slug:
        binder = f"https://mybinder.org/v2/gh/{slug}/{quote(repository.branch, safe='')}"
        colab = f"https://colab.research.google.com/github/{slug}/blob/{COLAB_BRANCH}"
        links.append(f'<a href="{binder}?urlpath=lab/tree/{path}">Open in Binder</a>')
        links.append(f'<a href="{colab}/{path}">Open in Colab</a>')
    links.append('<button class="code-switch" aria-pressed="false">Show all code</button>')
    return f'<div class="run-buttons">{" ".join(links)}</div>'


def standalone(repository: Repository, source: Path, commit: str, modules: Collection[str]) -> str:
    """The notebook that readers download. ``modules`` are the packages that it imported."""
    notebook = read_source(source)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = for_download(cell.source, source, repository.site)
    page = repository.site and f"{repository.site}/rerunning.html"
    code = _SETUP.format(wheel=wheel_name(), page=page or "the site's page 'Rerunning the book'")
    if repository.slug:
        head, check = code.split("\n\n")
        code = f"{head}\n{_COLAB}{_installs(repository, commit, modules)}\n{check}"
    folded = {"jupyter": {"source_hidden": True}}
    setup = nbformat.v4.new_code_cell(code, id="setup", metadata=folded)
    kinds = [cell.cell_type for cell in notebook.cells]
    notebook.cells.insert([*kinds, "code"].index("code"), setup)
    return nbformat.writes(notebook)


def _installs(repository: Repository, commit: str, modules: Collection[str]) -> str:
    used = {canonicalize_name(name) for m in modules for name in _distributions().get(m, ())}
    needed = {canonicalize_name(r.name): f'"{r.name}{r.specifier}"' for r in dependencies()}
    # A commit outlives the site's wheel, so a saved notebook can always get its own version.
    revision = commit if re.fullmatch(r"[0-9a-f]+", commit) else repository.branch
    alone = [f"git+{repository.url}@{revision}"]
    if "anywidget" in used:  # explorers only read its files, and it asks for a newer IPython
        alone.append(needed[canonicalize_name("uplot-python")])
    others = [text for name, text in needed.items() if name in used and name not in _KERNEL]
    commands = (others, ["--no-deps", *alone])  # so ordered, pip does not complain of the rest
    return "".join(f"    %pip install --quiet {' '.join(words)}\n" for words in commands if words)


_distributions = cache(packages_distributions)
