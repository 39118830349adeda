"""The commit and the package versions behind a build, and how to cite it."""

import platform
import subprocess
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path
from typing import Any

import yaml
from packaging.requirements import Requirement

from musselbook._support.address import Repository
from musselbook._support.sources import ROOT
from musselbook._text.markdown import markdown_table


def commit(root: Path) -> str:
    """From git in a checkout; a wheel or a source archive carries the answer in a file."""
    describe = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty=-modified"]
    try:
        if (root / ".git").exists():
            return subprocess.check_output(describe, cwd=root, text=True).strip()
        return (root / "COMMIT").read_text(encoding="utf-8").strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def dependencies() -> list[Requirement]:
    """What the package needs on any platform, without its extras."""
    return [
        r for r in map(Requirement, requires("musselbook") or []) if "extra" not in str(r.marker)
    ]


def citation(repository: Repository, revision: str) -> dict[str, Any]:
    """CITATION.cff, with whatever is known of this build's commit and addresses."""
    known = {
        "commit": revision != "unknown" and revision,
        "repository-code": repository.url,
        "url": repository.site,
    }
    fields = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    return fields | {key: value for key, value in known.items() if value}


def summaries(cited: dict[str, Any]) -> dict[str, str]:
    """The blocks that the citing page asks for."""
    rows = [("Python", platform.python_version())]
    rows += [(name, _version(name)) for name in dict.fromkeys(r.name for r in dependencies())]
    release, revision = cited["version"], cited.get("commit", "unknown")
    entry = {
        "author": f"{{{cited['authors'][0]['name']}}}",
        "title": cited["title"],
        "year": cited["date-released"][:4],
        "url": cited.get("url"),
        "note": f"Version {release}, commit {revision}",
    }
    fields = ",\n".join(f"  {key:6} = {{{value}}}" for key, value in entry.items() if value)
    return {
        "provenance": f"This is musselbook {release}, built from commit `{revision}`.\n\n"
        + markdown_table(("Software", "Version"), rows),
        "bibtex": f"```bibtex\n@misc{{musselbook,\n{fields}\n}}\n```",
    }


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "not installed"
