"""Links in Jupyter."""

import re

import nbformat
import pytest
from support import links

from musselbook._support.address import Repository
from musselbook._support.sources import ROOT
from musselbook._text.links import for_jupyter, for_site
from musselbook.publish._execute import notebook_sources, read_source
from musselbook.publish._lab import copy_notebooks
from musselbook.publish._launch import standalone

SOURCES = notebook_sources(ROOT)
LINK = re.compile(r"\]\((?!https:)([\w./-]*)(?:#([\w-]+))?\)")


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def test_the_sources_name_the_file_of_each_label():
    texts = {name: path.read_text(encoding="utf-8") for name, path in SOURCES.items()}
    assert not [name for name, text in texts.items() if links.mended(name, text) != text], (
        "make links"
    )


def test_every_link_in_a_readers_copy_leads_somewhere(tmp_path):
    copy_notebooks(tmp_path)
    for name in SOURCES:
        path = tmp_path / f"{name}.ipynb"
        text = prose(nbformat.read(path, 4))
        assert not re.search(r"(?m)^\(.*\)=$", text)
        for file, label in LINK.findall(text):
            target = (path.parent / file if file else path).read_text(encoding="utf-8")
            assert label.startswith(("eq-", "exercise-")) or label in target, (name, label)


def test_code_and_solutions_are_folded_in_a_readers_copy(tmp_path):
    copy_notebooks(tmp_path)
    cells = nbformat.read(tmp_path / "lim/03_equilibria.ipynb", 4).cells
    assert cells[1].metadata.jupyter.source_hidden
    assert sum(bool(cell.metadata.get("jp-MarkdownHeadingCollapsed")) for cell in cells) == 3
    # Jupyter folds the cells below a heading, but not the rest of the heading's own cell.
    texts = [cell.source for path in SOURCES.values() for cell in read_source(path).cells]
    assert {text for text in texts if "# Solution" in text} == {"#### Solution"}


@pytest.mark.parametrize("slug", ["", "owner/name"])
def test_a_notebook_downloaded_alone_links_to_no_file_beside_it(slug):
    alone = standalone(Repository(slug), SOURCES["lim/03_equilibria"], "unknown", [])
    text = prose(nbformat.reads(alone, 4))
    assert not any(file for file, _ in LINK.findall(text))
    for page in ("glossary.html#term-equilibrium", "notebooks/lim/05_stability.html"):
        assert (f"(https://owner.github.io/name/{page})" in text) == bool(slug)


def test_a_link_survives_the_round_trip():
    text = "[the $f[0]$ rule](#lim-r0) and [a term](#term-fold)"
    there = for_jupyter(text, "huang/01_formulation.ipynb")
    assert "(../lim/04_reproduction_number.ipynb#lim-r0)" in there
    assert "(../glossary.md#term-fold)" in there and for_site(there) == text
