"""What users store and cite: the layout of each file, the verdicts and the site's addresses."""

import csv
import hashlib
import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

from musselbook.cli import main

HERE = Path(__file__).parent
RELEASES = sorted(path.name for path in HERE.glob("[0-9]*"))
# One of each command that writes CSV or JSON. LAKES stands for lakes.csv.
COMMANDS = (
    "simulate lim --until 1 --points 2",
    "simulate huang --until 2",
    "sweep lim --grid beta2=1:2:2 --grid m=0.1:0.2:2 --until 1",
    "sweep lim --sample beta2=1:2 --members 2 --until 1",
    "equilibria lim --json",
    "bifurcations lyu-clean --set b=0.5 --vary a=0:1 --json",
    "sites LAKES --csv",
    "sites LAKES --json",
)


def recorded(release: str, name: str) -> Any:
    """A release's JSON file, or the lines of any other."""
    text = (HERE / release / name).read_text(encoding="utf-8")
    return json.loads(text) if name.endswith(".json") else text.splitlines()


def of_command(command: str) -> dict[str, Any]:
    """The layout of what a command writes."""
    words = [str(HERE / "lakes.csv") if word == "LAKES" else word for word in command.split()]
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as complaints:
        status = main(words)
    assert status == 0, complaints.getvalue()
    return (of_json if "--json" in words else of_csv)(out.getvalue())


def of_csv(text: str) -> dict[str, Any]:
    return {"columns": next(csv.reader(io.StringIO(text)))}


def of_json(text: str) -> dict[str, Any]:
    """Each path through the file, with the types that are found there."""
    found: dict[str, set[str]] = {}

    def walk(path: str, value: Any) -> None:
        found.setdefault(path, set()).add(type(value).__name__.replace("int", "float"))
        if isinstance(value, dict):
            for key, inner in value.items():
                walk(f"{path}.{key}", inner)
        elif isinstance(value, list):
            for inner in value:
                walk(f"{path}[]", inner)

    walk("$", json.loads(text))
    return {path: sorted(types) for path, types in found.items()}


def lost(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    """How a layout has changed, other than by a new key or by new columns at the end."""
    if "columns" in old:
        kept = new["columns"][: len(old["columns"])] == old["columns"]
        return [] if kept else [f"the columns {old['columns']} are now {new['columns']}"]
    return [
        f"{path} was {types} and is now {new.get(path, 'gone')}"
        for path, types in old.items()
        if path not in new or not set(new[path]) <= set(types)
    ]


def fingerprint(id: str, fields: dict[str, Any]) -> str:
    """What a notebook's verdict depends on, besides its own computation."""
    text = json.dumps([fields["printed"], fields.get("corrected")])
    return f"{id} {fields['verdict']} {hashlib.sha256(text.encode()).hexdigest()[:8]}"


def addresses(site: Path, read: Any = None) -> set[str]:
    """A site's pages, its downloads, and the anchors that are permanent."""
    read = read or (lambda page: BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser"))
    claims = json.loads((site / "claims.json").read_text(encoding="utf-8"))["claims"]
    found = {claim["page"] for claim in claims}
    for page in site.rglob("*.html"):
        if not (address := page.relative_to(site).as_posix()).startswith("_static/"):
            named = read(page).select("figure.plot[id], .explorer[id], [id^=term-], [id^=primer-]")
            found |= {address, *(f"{address}#{item['id']}" for item in named)}
    # The names of the wheel and the source archive hold the version.
    downloads = (path.name for path in site.glob("downloads/*"))
    return found | {f"downloads/{name}" for name in downloads if not name.startswith("musselbook-")}
