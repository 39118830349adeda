import shutil

import pytest
import yaml

from musselbook._support.sources import ROOT


@pytest.fixture
def set_address():
    def set_address(root, url):
        config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
        config["repository"] = {"url": url, "branch": "main"}
        (root / "_config.yml").write_text(yaml.safe_dump(config))

    return set_address


@pytest.fixture
def book(tmp_path, set_address):
    """The sources of a book with one small notebook, and no address even if ours has one."""
    root = tmp_path / "sources"
    (root / "book").mkdir(parents=True)
    (root / "notebooks" / "toy").mkdir(parents=True)
    for name in ("book/references.bib", "notebooks/jupytext.toml"):
        shutil.copy(ROOT / name, root / name)
    set_address(root, "")
    (root / "book" / "index.md").write_text("# Front\n")
    (root / "_toc.yml").write_text("format: jb-book\nroot: index\nchapters:\n- glob: notebooks/*/*")
    (root / "notebooks/toy/one.py").write_text("# %% [markdown]\n# # One\n\n# %%\nprint(6 * 7)\n")
    return root
