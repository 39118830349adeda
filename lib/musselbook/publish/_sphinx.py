"""A Sphinx extension: typeset formulas, light pages, and nothing that needs the network."""

import html
import json
import re
import sys
from contextlib import closing
from pathlib import Path
from typing import Any, NoReturn, cast

from docutils import nodes
from docutils.utils import new_document
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

from musselbook._support.errors import BuildError, InputError
from musselbook.papers import _PAPERS
from musselbook.publish import _equations
from musselbook.publish._mathematics import Typesetter
from musselbook.publish._search import sections

# What Jupyter Book and its theme load on every page, and this book has no use for. The icons have
# a font as well as a script; Thebe's scripts fail here, and name another host.
_UNUSED = re.compile(
    r"thebe|kernelName =|toggle(button|Hint|OpenOnPrint)|design-tabs|mystnb\.|fontawesome\.js"
    r"|searchtools|language_data|searchindex|sphinx_highlight",
    re.IGNORECASE,
)
_ASSET = re.compile(r"<script.*?</script>|<link [^>]*>", re.DOTALL)


def _typeset(writer: Any, node: Any, *, display: bool) -> str:
    try:
        return writer.builder.typesetter.html(node.astext(), display=display)
    except InputError as error:
        getLogger(__name__).warning(str(error), location=writer.builder.current_docname)
        return html.escape(node.astext())


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(f'<span class="math">{_typeset(writer, node, display=False)}</span>')
    raise nodes.SkipNode


def _displayed(writer: Any, node: nodes.math_block) -> None:
    text = writer.starttag(node, "div", "", CLASS="math")
    text += f"{_typeset(writer, node, display=True)}</div>"
    if name := node.get("anchor"):
        number = f'<a class="equation-number" href="#{name}">({html.escape(node["tag"])})</a>'
        text = f'<div class="equation" id="{name}">{text}{number}</div>'
    writer.body.append(text)
    raise nodes.SkipNode


def _start(app: Sphinx) -> None:
    memory = Path(app.srcdir).with_name("formulas.json")
    vars(app.builder).update(typesetter=Typesetter(memory), entries=[])
    # Sphinx's own search index is not used, so it is spared the text.
    feed = cast(Any, app.builder).index_page
    vars(app.builder)["index_page"] = lambda page, _, title: feed(page, new_document(""), title)


def _index(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if page == "search":
        app.add_js_file("../search-index.js", loading_method="defer")
    elif "body" in context:
        entry = {"page": f"{page}.html", "part": _part(page), "sections": sections(context["body"])}
        vars(app.builder)["entries"].append(entry)


def _part(page: str) -> str:
    names = _PAPERS | {"beyond": "Past the papers", "tools": "The tools"}
    return next((names[step] for step in page.split("/") if step in names), "")


def _finish(app: Sphinx, error: Exception | None) -> None:
    typesetter, site = vars(app.builder)["typesetter"], Path(app.outdir)
    with closing(typesetter):
        if error:
            return
        typesetter.finish(site / "_static")
    entries = json.dumps(vars(app.builder)["entries"], ensure_ascii=False)
    (site / "search-index.js").write_text(f"window.bookIndex = {entries};", encoding="utf-8")
    for page in (*app.env.found_docs, "search", "genindex"):
        path = site / f"{page}.html"
        path.write_text(_trimmed(path.read_text(encoding="utf-8"), path), encoding="utf-8")


def _trimmed(text: str, path: Path) -> str:
    def sized(image: re.Match[str]) -> str:
        """A browser keeps room for a picture only if it is told its size."""
        with Image.open(path.parent / image[1]) as picture:
            return f'{image[0]} width="{picture.width}" height="{picture.height}"'

    text = _ASSET.sub(lambda asset: "" if _UNUSED.search(asset[0]) else asset[0], text)
    text = re.sub(r'src="([./]*_images/[\w-]+\.png)"', sized, text)
    # A line must not break between a formula and the comma after it.
    text = re.sub(r"(</mjx-container>)</span>([.,;:?)]+)", r"\1\2</span>", text)
    # Folds that share a name open one at a time.
    return re.sub(r'(<li class="toctree-l0[^>]*><details)', r'\1 name="part"', text)


def _build_instead(root: Path, site: Path) -> NoReturn:
    """`jupyter-book build .` has met sources that are not pages yet, so run the whole build."""
    from click import get_current_context

    from musselbook.publish._build import build

    command = get_current_context(silent=True)
    if not (command and command.params.get("builder") == "html" and (root / "book").is_dir()):
        sys.exit("This book is built whole, by `make book`, and printed by `make pdf`.")
    try:
        print(build(site.parent, root=root) / "index.html")
    except (BuildError, InputError, OSError) as error:
        sys.exit(f"musselbook: {error}")
    sys.exit(0)


def setup(app: Sphinx) -> dict[str, bool]:
    if not Path(app.srcdir, "_extra", "claims.json").exists():  # only a staged book has it
        _build_instead(Path(app.srcdir), Path(app.outdir))
    app.add_html_math_renderer("musselbook", (_inline, None), (_displayed, None))
    app.add_css_file("mathematics.css")
    app.connect("builder-inited", _start)
    app.connect("doctree-read", _equations.collect)
    app.connect("doctree-resolved", _equations.link)
    app.connect("html-page-context", _index)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": False, "parallel_write_safe": False}
