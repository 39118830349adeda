"""Break a copy of the real sources, and see the checks catch it."""

import os
import shutil
import subprocess
import sys

import pytest
from support import regression

from musselbook._support.sources import ROOT


def build_with(tmp_path, old, new, notebook):
    for name in ("lib", "book", "notebooks"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, tmp_path)
    paper = tmp_path / "lib/musselbook/papers/lim.py"
    assert old in paper.read_text()
    paper.write_text(paper.read_text().replace(old, new))
    return subprocess.run(
        [sys.executable, "-m", "musselbook", "build", "--only", notebook],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "lib")},
        capture_output=True,
        text=True,
    )


def test_a_one_per_cent_change_in_a_parameter_fails_a_figure(tmp_path):
    # beta3 is not in R0, so no verdict notices this.
    result = build_with(tmp_path, '"beta3", 54.76', '"beta3", 54.76 * 1.01', "lim/06")
    assert result.returncode == 0, result.stderr
    site = tmp_path / "_build/preview"
    fault = regression.difference("lim-fig2", site)
    assert fault.startswith("data: ")
    report = regression.write_report({"lim-fig2": fault}, site, tmp_path / "report")
    for picture in ("old", "new", "difference") if regression.PICTURES else ("new",):
        assert f"lim-fig2-{picture}.png" in report.read_text()
        assert (report.parent / f"lim-fig2-{picture}.png").exists()


@pytest.mark.parametrize(
    ("notebook", "cause"),
    [
        ("lim/05_stability", r"\end{pmatrix} is not Matrix"),
        ("lim/06_simulations", "lim-table2-simulation-1 was reproduced and is now undetermined"),
    ],
)
def test_a_flipped_sign_fails_a_displayed_step_and_a_claim(tmp_path, notebook, cause):
    result = build_with(tmp_path, "* l - beta2 * m", "* l + beta2 * m", notebook)
    assert result.returncode == 1
    assert f"notebooks/{notebook}.py failed in cell" in result.stderr
    assert cause in result.stderr
    assert not (tmp_path / "_build/preview").exists()
