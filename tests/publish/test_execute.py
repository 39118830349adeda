import json
import sys

import pytest

from musselbook.publish import _execute
from musselbook.publish._execute import BuildError, execute_all, notebook_sources


def run(book):
    return execute_all(notebook_sources(book), book.parent / "executed")


def test_only_what_is_stale_runs_again(book, capsys, monkeypatch):
    two = book / "notebooks/toy/two.py"
    two.write_text("# %%\nfrom musselbook.papers import lim\n")

    def count():
        run(book)
        return int(capsys.readouterr().err.split()[0])

    assert [count(), count()] == [2, 0]
    two.write_text(two.read_text() + "import musselbook.display as d\nd.Ledger('lim')\n")
    assert count() == 1

    # From here on it is enough to see what would run.
    monkeypatch.setattr(_execute, "_run_in_parallel", lambda *args: None)
    library = _execute._library()
    edits = {"papers/lim.py": 1, "papers/lyu.py": 0, "claims of lim": 1, "claims of lyu": 0}
    for module, expected in (edits | {"display/book.mplstyle": 1}).items():
        assert module in library
        with monkeypatch.context() as patch:
            patch.setattr(_execute, "_library", lambda m=module: library | {m: "edited"})
            assert count() == expected
    with monkeypatch.context() as patch:
        patch.setattr(_execute, "_installed", lambda: ["numpy==99"])
        assert count() == 2
    (book / "notebooks/toy/claims.toml").write_text("")
    assert count() == 2


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('careful')", "a warning: .*careful"),
        ("import os; os._exit(1)", "Kernel died"),
    ],
)
def test_a_failing_notebook_is_named_with_its_cell(book, code, cause):
    one = book / "notebooks/toy/one.py"
    one.write_text(f"{one.read_text()}\n# %%\n{code}\n\n# %%\npass\n")
    with pytest.raises(BuildError, match=f"notebooks/toy/one.py failed in cell 3: {cause}"):
        run(book)


def test_a_notebook_needs_a_new_version_only_for_a_claim_that_was_revised(book):
    def read(*claims):
        code = "# %%\nfrom musselbook.display import Ledger\n"
        code += "".join(f"print(Ledger('lim', version={v!r}).printed({c!r}))\n" for c, v in claims)
        (book / "notebooks/toy/one.py").write_text(code)
        return run(book)["toy/one"].cells[0].outputs

    assert read(("lim-r0", "0.1.0"), ("lim-table1-rates", "99.0.0"))
    with pytest.raises(BuildError, match=r"one.py .* lim-table1-rates has been revised.* version"):
        read(("lim-table1-rates", "0.1.0"))


def test_an_earlier_copy_of_a_claim_counts_among_its_papers_claims(tmp_path, monkeypatch):
    monkeypatch.setattr(_execute, "ROOT", tmp_path)
    (folder := tmp_path / "notebooks/lim/claims-before").mkdir(parents=True)
    (folder.parent / "claims.toml").write_text("")
    before = _execute._library()["claims of lim"]
    (folder / "0.3.0.toml").write_text("[lim-it]")
    assert _execute._library()["claims of lim"] != before


def test_notebooks_that_share_a_worker_share_nothing_else(book, monkeypatch):
    monkeypatch.setattr(_execute.os, "sched_getaffinity", lambda _: {0}, raising=False)
    monkeypatch.setattr(_execute.os, "cpu_count", lambda: 1)
    code = "# %%\nimport os, sympy\nprint(hasattr(sympy, 'seen'), os.path.exists('seen'))\n"
    code += "sympy.seen = open('seen', 'w').close()\n"
    for name in ("one", "two"):
        (book / f"notebooks/toy/{name}.py").write_text(code)
    assert [n.cells[0].outputs[0].text for n in run(book).values()] == ["False False\n"] * 2
    for name in ("one", "two"):
        (book / f"notebooks/toy/{name}.py").write_text("# %%\nimport os; os._exit(1)\n")
    with pytest.raises(BuildError, match="Kernel died"):
        run(book)


def test_a_kernel_from_another_environment_is_ignored(book, tmp_path, monkeypatch):
    spec = tmp_path / "jupyter/kernels/python3/kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["false"], "display_name": "x", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    (book / "notebooks/toy/one.py").write_text("# %%\nimport sys\nprint(sys.prefix)\n")
    assert run(book)["toy/one"].cells[0].outputs[0].text.strip() == sys.prefix


def test_no_setting_of_the_users_ipython_reaches_a_page(book, tmp_path, monkeypatch):
    profile = tmp_path / "ipython/profile_default"
    (profile / "startup").mkdir(parents=True)
    (profile / "ipython_config.py").write_text("c.InteractiveShell.ast_node_interactivity = 'all'")
    (profile / "startup/mine.py").write_text("from_profile = 1")
    (tmp_path / "startup.py").write_text("from_startup = 1")
    monkeypatch.setenv("IPYTHONDIR", str(profile.parent))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))
    code = "'unseen'\n[name for name in dir() if name.startswith('from_')]"
    (book / "notebooks/toy/one.py").write_text(f"# %%\n{code}\n")
    assert [output.data["text/plain"] for output in run(book)["toy/one"].cells[0].outputs] == ["[]"]
