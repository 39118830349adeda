"""A reader's ways to run the book."""

import json
import os
import re
import subprocess
import sys
import tarfile
import zipfile

import nbformat
import papermill
import pytest
from support.reading import read

from musselbook._ledger import records
from musselbook._support.sources import ROOT
from musselbook.publish._downloads import wheel_name
from musselbook.publish._execute import notebook_sources, read_source
from musselbook.publish._kernels import ThisInterpreter

SOURCES = notebook_sources(ROOT)
WITH_PARAMETERS = [name for name, path in SOURCES.items() if '"parameters"' in path.read_text()]


def test_each_paper_has_a_notebook_with_parameters():
    assert {name.split("/")[0] for name in WITH_PARAMETERS} >= {"lim", "barbosa", "huang", "lyu"}


@pytest.mark.parametrize("name", WITH_PARAMETERS)
def test_there_is_one_parameters_cell_and_all_of_it_is_used(name):
    cells = read_source(SOURCES[name]).cells
    (index,) = [i for i, cell in enumerate(cells) if "parameters" in cell.metadata.get("tags", [])]
    later = "\n".join(cell.source for cell in cells[index + 1 :] if cell.cell_type == "code")
    for parameter in re.findall(r"(?m)^(\w+) =", cells[index].source):
        assert re.search(rf"\b{parameter}\b", later), parameter


OVERRIDES = {
    "lim/06_simulations": {"beta2": 2.5},
    "barbosa/06_simulations": {"chi": 0.99},
    "huang/10_simulations": {"alpha": 0.3},
    "lyu/08_simulations": {"d1": 0.02},
}


@pytest.mark.parametrize("name", OVERRIDES)
def test_an_override_changes_the_readers_run_and_no_claim(site, tmp_path, name):
    """This runs the downloaded file, alone in an empty folder."""
    notebook = papermill.execute_notebook(
        site / f"_sources/notebooks/{name}.ipynb",
        tmp_path / "result.ipynb",
        OVERRIDES[name],
        cwd=tmp_path,
        progress_bar=False,
        kernel_manager_class=ThisInterpreter,
        request_save_on_cell_execute=False,
        shutdown_kernel="immediate",
    )
    notebook = nbformat.from_dict(notebook)
    changed = [
        figure["name"]
        for figure in records(notebook, "figure")
        if figure["csv"] != (site / "figures" / f"{figure['name']}.csv").read_text(encoding="utf-8")
    ]
    assert len(changed) == 1 and "fig" not in changed[0]
    assert list(records(notebook, "claim"))  # and each kept its verdict, or papermill would raise


def test_the_python_example_runs(capsys):
    page = (ROOT / "book/rerunning.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert capsys.readouterr().out.count("'m': 0.1") == 2


def test_the_site_offers_the_sources_that_built_it(site):
    page = read(site / "rerunning.html")
    wheel, archive = (site / a["href"] for a in page.select("article a[download]"))
    assert wheel.name in page.select_one("article pre").text
    with tarfile.open(archive) as sources:
        found = {m.name.partition("/")[2]: sources.extractfile(m).read() for m in sources}
    assert found["COMMIT"].decode().strip() in read(site / "citing.html").text
    claims = json.loads((site / "claims.json").read_text(encoding="utf-8"))["claims"]
    declared = b"".join(text for name, text in found.items() if "/claims" in name).decode()
    assert all(f"[{claim['id']}]" in declared for claim in claims)


def test_the_sites_wheel_builds_the_book_anywhere(site, tmp_path):
    with zipfile.ZipFile(site / "downloads" / wheel_name()) as wheel:
        wheel.extractall(tmp_path / "installed")
    assert list(notebook_sources(tmp_path / "installed/musselbook/_book")) == list(SOURCES)
    result = subprocess.run(
        [sys.executable, "-m", "musselbook", "build", "--only", "lim/03", "--only", "lim/explore"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "installed")},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    data = "figures/lim-balance.csv"
    assert (tmp_path / "_build/preview" / data).read_bytes() == (site / data).read_bytes()
