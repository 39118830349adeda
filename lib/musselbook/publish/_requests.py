"""A page asks for generated text with a comment, such as <!-- scorecard lim -->."""

import re
from collections.abc import Mapping
from typing import Any

from musselbook._support.errors import require_known
from musselbook.publish._gallery import gallery
from musselbook.publish._report import report
from musselbook.publish._summaries import AUTHORSHIP, Claims, corrections, ledger, scorecard

_REQUEST = re.compile(r"^<!-- (\w+) ?(\w*)((?: [\w-]+)*) -->$", re.MULTILINE)


def expand(
    text: str, up: str, *, claims: Claims, notebooks: Mapping[str, Any], extras: dict[str, str]
) -> str:
    """Fill in a page's requests. ``up`` leads from the page to the top of the site."""
    views = {"scorecard": scorecard, "ledger": ledger, "corrections": corrections}
    fixed = {**extras, "authorship": AUTHORSHIP}

    def fill(request: re.Match[str]) -> str:
        view, paper, figures = request.groups()
        require_known("summary", view, [*views, "report", "gallery", *fixed])
        own = [claim for claim in claims if paper in ("", claim["paper"])]
        if view == "gallery":
            return gallery(own, notebooks, up)
        if view == "report":
            return report(paper, own, notebooks, figures.split(), up)
        return fixed[view] if view in fixed else views[view](own, up)

    return _REQUEST.sub(fill, text)
