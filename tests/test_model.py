import importlib
import inspect
import pickle
import pkgutil
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from support.toys import toy

import musselbook
from musselbook import InputError, Model, Parameter, State
from musselbook._formulas import typeset
from musselbook.papers import all_models, barbosa, get_model, lim

MODELS = all_models()


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_jacobian_matches_finite_differences(model):
    x = np.random.default_rng(0).uniform(0.2, 0.9, len(model.states))
    steps = 1e-6 * np.eye(len(x))
    numeric = np.array([(model.f(x + h) - model.f(x - h)) / 2e-6 for h in steps]).T
    assert model.df(x) == pytest.approx(numeric, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_model_is_described_and_its_scenarios_load(model):
    assert model.title and model.citation and model.time_unit
    assert all(q.meaning and q.unit for q in (*model.states, *model.parameters))
    assert all(p.source for p in model.parameters)
    for name, case in model.scenarios.items():
        assert case.about
        assert model.scenario(name).values == model.values | dict(case.values)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_model_survives_pickling_after_use(model):
    rate = model.f(model.start)
    copy = pickle.loads(pickle.dumps(model))
    assert copy.rhs == model.rhs
    assert np.array_equal(copy.f(copy.start), rate)


def test_changes_make_new_models_and_do_not_leak_into_scenarios():
    changed = lim.model.scenario("fig3a").with_values(xi1=0.5).with_start(a=0.3)
    assert (changed.values["xi1"], changed.start["a"]) == (0.5, 0.3)
    assert lim.model.values["xi1"] == 0.01
    back = changed.scenario("fig2")
    assert (back.values, back.start, back.until) == (lim.model.values, lim.model.start, 30)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"beta2": -1}, "beta2 cannot be negative"),
        ({"beta2": float("nan")}, "beta2 must be a finite number"),
        ({"beta2": "fast"}, "beta2 must be a number"),
        ({"beta2": 1e300}, "beta2 must be at most"),
        ({"xi1": 0}, "xi1 must be at least"),
        ({"Beta2": 1}, "did you mean 'beta2'"),
    ],
)
def test_bad_values_are_named(values, message):
    with pytest.raises(InputError, match=message):
        lim.model.with_values(**values)


def test_unknown_names_get_the_nearest_match():
    with pytest.raises(InputError, match="did you mean 'barbosa-2'"):
        get_model("barbosa2")
    with pytest.raises(InputError, match="did you mean 'cycles'"):
        lim.model.scenario("cycle")


def test_faulty_definitions_are_refused():
    parts = {"name": "toy", "states": [State("x", 1)], "parameters": [Parameter("k", 1)]}
    with pytest.raises(InputError, match="one equation for each"):
        Model(**parts, equations={"y": "k"})
    with pytest.raises(InputError, match="uses 'q'"):
        Model(**parts, equations={"x": "q * x"}).f([1])
    with pytest.raises(InputError, match="more than once"):
        Model(**parts, equations={"x": "k"}, terms={"k": "x"})


def test_evaluate_takes_formulas_matrices_and_arrays():
    assert lim.model.evaluate("alpha1 / beta2") == pytest.approx(21.5)
    assert lim.model.evaluate("a * beta2", {"a": np.array([1, 2])}) == pytest.approx([0.1, 0.2])
    start = lim.model.start
    assert lim.model.evaluate(lim.model.jacobian, start) == pytest.approx(lim.model.df(start))
    with pytest.raises(InputError, match="no value was given for a"):
        lim.model.evaluate("a")


def test_a_share_is_zero_at_extinction_and_exact_near_it():
    model = barbosa.competition
    assert model.f([0, 0, 0, 0, 10]) == pytest.approx(np.zeros(5))
    assert model.f([0, 3e-40, 0, 1e-40, 10])[0] == pytest.approx(0.07 * 3e-40 * 0.75, abs=0)


def test_equations_are_typeset_with_the_papers_symbols():
    assert r"\alpha_{1} \left(1 - l\right) m" in lim.model._repr_latex_()
    assert sp.latex(barbosa.model_1.symbols.lam) == r"\lambda"
    assert r"\psi &= \frac{1}{1 + Z^j" in get_model("huang")._repr_latex_()


def test_every_public_name_is_documented():
    names = [m.name for m in pkgutil.walk_packages(musselbook.__path__, "musselbook.")]
    public = [importlib.import_module(name) for name in names if "._" not in name]
    objects = [getattr(m, name) for m in public for name in getattr(m, "__all__", [])]
    undocumented = [
        o for o in objects if (inspect.isclass(o) or inspect.isfunction(o)) and not o.__doc__
    ]
    assert len(objects) > 40
    assert not undocumented


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-a/m", r"- \frac{a}{m}"),
        ("l - (a - m)/l", r"l - \frac{a - m}{l}"),
        ("l - (a - m)", r"l - \left(a - m\right)"),
        ("l*(-a)", r"l \left(- a\right)"),
    ],
)
def test_typesetting_keeps_signs_as_written(text, expected):
    assert typeset(text, vars(lim.model.symbols)) == expected


def test_a_formula_evaluated_again_follows_new_values_and_a_changed_matrix():
    model = toy({"x": "-k * x"}, {"x": 1}, k=2)
    matrix = sp.Matrix([model.symbols.k, 1])
    model.evaluate(matrix)[1] = 7
    assert model.with_values(k=3).evaluate(matrix).ravel().tolist() == [3, 1]
    matrix[0] *= 5
    assert model.evaluate(matrix).ravel().tolist() == [10, 1]


def test_a_scenario_keeps_what_replace_changed_and_undoes_the_rest():
    harvested = {**lim.model.equations, "m": lim.model.equations["m"] + " - h * m"}
    changed = lim.model.scenario("fig1").with_values(beta3=20, xi1=0.5)
    parameters = [replace(p, value=0.3) if p.name == "xi1" else p for p in changed.parameters]
    ours = replace(changed, equations=harvested, parameters=[*parameters, Parameter("h", 2)])
    for case in (
        ours.scenario("fig2"),
        ours.with_values(h=7, xi1=1).scenario("fig3a").scenario("fig2"),
    ):
        assert case.equations == harvested
        assert case.values == lim.model.values | {"xi1": 0.3, "h": 2}
        assert (case.start, case.until) == (lim.model.start, lim.model.until)
