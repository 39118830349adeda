"""The views of the ledger: scorecards, the full list, and the pages of corrections.

Each leads with the distinct faults that change a conclusion. Slips come last, folded.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from musselbook._ledger import FAULTY, IMPACTS, VERDICTS, Record, faults
from musselbook._text.markdown import fold, markdown_table
from musselbook.papers import _PAPERS
from musselbook.publish._cards import badge, card, grade

AUTHORSHIP = (
    "AI models wrote this book: its text, its code and its transcriptions of the papers. "
    "The papers' authors have not reviewed it."
)
HEADINGS = {
    "conclusion": "Faults that change a conclusion",
    "": "Faults with no grade",
    "number": "Faults that change a number, and no conclusion",
    "none": "Slips that change nothing",
}
Claims = Sequence[Record]


def link(claim: Record, up: str) -> str:
    """A claim's id, as a link to its computation."""
    return f'<a class="claim-id" href="{up}{claim["page"]}">{claim["id"]}</a>'


def line(text: str) -> str:
    """Markdown that fits in a table's cell or a list's item."""
    return " ".join(text.split())


def bullets(items: Iterable[str]) -> str:
    """A Markdown list."""
    return "\n".join(f"- {line(item)}" for item in items)


def headline(fault: Claims) -> str:
    """What is wrong, in a sentence."""
    return line(fault[0]["headline"] or fault[0]["correction"] or fault[0]["effect"])


def tally(claims: Claims) -> str:
    """What holds, and how many distinct faults there are, in a paragraph."""
    counts = Counter(claim["verdict"] for claim in claims)
    failed, distinct = sum(counts[v] for v in FAULTY), sum(map(len, faults(claims).values()))
    parts = [f"We checked {len(claims)} results, and {counts['reproduced']} hold as printed."]
    if n := counts["conditional"]:
        parts.append(f"Another {n} {'holds' if n == 1 else 'hold'} under a stated assumption.")
    if n := counts["undetermined"]:
        parts.append(f"We could not decide {n}, which we do not count against the paper.")
    if failed:
        rest = "The other one fails" if failed == 1 else f"The other {failed} fail"
        parts.append(f"{rest}, through {distinct} distinct fault{'s' * (distinct > 1)}.")
    return " ".join(parts)


def assumptions(claims: Claims, up: str) -> str:
    """Each assumption once, with the claims that rest on it."""
    assumed: dict[str, list[str]] = {}
    for claim in claims:
        if claim["verdict"] == "conditional":
            place = f"{claim['where']}, {link(claim, up)}"
            assumed.setdefault(line(claim["assumption"]), []).append(place)
    return bullets(f"{text} ({'; '.join(places)})" for text, places in assumed.items())


def _by_paper(claims: Claims) -> dict[str, Claims]:
    papers = dict.fromkeys(claim["paper"] for claim in claims)
    return {paper: [claim for claim in claims if claim["paper"] == paper] for paper in papers}


def _headlines(group: Sequence[Claims], up: str) -> str:
    def place(claim: Record) -> str:
        return f'<a class="evidence" href="{up}{claim["page"]}">{claim["where"]}</a>'

    return bullets(f"{headline(fault)} {place(fault[0])}" for fault in group)


def _gravest(claims: Claims, up: str) -> str:
    """For several papers, the faults that change a conclusion."""
    parts = []
    for paper, own in _by_paper(claims).items():
        listed = _headlines(faults(own)["conclusion"], up)
        parts.append(f"**{_PAPERS[paper]}**" + (f"\n\n{listed}" if listed else ": none."))
    return ":::{div} faults\n" + "\n\n".join(parts) + "\n:::"


def _counts(claims: Claims, up: str) -> str:
    rows = []
    for paper, own in _by_paper(claims).items():
        counts = Counter(claim["verdict"] for claim in own)
        start = f'<a href="{up}ledger.html?paper={paper}'
        cells = [f'{start}&amp;verdict={v}">{counts[v]}</a>' if counts[v] else 0 for v in VERDICTS]
        name = f'<a href="{up}notebooks/{paper}/00_overview.html">{_PAPERS[paper]}</a>'
        rows.append([name, *cells, f'{start}">{counts.total()}</a>'])
    table = markdown_table(["Paper", *map(badge, VERDICTS), "All"], rows)
    return fold("The count of each verdict", f":::{{div}} scorecard\n{table}\n:::")


def scorecard(claims: Claims, up: str) -> str:
    """For one paper, its faults by impact. For several, only the gravest, and then the counts."""
    papers = _by_paper(claims)
    if len(papers) != 1:
        return f"{_gravest(claims, up)}\n\n{_counts(claims, up)}" if papers else ""
    parts, graded = [tally(claims)], faults(claims)
    if not graded["conclusion"] and not graded[""]:
        parts.append("**No fault changes a conclusion.**")
    for impact, group in graded.items():
        if group and impact in ("conclusion", ""):
            parts += [f"**{HEADINGS[impact]}**", _headlines(group, up)]
        elif group:
            parts.append(fold(f"{HEADINGS[impact]} ({len(group)})", _headlines(group, up)))
    return "::::{div} faults box\n" + "\n\n".join([*parts, _counts(claims, up)]) + "\n::::"


def ledger(claims: Claims, up: str) -> str:
    """Every claim: the faults that matter, then the rest in reading order, then the slips."""

    def table(paper: str, chosen: Iterable[Record]) -> str:
        rows = [
            (
                f"{claim['where']}<br>{link(claim, up)}",
                line(claim["statement"]),
                f"{badge(claim['verdict'])} {grade(claim)}",
            )
            for claim in chosen
        ]
        text = markdown_table(("Where", "Claim", "Verdict"), rows)
        return f":::{{div}} ledger ledger-{paper}\n{text}\n:::"

    parts = [f"## {HEADINGS['conclusion']}", _gravest(claims, up)]
    for paper, own in _by_paper(claims).items():
        *graver, slips = ([c for fault in group for c in fault] for group in faults(own).values())
        rest = [claim for claim in own if claim["verdict"] not in FAULTY]
        parts += [f"## {_PAPERS[paper]}", table(paper, [*(c for g in graver for c in g), *rest])]
        if slips:
            parts.append(fold(HEADINGS[IMPACTS[-1]], table(paper, slips)))
    return "\n\n".join(parts)


def corrections(claims: Claims, up: str) -> str:
    """All that does not hold as printed, for the paper's authors."""

    def cards(chosen: Iterable[Record]) -> list[str]:
        return [card(claim, up + claim["page"]) for claim in chosen]

    def shown(fault: Claims) -> str:
        parts = [f"**{headline(fault)}**"] if fault[0]["headline"] else []
        parts += cards(fault[:1])
        if len(fault) > 1:
            summary = f"The same fault explains {len(fault) - 1} more"
            parts.append(fold(summary, "\n\n".join(cards(fault[1:]))))
        return "\n\n".join(parts)

    graded = {impact: list(map(shown, group)) for impact, group in faults(claims).items()}
    slips = graded.pop(IMPACTS[-1])
    graded["conclusion"] = graded["conclusion"] or ["We found none."]
    undecided = [claim for claim in claims if claim["verdict"] == "undetermined"]
    sections = {HEADINGS[impact]: parts for impact, parts in graded.items()} | {
        "Questions for the authors": cards(c for c in undecided if not c["extraction"]),
        "Where our copy may be at fault": cards(c for c in undecided if c["extraction"]),
        "What we had to assume": [assumptions(claims, up)],
        HEADINGS[IMPACTS[-1]]: [fold(f"Show all {len(slips)}", "\n\n".join(slips))] * bool(slips),
    }
    text = (
        f"## {title}\n\n" + "\n\n".join(parts) for title, parts in sections.items() if any(parts)
    )
    return "\n\n".join([f"**{AUTHORSHIP}**", tally(claims), *text])
