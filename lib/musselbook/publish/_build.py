"""The build: run the notebooks, gather the ledger, stage the pages, run Jupyter Book, swap."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock, Timeout

from musselbook._ledger import gather
from musselbook._support.address import Repository
from musselbook._support.errors import InputError, require_known
from musselbook._support.sources import PACKAGE, ROOT
from musselbook._text.links import labels
from musselbook.publish import _replace
from musselbook.publish._downloads import offers, pack
from musselbook.publish._execute import execute_all, notebook_sources
from musselbook.publish._jupyter_book import typeset
from musselbook.publish._launch import buttons, standalone
from musselbook.publish._pages import UP, write, write_page
from musselbook.publish._provenance import citation, commit, summaries
from musselbook.publish._requests import expand

WORK = ".musselbook"


def build(out: Path, *, only: Sequence[str] = (), root: Path = ROOT) -> Path:
    """Build the site in ``out/html``, or a preview of some notebooks in ``out/preview``."""
    sources = notebook_sources(root)
    for prefix in only:
        if not any(name.startswith(prefix) for name in sources):
            require_known("notebook", prefix, sources)
    if only:
        sources = {name: path for name, path in sources.items() if name.startswith(tuple(only))}
    repository = Repository.read(root / "_config.yml")
    site = out.resolve() / ("preview" if only else "html")
    with workspace(out, root) as work:
        _replace.recover(site, work / f"old-{site.name}")
        if site.is_symlink() or site.is_file():
            raise InputError(f"{site} must be a plain folder; move it or choose another --out")
        _replace.refuse_to_overwrite(
            site, [*_replace.foreign(site) & {"index.html", "claims.json"}]
        )
        notebooks = execute_all(sources, work / "executed")
        _stage(root, notebooks, repository, work / "stage", whole=not only)
        new = typeset(work / "stage", elsewhere=_targets(root) if only else None)
        revision = commit(root)
        for name, source in sources.items():
            alone = standalone(repository, source, revision, notebooks[name].metadata.modules)
            write(new / f"_sources/notebooks/{name}.ipynb", alone)
        if not only:
            pack(root, new / "downloads")
        _replace.replace(site, new, work / f"old-{site.name}")
    return site


@contextmanager
def workspace(out: Path, root: Path = ROOT) -> Iterator[Path]:
    """The build's own folder inside ``out``, which one build uses at a time."""
    out = out.resolve()
    for folder in (root / "book", root / "notebooks", PACKAGE):
        if out.is_relative_to(folder.resolve()):
            raise InputError(f"--out cannot be inside the book's sources ({folder})")
    work = out / WORK
    try:
        work.mkdir(parents=True, exist_ok=True)
        lock = FileLock(work / "lock").acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"another build is using {out}; wait for it or choose another --out"
        ) from None
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
    with lock:
        yield work


def _stage(
    root: Path, notebooks: Mapping[str, Any], repository: Repository, stage: Path, *, whole: bool
) -> None:
    """Assemble everything that Jupyter Book reads, away from the sources."""
    claims = gather(root, notebooks, whole=whole)
    shutil.rmtree(stage, ignore_errors=True)
    extras = {}
    if whole:
        cited = citation(repository, commit(root))
        extras = summaries(cited) | offers(repository)
        write(stage / "_extra/downloads/CITATION.cff", yaml.safe_dump(cited, sort_keys=False))
    release = version("musselbook")
    reports = {claim["id"]: repository.report(claim["id"], release) for claim in claims}
    linked = [claim | {"report": reports[claim["id"]]} for claim in claims]
    fill = partial(expand, claims=linked, notebooks=notebooks, extras=extras)
    for path in (root / "book").rglob("[!.]*"):
        relative = path.relative_to(root / "book")
        if path.suffix == ".md" and whole:
            up = "../" * (len(relative.parts) - 1)
            write(stage / relative, fill(path.read_text(encoding="utf-8"), up))
        elif path.suffix != ".md" and path.is_file():
            write(stage / relative, path.read_bytes())
    for name, notebook in notebooks.items():
        write_page(name, notebook, stage, fill, buttons(repository, name, UP), reports)
    public = [{k: v for k, v in claim.items() if k != "marked"} for claim in claims]
    ledger = json.dumps({"format": 1, "claims": public}, indent=1, ensure_ascii=False)
    write(stage / "_extra" / "claims.json", ledger)
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    if repository.url:
        theme = config["sphinx"]["config"]["html_theme_options"]
        theme.update(repository_url=repository.url, use_repository_button=True)
    write(stage / "_config.yml", yaml.safe_dump(config))
    toc = (root / "_toc.yml").read_text(encoding="utf-8")
    if not whole:
        write(stage / "index.md", "# Preview\n")
        chapters = [{"file": f"notebooks/{name}"} for name in notebooks]
        toc = yaml.safe_dump({"format": "jb-book", "root": "index", "chapters": chapters})
    write(stage / "_toc.yml", toc)


def _targets(root: Path) -> set[str]:
    """The last part of every link that would work in the whole book."""
    pages = [*(root / "book").rglob("*.md"), *notebook_sources(root).values()]
    return {*labels(root), *(page.stem for page in pages)}
