"""Drop the theme's rules for classes that no page can have. A browser would try them all."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

_SHEETS = (
    "styles/pydata-sphinx-theme.css",
    "styles/sphinx-book-theme.css",
    "sphinx-design.min.css",
)
_STRING = r""""[^"\n]*"|'[^'\n]*'"""
# A comment, a statement, or a rule with no other inside it.
_ITEM = re.compile(
    rf"/\*.*?\*/|((?:[^{{}};\"'/]|{_STRING})*+)(?:\{{(?:[^{{}}\"']|{_STRING})*+\}}|.)", re.DOTALL
)
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\]]*\]")


class Classes:
    """The classes on some pages, and any that their scripts name or could put together."""

    def __init__(self, pages: Iterable[str], scripts: Iterable[str]) -> None:
        written, code = set(), list(scripts)
        for page in pages:
            written.update(re.findall(r"""class=["']([^"']*)""", page))
            code += re.findall(r"(?s)<script.*?</script>", page)
        text = "\n".join(code)
        self._whole = {*" ".join(written).split(), *re.findall(r"[\w-]+", text)}
        self._stems = tuple({*re.findall(r"""(?<![\w-])(\w[\w-]*-)(?:\$\{|["'] *\+)""", text)})

    def __contains__(self, name: str) -> bool:
        return name in self._whole or name.startswith(self._stems)


def pruned(sheet: str, classes: Classes) -> str:
    """A rule goes only if each of its selectors needs a class that is missing."""

    def kept(item: re.Match[str]) -> str:
        selectors = item[1] or ""
        if not item[0].endswith("}") or item[0].count("{") != 1 or re.search(r"[@\\]", selectors):
            return item[0]
        while _BRACKETS.search(selectors):  # :not(.a) and :is(.a, b) do not need .a
            selectors = _BRACKETS.sub("", selectors)
        needs = (re.findall(r"\.([a-zA-Z_-][\w-]*)", each) for each in selectors.split(","))
        return item[0] * any(all(name in classes for name in names) for names in needs)

    return _ITEM.sub(kept, sheet)


def prune(static: Path, classes: Classes) -> dict[str, str]:
    """Prune the sheets in place, and give each one's digest, with which pages must ask for it."""
    digests = {}
    for name in _SHEETS:
        text = pruned((static / name).read_text(encoding="utf-8"), classes)
        (static / name).write_text(text, encoding="utf-8")
        digests[name] = hashlib.sha256(text.encode()).hexdigest()[:8]
    return digests
