"""A paper's figures at a glance, each linked to its recomputation."""

import html
from collections.abc import Mapping
from typing import Any

from musselbook._ledger import records
from musselbook._support.errors import require_known
from musselbook.publish._summaries import Claims


def gallery(claims: Claims, notebooks: Mapping[str, Any], up: str) -> str:
    """Every figure that the claims cover. Figure 2 is drawn as PAPER-fig2, and A.1 as -fig-a1."""
    drawn = {f["name"]: (page, f) for page, n in notebooks.items() for f in records(n, "figure")}
    covered = {(c["paper"], i[4:]) for c in claims for i in c["covers"] if i.startswith("fig:")}
    items = []
    for paper, number in sorted(covered, key=lambda pair: pair[1].zfill(3)):
        name = f"{paper}-fig" + (number if number.isdigit() else f"-{number.replace('.', '')}")
        require_known("figure", name := name.lower(), drawn)
        page, figure = drawn[name]
        items.append(
            f'<li><a href="{up}notebooks/{page}.html#{name}">'
            f'<img alt="" src="{up}_images/{name}.png">Figure {number}</a>'
            f"<p>{html.escape(figure['alt'])}</p></li>"
        )
    return f'<ul class="gallery">{"".join(items)}</ul>'
