"""A release's claims files and notebooks still open, and reach the verdicts that they knew."""

import zipfile

import pytest
from compatibility import saved
from compatibility.formats import HERE, RELEASES, fingerprint, recorded

from musselbook._ledger import read_claims, records
from musselbook._ledger._claims import as_released
from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS

CLAIMS = {paper: read_claims(ROOT / "notebooks" / paper)[1] for paper in _PAPERS}
NOTEBOOKS = [
    (release, name)
    for release in RELEASES
    for name in zipfile.ZipFile(HERE / release / "stored.zip").namelist()
    if name.endswith(".ipynb")
]
every_release = pytest.mark.parametrize("release", RELEASES)


def unpack(release, folder):
    with zipfile.ZipFile(HERE / release / "stored.zip") as archive:
        archive.extractall(folder)


def fingerprints(claims):
    return {fingerprint(claim.id, vars(claim)) for claim in claims.values()}


def revised_since(release, paper):
    return as_released(ROOT / "notebooks" / paper, CLAIMS[paper], release)


@every_release
def test_a_notebook_of_each_release_meets_the_claims_that_it_knew(release):
    """If this fails, see "Revising a claim" in docs/writing.md. The list never changes."""
    seen = set().union(*(fingerprints(CLAIMS[p] | revised_since(release, p)) for p in _PAPERS))
    assert [line for line in recorded(release, "verdicts.txt") if line not in seen] == []


@pytest.mark.parametrize("paper", _PAPERS)
def test_every_revised_claim_has_its_earlier_copy(paper):
    revised = {claim.id for claim in CLAIMS[paper].values() if claim.revised}
    assert set(revised_since("0.1.0", paper)) == revised


@every_release
def test_the_released_claims_files_read_whole(release, tmp_path):
    unpack(release, tmp_path)
    read = (fingerprints(read_claims(folder)[1]) for folder in tmp_path.glob("claims/*"))
    assert set().union(*read) == set(recorded(release, "verdicts.txt"))


@pytest.mark.slow
@pytest.mark.parametrize(("release", "name"), NOTEBOOKS)
def test_a_saved_notebook_runs(release, name, tmp_path):
    unpack(release, tmp_path)
    notebook = saved.run(tmp_path / name)
    assert saved.warnings(notebook) == []
    assert [
        *records(notebook, "claim"),
        *records(notebook, "figure"),
        *records(notebook, "explorer"),
    ]
    released = dict(line.split()[:2] for line in recorded(release, "verdicts.txt"))
    judged = {claim["id"]: claim["verdict"] for claim in records(notebook, "claim")}
    assert judged.items() <= released.items()
    shown = [output.get("data", {}).get("text/markdown", "") for output in saved.outputs(notebook)]
    notes = sum("has revised this claim" in text for text in shown)
    assert notes == len(judged.keys() & revised_since(release, name.split("/")[1]))
    if (release, name) == ("0.1.0", "lab/huang/06_parameters.ipynb"):
        assert notes  # so that this is tried
