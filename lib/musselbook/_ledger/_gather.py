"""Collect the judged claims from the executed notebooks, and hold them to the claims files."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from musselbook._ledger._claims import FAULTY, IMPACTS, read_claims
from musselbook._support.errors import BuildError
from musselbook.papers import _PAPERS

Record = dict[str, Any]


def records(notebook: Any, kind: str) -> Iterator[Record]:
    """What the notebook's outputs of one kind say about themselves."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            record = output.get("metadata", {}).get("musselbook", {})
            if record.get("kind") == kind:
                yield {key: value for key, value in record.items() if key != "kind"}


def gather(root: Path, notebooks: Mapping[str, Any], *, whole: bool) -> list[Record]:
    """Every claim, in reading order. A ``whole`` book must evaluate all that it declares."""
    claims = [
        {**record, "page": f"notebooks/{name}.html#{record['id']}"}
        for paper in _PAPERS
        for name, notebook in notebooks.items()
        for record in records(notebook, "claim")
        if record["paper"] == paper
    ]
    anchors = Counter(claim["id"] for claim in claims)
    anchors.update(
        f["name"] for notebook in notebooks.values() for f in records(notebook, "figure")
    )
    errors = [f"{name} appears {n} times" for name, n in anchors.items() if n > 1]
    errors += [
        f"{claim['id']} belongs in notebooks/{claim['paper']}"
        for claim in claims
        if not claim["page"].startswith(f"notebooks/{claim['paper']}/")
    ]
    computed = {claim["id"]: claim["verdict"] for claim in claims}
    for paper in _PAPERS if whole else ():
        items, declared = read_claims(root / "notebooks" / paper)
        for claim in declared.values():
            if claim.id not in computed:
                errors.append(f"{claim.id} is declared but was never evaluated")
            elif computed[claim.id] != claim.verdict:
                errors.append(f"{claim.id} was {claim.verdict} and is now {computed[claim.id]}")
        covered = {item for claim in declared.values() for item in claim.covers}
        errors += [
            f"{paper} has no claim that covers {item}" for item in items if item not in covered
        ]
        errors += [f"{paper} lists no item {item}" for item in sorted(covered - set(items))]
    if errors:
        raise BuildError("the ledger is not in order:\n  " + "\n  ".join(errors))
    return claims


def faults(claims: Sequence[Record]) -> dict[str, list[list[Record]]]:
    """The distinct faults by impact, gravest first. Each is its own claim, then those it causes.

    Within a grade, refutations come first, and then those with the most consequences. A fault with
    no grade comes under "".
    """
    graded: dict[str, list[list[Record]]] = {
        impact: [] for impact in (IMPACTS[0], "", *IMPACTS[1:])
    }
    ids = {claim["id"] for claim in claims}
    for claim in claims:
        if claim["verdict"] in FAULTY and claim["cause"] not in ids:
            caused = [c for c in claims if c["cause"] == claim["id"] and c["verdict"] in FAULTY]
            graded[claim["impact"]].append([claim, *caused])
    for group in graded.values():
        group.sort(key=lambda fault: (fault[0]["verdict"] != "refuted", -len(fault)))
    return graded


def is_prominent(claim: Mapping[str, Any]) -> bool:
    """Whether a claim's evidence is shown open. Otherwise a small mark opens it."""
    return bool(claim.get("marked")) or (claim["verdict"] in FAULTY and claim["impact"] != "none")
