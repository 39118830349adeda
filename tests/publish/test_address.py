"""What follows from repository.url, and that none of it is there without one."""

import shlex
import sys
from importlib.util import find_spec
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import nbformat
import pytest
import yaml
from IPython.core.inputtransformer2 import TransformerManager
from support.reading import read

from musselbook import InputError
from musselbook._support.address import Repository
from musselbook._support.sources import ROOT
from musselbook.display import _ledger
from musselbook.publish._build import build
from musselbook.publish._downloads import wheel_name
from musselbook.publish._launch import standalone

CLAIM = """# %% [markdown]
# # One

# %%
from musselbook.display import Ledger
from musselbook.papers import lim

rates = dict(zip(("larvae", "mussels", "algae"), lim.model.rhs))
Ledger("lim", version="0.2.0").formula("lim-steady-state-equations", rates)
"""


@pytest.mark.parametrize("url", ["", "https://github.com/Some-One/mussels.git"])
def test_the_site_follows_the_one_address(book, tmp_path, set_address, url):
    set_address(book, url)
    (book / "notebooks/toy").rename(book / "notebooks/lim")
    (book / "notebooks/lim/one.py").write_text(CLAIM)
    asked = ("wheel", "sources", "printed", "bibtex", "provenance", "corrections lim")
    (book / "book/index.md").write_text("# Front\n" + "".join(f"\n<!-- {a} -->\n" for a in asked))
    site = build(tmp_path / "out", root=book)

    front, chapter = read(site / "index.html"), read(site / "notebooks/lim/one.html")
    assert all((site / a["href"]).is_file() for a in front.select("article a[download]"))
    assert len(front.select("article a[download]")) == 2
    notebook = (site / "_sources/notebooks/lim/one.ipynb").read_text(encoding="utf-8")
    cited = (site / "downloads/CITATION.cff").read_text(encoding="utf-8")
    if not url:
        everything = f"{front}{chapter}{notebook}{cited}".lower()
        words = ("github", "binder", "colab", "report an error", "ready printed")
        assert [word for word in words if word in everything] == []
        return
    repository, home = "https://github.com/Some-One/mussels", "https://some-one.github.io/mussels"
    links = [a["href"] for a in chapter.select("a[href]")]
    page = "notebooks/lim/one.ipynb"
    assert {
        repository,
        f"https://mybinder.org/v2/gh/Some-One/mussels/main?urlpath=lab/tree/{page}",
        f"https://colab.research.google.com/github/Some-One/mussels/blob/colab-notebooks/{page}",
    } <= set(links)
    report = chapter.select_one(".claim .report-error")["href"]
    assert report.startswith(f"{repository}/issues/new?")
    assert "lim-steady-state-equations" in parse_qs(urlsplit(report).query)["title"][0]
    assert f"url    = {{{home}}}" in front.text
    assert f"pip install {home}/downloads/{wheel_name()}" in front.text
    pdfs = {a["href"] for a in front.select("article a[href$='.pdf']")}
    assert pdfs >= {f"{home}/musselbook.pdf", f"{home}/musselbook-lyu.pdf"}
    assert yaml.safe_load(cited).items() >= {"repository-code": repository, "url": home}.items()
    assert f"--no-deps git+{repository}@main" in notebook and "sympy" in notebook
    assert "casadi" not in notebook


@pytest.mark.parametrize("slug", ["", "o/r"])
def test_a_claim_in_jupyter_can_be_reported_too(monkeypatch, slug):
    shown = []
    monkeypatch.setattr(_ledger, "_repository", lambda: Repository(slug))
    monkeypatch.setattr(_ledger, "emit", lambda data, **record: shown.append(data))
    exec(CLAIM, {})
    link = "[Report an error](https://github.com/o/r/issues/new?"
    assert (link in shown[0]["text/markdown"]) == bool(slug)


def test_an_owners_own_site_is_at_the_root_of_their_host():
    assert Repository("Owner/owner.github.io").site == "https://owner.github.io"


@pytest.mark.parametrize("url", ["github.com/o/r", "https://github.com/o", 5, "https://x.test/o/r"])
def test_any_other_address_is_refused(book, set_address, url):
    set_address(book, url)
    with pytest.raises(InputError, match="OWNER/NAME"):
        Repository.read(book / "_config.yml")


def set_up(monkeypatch, slug, modules, *, colab):
    """Run a download's first cell where the package is missing. Returns what pip was asked."""
    asked = []
    text = standalone(Repository(slug), ROOT / "notebooks/lim/03_equilibria.py", "0123abc", modules)
    cell = next(cell for cell in nbformat.reads(text, 4).cells if cell.cell_type == "code")
    shell = SimpleNamespace(run_line_magic=lambda pip, line: asked.append(shlex.split(line)[2:]))
    with monkeypatch.context() as patch:
        patch.setattr("importlib.util.find_spec", lambda name: asked and find_spec(name))
        if colab:
            patch.setitem(sys.modules, "google.colab", shell)
        exec(TransformerManager().transform_cell(cell.source), {"get_ipython": lambda: shell})
    return asked


@pytest.mark.parametrize(
    ("slug", "place"), [("", "Rerunning the book"), ("o/r", "https://o.github.io/r/rerunning.html")]
)
def test_a_download_says_how_to_get_the_package(monkeypatch, slug, place):
    with pytest.raises(ModuleNotFoundError, match=f"{place}.*pip install ./{wheel_name()}"):
        set_up(monkeypatch, slug, ["numpy"], colab=False)


def test_colab_gets_what_the_notebook_uses_and_keeps_its_kernel(monkeypatch):
    kernel = ["IPython", "ipykernel", "ipywidgets", "jupyter_client", "traitlets", "json"]
    kernel += ["nbclient", "nbformat"]
    others, alone = set_up(monkeypatch, "o/r", [*kernel, "SALib", "anywidget"], colab=True)
    assert alone == ["--no-deps", "git+https://github.com/o/r@0123abc", "uplot-python<2,>=1.1"]
    assert [text.partition(">")[0] for text in others] == ["anywidget", "salib"]
