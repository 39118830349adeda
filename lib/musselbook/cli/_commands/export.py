"""Write a model as SBML (.xml), or as a COMBINE archive with SED-ML (.omex).

An archive holds the time-course figures of the model's paper. With --scenario, --set, --start or
--until, it holds that one run instead, which is what COPASI needs.
"""

import shutil
import tempfile
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from musselbook._support.errors import InputError, require_number
from musselbook.cli._shared import add_model, chosen_model


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser, start=True)
    parser.add_argument("--out", metavar="FILE", required=True, type=Path, help=".xml or .omex")
    parser.add_argument("--until", metavar="T", help="an archive's last time")


def run(args: Namespace) -> None:
    model, kind = chosen_model(args), args.out.suffix.lower()
    if kind not in (".xml", ".sbml", ".omex"):
        raise InputError(f"--out must end in .xml (SBML) or .omex (COMBINE), not {args.out.name!r}")
    if args.until is not None:
        if kind != ".omex":
            raise InputError("--until needs an .omex file: SBML does not say how long to run")
        model = replace(model, until=require_number("until", args.until))

    from musselbook.exchange.archives import figure_runs, omex, sbml
    from musselbook.exchange.archives._credits import paper_of
    from musselbook.exchange.archives._omex import own_figures, titled
    from musselbook.exchange.archives._sbml import identifier

    about = [] if args.scenario is None else [model.scenarios[args.scenario].about]
    if changes := [*args.set, *args.start, *([f"until={args.until}"] if args.until else [])]:
        about.append(f"changed: {', '.join(changes)}")
    if about:
        model = titled(model, "; ".join(about))
    runs = {identifier(model.name): model}
    if kind == ".omex" and not about and (paper := paper_of(model)):
        runs = (own_figures(model) or runs) | figure_runs(paper)
    _write_whole(args.out, omex(runs, described=True) if kind == ".omex" else sbml(model).encode())


def _write_whole(path: Path, content: bytes) -> None:
    """An interrupted export leaves the old file, never half of a new one."""
    try:
        target = path.resolve()
        with tempfile.TemporaryDirectory(prefix=".musselbook-", dir=target.parent) as scratch:
            (new := Path(scratch, "new")).write_bytes(content)
            if target.is_file():
                shutil.copymode(target, new)
            new.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
