"""Find the fold, transcritical and Hopf points of the equilibria."""

import json
import sys
import warnings
from argparse import ArgumentParser, Namespace

from musselbook._support.errors import InputError
from musselbook.cli._shared import add_model, assignments, chosen_model, print_table

_FORM = "NAME=LO:HI"


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "--vary", metavar=_FORM, action="append", required=True, help="a parameter and its range"
    )
    parser.add_argument("--json", action="store_true", help="write JSON, not a table")


def run(args: Namespace) -> None:
    from musselbook.analysis.continuation import bifurcations

    model = chosen_model(args)
    if len(args.vary) > 1:
        raise InputError("--vary takes one parameter; fix the others with --set")
    ((name, text),) = assignments("--vary", args.vary, _FORM).items()
    if text.count(":") != 1:
        raise InputError(f"--vary takes {_FORM}, not {args.vary[0]!r}")
    low, high = text.split(":")
    with warnings.catch_warnings(record=True) as caught:
        diagram = bifurcations(model, **{name: (low, high)})
    for warning in caught:
        print("musselbook:", warning.message, file=sys.stderr)
    if diagram.continuum:
        print("musselbook: equilibria that form a continuum were left out", file=sys.stderr)

    if args.json:
        records = [
            {"kind": p.kind, "value": p.value, "state": p.state, "stable": p.stable}
            | ({"period": p.period, "lyapunov": p.lyapunov} if p.kind == "hopf" else {})
            for p in diagram.points
        ]
        print(json.dumps(records, indent=1))
    elif not diagram.points:
        print(f"no bifurcation was found for {name} from {low.strip()} to {high.strip()}")
    else:
        rows = []
        for p in diagram.points:
            notes = ["a stable state changes" if p.stable else "unstable on both sides"]
            if p.lyapunov is not None:
                criticality = "supercritical" if p.lyapunov < 0 else "subcritical"
                notes += [criticality, f"period {p.period:.7g}"]
            rows.append([p.kind, f"{p.value:.9g}", *p.state.values(), ", ".join(notes)])
        print_table([["kind", name, *model.start, "notes"], *rows])
