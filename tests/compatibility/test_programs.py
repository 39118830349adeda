"""A program written against a release keeps working."""

import argparse
from dataclasses import dataclass

import pytest
from compatibility import formats, interface
from compatibility.formats import RELEASES, recorded

every_release = pytest.mark.parametrize("release", RELEASES)


def test_the_releases_are_recorded():
    assert {"0.1.0", "0.2.0"} <= set(RELEASES)


@every_release
def test_every_name_signature_model_and_flag_still_serves(release):
    faults = interface.broken(recorded(release, "interface.json"), interface.describe())
    assert not faults, "\n".join(faults)


@pytest.mark.slow
@every_release
def test_the_commands_write_the_same_columns_and_keys(release):
    layouts = recorded(release, "layouts.json")
    commands = [name for name in layouts if name.startswith("musselbook ")]
    assert commands
    for name in commands:
        now = formats.of_command(name.removeprefix("musselbook "))
        assert formats.lost(layouts[name], now) == [], name


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda a, /, b, c=1, *, d=2, e=3, **more: 0, ""),
        (lambda z, b=0, c=1, d=2, **other: 0, ""),
        (lambda a, /, bee, c=1, *, d=2, **more: 0, "b can no longer"),
        (lambda a, /, c=1, b=0, *, d=2, **more: 0, "b can no longer"),
        (lambda a, b, /, c=1, *, d=2, **more: 0, "b can no longer"),
        (lambda a, /, b, *, c=1, d=2, **more: 0, "c can no longer"),
        (lambda a, /, b, c=1, **more: 0, "d can no longer"),
        (lambda a, /, b, c=1, *, d=2: 0, "more can no longer"),
        (lambda a, /, b, c=5, *, d=2, **more: 0, "c no longer defaults to 1"),
        (lambda a, /, b, c=1, *, d, **more: 0, "d no longer defaults to 2"),
        (lambda a, /, b, c=1, *, d=2, e, **more: 0, "e is now required"),
        (7, "another kind"),
    ],
)
def test_a_signature_may_grow_but_not_change(new, fault):
    old = interface.described("f", lambda a, /, b, c=1, *, d=2, _own=0, **more: 0)
    faults = interface.broken(old, interface.described("f", new))
    assert fault in faults[0] if fault else not faults


def test_a_lost_member_of_a_class_is_noticed():
    @dataclass
    class Old:
        field: int

        def method(self):
            self.made = self._private = 0

        area = property(method)

    class New:
        def __init__(self, field):
            pass

    faults = interface.broken(interface.described("C", Old), interface.described("C", New))
    assert faults == [f"C.{name} is gone" for name in ("area", "field", "made", "method")]


@pytest.mark.parametrize(
    ("flag", "options", "fault"),
    [
        ("--sets", {"action": "append"}, "run --set is gone"),
        ("--set", {}, "run --set: repeats was True and is now False"),
        ("--set", {"action": "append", "nargs": 2}, "run --set: takes was 1 and is now 2"),
        ("--set", {"action": "append", "required": True}, "run: --set is now required"),
    ],
)
def test_a_changed_flag_is_noticed(flag, options, fault):
    old, new = argparse.ArgumentParser(), argparse.ArgumentParser()
    old.add_argument("--set", action="append")
    new.add_argument(flag, **options)
    assert interface.broken(interface.flags("run", old), interface.flags("run", new)) == [fault]


@pytest.mark.parametrize(
    ("read", "old", "grown", "changed"),
    [
        (formats.of_csv, "t,x", "t,x,y", ["t", "x,t", "t,y,x"]),
        (formats.of_json, '[{"a": 1}]', '[{"a": 0.5, "b": 2}]', ['[{"b": 1}]', '[{"a": "1"}]']),
    ],
)
def test_a_file_may_gain_a_field_but_not_lose_one(read, old, grown, changed):
    assert not formats.lost(read(old), read(grown))
    assert all(formats.lost(read(old), read(text)) for text in changed)
