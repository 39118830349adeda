"""A short replication report on one paper, put together from its overview, claims and figures."""

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import Any

from musselbook._ledger import IMPACTS, faults, records
from musselbook._support.errors import require_known
from musselbook._text.links import for_site
from musselbook._text.markdown import markdown_table
from musselbook.publish._pages import picture
from musselbook.publish._summaries import (
    AUTHORSHIP,
    HEADINGS,
    Claims,
    assumptions,
    bullets,
    headline,
    line,
    link,
    tally,
)

_RERUN = """Every verdict is computed in a notebook. The online book's ledger leads from each id
to its computation. In [the book's sources](#rerunning), with Python 3.11 or later:

```sh
make book    # runs every notebook, and stops if any verdict changes
make lab     # opens them in JupyterLab; this paper's are in notebooks/{paper}
```

Please cite the paper first. For a check or a correction, add "The musselbook developers,
*musselbook: four papers on mussel populations, reproduced*, version {version}", with the claim's
id. Ids are permanent."""


def report(
    paper: str, claims: Claims, notebooks: Mapping[str, Any], figures: Sequence[str], up: str
) -> str:
    """The body of the report, with the named figures."""
    require_known("overview", overview := f"{paper}/00_overview", notebooks)
    drawn = {f["name"]: f for notebook in notebooks.values() for f in records(notebook, "figure")}
    for name in figures:
        require_known("figure", name, drawn)
    held = {c["where"]: c["page"] for c in claims if c["verdict"] in ("reproduced", "conditional")}
    places = " · ".join(f'<a href="{up}{page}">{where}</a>' for where, page in held.items())
    plots = "\n\n".join(picture(drawn[name], "report-figure") for name in figures)
    sections = {
        "Summary": _summary(notebooks[overview]),
        "What was reproduced": f"{tally(claims)} Results that hold, as printed or under "
        f"an assumption, are in these places:\n\n:::{{div}} places\n{places}\n:::\n\n"
        "The figures are our recomputations. We had the paper's text and not its pictures, so we "
        f"tested what the text says about them.\n\n{plots}",
        "Discrepancies, by impact": "\n\n".join(_discrepancies(claims, up)),
        "Assumptions": assumptions(claims, up) or "None was needed.",
        "How to rerun and cite": _RERUN.format(paper=paper, version=version("musselbook")),
    }
    text = "\n\n".join([f"**{AUTHORSHIP}**", *(f"## {k}\n\n{v}" for k, v in sections.items())])
    # Links between notebooks were written from the paper's own folder.
    return re.sub(r"\]\((?![#/]|\w+:)", f"]({up}notebooks/{paper}/", text)


def _summary(overview: Any) -> str:
    """The overview's prose, from its title to its list of chapters."""
    prose = "\n\n".join(cell.source for cell in overview.cells if cell.cell_type == "markdown")
    prose = for_site(prose.partition("## The chapters")[0])
    return re.sub(r"(?m)^(\([\w-]+\)=|#+ .*|<!--.*-->)$", "", prose)


def _discrepancies(claims: Claims, up: str) -> Iterator[str]:
    def ids(fault: Claims) -> str:
        return ", ".join(link(claim, up) for claim in fault)

    def explained(fault: Claims) -> str:
        first = fault[0]
        labels = {"statement": "The claim", "correction": "Correction", "effect": "Consequence"}
        fields = " ".join(f"*{label}:* {first[key]}" for key, label in labels.items() if first[key])
        return f"**{headline(fault)}** {first['where']}. {fields} ({ids(fault)})"

    graded = faults(claims)
    slips = graded.pop(IMPACTS[-1])
    for impact, group in graded.items():
        if group or impact == "conclusion":
            yield f"### {HEADINGS[impact]}\n\n{bullets(map(explained, group)) or 'We found none.'}"
    if undecided := [claim for claim in claims if claim["verdict"] == "undetermined"]:
        reasons: dict[str, list] = {}
        for claim in sorted(undecided, key=lambda claim: bool(claim["cause"])):
            reasons.setdefault(claim["cause"] or claim["id"], []).append(claim)
        yield "### Undecided, and not counted against the paper\n\n" + bullets(
            f"**{own[0]['where']}.** {own[0]['statement']} "
            + (
                f"*Our copy:* {own[0]['extraction']}"
                if own[0]["extraction"]
                else f"*Missing:* {own[0]['missing']}"
            )
            + f" ({ids(own)})"
            for own in reasons.values()
        )
    if slips:
        rows = [
            (f"{fault[0]['where']}<br>{ids(fault)}", line(fault[0]["statement"]), headline(fault))
            for fault in slips
        ]
        table = markdown_table(("Where", "The claim", "The slip"), rows)
        yield f"### {HEADINGS[IMPACTS[-1]]}\n\n{table}"
