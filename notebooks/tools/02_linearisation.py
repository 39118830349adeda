# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# <a id="primer-linearisation"></a>
#
# # Equilibria and linearisation
#
# A population has been steady for years, and then a storm kills a tenth of it. Will it recover, or has a slide
# begun? We can seldom solve a model's equations, but we can answer this without solving them. First find the states
# in which nothing changes. Then look at each so closely that the model's curves become straight lines.
#
# We do this for one population, then for two, and then for populations that breed once a year.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from musselbook import Model, Parameter, State
from musselbook.analysis import equilibria, jury, routh_hurwitz, simulate
from musselbook.display import (
    COLOURS,
    check,
    derive,
    panels,
    plot_eigenvalues,
    plot_equilibria,
    plot_flow,
    show,
)

a, r = sp.symbols("a r", positive=True)
x = sp.Symbol("x", nonnegative=True)

# %% [markdown]
# ## One population: the phase line
#
# Let $x$ be the size of a colony of seabirds, as a fraction of what its cliff can hold. A large colony is short of
# ledges. A small one, below some fraction $a$, cannot drive off the gulls that take its eggs. A simple model is
#
# $$
# \frac{dx}{dt} = f(x) = x\,(x - a)(1 - x) , \qquad 0 < a < 1 .
# $$
#
# An [equilibrium](../glossary.md#term-equilibrium) is a state $x^*$ at which $f(x^*) = 0$, so that nothing changes. Here there are
# three: $0$, $a$ and $1$. Between them, the colony grows where $f$ is positive and shrinks where $f$ is negative.
# Marking those directions on the $x$ axis gives the *phase line*.

# %% tags=["hide-input"]
colony = Model(
    name="colony",
    states=[State("x", 0.5)],
    parameters=[Parameter("a", 0.4)],
    equations={"x": "x * (x - a) * (1 - x)"},
)
(f,) = colony.rhs
figure, (left, right) = panels(1, 2)
sizes = np.linspace(0, 1.12, 113)
left.plot(sizes, colony.evaluate(f, {"x": sizes}), label="_rate")
left.axhline(0, color="0.5", lw=1)
for place in (0.13, 0.27, 0.6, 0.8, 1.09):
    marker = ">" if colony.evaluate(f, {"x": place}) > 0 else "<"
    left.plot(place, 0, marker, color=COLOURS["red"], label="_direction")
for e in equilibria(colony):
    fill = "k" if e.stable else "w"
    left.plot(e.state["x"], 0, "o", mec="k", mfc=fill, ms=7, label="_equilibrium")
    right.axhline(e.state["x"], color="0.5", lw=1, ls=":")
for first in (0.2, 0.37, 0.43, 0.65, 1.12):
    run = simulate(colony, start={"x": first}, until=25, points=126)
    right.plot(run.t, run["x"], color=COLOURS["blue"], label=f"_from {first}")
size = "Colony $x$ (fraction of capacity)"
left.set(xlabel=size, ylabel="Rate of change $f(x)$ (1/time)", xlim=(-0.05, 1.15))
right.set(xlabel="Time (dimensionless)", ylabel=size)
show(
    figure,
    "tools-phase-line",
    caption="""**The phase line**, for $a = 0.4$. (a) The arrows lead towards the filled equilibria, and away from the
    hollow one. (b) Five colonies follow those arrows.""",
    alt="""A cubic curve crosses zero at 0, 0.4 and 1. Colonies that start below 0.4 die out, and those that start
    above it approach 1.""",
)

# %% [markdown]
# A colony that is pushed a little away from $x^* = 1$ comes back, so we call that equilibrium
# [stable](../glossary.md#term-stability). One that is pushed away from $x^* = a$ keeps going, so that one is *unstable*.
#
# ## From a picture to a number
#
# The curve slopes down through the stable points and up through the unstable one. To see why that must be so, write
# $x = x^* + u$, where $u$ is a small disturbance. Since $x^*$ is constant, $du/dt = dx/dt$, and Taylor's theorem gives
#
# $$
# \frac{du}{dt} = f(x^*) + f'(x^*)\, u + \tfrac12 f''(x^*)\, u^2 + \dots
# $$
#
# The first term is zero, because $x^*$ is an equilibrium. If $u$ is 0.01 then $u^2$ is only 0.0001, so we drop that
# term and all after it. This step is *linearisation*. What remains is the equation of exponential growth:
#
# $$
# \frac{du}{dt} = \lambda u , \qquad u(t) = u(0)\, e^{\lambda t} ,
# $$
#
# with $\lambda = f'(x^*)$. **The disturbance fades if $\lambda < 0$, and grows if $\lambda > 0$.** For the colony, the
# product rule gives

# %% tags=["hide-input"]
slope = f.diff(x)
derive(r"f'(x) = (x - a)(1 - x) + x\,(1 - x) - x\,(x - a) .", slope)
check(
    [sp.expand(slope.subs(x, point)) for point in (0, a, 1)] == [-a, a - a**2, a - 1],
    """So $f'(0) = -a$ and $f'(1) = -(1 - a)$ are negative, and $f'(a) = a(1 - a)$ is positive, as in the
    picture.""",
)

# %% [markdown]
# ## Two populations: the phase plane
#
# Now take a prey $x$ and a predator $y$, both [scaled](01_scaling.ipynb#primer-scaling). The prey grows logistically and is eaten. The
# predator breeds in proportion to its food, and dies at the rate $m$:
#
# $$
# \begin{aligned}
# \frac{dx}{dt} &= f(x, y) = x\,(1 - x - y) , \\
# \frac{dy}{dt} &= g(x, y) = y\,(x - m) .
# \end{aligned}
# $$
#
# We take $m = 0.2$. In the book's library the model is written like this, and `equilibria` finds where it can rest.

# %%
model = Model(
    name="predation",
    states=[State("x", 1, "prey"), State("y", 0.02, "predators")],
    parameters=[Parameter("m", 0.2)],
    equations={"x": "x * (1 - x - y)", "y": "y * (x - m)"},
)
for e in equilibria(model):
    state = {name: round(value, 3) for name, value in e.state.items()}
    print("stable  " if e.stable else "unstable", state)

# %% [markdown]
# Let us get those answers by hand. A state is now a point in the [phase plane](../glossary.md#term-phase-plane), with one
# population on each axis. The prey stops changing where $x = 0$ or $y = 1 - x$, and these lines are its
# [nullclines](../glossary.md#term-nullcline). The predator's nullclines are $y = 0$ and $x = m$. An equilibrium lies on one of each,
# which gives the empty state $(0, 0)$, the prey alone at $(1, 0)$, and, if $m < 1$,
# [coexistence](../glossary.md#term-coexistence) at $(m, 1 - m)$.

# %% tags=["hide-input"]
y, m = model.symbols.y, model.symbols.m
run = simulate(model, until=50, points=501)
figure, (left, right) = panels(1, 2, height=3.6)
plot_flow(left, model, x=(0, 1.1), y=(0, 1.3))
left.plot(run["x"], run["y"], "k", lw=1.4, label="_path")
plot_equilibria(left, equilibria(model), "x", "y")
figure.legend(loc="outside lower center", ncols=4)
right.plot(run.t, run["x"], label="prey $x$")
right.plot(run.t, run["y"], "--", label="predators $y$")
right.set(xlabel="Time (dimensionless)", ylabel="Population (dimensionless)")
right.legend(loc="upper right")
show(
    figure,
    "tools-phase-plane",
    caption="""**A few predators arrive.** (a) The path leaves the state with prey alone, and winds in to where the
    nullclines cross. The axes are nullclines too. (b) The same run against time.""",
    alt="A path spirals anticlockwise into the crossing of two straight lines. Against time, both populations show fading oscillations.",
)

# %% [markdown]
# ## The Jacobian
#
# Disturb the prey by $u_1$ and the predator by $u_2$. Each rate now has two slopes, one for each population. For
# example, $\partial f/\partial y$ is the slope of $f$ against $y$, with $x$ held fixed. Dropping the small terms as
# before, we have
#
# $$
# \begin{aligned}
# \frac{du_1}{dt} &= \frac{\partial f}{\partial x}\, u_1 + \frac{\partial f}{\partial y}\, u_2 , \\[1ex]
# \frac{du_2}{dt} &= \frac{\partial g}{\partial x}\, u_1 + \frac{\partial g}{\partial y}\, u_2 .
# \end{aligned}
# $$
#
# The table of these four slopes is the [Jacobian](../glossary.md#term-jacobian) matrix, $J$. Its rows say who is affected, and its
# columns say by whom. For our model it is

# %% tags=["hide-input"]
J = model.jacobian
derive(r"J = \begin{pmatrix} 1 - 2x - y & -x \\ y & x - m \end{pmatrix} ,", J)

# %% [markdown]
# to be evaluated at the equilibrium in question. If we stack $u_1$ and $u_2$ in a column, or *vector*, $u$, the pair of
# equations is written $du/dt = Ju$. The product $Ju$ is only shorthand for the two sums above: go along a row of $J$,
# multiply its entries by those of $u$, and add.
#
# ## What an eigenvalue is
#
# The trouble with two equations is that each disturbance feeds the other. But some special mixtures of the two keep
# their proportions. Take the state with prey alone, and put $x = 1$, $y = 0$ and $m = 0.2$ into $J$. Try the mixture
# $v$ that removes 5
# parts of prey and adds 9 of predators:

# %% tags=["hide-input"]
alone = J.subs({x: 1, y: 0, m: sp.Rational(1, 5)})
derive(
    r"""Jv &= \begin{pmatrix} -1 & -1 \\ 0 & 0.8 \end{pmatrix} \begin{pmatrix} -5 \\ 9 \end{pmatrix} \\
    &= \begin{pmatrix} -4 \\ 7.2 \end{pmatrix} = 0.8 \begin{pmatrix} -5 \\ 9 \end{pmatrix} .""",
    alone * sp.Matrix([-5, 9]),
)
check(
    alone * sp.Matrix([1, 0]) == -sp.Matrix([1, 0]),
    "A disturbance of the prey alone is multiplied by $-1$.",
    folded=True,
)

# %% [markdown]
# On this mixture, the whole matrix acts like the single number 0.8. A vector $v$ with $Jv = \lambda v$ is an
# *eigenvector*, and the number $\lambda$ is its [eigenvalue](../glossary.md#term-eigenvalue). Along $v$ we are back to one equation,
# and the disturbance is $v e^{\lambda t}$. **An eigenvalue is the growth rate of a disturbance that keeps its shape.**
#
# This matrix has a second eigenvector, extra prey and no predators, which fades with $\lambda = -1$. Any other
# disturbance is a sum of the two kinds, and each part goes its own way. If one part grows, it soon dominates. So a
# single positive eigenvalue is enough to make a state unstable, and here it says that predators can invade.
#
# ## Finding the eigenvalues
#
# We need not guess. Call the entries of the matrix $J_{11}$, $J_{12}$, $J_{21}$ and $J_{22}$, by row and then column.
# The two rows of $Jv = \lambda v$ say that $(\lambda - J_{11})\, v_1 = J_{12} v_2$ and
# $(\lambda - J_{22})\, v_2 = J_{21} v_1$. Multiply these together and cancel $v_1 v_2$, to get
# $(\lambda - J_{11})(\lambda - J_{22}) = J_{12} J_{21}$. (This holds even if $v_1$ or $v_2$ is zero.) Multiplied out, it is

# %% tags=["hide-input"]
lam = sp.Symbol("lambda")
general = sp.Matrix(2, 2, sp.symbols("J11 J12 J21 J22"))
derive(
    r"\lambda^2 - T \lambda + D = 0 ,",
    (lam * sp.eye(2) - general).det(),
    where={"T": general.trace(), "D": general.det()},
)

# %% [markdown]
# where $T = J_{11} + J_{22}$ is the *trace* and $D = J_{11} J_{22} - J_{12} J_{21}$ is the *determinant*. The left side
# is the [characteristic polynomial](../glossary.md#term-characteristic-polynomial). It is also written $\det(\lambda I - J)$, where
# $I$ is the matrix with ones on its diagonal and zeros elsewhere. Its roots are
#
# $$
# \lambda = \frac{T \pm \sqrt{T^2 - 4D}}{2} .
# $$
#
# They add up to $T$ and multiply to $D$, and there are three main cases.
#
# - **Saddle.** If $D < 0$, the roots have opposite signs. Paths approach a [saddle](../glossary.md#term-saddle) along one
#   eigenvector and leave along the other.
# - **Node.** If $D > 0$ and $T^2 > 4D$, both roots have the sign of $T$. Paths run in, or out, without circling.
# - **Spiral.** If $T^2 < 4D$, the roots are complex numbers, $\lambda = \alpha \pm i\omega$, where $i = \sqrt{-1}$,
#   $\alpha = T/2$ and $\omega = \sqrt{D - T^2/4}$. Since
#   $e^{i\omega t} = \cos\omega t + i \sin\omega t$, the disturbance behaves like $e^{\alpha t} \cos\omega t$. It
#   oscillates with the period $2\pi/\omega$, and the *real part* $\alpha$ says whether the swings grow or fade.
#
# One rule covers all three. **An equilibrium is stable if every eigenvalue has a negative real part.** For two
# populations, that happens just when $T < 0$ and $D > 0$. At our coexistence state,

# %% tags=["hide-input"]
together = J.subs({x: m, y: 1 - m})
derive(r"J = \begin{pmatrix} -m & -m \\ 1 - m & 0 \end{pmatrix} .", together)
T, D = together.trace(), together.det()
check(
    all(sp.expand(e) == 0 for e in (T + m, D - m * (1 - m), T**2 - 4 * D - m * (5 * m - 4))),
    """So $T = -m$ and $D = m(1 - m)$, and coexistence is stable whenever it exists. Since $T^2 - 4D = m(5m - 4)$, it is a
    spiral for $m < 0.8$ and a node for $m > 0.8$.""",
)

# %% tags=["hide-input"]
figure, (*closeups, plane) = panels(2, 2, height=3)
kinds = {
    "(a) Saddle: prey alone, $m = 0.2$": (alone, 5),
    "(b) Node: coexistence, $m = 0.9$": (together.subs(m, 0.9), 40),
    "(c) Spiral: coexistence, $m = 0.2$": (together.subs(m, 0.2), 40),
}
for ax, (title, (matrix, until)) in zip(closeups, kinds.items(), strict=True):
    matrix = np.array(matrix, dtype=float)
    values, vectors = np.linalg.eig(matrix)
    spiral = values.imag.any()
    starts = [(0.6, 0)] if spiral else [(1, 0.03), (1, 0.2), (1, -0.04), (1, -0.2)]
    if until == 40 and not spiral:
        starts = [(1, 0.1), (1, 0.6), (0.3, 0.9)]
    for start in [sign * np.array(point) for point in starts for sign in (1, -1)]:
        parts = np.linalg.solve(vectors, start)[:, None]
        path = (vectors @ (parts * np.exp(np.outer(values, np.linspace(0, until, 201))))).real
        ax.plot(*path, color=COLOURS["blue"], lw=1.2, label="_path")
        i = 12 if spiral else 3 if until == 40 else 20
        head = {"arrowstyle": "-|>", "color": COLOURS["blue"], "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", path[:, i + 1], path[:, i], arrowprops=head)
    for v in () if spiral else vectors.real.T[np.argsort(values.real)]:
        ends = np.outer(v * np.sign(v[0]), (-2, 2))
        ax.plot(*ends, "--", color=COLOURS["red"], lw=1.2, label="_eigenvector")
    ax.plot(0, 0, "o", mec="k", mfc="k" if values.real.max() < 0 else "w", label="_equilibrium")
    ax.set(title=title, xlim=(-1, 1), ylim=(-1, 1), xticks=[], yticks=[])
    ax.set(xlabel="Extra prey $u_1$", ylabel="Extra predators $u_2$")
traces = np.linspace(-2, 2, 81)
plane.fill_between([-2, 0], 0, 1, color=COLOURS["sky"], alpha=0.25, lw=0, label="_stable")
plane.plot(traces, traces**2 / 4, color="0.3", lw=1.2, label="_equal roots")
plane.plot([-2, 2, np.nan, 0, 0], [0, 0, np.nan, 0, 1], color="0.3", lw=1.2, label="_borders")
regions = {
    "stable\nspiral": (-0.7, 0.72),
    "unstable\nspiral": (0.75, 0.72),
    "stable\nnode": (-1.63, 0.16),
    "unstable\nnode": (1.58, 0.16),
    "saddle": (0, -0.3),
}
for name, place in regions.items():
    plane.text(*place, name, ha="center", va="center", size=9)
plane.set(xlabel="Trace $T$ (1/time)", ylabel="Determinant $D$ (1/time²)", ylim=(-0.6, 1))
plane.set_title("(d) All the cases")
show(
    figure,
    "tools-three-kinds",
    caption="""**Close-ups of three equilibria.** (a) to (c) Solutions of $du/dt = Ju$, with the equilibrium in the
    centre and the eigenvectors dashed. In (a), only the upper half is possible, since there are no predators to remove.
    (d) The trace and determinant decide which picture applies. The curve is $T^2 = 4D$, and the shaded quarter is
    stable.""",
    alt="""Paths swerve past a saddle, run into a node, and wind into a spiral. A fourth panel divides the plane of trace
    and determinant into these kinds.""",
)

# %% [markdown]
# ## Three or more populations
#
# With three populations there are three eigenvalues, and the rule is the same.
#
# Often there is a short cut. Where a species is absent, no change in the others can create it, so its rows of $J$
# have zeros in their columns. The eigenvalues then fall into two sets, each from a smaller *block* of the matrix. The
# residents' block says whether they recover, and the absent species' block says whether it can invade. We saw this
# with the prey alone, where the blocks were the single numbers $-1$ and $0.8$.
#
# Otherwise we must face the characteristic polynomial, which is now a cubic,
# $\lambda^3 + a_1 \lambda^2 + a_2 \lambda + a_3$. Its coefficients are built from the entries of $J$, and we need not
# find its roots. The
# [Routh-Hurwitz conditions](../glossary.md#term-routh-hurwitz-conditions) play the part of "$T < 0$ and $D > 0$". All three roots
# have negative real parts exactly when
#
# $$
# a_1 > 0, \qquad a_3 > 0, \qquad a_1 a_2 > a_3 .
# $$
#
# The last two mark the two ways to lose stability. At $a_3 = 0$, one root is zero. At $a_1 a_2 = a_3$, the cubic is
# $(\lambda + a_1)(\lambda^2 + a_2)$, and its roots $\pm i\sqrt{a_2}$ describe an oscillation that no longer fades.

# %% tags=["hide-input"]
a1, a2, a3 = sp.symbols("a1:4")
check(
    routh_hurwitz([a1, a2, a3]) == [a1, a1 * a2 - a3, a3]
    and sp.Poly((lam + a1) * (lam**2 + a2), lam).all_coeffs() == [1, a1, a2, a1 * a2],
    "The library's `routh_hurwitz` gives these three conditions, and the factors multiply out as stated.",
    folded=True,
)

# %% [markdown]
# ## When time moves in steps
#
# For an insect that breeds once a year, it is natural to use a [map](../glossary.md#term-map), $x_{t+1} = F(x_t)$, which gives next
# year's population from this year's. (A model in continuous time is called a *flow*.) An equilibrium now means
# $F(x^*) = x^*$, and Taylor's theorem gives $u_{t+1} = \lambda u_t$, with $\lambda = F'(x^*)$. After $t$ years the
# disturbance has been multiplied by $\lambda^t$.
#
# So $\lambda$ is now a factor, where before it was a rate. **A map's equilibrium is stable if $|\lambda| < 1$.** Take
# the Ricker map, $F(x) = x\, e^{r(1 - x)}$, in which $r$ is the growth rate when rare. Its slope is

# %% tags=["hide-input"]
derive(r"F'(x) = (1 - r x)\, e^{r (1 - x)} .", (x * sp.exp(r * (1 - x))).diff(x))

# %% [markdown]
# At the equilibrium $x^* = 1$ this is $1 - r$, so we need $0 < r < 2$. A negative $\lambda$ means that the population
# overshoots, and below $-1$ each overshoot is larger than the last.
#
# A *cobweb* shows this. From this year's population, go vertically to the curve to find next year's. Then go across to
# the diagonal, which turns that height into a position on the horizontal axis, and repeat.

# %% tags=["hide-input"]
figure, webs = panels(1, 2)
sizes = np.linspace(0, 1.8, 91)
for ax, letter, rate, first in zip(webs, "ab", (1.7, 2.3), (0.15, 0.93), strict=True):
    years = [first]
    for _ in range(14):
        years.append(years[-1] * np.exp(rate * (1 - years[-1])))
    corners = np.repeat(years, 2)
    ax.plot(sizes, sizes * np.exp(rate * (1 - sizes)), label="_map")
    ax.plot(sizes, sizes, ":", color="0.4", lw=1.2, label="_diagonal")
    ax.plot(corners[:-1], [0, *corners[2:]], lw=1, label="_cobweb")
    ax.plot(1, 1, "o", mec="k", mfc="k" if rate < 2 else "w", ms=5, label="_equilibrium")
    ax.set(xlabel="This year (fraction of capacity)", ylabel="Next year (fraction of capacity)")
    ax.set(title=rf"({letter}) $r = {rate}$, so $\lambda = {1 - rate:.1f}$", ylim=(0, 1.8))
show(
    figure,
    "tools-maps",
    caption="""**Two cobwebs for the Ricker map.** (a) The cobweb winds in. (b) With a slope steeper than $-1$, it winds
    out, and the population comes to alternate between high and low years.""",
    alt="Two cobwebs on humped curves, one closing on the equilibrium and one opening into a square.",
)

# %% [markdown]
# With several variables, every eigenvalue of the Jacobian must have a *modulus* below 1. The modulus of
# $\alpha + i\omega$ is its distance from zero, $\sqrt{\alpha^2 + \omega^2}$, so all must lie inside a circle of radius 1.
# For two variables the test is given by the [Jury conditions](../glossary.md#term-jury-conditions):
#
# $$
# 1 - T + D > 0, \quad 1 + T + D > 0, \quad D < 1 .
# $$
#
# The first two are the characteristic polynomial, $\lambda^2 - T\lambda + D$, at $\lambda = 1$ and at $\lambda = -1$.
# So they fail when an eigenvalue leaves the circle at one of those points. The third fails when a complex pair leaves
# it, because the pair's product, $D = \alpha^2 + \omega^2$, is the square of their modulus.
#
# Suppose, for example, that our insect suffers from *last* year's crowding, because its food plant is slow to recover.
# Call last year's population $y$. Then $x_{t+1} = x_t\, e^{r(1 - y_t)}$ and $y_{t+1} = x_t$, and at $x = y = 1$,

# %% tags=["hide-input"]
delayed = sp.Matrix([x * sp.exp(r * (1 - y)), x]).jacobian([x, y]).subs({x: 1, y: 1})
derive(r"J = \begin{pmatrix} 1 & -r \\ 1 & 0 \end{pmatrix} .", delayed)
check(
    jury([-delayed.trace(), delayed.det()])[:3] == [r, r + 2, 1 - r],
    """Here $T = 1$ and $D = r$, so the conditions ask for $0 < r < 1$. The delay has halved the range in which the
    population is stable.""",
)

# %% tags=["hide-input"]
figure, (circle, triangle) = panels(1, 2)
delays = (0.5, 1.4)
plot_eigenvalues(circle, {f"$r = {k}$": np.roots([1, -1, k]) for k in delays}, kind="map")
circle.set_title("(a) The eigenvalues")
triangle.fill_between([-2, 0, 2], [1, -1, 1], 1, color=COLOURS["sky"], alpha=0.25, label="_stable")
for rate, marker, colour in zip(delays, "os", ("C0", "C1"), strict=True):
    triangle.plot(1, rate, marker, color=colour, label=f"$r = {rate}$")
    triangle.text(1.15, rate, f"$r = {rate}$", va="center", size=9)
triangle.text(0, 0.3, "stable", ha="center")
triangle.set(xlabel="Trace $T$ (dimensionless)", ylabel="Determinant $D$ (dimensionless)")
triangle.set(title="(b) The Jury conditions", ylim=(-1.2, 1.7))
show(
    figure,
    "tools-jury",
    caption="""**Two views of one test**, for the insect with a delay. (a) The eigenvalues are inside the circle for
    $r = 0.5$ (dots), and outside it for $r = 1.4$ (squares). (b) Each side of the triangle is one of the Jury
    conditions. As $r$ passes 1, the insect leaves through the top.""",
    alt="One pair of eigenvalues is inside the unit circle and one outside, matching points inside and outside a triangle.",
)

# %% [markdown]
# ## What linearisation cannot tell you
#
# It describes only *small* disturbances. The full colony is stable, yet a storm that takes it below $a$ destroys it.
# Large disturbances need [Lyapunov functions](05_lyapunov.ipynb#primer-lyapunov). It is also silent in the borderline case, when the
# largest real part is exactly 0, or the largest modulus exactly 1. The terms that we dropped then decide, and that is
# where [bifurcations](04_bifurcations.ipynb#primer-bifurcations) happen.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1. Two competitors (pencil)
#
# Two similar species obey $dx/dt = x(1 - x - cy)$ and $dy/dt = y(1 - y - cx)$, where $c > 0$ compares the harm done by
# a rival with that done by one's own kind. For $c \neq 1$, find the coexistence state, and use the trace and determinant
# to say when it is stable.

# %% [markdown]
# #### Solution

# %% [markdown]
# Both brackets are zero at $x = y = 1/(1 + c)$. Differentiate by the product rule. The terms that keep a whole bracket
# vanish there, which leaves

# %% tags=["hide-input"]
c = sp.Symbol("c", positive=True)
rivals = sp.Matrix([x * (1 - x - c * y), y * (1 - y - c * x)]).jacobian([x, y])
rivals = rivals.subs({x: 1 / (1 + c), y: 1 / (1 + c)})
derive(r"J = \frac{1}{1 + c} \begin{pmatrix} -1 & -c \\ -c & -1 \end{pmatrix} ,", rivals)
derive(r"T = -\frac{2}{1 + c} ,", rivals.trace())
derive(r"D = \frac{1 - c^2}{(1 + c)^2} = \frac{1 - c}{1 + c} .", rivals.det())

# %% [markdown]
# The trace is always negative, so coexistence is stable when $c < 1$: each species must limit itself more than it
# limits the other. For $c > 1$ it is a saddle, and whichever species starts ahead wins.

# %% [markdown]
# ### Exercise 2. Crowding without overshoot (pencil)
#
# The Beverton-Holt map is $F(x) = Rx/(1 + x)$, with $R > 1$ offspring for each individual when rare. Find its positive
# equilibrium. Can a large $R$ make it unstable, as a large $r$ does in the Ricker map?

# %% [markdown]
# #### Solution

# %% [markdown]
# Dividing $F(x) = x$ by $x$ gives $x^* = R - 1$. By the quotient rule $F'(x) = R/(1 + x)^2$, so

# %% tags=["hide-input"]
R = sp.Symbol("R", positive=True)
derive(
    r"\lambda = \frac{R}{(1 + R - 1)^2} = \frac{1}{R} .", (R * x / (1 + x)).diff(x).subs(x, R - 1)
)

# %% [markdown]
# This is between 0 and 1 for every $R > 1$, so the equilibrium is always stable. The curve has no hump: more parents
# never leave fewer offspring, and so the population cannot overshoot.

# %% [markdown]
# ## Where the book uses this
#
# For flows, see the stability of [golden mussels and algae](../lim/05_stability.ipynb), of
# [wild and modified mussels](../barbosa/04_stability.ipynb), and of
# [crabs and blue mussels](../lyu/06_stability.ipynb). For a map, see
# [zebra against quagga](../huang/05_stability.ipynb).
