"""Against values from a separate recomputation of the paper."""

import numpy as np
import pytest

from musselbook.analysis import equilibria, simulate
from musselbook.papers import lim

STABLE = {
    "fig1": (0, 0, 1),
    "fig2": (0.5583431, 0.8349607, 0.0625773),
    "fig3a": (0.5464902, 0.2251493, 0.2058824),
    "fig3b": (0.3152237, 0.3040324, 0.1583134),
    "fig3c": (0.6394376, 0.2474575, 0.1897034),
    "fig4a": (0.5157678, 0.7034779, 0.0408238),
    "fig4b": (0.5888716, 0.9460042, 0.3486016),
}


def with_values(*values):
    order = ("alpha1", "beta1", "alpha2", "beta2", "alpha3", "beta3", "xi1", "xi2")
    return lim.model.with_values(**dict(zip(order, values, strict=True)))


@pytest.mark.parametrize("name", STABLE)
def test_each_figure_has_its_one_stable_state(name):
    (stable,) = [e for e in equilibria(lim.model.scenario(name)) if e.stable]
    assert list(stable.state.values()) == pytest.approx(STABLE[name], abs=5e-8)


def test_figure_1_decays_slowly():
    model = lim.model.scenario("fig1")
    assert equilibria(model)[1].eigenvalues[0] == pytest.approx(-0.016426, abs=5e-7)
    assert simulate(model, until=50).final["m"] == pytest.approx(0.0042, abs=5e-5)


@pytest.mark.slow
def test_a_cycle_just_above_the_threshold():
    model = with_values(0.86, 2.9, 2.1, 0.6, 1.5, 73, 0.0016, 0.027)
    late = simulate(model, until=18_000).final
    algae = simulate(model, start=late, until=2000, points=20_001)["a"]
    assert not any(e.stable for e in equilibria(model))
    assert (algae.min(), algae.max()) == pytest.approx((0.148, 0.397), abs=5e-4)


def test_three_coexistence_states():
    found = equilibria(with_values(46, 0.2, 47, 0.014, 17, 4.5, 0.00057, 0.026))
    assert [e.stable for e in found if e.interior] == [True, False, True]


def test_the_dimensional_defaults_scale_to_figure_2():
    capacities = np.array([[4], [1], [1]])
    assert simulate(lim.dimensional).x / capacities == pytest.approx(
        simulate(lim.model).x, abs=1e-7
    )
