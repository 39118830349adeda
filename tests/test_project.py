"""The files around the library agree with each other."""

import ast
import re
import sys
import tomllib
from datetime import date
from importlib.metadata import packages_distributions
from itertools import pairwise

import pytest
import yaml
from markdown_it import MarkdownIt
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from musselbook._support.sources import PACKAGE, ROOT
from musselbook.publish._launch import COLAB_BRANCH

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


# Each machine's markers, and whether libroadrunner and llvmlite have wheels for it.
MACHINES = [
    ("linux", "x86_64", True, True),
    ("linux", "aarch64", False, True),
    ("darwin", "arm64", True, True),
    ("darwin", "x86_64", False, False),
    ("win32", "AMD64", True, True),
]


@pytest.mark.parametrize(("system", "machine", "simulator", "compiler"), MACHINES)
def test_the_pins_satisfy_the_declared_dependencies(system, machine, simulator, compiler):
    def wanted(lines):
        there = {"sys_platform": system, "platform_machine": machine}
        return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(there)]

    pins = wanted((ROOT / "requirements.txt").read_text().splitlines())
    assert all(str(pin.specifier).startswith("==") for pin in pins)
    versions = {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in pins}
    assert len(versions) == len(pins)
    extras = [line for name in ("fast", "pdf", "dev") for line in EXTRAS[name]]
    needed = [r for r in wanted(PROJECT["dependencies"] + extras) if r.name != "musselbook"]
    for r in needed:
        assert versions[canonicalize_name(r.name)] in r.specifier, r
    for names in (versions, [r.name for r in needed]):
        assert ("libroadrunner" in names, "llvmlite" in names) == (simulator, compiler)


def test_conda_gets_the_same_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.split("=")[1] in Requirement(f"python{PROJECT['requires-python']}").specifier
    assert pip == {"pip": ["-r requirements.txt", "-e ."]}


def test_the_citation_is_for_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert (citation["version"], citation["license"]) == (PROJECT["version"], PROJECT["license"])
    assert date.fromisoformat(citation["date-released"])


def test_the_workflow_tests_pull_requests_and_publishes_only_main():
    text = (ROOT / ".github/workflows/pages.yml").read_text()
    workflow = yaml.safe_load(text)
    assert "pull_request" in workflow[True]  # YAML reads "on" as true
    assert workflow["permissions"] == {"contents": "read"}
    for job in workflow["jobs"].values():
        if "permissions" in job:
            assert (job["needs"], job["if"]) == ("test", "github.ref == 'refs/heads/main'")
    assert f"git push --force origin {COLAB_BRANCH}\n" in text


def test_nothing_says_to_install_the_book_by_its_bare_name():
    """It is in no package index, so the name would find nothing, or a stranger's package."""
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("book/*.md")]
    for path in (*pages, *ROOT.glob("notebooks/*/*.py"), *PACKAGE.rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"""pip install (-\S+ )*["']?musselbook(?![-/])""", text), path


def inline_text(page):
    """Each run of text in a Markdown file, and whether it is a heading."""
    tokens = MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
    return [(b, a.type == "heading_open") for a, b in pairwise(tokens) if b.type == "inline"]


def links_in(page):
    parts = (part for text, _ in inline_text(page) for part in text.children)
    return [part.attrs["href"] for part in parts if part.type == "link_open"]


def test_the_manuals_links_lead_somewhere_and_the_readme_lists_every_page():
    readme, pages = ROOT / "README.md", sorted(ROOT.glob("docs/*.md"))
    assert {f"docs/{page.name}" for page in pages} <= set(links_in(readme))
    for page in (readme, *pages):
        for link in (link for link in links_in(page) if "://" not in link):
            file, _, anchor = link.partition("#")
            target = page.parent / (file or page.name)
            assert target.exists(), (page.name, link)
            if anchor:
                titles = (text.content for text, heading in inline_text(target) if heading)
                as_on_github = {re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles}
                assert anchor in as_on_github, (page.name, link)


# Each may import only from those before it.
LAYERS = "_support _text _formulas model papers _ledger analysis exchange display publish cli"


def modules_in(folder):
    """Without the copy of the book's sources that an installed package holds."""
    return [path for path in folder.rglob("*.py") if "_book" not in path.relative_to(folder).parts]


def imported_by(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return names + [node.module for node in nodes if isinstance(node, ast.ImportFrom)]


@pytest.mark.parametrize(
    ("folder", "extras"),
    [
        (PACKAGE, "fast pdf"),
        (ROOT / "notebooks", ""),
        (ROOT / "tests", "fast pdf dev"),
        (ROOT / "benchmarks", "fast pdf dev peers"),
    ],
    ids=["library", "notebooks", "tests", "benchmarks"],
)
def test_every_package_that_is_imported_is_declared(folder, extras):
    lines = PROJECT["dependencies"] + [line for name in extras.split() for line in EXTRAS[name]]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    ours = {"musselbook", *(path.name for path in ROOT.glob("tests/*"))}
    ours |= {path.stem for top in ("tests", "benchmarks") for path in modules_in(ROOT / top)}
    # Where libroadrunner has no wheel, nothing else says who provides its module.
    providers = {"roadrunner": ["libroadrunner"]} | packages_distributions()
    modules = {name.split(".")[0] for path in modules_in(folder) for name in imported_by(path)}
    assert "numpy" in modules
    assert not {
        module
        for module in modules - ours - sys.stdlib_module_names
        if declared.isdisjoint(map(canonicalize_name, providers.get(module, [module])))
    }


def test_the_root_holds_only_the_model_and_the_packages():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "model"}


def test_imports_point_one_way():
    order = LAYERS.split()
    for path in (PACKAGE / "model.py", *(p for p in modules_in(PACKAGE) if p.parent != PACKAGE)):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        modules = [name for name in imported_by(path) if name.startswith("musselbook.")]
        used = {name.split(".")[1] for name in modules}
        assert used <= set(order[: order.index(layer) + 1]), path
        assert layer != "analysis" or not used & {"papers", "_ledger"}, path
        if any("._machine" in name for name in modules):
            assert path.is_relative_to(PACKAGE / "analysis/sweep"), path
