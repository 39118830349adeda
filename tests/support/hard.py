"""Runs with known answers that every solver must get right, or must refuse."""

from dataclasses import replace
from math import atan, cos, erf, exp, log, pi, sin, sqrt, tan

import numpy as np
from scipy.integrate import quad
from support.toys import toy

from musselbook.papers import barbosa


def case(equations, start, until, kind="ode", **values):
    return replace(toy(equations, start, kind, **{"k": 1} | values), until=until)


def signed(equations, start, until):
    return replace(toy(equations, start, low=-9, k=1), until=until)


def dip(depth):
    """log x = depth (t^2 - 2t), which is back at zero when t = 2."""
    return case({"x": "2 * k * (t - 1) * x"}, {"x": 1}, 2, k=depth)


def harvest(phase, until):
    """The integral of Max(0, sin(phase) - 0.5), by the midpoint rule on a fine grid."""
    t = (np.arange(2_000_000) + 0.5) * until / 2e6
    return np.maximum(0, np.sin(phase(t)) - 0.5).mean() * until


def spiral(k):
    """Its squared radius falls by 10 k^2 e-folds and returns, and r takes its last value."""
    g = "(t / 10 - k - x**2 - y**2)"
    rates = {"x": f"{g} * x - y", "y": f"x + {g} * y", "r": f"2 * {g} * (x**2 + y**2)"}
    return replace(toy(rates, {"x": 0.1, "y": 0, "r": 0.01}, low=-9, k=k), until=20 * k)


def spiral_crowding(k):
    """One over the squared radius obeys a linear equation, whose solution has this integral."""
    return quad(lambda t: exp(t * t / 10 - 2 * k * t), 0, 20 * k, points=[1, 20 * k - 1])[0]


PULSE = "0.01 * N * (1 - N) - 0.1 * exp(-((t - 200) / 5)**2) * N"
ONE = barbosa.model_1
# Larvae and adults share a growth rate that takes both to exp(-1000) and back.
SHARED = "2000 * (t - 1)"

# Each is a model, one of its states, and that state's last value.
RIGHT = {
    "algae return": (replace(ONE.with_values(r1=0.005), until=1825), "M", 1.344811e-5),
    "algae return later": (replace(ONE.with_values(b=0.07), until=1825), "M", 2.506845e-4),
    "algae return after years": (replace(ONE.with_values(r1=0.009), until=7300), "M", 4.574982e-7),
    "enriched prey": (
        case(
            {"N": "N * (1 - N / 30) - N * P / (1 + N)", "P": "0.5 * N * P / (1 + N) - 0.2 * P"},
            {"N": 1, "P": 1},
            300,
        ),
        "N",
        29.950145,
    ),
    "a dip of 100 e-folds": (dip(100), "x", 1),
    "a dip past the smallest float": (dip(5000), "x", 1),
    "a dip in a state that may be negative": (
        replace(toy({"x": "k * (t - 1) * x"}, {"x": -1}, low=-9, k=2000), until=2),
        "x",
        -1,
    ),
    "two stages dip together": (
        case({"L": f"M - L + {SHARED} * L", "M": f"L - M + {SHARED} * M"}, {"L": 0, "M": 2}, 2),
        "L",
        1 - exp(-4),
    ),
    "a share of two that dip": (
        replace(
            case(
                {"x": f"{SHARED} * x", "y": f"{SHARED} * y", "z": "x / (x + y)"},
                {"x": 1, "y": 3, "z": 0},
                2,
            ),
            vanishing=["x + y"],
        ),
        "z",
        0.5,
    ),
    "breeding starts while both stages are rare": (
        case({"L": f"Max(0, t - 1) * M + {SHARED} * L", "M": f"{SHARED} * M"}, {"L": 0, "M": 1}, 2),
        "L",
        0.5,
    ),
    "the smaller of two rare supplies": (
        case(
            {"x": f"{SHARED} * x", "y": f"{SHARED} * y", "z": f"Min(x, y) + {SHARED} * z"},
            {"x": 2, "y": 3, "z": 0},
            2,
        ),
        "z",
        4,
    ),
    "no immigration": (case({"x": "m + 2000 * (t - 1) * x"}, {"x": 1}, 2, m=0), "x", 1),
    "a trickle of immigration": (
        case({"x": "m + 200 * (t - 1) * x"}, {"x": 0}, 2, m=1e-40),
        "x",
        1e-40 * exp(100) * sqrt(pi / 100) * erf(10),
    ),
    "a loss that cancels at zero": (
        case({"x": "3 * x - 2 * (1 - exp(-x))"}, {"x": 1e-200}, 400),
        "x",
        1e-200 * exp(400),
    ),
    "the same, multiplied out": (
        case({"x": "3 * x - k + k * exp(-x)"}, {"x": 1e-200}, 400, k=2),
        "x",
        1e-200 * exp(400),
    ),
    "Gompertz growth from almost nothing": (
        case({"N": "N * log(100 / N)"}, {"N": 1e-300}, 6),
        "N",
        100 * exp(log(1e-302) * exp(-6)),
    ),
    "Gompertz growth from nothing": (case({"N": "-N * log(N / 100)"}, {"N": 0}, 6), "N", 0),
    "a chain that starts empty": (
        case(
            {"a": "-a", "b": "a - b", "c": "b - c", "d": "c - d"},
            {"a": 1e-250} | dict.fromkeys("bcd", 0),
            3,
        ),
        "d",
        1e-250 * 4.5 * exp(-3),
    ),
    "stocking starts late": (case({"x": "Max(0, t - 5) - x"}, {"x": 0}, 8), "x", 2 + exp(-3)),
    "stocking revives a lost population": (
        case({"x": "Max(0, t - 5) - 1000 * x"}, {"x": 1}, 8),
        "x",
        3e-3 - 1e-6,
    ),
    "a state switches the supply on": (
        case({"y": "y", "x": "Max(0, y - 2)"}, {"y": 1, "x": 0}, 2),
        "x",
        exp(2) - 2 - 2 * (2 - log(2)),
    ),
    "a smooth switch": (case({"x": "(1 + tanh(t - 50)) / 2"}, {"x": 0}, 100), "x", 50),
    "a switch just before a step ends": (
        case({"x": "1 + tanh(1e4 * (t - 49.99))"}, {"x": 1}, 100),
        "x",
        101.02,
    ),
    "a switch that overflows": (
        case({"x": "1 / (1 + exp(-40 * (t - 50)))"}, {"x": 0}, 100),
        "x",
        50,
    ),
    "a supply that cancels": (
        case({"y": "1 - y", "x": "1 - y - x", "z": "x"}, dict.fromkeys("yxz", 0), 200),
        "z",
        1,
    ),
    "a rare visitor peaks": (
        # 1 / x is linear, and the visitor's integral is the logarithm of a Gaussian one.
        case(
            {"x": "(30 - clock - x) * x", "clock": "1", "z": "x"},
            {"x": exp(-450), "clock": 0, "z": 0},
            1000,
        ),
        "z",
        log(1 + sqrt(2 * pi)),
    ),
    "a pulse": (case({"N": PULSE}, {"N": 1}, 365), "N", 0.786387),
    "a pulse, with t as a state": (
        case({"N": PULSE, "t": "1"}, {"N": 1, "t": 0}, 365),
        "N",
        0.786387,
    ),
    "a pulse of stocking": (
        case({"x": "exp(-(t - 70)**2) - x / 10"}, {"x": 0}, 100),
        "x",
        sqrt(pi) * exp(-3 + 1 / 400),
    ),
    "seasons": (
        case({"x": "cos(2 * pi * t) * x"}, {"x": 1}, 10.3),
        "x",
        exp(sin(2 * pi * 10.3) / (2 * pi)),
    ),
    "seasons that divide the run": (
        case({"x": "Max(0, -cos(2 * pi * t / k))"}, {"x": 1}, 200, k=1),
        "x",
        1 + 200 / pi,
    ),
    "uptake with a small half-saturation": (
        case(
            {"S": "-X * S / (k + S)", "X": "0.5 * X * S / (k + S)"},
            {"S": 10, "X": 0.01},
            100,
            k=1e-6,
        ),
        "X",
        5.01,
    ),
    "growth beside a fading population": (
        case({"x": "x", "y": "-y"}, {"x": 1, "y": 1}, 300),
        "x",
        exp(300),
    ),
    "an exponent of zero": (
        case({"x": "x**n / (1 + x**n) - x"}, {"x": 0}, 10, n=0),
        "x",
        (1 - exp(-10)) / 2,
    ),
    "a Hill function upside down": (
        case({"u": "3 / (1 + (0.5 / v)**2) - u", "v": "1 - v"}, {"u": 0, "v": 0}, 30),
        "u",
        2.4,
    ),
    "the same, with a parameter as exponent": (
        case({"u": "3 / (1 + (k / v)**n) - u", "v": "1 - v"}, {"u": 0, "v": 0}, 30, k=0.5, n=2),
        "u",
        2.4,
    ),
    "a crash that is over within one step": (
        case({"x": "k * (t - 1) * x"}, {"x": 1}, 2, k=1e6),
        "x",
        1,
    ),
    "a supply through a logarithm": (
        case({"x": "log(1 + y) - x", "y": "-y"}, {"x": 0, "y": 1e-30}, 100),
        "x",
        1e-28 * exp(-100),
    ),
    "a map with an Allee effect": (
        case({"N": "3 * N**2 / (1 + N**2)"}, {"N": 0.1}, 2000, "map"),
        "N",
        0,
    ),
    "stiff seasons": (
        case({"x": "k * (2 + sin(t) - x) + cos(t)"}, {"x": 2}, 20, k=1e7),
        "x",
        2 + sin(20),
    ),
    "a breeding season for short-lived larvae": (
        case({"L": "Max(0, sin(t)) - 100 * L", "M": "100 * L"}, {"L": 0, "M": 0}, 6 * pi),
        "M",
        6,
    ),
    "a touch of zero": (case({"x": "sin(t)"}, {"x": 0}, 8), "x", 1 - cos(8)),
    "Abs": (
        case({"x": "Abs(sin(t) - 0.5)"}, {"x": 1}, 3),
        "x",
        1 + quad(lambda t: abs(sin(t) - 0.5), 0, 3, points=[pi / 6, 5 * pi / 6])[0],
    ),
    "Min": (case({"x": "-Min(x, 1)"}, {"x": 3}, 40), "x", exp(-38)),
    "a parameter as exponent": (
        case({"x": "x * (1 - x**q)"}, {"x": 1e-9}, 25, q=0.4),
        "x",
        (1 + (1e-9**-0.4 - 1) * exp(-10)) ** -2.5,
    ),
    "a parameter called e": (case({"N": "e * exp(1) * N"}, {"N": 1}, 1, e=0.1), "N", 1.312361),
    "parameters called t and pi": (
        case({"x": "t * pi * x"}, {"x": 1}, 1, t=2, pi=0.5),
        "x",
        exp(1),
    ),
    "a pulse of stocking with corners": (
        case({"x": "Max(0, 1 - Abs(t - 50))"}, {"x": 0}, 100),
        "x",
        1,
    ),
    "stocking jumps on": (case({"x": "Min(1, t // 5) - x"}, {"x": 0}, 8), "x", 1 - exp(-3)),
    "stocking jumps on late": (
        case({"x": "Min(1, t // 500) - x"}, {"x": 0}, 503),
        "x",
        1 - exp(-3),
    ),
    "stocking jumps on almost at once": (
        case({"x": "Min(1, t // 1e-5) - x"}, {"x": 0}, 100),
        "x",
        1,
    ),
    "stocking swamps a faint population": (
        case({"x": "Max(0, t - 5) - x"}, {"x": 1e-30}, 8),
        "x",
        2 + exp(-3),
    ),
    "stocking of a state that may be negative": (
        replace(toy({"x": "-k * Max(0, t - 5) - x"}, {"x": 0}, low=-9, k=1), until=8),
        "x",
        -2 - exp(-3),
    ),
    "a harvest season written with //": (
        case({"x": "-x * ((t + 0.25) // 1 - t // 1)"}, {"x": 1}, 200),
        "x",
        exp(-50),
    ),
    "a harvest in every other year": (
        case({"x": "-x * ((t // 1) % 2) / 10"}, {"x": 1}, 400),
        "x",
        exp(-20),
    ),
    "a season that drifts": (
        case({"x": "-x * Max(0, sin(2 * pi * t + 0.1 * sin(t / 7)) - 0.5)"}, {"x": 1}, 200),
        "x",
        exp(-harvest(lambda t: 2 * pi * t + 0.1 * np.sin(t / 7), 200)),
    ),
    "seasons that quicken": (
        case({"x": "-x * Max(0, sin(t**3 / 3000) - 0.5)"}, {"x": 1}, 150),
        "x",
        exp(-harvest(lambda t: t**3 / 3000, 150)),
    ),
    "seasons that follow a state": (
        case(
            {"x": "-x * Max(0, sin(w) - 0.5)", "w": "2 * pi * y", "y": "0"},
            {"x": 1, "w": 0, "y": 1},
            100,
        ),
        "x",
        exp(-100 * (sqrt(3) / (2 * pi) - 1 / 6)),
    ),
    "a number beyond 64 bits": (
        case({"x": "-x * log(x / 1e21)"}, {"x": 1}, 1),
        "x",
        1e21 ** (1 - exp(-1)),
    ),
    "a tiny capacity": (
        case({"x": "y * (1 - x / k)", "y": "-y / 100"}, {"x": 0, "y": 1}, 100, k=1e-9),
        "x",
        1e-9,
    ),
    "a start far above a tiny capacity": (
        case({"x": "y * (1 - x / k)", "y": "-y / 100"}, {"x": 1, "y": 1}, 100, k=1e-9),
        "x",
        1e-9,
    ),
    "mussels with a tiny capacity": (barbosa.model_2.with_values(K_M=1e-9), "M", 8.37613e-10),
    "a supply that cancels from the start": (
        case(
            {"y": "1 - y", "x": "1 - y - x", "z": "1 + x"}, {"y": 1 - 1e-12, "x": 1e-12, "z": 1}, 50
        ),
        "z",
        51,
    ),
    "a supply that creeps out of cancellation": (
        case({"y": "1e-9", "x": "Max(0, y - 1)"}, {"y": 1, "x": 0}, 100),
        "x",
        5e-6,
    ),
    "a supply too faint for floats, which growth then raises": (
        case({"x": "exp(-(t - 70)**2) + 100 * x"}, {"x": 0}, 42),
        "x",
        sqrt(pi) * exp(-300),
    ),
    "a spiral's shallow dip": (spiral(2), "r", 0.01 / (1 + 0.02 * spiral_crowding(2))),
    "a spiral that dies away": (
        replace(
            toy(
                {"x": "k - x - 3 * y", "y": "3 * x - y", "z": "x"},
                {"x": 1, "y": 0, "z": 0},
                low=-9,
                k=0,
            ),
            until=100,
        ),
        "z",
        0.1,
    ),
    "a state that rests at zero, unstable but for another": (
        replace(
            toy(
                {"x": "x - 2 * (y - k)", "y": "2 * x - 2 * (y - k)"}, {"x": 1, "y": 1}, low=-9, k=3
            ),
            until=200,
        ),
        "y",
        3,
    ),
    "states that sum to zero": (
        signed({"x": "exp(y - x) - 1", "y": "1 - exp(y - x)"}, {"x": 1, "y": -1}, 2),
        "x",
        log(1 + (exp(2) - 1) * exp(-4)) / 2,
    ),
    "phases that sum to zero, beside a fading population": (
        signed(
            {"x": "sin(y - x)", "y": "sin(x - y)", "z": "-40 * z"}, {"x": 1, "y": -1, "z": 1}, 2
        ),
        "x",
        atan(tan(1) * exp(-4)),
    ),
    "six hours of each day": (case({"x": "1 - Min(1, (t % 24) // 6)"}, {"x": 1}, 2400), "x", 601),
    "whole numbers beside an absent population": (
        case({"x": "(5 * x) % 97", "y": "y"}, {"x": 49, "y": 0}, 60, "map"),
        "x",
        49 * 5**60 % 97,
    ),
    "a map that dips": (case({"x": "x * exp(k * (t - 50))"}, {"x": 1}, 101, "map"), "x", 1),
    "a map that crashes in one step": (
        case({"x": "x * exp(k * Min(10 * t - 9, 1))"}, {"x": 1}, 10, "map", k=200),
        "x",
        1,
    ),
    "a rare parasitoid": (
        case({"H": "H", "P": "H * (1 - exp(-P))"}, {"H": 2, "P": 1e-100}, 100, "map"),
        "P",
        1e-100 * 2**100,
    ),
}

# Each is a model, and a word that every solver's refusal holds.
REFUSED = {
    "modified mussels above capacity": (barbosa.competition.with_values(K_M=0.2), "negative"),
    "a brief spell below zero": (case({"x": "2 * (t - 1)"}, {"x": 0.99}, 2), "negative"),
    "the same, with no time": (
        case({"x": "y - 2", "y": "2 + 0 * x"}, {"x": 0.99, "y": 0}, 500),
        "negative",
    ),
    "a map's one step below zero": (
        case({"x": "Abs(t - 3) - 0.5"}, {"x": 1}, 10, "map"),
        "negative",
    ),
    "a dip that no tolerance can follow": (dip(1e9), "too deep"),
    "a blow-up": (case({"x": "x**2"}, {"x": 1}, 2), "diverge"),
    "a blow-up from almost nothing": (case({"x": "x + x**2"}, {"x": 1e-200}, 1000), "diverge"),
}
