"""Typeset formulas while building, so that a page needs no script for them and nothing moves."""

import json
import re
import shutil
from base64 import b64encode
from contextlib import suppress
from functools import cached_property
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from musselbook._support.errors import InputError

_PACKAGE = distribution("sphinx-mathjax-offline")
_MATHJAX = Path(str(_PACKAGE.locate_file("sphinx-mathjax-offline/static/mathjax")))
_PARTS = (
    "core",
    "adaptors/liteDOM",
    "input/tex-full",
    "output/chtml",
    "output/chtml/fonts/tex",
    "a11y/assistive-mml",
)
_SETTINGS = """var MathJax = {
  tex: {packages: ["base", "ams", "boldsymbol"], formatError(_, e) { throw Error(e.message); }},
  chtml: {fontURL: "mathjax", adaptiveCSS: false, displayAlign: "left"},
  startup: {typeset: false},
};"""
_START = f"""MathJax.loader.preLoad(...{json.dumps(_PARTS)});
MathJax.config.startup.ready();
const page = MathJax.startup.adaptor;
function typeset(tex, display) {{
  MathJax.texReset();
  return page.outerHTML(MathJax.tex2chtml(tex, {{display}}));
}}"""
_NEEDLESS = re.compile(r' (?:xmlns="[^"]*"|unselectable="on"|data-mjx-\w+="[^"]*")')
_BASELINE_FONT = "mathjax/MathJax_Zero.woff"
_GLYPH = re.compile(r"mjx-c([0-9A-F]+)\b")


class Typesetter:
    """MathJax, run in an embedded JavaScript engine. ``memory`` keeps its work between builds."""

    def __init__(self, memory: Path) -> None:
        self._memory = memory
        self._key = [_PACKAGE.version, _SETTINGS, _START, _NEEDLESS.pattern]
        self._known: dict[str, str] = {}
        self._used: dict[str, str] = {}
        with suppress(OSError, ValueError):
            key, known = json.loads(memory.read_bytes())
            self._known = known if key == self._key else {}

    @cached_property
    def _engine(self) -> Any:
        from py_mini_racer import MiniRacer

        engine = MiniRacer()
        files = ((_MATHJAX / f"{part}.js").read_text("utf-8") for part in ("startup", *_PARTS))
        for script in (_SETTINGS, *files, _START):
            engine.eval(f"{script}\n;0")
        return engine

    def html(self, tex: str, *, display: bool) -> str:
        """A formula, with MathML inside it for screen readers."""
        from py_mini_racer import JSEvalException

        key = f"{int(display)}{tex}"
        if key not in self._known:
            try:
                self._known[key] = _NEEDLESS.sub("", self._engine.call("typeset", tex, display))
            except JSEvalException as error:
                cause = str(error).splitlines()[0].rpartition("Error: ")[2]
                raise InputError(f"cannot typeset {tex.strip()}: {cause}") from None
        self._used[key] = self._known[key]
        return self._known[key]

    def finish(self, static: Path) -> None:
        """Write the fonts, and a style sheet that has only the glyphs in use."""
        shutil.copytree(
            _MATHJAX / "output/chtml/fonts/woff-v2", static / "mathjax", dirs_exist_ok=True
        )
        glyphs = set(_GLYPH.findall("".join(self._used.values())))
        rules = self._engine.eval("page.textContent(MathJax.chtmlStylesheet())").split("\n\n")
        kept = (" ".join(rule.split()) for rule in rules if set(_GLYPH.findall(rule)) <= glyphs)
        # This tiny font sets every glyph's baseline, so the lines would move if it came late.
        zero = b64encode((static / _BASELINE_FONT).read_bytes()).decode()
        style = "\n".join(kept).replace(_BASELINE_FONT, f"data:font/woff;base64,{zero}")
        (static / "mathematics.css").write_text(style, encoding="utf-8")
        self._memory.write_text(json.dumps([self._key, self._known]), encoding="utf-8")

    def close(self) -> None:
        """Stop the engine, whose thread would keep the process alive."""
        if "_engine" in vars(self):
            self._engine.close()
