"""An explorer on a page of the static site."""

import hashlib
import html
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from musselbook._support.errors import InputError
from musselbook.display.explorer._assets import script, style

FOLDER = "explorers"


def markup(record: Mapping[str, Any], folder: Path, up: str) -> str:
    """Write an explorer's files under the site's root, and return the HTML that loads them.

    ``up`` leads from the page to the root. The HTML holds no control, so none can be dead: the
    script makes them, and takes away the note that it has not run.
    """

    def publish(name: str, text: str) -> str:
        path, content = folder / FOLDER / name, text.encode()
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"two explorers are named {path.stem}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        # The digest stops a browser from pairing a new page with a script that it has cached.
        return html.escape(f"{up}{FOLDER}/{name}?v={hashlib.sha256(content).hexdigest()[:8]}")

    name = record["name"]
    own = publish(f"{name}.js", f"musselbookExplorers.onPage({record['definition']});\n")
    shared = publish("explorer.js", f"window.musselbookExplorers ??= {script()};\n")
    return (
        f'<link rel="stylesheet" href="{publish("explorer.css", style())}">\n'
        f'<div class="explorer" id="{html.escape(name)}">\n'
        f'<p class="explorer-question">{html.escape(record["question"])}</p>\n'
        "<p>The sliders and plots of this explorer need the web version of the book, "
        "with JavaScript turned on.</p>\n"
        "</div>\n"
        f'<script defer src="{shared}"></script>\n'
        f'<script defer src="{own}"></script>'
    )
