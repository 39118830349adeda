"""One step for many members at once. Arrays hold states down and members across."""

from functools import reduce

import numpy as np
from scipy.integrate import DOP853

from musselbook.analysis._rare import Array, Frame


def _combine(weights: Array, stages: Array) -> Array:
    # Not a matrix product, whose round-off depends on a member's place in the array.
    return reduce(np.add, (w * stages[j] for j, w in enumerate(weights.tolist()) if w))


def _squares(error: Array, weight: Array) -> Array:
    return np.add.reduce((error * weight) ** 2) * (1 / len(weight))


def _weight(frame: Frame, u: Array, new: Array) -> Array:
    """One over the error allowed. A division costs as much as nine products, so it is done once."""
    relative, absolute = frame.tolerances()
    return 1 / (absolute + relative * np.maximum(abs(u), abs(new)))


def _at(frame: Frame, t: Array, share: float, h: Array) -> Array:
    return t + share * h if frame.system.uses_time else t


def dormand_prince(frame: Frame, u: Array, t: Array, h: Array) -> tuple[Array, Array]:
    """The explicit method of order 8: the new coordinates, and their errors over the tolerance."""
    k = np.empty_like(u, shape=(DOP853.n_stages, *u.shape))
    frame.rates(u, t, k[0])
    for i in range(1, len(k)):
        frame.rates(u + h * _combine(DOP853.A[i], k), _at(frame, t, DOP853.C[i], h), k[i])
    new = u + h * _combine(DOP853.B, k)
    weight = _weight(frame, u, new)
    fifth, third = (_squares(_combine(errors, k), weight) for errors in (DOP853.E5, DOP853.E3))
    if not frame.system.is_smooth:  # the usual estimate extrapolates, which a corner defeats
        return new, h * np.sqrt(fifth)
    return new, h * fifth / np.sqrt(fifth + 0.01 * third + 1e-300)


# RODAS, of Hairer and Wanner, Solving Ordinary Differential Equations II, Section VI.4.
_GAMMA = 0.25
_LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
_A = [
    [1.544],
    [0.9466785280815826, 0.2557011698983284],
    [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    _LAST,
    [*_LAST, 1.0],
]
_C = [
    [-5.6688],
    [-2.430093356833875, -0.2063599157091915],
    [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
    [
        8.083246795921522,
        -7.981132988064893,
        -31.52159432874371,
        16.31930543123136,
        -6.058818238834054,
    ],
]
_TIMES = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0]
_DRIFTS = [0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0]  # the weights of df/dt
_STAGES = [np.array(pair) for pair in zip(_A, _C, strict=True)]


def _invert(w: Array) -> Array:
    # No pivoting: an absent species then stays exactly absent. A poor pivot shows as a large
    # error, and the shorter step that follows strengthens the diagonal.
    for i in range(len(w)):
        pivot = 1 / w[i, i]
        w[i, i] = 1
        w[i] *= pivot
        for j in range(len(w)):
            if j != i:
                factor = w[j, i].copy()
                w[j, i] = 0
                w[j] -= factor * w[i]
    return w


def rosenbrock(frame: Frame, u: Array, t: Array, h: Array) -> tuple[Array, Array]:
    """The L-stable method of order 4: the new coordinates, and their errors over the tolerance."""
    w = -frame.jacobians(u, t)
    for i in range(len(u)):
        w[i, i] += 1 / (_GAMMA * h)
    columns = _invert(w).swapaxes(0, 1)
    k, slope = np.empty_like(u, shape=(len(_STAGES) + 1, *u.shape)), frame.rates(u, t)
    if timed := frame.system.uses_time:
        dt = (t + 1e-7 * h + 1e-13 * t) - t
        drift = h * (frame.rates(u, t + dt) - slope) / dt
        slope += _DRIFTS[0] * drift
    k[0] = np.add.reduce(columns * slope[:, None])
    for i, weights in enumerate(_STAGES, 1):
        stage, carried = (_combine(each, k[:i]) for each in weights)
        stage += u
        carried /= h
        carried += frame.rates(stage, _at(frame, t, _TIMES[i], h), slope)
        if timed:
            carried += _DRIFTS[i] * drift
        k[i] = np.add.reduce(columns * carried[:, None])
    new = stage + k[-1]
    return new, np.sqrt(_squares(k[-1], _weight(frame, u, new)))
