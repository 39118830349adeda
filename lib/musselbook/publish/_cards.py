"""A claim on a page: a small mark that opens its evidence, or an open box."""

from collections.abc import Iterable, Mapping
from typing import Any

from musselbook._ledger import details
from musselbook._text.labels import runs
from musselbook._text.markdown import fold

# What an open box keeps folded.
_MINOR = ("Method", "Revised")


def badge(verdict: str) -> str:
    """A verdict as a coloured word."""
    return f'<span class="verdict verdict-{verdict}">{verdict}</span>'


def grade(claim: Mapping[str, Any]) -> str:
    """A claim's impact, if it has one, and its kind of evidence."""
    words = {"conclusion": "changes a conclusion", "number": "changes a number", "none": "slip"}
    impact, evidence = claim["impact"], claim["evidence"]
    parts = [
        impact and f'<span class="impact impact-{impact}">{words[impact]}</span>',
        evidence and f'<span class="evidence">{evidence}</span>',
    ]
    return " ".join(filter(None, parts))


def card(claim: Mapping[str, Any], link: str, *, folded: bool = False) -> str:
    """A claim as a box. Its id is the text of ``link``."""
    head = f'{badge(claim["verdict"])} <span class="where">{claim["where"]}</span>'
    name = f'{grade(claim)} <a class="claim-id" href="{link}">{claim["id"]}</a>'
    url = claim.get("report")
    report = f' <a class="report-error" href="{url}">Report an error</a>' if url else ""
    printed, computed, *rest = details(claim)
    sides = "".join(f":::{{div}} side\n{_fields([side])}\n:::\n" for side in (printed, computed))
    body = f"{claim['statement']}\n\n::::{{div}} sides\n{sides}::::\n\n"
    if folded:
        slip = " (a slip)" * (claim["impact"] == "none")
        # Markdown is not read inside a summary, so its little mathematics becomes HTML.
        where = "".join(f"<{tag}>{t}</{tag}>" if tag else t for tag, t in runs(claim["where"]))
        text = fold(
            f"{badge(claim['verdict'])} {where}{slip}",
            f"{body}{_fields(rest)}\n\n{name}{report}",
            "evidence-fold",
        )
    else:
        minor = fold("How we checked", _fields(field for field in rest if field[0] in _MINOR))
        major = _fields(field for field in rest if field[0] not in _MINOR)
        text = f"{head} {name}\n\n{body}{major}\n\n{minor}\n\n{report}"
    shape = "mark" if folded else "box"
    return f":::::{{div}} claim claim-{claim['verdict']} {shape}\n{text}\n:::::"


def _fields(fields: Iterable[tuple[str, str]]) -> str:
    return "\n\n".join(f"{label}\n: " + text.replace("\n", "\n  ") for label, text in fields)
