import nbformat
import pytest

from musselbook._ledger import gather
from musselbook._support.errors import BuildError

CLAIM = """items = {items}
[lim-it]
covers = ["eq:1"]
where = "w"
statement = "s"
printed = "p"
method = "m"
verdict = "reproduced"
"""


def gathered(root, verdicts, items=("eq:1",)):
    (root / "notebooks/lim").mkdir(parents=True)
    (root / "notebooks/lim/claims.toml").write_text(CLAIM.format(items=list(items)))
    records = [{"kind": "claim", "id": "lim-it", "paper": "lim", "verdict": v} for v in verdicts]
    cell = {"outputs": [{"metadata": {"musselbook": record}} for record in records]}
    return gather(root, {"lim/one": nbformat.from_dict({"cells": [cell]})}, whole=True)


def test_a_claim_gets_its_page(tmp_path):
    assert gathered(tmp_path, ["reproduced"])[0]["page"] == "notebooks/lim/one.html#lim-it"


@pytest.mark.parametrize(
    ("verdicts", "items", "fault"),
    [
        ([], ["eq:1"], "lim-it is declared but was never evaluated"),
        (["refuted"], ["eq:1"], "lim-it was reproduced and is now refuted"),
        (["reproduced"] * 2, ["eq:1"], "lim-it appears 2 times"),
        (["reproduced"], ["eq:1", "eq:2"], "no claim that covers eq:2"),
        (["reproduced"], [], "lists no item eq:1"),
    ],
)
def test_a_ledger_out_of_order_fails(tmp_path, verdicts, items, fault):
    with pytest.raises(BuildError, match=fault):
        gathered(tmp_path, verdicts, items)
