"""The built site on paper: the whole book, and each paper's report, printed by Chromium."""

import html
import posixpath
import re
import sys
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, SoupStrainer
from pypdf import PdfReader

from musselbook._support.errors import BuildError
from musselbook.papers import all_models
from musselbook.publish._build import workspace
from musselbook.publish._chromium import launch
from musselbook.publish._replace import refuse_to_overwrite
from musselbook.publish._summaries import AUTHORSHIP

TITLE = "musselbook: four papers on mussel populations, reproduced"
REPORT_PAGES = 8
_SCREEN_ONLY = (
    "script, link, details.code, .headerlink, .toctree-wrapper, .run-buttons, .figure-data, "
    ".enlarge, .report-error"
)
_FOOTER = (
    '<div style="font-size:8pt;width:100%;text-align:center"><span class="pageNumber"></span></div>'
)


def print_book(site: Path, out: Path) -> Path:
    """Write ``out/musselbook.pdf``, and ``musselbook-PAPER.pdf`` for each report.

    A file of one of those names that we did not write is never replaced.
    """
    site, book = site.resolve(), out / "musselbook.pdf"
    reports = {out / f"musselbook-{p.stem}.pdf": p for p in sorted(site.glob("reports/*.html"))}
    for target in (book, *reports):
        if target.exists() and b"/Title (musselbook: " not in target.read_bytes():
            refuse_to_overwrite(out, [target.name])
    with workspace(out) as work, launch() as browser:
        for target, source in reports.items():
            print(f"Printing {target}", file=sys.stderr)
            name = source.relative_to(site).as_posix()
            body = f'<div class="report">{_article(site, name, [name])}</div>'
            page = _open(browser, site, work, f"musselbook: report on {source.stem}", body)
            if (count := len(_print(page, work / target.name).pages)) > REPORT_PAGES:
                raise BuildError(f"{name} fills {count} pages, and may have {REPORT_PAGES}")
        print("Printing the book", file=sys.stderr)
        page = _open(browser, site, work, TITLE, _whole(site))
        _print_numbered(page, work / book.name)
        for target in (book, *reports):
            (work / target.name).replace(target)
    return book


def _open(browser: Any, site: Path, work: Path, title: str, body: str) -> Any:
    static = (site / "_static").as_uri()
    style = Path(__file__).with_name("print.css").read_text(encoding="utf-8")
    (work / "print.html").write_text(
        f"""<!doctype html><html lang="en" data-theme="light">
<meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css"><link rel="stylesheet" href="{static}/book.css">
<link rel="stylesheet" href="{static}/mathematics.css"><style>{style}</style>{body}""",
        encoding="utf-8",
    )
    page = browser.new_page(viewport={"width": 680, "height": 960})  # A4 less the margins
    page.goto((work / "print.html").as_uri(), timeout=0)
    page.evaluate("document.fonts.ready.then(() => {})")
    page.evaluate(_SHRINK_TO_FIT)
    return page


def _print(page: Any, path: Path) -> PdfReader:
    page.pdf(
        path=path,
        prefer_css_page_size=True,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=_FOOTER,
        outline=True,
        tagged=True,
    )
    return PdfReader(path)


def _print_numbered(page: Any, path: Path) -> None:
    """Chromium cannot refer to a page's number, so the contents come from a first printing."""
    draft = _print(page, path)
    starts = draft.named_destinations.items()
    page.evaluate(_NUMBER, {k.lstrip("/"): draft.get_destination_page_number(v) for k, v in starts})
    _print(page, path)


_NUMBER = """(pages) => {
  for (const entry of document.querySelectorAll("nav a"))
    entry.lastChild.textContent = pages[entry.hash.slice(1)] + 1;
}"""

# Paper cannot scroll. All widths are read before any is changed, to lay the page out only once.
_SHRINK_TO_FIT = """() => {
  const room = (item) => item.parentElement.closest("dd, li, div, section").clientWidth;
  const items = [...document.querySelectorAll("table, mjx-container:not(table *) > mjx-math")];
  const ratios = items.map((item) => [item, room(item) / item.offsetWidth]);
  for (const [item, ratio] of ratios) if (ratio < 1) item.style.zoom = 0.97 * ratio;
}"""


def _whole(site: Path) -> str:
    """A title page, the contents and every page but the reports, which only repeat the others."""
    front = _read(site / "index.html")
    titles = {"index.html": front.select_one("article h1").contents[0]}
    contents = [_entry("index.html", titles)]
    for item in front.select(".bd-docs-nav :is(.caption, .toctree-l1 > a)"):
        if item.name != "a":
            contents.append(f"<b>{html.escape(item.text)}</b>")
        elif not item["href"].startswith("reports/"):
            titles[item["href"]] = _written(item.decode_contents())
            contents.append(_entry(item["href"], titles))
    name, _, subject = TITLE.partition(": ")
    papers = "".join(
        f"<li>{html.escape(c)}</li>"
        for c in dict.fromkeys(m.citation for m in all_models().values())
    )
    return (
        f'<article class="title-page"><h1>{name}</h1><p class="subject">{subject.capitalize()}</p>'
        f"<p>The musselbook developers<br>Version {version('musselbook')}</p>"
        f"<ul>{papers}</ul><p><strong>{AUTHORSHIP}</strong></p></article>"
        f"<article><h1>Contents</h1><nav>{''.join(contents)}</nav></article>"
    ) + "".join(_article(site, page, list(titles)) for page in titles)


def _entry(page: str, titles: Mapping[str, str]) -> str:
    return f'<a href="#{_anchor(page)}"><span>{titles[page]}</span><span></span></a>'


def _read(path: Path, only: str | None = None) -> Any:
    """A page, or one tag of it. Formulas and code are most of it, and pass through unparsed."""
    text = re.sub(r"(?s)<mjx-assistive-mml.*?</mjx-assistive-mml>", "", path.read_text("utf-8"))
    text = re.sub(r"(?s)<(mjx-container|pre)\b.*?</\1>", r"<!--kept \g<0> kept-->", text)
    return BeautifulSoup(text, "html.parser", parse_only=SoupStrainer(only) if only else None)


def _written(markup: object) -> str:
    return str(markup).replace("<!--kept ", "").replace(" kept-->", "")


def _anchor(page: str, fragment: str = "") -> str:
    return f"{page.removesuffix('.html').replace('/', '.')}.{fragment}"


def _article(site: Path, page: str, pages: list[str]) -> str:
    """A page's content, with its links and ids made to work inside the one document."""
    article = _read(site / page, "article").select_one("article.bd-article")
    for item in article.select(".explorer, .needs-kernel"):
        item.attrs["class"] = ["needs-kernel"]
        item.string = "The online book and the notebook have interactive controls here."
    for item in article.select(_SCREEN_ONLY):
        item.decompose()
    for name in article.select(".evidence-fold > p > .claim-id"):
        name.find_parent("details").summary.extend([" ", name])
    for item in article.select("details:not(.evidence-fold)"):
        item["open"] = ""
    for item in article.select("[id]"):
        item["id"] = _anchor(page, item["id"])
    for image in article.select("img"):
        image["src"] = ((site / page).parent / image["src"]).resolve().as_uri()
    for link in article.select("a[href]"):
        url = urlsplit(link["href"])
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), url.path))
        if not url.path or target in pages:
            link["href"] = "#" + _anchor(target if url.path else page, url.fragment)
        elif not url.scheme:
            link.unwrap()
    article.attrs = {"id": _anchor(page)}
    return _written(article)
