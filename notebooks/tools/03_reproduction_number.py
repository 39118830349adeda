# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# <a id="primer-r0"></a>
#
# # The reproduction number, R₀
#
# A few snails arrive in a pond on a duck's foot. Will they found a population? They will if each, on average, more
# than replaces itself before it dies. The number of offspring that one individual leaves over its whole life, while
# its kind is still rare, is the [reproduction number](../glossary.md#term-reproduction-number), $R_0$.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from musselbook import Model, Parameter, State
from musselbook.analysis import next_generation
from musselbook.display import check, derive, flow_diagram, panels, show

b, d, g, m, s, p, t = sp.symbols("b d g m s p t", positive=True)

# %% [markdown]
# ## A life story
#
# Begin with snails that are all alike. Each gives birth at the rate $b$ and dies at the rate $d$. They are too rare
# to crowd each other, so their number $N$ obeys $dN/dt = (b - d)N$.
#
# Follow one newborn. Deaths alone make a group shrink exponentially, so its chance of being alive at age $t$ is
# $e^{-d \cdot t}$. While alive it breeds at the rate $b$. Add up its births over all ages:

# %% tags=["hide-input"]
lifetime = sp.integrate(sp.exp(-d * t), (t, 0, sp.oo))
integral = r"\int_0^\infty e^{-d \cdot t}\, \mathrm{d}t"
derive(rf"R_0 = b {integral} = \frac{{b}}{{d}} .", b * lifetime, where={integral: lifetime})

# %% [markdown]
# This is a birth rate times a mean lifetime, $1/d$. The same rule holds for any stage of life: **if you leave at a
# constant rate, the mean time that you stay is one over that rate.**
#
# ## A threshold, but not a speed
#
# The population changes like $e^{rt}$, where the *growth rate* is

# %% tags=["hide-input"]
derive(r"r = b - d = d\,(R_0 - 1) .", b - d, where={"R_0": b / d})

# %% [markdown]
# So the snails increase if $R_0 > 1$, and die out if $R_0 < 1$. The two measures always agree about that. But $R_0$
# counts growth per *generation* and $r$ counts it per *year*, so they can rank two species differently. A short-lived
# snail with $b = 3$ and $d = 2$ a year has $R_0 = 1.5$ and $r = 1$. A long-lived clam with $b = 0.4$ and $d = 0.1$ has
# $R_0 = 4$, but only $r = 0.3$.

# %% tags=["hide-input"]
figure, (left, right) = panels(1, 2, sharey=True)
generations, years = np.arange(6), np.linspace(0, 7, 15)
for name, birth, death, dashes in (("snail", 3, 2, "-"), ("clam", 0.4, 0.1, "--")):
    ratio, rate = birth / death, birth - death
    left.semilogy(generations, ratio**generations, "o" + dashes, label=f"{name}, $R_0 = {ratio:g}$")
    right.semilogy(years, np.exp(rate * years), dashes, label=f"{name}, $r = {rate:g}$")
left.set(xlabel="Generation (count)", ylabel="Individuals (per founder)", xmargin=0.04)
right.set(xlabel="Time (years)")
left.legend()
right.legend()
show(
    figure,
    "tools-two-clocks",
    caption="""**Two clocks.** (a) The clam gains more in each generation. (b) The snail gains more in each year, because
    its generations are twenty times shorter.""",
    alt="On logarithmic axes, the clam's line is the steeper against generations, and the snail's against years.",
)

# %% [markdown]
# ## A life with two stages
#
# Real snails must grow up before they breed. Let the young, $Y$, mature at the rate $g$ and die at the rate $m$. The
# adults, $A$, breed at the rate $b$ and die at the rate $d$:
#
# $$
# \begin{aligned}
# \frac{dY}{dt} &= b A - (g + m)\, Y , \\
# \frac{dA}{dt} &= g Y - d \cdot A .
# \end{aligned}
# $$

# %% tags=["hide-input"]
figure = flow_diagram(
    {"Young $Y$": (2.1, 1.2), "Adults $A$": (5.1, 1.2)},
    [
        ("Young $Y$", "Adults $A$", "mature, $g$"),
        ("Young $Y$", (2.1, 0.05), ""),
        ("Adults $A$", (5.1, 0.05), ""),
    ],
    [("Adults $A$", "Young $Y$", "give birth, $b$", 0.5)],
    height=2.2,
)
for place, label in ((2.2, "die, $m$"), (5.2, "die, $d$")):
    figure.axes[0].text(place, 0.5, label, size=9.5)
show(
    figure,
    "tools-life-cycle",
    caption="**The snail's life cycle.** Solid arrows move an individual, and the dashed arrow makes new ones.",
    alt="Young mature into adults, and adults give birth to young. An arrow for deaths leaves each box.",
)

# %% [markdown]
# Follow a newborn again. It has two ways out of the first box, and it takes them in proportion to their rates, so its
# chance of maturing is $g/(g + m)$. If it does mature, it lives for $1/d$ and breeds at the rate $b$. Multiply:

# %% tags=["hide-input"]
rare = sp.Matrix([[-(g + m), b], [g, -d]])
births = sp.Matrix([[0, b], [0, 0]])
moves = births - rare
story = (births * moves.inv()).trace()
derive(
    r"""R_0 = \underbrace{\frac{g}{g + m}}_{\text{matures}} \times \underbrace{\frac{1}{d}}_{\text{lives}}
    \times \underbrace{b}_{\text{breeds}} .""",
    story,
)

# %% [markdown]
# With $g = 1$, $m = 3$, $d = 0.5$ and $b = 6$ a year, one snail in four matures, and it then has twelve young in two
# years. So $R_0 = 3$.
#
# Is 1 still the threshold? The growth rate is now the larger [eigenvalue](../glossary.md#term-eigenvalue) of the model's matrix of
# slopes, its [Jacobian](../glossary.md#term-jacobian). Our equations are linear, so the
# slopes are just their coefficients:

# %% tags=["hide-input"]
derive(r"J = \begin{pmatrix} -(g + m) & b \\ g & -d \end{pmatrix} .", rare)

# %% [markdown]
# [For two variables](02_linearisation.ipynb#primer-linearisation), the snails die out if the trace of this matrix is negative and its
# determinant $D$ is positive. The trace is the sum of the diagonal, $-(g + m) - d$, which is always negative. So the
# determinant decides:

# %% tags=["hide-input"]
derive(r"D &= (g + m)\, d - b g \\ &= (g + m)\, d\,(1 - R_0) .", rare.det(), where={"R_0": story})

# %% [markdown]
# It changes sign exactly at $R_0 = 1$. We could have found the threshold from the life story alone, with no
# eigenvalues at all.

# %% tags=["hide-input"]
figure, (left, right) = panels(1, 2)
slopes = sp.lambdify(b, rare.subs({g: 1, m: 3, d: 0.5}))
ratios, years = np.linspace(0, 3.2, 65), np.linspace(0, 5, 101)
growth = [np.linalg.eigvals(slopes(2 * k)).real.max() for k in ratios]
left.plot(ratios, growth, "k", label="_rate")
left.axhline(0, color="0.4", ls=":", lw=1.2)
for ratio, dashes in ((3, "-"), (1, "--"), (0.4, "-.")):
    values, vectors = np.linalg.eig(slopes(2 * ratio))
    parts = np.linalg.solve(vectors, [0, 10])[:, None] * np.exp(np.outer(values, years))
    left.plot(ratio, values.real.max(), "o", label="_case")
    right.semilogy(years, (vectors @ parts)[1].real, dashes, label=f"$R_0 = {ratio}$")
left.set(xlabel="$R_0$ (dimensionless)", ylabel="Growth rate $r$ (1/year)")
right.set(xlabel="Time (years)", ylabel="Adults $A$ (individuals)")
right.legend()
show(
    figure,
    "tools-threshold",
    caption="""**The threshold.** (a) As we vary $b$, the growth rate passes through zero at $R_0 = 1$. (b) Ten adults
    arrive, for each of the marked cases. After a slight dip, while their first young mature, they increase, hold steady or
    decline.""",
    alt="A rising curve crosses zero at R0 equal to 1. Beside it, one population grows, one levels off and one falls.",
)

# %% [markdown]
# ## The next-generation matrix
#
# A life story gets tangled if there are several kinds of newborn, or several routes through life. Matrices can do the
# accounting for us. Take the Jacobian of the invader's equations, with the invader absent and everything else at
# [equilibrium](../glossary.md#term-equilibrium). For the snails, that is the $J$ above. Split it as $J = F - V$, with the births in
# $F$, and all deaths and moves between stages in $V$. Because of the minus sign, a loss is positive in $V$. A column
# is the stage that acts, and a row is the stage that is changed:

# %% tags=["hide-input"]
derive(r"F = \begin{pmatrix} 0 & b \\ 0 & 0 \end{pmatrix} ,", births)
derive(r"V = \begin{pmatrix} g + m & 0 \\ -g & d \end{pmatrix} .", moves)

# %% [markdown]
# One over a rate of leaving was a lifetime. The matrix version of "one over" is the *inverse*, $V^{-1}$. To invert a
# two-by-two matrix, swap the entries on its diagonal, change the signs of the other two, and divide by the
# determinant, here $(g + m)\, d$. The result is a table of lifetimes:

# %% tags=["hide-input"]
derive(
    r"V^{-1} = \begin{pmatrix} \dfrac{1}{g + m} & 0 \\[2ex] \dfrac{g}{(g + m)\, d} & \dfrac{1}{d} \end{pmatrix} .",
    moves.inv(),
)

# %% [markdown]
# Its first column says how long a newborn can expect to spend young, and how long as an adult. Its second says the
# same for a snail that starts as an adult. Now multiply birth rates by lifetimes, taking each row of $F$ against each
# column of $V^{-1}$. That gives the
# [next-generation matrix](../glossary.md#term-next-generation-matrix), which plays the part of $b/d$:

# %% tags=["hide-input"]
derive(
    r"F V^{-1} = \begin{pmatrix} \dfrac{b g}{(g + m)\, d} & \dfrac{b}{d} \\[2ex] 0 & 0 \end{pmatrix} .",
    births * moves.inv(),
)

# %% [markdown]
# This matrix turns one generation into the next, and **$R_0$ is its largest eigenvalue**. When all the entries below the
# diagonal are zero, as here, the eigenvalues are the entries on it. So we have the same $R_0$ as before.
#
# In code, `next_generation` from `musselbook.analysis` does all this, once you say which terms are births. (The
# argument `at` would give the levels of any other species.)

# %%
snails = Model(
    name="snails",
    states=[State("Y", 0), State("A", 10)],
    parameters=[
        Parameter("b", 6),
        Parameter("g", 1),
        Parameter("m", 3),
        Parameter("d", 0.5),
    ],
    equations={"Y": "b * A - (g + m) * Y", "A": "g * Y - d * A"},
)
F, V, R0 = next_generation(snails, births={"Y": "b * A", "A": 0}, at={})
R0

# %% [markdown]
# ## When time moves in steps
#
# Suppose that we count once a year, so that the model is a [map](../glossary.md#term-map). Each adult leaves $b$ young. A fraction
# $s$ of the young survive to be adults, and a fraction $p$ of the adults survive to breed again:
#
# $$
# Y_{t+1} = b A_t , \qquad A_{t+1} = s Y_t + p A_t .
# $$
#
# A new adult can expect $1 + p + p^2 + \dots = 1/(1 - p)$ breeding seasons. In matrices, we split the Jacobian as
# $F + S$, births plus survival. The table of lifetimes is the same geometric series, $I + S + S^2 + \dots = (I - S)^{-1}$,
# where $I$ is the matrix that changes nothing. So $I - S$ takes the place of $V$:

# %% tags=["hide-input"]
survival = sp.Matrix([[0, 0], [s, p]])
yearly = births * (sp.eye(2) - survival).inv()
derive(
    r"F (I - S)^{-1} = \begin{pmatrix} \dfrac{b s}{1 - p} & \dfrac{b}{1 - p} \\[2ex] 0 & 0 \end{pmatrix} .",
    yearly,
)
check(
    sp.cancel((sp.eye(2) - births - survival).det() - (1 - p) * (1 - yearly[0, 0])) == 0,
    r"""Therefore $R_0 = bs/(1 - p)$, which is again survival times lifetime times fertility. The population's yearly
    factor of growth, $\lambda$, solves $\lambda^2 = p\lambda + bs$, and it passes 1 just when $R_0$ does.""",
)

# %% [markdown]
# ## What R₀ does not say
#
# It describes a *rare* population in a given setting. It does not say how large the population will become. Nor does
# $R_0 < 1$ always doom one that is already common: animals that need company to breed may persist in a crowd, although
# a few could never invade. And it is an average, so a handful of founders with $R_0 > 1$ may still die out by bad luck.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1. Trap the young or the adults? (pencil)
#
# The two-stage snail has $b = 6$, $g = 1$, $m = 3$ and $d = 0.5$. Traps add $h$ to the death rate of one stage. How
# large must $h$ be to stop an invasion if they catch adults? And if they catch young?

# %% [markdown]
# #### Solution

# %% [markdown]
# Trapping adults gives $R_0 = 6/[4\,(0.5 + h)]$, and trapping young gives $R_0 = 12/(4 + h)$. Set each equal to 1.

# %% tags=["hide-input"]
check(
    snails.with_values(d=0.5 + 1).evaluate(R0) == snails.with_values(m=3 + 8).evaluate(R0) == 1,
    """We need $h > 1$ a year for adults, but $h > 8$ for young. Either way the rate of leaving the stage must be
    tripled, and that is easier in the stage that lasts longer.""",
)

# %% [markdown]
# ### Exercise 2. What counts as a birth? (code)
#
# A colleague counts maturing as the "birth" of an adult. Repeat the call to `next_generation` for `snails`, keeping
# the births of `Y`, and with `"g * Y"` as the births of `A`. What is the answer now? Do you disagree about whether
# the snails can invade?

# %% [markdown]
# #### Solution

# %%
both = {"Y": "b * A", "A": "g * Y"}
F, V, other = next_generation(snails, births=both, at={})

# %% tags=["hide-input"]
check(
    sp.simplify(other**2 - R0) == 0,
    rf"""The answer is $\sqrt{{R_0}}$, here {snails.evaluate(other):.3f}, because one life now counts as two generations.
    A number exceeds 1 just when its square root does, so you agree about invasion. Before comparing values from two
    papers, though, check what each calls a birth.""",
)

# %% [markdown]
# ## Where the book uses this
#
# See [the golden mussel's reproduction number](../lim/04_reproduction_number.ipynb) in continuous time, and
# [two measures of growth for zebra and quagga mussels](../huang/03_growth_rates.ipynb) for a map. The same question is
# asked of [a modified line of mussels](../barbosa/08_invasion.ipynb).
