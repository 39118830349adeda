import pytest
import sympy as sp
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from musselbook import InputError
from musselbook._ledger import VerdictChanged
from musselbook.display import Ledger, _ledger, check

x, beta, gamma = sp.symbols("x beta gamma", positive=True)
MENDED = 'verdict = "corrected"\ncorrection = "c"\neffect = "e"\n'
TEXTS = 'where = "w"\nstatement = "s"\nmethod = "m"\n'
CAUSED = f'printed = "1"\n{MENDED}impact = "number"\ncause = "lim-root"\n'
CAUSED += f'[lim-root]\n{TEXTS}printed = "1"\n'


@pytest.fixture
def declare(tmp_path, monkeypatch):
    """A ledger whose one claim, lim-it, has these fields."""
    monkeypatch.setattr(_ledger, "ROOT", tmp_path)
    (tmp_path / "notebooks" / "lim").mkdir(parents=True)

    def declare(fields, **options):
        (tmp_path / "notebooks" / "lim" / "claims.toml").write_text(f"[lim-it]\n{TEXTS}{fields}")
        return Ledger("lim", **options)

    return declare


def test_the_printed_digits_set_the_tolerance(declare, shown):
    ledger = declare('printed = "0.250"\nverdict = "reproduced"')
    (record,) = shown(ledger.number, "lim-it", 0.25049)
    assert (record["printed"], record["computed"]) == ("0.250", "0.25049")
    for wrong in (0.25051, 0.24949, float("nan")):
        with pytest.raises(VerdictChanged, match="was reproduced and is now refuted"):
            ledger.number("lim-it", wrong)


def test_a_correction_must_itself_hold(declare, shown):
    ledger = declare(f'printed = "beta*x + gamma"\ncorrected = "beta*x - gamma"\n{MENDED}')
    assert shown(ledger.formula, "lim-it", x * (beta - gamma / x))[0]["verdict"] == "corrected"
    with pytest.raises(VerdictChanged, match="now refuted"):
        ledger.formula("lim-it", -beta * x - gamma)
    with pytest.raises(VerdictChanged, match="now reproduced"):
        ledger.formula("lim-it", beta * x + gamma)


def test_a_table_marks_the_entry_that_differs(declare, shown):
    ledger = declare(f'printed = {{ a1 = "x", a2 = "2*x" }}\ncorrected.a2 = "3*x"\n{MENDED}')
    first, second = shown(ledger.formula, "lim-it", [x, 3 * x])[0]["computed"].splitlines()
    assert "differs" not in first and "differs" in second


def test_every_entry_of_a_matrix_counts(declare, shown):
    ledger = declare('printed = [["x", "0"], ["sqrt(x**2)", "1/2"]]\nverdict = "reproduced"')
    assert shown(ledger.formula, "lim-it", sp.Matrix([[x, 0], [x, sp.S.Half]]))
    with pytest.raises(VerdictChanged):
        ledger.formula("lim-it", sp.Matrix([[x, x], [0, sp.S.Half]]))


@pytest.mark.parametrize(
    ("fields", "holds"),
    [
        ('verdict = "reproduced"', True),
        ('verdict = "conditional"\nassumption = "a"', True),
        ('verdict = "refuted"\neffect = "e"', False),
        ('verdict = "undetermined"\nmissing = "m"', False),
    ],
)
def test_each_verdict_changes_with_the_evidence(declare, shown, fields, holds):
    ledger = declare(f'printed = "p"\n{fields}')
    assert shown(ledger.statement, "lim-it", holds, "c")[0]["verdict"] in fields
    with pytest.raises(VerdictChanged):
        ledger.statement("lim-it", not holds, "c")


def test_a_failure_in_doubtful_text_is_undetermined_if_our_reading_holds(declare, shown):
    doubt = 'extraction = "x"\ncorrection = "c"\nverdict = "undetermined"'
    ledger = declare(f'printed = "x"\ncorrected = "x**2"\n{doubt}')
    assert shown(ledger.formula, "lim-it", x**2)[0]["verdict"] == "undetermined"
    with pytest.raises(VerdictChanged, match="now unsupported"):
        ledger.formula("lim-it", x**3)


def test_a_refutation_stops_the_notebook_if_its_reason_fails(declare):
    ledger = declare('printed = "1"\nverdict = "refuted"\neffect = "e"')
    calls = [(ledger.number, 2), (ledger.formula, x), (ledger.statement, False, "c")]
    for method, *arguments in calls:
        method("lim-it", *arguments, because=True)
        with pytest.raises(VerdictChanged, match="now unsupported"):
            method("lim-it", *arguments, because=False)


def test_an_older_notebook_is_told_of_a_revision_and_goes_on(declare, tmp_path):
    before = tmp_path / "notebooks/lim/claims-before"
    before.mkdir()
    for version, printed in (("0.2.0", "1.0"), ("0.10.0", "2.0")):
        old = f'[lim-it]\n{TEXTS}printed = "{printed}"\nverdict = "refuted"\neffect = "e"'
        (before / f"{version}.toml").write_text(old)
    now = 'printed = "3.0"\nverdict = "reproduced"\nrevised = "We misread it."'

    def card(ledger):
        with capture_output() as captured:
            ledger.number("lim-it", 3)
        return captured.outputs[0].data["text/markdown"]

    InteractiveShell.instance()
    try:
        assert "verdict is now *reproduced*.** We misread it." in card(declare(now))
        assert "since this notebook" not in card(declare(now, version="0.10.0"))
    finally:
        InteractiveShell.clear_instance()
    assert declare(now, version="0.2.0").printed("lim-it") == "2.0"
    # Its own verdict changing is no revision of ours.
    with pytest.raises(VerdictChanged, match="was refuted and is now reproduced"):
        declare(now).number("lim-it", 1)
    with pytest.raises(InputError, match="a version is written"):
        declare(now, version="latest")


def test_what_is_merely_truthy_is_no_evidence(declare):
    ledger = declare('printed = "p"\nverdict = "reproduced"')
    for vague in (None, [False], x > 1):
        with pytest.raises(InputError, match="True or False"):
            ledger.statement("lim-it", vague, "c")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ('printed = "1"\nverdict = "corrected"', "needs correction and effect"),
        ('printed = "1"\nverdict = "reproduce"', "did you mean 'reproduced'"),
        ('verdict = "reproduced"', "printed"),
        ('printed = 0.250\nverdict = "reproduced"', "in quotes"),
        ("printed =", "lim/claims.toml"),
        ('printed = "1"\nverdict = "reproduced"\nimpact = "none"', "only a corrected or refuted"),
        ('printed = "1"\nverdict = "reproduced"\nevidence = "numeric"', "did you mean 'numerical'"),
        (f'printed = "1"\n{MENDED}impact = "large"', "unknown impact"),
        (f'printed = "1"\n{MENDED}extraction = "x"', "doubtful text is undetermined"),
        (f'printed = "1"\n{MENDED}cause = "lim-other"', "is not a claim"),
        (f'printed = "1"\n{MENDED}cause = "lim-it"', "cause of its own"),
        (CAUSED + 'verdict = "reproduced"', "must both fail"),
        (CAUSED + 'verdict = "undetermined"\nmissing = "m"', "cannot count against"),
        (CAUSED + MENDED + 'impact = "none"', "gravest"),
    ],
)
def test_a_faulty_claim_is_named(declare, fields, message):
    with pytest.raises(InputError, match=message):
        declare(fields).number("lim-it", 1)


def test_a_failed_check_stops_the_notebook():
    with pytest.raises(AssertionError, match="the sky is green"):
        check(False, "the sky is green")


def test_a_discrepancy_shows_only_what_differs_with_the_term_marked(declare, shown):
    printed = 'printed = { a1 = "x", a2 = "beta*x + gamma" }\ncorrected.a2 = "beta*x - gamma"'
    (record,) = shown(declare(f"{printed}\n{MENDED}").formula, "lim-it", [x, beta * x - gamma])
    assert r"\beta x \boxed{{} + \gamma}" in record["marked"]["printed"].replace(" }", "}")
    assert "a_{1}" not in record["marked"]["computed"] and "boxed" not in record["computed"]
    ledger = declare('printed = ["1.0", "2.0"]\nverdict = "refuted"\neffect = "e"')
    (record,) = shown(ledger.number, "lim-it", [1, 3])
    assert record["marked"]["printed"] == "(1.0, <mark>2.0</mark>)"
