"""Arguments and output that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from musselbook._support.errors import InputError

if TYPE_CHECKING:
    from musselbook.model import Model


def add_model(parser: ArgumentParser, *, start: bool = False) -> None:
    """MODEL, --scenario and --set, and --start and --max-step for a command that simulates."""
    parser.add_argument("model", metavar="MODEL", help="a name from `musselbook models`")
    parser.add_argument("--scenario", metavar="NAME", help="begin from a named case")
    repeated: dict[str, Any] = {"metavar": "NAME=V", "action": "append", "default": []}
    parser.add_argument("--set", help="change a parameter; may be repeated", **repeated)
    if start:
        parser.add_argument("--start", help="change an initial value; may be repeated", **repeated)
        parser.add_argument("--max-step", metavar="H", help="the adaptive solver's longest step")


def chosen_model(args: Namespace) -> "Model":
    """The model that those arguments describe."""
    from musselbook.papers import get_model

    model = get_model(args.model)
    if args.scenario is not None:
        model = model.scenario(args.scenario)
    start = assignments("--start", getattr(args, "start", []))
    return model.with_values(**assignments("--set", args.set)).with_start(**start)


def assignments(flag: str, texts: Iterable[str], form: str = "NAME=VALUE") -> dict[str, Any]:
    """NAME=TEXT arguments as a dictionary. Whoever takes the text checks it."""
    result = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"{flag} takes {form}, not {text!r}")
        if name in result:
            raise InputError(f"{flag} gives {name!r} twice")
        result[name] = value
    return result


def print_table(rows: Iterable[Sequence[Any]], indent: str = "") -> None:
    """Aligned columns, for people."""
    cells = [[f"{v:.7g}" if isinstance(v, float) else str(v) for v in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print(indent + "  ".join(map(str.ljust, row, widths)).rstrip())
