"""Record what a release promises, in a folder named for its version.

    python tests/compatibility/record.py [CHECKOUT]

CHECKOUT, by default this one, is at the release's commit and has its site in _build/html.
A record never changes, so a file that is already there is left alone.
"""

import io
import json
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

HERE = Path(__file__).resolve().parent
CHECKOUT = Path(sys.argv[1]).resolve() if sys.argv[1:] else HERE.parents[1]
SITE = CHECKOUT / "_build" / "html"
sys.path[:0] = map(str, (CHECKOUT / "lib", CHECKOUT / "tests"))  # the release describes itself

import formats  # noqa: E402
import interface  # noqa: E402

from musselbook.cli import main as command  # noqa: E402

# Quick ones. Between them they judge claims, solve, draw, and make sliders and explorers.
NOTEBOOKS = {
    "site": ("lim/02_nondimensionalisation", "lim/explore"),
    "lab": ("huang/06_parameters", "lim/07_threshold"),
}
CLAIMS = sorted(CHECKOUT.glob("notebooks/*/claims*.toml"))


def lines(texts: Iterable[str]) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode()


def table(entries: dict[str, Any]) -> bytes:
    """JSON with one entry a line."""
    rows = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    return lines(["{", ",\n".join(rows), "}"])


def layouts() -> bytes:
    (columns,) = {p.read_text("utf-8").partition("\n")[0] for p in SITE.glob("figures/*.csv")}
    return table(
        {f"musselbook {words}": formats.of_command(words) for words in formats.COMMANDS}
        | {"claims.json": formats.of_json((SITE / "claims.json").read_text("utf-8"))}
        | {"figures": formats.of_csv(columns)}
    )


def verdicts() -> bytes:
    tables = (tomllib.loads(path.read_text("utf-8")) for path in CLAIMS)
    claims = ((id, fields) for file in tables for id, fields in file.items() if id != "items")
    return lines(formats.fingerprint(*claim) for claim in claims)


def links() -> Iterator[str]:
    """Each explorer, the link that it offers with all its controls moved, and what that means."""
    from support.explorers import PAGES, published, tab

    from musselbook.display.explorer._controls import numbers
    from musselbook.publish._chromium import launch

    def moved(control: Any, share: float) -> float | str:
        if hasattr(control, "options"):
            return list(control.options)[int(share * len(control.options))]
        return float(f"{control.low + share * (control.high - control.low):.3g}")

    with launch() as browser, tab(browser) as page:
        for name, path in PAGES.items():
            twin = published(name)
            page.goto((SITE / path).as_uri())
            root = page.locator(f"#{name}")
            asked = [
                {k: moved(c, share) for k, c in twin._controls.items()} for share in (0.63, 0.2)
            ]
            root.evaluate("({ explorer }, [shown, pin]) => explorer.apply(shown, [pin])", asked)
            runs = root.evaluate(
                "({ explorer: { state: s } }) => [s, ...s.pins].map(r => r.values)"
            )
            query = urlsplit(root.locator(".explorer-link").get_attribute("href")).query
            meant = (numbers(twin._model_at(values)) for values in runs)
            yield json.dumps([name, query.removeprefix(f"explorer={name}&"), *meant])


def stored() -> bytes:
    """The claims files, and notebooks as the site and `musselbook lab` hand them out."""
    with tempfile.TemporaryDirectory() as lab:
        command(["lab", "--copy-only", lab])
        folders = {"site": SITE / "_sources/notebooks", "lab": Path(lab)}
        files = {f"claims/{path.parent.name}/{path.name}": path for path in CLAIMS}
        for source, names in NOTEBOOKS.items():
            files |= {f"{source}/{name}.ipynb": folders[source] / f"{name}.ipynb" for name in names}
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, path in files.items():
                archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED, 9)
    return content.getvalue()


def main() -> None:
    def git(*words: str) -> str:
        return subprocess.check_output(["git", *words], cwd=CHECKOUT, text=True).strip()

    if git("status", "--porcelain", "--untracked-files=no"):
        sys.exit("Commit the release first: its record names the commit.")
    if not (SITE / "claims.json").exists():
        sys.exit(f"There is no site in {SITE}: run `make book` first.")
    version = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["version"]
    makers = {
        "release.json": lambda: table({"commit": git("rev-parse", "HEAD")}),
        "interface.json": lambda: table(interface.describe()),
        "layouts.json": layouts,
        "verdicts.txt": verdicts,
        "addresses.txt": lambda: lines(sorted(formats.addresses(SITE))),
        "links.jsonl": lambda: lines(links()),
        "stored.zip": stored,
    }
    missing = {name: make for name, make in makers.items() if not (HERE / version / name).exists()}
    contents = {name: make() for name, make in missing.items()}  # so that a failure writes nothing
    (HERE / version).mkdir(exist_ok=True)
    for name, content in contents.items():
        (HERE / version / name).write_bytes(content)
    print(f"{version}: recorded {', '.join(contents) or 'nothing new'}")


if __name__ == "__main__":
    main()
