"""Prose, mathematics and tables whose content comes from the computation."""

import base64
import html
import inspect
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from IPython.display import display

from musselbook._text.links import for_jupyter
from musselbook._text.markdown import fold, markdown_table
from musselbook.model import Model


def emit(bundle: Mapping[str, str], **record: Any) -> None:
    """Show an output. The record travels in its metadata, where the build finds it."""
    data = {k: for_jupyter(v) if k == "text/markdown" else v for k, v in bundle.items()}
    display(data, raw=True, metadata={"musselbook": record} if record else {})


def say(markdown: str) -> None:
    """Show a paragraph of Markdown."""
    text = inspect.cleandoc(markdown)
    emit({"text/markdown": text, "text/plain": text})


def tex(expression: Any) -> str:
    """LaTeX for an expression or matrix; a string is taken to be LaTeX already."""
    return expression if isinstance(expression, str) else sp.latex(expression)


def numbered(formula: str, number: str) -> str:
    """A displayed formula in Markdown, with the paper's number if it has one."""
    return f"$$\n{formula}" + (number and rf" \tag{{{number}}}") + "\n$$"


def equations(sides: Mapping[Any, Any], *, number: str = "") -> None:
    """Show aligned equations, from a mapping of left sides to right sides."""
    rows = r" \\[1ex] ".join(f"{tex(left)} &= {tex(right)}" for left, right in sides.items())
    say(numbered(rf"\begin{{aligned}} {rows} \end{{aligned}}", number))


def table(header: Sequence[Any], rows: Iterable[Sequence[Any]], digits: int = 5) -> None:
    """Show a table. Text is Markdown, floats get ``digits`` digits and expressions are typeset."""
    say(markdown_table(header, rows, digits))


def parameter_table(model: Model) -> None:
    """Show a model's parameters: symbol, name in code, meaning, value, unit and source."""
    rows = [
        (p.symbol, f"`{p.name}`", p.meaning, p.value, p.unit, p.source) for p in model.parameters
    ]
    table(("Symbol", "In code", "Meaning", "Value", "Unit", "Source"), rows)


def check(holds: Any, statement: str, *, folded: bool = False) -> None:
    """Show one of the book's own results, or stop the notebook if it does not hold.

    If the prose has said it already, ``folded`` shows only a mark that opens the statement.
    """
    if not holds:
        raise AssertionError(f"this no longer holds: {statement}")
    text = " ".join(statement.split())
    shown = fold("<small>✓ checked</small>", text) if folded else f"{text} <small>✓ checked</small>"
    emit({"text/markdown": shown}, kind="check", statement=text, folded=folded)


def download(filename: str, content: bytes, label: str) -> None:
    """Offer a file. The site publishes it as ``downloads/<filename>``."""
    data = base64.b64encode(content).decode()
    link = (
        f'<a download="{html.escape(filename)}" href="data:;base64,{data}">{html.escape(label)}</a>'
    )
    emit({"text/html": link}, kind="file", filename=filename, label=label, data=data)
