"""From a notebook's computation to a claim's verdict."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy as sp

from musselbook._formulas import names_in, parse, typeset
from musselbook._ledger._claims import Claim, as_released, read_claims
from musselbook._ledger._compare import every, last_digit, pairs, rounds_to, vanishes
from musselbook._ledger._differences import boxed
from musselbook._ledger._listing import listing, side_by_side
from musselbook._support.errors import InputError, require_known

_LABELS = {
    "printed": "Printed",
    "computed": "Computed",
    "extraction": "Our copy",
    "assumption": "Assumption",
    "correction": "Correction",
    "missing": "Missing",
    "cause": "Cause",
    "effect": "Consequence",
    "method": "Method",
    "revised": "Revised",
}


class VerdictChanged(AssertionError):
    """The computed verdict is not the committed one."""


class Judge(ABC):
    """The claims in a folder, as a notebook written for some version of the book knows them."""

    def __init__(self, folder: Path, version: str) -> None:
        self._current = read_claims(folder)[1]
        self._superseded = as_released(folder, self._current, version)
        self._claims = self._current | self._superseded

    @abstractmethod
    def _judged(self, record: dict[str, Any], current: Claim | None) -> None:
        """Receives each result. ``current`` is the claim that has since replaced it, if any."""

    def printed(self, id: str) -> Any:
        """What the paper prints, as text in the shape that the claims file gives it."""
        return self._claim(id).printed

    def statement(
        self, id: str, holds: Any, computed: str, *, corrected: Any = False, because: Any = True
    ) -> None:
        """Judge a claim made in words. ``corrected`` is whether it holds after its correction."""
        claim, truths = self._claim(id), (_truth(id, holds), _truth(id, corrected))
        self._judge(claim, *truths, because, str(claim.printed), _prose(computed))

    def number(self, id: str, computed: Any, *, corrected: Any = None, because: Any = True) -> None:
        """Judge printed numbers, each to half a unit of its last digit.

        If the correction is to an input, pass the numbers that it gives as ``corrected``. If it is
        to the printed numbers, the claims file holds the right ones.
        """
        claim = self._claim(id)
        if corrected is not None:
            mended = every(rounds_to, claim.printed, corrected)
        else:
            mended = claim.corrected is not None and every(rounds_to, claim.corrected, computed)

        def digits(printed: str, value: float) -> str:
            return f"{value:.{max(0, -last_digit(printed)) + 2}f}"

        text, after = listing(claim.printed, computed, digits, rounds_to), ""
        if corrected is not None:
            after = "\n\nAfter the correction:\n\n" + listing(claim.printed, corrected, digits)
        printed = listing(claim.printed, claim.printed, lambda text, _: text)
        holds, marked = every(rounds_to, claim.printed, computed), {}

        def contrast(printed: str, value: float) -> tuple[str, str]:
            form = "{}" if rounds_to(printed, value) else "<mark>{}</mark>"
            return form.format(printed), form.format(digits(printed, value))

        if not holds:
            marked = side_by_side(claim.printed, computed, contrast)
            marked["computed"] += after
        self._judge(claim, holds, mended, because, printed, text + after, marked)

    def formula(
        self,
        id: str,
        derived: Any,
        *,
        names: Mapping[str, Any] | SimpleNamespace | None = None,
        computed: str = "",
        because: Any = True,
    ) -> None:
        """Judge printed formulas by subtracting them from the derived ones.

        A name in a printed formula means the derived formula's symbol of that name, unless
        ``names`` gives it an expression. ``computed`` is shown in place of a very long result.
        """
        claim = self._claim(id)
        values = (value for _, value in pairs(claim.printed, derived))
        known = {s.name: s for value in values for s in sp.sympify(value).free_symbols}
        known |= vars(names) if isinstance(names, SimpleNamespace) else dict(names or {})

        def scope(text: str) -> dict[str, sp.Expr]:
            return {n: known.get(n, sp.Symbol(n, positive=True)) for n in names_in(text)}

        def equal(text: str, value: Any) -> bool:
            return vanishes(parse(text, scope(text)) - value)

        def as_printed(text: str, _: Any) -> str:
            return rf"$\displaystyle {typeset(text, scope(text))}$"

        def as_derived(_: str, value: Any) -> str:
            return rf"$\displaystyle {sp.latex(sp.sympify(value))}$"

        mended = claim.corrected is not None and every(equal, _patched(claim), derived)
        printed = claim.shown or listing(claim.printed, claim.printed, as_printed)
        holds, marked = every(equal, claim.printed, derived), {}

        def contrast(text: str, right: Any) -> tuple[str, str]:
            old = typeset(text, scope(text))
            if equal(text, parse(right, scope(right)) if mended else right):
                return (rf"$\displaystyle {old}$",) * 2
            old, new = boxed(old, typeset(right, scope(right)) if mended else sp.latex(right))
            return rf"$\displaystyle {old}$", rf"$\displaystyle {new}$"

        # The correction is in the paper's own arrangement, so it differs only where it must.
        if not holds and not claim.shown and (mended or not computed):
            marked = side_by_side(claim.printed, _patched(claim) if mended else derived, contrast)
            marked["computed"] += f"\n\n{_prose(computed)}"
        computed = _prose(computed) or listing(claim.printed, derived, as_derived, equal)
        self._judge(claim, holds, mended, because, printed, computed, marked)

    def _claim(self, id: str) -> Claim:
        require_known("claim", id, self._claims)
        # A reader's saved notebook may use an earlier copy. The book's own may not.
        if id in self._superseded and os.environ.get("MUSSELBOOK_BUILDING"):
            raise InputError(
                f"{id} has been revised since the version that this notebook names. Check the "
                "revised claim, and set Ledger's version to that of the newest claims-before file."
            )
        return self._claims[id]

    def _judge(
        self,
        claim: Claim,
        holds: bool,
        mended: bool,
        because: Any,
        printed: str,
        computed: str,
        marked: Mapping[str, str] | None = None,
    ) -> None:
        verdict = claim.verdict_given(holds=holds, mended=mended, because=_truth(claim.id, because))
        record = asdict(claim) | {"printed": claim.shown or printed, "computed": computed}
        record = {k: v for k, v in record.items() if k not in ("shown", "corrected")}
        record["marked"] = dict(marked or {})
        current = self._current[claim.id] if claim.id in self._superseded else None
        self._judged(record | {"verdict": verdict}, current)
        if verdict != claim.verdict:
            raise VerdictChanged(f"{claim.id} was {claim.verdict} and is now {verdict}")


def details(record: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A judged claim's labelled fields, in the order that every view shows them."""
    labels = _LABELS | ({"correction": "Our reading"} if record.get("extraction") else {})
    record = {**record, **record.get("marked", {})}
    if record.get("cause"):
        record = {**record, "cause": f"The same as for [`{record['cause']}`](#{record['cause']})."}
    return [(label, record[key].strip()) for key, label in labels.items() if record.get(key)]


def _truth(id: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
        raise InputError(f"{id} needs True or False, not {value!r}")
    return bool(value)


def _prose(text: str) -> str:
    """Without the indentation of the notebook's code, which Markdown would read as code."""
    return "\n".join(line.strip() for line in text.strip().splitlines())


def _patched(claim: Claim) -> Any:
    """A correction to a table of formulas need name only the entries that it changes."""
    return claim.printed | claim.corrected if isinstance(claim.printed, dict) else claim.corrected
