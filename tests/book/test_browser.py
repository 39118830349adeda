"""Every page in Chromium: light and wide, then dark and at the width of a phone."""

import json
import re

import pytest
from support import reading
from support.accessibility import serious_violations

from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS
from musselbook.publish._execute import notebook_sources

PROSE = [p.relative_to(ROOT / "book").with_suffix("") for p in (ROOT / "book").rglob("*.md")]
PAGES = sorted([*map(str, PROSE), *(f"notebooks/{name}" for name in notebook_sources(ROOT))])

# Bytes loaded, uncompressed.
WEIGHT = """(withFigures) =>
  [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
    .filter((entry) => withFigures || !entry.name.includes("/_images/"))
    .reduce((sum, entry) => sum + entry.decodedBodySize, 0)"""

OPEN_FOLDS = """async () => {
  for (const fold of document.querySelectorAll("article details.fold")) fold.open = true;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def watched(browser):
    """One tab for all the tests, since starting one costs more than most, and its faults so far."""
    faults = []
    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("response", lambda r: r.status >= 400 and faults.append(f"{r.status} {r.url}"))
        yield page, faults


@pytest.fixture
def visit(watched, site_url):
    """Open a page. When the test ends, nothing may have gone wrong on it."""
    page, faults = watched
    page.set_viewport_size({"width": 1280, "height": 800})
    page.emulate_media(color_scheme="light")
    faults.clear()

    def visit(address):
        page.goto(f"{site_url}/{address}")
        page.wait_for_selector("html[data-typeset]")
        return page

    yield visit
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.goto("about:blank")
    assert not faults


@pytest.mark.parametrize("name", PAGES)
def test_page(visit, name):
    page = visit(f"{name}.html")
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert page.evaluate(reading.LEFT_OVER) == []
    assert page.evaluate(WEIGHT, name == "index") < (1.5e6 if name == "index" else 2.5e6)
    assert page.locator("input[type=range]:not(.explorer *)").count() == 0
    assert serious_violations(page) == []

    page.add_style_tag(content="* { transition: none !important }")
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_selector("html[data-theme=dark]")
    page.wait_for_function("document.documentElement.scrollWidth <= 375", timeout=30_000)
    page.evaluate(OPEN_FOLDS)
    assert page.evaluate(reading.OUT_OF_SIGHT) == []
    rules = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
    assert serious_violations(page, rules) == []


def test_faint_text_is_noticed_wherever_it_is(visit):
    page = visit("notebooks/lim/03_equilibria.html")
    page.evaluate(OPEN_FOLDS)
    assert serious_violations(page, ["color-contrast"]) == []
    for style in (
        "article section:nth-of-type(2) > p:nth-of-type(2) { color: #ccc }",
        "article section:nth-of-type(2) { background: #333 }",
        ".solution pre .n { opacity: 0.2 }",
    ):
        added = page.add_style_tag(content=style)
        assert serious_violations(page, ["color-contrast"]), style
        assert serious_violations(page, ["color-contrast"]), f"{style}, the second time"
        added.evaluate("style => style.remove()")


def test_other_barriers_are_noticed_on_a_page_that_has_passed(visit):
    page = visit("notebooks/lim/01_formulation.html")
    assert serious_violations(page) == []
    page.add_style_tag(content="article p a { text-decoration: none !important; color: #444 }")
    page.locator("article img").first.evaluate("image => image.removeAttribute('alt')")
    page.locator(".code-switch").evaluate("button => button.replaceChildren()")
    found = {rule for rule, _ in serious_violations(page)}
    assert found == {"link-in-text-block", "image-alt", "button-name"}


def test_a_request_to_another_address_is_noticed(visit, watched, site_url):
    page, faults = visit("citing.html"), watched[1]
    other = f"{site_url.replace('127.0.0.1', 'localhost')}/_images/lim-fig2.png"
    with page.expect_console_message():
        page.evaluate("address => (new Image().src = address)", other)
    assert other in faults.pop()


def test_the_front_page_opens_with_a_picture_and_says_who_wrote_it(visit):
    page = visit("index.html")
    for item in (page.locator("article img").first, page.get_by_text("AI models wrote")):
        box = item.bounding_box()
        assert box["y"] + box["height"] <= 800


def test_the_ledger_filters_and_links_to_the_computation(visit, site):
    claims = json.loads((site / "claims.json").read_text(encoding="utf-8"))["claims"]

    def ids(paper, verdict):
        return sorted(c["id"] for c in claims if (c["paper"], c["verdict"]) == (paper, verdict))

    page = visit("ledger.html?paper=lim&verdict=refuted")
    visible = page.locator(".ledger .claim-id:visible")
    assert sorted(visible.all_inner_texts()) == ids("lim", "refuted")
    page.get_by_label("Paper").select_option("lyu")
    page.get_by_label("Verdict").select_option("corrected")
    assert sorted(visible.all_inner_texts()) == ids("lyu", "corrected")
    assert page.url.endswith("?paper=lyu&verdict=corrected")
    page.get_by_label("Impact").select_option("none")
    slips = [
        c["id"] for c in claims if c["impact"] == "none" and c["id"] in ids("lyu", "corrected")
    ]
    assert sorted(visible.all_inner_texts()) == sorted(slips)
    last = visible.last.inner_text()
    visible.last.click()
    page.wait_for_selector("html[data-typeset] .claim:target")
    assert 0 <= page.locator(f"#{last}").bounding_box()["y"] < 700


@pytest.mark.parametrize(
    ("query", "chapter"),
    [
        ("R0", "lim/04_reproduction_number"),
        ("R_0", "lim/04_reproduction_number"),
        ("quintic", "lim/03_equilibria"),
        ("hopf bifurcation", "lyu/10_hopf"),
        ("huang stable", "huang/05_stability"),
    ],
)
def test_search_puts_the_chapter_among_the_first_results(visit, query, chapter):
    page = visit(f"search.html?q={query}")
    assert page.locator(f'.hits li:nth-child(-n+3) a[href*="{chapter}"]').count() == 1
    paper = page.locator(f'.hits li:has(a[href*="{chapter}"]) .part').inner_text()
    assert paper == _PAPERS[chapter.split("/")[0]]


def test_a_query_stays_text(visit):
    page = visit("search.html?q=<img src=x onerror=alert(1)> (a[")
    assert page.locator("#search-results").inner_text().startswith("No pages found for “<img")


def test_the_sidebar_opens_one_part_at_a_time(visit):
    page = visit("notebooks/lim/03_equilibria.html")
    opened = page.locator(".bd-docs-nav details[open]")
    assert opened.count() == 1 and "Lim" in opened.inner_text()
    page.locator(".bd-docs-nav summary").get_by_text("Huang").click()
    assert opened.count() == 1 and "Zebra or quagga?" in opened.inner_text()


def test_one_switch_shows_all_the_code_and_is_remembered(visit):
    page = visit("notebooks/lim/03_equilibria.html")
    hidden = page.locator("details.code:not([open])")
    assert hidden.count() > 10 and not page.get_by_text("Ledger(").is_visible()
    page.get_by_role("button", name="Show all code").click()
    assert hidden.count() == 0 and page.get_by_text("Ledger(").is_visible()
    visit("notebooks/lim/05_stability.html")
    assert hidden.count() == 0
    page.get_by_role("button", name="Show all code").click()
    assert page.locator("details.code[open]").count() == 0


def test_a_link_to_a_claim_opens_its_evidence(visit):
    evidence = visit("notebooks/lim/05_stability.html").locator("#lim-jacobian .sides")
    assert not evidence.is_visible()
    visit("notebooks/lim/05_stability.html#lim-jacobian")
    evidence.wait_for()


def test_on_a_phone_a_wide_formula_says_that_it_scrolls_and_a_figure_enlarges(visit):
    page = visit("notebooks/lim/05_stability.html")
    assert page.locator("#eq-10 .scrolls").count() == 0
    page.set_viewport_size({"width": 390, "height": 700})
    page.wait_for_selector("#eq-10 .scrolls")
    page.locator("#lim-hump").get_by_role("button", name="Enlarge").click()
    assert page.locator("dialog.enlarged img").bounding_box()["width"] > 2 * 390
    page.keyboard.press("Escape")
    assert not page.locator("dialog.enlarged").is_visible()


@pytest.mark.parametrize("name", ["index", "notebooks/lim/05_stability"])
def test_nothing_moves_when_fonts_and_pictures_arrive(visit, name):
    places = "[...document.querySelectorAll('article :is(h2, p)')].map((e) => e.offsetTop)"
    page = visit(f"{name}.html")
    loaded, waiting = page.evaluate(places), []
    late = re.compile(r"mathjax/|_images/")
    page.route(late, lambda route: waiting.append(route))
    page.reload(wait_until="domcontentloaded")
    page.wait_for_timeout(300)
    assert waiting and page.evaluate(places) == pytest.approx(loaded, abs=2)
    while waiting:
        waiting.pop().continue_()
    page.unroute(late)
    page.wait_for_selector("html[data-typeset]")


def test_the_menu_opens_on_a_phone(visit):
    page = visit("glossary.html")
    page.set_viewport_size({"width": 375, "height": 700})
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-docs-nav").get_by_text("Notation").click()
    page.wait_for_url("**/notation.html")
