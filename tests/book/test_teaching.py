"""What makes the book one to learn from, as far as a program can tell."""

import json
import re
from collections import Counter

import pytest
from support import reading, regression
from support.reading import read

from musselbook._ledger import FAULTY, read_claims
from musselbook._support.sources import ROOT
from musselbook._text.links import labels
from musselbook.papers import _PAPERS
from musselbook.publish._execute import notebook_sources

NOTEBOOKS = list(notebook_sources(ROOT))
IN_PARTS = [name for name in NOTEBOOKS if name.split("/")[0] in _PAPERS]
CHAPTERS = [name for name in IN_PARTS if not name.endswith(("overview", "explore"))]


def article(site, name):
    return read(site / f"notebooks/{name}.html").article


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_only_code_worth_typing_is_visible(site, name):
    page = article(site, name)
    assert reading.unfolded_plumbing(page) == []
    assert reading.uncomputed_solutions(page) == []
    assert page.select("details.code[open], .solution[open]") == []


@pytest.mark.parametrize("name", IN_PARTS)
def test_a_mention_of_an_equation_links_to_it(site, name):
    assert reading.unlinked_equations(article(site, name)) == []


def test_a_range_of_equations_links_to_the_first(site):
    link = article(site, "lim/03_equilibria").find("a", string="(3a-c)")
    assert link["href"] == "02_nondimensionalisation.html#eq-3a"


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_exercises_and_links_its_terms(site, name):
    page = article(site, name)
    numbers = [exercise["id"] for exercise in page.select(".exercise")]
    assert numbers and numbers == [f"exercise-{i + 1}" for i in range(len(numbers))]
    assert page.select('a[href*="glossary.html#term-"]')


def test_each_part_mixes_its_exercises(site):
    kinds = Counter(
        (name.split("/")[0], kind.text)
        for name in CHAPTERS
        for kind in article(site, name).select(".exercise-kind")
    )
    assert kinds.total() >= 50 and len(kinds) == 3 * len(_PAPERS)


def test_each_primer_is_illustrated_and_used(site):
    links = [a["href"] for name in CHAPTERS for a in article(site, name).select("a[href]")]
    for name in (name for name in NOTEBOOKS if name.startswith("tools/")):
        assert article(site, name).select("figure.plot")
        assert any(f"{name}.html" in link for link in links), name


def test_what_holds_is_a_mark_and_a_grave_fault_is_open(site):
    for claim in json.loads((site / "claims.json").read_bytes())["claims"]:
        page, anchor = claim["page"].split("#")
        folded = "mark" in read(site / page).find(id=anchor)["class"]
        if claim["verdict"] in ("reproduced", "conditional"):
            assert folded, anchor
        elif claim["verdict"] in FAULTY and claim["impact"] != "none":
            assert not folded, anchor


def test_the_gallery_has_every_figure_of_the_papers(site):
    links = [a["href"] for a in read(site / "gallery.html").select("ul.gallery a")]
    for paper in _PAPERS:
        items, _ = read_claims(ROOT / "notebooks" / paper)
        own = {link for link in links if f"#{paper}-fig" in link}
        assert len(own) == sum(item.startswith("fig:") for item in items)


def test_jupyter_is_sent_to_the_notebook_that_has_each_claim_and_figure(site):
    places = {
        item["id"]: f"{name}.ipynb"
        for name in NOTEBOOKS
        for item in article(site, name).select(".claim[id], figure.plot[id], .explorer[id]")
    }
    assert set(places) > set(regression.figure_names(site))
    assert {label: labels().get(label) for label in places} == places


def test_the_search_index_has_no_tex_and_no_python(site):
    index = json.loads((site / "search-index.js").read_bytes().partition(b"=")[2][:-1])
    text = " ".join(text for page in index for _, *words in page["sections"] for text in words)
    assert "next-generation" in text
    assert re.findall(r".{20}(?:\\[a-z(]|\$|\bimport numpy|ledger\.\w+\(|np\.\w).{20}", text) == []
