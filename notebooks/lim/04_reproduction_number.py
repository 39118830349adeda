# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The reproduction number, R₀
#
# Drop one adult mussel into a lake that has none, where the algae are at capacity. In its life it will produce
# larvae, and some of those will become adults. If it leaves more than one adult on average, each generation is
# larger than the last and the lake is infested. If it leaves fewer, the arrival comes to nothing. That average is
# the [reproduction number](../glossary.md#term-reproduction-number), $R_0$, and it is the paper's main result.
#
# We find $R_0$ in three ways: by following a life, by the paper's route, and by the general method of
# [the primer](../tools/03_reproduction_number.ipynb#primer-r0). Then we ask what it does and does not promise. The chapter covers the section *Basic
# Reproduction Number*.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

from musselbook.analysis import equilibria, next_generation, sensitivity, simulate
from musselbook.display import (
    Ledger,
    check,
    derive,
    panels,
    plot_equilibria,
    plot_flow,
    say,
    show,
    table,
    tex,
)
from musselbook.papers import lim

ledger = Ledger("lim", version="0.2.0")
model = lim.model
s = model.symbols
l, m, a = s.l, s.m, s.a
dl, dm, da = model.rhs
F, V, R0 = next_generation(model, births={"l": "alpha1 * (1 - l) * m", "m": 0}, at={"a": 1})
fed = a**2 / (s.xi1 + a**2)
short = {"f": fed, "R_0": R0}

# %% [markdown]
# ## Following a life
#
# As before, $l$, $m$ and $a$ are the larvae, adults and algae, as fractions of their capacities. While the mussels
# are rare, they neither crowd each other nor dent their food. So in (3a) and (3b) we may put $1 - l \approx 1$,
# $1 - m \approx 1$ and $a \approx 1$. The share of settlers that is fed, $f = a^2/(\xi_1 + a^2)$, becomes
# $1/(1 + \xi_1)$, and the two equations become linear:

# %% tags=["hide-input"]
rare = (F - V) * sp.Matrix([l, m])
derive(r"\frac{dl}{dt} = \alpha_1 m - \beta_1 l ,", rare[0])
derive(r"\frac{dm}{dt} = \frac{\alpha_2}{1 + \xi_1}\, l - \beta_2 m .", rare[1])

# %% [markdown]
# An adult dies at the rate $\beta_2$, so it lives for a time $1/\beta_2$ on average. All that while it makes larvae
# at the rate $\alpha_1$, which is $\alpha_1/\beta_2$ larvae in a lifetime. In the same way a larva lasts for
# $1/\beta_1$, and makes adults at the rate $\alpha_2/(1 + \xi_1)$. Multiply the two steps of the life cycle:

# %% tags=["hide-input"]
derive(
    r"""R_0 &= \underbrace{\frac{\alpha_1}{\beta_2}}_{\text{larvae per adult}} \times
    \underbrace{\frac{\alpha_2}{(1 + \xi_1)\,\beta_1}}_{\text{adults per larva}} \\[1ex]
    &= \frac{\alpha_1 \alpha_2}{(1 + \xi_1)\, \beta_1 \beta_2} .""",
    R0,
    number="9",
)
ledger.formula("lim-r0", R0)

# %% [markdown]
# Each stage is counted here against its own capacity, so "adults per larva" can exceed 1. The capacities cancel in
# the product. This is the very number that decided, in [the previous chapter](03_equilibria.ipynb#lim-balance), whether coexistence is
# possible.
#
# ## The paper's route
#
# The paper supposes that the larvae are always in balance with the adults. Setting their rate to zero gave us
# $l = \alpha_1 m/(\alpha_1 m + \beta_1)$, and putting that into (3b) leaves one equation, for the adults alone:

# %% tags=["hide-input"]
(l_of_m,) = sp.solve(dl, l)
reduced = dm.subs(l, l_of_m)
derive(
    r"\frac{dm}{dt} = \left[ \alpha_2 f\,(1 - m)\, \frac{\alpha_1}{\alpha_1 m + \beta_1} - \beta_2 \right] m .",
    reduced,
    where=short,
    number="6",
)

# %% [markdown]
# The bracket is the growth per adult. For a rare mussel, put $m = 0$ and $a = 1$ inside it. What is left is a gain
# $F$ less a loss $V$, where

# %% tags=["hide-input"]
growth = reduced.diff(m).subs({m: 0, a: 1})
gain = growth.subs(s.beta2, 0)
loss = gain - growth
derive(r"F = \frac{\alpha_2}{1 + \xi_1}\, \frac{\alpha_1}{\beta_1} ,", gain, number="7")
derive(r"V = \beta_2 .", loss, number="8")
check(
    sp.cancel(R0 - gain / loss) == 0,
    "The mussels grow when $F/V > 1$, and $F/V$ is the $R_0$ of (9).",
)

# %% [markdown]
# As printed, (6) has the same reversed sign of $\beta_1$ that we met in [the equilibria](03_equilibria.ipynb#lim-m-star). The paper
# then reverses the sign of $V$ as well. The two slips cancel, and its $R_0$ is right.

# %% tags=["hide-input"]
ledger.formula("lim-reduced-equation", reduced)
ledger.formula("lim-gain-and-loss", {"F": gain, "V": loss})

# %% [markdown]
# ## The next-generation method
#
# Following a life is easy when there is only one path through it. The general method needs no such luck. Write the
# two linear equations as one, $\frac{d}{dt}\binom{l}{m} = (F - V)\binom{l}{m}$, where $F$ and $V$ are now matrices.
# The births go into $F$, and all the deaths and moves between stages go into $V$:

# %% tags=["hide-input"]
derive(r"F = \begin{pmatrix} 0 & \alpha_1 \\ 0 & 0 \end{pmatrix} ,", F)
derive(
    r"V = \begin{pmatrix} \beta_1 & 0 \\ -\dfrac{\alpha_2}{1 + \xi_1} & \beta_2 \end{pmatrix} .", V
)

# %% [markdown]
# Just as $1/\beta_2$ was a lifetime, the entries of the inverse $V^{-1}$ are the times spent in each stage. The
# first column is for a new larva, as a larva and then as an adult, and the second is for a new adult:

# %% tags=["hide-input"]
derive(
    r"""V^{-1} = \begin{pmatrix} \dfrac{1}{\beta_1} & 0 \\
    \dfrac{\alpha_2}{(1 + \xi_1)\, \beta_1 \beta_2} & \dfrac{1}{\beta_2} \end{pmatrix} .""",
    V.inv(),
)

# %% [markdown]
# So $F V^{-1}$ is birth rates times lifetimes, the [next-generation matrix](../glossary.md#term-next-generation-matrix):

# %% tags=["hide-input"]
derive(
    r"F V^{-1} = \begin{pmatrix} R_0 & \alpha_1/\beta_2 \\ 0 & 0 \end{pmatrix} .",
    F * V.inv(),
    where=short,
)

# %% [markdown]
# Its largest [eigenvalue](../glossary.md#term-eigenvalue) is the growth from one generation to the next. The matrix is
# triangular, so its eigenvalues are on its diagonal, and we have $R_0$ once more. In code, you say which terms are
# births and where the invasion starts:

# %%
births = {"l": "alpha1 * (1 - l) * m", "m": 0}
F, V, R0 = next_generation(lim.model, births=births, at={"a": 1})
lim.model.scenario("fig2").evaluate(R0)

# %% [markdown]
# ## Why 1 is the threshold
#
# Generations overlap, so we should make sure that "more than one offspring" really means growth in time. Solutions
# of the linear equations grow or fade like $e^{\lambda t}$, where $\lambda$ is an eigenvalue of $F - V$. The two
# eigenvalues add up to the *trace*, the sum of the diagonal, which is $-\beta_1 - \beta_2$ and so negative. They
# multiply to the determinant,

# %% tags=["hide-input"]
determinant = (F - V).det()
derive(
    r"\det(F - V) = \beta_1 \beta_2 - \frac{\alpha_1 \alpha_2}{1 + \xi_1} = \beta_1 \beta_2\,(1 - R_0) .",
    determinant,
    where=short,
)

# %% [markdown]
# If $R_0 > 1$ the product is negative, so one eigenvalue is positive and the mussels multiply. If $R_0 < 1$ the
# product is positive and the sum negative, so both eigenvalues have negative real parts and the mussels dwindle.

# %% tags=["hide-input"]
ratio = sp.cancel(determinant / (1 - R0))
ledger.statement(
    "lim-r0-threshold",
    holds=bool((F - V).trace().is_negative and ratio.is_positive),
    computed=rf"The trace is ${tex((F - V).trace())}$ and the determinant is ${tex(ratio)}\,(1 - R_0)$.",
)

# %% [markdown]
# We can see this in the [phase plane](../glossary.md#term-phase-plane), which has the larvae on one axis and the adults on the
# other. Each population stops changing along a curve, its [nullcline](../glossary.md#term-nullcline), and both curves pass through
# the origin. Between them runs a channel, and $R_0$ decides which way the traffic in it goes.

# %% tags=["hide-input"]
critical_rate = model.evaluate(R0 * s.beta2)
figure, axes = panels(1, 2, height=3.4, sharey=True)
for ax, letter, target in zip(axes, "ab", (0.5, 3), strict=True):
    # Without grazing, the algae stay at capacity.
    case = model.with_values(beta2=critical_rate / target, beta3=0)
    plot_flow(ax, case, l=(0, 0.7), m=(0, 0.7), at={"a": 1})
    plot_equilibria(ax, [e for e in equilibria(case) if e.state["a"] > 0], "l", "m")
    ax.set_title(f"({letter}) $R_0 = {target}$")
    ax.label_outer()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
show(
    figure,
    "lim-channel",
    caption="""**The threshold as a change of order**, with the algae held at capacity. (a) Below the threshold,
    the channel between the nullclines leads to the origin. (b) Above it, the curves leave the origin in the
    other order, and the channel leads away to where they cross again.""",
    alt="""Two phase planes. On the left the nullclines meet only at the origin, and the arrows lead there. On the
    right they cross a second time, and the arrows lead to that crossing.""",
)

# %% [markdown]
# ## Which parameters move it?
#
# A manager who wants to lower $R_0$ needs to know which lever is longest. The
# [sensitivity index](../glossary.md#term-sensitivity-index) of a parameter $p$ is $(p / R_0)\,\partial R_0 / \partial p$, the
# percentage change in $R_0$ for a change of 1% in $p$. Where $p$ enters (9) as a plain power, the index is that
# power. Only $\xi_1$ needs the derivative.

# %% tags=["hide-input"]
index = sensitivity(R0)
table(
    ("Parameter", "Index", "At the paper's values"),
    [(p, i, model.evaluate(i)) for p, i in index.items()],
)
named = [index.get(p, 0) for p in (s.alpha1, s.beta2, s.alpha3, s.beta3)]
ledger.statement(
    "lim-r0-proportions", holds=named == [1, -1, 0, 0], computed=", ".join(map(str, named))
)

# %% [markdown]
# Four parameters have equal leverage, and at the paper's values $\xi_1$ has almost none. The algae's growth and
# grazing are absent, because a rare mussel does not dent its food.
#
# ## Below the threshold, from any start
#
# So far the mussels have been rare. Could a large enough arrival succeed even when $R_0 < 1$? To rule that out, we
# look for a measure of the whole population that can only fall, which is called a
# [Lyapunov function](../tools/05_lyapunov.ipynb#primer-lyapunov). A plain sum $l + m$ will not do, since it rises when adults spawn. Instead,
# weigh each stage by what it is worth for the future:
#
# $$W = \frac{\alpha_2}{1 + \xi_1}\,l + \beta_1 m .$$
#
# With these weights, a larva is worth just the adults that it is expected to become. Now differentiate, using the
# full equations (3a) and (3b), and sort the terms into three parts:

# %% tags=["hide-input"]
W = s.alpha2 / (1 + s.xi1) * l + s.beta1 * m
dW = W.diff(l) * dl + W.diff(m) * dm
derive(
    r"""\frac{dW}{dt} &= \frac{\alpha_2}{1 + \xi_1} \big[\alpha_1 (1 - l)\, m - \beta_1 l\big] \\
    &\quad + \beta_1 \big[\alpha_2 f\,(1 - m)\, l - \beta_2 m\big] \\[1ex]
    &= \underbrace{\beta_1 \beta_2\,(R_0 - 1)\, m}_{\text{threshold}} \\
    &\quad - \underbrace{\alpha_2 \Big(\frac{\alpha_1}{1 + \xi_1} + \beta_1 f\Big)\, l\, m}_{\text{crowding}} \\
    &\quad - \underbrace{\alpha_2 \beta_1 \Big(\frac{1}{1 + \xi_1} - f\Big)\, l}_{\text{hunger}} .""",
    dW,
    where=short,
)

# %% [markdown]
# For $R_0 \le 1$ the first part is never positive. Hunger can only subtract, because the algae never exceed their
# capacity and so $f \le 1/(1 + \xi_1)$. Crowding subtracts whenever both stages are present, and either stage soon
# produces the other. So $W$ keeps falling until the mussels are gone. The paper proves extinction from starts near
# the mussel-free state $E_2$, and this proves it from any start within the capacities.

# %% tags=["hide-input"]
parts = {
    "threshold": s.beta1 * s.beta2 * (R0 - 1) * m,
    "crowding": -s.alpha2 * (s.alpha1 / (1 + s.xi1) + s.beta1 * fed) * l * m,
    "hunger": -s.alpha2 * s.beta1 * s.xi1 * (1 - a**2) * l / ((1 + s.xi1) * (s.xi1 + a**2)),
}
adds_up = sp.cancel(dW - sum(parts.values())) == 0

# %% tags=["hide-input"]
signs = (
    sp.cancel(parts["threshold"] / ((R0 - 1) * m)).is_positive,
    (parts["crowding"] / (l * m)).is_negative,
    (parts["hunger"] / (1 - a**2)).is_nonpositive,
)
always_falls = adds_up and all(signs)
ledger.statement(
    "lim-r0-extinction",
    holds=always_falls,
    computed=f"{sum(map(bool, signs))} of the 3 parts of $dW/dt$ have the signs that the proof needs.",
)

# %% tags=["hide-input"]
case = model.with_values(beta2=critical_rate / 0.8)
figure, (left, right) = panels(1, 2)
for level in (0.5, 1, 1.5, 2, 2.5):
    x = np.array([0, 1])
    y = case.evaluate(sp.solve(W - level, m)[0], {"l": x})
    left.plot(x, y, ":", color="0.5", lw=1, label="_equal W")
for start in ({"l": 0, "m": 0.9}, {"l": 0.8, "m": 0}, {"l": 0.7, "m": 0.8}):
    course = simulate(case, start=start, until=3)
    left.plot(course["l"], course["m"], marker="o", markevery=[0], clip_on=False, label="_solution")
    right.plot(course.t, case.evaluate(W, {"l": course["l"], "m": course["m"]}), label="_W")
left.set(xlim=(0, 0.9), ylim=(0, 0.95))
left.set(xlabel="Larvae $l$ (fraction of capacity)", ylabel="Mussels $m$ (fraction of capacity)")
right.set(xlabel="Time (arbitrary units)", ylabel="$W$ (1/time)", ylim=(0, None))
show(
    figure,
    "lim-lyapunov",
    caption="""**Either stage may rise for a while, but $W$ never does.** Here $R_0 = 0.8$. (a) Three solutions,
    which start at the dots and cross the dotted lines of equal $W$ only towards the origin. (b) Their $W$.""",
    alt="Three paths in the plane of larvae and mussels bend towards the origin. Beside them, three curves fall steadily.",
)

# %% [markdown]
# ## At the threshold itself
#
# The paper remarks that at $R_0 = 1$ the mussels keep a constant density. The linear equations do say that. But
# when the linear terms cancel, the small ones that we dropped decide, and crowding and hunger both subtract. Our
# argument with $W$ allowed $R_0 = 1$, so the mussels die out there too, only slowly. Equation (4) agrees: at
# $R_0 = 1$ the density that the algae could support is zero when they are at capacity, and negative when they are
# below it.

# %% tags=["hide-input"]
(beta2_critical,) = sp.solve(R0 - 1, s.beta2)
(level,) = sp.solve(sp.cancel(reduced.subs(s.beta2, beta2_critical) / m), m)
z = sp.Symbol("z", positive=True)  # a = z / (1 + z) is any level between 0 and 1
impossible = sp.factor(level.subs(a, z / (1 + z))).is_negative and level.subs(a, 1).equals(0)

critical = model.with_values(beta2=model.evaluate(beta2_critical))
run = simulate(critical, start=model.scenario("fig1").start, until=1000, points=2001)
ledger.statement(
    "lim-r0-equal-one",
    holds=not impossible,
    because=always_falls,
    computed=f"""A constant density would be $m = {tex(sp.factor(level))}$, which is never positive, and $W$
    falls for ever. From $m = {run["m"][0]}$, the mussels are at
    {run["m"][200]:.5f} by $t = {run.t[200]:.0f}$ and {run["m"][-1]:.5f} by $t = {run.t[-1]:.0f}$.""",
)

# %% tags=["hide-input"]
figure, ax = panels()
for target, dashes in ((1.05, "--"), (1, "-"), (0.95, "-.")):
    case = critical.with_values(beta2=critical.values["beta2"] / target)
    t, course = run.t[1:], simulate(case, start=run.model.start, until=1000, points=2001)["m"][1:]
    ax.loglog(t[course > 1e-6], course[course > 1e-6], dashes, label=f"$R_0 = {target}$")
ax.set(xlabel="Time (arbitrary units)", ylabel="Mussels (fraction of capacity)", ylim=(1e-5, 1))
ax.legend()
show(
    figure,
    "lim-at-threshold",
    caption="""**Just above, at and just below the threshold**, from the start of Figure 1. A straight
    line on these logarithmic axes is a power law.""",
    alt="""Above the threshold the mussels level off. At it they fall along a straight line. Below it
    they curve steeply down.""",
)

# %% tags=["hide-input"]
slope = np.log(run["m"][-1] / run["m"][1000]) / np.log(2)
say(f"""
Between $t = 500$ and $1000$ the slope of the middle line is ${slope:.2f}$: the mussels fade like $1/t$, not
exponentially. On a short, linear plot that is easily taken for a constant.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1. In the original parameters (pencil)
#
# Use [the table of groups](02_nondimensionalisation.ipynb#lim-table1-groups) to write (9) in terms of $r_1$, $\gamma$, $b_1$, $b_2$, $c_1$ and the
# capacities. Arrange it as three factors, and say what each means.

# %% [markdown]
# #### Solution

# %% [markdown]
# We have $\alpha_1 \alpha_2 = r_1 \gamma$, $\beta_1 = b_1 + \gamma$, $\beta_2 = b_2$ and $\xi_1 = c_1^2/K_A^2$, so

# %% tags=["hide-input"]
*_, original = next_generation(
    lim.dimensional,
    births={"L": "r1 * M * (1 - L / K_L)", "M": 0},
    at={"A": lim.dimensional.symbols.K_A},
)
derive(
    r"R_0 = \frac{r_1}{b_2} \times \frac{\gamma}{b_1 + \gamma} \times \frac{K_A^2}{c_1^2 + K_A^2} .",
    original,
)

# %% [markdown]
# These are the larvae that an adult makes in its life, the share of them that matures, and the share of those that
# finds enough food. The capacities for larvae and adults play no part.

# %% [markdown]
# ### Exercise 2. Poison or scraping? (interpretation)
#
# In Figure 2, $R_0$ is 48.27. One treatment doubles the rate $\beta_1$ at which larvae are lost, and another
# triples the adults' death rate $\beta_2$. What is $R_0$ with both? Would it help to add a third, which halves the
# algae's growth rate $\alpha_3$?

# %% [markdown]
# #### Solution

# %% [markdown]
# Both rates are in the denominator of (9), so their effects multiply, and $R_0$ is divided by 6.

# %% tags=["hide-input"]
treated = model.with_values(beta1=2 * model.values["beta1"], beta2=3 * model.values["beta2"])
check(
    treated.evaluate(R0) > 1 and not R0.has(s.alpha3),
    rf"""That leaves {treated.evaluate(R0):.2f}, far above 1. Slower algae would reduce the size of the
    infestation, but they cannot end it: $\alpha_3$ is not in $R_0$, because the algae recover as the mussels
    become rare.""",
)

# %% [markdown]
# ### Exercise 3. The same $R_0$, at another pace (code)
#
# Take Figure 2, which is `lim.model`, and divide both $\alpha_1$ and $\beta_2$ by 10. Show that $R_0$ is unchanged.
# Then find the growth rate of a rare population in each case, as the largest eigenvalue of
# `model.evaluate(F - V)`. Why do they differ?

# %% [markdown]
# #### Solution

# %%
slow = lim.model.with_values(alpha1=0.215, beta2=0.01)
rates = [np.linalg.eigvals(case.evaluate(F - V)).real.max() for case in (lim.model, slow)]

# %% tags=["hide-input"]
check(
    np.isclose(slow.evaluate(R0), model.evaluate(R0)) and rates[1] < rates[0],
    f"""Both have $R_0 = {slow.evaluate(R0):.2f}$, but the growth rates are {rates[0]:.2f} and {rates[1]:.2f}. The slow
    mussel has as many offspring, spread over a life ten times as long. $R_0$ says whether a population grows, and
    not how fast.""",
)
