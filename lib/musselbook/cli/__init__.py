"""The ``musselbook`` command.

Each module of ``_commands`` is one command. It has ``add_arguments(parser)`` and ``run(args)``,
its docstring is its help, and it imports anything slow inside ``run``.
"""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn

from musselbook._support.errors import InputError, SolverError, require_known
from musselbook._support.processes import collect_seldom
from musselbook.cli import _commands

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for bad input and 1 for work that failed."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        collect_seldom()
    parser = _Parser(prog="musselbook", description="Build the book, or run its models.")
    parser.add_argument("--version", action="version", version=version("musselbook"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(_commands.__path__):
        module = import_module(f"{_commands.__name__}.{found.name}")
        about = module.__doc__ or ""
        # An abbreviation that works today would break when a later flag shares it.
        command = commands.add_parser(
            found.name, help=about.splitlines()[0], description=about, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    try:
        if words and not words[0].startswith("-"):
            require_known("command", words[0], commands.choices)
        args = parser.parse_args(words)
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print("musselbook:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (SolverError, OSError) as error:
        print("musselbook:", error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("musselbook: interrupted", file=sys.stderr)
        return 130
    return 0
