"""What an exported model says to people: its source, and our corrections to the paper."""

from collections.abc import Iterable
from functools import cache
from html import escape

from musselbook._ledger import read_claims
from musselbook._support.sources import ROOT
from musselbook.exchange.archives._credits import CREATOR, LICENCE, is_ours, paper_of, taxa
from musselbook.model import Model


def xhtml(paragraphs: Iterable[str], items: Iterable[str] = ()) -> str:
    """Plain paragraphs and a list, as the notes of an SBML or SED-ML element."""

    def tagged(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag}>{escape(' '.join(t.split()))}</{tag}>" for t in texts if t)

    listed = tagged("li", items)
    body = tagged("p", paragraphs) + (f"<ul>{listed}</ul>" if listed else "")
    return f'<body xmlns="http://www.w3.org/1999/xhtml">{body}</body>'


def model_notes(model: Model) -> str:
    """The title, the citation, how to read the file, and each claim that needed a correction."""
    paragraphs = [
        model.title,
        model.citation and f"Source: {model.citation}",
        f"Written by musselbook from its model {model.name}. Time: {model.time_unit}.",
    ]
    if species := taxa(model):
        paragraphs.append(f"Species: {', '.join(species)}.")
    if is_ours(model):
        paragraphs.append(f"Encoded by: {CREATOR}, not the paper's authors. Licence: {LICENCE}.")
    if model.kind == "map":
        paragraphs.append(
            "This is a map. One event applies it half-way between whole times, so that the state "
            "at time n is the n-th iterate, in whichever order a simulator takes events and output."
        )
    paragraphs += [
        f"A share of {total} is zero where {total} is zero: the divisor is the sum of its "
        "parts' absolute values and a number far below any population."
        for total in model.vanishing
    ]
    corrections = _corrections(paper) if (paper := paper_of(model)) else ()
    if corrections:
        paragraphs.append(
            "Our corrections to the paper follow. They are ours, not its authors', and not all of "
            "them touch this model. The book gives the evidence under each id. Formulas between "
            "dollar signs are TeX."
        )
    return xhtml(paragraphs, corrections)


@cache
def _corrections(paper: str) -> tuple[str, ...]:
    return tuple(
        f"{claim.where} ({claim.id}). The paper: {claim.statement} "
        f"Correction: {claim.correction} Effect: {claim.effect}"
        for claim in read_claims(ROOT / "notebooks" / paper)[1].values()
        if claim.verdict == "corrected"
    )
