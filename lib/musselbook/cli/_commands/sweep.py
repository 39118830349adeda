"""Run a grid or sample of parameters and write CSV: their values, then the final states.

The last --grid changes fastest. A state's name varies its initial value, in a column NAME_start.
A member that fails has nan for its states, and standard error says why.
"""

import math
import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from musselbook._support.errors import InputError, SolverError, require_count
from musselbook._support.processes import workers
from musselbook.cli._shared import add_model, assignments, chosen_model

if TYPE_CHECKING:
    from musselbook.model import Model


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser, start=True)
    design = parser.add_mutually_exclusive_group(required=True)
    design.add_argument(
        "--grid",
        metavar="NAME=LO:HI:N",
        action="append",
        help="N evenly spaced values; may be repeated",
    )
    design.add_argument(
        "--sample",
        metavar="NAME=LO:HI",
        action="append",
        help="a range for a Latin hypercube sample; may be repeated",
    )
    parser.add_argument("--members", metavar="N", help="the sample's size (default: 1000)")
    parser.add_argument("--seed", metavar="N", help="the sample's seed (default: 0)")
    parser.add_argument("--until", metavar="T", help="the last time (default: the scenario's)")
    parser.add_argument("--jobs", metavar="N", default=1, help="processes to use (default: 1)")


def run(args: Namespace) -> None:
    from contextlib import nullcontext

    import numpy as np

    from musselbook.analysis.sweep import sweep

    model = chosen_model(args)
    members = _grid(args, model) if args.grid else _sample(args, model)
    for flag, texts in (("--set", args.set), ("--start", args.start)):
        if both := members.keys() & assignments(flag, texts).keys():
            raise InputError(f"{min(both)} cannot both be swept and be fixed by {flag}")
    jobs = require_count("--jobs", args.jobs, 1, 61)  # the most that Windows allows
    with workers(jobs) if jobs > 1 else nullcontext() as pool:
        result = sweep(
            model, members, until=args.until, max_step=args.max_step, executor=pool, progress=True
        )

    header = [f"{name}_start" if name in model.start else name for name in members]
    columns = np.broadcast_arrays(*members.values(), *result.final.values())
    print(",".join([*header, *model.start]))
    line = ",".join(["%.12g"] * len(columns)) + "\n"
    for start in range(0, result.failed.size, 10_000):
        rows = zip(*(c.flat[start : start + 10_000].tolist() for c in columns), strict=True)
        sys.stdout.write("".join(line % row for row in rows))

    causes = result.cause.ravel()
    for cause in dict.fromkeys(causes[result.failed.ravel()]):
        which = np.flatnonzero(causes == cause)
        first = ", ".join(f"{name}={columns[i].flat[which[0]]:g}" for i, name in enumerate(header))
        print(
            f"musselbook: {len(which):,} of {len(causes):,} members are nan because {cause}; "
            f"the first is {first}",
            file=sys.stderr,
        )
    if result.failed.all():
        raise SolverError("every member failed; shorten the run or use less extreme values")


def _ranges(model: "Model", flag: str, texts: list[str], form: str) -> dict[str, tuple[Any, ...]]:
    """Each name's two ends, and whatever follows them."""
    from musselbook.analysis.sweep._sweep import require_allowed

    ranges = {}
    for name, text in assignments(flag, texts, form).items():
        parts = text.split(":")
        if len(parts) != form.count(":") + 1:
            raise InputError(f"{flag} takes {form}, not {f'{name}={text}'!r}")
        low, high = (require_allowed(model, name, part) for part in parts[:2])
        if low > high:
            raise InputError(f"the range of {name} must run upwards, not from {low:g} to {high:g}")
        ranges[name] = (low, high, *parts[2:])
    return ranges


def _grid(args: Namespace, model: "Model") -> dict[str, Any]:
    import numpy as np

    from musselbook.analysis.sweep._sweep import require_size

    if args.members is not None or args.seed is not None:
        raise InputError("--members and --seed go with --sample, not with --grid")
    ranges = _ranges(model, "--grid", args.grid, "NAME=LO:HI:N")
    counts = [require_count(f"N for {name}", n, 1, 10**30) for name, (*_, n) in ranges.items()]
    require_size(math.prod(counts))
    axes = (np.linspace(r[0], r[1], n) for r, n in zip(ranges.values(), counts, strict=True))
    return dict(zip(ranges, np.ix_(*axes), strict=True))


def _sample(args: Namespace, model: "Model") -> dict[str, Any]:
    from scipy.stats import qmc

    from musselbook.analysis.sweep._sweep import require_size

    ranges = _ranges(model, "--sample", args.sample, "NAME=LO:HI")
    size = require_count("--members", 1000 if args.members is None else args.members, 1, 10**30)
    require_size(size)
    seed = require_count("--seed", 0 if args.seed is None else args.seed, 0, 2**32)
    shares = qmc.LatinHypercube(len(ranges), rng=seed).random(size).T
    return {
        name: low + share * (high - low)
        for (name, (low, high)), share in zip(ranges.items(), shares, strict=True)
    }
