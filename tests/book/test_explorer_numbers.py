"""What every explorer in the book draws and reports, against Python."""

import json
import random
import re
from itertools import product

import numpy as np
import pytest
from support.explorers import (
    APPLY,
    PAGES,
    contents,
    on_page,
    published,
    sliders_of,
    tab,
)

from musselbook.analysis import equilibria, simulate
from musselbook.analysis.continuation import bifurcations

RAISED = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


@pytest.fixture(scope="module", params=sorted({*PAGES.values()}))
def opened(request, browser, site_url):
    with tab(browser) as page:
        page.goto(f"{site_url}/{request.param}")
        yield [(page.locator(f"#{name}"), e) for name, e in on_page(request.param).items()]


@pytest.fixture
def explorers(opened):
    """Each explorer of a page at its opening values: its root element and its Python twin."""
    for root, explorer in opened:
        root.evaluate(APPLY, explorer.values)
    return opened


def settings(explorer):
    """The presets and options, each slider's ends alone, and corners where all are at an end."""
    sliders, draw = sliders_of(explorer), random.Random(0)
    yield from explorer.presets.values()
    for name, control in explorer._controls.items():
        ends = (control.low, control.high) if control in sliders else control.options
        yield from ({name: end} for end in ends)
    for pick in (min, max, *[draw.choice] * 5):
        yield {slider.name: pick((slider.low, slider.high)) for slider in sliders}


def tried(root, explorer, changes, look):
    """Each setting, with what the function `look` of the root sees there.

    It is all one call, for in any pause a diagram would begin to be recomputed.
    """
    chosen = [explorer.values | each for each in changes]
    script = f"""(root, [all, first]) => {{
      const seen = all.map((values) => (root.explorer.apply(values, []), ({look})(root)));
      root.explorer.apply(first, []);
      return JSON.stringify(seen);
    }}"""
    return zip(chosen, json.loads(root.evaluate(script, [chosen, explorer.values])), strict=True)


def number(text):
    figure = text.split()[0].translate(RAISED)
    if re.search("[⁰¹²³⁴⁵⁶⁷⁸⁹]", text):
        figure = re.sub(r"^(-?)10(?=-?\d)", r"\g<1>1×10", figure).replace("×10", "e")
    return float(figure)


def views_of(explorer, kind):
    return [(i, view) for i, view in enumerate(explorer.pictures) if view["kind"] == kind]


def assert_marks(marked, model, where):
    """The same states as `equilibria`, each with the same stability."""
    wanted = equilibria(model)
    assert len(marked) == len(wanted), where
    for e in wanted:
        (twin,) = [m for m in marked if np.allclose(m["x"], [*e.state.values()], 1e-6, 1e-12)]
        assert twin["stable"] == e.stable, where


def test_runs_and_readouts_agree_with_python_at_the_presets_and_extremes(explorers):
    look = """(root) => [
      root.explorer.state.run ?? root.explorer.state.failure,
      [...root.querySelectorAll("dd")].map((readout) => readout.textContent),
    ]"""
    for root, explorer in explorers:
        for chosen, (run, texts) in tried(root, explorer, settings(explorer), look):
            where = f"{explorer.name} at {chosen}"
            assert isinstance(run, dict), f"{where}: {run}"
            model = explorer._model_at(chosen)
            scipy = simulate(model, points=len(run["t"]), atol=1e-80)
            np.testing.assert_allclose(run["t"], scipy.t, rtol=1e-14, err_msg=where)
            np.testing.assert_allclose(run["rows"], scipy.x.T, 1e-5, 1e-15, err_msg=where)
            for readout, text in zip(explorer._readouts, texts, strict=True):
                if isinstance(expected := readout._read(scipy), str):
                    assert text == expected, where
                else:
                    digits = 0.05 if abs(expected) < 1e-4 or abs(expected) > 1e5 else 1e-3
                    assert number(text) == pytest.approx(expected, digits, 1e-9), where


def test_no_corner_of_the_sliders_fails(explorers):
    failing = """({ explorer }, corners) => corners.filter((corner) => {
      explorer.apply(corner);
      return !explorer.state.run;
    })"""
    for root, explorer in explorers:
        ends = ([(s.name, s.low), (s.name, s.high)] for s in sliders_of(explorer))
        assert root.evaluate(failing, list(map(dict, product(*ends)))) == []


def test_a_phase_plane_marks_what_equilibria_finds(explorers):
    draw = random.Random(0)
    for root, explorer in explorers:
        for index, _ in views_of(explorer, "plane"):
            sliders = sliders_of(explorer)
            spread = [
                {s.name: s.low * (s.high / s.low) ** draw.random() for s in sliders if s.low}
                for _ in range(12)
            ]
            look = (
                f"(r) => r.explorer.views[{index}].contents().map((e) => ({{ ...e, x: [...e.x] }}))"
            )
            for chosen, marked in tried(
                root, explorer, [*explorer.presets.values(), *spread], look
            ):
                assert_marks(marked, explorer._model_at(chosen), chosen)
            note = root.locator(".explorer-view").nth(index).inner_text()
            assert ("projection" in note) == (len(explorer.model.states) > 2)


def test_each_paper_has_a_diagram_of_what_equilibria_finds(explorers):
    diagrams = [(r, e, *view) for r, e in explorers for view in views_of(e, "diagram")]
    assert diagrams or not PAGES[explorers[0][1].name].endswith("/explore.html")
    for root, explorer, index, view in diagrams:
        slider = explorer._controls[view["x"]]
        for column in (c for c in contents(root, index)["columns"] if c["share"] in (0.13, 0.77)):
            low, high, share = slider.low, slider.high, column["share"]
            value = low * (high / low) ** share if slider.log else low + (high - low) * share
            model = explorer._model_at(explorer.values | {slider.name: value})
            assert_marks(column["found"], model, (explorer.name, value))


@pytest.mark.parametrize(
    "name",
    [
        "lim-explore-threshold",
        "barbosa-explore-model-two",
        "lyu-explore-hopf",
        "lyu-explore-substrate",
    ],
)
def test_a_diagram_changes_where_continuation_says(browser, site_url, name):
    explorer, path = published(name), PAGES[name]
    ((index, view),) = views_of(explorer, "diagram")
    slider = explorer._controls[view["x"]]
    with tab(browser) as page:
        page.goto(f"{site_url}/{path}")
        drawn = contents(page.locator(f"#{name}"), index)

    def at(share):
        return slider.low + (slider.high - slider.low) * share

    points = bifurcations(explorer.model, **{slider.name: (slider.low, slider.high)}).points
    assert drawn["changes"]
    for share in drawn["changes"]:
        assert min(abs(point.value - at(share)) for point in points) < 1e-4 * slider.high
    cycles = [cycle for cycle in drawn["cycles"] if cycle]
    assert bool(cycles) == name.startswith("lyu")
    for cycle in cycles[len(cycles) // 2 :][:1]:
        model = explorer.model.with_values(**{slider.name: at(cycle["share"])})
        late = simulate(model, start=simulate(model, until=5000).final, until=300, points=6001)["C"]
        assert (cycle["low"], cycle["high"]) == pytest.approx((late.min(), late.max()), rel=0.02)
