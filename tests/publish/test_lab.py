import os
from pathlib import Path

import jupytext
import nbformat
import pytest
from jupytext.cli import jupytext as jupytext_command
from papermill.utils import nb_kernel_name, nb_language

from musselbook._support.sources import ROOT
from musselbook.cli import main
from musselbook.publish._execute import notebook_sources
from musselbook.publish._lab import copy_notebooks


def test_the_copies_open_as_a_pair(book, tmp_path):
    assert copy_notebooks(tmp_path / "mine", book) == []
    manager = jupytext.TextFileContentsManager(root_dir=str(tmp_path / "mine"))
    model = manager.get("toy/one.ipynb")
    assert model["content"].cells[1].source == "print(6 * 7)"
    model["content"].cells[1].source = "print(43)"
    manager.save(model, "toy/one.ipynb")
    assert "print(43)" in (tmp_path / "mine/toy/one.py").read_text()


def test_a_readers_edits_are_never_replaced_or_hidden(book, tmp_path):
    mine = tmp_path / "mine"
    script, notebook = mine / "toy/one.py", mine / "toy/one.ipynb"
    copy_notebooks(mine, book)
    script.write_text("# %%\nedited = True\n")
    nbformat.write(nbformat.v4.new_notebook(), notebook)
    edited = notebook.read_bytes()
    assert copy_notebooks(mine, book) == [script]
    assert "edited" in script.read_text()
    script.unlink()
    assert copy_notebooks(mine, book) == [notebook]
    assert not script.exists() and notebook.read_bytes() == edited


def test_the_command_copies_the_whole_book_or_says_why_not(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    nbformat.validate(nbformat.read(tmp_path / "lim/06_simulations.ipynb", 4))
    assert main(["lab", str(tmp_path / "jupytext.toml"), "--copy-only"]) == 2
    assert "cannot put the notebooks" in capsys.readouterr().err


@pytest.fixture
def sync(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))  # jupytext signs notebooks
    return lambda path: jupytext_command(["--quiet", "--sync", str(path)])


def test_syncing_leaves_a_source_as_it_was(book, tmp_path, sync):
    source = (ROOT / "notebooks/lim/06_simulations.py").read_bytes()
    (book / "notebooks/toy/one.py").write_bytes(source)
    copy_notebooks(tmp_path / "mine", book)
    script, notebook = tmp_path / "mine/toy/one.py", tmp_path / "mine/toy/one.ipynb"
    os.utime(script, (0, 0))  # so that the script is written from the notebook
    assert sync(notebook) == 0
    assert script.read_bytes() == source


def test_syncing_a_fresh_clone_gives_notebooks_that_papermill_takes(book, sync):
    texts = {name: path.read_bytes() for name, path in notebook_sources(ROOT).items()}
    assert not [name for name, text in texts.items() if b"kernelspec:" not in text], "make links"
    script = book / "notebooks/toy/one.py"
    script.write_bytes(source := texts["lim/06_simulations"])
    assert sync(script) == 0 and script.read_bytes() == source
    notebook = nbformat.read(script.with_suffix(".ipynb"), 4)
    assert (nb_kernel_name(notebook), nb_language(notebook)) == ("python3", "python")


def test_the_command_serves_the_folder_until_the_server_stops(tmp_path, monkeypatch):
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("musselbook.publish._lab.copy_notebooks", lambda to: to.mkdir() or [])
    monkeypatch.setattr(
        "jupyterlab.labapp.LabApp.launch_instance", lambda argv: served.append((Path.cwd(), argv))
    )
    assert main(["lab", "mine", "--port", "0"]) == 0
    assert [(folder.name, argv[0]) for folder, argv in served] == [("mine", "--port=0")]
