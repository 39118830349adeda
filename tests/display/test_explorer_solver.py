"""The generated JavaScript and its solver, on a page of their own, opened from a file."""

import json
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from support.families import FAMILIES, build, in_units
from support.hard import REFUSED, RIGHT, spiral
from support.toys import toy

from musselbook.analysis import simulate
from musselbook.display.explorer import Explorer, Plot, Readout, Slider
from musselbook.display.explorer._page import markup
from musselbook.papers import all_models

APPLY = """({ explorer }, values) => {
  explorer.apply(values);
  return JSON.stringify(explorer.state.run);
}"""


def explorer_of(model, *controls, question="What happens?", **options):
    controls = controls or [Slider("until", 1, 2 * model.until)]
    views = [Plot("All", {state.name: state.symbol for state in model.states})]
    return Explorer("a-trial", model, question=question, controls=controls, views=views, **options)


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()


@pytest.fixture
def opened(page, tmp_path):
    """Put an explorer on a page in a subfolder, and give its root element."""
    errors = []
    page.on("pageerror", report := lambda error: errors.append(error))

    def open_(explorer):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        record = explorer._repr_mimebundle_()[1]["musselbook"]
        path = folder / "deep" / "page.html"
        path.parent.mkdir(parents=True)
        path.write_text(
            f'<!doctype html><meta charset="utf-8">{markup(record, folder, "../")}', "utf-8"
        )
        page.goto(path.as_uri())
        return page.locator(".explorer")

    yield open_
    page.remove_listener("pageerror", report)
    assert not errors


def solved(root, **values):
    run = json.loads(root.evaluate(APPLY, values))
    return np.array(run["t"]), np.array(run["rows"]).T


@pytest.mark.parametrize("model", all_models().values(), ids=all_models())
def test_every_model_and_scenario_agrees_with_scipy(opened, model):
    cases = [model, *map(model.scenario, model.scenarios)]
    numbers = [{**case.start, **case.values, "until": case.until} for case in cases]
    spans = {name: [each[name] for each in numbers] for name in numbers[0]}
    controls = [Slider(name, min(v), max(v)) for name, v in spans.items() if min(v) < max(v)]
    root = opened(explorer_of(model, *controls))
    for case, values in zip(cases, numbers, strict=True):
        t, x = solved(root, **values)
        run = simulate(case, rtol=1e-12)
        np.testing.assert_allclose(t, run.t, rtol=1e-14)
        np.testing.assert_allclose(x, run.x, rtol=1e-5, atol=1e-15)


def test_robertsons_stiff_problem_agrees_with_radau(opened):
    rates = {"x": "-0.04*x + 1e4*y*z", "y": "0.04*x - 1e4*y*z - 3e7*y**2", "z": "3e7*y**2"}
    model = replace(toy(rates, {"x": 1, "y": 0, "z": 0}), until=1e4)
    t, x = solved(opened(explorer_of(model)))

    def robertson(_, state):
        first, second = 0.04 * state[0] - 1e4 * state[1] * state[2], 3e7 * state[1] ** 2
        return [-first, first - second, second]

    radau = solve_ivp(robertson, (0, 1e4), [1, 0, 0], "Radau", t, rtol=1e-9, atol=1e-16)
    np.testing.assert_allclose(x, radau.y, rtol=1e-6)


@pytest.mark.parametrize(("model", "state", "expected"), RIGHT.values(), ids=RIGHT)
def test_each_hard_case_is_right(opened, model, state, expected):
    root = opened(explorer_of(model))
    assert root.locator("[role=alert]").inner_text() == ""
    end = solved(root)[1][list(model.start).index(state), -1]
    assert end == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(("model", "word"), REFUSED.values(), ids=REFUSED)
def test_each_impossible_case_is_refused(opened, model, word):
    assert word in opened(explorer_of(model, points=2)).locator("[role=alert]").inner_text()


def test_a_deep_dip_of_states_that_change_sign_is_refused(opened):
    assert "too deep" in opened(explorer_of(spiral(4))).locator("[role=alert]").inner_text()


@pytest.mark.parametrize("seed", range(2 * len(FAMILIES)))
def test_a_unit_changes_nothing_but_itself(opened, seed):
    rng = np.random.default_rng(seed)
    start, powers = rng.choice([0, 1e-30, 0.3, 1, 2], 3), rng.integers(-70, 71, 3).tolist()
    # With b this small, no family goes negative.
    model = build((FAMILIES[seed // 2], start, 2, 0.1))
    _, x = solved(opened(explorer_of(in_units(model, powers))))
    expected = simulate(model).x[:, -1]
    np.testing.assert_allclose(x[:, -1] / 10.0 ** np.array(powers), expected, rtol=1e-5)


def test_a_dip_is_accurate_throughout_whichever_times_are_reported(opened):
    model, ends = RIGHT["a dip of 100 e-folds"][0], set()
    for points in (2, 14, 501, 1203):
        t, (x,) = solved(opened(explorer_of(model, points=points)))
        np.testing.assert_allclose(x, np.exp(100 * (t**2 - 2 * t)), rtol=1e-7)
        ends.add(x[-1])
    assert len(ends) == 1


def test_a_narrow_pulse_is_met_with_the_models_maximum_step(opened):
    model = toy({"x": "-Max(0, 1e3 - 1e6 * Abs(t - 3.3137)) * x"}, {"x": 1})
    _, (x,) = solved(opened(explorer_of(replace(model, until=10, max_step=1e-3))))
    assert x[-1] == pytest.approx(np.exp(-1), rel=1e-4)


@pytest.mark.parametrize(
    ("rate", "integral"), [("cos(pi * t)", 1 / np.pi), ("Max(0, cos(pi * t))", 7 / np.pi)]
)
def test_a_season_is_followed_whether_smooth_or_not(opened, rate, integral):
    explorer = explorer_of(replace(toy({"x": f"{rate} * x"}, {"x": 1}), until=6.5))
    assert solved(opened(explorer))[1][0, -1] == pytest.approx(np.exp(integral), rel=1e-6)


def test_a_parameter_called_t_is_not_the_time_axis(opened):
    model = replace(toy({"x": "-t * x"}, {"x": 1}, t=0.5), until=4)
    explorer = explorer_of(model, readouts=[Readout("Rate", "t")])
    root = opened(explorer)
    assert root.locator("dd").inner_text() == "0.5" and explorer.readings() == {"Rate": 0.5}
    assert solved(root)[0][-1] == 4


def test_states_may_change_sign_and_have_javascripts_names(opened):
    rates = {"out": "new * var", "var": "-new * out"}
    model = replace(toy(rates, {"out": 0, "var": 1}, low=-9, new=2), until=30)
    t, x = solved(opened(explorer_of(model)))
    np.testing.assert_allclose(x, [np.sin(2 * t), np.cos(2 * t)], atol=1e-7)


def test_a_share_of_nothing_is_zero(opened):
    model = all_models()["barbosa-competition"].with_start(M_s=0, M_m=0)
    _, x = solved(opened(explorer_of(model)))
    np.testing.assert_allclose(x, simulate(model).x, rtol=1e-5)


def test_formulas_keep_their_meaning_in_javascript(opened):
    model = toy({"x": "0"}, {"x": 1}, u=1.7, v=0.3)
    texts = ["u/v**2", "1/(u + v)**3", "-u**2/3", "u/sqrt(v)", "v/(u/sqrt(v) + 1)", "u**v/u**5"]
    texts += ["(u - 2)**3", "2**-u", "exp(-u)*log(v)", "1/(u*v)", "sin(u)/cos(v)**2", "u**(2/3)"]
    root = opened(explorer_of(model, readouts=[Readout(text, text) for text in texts]))
    shown = [float(text.replace("−", "-")) for text in root.locator("dd").all_inner_texts()]
    assert shown == pytest.approx([eval(text, vars(np) | model.values) for text in texts], rel=1e-3)


FAILURES = {
    "diverges near t = 1": toy({"x": "k * x**2"}, {"x": 1}, k=0),
    "x goes negative": toy({"x": "-k"}, {"x": 1}, k=0),
    "x diverges by t = ": toy({"x": "x + k * x**2"}, {"x": 1}, "map", k=0),
    "work limit": toy({"x": "1e4 * k * y", "y": "-1e4 * k * x"}, {"x": 1, "y": 1}, low=-9, k=0),
    "diverges near t = 0": toy({"x": "sqrt(1 - 2 * k)"}, {"x": 1}, k=0),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failed_solve_says_so_shows_nothing_stale_and_recovers(opened, cause):
    model = FAILURES[cause]
    readouts = [Readout("End", "x"), Readout("Twice", "2 * k")]
    root = opened(explorer_of(model, Slider("k", 0, 1), readouts=readouts))
    alert, save = root.locator("[role=alert]"), root.get_by_role("button", name="Download CSV")
    picture = root.locator("canvas").evaluate("c => c.toDataURL()")
    root.get_by_role("slider").press("End")
    assert alert.inner_text().startswith("No result") and cause in alert.inner_text()
    assert root.locator("dd").all_inner_texts() == ["–", "2"]
    assert "no result" in root.get_by_role("img").get_attribute("aria-label")
    assert save.is_disabled()
    assert root.locator("canvas").evaluate("c => c.toDataURL()") != picture
    root.get_by_role("slider").press("Home")
    assert alert.inner_text() == "" and save.is_enabled()
    assert root.locator("canvas").evaluate("c => c.toDataURL()") == picture


def test_a_moment_is_found_between_reported_times(opened):
    model = replace(toy({"x": "-k * x"}, {"x": 1}, k=1), until=10)
    half = Readout("Half-life", "t", "days", when=model.symbols.x < sp.S.Half, missing="too long")
    root = opened(explorer_of(model, Slider("k", 0.01, 1), Slider("x", 0, 1), readouts=[half]))
    for values, text in [({}, "0.6932 days"), ({"k": 0.01}, "too long"), ({"x": 0.1}, "0 days")]:
        solved(root, **values)
        assert root.locator("dd").inner_text() == text


def test_a_maps_length_is_whole_and_its_slider_never_sticks(opened):
    model = replace(toy({"x": "x / 2"}, {"x": 1}, "map"), until=2)
    root = opened(explorer_of(model, Slider("until", 2, 12, log=True)))
    for _ in range(10):
        root.get_by_role("slider").press("ArrowRight")
    assert solved(root)[0][-1] == 12
    np.testing.assert_array_equal(solved(root, until=3.4)[1], [[1, 0.5, 0.25, 0.125]])


def test_an_authors_text_stays_text(opened):
    text = '</script><img src=x onerror="throw 1">'
    model = toy({"x": "0"}, {"x": 1})
    slider = Slider("x", 0, 2, label=text, unit=text)
    readouts = [Readout(text, {text: True})]
    root = opened(
        explorer_of(model, slider, question=text, readouts=readouts, presets={text: model})
    )
    assert root.locator("img").count() == 0
    assert root.inner_text().count(text) == 6
