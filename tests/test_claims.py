"""The book's claims files: every claim is graded and can fail."""

import re
import tomllib

import pytest
from mutants import alter, run, trial
from packaging.version import Version

from musselbook._ledger import FAULTY, read_claims
from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS, all_models

CLAIMS = {paper: read_claims(ROOT / "notebooks" / paper)[1] for paper in _PAPERS}
every_paper = pytest.mark.parametrize("paper", _PAPERS)


@every_paper
def test_every_claim_is_graded(paper):
    for claim in CLAIMS[paper].values():
        assert claim.evidence, claim.id
        assert bool(claim.impact) == (claim.verdict in FAULTY), claim.id
        assert claim.headline or claim.cause or claim.impact in ("", "none"), claim.id


def test_no_notebook_or_revision_names_a_version_that_is_still_to_come():
    """A copy saved today would be held to whatever that version went on to revise."""
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    named = {path: path.stem for path in ROOT.glob("notebooks/*/claims-before/*.toml")}
    for path in ROOT.glob("notebooks/*/*.py"):
        found = re.findall(r'Ledger\([^)]*version="(.*?)"', path.read_text(encoding="utf-8"))
        named[path] = max(found, key=Version, default="0")
    assert [path for path in named if Version(named[path]) > Version(version)] == []


@every_paper
def test_every_claim_has_a_mutant_or_a_reason(paper):
    known = run.remembered()
    models = [model for name, model in all_models().items() if name.startswith(paper)]
    for claim in CLAIMS[paper].values():
        entry = known.get(claim.id)
        if isinstance(entry, str):
            target, change = entry.split(": ", 1)
            chosen = (model for model in models if target in ("*", model.name))
            assert any(alter.altered(model, change) is not model for model in chosen), entry
        else:
            assert entry["unmoved"] if entry else claim.evidence == "transcription", claim.id


@pytest.mark.parametrize("model", all_models().values(), ids=all_models())
def test_the_mutants_of_a_model_are_all_different(model):
    mutants = [alter.altered(model, mutant.split(": ", 1)[1]) for mutant in alter.of(model)]
    formulas = [(*m.equations.values(), *m.terms.values()) for m in mutants]
    edited = [f for f in formulas if f != (*model.equations.values(), *model.terms.values())]
    assert model not in mutants
    assert len(set(edited)) == len(edited) > 2 * len(model.states)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_trial_tells_a_check_that_can_fail_from_one_that_cannot(tmp_path):
    source = tmp_path / "lim" / "page.py"
    source.parent.mkdir()
    source.write_text(
        "from musselbook.display import Ledger\n"
        "from musselbook.papers import lim\n"
        "ledger = Ledger('lim')\n"
        "unrelated = 1 / 0\n"
        "falling = []\n"
        "falling.append(lim.model.f([0, 1, 1])[1] < 0)\n"
        "ledger.statement('lim-e1-unstable', falling[0], '')\n"
        "ledger.statement('lim-e2-stable', True, '')\n"
    )
    claims = ["lim-e1-unstable", "lim-e2-stable"]
    for mutant, verdict in (("", "reproduced"), ("lim: m: - beta2 -> + beta2", "refuted")):
        results = trial.trial(source, claims, mutant)
        assert [results[name][0] for name in claims] == [verdict, "reproduced"]
