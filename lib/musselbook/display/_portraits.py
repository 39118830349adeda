"""Pictures of stability: the flow in a plane, and eigenvalues in the complex plane."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from musselbook._support.errors import require_known
from musselbook.analysis import Equilibrium
from musselbook.display._figures import COLOURS
from musselbook.display._text import tex
from musselbook.model import Model


def plot_flow(
    ax: Axes,
    model: Model,
    *,
    at: Mapping[str, float] | None = None,
    nullclines: bool = True,
    **ranges: tuple[float, float],
) -> None:
    """Draw the direction of travel over two states' ranges, and where each stops changing.

    ``at`` holds any other states fixed. For a map, an arrow points towards the next step.
    """
    states = {state.name: state for state in model.states}
    for name in ranges:
        require_known(f"{model.name} state", name, states)
    (x, x_range), (y, y_range) = ranges.items()

    def field(steps: Any) -> list[Any]:
        X, Y = np.meshgrid(*(low + (high - low) * steps for low, high in (x_range, y_range)))
        point = {**(at or {}), x: X, y: Y}
        rates = dict(zip(states, model.rhs, strict=True))
        stay = model.kind == "map"
        return [X, Y, *(model.evaluate(rates[n], point) - stay * point[n] for n in (x, y))]

    X, Y, U, V = field(np.linspace(0.04, 0.96, 13))
    speed = np.maximum(np.hypot(U / np.ptp(x_range), V / np.ptp(y_range)), 1e-12)
    look: Any = {"angles": "xy", "scale_units": "xy", "scale": 20, "pivot": "mid", "width": 0.005}
    ax.quiver(X, Y, U / speed, V / speed, color="0.62", **look)
    X, Y, *rates = field(np.linspace(0.002, 1, 160))
    for name, rate, colour, dashes in zip(
        (x, y), rates, ("blue", "red"), ("--", "-."), strict=True
    ):
        if nullclines and rate.min() < 0 < rate.max():
            ax.contour(X, Y, rate, [0], colors=COLOURS[colour], linestyles=dashes, linewidths=1.4)
            label = f"${tex(states[name].symbol)}$ does not change"
            ax.plot([], [], dashes, color=COLOURS[colour], lw=1.4, label=label)
    labels = [
        f"{s.meaning[:1].upper()}{s.meaning[1:]} ${tex(s.symbol)}$ ({s.unit})"
        for s in (states[x], states[y])
    ]
    ax.set(xlim=x_range, ylim=y_range, xlabel=labels[0], ylabel=labels[1])


def plot_equilibria(ax: Axes, found: Iterable[Equilibrium], x: str, y: str) -> None:
    """Mark equilibria in the plane of two states: filled if stable, hollow if not."""
    found = list(found)
    for stable, label, fill in ((True, "stable", "k"), (False, "unstable", "w")):
        if points := [(e.state[x], e.state[y]) for e in found if e.stable == stable]:
            look: Any = {"mec": "k", "mfc": fill, "ms": 7, "zorder": 5, "clip_on": False}
            ax.plot(*np.transpose(points), "o", label=label, **look)


def plot_eigenvalues(
    ax: Axes, cases: Mapping[str, ArrayLike], *, kind: str = "ode", unit: str = "1/time"
) -> None:
    """Mark each labelled set of eigenvalues, and the edge of the region in which they decay."""
    require_known("kind of model", kind, ("ode", "map"))
    if kind == "map":
        turn = np.linspace(0, 2 * np.pi, 121)
        ax.plot(np.cos(turn), np.sin(turn), ":", color="0.4", lw=1.2, label="_unit circle")
        ax.set_aspect("equal", adjustable="datalim")
        unit = "dimensionless"
    else:
        ax.axvline(0, ls=":", color="0.4", lw=1.2, label="_imaginary axis")
    ax.axhline(0, color=COLOURS["grey"], lw=0.8, zorder=0, label="_real axis")
    for (label, values), marker in zip(cases.items(), 3 * "osD^v", strict=False):
        z = np.sort_complex(np.round(np.asarray(values, dtype=complex), 10))
        ax.plot(z.real, z.imag, marker, label=label)
    ax.margins(0.12)
    ax.set(xlabel=f"Real part ({unit})", ylabel=f"Imaginary part ({unit})")
