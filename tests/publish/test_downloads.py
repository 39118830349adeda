"""The wheel and the source archive."""

import fnmatch
import os
import subprocess
import sys
import tarfile
import zipfile

import pytest

from musselbook._support.sources import ROOT
from musselbook.publish import _provenance
from musselbook.publish._downloads import pack, wheel_name


def sources(folder):
    with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
        return {m.name.partition("/")[2]: archive.extractfile(m).read() for m in archive}


def wheel(folder):
    with zipfile.ZipFile(folder / wheel_name()) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    pack(ROOT, folder := tmp_path_factory.mktemp("downloads"))
    return folder


def test_the_archive_is_all_that_git_tracks_but_the_baselines_pictures(packed):
    found = sources(packed)
    assert found.pop("COMMIT").decode().strip() == _provenance.commit(ROOT)
    del found["PKG-INFO"]
    assert [name for name in found if found[name] != (ROOT / name).read_bytes()] == []
    if (ROOT / ".git").exists():
        tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
        left = {name for name in tracked if name not in found and (ROOT / name).exists()}
        pictures = set(fnmatch.filter(tracked, "tests/book/baselines/*.png"))
        left -= {"COMMIT", "PKG-INFO"}  # tracked where a repository began as the source archive
        assert left <= pictures, "list any new top-level name in pyproject.toml's only-include"


def test_an_installed_package_makes_the_same_downloads(packed, tmp_path):
    with zipfile.ZipFile(packed / wheel_name()) as archive:
        archive.extractall(tmp_path / "installed")
    script = "import pathlib, musselbook.publish._downloads as d\n"
    script += "assert d.ROOT.name == '_book'\nd.pack(d.ROOT, pathlib.Path.cwd())"
    env = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=env, check=True)
    assert sources(tmp_path) == sources(packed)
    assert wheel(tmp_path) == wheel(packed)


def test_the_downloads_follow_an_edit_and_leave_out_a_readers_files(book, tmp_path):
    for private in ("lake.csv", "notebooks/toy/one.ipynb", "notebooks/glossary.md"):
        (book / private).write_text("private")
    for text in (b"# First\n", b"# Second\n"):
        (book / "book/index.md").write_bytes(text)
        pack(book, tmp_path)
        found, carried = sources(tmp_path), wheel(tmp_path)
        assert found["book/index.md"] == carried["musselbook/_book/book/index.md"] == text
    assert (book / "lake.csv").read_bytes() not in (*found.values(), *carried.values())


def test_a_package_with_no_wheel_here_is_listed_as_missing(monkeypatch):
    monkeypatch.setattr(_provenance, "requires", lambda name: ["absent-simulator; os_name == 'x'"])
    cited = _provenance.citation(_provenance.Repository(), "unknown")
    assert "| absent-simulator | not installed |" in _provenance.summaries(cited)["provenance"]
