"""Links that work on the site and in Jupyter.

The site finds a label wherever it is: [text](#label). Jupyter needs the file as well, so a
notebook's source has [text](../lim/03_equilibria.ipynb#label). A prose page is ../method.md there,
which is where `musselbook lab` puts it.
"""

import posixpath
import re
from functools import cache
from pathlib import Path

from musselbook._support.sources import ROOT

# The text may hold one level of brackets, as a formula can.
_LINK = re.compile(
    r"\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"\((?=[^)])(?P<file>[\w./-]+\.(?:ipynb|md))?(?:#(?P<label>[\w-]+))?\)"
)
_ANCHOR = re.compile(r'<a id="([\w-]+)"></a>')
_LABEL = re.compile(r"(?m)^\(([\w-]+)\)=$")
# A claim, a figure or an explorer is where its name is first spelled as an argument.
_NAME = re.compile(r'(?<!printed\()"([a-z]+(?:-[a-z0-9]+)+)"')


def anchor(label: str) -> str:
    """A place that a link can lead to in Jupyter."""
    return f'<a id="{label}"></a>'


@cache
def labels(root: Path = ROOT) -> dict[str, str]:
    """Each label's file, from the folder of notebooks."""
    found: dict[str, str] = {}
    for path in sorted(root.glob("notebooks/*/*.py"), reverse=True):
        text, part = path.read_text(encoding="utf-8"), path.parent.name
        own = [name for name in _NAME.findall(text) if name.startswith(f"{part}-")]
        found |= dict.fromkeys([*own, *_ANCHOR.findall(text)], f"{part}/{path.stem}.ipynb")
    for path in sorted(root.glob("book/*.md")):
        found |= dict.fromkeys(_LABEL.findall(path.read_text(encoding="utf-8")), path.name)
    return found


def for_jupyter(text: str, here: str = "*/*") -> str:
    """With the file in each link to a label. ``here`` is the text's own file, if that is known."""

    def located(link: re.Match[str]) -> str:
        if not (file := labels().get(link["label"])):
            return link[0]
        path = "" if file == here else posixpath.relpath(f"/{file}", posixpath.dirname(f"/{here}"))
        return f"[{link['text']}]({path}#{link['label']})"

    return _LABEL.sub(lambda label: f"{anchor(label[1])}\n", _LINK.sub(located, text))


def for_site(text: str) -> str:
    """A notebook's Markdown, with its links and anchors in MyST."""

    def labelled(link: re.Match[str]) -> str:
        text, file, label = link.groups()
        if label in labels() or not file:
            return f"[{text}](#{label})"
        if label:  # an equation or an exercise, whose anchor belongs to its page
            return f'<a href="{posixpath.splitext(file)[0]}.html#{label}">{text}</a>'
        return f"[{text}]({'../' * file.endswith('.md')}{file})"

    return _ANCHOR.sub(r"(\1)=", _LINK.sub(labelled, text))


def for_download(text: str, source: Path, site: str) -> str:
    """For a notebook that is alone: links lead to the site or, if that has no address, are text."""

    def outward(link: re.Match[str]) -> str:
        text, file, label = link.groups()
        if not file or not site:
            return text if file else link[0]
        page = posixpath.normpath(posixpath.join(source.parent.name, posixpath.splitext(file)[0]))
        folder = "notebooks/" * file.endswith(".ipynb")
        return f"[{text}]({site}/{folder}{page}.html{f'#{label}' if label else ''})"

    return _LINK.sub(outward, text)
