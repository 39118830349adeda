"""What the papers print, read from the claims files beside the notebooks."""

import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from musselbook._support.errors import InputError, require_known

# Each verdict, with the fields that a claim must fill in to earn it.
VERDICTS = {
    "reproduced": (),
    "conditional": ("assumption",),
    "corrected": ("correction", "effect"),
    "refuted": ("effect",),
    "undetermined": ("missing",),
}
# The verdicts that count against a paper, and their grades, the gravest first.
FAULTY = ("corrected", "refuted")
IMPACTS = ("conclusion", "number", "none")
EVIDENCE = ("exact", "numerical", "transcription")
FIRST_VERSION = "0.1.0"
# Sphinx keeps an anchor unchanged only if it looks like this.
ANCHOR = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)+")
# The papers whose claims this process has read. The build reruns a notebook when they change.
PAPERS_READ: set[str] = set()


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One checkable result of a paper. docs/writing.md describes the fields."""

    id: str
    paper: str
    where: str
    statement: str
    printed: Any
    method: str
    verdict: str
    covers: list[str] = field(default_factory=list)
    shown: str = ""
    corrected: Any = None
    correction: str = ""
    assumption: str = ""
    missing: str = ""
    effect: str = ""
    extraction: str = ""
    evidence: str = ""
    impact: str = ""
    cause: str = ""
    headline: str = ""
    revised: str = ""

    def __post_init__(self) -> None:
        if not (ANCHOR.fullmatch(self.id) and self.id.startswith(f"{self.paper}-")):
            raise InputError(f"a claim's id is '{self.paper}-' and lower-case words with hyphens")
        require_known("verdict", self.verdict, VERDICTS)
        needed = (
            () if self.verdict == "undetermined" and self.extraction else VERDICTS[self.verdict]
        )
        if absent := [name for name in needed if not getattr(self, name)]:
            raise InputError(f"a {self.verdict} claim needs {' and '.join(absent)}")
        if self.evidence:
            require_known("evidence", self.evidence, EVIDENCE)
        if self.impact:
            require_known("impact", self.impact, IMPACTS)
        if self.impact and self.verdict not in FAULTY:
            raise InputError("only a corrected or refuted claim has an impact")
        if self.extraction and self.verdict in FAULTY:
            raise InputError("a claim that fails in doubtful text is undetermined")

    def verdict_given(self, *, holds: bool, mended: bool, because: bool) -> str:
        """The one rule. ``because`` is whether the stated reason for a failure was confirmed."""
        if holds:
            return "conditional" if self.assumption else "reproduced"
        if not because or (self.extraction and self.correction and not mended):
            return "unsupported"  # no claim may have this verdict, so the notebook stops
        if self.extraction:
            return "undetermined"
        if mended and self.correction:
            return "corrected"
        return "undetermined" if self.missing else "refuted"


def read_claims(folder: Path) -> tuple[list[str], dict[str, Claim]]:
    """The items that need a claim, and the claims, from every claims*.toml in a paper's folder."""
    PAPERS_READ.add(folder.name)
    items: list[str] = []
    claims: dict[str, Claim] = {}
    for path in sorted(folder.glob("claims*.toml")):
        where = f"{folder.name}/{path.name}"
        tables = _tables(path)
        items += tables.pop("items", [])
        for name, fields in tables.items():
            if name in claims:
                raise InputError(f"{where}: {name} is declared twice")
            try:
                claims[name] = Claim(id=name, paper=folder.name, **fields)
            except (TypeError, InputError) as error:
                raise InputError(f"{where}: {name}: {error}") from None
    for claim in claims.values():
        if claim.cause and (fault := _wrong_cause(claim, claims.get(claim.cause))):
            raise InputError(f"{folder.name}: the cause of {claim.id}, {claim.cause}, {fault}")
    return items, claims


def as_released(folder: Path, claims: dict[str, Claim], version: str) -> dict[str, Claim]:
    """The claims that have been revised since a version, as that version had them.

    claims-before/V.toml holds the claims that version V revised, as they were until then.
    """
    files = {_numbers(path.stem): path for path in (folder / "claims-before").glob("*.toml")}
    known = _numbers(version)
    return {
        name: Claim(id=name, paper=folder.name, **fields)
        for later in sorted((v for v in files if v > known), reverse=True)
        for name, fields in _tables(files[later]).items()
        if name in claims and claims[name].revised
    }


def _numbers(version: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d+\.\d+\.\d+", str(version)):
        raise InputError(f"a version is written as {FIRST_VERSION!r}, not {version!r}")
    return tuple(map(int, version.split(".")))


def _tables(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.parent.name}/{path.name}: {error}") from None


def _wrong_cause(claim: Claim, cause: Claim | None) -> str:
    if cause is None:
        return "is not a claim of this paper"
    if cause.cause:
        return "has a cause of its own; name that one"
    if {claim.verdict, cause.verdict} & {"reproduced", "conditional"}:
        return "and the claim must both fail"
    if claim.verdict in FAULTY and cause.verdict not in FAULTY:
        return "is undetermined, so what follows from it cannot count against the paper"
    if claim.impact and IMPACTS.index(claim.impact) < IMPACTS.index(cause.impact or "none"):
        return "must be graded by the gravest of its consequences"
    return ""
