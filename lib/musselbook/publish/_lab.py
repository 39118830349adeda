"""Give a reader their own copy of the notebooks."""

import os
import re
from pathlib import Path

import nbformat

from musselbook._support.errors import InputError
from musselbook._support.sources import ROOT
from musselbook._text.links import for_jupyter
from musselbook.publish._execute import notebook_sources, read_source

# The prose pages that chapters link to.
PAGES = ("animals", "glossary", "method", "notation", "references", "rerunning")


def copy_notebooks(folder: Path, root: Path = ROOT) -> list[Path]:
    """Write each missing pair of .py and .ipynb. Returns the reader's own files, which are kept."""
    kept = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _write_new(folder / "jupytext.toml", (root / "notebooks" / "jupytext.toml").read_bytes())
        for page in filter(Path.exists, (root / "book" / f"{name}.md" for name in PAGES)):
            _write_new(folder / page.name, _readable(page).encode())
        for name, source in notebook_sources(root).items():
            script, notebook = folder / f"{name}.py", folder / f"{name}.ipynb"
            script.parent.mkdir(exist_ok=True)
            # Jupytext takes a pair's cells from its script, so a new one would hide the edits.
            if notebook.exists() and not script.exists():
                kept.append(notebook)
                continue
            _write_new(script, source.read_bytes())
            if script.read_bytes() != source.read_bytes():
                kept.append(script)
            elif _write_new(notebook, nbformat.writes(read_source(script)).encode()):
                # Jupytext refuses a notebook that is newer than its script.
                os.utime(notebook, ns=(script.stat().st_atime_ns, script.stat().st_mtime_ns))
    except OSError as error:
        raise InputError(
            f"cannot put the notebooks in {error.filename}: {error.strerror}"
        ) from None
    return kept


def _readable(page: Path) -> str:
    """A prose page in plain Markdown, so that the notebooks' links to it lead somewhere."""
    text = page.read_text(encoding="utf-8").replace("](notebooks/", "](")
    text = re.sub(r"(?s)```\{\w+\}.*?\n```\n|:::+(\{div\}[^\n]*)?\n", "", text)
    text = re.sub(r"(?m)^<!-- .* -->$", "*The site has more here.*", text)
    return for_jupyter(text, page.name)


def _write_new(path: Path, content: bytes) -> bool:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return False
    return True
