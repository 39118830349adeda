"""Read built pages as a student would.

    python tests/support/reading.py SITE PAGE... [--shots DIR]

prints what is wrong with each page, such as notebooks/lim/03_equilibria. With --shots it also
saves the page as pictures: on a desktop, and on a phone in dark mode with the solutions open.
"""

import argparse
import io
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from PIL import Image

from musselbook.publish._chromium import launch
from musselbook.publish._equations import MENTION

# Calls that only lay out the page or keep the ledger.
PLUMBING = re.compile(
    r"(?m)^(?:from|import) .*|\bledger\.\w+|\bax\w*\.\w+"
    r"|(?<![\w.])(?:check|say|show|derive|equations|table|panels|sliders|Ledger|Explorer)\("
)

# On a phone: a verdict, or a cell that names a winner, past the edge of the screen or of its box.
OUT_OF_SIGHT = """() => {
  const winner = (cell) =>
    /winner|wins|verdict|outcome/i.test(cell.closest("table").rows[0].cells[cell.cellIndex]?.textContent);
  const cells = [...document.querySelectorAll("article td")].filter(winner);
  const right = (e) => e?.getBoundingClientRect().right ?? innerWidth;
  const edge = (e) => Math.min(innerWidth, right(e.closest(".scrolls")));
  return [...document.querySelectorAll("article .verdict"), ...cells]
    .filter((e) => e.checkVisibility() && right(e) > edge(e) + 1)
    .map((e) => e.textContent.trim().slice(0, 40));
}"""

# Text outside code and typeset formulas, where no TeX or MyST should be left.
LEFT_OVER = r"""() => {
  const copy = document.querySelector("article").cloneNode(true);
  copy.querySelectorAll("pre, code, script, style, mjx-container").forEach((e) => e.remove());
  return copy.textContent.match(/.{0,30}(?:\$|\\[a-zA-Z([]|:::|\*\*|\]\().{0,30}/g) ?? [];
}"""


@cache
def read(path):
    """A page, without its formulas' glyphs or its code's colours, which are most of its bulk."""
    text = re.sub(r"<mjx-container.*?</mjx-container>", " ", path.read_text("utf-8"), flags=re.S)
    text = re.sub(r"(?s)<pre>.*?</pre>", lambda code: re.sub("</?span[^>]*>", "", code[0]), text)
    return BeautifulSoup(text, "html.parser")


@cache
def anchors(path):
    return {tag["id"] for tag in read(path).select("[id]")}


def exists(page, link):
    url = urlsplit(link)
    target = (page.parent / unquote(url.path)).resolve() if url.path else page
    return target.is_file() and (not url.fragment or unquote(url.fragment) in anchors(target))


def unfolded_plumbing(page):
    code = page.select(".highlight-python:not(details.code *)")
    return [found for block in code for found in PLUMBING.findall(block.text)]


def unlinked_equations(page):
    """Mentions of an equation that its part does not display. A claim may name any."""
    prose = [t for t in page.find_all(string=MENTION) if not t.find_parent(["a", "pre", "summary"])]
    named = ("claim", "faults", "ledger")
    return [m[0] for t in prose if not t.find_parent(class_=named) for m in MENTION.finditer(t)]


def uncomputed_solutions(page):
    return [e["id"] for e in page.select(".exercise") if not e.select(".solution details.code")]


def photograph(page, stem, columns, height):
    """Save the page in strips, several to a picture."""
    page.add_style_tag(content=".bd-header-article, #pst-back-to-top {display: none !important}")
    page.add_style_tag(content=f"article {{margin-bottom: {height}px}}")
    page.set_viewport_size({"width": page.viewport_size["width"], "height": height})
    scroll = "(top) => scrollTo({ top, behavior: 'instant' })"
    page.evaluate(scroll, 0)
    box = page.locator("article").bounding_box()
    x, width, bottom = max(0, box["x"] - 8), int(box["width"]) + 16, box["y"] + box["height"]
    tops = range(0, int(bottom), height)
    for first in range(0, len(tops), columns):
        chosen = tops[first : first + columns]
        sheet = Image.new("RGB", ((width + 6) * len(chosen), height), "grey")
        for i, y in enumerate(chosen):
            page.evaluate(scroll, y)
            clip = {"x": x, "y": 0, "width": width, "height": height}
            strip = Image.open(io.BytesIO(page.screenshot(clip=clip)))
            sheet.paste(strip, ((width + 6) * i, 0))
        sheet.save(path := f"{stem}-{first // columns + 1}.png")
        print(path)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("site", type=Path)
    parser.add_argument("pages", nargs="+")
    parser.add_argument("--shots", type=Path)
    args = parser.parse_args()
    paths = [path for name in args.pages for path in sorted(args.site.glob(f"{name}*.html"))]
    with launch() as browser:
        for path in paths:
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(path.resolve().as_uri())
            page.wait_for_selector("html[data-typeset]")
            stem = args.shots and args.shots / f"{path.parent.name}-{path.stem}"
            if stem:
                args.shots.mkdir(parents=True, exist_ok=True)
                photograph(page, f"{stem}-desktop", 2, 1500)
            page.emulate_media(color_scheme="dark")
            page.set_viewport_size({"width": 390, "height": 800})
            page.evaluate("document.querySelectorAll('.solution').forEach((e) => (e.open = true))")
            page.wait_for_timeout(600)
            text = read(path).article
            faults = {
                "code that should be folded": unfolded_plumbing(text),
                "mentions of equations that are not displayed": unlinked_equations(text),
                "solutions that compute nothing": uncomputed_solutions(text),
                "markup left as text": page.evaluate(LEFT_OVER),
                "off a phone's screen": page.evaluate(OUT_OF_SIGHT),
                "wider than a phone": page.evaluate("document.documentElement.scrollWidth > 390"),
            }
            print(
                path.stem, {kind: found for kind, found in faults.items() if found} or "is in order"
            )
            if stem:
                photograph(page, f"{stem}-phone", 5, 1700)
            page.close()


if __name__ == "__main__":
    main()
