"""The two ways to bring a file to the chapter: its parameters cell and its upload button."""

import datetime

import pytest

from musselbook._support.sources import ROOT

NAME = r"$\bad{ <b>x</b> $"


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    path = tmp_path_factory.mktemp("lake") / "mine.csv"
    path.write_text(f"site,temp,turb\n{NAME},25,5\n湖,2,900\n", "utf-8")
    source = (ROOT / "notebooks/beyond/01_your_lake.py").read_text("utf-8")
    exec(source.replace('\npath = ""', f"\npath = {str(path)!r}"), names := {})
    return names


@pytest.mark.slow
def test_the_path_parameter_is_read_and_its_sites_are_drawn_as_text(chapter):
    ax = chapter["draw"](chapter["mine"]).axes[0]
    assert [(label.get_text(), label.xy) for label in ax.texts] == [
        (NAME, (25, 5)),
        ("site 2", (2, 900)),  # the font has no such letter
    ]
    assert not ax.texts[0].get_parse_math()
    assert ax.get_xlim()[0] < 2 and ax.get_ylim()[1] > 900


@pytest.mark.slow
def test_an_upload_is_refused_and_then_read_with_an_option(chapter):
    content = memoryview(b"temp,turb\n77,5\n")
    when = datetime.datetime(2024, 1, 1)
    file = {"name": "pond.csv", "type": "", "size": 15, "content": content, "last_modified": when}
    chapter["upload"].value = (file,)
    assert "row 2: temperature '77'" in chapter["status"].outputs[0]["text"]
    chapter["controls"]["temperature_unit"].value = "F"
    assert "<td>pond</td><td>25.0</td>" in chapter["report"].value
    assert "<td>zebra</td><td>unknown</td>" in chapter["report"].value
    assert bytes(chapter["picture"].value).startswith(b"\x89PNG") and not chapter["status"].outputs
