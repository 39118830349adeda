# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Stability
#
# A boat empties its bilge into a clean reservoir, and a few mussel larvae go with it. Do they die out, or are they
# the start of an infestation? In the language of models, we are asking whether the mussel-free state is
# [stable](../glossary.md#term-stability). And if the mussels do invade, which part of their life matters most? That is where a
# modified mussel should try to beat them.
#
# The paper answers for [both of its models](01_formulation.ipynb) of the wild mussel, in Theorems 1 and 2 and Table 2.
# It states the results without proof, and we supply the steps. They use the primers on
# [the reproduction number](../tools/03_reproduction_number.ipynb#primer-r0) and on [linearisation](../tools/02_linearisation.ipynb#primer-linearisation).

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from musselbook.analysis import equilibria, next_generation, sensitivity, simulate
from musselbook.display import Ledger, check, derive, panels, say, show, table
from musselbook.papers.barbosa import model_1, model_2

ledger = Ledger("barbosa", version="0.2.0")
s = model_1.symbols
clean = {s.L: 0, s.M: 0, s.A: s.K_A}
short = {"s": s.mu + s.lam, "H_0": s.K_A / (s.c + s.K_A), "F_0": s.K_A**2 / (s.c**2 + s.K_A**2)}

# %% [markdown]
# ## Counting offspring
#
# While mussels are rare they have all the room that they need, and the algae stay at their capacity $K_A$. The feeding
# fractions of Models I and II are then constants, which we call
#
# $$
# H_0 = \frac{K_A}{c + K_A} \quad\text{and}\quad F_0 = \frac{K_A^2}{c^2 + K_A^2} .
# $$
#
# Here $c$ is the level of algae at which feeding runs at half speed. Now follow one gram of new adults, and count the
# adults that it leaves in its life. That count is the [reproduction number](../glossary.md#term-reproduction-number), $R_0$.
#
# 1. Adults die at the rate $b$, so they live for $1/b$ days on average.
# 2. They produce $r_1$ grams of larvae a day, which makes $r_1/b$ in all.
# 3. Larvae mature at the rate $\lambda$ and die at the rate $\mu$. With $s = \mu + \lambda$, as in (5), the share
#    that matures is $\lambda/s$.
#
# In **Model I** every larva that matures becomes an adult, which gives $r_1 \lambda/(bs)$. The adults also grow by
# feeding, at the rate $\beta H_0$ for their $1/b$ days, and that is new mussel too. Adding the two,

# %% tags=["hide-input"]
spawning, feeding = "r1 * M * (1 - L / K_L)", "beta * M * A / (c + A)"
F, V, R0_1 = next_generation(model_1, births={"L": spawning, "M": feeding}, at={"A": s.K_A})
derive(
    r"""R_0^1 = \underbrace{\frac{r_1}{b}\, \frac{\lambda}{s}}_{\text{spawning}}
    + \underbrace{\frac{\beta\, H_0}{b}}_{\text{feeding}} .""",
    R0_1,
    where=short,
    number="7",
)
ledger.formula("barbosa-r0-model-1", R0_1, names={"s": s.mu + s.lam})

# %% [markdown]
# In **Model II** there is only spawning, but a maturing larva settles only if it finds food, with the chance $F_0$:

# %% tags=["hide-input"]
*_, R0_2 = next_generation(model_2, births={"L": spawning, "M": 0}, at={"A": s.K_A})
derive(r"R_0^2 = \frac{r_1}{b}\, \frac{\lambda}{s}\, F_0 .", R0_2, where=short, number="11")
ledger.formula("barbosa-r0-model-2", R0_2, names={"c1": s.c})

# %% [markdown]
# The superscripts name the model, and are not powers. Both formulas are the paper's, if we read its undefined $s$ as
# $\mu + \lambda$ and its $c_1$ as $c$. The more formal method of the
# [next-generation matrix](../glossary.md#term-next-generation-matrix) gives the same two answers, and is how we checked them.
#
# The difference between the models is now plain. In Model I food is *added*, and in Model II it is a *factor*, so
# that no food means no mussels.

# %% tags=["hide-input"]
say(f"""
With the paper's values, $R_0^1 = {model_1.evaluate(R0_1):.2f}$ and $R_0^2 = {model_2.evaluate(R0_2):.2f}$. Both are
above 1, as the paper says. In either model a mussel replaces itself several times over.
""")
ledger.statement(
    "barbosa-above-threshold",
    holds=model_1.evaluate(R0_1) > 1 and model_2.evaluate(R0_2) > 1,
    computed=f"$R_0^1 = {model_1.evaluate(R0_1):.6f}$ and $R_0^2 = {model_2.evaluate(R0_2):.6f}$",
)

# %% [markdown]
# ## Theorems 1 and 2
#
# Counting suggests that mussels invade when $R_0 > 1$. To prove it, let $u$ be a small disturbance of the larvae $L$,
# adults $M$ and algae $A$ away from clean water. While it is small it obeys $du/dt = Ju$, where $J$ is the matrix of
# slopes, the [Jacobian](../glossary.md#term-jacobian). Its solutions are built from terms like $e^{zt}$, where $z$ is an
# [eigenvalue](../glossary.md#term-eigenvalue) of $J$. (We write $z$ because $\lambda$ is taken.) The two theorems say the same
# thing, each of its own model:
#
# > If $R_0 < 1$, the three eigenvalues are real and negative, so clean water is stable. If $R_0 > 1$, two are
# > negative and one is positive, so it is unstable.
#
# **Step 1: the Jacobian.** Differentiate (1), (2) and (3) with respect to $L$, $M$ and $A$, and then put in the clean
# state $P_3 = (0, 0, K_A)$. Every term that still contains $L$ or $M$ drops out. With $p$ for the rate of grazing and
# $r_2$ for the algae's rate of growth,

# %% tags=["hide-input"]
J_1, J_2 = (model.jacobian.subs(clean).applyfunc(sp.factor) for model in (model_1, model_2))
derive(
    r"""J(P_3) = \begin{pmatrix} -s & r_1 & 0 \\ \lambda & \beta H_0 - b & 0 \\
    0 & -p\, H_0 & -r_2 \end{pmatrix} .""",
    J_1,
    where=short,
)

# %% [markdown]
# Model II calls the same state $S_2$, and (8), (9) and (10) give

# %% tags=["hide-input"]
derive(
    r"""J(S_2) = \begin{pmatrix} -s & r_1 & 0 \\ \lambda F_0 & -b & 0 \\
    0 & -p F_0 & -r_2 \end{pmatrix} .""",
    J_2,
    where=short,
)

# %% [markdown]
# **Step 2: set the algae aside.** In both, the last column is zero but for $-r_2$, which is therefore an eigenvalue.
# It says that algae grow back after a small loss. The other two belong to the upper left block of four entries, $B$,
# which describes the mussels. Write $B_{ij}$ for its entry in row $i$ and column $j$. The two
# eigenvalues are the roots of its [characteristic polynomial](../glossary.md#term-characteristic-polynomial),
#
# $$
# Q(z) = (z + s)(z - B_{22}) - B_{12} B_{21} .
# $$
#
# **Step 3: one root is always negative.** The graph of $Q$ is a parabola that opens upwards. At $z = -s$ its first
# term vanishes, and leaves $-B_{12} B_{21}$. That is negative, because adults make larvae and larvae make adults. A
# parabola that dips below zero crosses it twice, so both roots are real, with one on each side of $-s$. The one on
# the left is certainly negative.
#
# **Step 4: $R_0$ decides the other.** Look at the height of the parabola at $z = 0$, and take out a factor $bs$. For
# Model I,

# %% tags=["hide-input"]
derive(
    r"Q(0) &= s\,(b - \beta H_0) - r_1 \lambda \\ &= b s\,(1 - R_0^1) ,",
    J_1[:2, :2].det(),
    where=short | {"R_0^1": R0_1},
)

# %% [markdown]
# and for Model II,

# %% tags=["hide-input"]
derive(
    r"Q(0) &= s\, b - r_1 \lambda F_0 \\ &= b s\,(1 - R_0^2) .",
    J_2[:2, :2].det(),
    where=short | {"R_0^2": R0_2},
)

# %% [markdown]
# If $R_0 < 1$, the parabola is already back above zero at $z = 0$, so its second root is negative. If $R_0 > 1$, it
# is still below, and the root is positive. That proves both theorems, for all positive values of the parameters.


# %% tags=["hide-input"]
def prove(claim, J, R0):
    B = J[:2, :2]
    multiple = sp.factor(B.det() / (1 - R0))
    steps = [
        J[:2, 2].is_zero_matrix and J[2, 2].is_negative,
        (B[0, 1] * B[1, 0]).is_positive,
        B[0, 0].is_negative,
        multiple.is_positive,
    ]
    evidence = rf"{steps.count(True)} of the 4 steps hold, with $\det B = {sp.latex(multiple)}\,(1 - R_0)$."
    ledger.statement(claim, all(steps), evidence)


prove("barbosa-theorem-1", J_1, R0_1)
prove("barbosa-theorem-2", J_2, R0_2)

# %% tags=["hide-input"]
z = np.linspace(-0.13, 0.04, 171)
figure, (left, right) = panels(1, 2)
left.axhline(0, color="0.7", lw=0.8, zorder=0)
left.axvline(0, color="0.4", ls=":", lw=1.2)
for b, dashes, colour in ((0.01, "-", "C0"), (0.08, "--", "C1")):
    case = model_2.with_values(b=b)
    block = case.df((0, 0, case.values["K_A"]))[:2, :2]
    label = f"$R_0^2 = {case.evaluate(R0_2):.2f}$"
    left.plot(z, 1000 * np.polyval(np.poly(block), z), dashes, color=colour, label=label)
    left.plot(np.sort(np.linalg.eigvals(block).real), [0, 0], "o", color=colour, label="_roots")
    arrival = simulate(case, start={"L": 0, "M": 1e-4}, until=200)
    right.semilogy(arrival.t, arrival["M"], dashes, color=colour, label=label)
left.set(xlabel="$z$ (1/day)", ylabel="$Q(z)$ (0.001/day²)", ylim=(-4, 5))
right.set(xlabel="Time (days)", ylabel="Mussels $M$ (kg/m²)")
right.legend()
show(
    figure,
    "barbosa-parabola",
    caption="""**The proof in a picture**, for Model II with the paper's $b = 0.01$ and with $b = 0.08$. (a) The dots
    are the mussels' two eigenvalues. One is to the right of the dotted line just when the parabola meets that line
    below zero. (b) A few adults arrive. On this logarithmic scale each run becomes a straight line, whose slope is
    set by the larger eigenvalue.""",
    alt="""Two parabolas, one with both roots negative and one with a positive root. Beside them, one population falls
    and one grows, along straight lines.""",
)

# %% [markdown]
# ## The other states
#
# The same method applies to every [equilibrium](../glossary.md#term-equilibrium) that the paper lists. The library gives the
# Jacobian at any state, and NumPy finds its eigenvalues. Here is Model II in clean water:

# %%
J = model_2.df({"L": 0, "M": 0, "A": 10})
np.linalg.eigvals(J).real.round(4).tolist()

# %% tags=["hide-input"]
listed = [e for model in (model_1, model_2) for e in equilibria(model) if not e.interior]
labels = ("$P_1$", "$P_3$", "$P_2$", "$S_1$", "$S_2$")
words = ("empty", "clean", "no algae", "empty", "clean")
say(rf"""
The positive one sets the pace of an invasion: a small population doubles every
$\ln 2/z = {np.log(2) / listed[-1].eigenvalues[0].real:.0f}$ days. The table has all five states, with $P$ for those
of Model I and $S$ for those of Model II.
""")
table(
    ("State", "Stable", "Eigenvalues (1/day)"),
    [
        (
            f"{label}, {word}",
            "yes" if e.stable else "no",
            ", ".join(f"{value:.4f}" for value in e.eigenvalues.real),
        )
        for label, word, e in zip(labels, words, listed, strict=True)
    ],
)
check(
    [label for label, e in zip(labels, listed, strict=True) if e.stable] == ["$P_2$"],
    "Of the five, only $P_2$, the mussel bed with nothing to eat, is stable.",
)

# %% [markdown]
# So we expect Model I to end there, and Model II to end in one of [its states of coexistence](03_equilibria.ipynb#barbosa-balance).
# Notice the huge negative eigenvalue at $P_2$. It says that a trace of algae is eaten within minutes, and it will
# [cause trouble](05_infestation.ipynb#barbosa-step-limit) when we simulate.
#
# ## Which rates matter most?
#
# To compare parameters that have different units, we ask by what percentage $R_0$ changes when a parameter $x$ rises
# by 1%. This is its [sensitivity index](../glossary.md#term-sensitivity-index),
#
# $$
# E_x = \frac{x}{R_0} \frac{\partial R_0}{\partial x} = x\, \frac{\partial \ln R_0}{\partial x} .
# $$
#
# The second form is the easier, because a logarithm turns the product in (11) into a sum:
#
# $$
# \begin{aligned}
# \ln R_0^2 &= \ln r_1 - \ln b + \ln \lambda - \ln (\mu + \lambda) \\
# &\quad + 2 \ln K_A - \ln (c^2 + K_A^2) .
# \end{aligned}
# $$
#
# Differentiate with respect to each parameter, and multiply by it. The first two terms give $E_{r_1} = 1$ and
# $E_b = -1$ at once. The others also come in equal and opposite pairs:

# %% tags=["hide-input"]
indices = sensitivity(R0_2)
derive(
    r"E_\lambda = 1 - \frac{\lambda}{\mu + \lambda} = \frac{\mu}{\mu + \lambda} ,", indices[s.lam]
)
derive(r"E_\mu = -\frac{\mu}{\mu + \lambda} ,", indices[s.mu])
derive(r"E_{K_A} = 2 - \frac{2 K_A^2}{c^2 + K_A^2} = \frac{2 c^2}{c^2 + K_A^2} ,", indices[s.K_A])
derive(r"E_c = -\frac{2 c^2}{c^2 + K_A^2} .", indices[s.c])

# %% [markdown]
# All six agree with the paper's Table 2.

# %% tags=["hide-input"]
ledger.formula("barbosa-sensitivities", indices | {"lambda": indices[s.lam]})

# %% tags=["hide-input"]
order = (s.r1, s.b, s.lam, s.mu, s.K_A, s.c)
values = [model_2.evaluate(indices[x]) for x in order]
figure, ax = panels(height=2.6)
bars = ax.barh(
    [f"${sp.latex(x)}$" for x in order], values, color=["C0" if v > 0 else "C1" for v in values]
)
ax.bar_label(bars, [f"{v:+.3f}".replace("-", "−") for v in values], padding=3, size=9)
ax.set(xlabel="Change in $R_0^2$ (% for a 1% rise)", xlim=(-1.25, 1.25))
ax.invert_yaxis()
show(
    figure,
    "barbosa-sensitivity-bars",
    caption="**Table 2 at the paper's values.** The indices come in three equal and opposite pairs.",
    alt="Bars of plus and minus one for fecundity and adult death, and much shorter bars for the other four parameters.",
)

# %% tags=["hide-input"]
say(rf"""
Fecundity and adult survival matter most. The larval rates matter little because
{model_2.evaluate("lam / (mu + lam)"):.0%} of larvae already mature, and food matters less still because
{model_2.evaluate(short["F_0"]):.0%} of those find enough. Neither leaves much to gain.
""")

# %% [markdown]
# The authors use this table to choose which advantages to give the modified line. But $R_0$ describes mussels that
# invade clean water, and a modified line must invade other mussels, so the choice is a guess. It turns out to be
# [a very good one](08_invasion.ipynb).
#
# ## Exercises

# %% [markdown]
# ### Exercise 1. Killing larvae (pencil)
#
# A treatment raises the larvae's death rate $\mu$. Use (11) to find the value at which mussels can no longer invade.
# Take $r_1 = 0.07$, $\lambda = 0.03$, $b = 0.01$ and $F_0 = 100/101$. What is the index $E_\mu$ there, and why does
# it differ from the one in the chart?

# %% [markdown]
# #### Solution

# %% [markdown]
# Set $R_0^2 = 1$, multiply by $s = \mu + \lambda$, and subtract $\lambda$:

# %% tags=["hide-input"]
(needed,) = sp.solve(R0_2 - 1, s.mu)
derive(r"\mu = \lambda \Big( \frac{r_1 F_0}{b} - 1 \Big) .", needed, where=short)
say(rf"""
This is {model_2.evaluate(needed):.3f} per day, or {model_2.evaluate(needed / s.mu):.0f} times the paper's value.
There $E_\mu = {model_2.evaluate(indices[s.mu].subs(s.mu, needed)):.2f}$, against
${model_2.evaluate(indices[s.mu]):.2f}$ in the chart. An index describes only small changes. Once death is the usual
fate of a larva, its rate matters almost as much as fecundity does.
""")

# %% [markdown]
# ### Exercise 2. Poorer water (interpretation)
#
# A manager proposes to keep mussels out by cutting the nutrients that enter a reservoir, which lowers $K_A$. What
# does each model advise? In Model II, $K_A$ is at present 10 mg/l and $c$ is 1 mg/l.

# %% [markdown]
# #### Solution

# %% [markdown]
# In (7) food is only added to the spawning term, and in (11) it multiplies it.

# %% tags=["hide-input"]
cycle = model_1.evaluate(R0_1.subs(s.K_A, 0))
poorest = model_2.values["c"] / np.sqrt(cycle - 1)
check(
    cycle > 1 and np.isclose(model_2.with_values(K_A=poorest).evaluate(R0_2), 1),
    rf"""The spawning term alone is {cycle:.2f}, so Model I says that the plan can never work. Model II says that it
    works once $F_0 < 1/{cycle:.2f}$, which needs $K_A$ below {poorest:.2f} mg/l. The two models have similar values
    of $R_0$ today, and yet they give opposite advice.""",
)

# %% [markdown]
# ### Exercise 3. The same number, a different speed (code)
#
# In warmer water, suppose that all four of the mussels' rates `r1`, `mu`, `lam` and `b` are doubled, from 0.07,
# 0.004, 0.03 and 0.01. What happens to
# $R_0^2$? Use `model_2.with_values` and the Jacobian `df`, as above, to find what happens to the time in which a
# small population doubles.

# %% [markdown]
# #### Solution

# %%
warm = model_2.with_values(r1=0.14, mu=0.008, lam=0.06, b=0.02)
days = [
    np.log(2) / np.linalg.eigvals(case.df({"L": 0, "M": 0, "A": 10})).real.max()
    for case in (model_2, warm)
]

# %% tags=["hide-input"]
check(
    np.isclose(warm.evaluate(R0_2), model_2.evaluate(R0_2)) and np.isclose(days[0], 2 * days[1]),
    f"""The factors of 2 cancel in (11), so $R_0^2$ does not change. But every entry of $B$ doubles, and its
    eigenvalues with it, so the time falls from {days[0]:.0f} days to {days[1]:.0f}. $R_0$ measures growth in a
    generation, and an eigenvalue measures growth in a day.""",
)
