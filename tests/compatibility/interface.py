"""What a program can be written against: names, signatures, models and flags.

It describes whichever musselbook is imported, so it uses nothing private.
"""

import argparse
import ast
import dataclasses
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from typing import Any
from unittest.mock import patch

import musselbook
from musselbook.cli import main
from musselbook.papers import all_models

Description = dict[str, dict[str, Any]]
SPECIAL = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")
KINDS = ("positional", "either", "*", "keyword", "**")  # in the order of inspect's kinds


def describe() -> Description:
    """Each public thing by its name, with the facts about it that programs rely on."""
    found: Description = {}
    inside = pkgutil.walk_packages(musselbook.__path__, "musselbook.")
    for module in ("musselbook", *(m.name for m in inside if "._" not in m.name)):
        for name in getattr(import_module(module), "__all__", ()):
            found |= described(f"{module}.{name}", getattr(import_module(module), name))
    found |= {f"model {name}": _model(model) for name, model in all_models().items()}
    with patch.object(
        argparse.ArgumentParser, "parse_args", side_effect=Stop, autospec=True
    ) as spy:
        with suppress(Stop):
            main([])
        return found | flags("musselbook", spy.call_args.args[0])


class Stop(Exception):
    """The parser is complete, and no command should run."""


def described(name: str, thing: Any) -> Description:
    """One object, and its public members if it is a class."""
    if isinstance(thing, musselbook.Model):
        return {name: {"is": f"model {thing.name}"}}
    if not callable(thing):
        return {name: {"keys": list(map(str, thing))} if isinstance(thing, dict) else {}}
    if not inspect.isclass(thing):
        return {name: {"parameters": _parameters(thing)}}
    bases = [base.__name__ for base in thing.__mro__[1:-1] if base.__module__ == "builtins"]
    found: Description = {name: {"bases": bases}}
    if not issubclass(thing, BaseException):
        found[name]["parameters"] = _parameters(thing.__init__)[1:]
    if issubclass(thing, tuple):
        found[name] |= {"parameters": _parameters(thing), "order": list(thing._fields)}
    for member in sorted(_members(thing)):
        if not member.startswith("_") or member in SPECIAL:
            value = getattr(thing, member, None)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            found[f"{name}.{member}"] = (
                {"parameters": _parameters(value)} if is_method else {"is": "attribute"}
            )
    return found


def _members(cls: type) -> set[str]:
    names = {f.name for f in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    package = cls.__module__.partition(".")[0]
    for base in (base for base in cls.__mro__ if base.__module__.partition(".")[0] == package):
        names |= set(vars(base))
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
            match node:
                case ast.Attribute(value=ast.Name(id="self"), ctx=ast.Store()):
                    names.add(node.attr)
    return names


def _parameters(function: Any) -> list[list[str]]:
    """Each one's name and kind, and its default if it has one."""
    return [
        [p.name, KINDS[p.kind], *([] if p.default is p.empty else [_text(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def _text(default: Any) -> str:
    return re.sub(r" at 0x\w+", "", repr(default))


def _model(model: Any) -> dict[str, Any]:
    return {
        "order": list(model.start),
        "values": list(model.values),
        "scenarios": list(model.scenarios),
    }


def flags(command: str, parser: argparse.ArgumentParser) -> Description:
    """A command, its arguments and its subcommands."""
    found: Description = {command: {"needs": []}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= flags(f"{command} {name}", inner)
            continue
        place = sum(name.startswith(f"{command} argument ") for name in found) + 1
        for name in action.option_strings or [f"argument {place}"]:
            if action.required:
                found[command]["needs"].append(name)
            found[f"{command} {name}"] = {
                "takes": action.nargs or int(action.nargs is None),
                "repeats": isinstance(action, argparse._AppendAction),
                "default": str(None if action.default == argparse.SUPPRESS else action.default),
            }
    return found


def broken(old: Description, new: Description) -> list[str]:
    """Each way in which a program written against ``old`` could fail against ``new``."""
    faults = [f"{name} is gone" for name in old if name not in new]
    for name in (name for name in old if name in new):
        for fact, was in old[name].items():
            faults += (f"{name}: {fault}" for fault in _changes(fact, was, new[name].get(fact)))
    return faults


def _changes(fact: str, was: Any, now: Any) -> Iterator[str]:
    if now is None:
        yield "it has become another kind of thing"
    elif fact == "parameters":
        yield from _unbound(was, now)
    elif fact == "needs":
        yield from (f"{name} is now required" for name in now if name not in was)
    elif isinstance(was, list) and fact != "order":
        yield from (f"{name} is gone from its {fact}" for name in was if name not in now)
    elif was != now and (fact, now) != ("repeats", True):
        yield f"{fact} was {was} and is now {now}"


def _unbound(was: list[list[str]], now: list[list[str]]) -> Iterator[str]:
    kept = []
    for place, (name, kind, *default) in enumerate(was):
        by_place, by_name = kind in ("positional", "either"), kind in ("either", "keyword")
        heirs = [
            new
            for at, new in enumerate(now)
            if new[1] in (kind, kind if "*" in kind else "either")
            and (at == place or not (by_place or kind == "*"))
            and (new[0] == name or not by_name)
        ]
        kept += heirs
        if name.startswith("_"):
            continue
        if not heirs:
            yield f"{name} can no longer be passed as it was"
        elif default and heirs[0][2:] != default:
            yield f"{name} no longer defaults to {default[0]}"
    for new in now:
        if new not in kept and len(new) == 2 and "*" not in new[1] and not new[0].startswith("_"):
            yield f"{new[0]} is now required"
