"""The built files, without a browser."""

import json
import re
import sys
from urllib.parse import urlsplit

import nbformat
import pytest
from support import regression
from support.reading import exists, read

from musselbook._ledger import FAULTY, VERDICTS
from musselbook._support.address import Repository
from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS
from musselbook.publish._execute import notebook_sources


def pages(site):
    return [p for p in sorted(site.rglob("*.html")) if "_static" not in p.relative_to(site).parts]


@pytest.fixture(scope="module")
def claims(site):
    ledger = json.loads((site / "claims.json").read_text(encoding="utf-8"))
    assert ledger["format"] == 1
    return ledger["claims"]


def test_each_claim_is_complete_and_shown_where_it_says(site, claims):
    assert {claim["paper"] for claim in claims} == set(_PAPERS)
    for claim in claims:
        for field in ("id", "statement", "printed", "computed", "method"):
            assert isinstance(claim[field], str) and claim[field], (claim["id"], field)
        assert claim["verdict"] in VERDICTS and isinstance(claim["covers"], list)
        page, anchor = claim["page"].split("#")
        card = read(site / page).find(id=anchor)
        assert card.select_one(".verdict").text == claim["verdict"]
        assert [term.text for term in card.select("dt")][:2] == ["Printed", "Computed"]


def test_each_claim_can_be_reported_if_there_is_somewhere_to_report_it(site, claims):
    url = Repository.read(ROOT / "_config.yml").url
    for page in {claim["page"].split("#")[0] for claim in claims} | {"corrections/lyu.html"}:
        for card in read(site / page).select(".claim"):
            links = [a["href"] for a in card.select(".report-error")]
            name = card.select(".claim-id")[-1].text
            assert [link.startswith(url) and name in link for link in links] == [True] * bool(url)


def test_the_scorecard_counts_the_claims(site, claims):
    rows = read(site / "index.html").select(".scorecard tbody tr")
    for paper, row in zip(_PAPERS, rows, strict=True):
        verdicts = [claim["verdict"] for claim in claims if claim["paper"] == paper]
        expected = [*map(verdicts.count, VERDICTS), len(verdicts)]
        assert [int(cell.text) for cell in row.select("td")[1:]] == expected


def test_the_corrections_pages_hold_all_that_does_not(site, claims):
    for paper in _PAPERS:
        listed = {a.text for a in read(site / f"corrections/{paper}.html").select(".claim-id")}
        own = [claim for claim in claims if claim["paper"] == paper]
        assert listed == {claim["id"] for claim in own if claim["verdict"] != "reproduced"}


def test_each_view_leads_with_the_faults_that_change_a_conclusion_and_folds_the_slips(site, claims):
    for paper in _PAPERS:
        roots = [c for c in claims if c["paper"] == paper and c["impact"] and not c["cause"]]
        grave = {c["id"] for c in roots if c["impact"] == "conclusion"}
        slips = {c["id"] for c in roots if c["impact"] == "none"}
        for page, selector in (
            (f"notebooks/{paper}/00_overview.html", ".faults li a.evidence"),
            (f"corrections/{paper}.html", "article .claim-id"),
            ("ledger.html", f".ledger-{paper} .claim-id"),
        ):
            links = read(site / page).select(selector)
            folded = {a["href"].split("#")[1]: bool(a.find_parent("details")) for a in links}
            caused = {c["id"] for c in claims if c["cause"]}
            assert set([name for name in folded if name not in caused][: len(grave)]) == grave, page
            assert not any(folded[name] for name in grave) and all(folded[name] for name in slips)
    front = {a["href"] for a in read(site / "index.html").select(".faults li a.evidence")}
    assert front == {c["page"] for c in claims if c["impact"] == "conclusion" and not c["cause"]}


def test_the_grades_reach_the_file_for_programs(claims):
    for claim in claims:
        assert claim["evidence"] and "cause" in claim
        assert bool(claim["impact"]) == (claim["verdict"] in FAULTY)


def test_whoever_lands_on_a_verdict_is_told_who_wrote_it(site):
    for page in ("index", *(f"{kind}/{p}" for kind in ("corrections", "reports") for p in _PAPERS)):
        text = read(site / f"{page}.html").select_one("article").text
        assert "AI models wrote" in text and "have not reviewed" in text, page


def test_no_link_is_broken(site):
    broken = [
        (page.name, link)
        for page in pages(site)
        for tag in read(page).select("[href], [src]")
        if not urlsplit(link := tag.get("href") or tag.get("src")).scheme and not exists(page, link)
    ]
    assert not broken


def test_each_figure_has_an_anchor_a_caption_alt_text_and_data(site):
    figures = [
        figure for page in pages(site) for figure in read(page).select("article figure.plot")
    ]
    assert sorted(figure["id"] for figure in figures) == regression.figure_names(site)
    for figure in figures:
        assert len(figure.img["alt"]) > 20 and len(figure.figcaption.text) > 30
        data = (site / "figures" / f"{figure['id']}.csv").read_text(encoding="utf-8")
        assert len(data.splitlines()) > 2


def test_each_chapter_offers_a_plain_notebook(site):
    for name in notebook_sources(ROOT):
        page = site / f"notebooks/{name}.html"
        notebook = nbformat.read(page.parent / read(page).select_one(".run-buttons a")["href"], 4)
        nbformat.validate(notebook)
        assert any(cell.cell_type == "code" for cell in notebook.cells)
        assert not any(":::" in cell.source for cell in notebook.cells)


def test_the_site_does_not_reveal_where_it_was_built(site):
    for path in (*pages(site), site / "claims.json"):
        text = path.read_text(encoding="utf-8")
        assert f"{ROOT}/notebooks" not in text and f"{sys.prefix}/lib" not in text, path


def test_no_real_number_is_shown_as_complex(site):
    """NumPy's eigenvalues may be complex numbers even when they are real, as in 1.94+0.00j."""
    for page in pages(site):
        for text in read(page).find_all(string=re.compile(r"[\d.][+-]0\.?0*j\b")):
            # In an array, a real eigenvalue may stand beside a complex pair.
            assert any(map(float, re.findall(r"[\d.][+-]([\d.]+)j\b", text))), (page.name, text)


def test_figures_have_no_numbers_to_confuse_with_the_papers(site):
    assert not [page.name for page in pages(site) if read(page).select(".caption-number")]
