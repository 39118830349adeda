"""The calculator gives the numbers, the scope and the caveats of `musselbook sites`."""

import numpy as np
import pytest

from musselbook.display.explorer._page import markup
from musselbook.display.explorer.lake import LakeCalculator
from musselbook.exchange.water import read_sites
from musselbook.exchange.water._report import NOTICE, table

FILL = """(root, entries) => entries.map((values) => {
  const boxes = root.querySelectorAll(".explorer-fields label:not([hidden]) input");
  boxes.forEach((box, i) => (box.value = values[i]));
  boxes[0].dispatchEvent(new Event("input", { bubbles: true }));
  const texts = (selector) => [...root.querySelectorAll(selector)].map((e) => e.textContent);
  return [".explorer-answer p", "td:nth-child(2)", "td:nth-child(3)", ".explorer-answer li"]
    .map(texts);
})"""


@pytest.fixture
def root(browser, tmp_path):
    record = LakeCalculator("a-lake")._repr_mimebundle_()[1]["musselbook"]
    path = tmp_path / "page.html"
    path.write_text(f'<!doctype html><meta charset="utf-8">{markup(record, tmp_path, "")}', "utf-8")
    errors = []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        yield page.locator(".explorer")
    assert not errors


@pytest.mark.parametrize(
    ("unit", "months", "period"),
    [("°C", 1, None), ("°F", 1, None), ("°C", 12, "1-12"), ("°F", 12, "1-12"), ("°C", 12, "11-2")],
)
def test_it_agrees_with_the_command(root, unit, months, period):
    rng = np.random.default_rng(1)
    waters = [(20, 15, 0), (12.25, 0.25, 0), (20.6, 5, 0.1), (34, 3, 1), (11, 4, 10), (15, 95, 2)]
    waters += [(17, 5, 1), (20.8, 5, 0.1)]
    waters += rng.uniform((6, 0, 0), (30, 50, 9), (40, 3)).round(1).tolist()
    wave = np.cos(np.pi * np.arange(12) / 6) if months == 12 else np.zeros(1)
    cases = [(T + swing * wave, tau) for T, tau, swing in waters]
    cases = [((T if unit == "°C" else 1.8 * T + 32).round(2).tolist(), tau) for T, tau in cases]
    rows = [
        f"site {i},{f'2024-{month + 1}-15,' * (months == 12)}{value},{tau}"
        for i, (T, tau) in enumerate(cases)
        for month, value in enumerate(T)
    ]
    header = f"site,{'date,' * (months == 12)}temperature ({unit}),turbidity"
    survey = read_sites("\n".join([header, *rows]).encode(), months=period)
    lines = table(survey)[1:]

    root.get_by_role("radio", name=unit).check()
    root.get_by_role("radio", name="twelve" if months == 12 else "one").check()
    answers = root.evaluate(FILL, [[*T, tau, *(period or "").split("-")] for T, tau in cases])
    for answer, site, *pair in zip(answers, survey.sites, lines[::2], lines[1::2], strict=True):
        (means,), *columns, remarks = answer
        assert means == f"At {pair[0][1]} °C and {pair[0][2]} NTU:"
        assert columns == [[line[3], *line[-2:], *line[4:-2]] for line in pair]
        assert remarks == [*site.caveats, NOTICE]
    said = " ".join(text for site in survey.sites for text in site.caveats)
    assert all(words in said for words in ("disagree", "close call", "Outside", "°F?", "Erie"))
    assert ("seasons" in said) == (months == 12)
    assert ("warmest months" in said, "whole record" in said) == (
        period == "1-12",
        period == "11-2",
    )
    assert len({site.scope for site in survey.sites}) == (3 if months == 12 else 2)


@pytest.mark.parametrize(
    ("values", "message"),
    [([57, 5], "choose °F"), (["", 5], "Enter a number"), ([15, -1], "0 to 10000")],
)
def test_an_impossible_entry_gets_a_message_and_no_answer(root, values, message):
    assert root.evaluate(FILL, [values]) == [[[], [], [], []]]
    assert message in root.get_by_role("alert").inner_text()


def test_a_point_picked_on_the_map_fills_the_form_in_the_readers_unit(root):
    root.get_by_role("radio", name="°F").check()
    area = root.get_by_role("application").first
    box = area.bounding_box()
    area.click(position={"x": 0.8 * box["width"], "y": 0.9 * box["height"]})
    assert float(root.get_by_label("Temperature", exact=True).input_value()) == pytest.approx(
        77, abs=0.5
    )
    assert root.locator("td").nth(2).inner_text() == "zebra"
