"""Showing each verdict in a notebook."""

from functools import cache
from importlib.metadata import version as installed
from typing import Any

from musselbook._ledger import FIRST_VERSION, Claim, Judge, details, is_prominent
from musselbook._support.address import Repository
from musselbook._support.errors import require_known
from musselbook._support.sources import ROOT
from musselbook._text.links import anchor
from musselbook._text.markdown import fold
from musselbook.display._text import emit
from musselbook.papers import _PAPERS


class Ledger(Judge):
    """A paper's claims. Each method computes a verdict, shows it, and raises if it has changed.

    A claim that holds is ``reproduced``, or ``conditional`` if it states an assumption. One that
    fails is ``undetermined`` if our copy of the paper is in doubt, ``corrected`` if its stated
    correction holds, ``undetermined`` if it names something missing from the paper that could
    explain the failure, and otherwise ``refuted``. Each method's ``because`` is whether the stated
    reason for a failure, such as a counterexample, was confirmed. If not, the notebook stops.

    ``version`` is that of the book for which the notebook was written. A claim that has been
    revised since is judged as it stood then, and shown with a note.
    """

    def __init__(self, paper: str, *, version: str = FIRST_VERSION) -> None:
        require_known("paper", paper, _PAPERS)
        super().__init__(ROOT / "notebooks" / paper, version)

    def _judged(self, record: dict[str, Any], current: Claim | None) -> None:
        grades = [record["impact"] and f"impact: {record['impact']}", record["evidence"]]
        head = f"<b>{record['verdict']}</b> · {record['where']}"
        parts = [record["statement"]]
        parts += [f"**{label}**\n\n{text}" for label, text in details(record)]
        url = _repository().slug and _repository().report(record["id"], installed("musselbook"))
        footer = [f"`{record['id']}`", *grades, url and f"[Report an error]({url})"]
        parts.append(" · ".join(filter(None, footer)))
        if current:
            parts.insert(
                0,
                f"**The book has revised this claim since this notebook was written, and its "
                f"verdict is now *{current.verdict}*.** {current.revised} The old check follows.",
            )
        if current or is_prominent(record):
            card = "\n\n".join([anchor(record["id"]) + head, *parts])
            card = "\n".join(f"> {line}" for line in card.splitlines())
        else:
            card = fold(f"{anchor(record['id'])}<small>{head}</small>", "\n\n".join(parts))
        emit({"text/markdown": card}, kind="claim", **record)


@cache
def _repository() -> Repository:
    config = ROOT / "_config.yml"
    return Repository.read(config) if config.is_file() else Repository()
