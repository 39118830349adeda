"""Turn an executed notebook into a page.

Outputs become MyST, so that claims and figures get anchors and prose joins the search index. The
notebooks themselves stay plain Markdown and Python, which read well in Jupyter.
"""

import ast
import base64
import html
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Any

import nbformat

from musselbook._ledger import is_prominent
from musselbook._support.errors import BuildError
from musselbook._text.links import for_site
from musselbook._text.markdown import fold
from musselbook.publish._cards import card
from musselbook.publish._execute import SOLUTION

# From a notebook's page to the top of the site.
UP = "../../"
_WIDGET = "application/vnd.jupyter.widget-view+json"
_EXERCISE = re.compile(r"### Exercise (\d+)\. (.+) \((pencil|code|interpretation)\)\n")
_MARK = re.compile(r"(\(.*\)=\n)?:+\{div\} .* mark\n")


def write_page(
    name: str,
    notebook: Any,
    stage: Path,
    expand: Callable[[str, str], str],
    buttons: str,
    reports: Mapping[str, str],
) -> None:
    """Write the page into the staged book, and the files that it links to into ``_extra``.

    ``reports`` has the address at which to report an error in each claim.
    """

    def blocks(cells: Sequence[Any]) -> str:
        return "\n\n".join(_blocks(cells, partial(_output, name, stage, reports), expand))

    parts = []
    for first, *rest in _sections(notebook.cells):
        if not first.source.startswith("### Exercise"):
            parts.append(blocks([first, *rest]))
            continue
        title = _EXERCISE.match(first.source)
        question, found, solution = blocks([first, *rest]).partition(SOLUTION)
        if not (title and found):
            raise BuildError(
                f"notebooks/{name}.py: an exercise is headed '### Exercise N. Title (KIND)', "
                f"where KIND is pencil, code or interpretation, and has a '{SOLUTION}'"
            )
        number, words, kind = title.groups()
        parts.append(
            f'<div class="exercise" id="exercise-{number}">\n\n'
            f'**Exercise {number}. {words}** <span class="exercise-kind">{kind}</span>\n\n'
            f"{question[title.end() :]}\n\n{fold('Solution', solution, 'fold solution')}\n\n</div>"
        )
    text = re.sub(r"(?m)^# .*$", lambda h1: f"{h1[0]}\n\n{buttons}\n", "\n\n".join(parts), count=1)
    metadata = {"kernelspec": notebook.metadata.kernelspec, "language_info": {"name": "python"}}
    page = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)], metadata=metadata)
    write(stage / "notebooks" / f"{name}.ipynb", nbformat.writes(page))


def write(path: Path, content: str | bytes) -> None:
    """Write a file, and the folders above it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def _sections(cells: Sequence[Any]) -> list[list[Any]]:
    """The cells, split at each heading other than a solution's."""
    sections: list[list[Any]] = [[]]
    for cell in cells:
        if cell.cell_type != "markdown":
            sections[-1].append(cell)
            continue
        before, *headed = re.split(r"(?m)^(?=#{2,3} )", cell.source)
        sections[-1].append(nbformat.v4.new_markdown_cell(before))
        sections += [[nbformat.v4.new_markdown_cell(text)] for text in headed]
    return sections


def _blocks(
    cells: Sequence[Any], render: Callable[[Any], str], expand: Callable[[str, str], str]
) -> Iterator[str]:
    sources: list[str] = []
    outputs: list[str] = []
    for cell, following in zip_longest(cells, cells[1:]):
        if cell.cell_type != "code":
            yield expand(for_site(cell.source), UP)
            continue
        hidden = _folded(cell)
        sources.append(cell.source)
        outputs += filter(None, map(render, _joined(cell.outputs)))
        # Folded cells share one fold until something more than a mark comes between them.
        if hidden and following and _folded(following) and all(map(_MARK.match, outputs)):
            continue
        code = _code(sources, hidden)
        # No fold should stand in front of an explorer.
        last = hidden and 'class="explorer"' in "".join(outputs)
        yield from [*outputs, code] if last else [code, *outputs]
        sources, outputs = [], []


def _folded(cell: Any) -> bool:
    return cell.cell_type == "code" and "hide-input" in cell.metadata.get("tags", [])


def _joined(outputs: Sequence[Any]) -> Iterator[Any]:
    """Printed text arrives in pieces, whose number depends on the machine's load."""
    for printed, group in groupby(outputs, lambda output: "text" in output):
        pieces = list(group)
        yield from [{"text": "".join(piece["text"] for piece in pieces)}] if printed else pieces


def _code(sources: Sequence[str], hidden: bool) -> str:
    source = "\n\n".join(sources)
    listing = f"````python\n{source}\n````"
    # Code that only says a paragraph gets no mark of its own; the switch still shows it.
    return fold("code", listing, "code" + " quiet" * _only_says(source)) if hidden else listing


def _only_says(source: str) -> bool:
    def says(node: ast.stmt) -> bool:
        call = node.value if isinstance(node, ast.Expr) else None
        return isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("say", "derive")

    return all(map(says, ast.parse(source).body))


def _output(name: str, stage: Path, reports: Mapping[str, str], output: Any) -> str:
    data = output.get("data", {})
    record = output.get("metadata", {}).get("musselbook", {})
    match record.get("kind"):
        case "claim":
            claim = {**record, "report": reports.get(record["id"])}
            box = card(claim, f"#{record['id']}", folded=not is_prominent(record))
            return f"({record['id']})=\n{box}"
        case "figure":
            return _figure(record, base64.b64decode(data["image/png"]), stage)
        case "caption":
            return ""
        case "check":
            mark, statement = '<span class="checked">checked</span>', for_site(record["statement"])
            if record["folded"]:
                return f":::{{div}} check mark\n{fold(mark, statement, 'evidence-fold')}\n:::"
            return f":::{{div}} check\n{statement} {mark}\n:::"
        case "file":
            path = f"downloads/{record['filename']}"
            write(stage / "_extra" / path, base64.b64decode(record["data"]))
            return f'<a href="{UP}{path}" download>{html.escape(record["label"])}</a>'
        case "explorer":
            from musselbook.display.explorer._page import markup

            return f"````{{raw}} html\n{markup(record, stage / '_extra', UP)}\n````"
    if _WIDGET in data:
        return (
            ":::{div} needs-kernel\nThese controls need a running Python. "
            f'<a href="{UP}_sources/notebooks/{name}.ipynb" download>Download this notebook</a> '
            "or see [how to rerun the book](#rerunning).\n:::"
        )
    if "text/markdown" in data:
        return for_site(data["text/markdown"])
    if "text/latex" in data:
        return "$$\n" + data["text/latex"].strip("$") + "\n$$"
    if "image/png" in data:
        raise BuildError(f"notebooks/{name}.py has a picture that did not go through show()")
    text = (output.get("text") or data.get("text/plain", "")).rstrip()
    return f":::{{div}} result\n```text\n{text}\n```\n:::"


def picture(figure: Mapping[str, str], kind: str, anchor: str = "", more: str = "") -> str:
    """A figure with its caption, and ``more`` after that. ``kind`` is its class."""
    alt = figure["alt"].replace("\\", "\\\\").replace('"', '\\"')
    options = f':alt: "{alt}"\n:figclass: {kind}' + (anchor and f"\n:name: {anchor}")
    caption = for_site(figure["caption"])
    return f":::{{figure}} /figures/{figure['name']}.png\n{options}\n\n{caption} {more}\n:::"


def _figure(record: Mapping[str, str], png: bytes, stage: Path) -> str:
    name = record["name"]
    write(stage / "figures" / f"{name}.png", png)
    write(stage / "_extra" / "figures" / f"{name}.csv", record["csv"])
    data = f'<a class="figure-data" href="{UP}figures/{name}.csv" download>Data (CSV)</a>'
    return picture(record, "plot", name, f'{data}<button class="enlarge">Enlarge</button>')
