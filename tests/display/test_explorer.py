"""An explorer's Python side, which needs no browser."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from IPython.core.formatters import DisplayFormatter
from support.toys import toy

from musselbook import InputError
from musselbook._text.labels import runs
from musselbook.display.explorer import Choice, Explorer, Map, Plot, Readout, Slider
from musselbook.display.explorer._page import markup

DECAY = replace(toy({"x": "-k * j * x"}, {"x": 1}, k=1, j=1), until=10)
X, K = DECAY.symbols.x, DECAY.symbols.k
SPEED = Choice("speed", "Speed", {"slow": {"j": 1}, "quick": {"j": 3}})
CLEARED = Slider("cleared", 0, 90, label="Cleared", unit="%", sets={"x": "1 - cleared / 100"})
SIZE = Readout("Size", {"large": K > 1, "small": True})


def make(name="toy-decay", model=DECAY, **options):
    usual = {
        "question": "How fast?",
        "controls": [Slider("k", 0.01, 2), Slider("until", 1, 20), CLEARED, SPEED],
        "views": [Plot("Amount (g)", {"x": X})],
    }
    return Explorer(name, model, **usual | options)


def test_values_can_be_read_set_in_part_and_observed():
    explorer, seen = make(), []
    assert explorer.values == {"k": 1, "until": 10, "cleared": 0, "speed": "slow"}
    explorer.observe(lambda change: seen.append(change.new), "values")
    explorer.values = {"k": 2, "cleared": 75}
    explorer.values = {"speed": "quick", "until": 4}
    assert seen[-1] == explorer.values == {"k": 2, "until": 4, "cleared": 75, "speed": "quick"}
    model = explorer.model
    assert (model.values, model.start, model.until) == ({"k": 2, "j": 3}, {"x": 0.25}, 4)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"kk": 1}, "did you mean 'k'"),
        ({"k": 3}, "at most 2"),
        ({"k": float("nan")}, "finite"),
        ({"k": "fast"}, "must be a number"),
        ({"until": 5, "speed": "quik"}, "did you mean 'quick'"),
    ],
)
def test_bad_values_are_refused_and_change_nothing(values, message):
    explorer = make()
    with pytest.raises(InputError, match=message):
        explorer.values = values
    assert explorer.values == make().values


def test_a_preset_is_turned_into_the_controls_values():
    explorer = make(presets={"Other": DECAY.with_values(j=3).with_start(x=0.3)})
    assert explorer.presets == {"Other": {"k": 1, "until": 10, "cleared": 70, "speed": "quick"}}


def test_readings_match_the_closed_form():
    readouts = [
        Readout("End", X),
        Readout("Half-life", "t", when=sp.S.Half > X, missing="too long"),
        Readout("Pole", "1 / (k - 1)"),
        SIZE,
    ]
    explorer = make(readouts=readouts)
    end, half_life, *words = explorer.readings().values()
    assert (end, half_life) == pytest.approx((np.exp(-10), np.log(2)), rel=1e-4)
    assert words == ["none", "small"]
    assert explorer.readings(k=0.01)["Half-life"] == "too long"
    assert explorer.readings(cleared=60)["Half-life"] == 0
    assert explorer.readings(k=2)["Size"] == "large"
    assert explorer.values["k"] == 1


MISTAKES = {
    "lower-case words": lambda: make("../up"),
    "needs a question": lambda: make(question=" "),
    "rising range": lambda: Slider("k", 1, 1),
    "positive, rising": lambda: Slider("k", 0, 1, log=True),
    "a label and a unit": lambda: Slider("new", 0, 1, sets={"k": "new"}),
    "did you mean 'k'": lambda: make(controls=[Slider("kk", 0, 2)]),
    "cannot be negative": lambda: make(controls=[Slider("k", -1, 2)]),
    "k must be at least 2": lambda: make(controls=[Slider("k", 2, 3)]),
    "more than one control for x": lambda: make(controls=[CLEARED, Slider("x", 0, 1)]),
    "its value of j": lambda: make(controls=[CLEARED], presets={"p": DECAY.with_values(j=2)}),
    "no option of speed": lambda: make(presets={"p": DECAY.with_values(j=2)}),
    "is not a case of": lambda: make(presets={"p": toy({"x": "k * j"}, {"x": 1}, k=1, j=1)}),
    "set the same names": lambda: Choice("c", "C", {"a": {"k": 1}, "b": {"j": 1}}),
    "unknown name in a formula 'z'": lambda: make(readouts=[Readout("z", sp.Symbol("z"))]),
    "cannot compute": lambda: make(readouts=[Readout("z", sp.besselj(0, K))]),
    "one inequality": lambda: Readout("z", "t", when=sp.And(X > 1, K > 1)),
    "positive ones if it is log": lambda: Plot("y", {"x": X}, log=True),
    "unknown colour": lambda: make(views=[Plot("y", {"x": X}, colours=["mauve"])]),
    "unknown linear slider": lambda: make(views=[Map("k", "speed", SIZE)]),
    "parameters alone": lambda: make(views=[Map("k", "until", Readout("r", {"big": X > 1}))]),
    "points must be at most": lambda: make(points=10**6),
    "until must be at most 5000": lambda: make(
        model=replace(DECAY, kind="map"), controls=[Slider("until", 1, 10**6)]
    ),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_an_authors_mistake_is_named(message):
    with pytest.raises(InputError, match=message):
        MISTAKES[message]()


def test_labels_understand_a_little_mathematics():
    expected = [("", "Rate "), ("i", "λ\u0304"), ("sub", "12"), ("sup", "z"), ("", " <b>")]
    assert runs(r"Rate $\bar\lambda_{12}^z$ <b>") == expected
    with pytest.raises(InputError, match="cannot show"):
        runs(r"$\frac12$")


@pytest.mark.parametrize(("low", "high", "step"), [(0.1, 8, 0.05), (5, 30, 0.25), (0, 0.01, 1e-4)])
def test_a_slider_moves_in_round_steps(low, high, step):
    assert (high - low) / Slider("k", low, high)._steps() == pytest.approx(step)


def test_one_output_serves_jupyter_and_the_site(tmp_path):
    data, metadata = DisplayFormatter().format(make(question="Is a < b?"))
    assert "application/vnd.jupyter.widget-view+json" in data
    record = metadata["musselbook"]
    assert record["kind"] == "explorer"
    html = markup(record, tmp_path, "../../")
    assert 'class="explorer" id="toy-decay"' in html and "a &lt; b" in html
    assert "<input" not in html and "module" not in html
    files = [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")]
    assert len(files) == 3 and all(f'"../../{name}?v=' in html for name in files)
    with pytest.raises(InputError, match="two explorers are named toy-decay"):
        markup(make()._repr_mimebundle_()[1]["musselbook"], tmp_path, "")
