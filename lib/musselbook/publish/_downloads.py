"""The wheel and the source archive that the site offers, made from the files that built it."""

import shutil
import tempfile
import tomllib
from importlib.metadata import version
from pathlib import Path
from typing import Any

from musselbook._support.address import Repository
from musselbook._support.sources import PACKAGE, ROOT
from musselbook.papers import _PAPERS
from musselbook.publish._provenance import commit


def _project() -> dict[str, Any]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def _stem() -> str:
    # An editable install keeps its old number when the checkout's changes.
    listed = (ROOT / "pyproject.toml").is_file() and _project()["project"]["version"]
    return f"musselbook-{listed or version('musselbook')}"


def wheel_name() -> str:
    """The wheel's file name."""
    return f"{_stem()}-py3-none-any.whl"


def offers(repository: Repository) -> dict[str, str]:
    """The blocks that the pages on rerunning and citing ask for."""
    wheel, stem = wheel_name(), _stem()
    link = f'<a href="downloads/{wheel}" download>{wheel}</a>'
    if repository.site:
        lead, place = f"The package is {link}. These commands fetch it", repository.site
        place += "/downloads"
    else:
        lead, place = f"Download {link}. In its folder, these commands install it", "."
    clone = (
        repository.url and f" The [repository]({repository.url}) has the latest, and its history."
    )
    # The workflow prints these and puts them beside the pages, so only the published site has them.
    pdf = f"{repository.site}/musselbook"
    reports = ", ".join(f"[{name}]({pdf}-{paper}.pdf)" for paper, name in _PAPERS.items())
    return {
        "printed": repository.site and f"Ready printed, as PDF: [the book]({pdf}.pdf), {reports}",
        "wheel": f"{lead} and open the notebooks:\n\n"
        f"```sh\npython -m pip install {place}/{wheel}\npython -m musselbook lab\n```",
        "sources": f'The sources of this site are <a href="downloads/{stem}.tar.gz" download>'
        f"{stem}.tar.gz</a>, with the tests and the manual.{clone}",
    }


def pack(root: Path, folder: Path) -> None:
    """Write both into ``folder``. The book comes from ``root``, and the library is this one."""
    from hatchling.builders.sdist import SdistBuilder
    from hatchling.builders.wheel import WheelBuilder

    unwanted = shutil.ignore_patterns("__pycache__", "_book", ".#*")  # the last is Emacs's lock
    with tempfile.TemporaryDirectory(prefix="musselbook-") as scratch:
        tree = Path(scratch)
        # An installed package holds the checkout inside out, and this puts it back.
        for name in _project()["tool"]["hatch"]["build"]["targets"]["sdist"]["only-include"]:
            source = root / name if (root / name).exists() else ROOT / name
            if name == "lib":
                shutil.copytree(PACKAGE, tree / name / PACKAGE.name, ignore=unwanted)
            elif source.is_dir():
                shutil.copytree(source, tree / name, ignore=unwanted)
            elif source.is_file():
                shutil.copy(source, tree / name)
        (tree / "COMMIT").write_bytes(f"{commit(root)}\n".encode())
        for builder in (SdistBuilder(scratch), WheelBuilder(scratch)):
            list(builder.build(directory=str(folder), versions=["standard"]))
