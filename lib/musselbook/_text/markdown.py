"""Markdown for notebooks and for the build, which is quicker without loading ``display``."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp


def markdown_table(header: Sequence[Any], rows: Iterable[Sequence[Any]], digits: int = 5) -> str:
    """A Markdown table. Floats get ``digits`` significant digits; expressions are typeset."""

    def cell(value: Any) -> str:
        if isinstance(value, sp.Basic | sp.MatrixBase):
            return rf"$\displaystyle {sp.latex(value)}$".replace("|", r"\vert ")
        if isinstance(value, complex):
            return f"{value:.{digits}g}".replace("j", "i") if value.imag else cell(value.real)
        return f"{value:.{digits}g}" if isinstance(value, float) else str(value).replace("|", r"\|")

    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def fold(summary: str, body: str, kind: str = "fold") -> str:
    """Markdown that stays hidden until its summary is clicked."""
    return f'<details class="{kind}"><summary>{summary}</summary>\n\n{body}\n\n</details>'
