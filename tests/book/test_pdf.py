import json
import re
import unicodedata
from importlib.metadata import version

import pytest
from pypdf import PdfReader
from pypdfium2 import PdfDocument
from support import regression

from musselbook import InputError
from musselbook._support.sources import ROOT
from musselbook.cli import main
from musselbook.papers import _PAPERS
from musselbook.publish._pdf import print_book


@pytest.fixture(scope="module")
def printed(chromium, site, tmp_path_factory):
    return print_book(site, tmp_path_factory.mktemp("pdf"))


def words(page):
    # PDFium marks a hyphen at the end of a line.
    text = page.get_textpage().get_text_range().replace("\ufffe", "-")
    return " ".join(unicodedata.normalize("NFKC", text).split())


def pictures(path):
    placed = (page["/Resources"].get("/XObject", {}) for page in PdfReader(path).pages)
    return sum(each[name]["/Subtype"] == "/Image" for each in placed for name in each)


def test_the_pdf_has_a_title_page_and_contents_that_give_the_right_pages(printed):
    pages = PdfDocument(printed)
    assert f"Version {version('musselbook')}" in words(pages[0])
    assert "AI models wrote" in words(pages[0])
    for title in ("The ledger", "Zebra or quagga?", "References"):
        number = int(re.search(rf"{re.escape(title)} (\d+)", words(pages[1]))[1])
        assert words(pages[number - 1]).startswith(title)


@pytest.mark.parametrize("paper", _PAPERS)
def test_each_report_is_short_and_names_all_that_does_not_hold(printed, site, paper):
    pages = PdfDocument(path := printed.with_name(f"musselbook-{paper}.pdf"))
    text = " ".join(map(words, pages))
    request = re.search(r"<!-- report (.*) -->", (ROOT / f"book/reports/{paper}.md").read_text())
    figures = request[1].split()[1:]
    assert len(pages) <= 8 and pictures(path) >= len(figures) > 0
    headings = ("Summary", "What was reproduced", "Discrepancies", "Assumptions", "How to rerun")
    assert all(part in text for part in (*headings, "AI models wrote", "have not reviewed"))
    claims = json.loads((site / "claims.json").read_text(encoding="utf-8"))["claims"]
    wanted = (c["id"] for c in claims if c["paper"] == paper and c["verdict"] != "reproduced")
    assert [name for name in wanted if name not in text.replace(" ", "")] == []


def test_the_pdf_has_every_claim_and_figure_and_no_raw_tex(printed, site):
    pages = PdfDocument(printed)
    text = " ".join(map(words, pages))
    claims = json.loads((site / "claims.json").read_text(encoding="utf-8"))["claims"]
    assert [claim["id"] for claim in claims if claim["id"] not in text] == []
    assert pictures(printed) >= len(regression.figure_names(site))
    assert not re.search(r"\\\(|\\\[\s*\\begin", text)
    assert next(pages.get_toc())


@pytest.mark.parametrize("name", ["musselbook.pdf", "musselbook-lim.pdf"])
def test_a_strangers_pdf_is_not_replaced(site, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        print_book(site, tmp_path)


def test_without_a_browser_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setenv("MUSSELBOOK_CHROMIUM", "no-such-browser")
    assert main(["pdf"]) == 2
    assert "Install Chromium" in capsys.readouterr().err
