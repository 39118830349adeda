"""The machine code against known answers, and against NumPy bit for bit."""

import itertools
import subprocess
import sys
from collections import Counter
from functools import cache

import numpy as np
import pytest
from support.hard import REFUSED, RIGHT, case
from support.toys import toy

from musselbook import InputError, SolverError
from musselbook.analysis.sweep import _chunk, _engine, sweep
from musselbook.analysis.sweep._machine import Kernel, _trace, trace

pytest.importorskip("llvmlite")

# A stiff follower of a seasonal population, which falls to exp(-400 k) and returns.
DIP = case(
    {"x": "800 * k * (t - 1) * x", "y": "c * (2 + sin(t) - y) + cos(t)"}, {"x": 1, "y": 2}, 2, c=1
)


@pytest.fixture
def fresh(monkeypatch):
    """As if nothing had been swept in this process, on a platform that compiles unasked."""
    monkeypatch.setattr(_engine, "_TRIED", True)
    monkeypatch.setattr(_engine, "_work", Counter())
    monkeypatch.setattr(_engine, "_kernels", cache(_engine._kernels.__wrapped__))


def each_way(model, members, **options):
    plain, fast = (sweep(model, members, compiled=c, **options) for c in (False, True))
    np.testing.assert_array_equal(fast.x, plain.x)
    np.testing.assert_array_equal(fast.cause, plain.cause)
    return fast


def dips(size):
    rng = np.random.default_rng(1)
    return {"k": 10 ** rng.uniform(-3, 0.1, size), "c": 10 ** rng.uniform(0, 8, size)}


@pytest.mark.slow
def test_stiff_gentle_rare_and_common_members_follow_the_closed_form(capfd):
    members = dips(70)  # more than a block holds, so that lanes are handed on
    runs = each_way(DIP, members, points=9)
    exact = np.exp(400 * members["k"][:, None] * (runs.t**2 - 2 * runs.t))
    np.testing.assert_allclose(runs["x"], exact, rtol=2e-5)
    np.testing.assert_allclose(runs["y"] - np.sin(runs.t), 2, rtol=1e-6)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
@pytest.mark.parametrize("compiled", [False, True])
def test_a_member_has_the_same_bits_in_any_company(compiled):
    members = dips(40)
    whole = sweep(DIP, members, points=9, compiled=True)
    for some in ([7], [31, 2], range(39, 0, -3)):
        part = sweep(DIP, {k: v[some] for k, v in members.items()}, points=9, compiled=compiled)
        np.testing.assert_array_equal(part.x, whole.x[:, some])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "algae return",
        "a chain that starts empty",
        "stocking starts late",
        "a pulse",
        "seasons that divide the run",
        "a parameter as exponent",
    ],
)
def test_a_hard_case_is_right(name):
    model, state, expected = RIGHT[name]
    swept, value = next(iter(model.values.items()))
    ends = each_way(model, {swept: [value, 0.9 * value]}).final
    assert ends[state][0] == pytest.approx(expected, rel=2e-5, abs=0)


@pytest.mark.parametrize(
    "name", ["a brief spell below zero", "a dip that no tolerance can follow", "a blow-up"]
)
def test_a_failure_has_its_cause(name):
    model, word = REFUSED[name]
    assert word in each_way(model, {"k": model.values["k"]}).cause


def test_a_map_that_dips_and_returns_has_the_same_bits_in_any_company():
    # Each member is rare for a different stretch, the last two beyond the range of floats.
    model = toy(
        {"x": "exp(k * (t - 125)) * x", "y": "y / 2 + 1"}, {"x": 1, "y": 0}, kind="map", k=0
    )
    k = np.array([0, 0.001, 0.02, 0.05, 0.2, 0.5])
    runs = each_way(model, {"k": k}, until=251, points=8)
    exact = np.exp(k[:, None] * runs.t * (runs.t - 251) / 2)
    np.testing.assert_allclose(runs["x"], exact, rtol=1e-9)
    np.testing.assert_allclose(runs["y"] - 2 + 2 * 0.5**runs.t, 0, atol=1e-12)
    for i in (1, 4):
        assert each_way(model, {"k": k[i]}, until=251).final["x"] == runs.final["x"][i]


def test_a_maps_failures_leave_the_others_alone():
    model = toy({"x": "a * x**2 - b"}, {"x": 1}, kind="map", a=1, b=0)
    runs = each_way(model, {"a": [1, 2, 1], "b": [0, 0, 2]}, until=20)
    assert [cause.split()[2:][:1] for cause in runs.cause] == [[], ["diverged"], ["went"]]
    np.testing.assert_array_equal(runs.final["x"], [1, np.nan, np.nan])


def test_the_limit_on_steps_stops_the_same_members(monkeypatch):
    monkeypatch.setattr(_chunk, "MAX_STEPS", 200)
    ring = toy({"x": "-w * y", "y": "w * x"}, {"x": 1, "y": 0}, low=-9, w=1)
    runs = each_way(ring, {"w": [0.01, 10, 1e6]}, until=100)
    assert ["steps" in cause for cause in runs.cause] == [False, True, True]
    assert runs.final["x"][0] == pytest.approx(np.cos(1))


def test_each_operation_matches_numpy_on_awkward_numbers():
    unary = [np.exp, np.log, np.sqrt, np.sin, np.cos, np.tanh, np.floor, np.sign, np.isfinite, abs]
    unary += [lambda a, q=q: a**q for q in (2, 5, -1, *np.array([0, 0.5, 1, 2, -1, 0.3]))]
    binary = [np.maximum, np.minimum, np.fmax, np.fmin, np.power, np.greater_equal, np.not_equal]

    def rule(table):
        a, b = table[:2]
        for i, result in enumerate([*(f(a) for f in unary), *(f(a, b) for f in binary)], 2):
            table[i] = result

    numbers = [0, 1, -1, 2, np.inf, -np.inf, np.nan, 5e-324, -740, 1e300]
    numbers += [*np.random.default_rng(0).normal(0, 3, 30)]
    expected = np.zeros((2 + len(unary) + len(binary), len(numbers) ** 2))
    expected[:2] = np.transpose(list(itertools.product(numbers, repeat=2)))
    found, kernel = expected.copy(), Kernel(trace(rule, len(expected)))
    kernel(found, np.arange(found.shape[1]))
    with np.errstate(all="ignore"):
        rule(expected)
    np.testing.assert_array_equal(found, expected)


def test_rows_that_change_places_are_read_before_they_are_written():
    def euclid(table):
        a, b = table.copy()
        table[0], table[1] = b, a - b * np.floor(a / b)
        return table[1] != 0

    table = np.random.default_rng(0).integers(1, 10**6, (2, 100)).astype(float)
    expected, kernel = np.gcd(*table.astype(int)), Kernel(trace(euclid, 2))
    kernel(table, np.arange(100))
    np.testing.assert_array_equal(table[0], expected)


def test_a_rule_that_branches_on_a_member_is_refused():
    with pytest.raises(NotImplementedError, match="branch"):
        trace(lambda table: None if table[0] > 0 else table[0], 1)


def test_other_shared_values_reuse_the_machine_code(monkeypatch):
    growth = case({"x": "k * r * x"}, {"x": 1}, 1.3, r=0.37)
    sweep(growth, {"k": [1, 2]}, compiled=True)
    monkeypatch.delattr("llvmlite.binding.parse_assembly")
    ends = sweep(growth.with_values(r=0.41), {"k": [1, 2]}, until=1.1, compiled=True).final
    np.testing.assert_allclose(ends["x"], np.exp([0.451, 0.902]), rtol=1e-7)


def test_a_recording_is_not_used_for_a_zero_of_the_other_sign():
    switch = case({"x": "k * tanh(1 / w) * x"}, {"x": 1}, 1, w=1)
    for w, rate in ((0.0, 1), (-0.0, -1)):
        ends = each_way(switch.with_values(w=w), {"k": [1, 2]}).final
        np.testing.assert_allclose(ends["x"], np.exp([rate, 2 * rate]), rtol=1e-7)


@pytest.mark.usefixtures("fresh")
def test_a_rule_too_long_for_the_stack_is_left_to_numpy(monkeypatch):
    monkeypatch.setattr(_trace, "MAX_OPERATIONS", 10)
    monkeypatch.delattr(Kernel, "__call__")
    ends = sweep(case({"x": "-k * x**5"}, {"x": 1}, 1), {"k": 20}, compiled=True).final
    assert ends["x"] == pytest.approx(1 / 3)


@pytest.mark.slow
@pytest.mark.usefixtures("fresh")
@pytest.mark.parametrize(("price", "switches"), [(10**9, False), (5000, True)])
def test_it_compiles_in_mid_run_only_if_that_pays(monkeypatch, price, switches):
    calls, call = [], Kernel.__call__
    monkeypatch.setattr(_engine, "PRICE", price)
    monkeypatch.setattr(Kernel, "__call__", lambda *task: calls.append(1) or call(*task))
    chosen = sweep(DIP, dips(20), points=9)
    assert bool(calls) == switches
    np.testing.assert_array_equal(chosen.x, sweep(DIP, dips(20), points=9, compiled=False).x)


@pytest.mark.usefixtures("fresh")
def test_numpy_carries_on_if_compiling_fails(monkeypatch):
    def refuse(*_):
        tries.append(1)
        raise OSError("cannot allocate executable memory")

    tries, decay = [], case({"x": "-k * x**3"}, {"x": 1}, 1)
    monkeypatch.setattr(_engine, "PRICE", 0)
    monkeypatch.setattr(Kernel, "__init__", refuse)
    assert sweep(decay, {"k": 4}).final["x"] == pytest.approx(1 / 3)
    assert 0 < len(tries) <= 3  # once for a rule, not once for a step
    with pytest.raises(SolverError, match="executable memory"):
        sweep(decay, {"k": 4}, compiled=True)


@pytest.mark.usefixtures("fresh")
def test_it_works_without_llvmlite(monkeypatch):
    monkeypatch.setattr(_engine, "can_compile", lambda: False)
    monkeypatch.setattr(_engine, "PRICE", 0)
    monkeypatch.delattr(_engine, "Kernel")
    assert sweep(DIP, {"k": 0.1}).final["x"] == pytest.approx(1)
    with pytest.raises(InputError, match="needs llvmlite"):
        sweep(DIP, {"k": 0.1}, compiled=True)


@pytest.mark.slow
def test_a_small_sweep_does_not_load_the_compiler():
    program = (
        "from musselbook.analysis.sweep import sweep; from musselbook.papers import lim;"
        "sweep(lim.model, {'beta2': [1, 2]}, until=1); import sys;"
        "sys.exit('llvmlite' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
