# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How much advantage is enough
#
# Suppose that a modified line spreads. Does it then finish the job? It might instead settle down beside the wild
# mussels, leaving the pipes a little less blocked for ever. And could a line that cannot spread still succeed, if we
# release enough of it?
#
# *This chapter is ours, not the paper's.* We first find the share at which the gene stops spreading, and ask whether a
# population can live with that share. Then we look at nearly empty water, where a dwindling population may be caught in
# a trap. Together these give [a rule](#barbosa-rule) for the outcome, which we use to map the time to eradication, and
# to see how much rests on the gene being passed on reliably. On a first reading you can go from
# [the picture of the trap](#barbosa-trap) straight to the rule.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp
from matplotlib.colors import BoundaryNorm
from mpmath import iv

from musselbook.analysis import equilibria, simulate
from musselbook.analysis.sweep import grid, sweep
from musselbook.display import check, derive, panels, plot_regions, say, show, table
from musselbook.papers.barbosa import competition

s = competition.symbols
YEAR = 365
K_M = competition.values["K_M"]
# From the pages on stability and invasion.
R0 = competition.formula("r1 * lam * K_A**2 / (b * (lam + mu) * (c**2 + K_A**2))")
I = competition.formula("chi * r1_m * b * (lam + mu) / (r1 * b_m * (lam_m + mu_m))")
short = {"s": s.lam + s.mu, r"\bar s": s.lam_m + s.mu_m, "I": I, "R_0": R0}

# %% [markdown]
# We keep the notation of [the last chapter](08_invasion.ipynb). Larvae are $L$ and adults $M$, with the subscript $s$
# for wild and $m$ for modified, and a bar marks a rate of the modified line.
#
# | Symbol | Meaning |
# |---|---|
# | $r_1$, $b$ | Fecundity and death rate of adults |
# | $\lambda$, $\mu$ | Maturation and death rates of larvae, whose sum is $s$ |
# | $\chi$ | Transmission: the share of modified larvae that keep the gene |
# | $G$ | Room left for larvae, from 0 to 1 |
# | $W$ | Chance that a maturing larva finds food and a place |
# | $I$ | Invasion number, $\chi \bar r_1 b s/(r_1 \bar b \bar s)$. A rare line spreads if $I > 1$. |
#
# ## The share that the gene can reach
#
# A share $1 - \chi$ of modified larvae *revert*, and grow up wild. So the commoner the modified line, the more wild
# mothers it makes, and it can never have the reservoir to itself. To find where it stops, look for an
# [equilibrium](../glossary.md#term-equilibrium) with both lines. Write the adults as a total $P$ and a modified share $q$, so that
# $M_m = q P$ and $M_s = (1 - q) P$.
#
# **First, the larvae.** Set the rates in (12) and (14) to zero. Each stock of larvae is then its births divided by its
# rate of loss:

# %% tags=["hide-input"]
P, q, G, W = sp.symbols("P q G W", positive=True)
crowding = {s.K_L: (s.L_s + s.L_m) / (1 - G), s.K_M: s.P / (1 - W / s.F)}
shares = {s.M_s: (1 - q) * P, s.M_m: q * P}
dL_s, dM_s, dL_m, dM_m = (
    sp.factor(rate.subs(crowding).subs(shares)) for rate in competition.rhs[:4]
)

larvae = sp.solve([dL_s, dL_m], [s.L_s, s.L_m])
(W_needed,) = sp.solve(dM_m.subs(larvae), W)
(q_star,) = sp.solve(sp.factor(dM_s.subs(larvae).subs(W, W_needed)), q)
derive(r"L_s = \frac{r_1 G\,(1 - q)^2 P}{s} ,", larvae[s.L_s], where=short)
derive(r"L_m = \frac{\bar r_1 G\, q\,(1 - q) P}{\bar s} .", larvae[s.L_m], where=short)

# %% [markdown]
# **Next, the modified adults.** By (15) they are in balance when $\chi \lambda W L_m = \bar b\, q P$. Put in $L_m$, and
# cancel $qP$. What is left says how much room and food they need:

# %% tags=["hide-input"]
derive(r"G W = \frac{\bar b \bar s}{\chi \lambda \bar r_1 (1 - q)} .", G * W_needed, where=short)

# %% [markdown]
# **Last, the wild adults.** Put both stocks of larvae into (13), replace $GW$ by this value, and divide by $bP$. Three
# terms remain:

# %% tags=["hide-input"]
k = s.chi / (1 - s.chi) * s.b / s.b_m
short |= {"k": k}
derive(
    r"""\underbrace{\frac{1 - q}{I}}_{\text{wild fathers}} + \underbrace{\frac{q}{k}}_{\text{reverting}}
    - \underbrace{(1 - q)}_{\text{deaths}} = 0 ,""",
    dM_s.subs(larvae).subs(W, W_needed) / (s.b * P),
    where=short,
)

# %% [markdown]
# where we have written
#
# $$
# k = \frac{\chi}{1 - \chi}\, \frac{b}{\bar b} .
# $$
#
# This is large when few larvae revert. Divide by $1 - q$ and rearrange, to get the share $q^*$ at which the gene stops:

# %% tags=["hide-input"]
derive(
    r"\frac{q^*}{1 - q^*} = k \left(1 - \frac{1}{I}\right) .", q_star / (1 - q_star), where=short
)
check(
    sp.simplify(q_star / (1 - q_star) - k * (1 - 1 / I)) == 0,
    r"""At any equilibrium with both lines, $\dfrac{q^*}{1 - q^*} = k \left(1 - \dfrac{1}{I}\right)$,
    where $k = \dfrac{\chi}{1 - \chi} \dfrac{b}{\bar b}$.""",
    folded=True,
)

# %% [markdown]
# The right side is positive only if $I > 1$, so only a line that can invade has such a share.
#
# ## A second threshold
#
# Can a population live with that share? The more adults are modified, the fewer mothers there are, and the greater is
# the product $GW$ that it needs. But a reservoir has only so much to offer. At best it is empty of mussels, with the
# algae at their [capacity](../glossary.md#term-carrying-capacity) $K_A$. Then $G = 1$, and $W$ is $F_0 = K_A^2/(c^2 + K_A^2)$, the
# chance of finding enough food.
#
# Divide the best on offer by what is needed. The wild mussel's [reproduction number](../glossary.md#term-reproduction-number) in clean
# water, (11), is $R_0 = r_1 \lambda F_0/(b s)$, and with it the ratio takes a short form:

# %% tags=["hide-input"]
offered_over_needed = s.F.subs(s.A, s.K_A) / (G * W_needed)
derive(
    r"R_\text{mixed} = \frac{\chi \lambda \bar r_1 F_0 (1 - q^*)}{\bar b \bar s} = I R_0\,(1 - q^*) .",
    offered_over_needed,
    where=short | {"F_0": s.F.subs(s.A, s.K_A)},
)
check(
    sp.simplify(offered_over_needed - I * R0 * (1 - q)) == 0,
    r"$R_\text{mixed} = I\, R_0\, (1 - q^*)$, with $R_0$ the reproduction number of Model II.",
    folded=True,
)
R_mixed = offered_over_needed.subs(q, q_star)

# %% [markdown]
# It is the modified line's reproduction number in clean water, $I R_0$, cut down by the shortage of wild mothers. If it
# is below 1, not even an empty reservoir offers enough, and the two lines have no equilibrium together. If it is above
# 1, the empty reservoir offers more than enough and a packed one offers nothing, so some level between is just right.
# For a line with $I > 1$ there is then at least one equilibrium with both lines, which we call a **mixed state**.

# %% tags=["hide-input"]
figure, (left, right) = panels(1, 2, height=3.2)
high_shares = np.linspace(0.8, 1, 41)
for chi, style in ((0.97, "C0-"), (0.95, "C1--")):
    case = competition.scenario("fig5a").with_values(chi=chi)
    ratio = case.evaluate(I * R0) * (1 - high_shares)
    left.plot(high_shares, ratio, style, label=rf"$\chi = {chi}$")
    left.plot(case.evaluate(q_star), case.evaluate(R_mixed), style[:2] + "o", label="_q*")
    run = simulate(case, until=20 * YEAR)
    right.plot(run.t / YEAR, 100 * (run["M_s"] + run["M_m"]) / K_M, style, label=f"_{chi}")
left.axhline(1, color="0.4", ls=":", lw=1.2)
left.set(xlabel="Modified share $q$ (fraction)", ylabel="Offered / needed (ratio)")
left.set_xticks([0.8, 0.85, 0.9, 0.95, 1])
left.legend()
right.set(xlabel="Time (years)", ylabel="All adults (% of capacity)")
show(
    figure,
    "barbosa-second-threshold",
    caption=r"""**Does the gene stop before the population fails?** The line of Figure 5(a), at two transmissions.
    (a) The ratio $I R_0 (1 - q)$ falls as the gene spreads. Each dot marks $q^*$, so its height is $R_\text{mixed}$.
    (b) With the dot below 1 the mussels vanish, and with it above 1 they stay.""",
    alt="""Two nearly identical falling lines cross the level 1, one with a dot below it and one with a dot above.
    Beside them, one population falls to zero and the other levels off near a tenth of capacity.""",
)

# %% [markdown]
# That tells us which equilibria exist, but not where a run goes. For that we must ask which of them attract, and we
# begin with extinction.
#
# ## When extinction attracts
#
# The usual test is [linearisation](../tools/02_linearisation.ipynb#primer-linearisation). But these equations have no [Jacobian](../glossary.md#term-jacobian) at
# extinction, because births [depend on the share](01_formulation.ipynb) however few the mussels are. We need another
# way in.
#
# In almost empty water $G = 1$ and $W = F_0$, whatever the mussels do. So a population can keep a fixed wild share
# $w = 1 - q$ while all its parts change like $e^{gt}$, at one rate $g$. Suppose that it does. Then $dL_m/dt = g L_m$, and
# moving that term across in (14) simply adds $g$ to the rate of loss. The same goes for the other equations, so we can
# repeat our three steps with $g + s$, $g + \bar s$, $g + b$ and $g + \bar b$ for the losses. The first two steps, with
# $GW = F_0$, say what the wild share must be:

# %% tags=["hide-input"]
g, w, food = sp.Symbol("g", real=True), *sp.symbols("w F_0", positive=True)
empty_water = competition.rhs[:4, 0].subs(s.F, food).subs({s.K_L: sp.oo, s.K_M: sp.oo})
rates = empty_water.subs({s.M_s: w, s.M_m: 1 - w})
in_step = sp.solve([rates[0] - g * s.L_s, rates[2] - g * s.L_m], [s.L_s, s.L_m])
(w_of_g,) = sp.solve(sp.cancel(rates[3].subs(in_step) / (1 - w)) - g, w)

recruits = (
    s.lam * food * s.r1 * w / (g + s.lam + s.mu),  # per wild adult, from wild fathers
    s.lam * food * (1 - s.chi) * s.r1_m * (1 - w) / (g + s.lam_m + s.mu_m),  # and by reverting
)
deficit = g + s.b - sum(recruits)
derive(r"w = \frac{(g + \bar b)(g + \bar s)}{\chi \lambda \bar r_1 F_0} .", w_of_g, where=short)

# %% [markdown]
# The third step asks whether the wild adults keep up. To grow at the rate $g$ while dying at the rate $b$, each needs
# $g + b$ recruits a day. Subtract the recruits that it gets, and call the shortfall the **deficit**:

# %% tags=["hide-input"]
derive(
    r"""D(g) &= g + b - \underbrace{\frac{\lambda F_0\, r_1 w}{g + s}}_{\text{wild fathers}} \\
    &\quad - \underbrace{\frac{\lambda F_0 (1 - \chi)\, \bar r_1 (1 - w)}{g + \bar s}}_{\text{reverting}} .""",
    deficit,
    where=short,
)
F_0 = s.F.subs(s.A, s.K_A)
D = deficit.subs(w, w_of_g).subs(food, F_0)
check(
    sp.cancel(g - rates[1].subs(in_step) / w - deficit) == 0
    and sp.cancel(D.subs(g, 0) - s.b / k * (1 - R_mixed) / (1 - q_star)) == 0,
    r"For a line with $I > 1$, the deficit at $g = 0$ is a positive multiple of $1 - R_\text{mixed}$.",
)

# %% [markdown]
# Suppose that $D(g) > 0$ at some negative $g$. The population is shrinking, and its wild part is shrinking faster. So
# wild mothers become scarcer, and the population shrinks faster still. This is a **trap**. We expect extinction to
# attract nearby mixtures whenever the deficit is positive somewhere between $g = 0$ and the fastest possible decline.
# That decline is $g = -\bar b$, with no births at all, unless the modified larvae outlast the adults, when it is
# $-\bar s$.

# %% tags=["hide-input"]
examples = {
    "no advantage": (competition, "k:"),
    "Figure 5": (competition.scenario("fig5a"), "C0-"),
    "breeds badly, lives long": (competition.with_values(r1_m=0.04, b_m=0.005, chi=0.95), "C1--"),
}
figure, (left, right) = panels(1, 2, height=3.4)
for label, (case, style) in examples.items():
    declines = np.linspace(-case.values["b_m"], 0, 60)
    left.plot(YEAR * declines, YEAR * case.evaluate(D, {"g": declines}), style, label=label)
    swamped = {"L_s": 0, "M_s": 0.02, "L_m": 0, "M_m": 1}
    run = simulate(case, start=swamped, method="rk4", step=2, until=8 * YEAR, points=147)
    right.semilogy(run.t / YEAR, 100 * (run["M_s"] + run["M_m"]) / K_M, style, label=f"_{label}")
left.axhline(0, color="0.6", lw=0.8, zorder=0)
left.set(xlabel="Rate of growth $g$ (1/year)", ylabel="Deficit $D$ (1/year)")
right.set(xlabel="Time (years)", ylabel="All adults (% of capacity)")
figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show(
    figure,
    "barbosa-trap",
    caption=r"""**A trap is a stretch where the deficit is above zero.** (a) With no advantage there is none. The line
    of Figure 5 has one that reaches $g = 0$. A line with $\bar r_1 = 0.04$, $\bar b = 0.005$ and $\chi = 0.95$ has one
    that stops short of $g = 0$. (b) Each starts with 50 modified adults to a wild one. All three populations crash, and only
    the one with no trap recovers.""",
    alt="""One deficit curve stays below zero, one is above zero at its right end, and one at its left end. Beside
    them, the first population dips and returns, while the other two keep falling.""",
)

# %% tags=["hide-input"]
trapped = competition.scenario("fig5a")
declines = np.linspace(-trapped.values["b_m"], 0, 200)
balanced = YEAR * np.interp(0, trapped.evaluate(D, {"g": declines}), declines)
tail = simulate(trapped, until=20 * YEAR, points=21)["M_m"]
check(
    np.isclose(np.log(tail[-1] / tail[-2]), balanced, rtol=0.02),
    f"""For the line of Figure 5 the deficit is zero at $g = {balanced:.2f}$ a year. There the wild part just keeps
    pace, and this is the steady decline that [the runs of Figure 5](#barbosa-thresholds) approach.""",
)

# %% [markdown]
# ### A proof for the fastest decline
#
# At one end, $g = 0$, the trap is the second threshold again. At the other end we can prove that it attracts. The
# trick is to measure the other mussels against the modified adults, with the ratios $x_1 = L_s/M_m$, $x_2 = M_s/M_m$
# and $x_3 = L_m/M_m$. The state "only modified adults, and ever fewer of them" is then an ordinary equilibrium, with all
# three ratios zero.
#
# Near it $M_m$ falls at the rate $\bar b$, so dividing by $M_m$ takes $\bar b$ off each rate of loss. Drop the products
# of small ratios, which include all the births of wild larvae, and (12)-(14) become

# %% tags=["hide-input"]
ratios = sp.symbols("x1:4", positive=True)
others = dict(zip((s.L_s, s.M_s, s.L_m), (x * s.M_m for x in ratios), strict=True))
full = competition.rhs.subs(others)
in_ratios = sp.Matrix(
    [*((full[i] - x * full[3]) / s.M_m for i, x in enumerate(ratios)), full[3], full[4]]
).applyfunc(sp.factor)
at_end = dict.fromkeys((*ratios, s.M_m), 0) | {s.A: s.K_A}
J = in_ratios.jacobian([*ratios, s.M_m, s.A]).subs(at_end).applyfunc(sp.factor)
linear = J[:3, :3] * sp.Matrix(ratios)
short |= {"F_0": F_0}
derive(r"\frac{dx_1}{dt} = -(s - \bar b)\, x_1 ,", linear[0], where=short)
derive(
    r"\frac{dx_2}{dt} = \lambda F_0 \big[x_1 + (1 - \chi)\, x_3\big] - (b - \bar b)\, x_2 ,",
    linear[1],
    where=short,
)
derive(r"\frac{dx_3}{dt} = \bar r_1 x_2 - (\bar s - \bar b)\, x_3 .", linear[2], where=short)

# %% [markdown]
# Larvae are shorter-lived than adults in all the paper's runs, so we take $\bar b$ to be below both $s$ and $\bar s$.
# Then $x_1$ fades by itself. So does $M_m$, and the algae return to capacity at their own rate, $r_2$. That leaves $x_2$
# and $x_3$, which feed each other. The determinant of their two equations is

# %% tags=["hide-input"]
block, spare = J[1:3, 1:3], s.lam_m + s.mu_m - s.b_m
z = sp.Symbol("z")
factored = (z + s.lam + s.mu - s.b_m) * (z + s.b_m) * (z + s.r2) * (z * sp.eye(2) - block).det()
derive(
    r"""&(b - \bar b)(\bar s - \bar b) - (1 - \chi)\, \bar r_1 \lambda F_0 \\
    &\quad = (\bar s - \bar b)\, D(-\bar b) .""",
    block.det(),
    where=short | {r"D(-\bar b)": D.subs(g, -s.b_m)},
)
check(
    in_ratios.subs(at_end).is_zero_matrix
    and sp.cancel((z * sp.eye(5) - J).det(method="berkowitz") - factored) == 0
    and sp.cancel(block.det() - spare * D.subs(g, -s.b_m)) == 0
    and sp.cancel(block.trace() + spare + s.b - s.b_m) == 0,
    r"""Three eigenvalues are $\bar b - \lambda - \mu$, $-\bar b$ and $-r_2$. The other two have the sum
    $-(\bar\lambda + \bar\mu - \bar b) - (b - \bar b)$ and the product $(\bar\lambda + \bar\mu - \bar b)\, D(-\bar b)$.""",
    folded=True,
)

# %% [markdown]
# A pair of linear equations decays when its determinant is positive and its *trace*, the sum of its diagonal entries,
# is negative. Here a positive determinant needs $\bar b < b$, and then the trace, $-(b - \bar b) - (\bar s - \bar b)$,
# is negative as well. So all five [eigenvalues](../glossary.md#term-eigenvalue) have negative real parts exactly when
# $D(-\bar b) > 0$, which reads
#
# $$
# (1 - \chi)\, \bar r_1 \lambda F_0 < (b - \bar b)(\bar s - \bar b) .
# $$
#
# **If this holds, extinction attracts every start that is close enough to modified adults alone, whatever $I$ and
# $R_\text{mixed}$ are.** Long-lived modified males outlast the wild mothers and father nearly all their larvae, and too
# few of those larvae revert to replace the mothers.
#
# ## When the mixed state is stable
#
# A mixed state matters only if it is [stable](../glossary.md#term-stability). The full answer needs the eigenvalues of five
# equations, but a simpler model shows what to expect. Let the larvae have room, so that $G = 1$, and let them adjust at
# once to the levels that we found in our first step. Let the chance of settling, $W$, depend only on the total $P$. Put
# those larvae into (13) and (15), and each line's rate of growth per adult is

# %% tags=["hide-input"]
eps, W_0, P_0 = sp.symbols("varepsilon W_0 P_0", positive=True)
quick = sp.solve(list(empty_water[::2]), [s.L_s, s.L_m])
settling = W_0 * (1 - eps * (s.P / P_0 - 1))  # only its value and slope at equilibrium matter
two = sp.Matrix(empty_water[1::2]).subs(quick).subs(food, settling)
J_two = two.jacobian([s.M_s, s.M_m]).subs(shares).subs((1 - q) * P + q * P, P).subs({P: 1, P_0: 1})
J_two = J_two.subs(W_0, sp.factor(G * W_needed))

supply = s.r1_m * (s.lam + s.mu) / (s.r1 * (s.lam_m + s.mu_m))
trace = q * s.b_m / s.chi * (1 / supply - 1) - eps * (s.b * (1 - q) + s.b_m * q)
determinant = eps * q * s.b_m**2 * (1 - s.chi) / (s.chi * (1 - q))
# At the mixed state q is q*. It is quicker to impose that by solving for b than for q.
b_needed = s.b_m * q * (1 - s.chi) / (s.chi * (1 - q)) + s.b_m / (s.chi * supply)
per_adult = sp.Matrix(empty_water[1::2]).subs(quick).subs(food, W).subs(shares).subs(P, 1)
g_s, g_m = per_adult[0] / (1 - q), per_adult[1] / q
derive(
    r"g_s = \lambda W \left[\frac{r_1 (1 - q)}{s} + \frac{(1 - \chi)\, \bar r_1 q}{\bar s}\right] - b ,",
    g_s,
    where=short,
)
derive(r"g_m = \lambda W\, \frac{\chi \bar r_1 (1 - q)}{\bar s} - \bar b .", g_m, where=short)

# %% [markdown]
# The total grows at the average of these rates, and the share moves towards the line that grows faster:
#
# $$
# \begin{aligned}
# \frac{d \ln P}{dt} &= (1 - q)\, g_s + q\, g_m , \\[1ex]
# \frac{dq}{dt} &= q\,(1 - q)(g_m - g_s) .
# \end{aligned}
# $$
#
# Two more names will shorten the Jacobian. Write $\varepsilon$ for the percentage by which $W$ falls when $P$ rises by
# 1%, which measures crowding. And let $S = \bar r_1 s/(r_1 \bar s)$ compare the larvae that a modified father and a
# wild one keep in the water.
#
# At the mixed state, recruits equal deaths. So a rise in $\ln P$ lowers $g_s$ with the slope $\varepsilon b$, and $g_m$
# with the slope $\varepsilon \bar b$. For the slopes with respect to $q$, differentiate the two brackets, and use
# $g_m = 0$ to replace $\lambda W$. They come to $\bar b\,(1 - \chi - 1/S)/\big(\chi (1 - q)\big)$ for $g_s$ and
# $-\bar b/(1 - q)$ for $g_m$. The diagonal of the Jacobian is therefore

# %% tags=["hide-input"]
slopes = sp.Matrix([g_s, g_m]).jacobian([W, q]) * sp.diag(-eps * W, 1)  # against ln P and q
slopes = slopes.subs(W, sp.factor(G * W_needed)).applyfunc(sp.cancel)
by_share = sp.Matrix([[1 - q, q], [-q * (1 - q), q * (1 - q)]]) * slopes
short |= {"S": supply}
derive(
    r"J_{11} = -\varepsilon\, \big[b\,(1 - q^*) + \bar b\, q^*\big] ,",
    by_share[0, 0],
    where={r"\bar b": s.b_m, "b": b_needed},
)
derive(
    r"J_{22} = \frac{q^* \bar b}{\chi} \left(\frac{1}{S} - 1\right) .", by_share[1, 1], where=short
)

# %% [markdown]
# The same four slopes give the other two entries:

# %% tags=["hide-input"]
derive(
    r"J_{12} = \bar b \left(\frac{1 - \chi - 1/S}{\chi} - \frac{q^*}{1 - q^*}\right) ,",
    by_share[0, 1],
    where=short,
)
derive(
    r"J_{21} = \varepsilon\, q^* (1 - q^*)(b - \bar b) .",
    by_share[1, 0],
    where={r"\bar b": s.b_m, "b": b_needed},
)

# %% [markdown]
# Since $I = \chi S b/\bar b$, the formula for $q^*$ can be solved for $b$:

# %% tags=["hide-input"]
derive(
    r"b = \frac{\bar b}{\chi} \left(\frac{(1 - \chi)\, q^*}{1 - q^*} + \frac{1}{S}\right) .",
    b_needed,
    where=short,
)

# %% [markdown]
# Put this into the determinant, $J_{11} J_{22} - J_{12} J_{21}$, and every term in $S$ cancels:

# %% tags=["hide-input"]
derive(
    r"\det J = \varepsilon\, \bar b^2\, \frac{1 - \chi}{\chi}\, \frac{q^*}{1 - q^*} .",
    by_share[0, 0] * by_share[1, 1] - by_share[0, 1] * by_share[1, 0],
)
(J11, J12), (J21, J22) = J_two.tolist()
gaps = q_star - q, J11 + J22 - trace, J11 * J22 - J12 * J21 - determinant
field = sp.QQ.frac_field(*sp.ordered(sp.Tuple(*gaps).free_symbols))  # exact ratios of polynomials
check(
    all(field.from_sympy(gap.subs(s.b, b_needed)) == 0 for gap in gaps),
    r"""In the simpler model the determinant is positive, and the trace is
    $\dfrac{q^* \bar b}{\chi}\left(\dfrac{1}{S} - 1\right) - \varepsilon\,\big(b\,(1 - q^*) + \bar b\, q^*\big)$,
    where $S = \dfrac{\bar r_1}{r_1} \dfrac{\lambda + \mu}{\bar\lambda + \bar\mu}$.""",
    folded=True,
)

# %% [markdown]
# The determinant is positive, so the trace $J_{11} + J_{22}$ decides. If $S \ge 1$ it is negative, and in this simpler
# model the mixed state is stable. A line with $S < 1$ breeds badly, and spreads only by living longer. As its share
# rises, mothers become scarce and breeding counts for less, so it gains all the faster. Crowding damps this feedback
# through $J_{11}$. But there is little crowding when $R_\text{mixed}$ is near 1 and the mussels are few.
#
# The full model behaves in both ways, as we can see by drawing the total against the share.

# %% tags=["hide-input"]
cycling = {"r1_m": 0.05, "b_m": 0.003, "chi": 0.85}
course = simulate(competition.with_values(**cycling), until=600 * YEAR, points=6001, rtol=1e-8)
settling_down = simulate(competition.scenario("fig5a").with_values(chi=0.95), until=60 * YEAR)
figure, axes = panels(1, 2, height=3.2, sharey=True)
for ax, letter, run in zip(axes, "ab", (settling_down, course), strict=True):
    early = run.t <= 60 * YEAR
    adults = (run["M_s"] + run["M_m"])[early]
    ax.plot(run["M_m"][early] / adults, 100 * adults / K_M, lw=1.3, label="_run")
    ax.axvline(run.model.evaluate(q_star), color="0.4", ls=":", lw=1.2)
    ax.plot(run["M_m"][0] / adults[0], 100 * adults[0] / K_M, "ko", label="_start")
    ax.set(title=f"({letter}) $S = {run.model.evaluate(supply):.2f}$", xlim=(0, 1), ylim=(0, 95))
    ax.set(xlabel="Modified share $q$ (fraction)", ylabel="All adults (% of capacity)")
    ax.label_outer()
show(
    figure,
    "barbosa-share-cycle",
    caption=r"""**Settling and cycling**, over 60 years from the dot. The dotted line is $q^*$. (a) The line of
    Figure 5(a), with $\chi = 0.95$, comes to rest there. (b) A line with $\bar r_1 = 0.05$, $\bar b = 0.003$ and
    $\chi = 0.85$ overshoots, crashes and recovers, again and again.""",
    alt="On the left a curve runs down to a point on the dotted line. On the right it winds round a closed loop that straddles the line.",
)

# %% [markdown]
# So lines that breed badly and live long deserve a closer look. We take three, and work out their thresholds in exact
# arithmetic. To each mixed state of the full model we apply the
# [Routh-Hurwitz conditions](../glossary.md#term-routh-hurwitz-conditions), in *interval arithmetic*, which carries a lower and an
# upper bound through every step so that rounding cannot change the answer.
#
# | Line | $\bar r_1$ | $\bar b$ | $\chi$ |
# |---|---|---|---|
# | A | 0.045 | 0.005 | 0.94 |
# | B | 0.04 | 0.005 | 0.95 |
# | C | 0.04 | 0.006 | 0.97 |

# %% tags=["hide-input"]
slow_lines = {
    "A": {"r1_m": 0.045, "b_m": 0.005, "chi": 0.94},
    "B": {"r1_m": 0.04, "b_m": 0.005, "chi": 0.95},
    "C": {"r1_m": 0.04, "b_m": 0.006, "chi": 0.97},
}
# The mixed state for a given level of algae, and what is left of the modified adults' equation.
(P_of_A,) = sp.solve(competition.rhs[4].subs(shares), P)
G_of_P = 1 / (1 + sum(larvae.values()).subs(G, 1) / s.K_L)
mixed_state = [
    sp.sympify(x).subs(larvae | shares).subs(G, G_of_P).subs(P, P_of_A)
    for x in (s.L_s, s.M_s, s.L_m, s.M_m, s.A)
]
surplus = (s.F * (1 - P / s.K_M) / W_needed).subs(G, G_of_P).subs(P, P_of_A) - 1


def exact(line):
    values = competition.values | line
    return {getattr(s, name): sp.Rational(str(x)) for name, x in values.items()}


def enclose(expression, box):
    """An interval that is sure to hold the expression's value."""
    if expression.is_Rational:
        return iv.mpf(expression.p) / expression.q
    if expression.is_Symbol:
        return box[expression]
    if expression.is_Pow:
        return enclose(expression.base, box) ** int(expression.exp)
    parts = [enclose(part, box) for part in expression.args]
    return iv.fsum(parts) if expression.is_Add else iv.fprod(parts)


def unstable_directions(J):
    """The number of eigenvalues with a positive real part, from Routh's table."""
    coefficients, B = [iv.mpf(1)], iv.eye(5)
    for n in range(1, 6):  # the characteristic polynomial, by the Faddeev-LeVerrier recursion
        B = J * B
        coefficients.append(-sum(B[i, i] for i in range(5)) / n)
        B += coefficients[-1] * iv.eye(5)
    rows = [coefficients[::2], coefficients[1::2]]
    for _ in range(4):
        above, last = rows[-2:]
        rows.append([above[i] - above[0] * last[i] / last[0] for i in (1, 2)] + [0])
    assert not any(0 in row[0] for row in rows)
    return np.count_nonzero(np.diff([row[0].a > 0 for row in rows]))


def mixed_states(line):
    """For each mixed state of a line, the number of directions in which it is unstable."""
    values = exact(line)
    if I.subs(values) <= 1:
        return []
    values[q] = q_star.subs(values)
    polynomial = sp.Poly(sp.numer(sp.cancel(surplus.subs(values))), s.A)
    found = []
    for (low, high), _ in polynomial.intervals(
        inf=0, sup=values[s.K_A], eps=sp.Rational(1, 10**15)
    ):
        box = {s.A: iv.mpf([enclose(low, {}).a, enclose(high, {}).b])}
        state = [enclose(x.subs(values), box) for x in mixed_state]
        box = dict(zip((s.L_s, s.M_s, s.L_m, s.M_m, s.A), state, strict=True))
        J = [[enclose(x, box) for x in row] for row in competition.jacobian.subs(values).tolist()]
        found.append(unstable_directions(iv.matrix(J)))
    return found


facts = {
    name: (*(x.subs(exact(line)) for x in (I, R_mixed, D.subs(g, -s.b_m))), mixed_states(line))
    for name, line in slow_lines.items()
}
table(
    ("Line", "Mixed state", "$I$", r"$R_\text{mixed}$", r"$D(-\bar b)$ (1/day)"),
    [
        (
            name,
            ", ".join("unstable" if n else "stable" for n in states) or "none",
            float(i),
            float(r) if i > 1 else "-",
            float(d),
        )
        for name, (i, r, d, states) in facts.items()
    ],
    digits=3,
)
check(
    [(bool(i > 1 and r > 1), bool(d > 0), states) for i, r, d, states in facts.values()]
    == [(True, True, [2]), (True, True, [0]), (False, True, [])]
    and facts["C"][0] < 1,
    """The last column is positive, so extinction attracts for all three lines. Beside it, A has an unstable mixed
    state and B a stable one. C cannot spread at all when rare.""",
)

# %% [markdown]
# <a id="barbosa-rule"></a>
#
# ## The rule
#
# Put together, these results give five cases. *Lost* means that the modified line disappears, *suppressed*
# that both lines stay, and *eradicated* that both disappear.
#
# | Outcome | When rare | Is there a trap? |
# |---|---|---|
# | **Lost** | Fades, $I < 1$ | No |
# | **Lost or eradicated**, depending on the start | Fades, $I < 1$ | Yes |
# | **Suppressed**, at the share $q^*$ or in cycles around it | Spreads, $I > 1$ | No, so $R_\text{mixed} > 1$ |
# | **Eradicated from some starts** | Spreads, $I > 1$ | Yes, though $R_\text{mixed} > 1$ |
# | **Eradicated** | Spreads, $I > 1$ | Yes, with $R_\text{mixed} < 1$ |
#
# In the fourth case the other starts may be suppressed, and some are if a mixed state is stable.
#
# Often there is no need to draw the deficit. If a line differs from the wild one only in its fecundity, putting $w$
# into $D$ leaves

# %% tags=["hide-input"]
derive(
    r"""D(g) &= \frac{g + b}{\chi} \left(1 - \frac{r_1}{\bar r_1}\right) \\
    &\quad - \frac{\lambda F_0 (1 - \chi)\, \bar r_1}{g + s} .""",
    D.subs({s.b_m: s.b, s.lam_m: s.lam, s.mu_m: s.mu}),
    where={"s": short["s"], r"\bar r_1": s.r1_m, "F_0": F_0},
)

# %% [markdown]
# If the line spreads, then $\bar r_1 > r_1$ and this rises with $g$, so it is greatest at $g = 0$. Such a line has a
# trap only if $R_\text{mixed} < 1$, and that one number decides between suppression and eradication.
#
# We have proved when a mixed state exists, when a rare line grows, and that the trap at $g = -\bar b$ attracts. We have
# not proved that other traps attract, or that nothing else does. So we test the rule on random lines, over
# ranges that include the [explorer's](explore.ipynb). Each runs for 2,000 years from four starts: a token release, the
# release of the paper's Table 3, the same after 90% cleaning, and a *flood*, with one adult in a million wild.
# Near a border a run can take far longer than that to decide, so we leave out the lines with $I$ within 2% of 1,
# or with $D(0)$ or the greatest deficit within $10^{-4}$ per day of zero.

# %% tags=["hide-input"]
LOST, SUPPRESSED, ERADICATED, LOST_OR_ERADICATED, SOME_ERADICATED = range(5)


def deficits(values):
    """D at 41 rates, from g = 0 to the fastest decline."""
    fastest = competition.evaluate(sp.Min(s.b_m, (s.lam_m + s.mu_m) * (1 - 1e-9)), values)
    parts = np.linspace(0, 1, 41).reshape(-1, *[1] * max(map(np.ndim, values.values())))
    return competition.evaluate(D, values | {"g": -parts * fastest})


def predicted(values):
    spreads, trap = competition.evaluate(I, values) > 1, deficits(values) > 0
    return np.select(
        [spreads & trap[0], spreads & trap.any(axis=0), spreads, trap.any(axis=0)],
        [ERADICATED, SOME_ERADICATED, SUPPRESSED, LOST_OR_ERADICATED],
        LOST,
    )


def observed(result):
    """How each run of a sweep ends. A crash counts as eradication only if it goes on to the end."""
    assert not result.failed.any()
    total = result["M_s"] + result["M_m"]
    late = slice(len(result.t) // 2, None)
    gone = total[..., late].max(axis=-1) < 1e-20
    return np.select(
        [gone, result["M_m"][..., late].max(axis=-1) < 1e-9], [ERADICATED, LOST], SUPPRESSED
    )


rng = np.random.default_rng(9)
bounds = {"r1_m": (0.02, 0.2), "b_m": (0.002, 0.02), "lam_m": (0.01, 0.06)}
lines = {name: np.exp(rng.uniform(*np.log(ends), 500)) for name, ends in bounds.items()}
lines |= {"mu_m": rng.uniform(0, 0.01, 500), "chi": 1 - 0.5 * rng.uniform(0, 1, 500) ** 3}
margins = abs(deficits(lines)[0]), abs(deficits(lines).max(axis=0))
clear = (abs(competition.evaluate(I, lines) - 1) > 0.02) & (np.minimum(*margins) > 1e-4)
lines = {name: values[clear] for name, values in lines.items()}

starts = {
    "L_s": [10, 10, 1, 1e-6],
    "M_s": [1.35, 1.35, 0.135, 1e-6],
    "L_m": [0, 2, 2, 0],
    "M_m": [1e-4, 0.175, 0.175, 1],
}
members = lines | {name: np.array(values)[:, None] for name, values in starts.items()}
runs = sweep(competition, members, until=2000 * YEAR, points=41, rtol=1e-5)
seen, rule = observed(runs), predicted(lines)
token, flood = seen[0], seen[-1]
right = np.select(
    [rule == LOST_OR_ERADICATED, rule == SOME_ERADICATED],
    [
        (token == LOST) & (flood == ERADICATED) & (seen != SUPPRESSED).all(axis=0),
        (flood == ERADICATED) & (seen != LOST).all(axis=0),
    ],
    (seen == rule).all(axis=0),
)
counts = np.bincount(rule, minlength=5)
check(
    right.all() and counts.all(),
    f"""Of {clear.size} lines, {clear.sum()} are clear of a border, and the rule is right for all of those: {counts[LOST]} lost,
    {counts[SUPPRESSED]} suppressed, {counts[ERADICATED]} eradicated, {counts[LOST_OR_ERADICATED]} lost or eradicated, and
    {counts[SOME_ERADICATED]} eradicated from some starts.""",
)

# %% [markdown]
# The lines have $\bar r_1$ from 0.02 to 0.2, $\bar b$ from 0.002 to 0.02, $\bar\lambda$ from 0.01 to 0.06, $\bar\mu$
# from 0 to 0.01 and $\chi$ from 0.5 to 1. The wild line keeps the paper's values, and the equations are as printed.
#
# The same runs test the simpler model's prediction that a line that breeds at least as well as the wild one, so that
# $S \ge 1$, settles down. That model has no algae,
# so it cannot say which mixed state is reached when there are several, as there are
# [for the wild line alone](03_equilibria.ipynb#barbosa-balance).

# %% tags=["hide-input"]
total = runs["M_s"] + runs["M_m"]
good_breeders = (rule == SUPPRESSED) & (competition.evaluate(supply, lines) >= 1)
off = runs["M_m"][:, good_breeders, -5:] / total[:, good_breeders, -5:]
off -= competition.evaluate(q_star, lines)[good_breeders, None]
check(
    abs(off).max() < 1e-3,
    f"All {good_breeders.sum()} suppressing lines with $S \\ge 1$ settle at the share $q^*$, from all four starts.",
)

# %% [markdown]
# The line that [we saw cycling](#barbosa-share-cycle) has $S < 1$ and no trap, and its only mixed state is unstable. It
# appears to be on a [limit cycle](../glossary.md#term-limit-cycle).

# %% tags=["hide-input"]
swings = (course["M_s"] + course["M_m"])[-4000:].reshape(2, -1) / K_M
check(
    predicted(cycling) == SUPPRESSED
    and mixed_states(cycling) == [2]
    and np.allclose(*np.ptp(swings, axis=1), rtol=0.01),
    rf"""With $\bar r_1 = 0.05$, $\bar b = 0.003$ and $\chi = 0.85$, the adults swing between {swings.min():.1%} and
    {swings.max():.0%} of capacity from year 200 to year 600, with no sign of settling.""",
)

# %% [markdown]
# The rule describes the equations in the very long run, and in them a population can recover from any level.
# Just outside a trap the difference from eradication is only a formal one.

# %% tags=["hide-input"]
near_trap = {"r1_m": 0.05, "b_m": 0.0085}
flooded = {name: values[-1] for name, values in starts.items()}
dip = simulate(competition.with_values(**near_trap), start=flooded, until=500 * YEAR, rtol=1e-8)
check(
    predicted(near_trap) == LOST and dip.final["M_s"] > 1 and dip.final["M_m"] < 1e-9,
    rf"""The line with $\bar r_1 = 0.05$ and $\bar b = 0.0085$ is lost, even after a flood. But first the adults fall to
    about $10^{{{np.log10((dip["M_s"] + dip["M_m"]).min()):.0f}}}$ kg/m², which no real population would survive.""",
)

# %% [markdown]
# ## Where the start decides
#
# In two of the five cases, the same line can succeed or fail according to how it is released. The starts that lead to
# one outcome are its [basin of attraction](../glossary.md#term-basin-of-attraction). We map the basins of lines B and C, which breed badly but live
# long, over the two things that a manager can choose: how much to clean, and how much to release. The release keeps Table 3's
# proportion of larvae to adults.

# %% tags=["hide-input"]
left_over, released = np.geomspace(1e-3, 0.8, 44), np.geomspace(0.01, 0.6, 32)
plans = grid(left=left_over, size=released / competition.start["M_m"])
begin = {name: competition.start[name] * plans["left"] for name in ("L_s", "M_s")}
begin |= {name: competition.start[name] * plans["size"] for name in ("L_m", "M_m")}
basins = {
    name: observed(
        sweep(
            competition.with_values(**slow_lines[name]),
            begin,
            until=600 * YEAR,
            points=5,
            rtol=1e-6,
        )
    )
    for name in "ABC"
}


def after_cleaning(name, cleaning):
    wild = {x: [(1 - cleaning) * competition.start[x]] for x in ("L_s", "M_s")}
    case = competition.with_values(**slow_lines[name])
    return observed(sweep(case, wild, until=600 * YEAR, points=5))[0]


check(
    [set(basin.flat) for basin in basins.values()]
    == [{ERADICATED}, {SUPPRESSED, ERADICATED}, {LOST, ERADICATED}]
    and [after_cleaning("B", x) for x in (0.9, 0.95)] == [SUPPRESSED, ERADICATED]
    and [after_cleaning("C", x) for x in (0.9, 0.99)] == [LOST, ERADICATED],
    """Line A eradicates from every start on the grid. With Table 3's release, B suppresses after 90% cleaning
    and eradicates after 95%. C is lost after 90% and eradicates after 99%.""",
)

# %% tags=["hide-input"]
colours = {"modified line lost": "#DDDDDD", "suppressed": "#F5D999", "eradicated": "#8FD4C1"}
figure, axes = panels(1, 2, height=3.5, sharey=True)
for ax, name, title in zip(axes, "BC", ("(a) Line B, $I > 1$", "(b) Line C, $I < 1$"), strict=True):
    handles = plot_regions(ax, 100 * left_over, released, basins[name], colours)
    ax.plot(
        [60, 30, 20, 10],
        4 * [competition.start["M_m"]],
        "o",
        mfc="w",
        mec="k",
        ms=5,
        label="_Figure 5",
    )
    ax.set(title=title, xscale="log", yscale="log", xlim=(0.1, 80), ylim=(0.01, 0.6))
    ax.set(xlabel="Wild mussels left after cleaning (%)", ylabel="Modified adults released (kg/m²)")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:g}")
    ax.set_yticks([0.01, 0.02, 0.05, 0.1, 0.2, 0.5])
    ax.minorticks_off()
    ax.label_outer()
figure.legend(handles=handles, loc="outside upper center", ncols=3)
show(
    figure,
    "barbosa-basins",
    caption="""**The same line, different starts, different ends.** Each cell is a run of 600 years. Each of these two lines
    eradicates the mussels only if it starts with a large enough share. Circles are the
    four starts of the paper's Figure 5.""",
    alt="""Two maps, each split by a rising diagonal. Above it, with much cleaning and a large release, the mussels
    are eradicated. Below it they are suppressed in panel a, and the modified line is lost in panel b.""",
)

# %% [markdown]
# The border is a rising diagonal, so a larger release makes up for less cleaning. What counts is mainly the modified
# share at the start, which must be high enough to carry the population into the trap.
#
# The next map shows where each case of the rule lies. On it, the start matters only where the modified line
# breeds worse than the wild one and lives longer. The paper tries no such line. The map keeps the wild line's larval
# rates. With longer-lived larvae the start can matter even for ordinary adults, as
# [an example beside the explorer](explore.ipynb) shows.

# %% tags=["hide-input"]
across_r1, across_b = np.linspace(0.02, 0.12, 126), np.linspace(0.003, 0.012, 113)
five = colours | {"lost or eradicated": "#B9A6D6", "eradicated from some starts": "#4C9FCB"}
figure, axes = panels(1, 2, height=3.8, sharey=True)
places = {
    0.97: {
        "C": (0.04, 0.006),
        "2": (0.07, 0.01),
        "3a": (0.1, 0.01),
        "3b": (0.07, 0.0075),
        "5": (0.09, 0.0085),
    },
    0.95: {"B": (0.04, 0.005)},
}
for ax, letter, (chi, spots) in zip(axes, "ab", places.items(), strict=True):
    cases = predicted(grid(r1_m=across_r1, b_m=across_b) | {"chi": chi})
    handles = plot_regions(ax, across_r1, across_b, cases, five)
    for label, spot in spots.items():
        ax.plot(*spot, "o", mfc="w", mec="k", ms=5, label=f"_{label}")
        ax.annotate(label, spot, (5, -3), textcoords="offset points", size=8)
    ax.set(title=rf"({letter}) $\chi = {chi}$", xlabel=r"Fecundity $\bar r_1$ (1/day)")
    ax.set(ylabel=r"Adult death rate $\bar b$ (1/day)")
    ax.label_outer()
figure.legend(handles=handles, loc="outside upper center", ncols=3)
show(
    figure,
    "barbosa-outcomes",
    caption="""**The five cases of the rule**, at the paper's transmission (a) and at a slightly lower one (b).
    Numbers mark the paper's figures, and letters our lines.""",
    alt="""The line is lost at the upper left of each map and eradicates at the lower right, with suppression
    between. The two cases that depend on the start fill the lower left corner.""",
)

# %% [markdown]
# What does the rule say of the paper's own lines? Three of them spread.

# %% tags=["hide-input"]
spreading = {"3(a)": "fig3a", "3(b)": "fig3b", "5 and 6": "fig5a"}
table(
    ("Figure", "$I$", "$q^*$", r"$R_\text{mixed}$"),
    [
        (label, *(competition.scenario(name).evaluate(number) for number in (I, q_star, R_mixed)))
        for label, name in spreading.items()
    ],
    digits=3,
)
paper_lines = [competition.scenario(name) for name in spreading.values()]
check(
    all(predicted(case.values) == ERADICATED for case in paper_lines)
    and all(simulate(case, until=100 * YEAR).x[:4, -1].max() < 1e-12 for case in paper_lines),
    "All three are below the second threshold, and after 100 years less than $10^{-12}$ is left of any of them.",
)

# %% [markdown]
# So the runs of Figure 3, which the paper stops at five years, were on their way to eradication too.
#
# ## The time it takes
#
# The rule says whether, and a manager also needs to know when. We now vary both advantages, with Table 3's release, and
# record when the adults fall below [1% of capacity](07_eradication.ipynb), if they then stay there until year 25.

# %% tags=["hide-input"]
fecundity, death = np.linspace(0.06, 0.14, 49), np.linspace(0.004, 0.011, 43)
plane = grid(r1_m=fecundity, b_m=death)
HORIZON = 25


def years_to_eradication(start):
    """By interpolation between half-yearly values; NaN if it takes longer than the horizon."""
    result = sweep(
        competition.with_start(**start),
        plane,
        until=HORIZON * YEAR,
        points=2 * HORIZON + 1,
        rtol=1e-6,
    )
    assert not result.failed.any()
    excess = np.log((result["M_s"] + result["M_m"]) / (0.01 * K_M))
    last = 2 * HORIZON - np.argmax(excess[..., ::-1] > 0, axis=-1)
    times = np.full(last.shape, np.nan)
    for j, i in np.argwhere(last < 2 * HORIZON):
        above, below = excess[j, i, last[j, i] :][:2]
        times[j, i] = (last[j, i] + above / (above - below)) / 2
    return times


fig5d = competition.scenario("fig5d")
maps = {
    "(a) No cleaning": years_to_eradication(competition.start),
    "(b) 90% cleaning": years_to_eradication(fig5d.start),
}

# %% tags=["hide-input"]
figure, axes = panels(1, 2, height=3.9, sharey=True)
fine = grid(r1_m=np.linspace(0.06, 0.14, 101), b_m=np.linspace(0.004, 0.011, 101))
number = competition.evaluate(I, fine)
second = np.ma.masked_where(number < 1, competition.evaluate(R_mixed, fine))
steps = BoundaryNorm([4, 5, 6, 7, 8, 10, 15, HORIZON], 256)
marks = {"2": "fig2", "3a": "fig3a", "3b": "fig3b", "5": "fig5a"}
for ax, (title, times) in zip(axes, maps.items(), strict=True):
    ax.set_facecolor("0.92")
    cells = ax.pcolormesh(fecundity, death, times, cmap="viridis_r", norm=steps, gid="years")
    ax.contour(*fine.values(), number, [1], colors="k", linestyles=":", linewidths=1.2).set_gid(
        "I = 1"
    )
    ax.contour(*fine.values(), second, [1], colors="k", linewidths=1.2).set_gid("R_mixed = 1")
    for label, name in marks.items():
        spot = [competition.scenario(name).values[x] for x in plane]
        ax.plot(*spot, "o", mfc="w", mec="k", ms=5, label=f"_Figure {label}")
        side = -1 if label == "2" else 1
        box = {"fc": "w", "ec": "none", "pad": 1}
        ax.annotate(
            label, spot, (12 * side, -3), textcoords="offset points", size=8, ha="center", bbox=box
        )
    ax.set(
        title=title,
        xlabel=r"Fecundity $\bar r_1$ (1/day)",
        ylabel=r"Adult death rate $\bar b$ (1/day)",
    )
    ax.label_outer()
figure.colorbar(cells, ax=axes, label="Time to eradication (years)")
show(
    figure,
    "barbosa-time-map",
    caption=rf"""**Time to eradication over the two advantages.** Grey is more than {HORIZON} years, or never.
    The dotted line is $I = 1$ and the solid one $R_\text{{mixed}} = 1$; between them, wild and modified mussels have an
    equilibrium together. Circles mark the paper's figures.""",
    alt="""Eradication happens below and to the right of the solid line. It is slowest next to the line, and
    levels off at four to six years far from it.""",
)

# %% tags=["hide-input"]
cleaned = maps["(b) 90% cleaning"]
j, i = np.unravel_index(np.nanargmin(cleaned), cleaned.shape)
best = simulate(fig5d.with_values(r1_m=fecundity[i], b_m=death[j]))
check(
    abs(best.crossings(best["M_s"] + best["M_m"], 0.01 * K_M)[-1] / YEAR - cleaned[j, i]) < 0.02,
    "A single accurate run confirms the quickest cell to within a week.",
    folded=True,
)

# %% tags=["hide-input"]
say(rf"""
After 90% cleaning the authors' line takes
{cleaned[abs(death - 0.0085).argmin(), abs(fecundity - 0.09).argmin()]:.1f} years. The quickest on the map takes
{cleaned[j, i]:.1f}, with $\bar r_1 = {fecundity[i]:.3f}$ and $\bar b = {death[j]:.4f}$. Still longer lives
do not help: along the bottom edge the best is {np.nanmin(cleaned[0]):.1f} years, since long-lived modified adults
must themselves die before the pipes are clear. The paper's warning that the method is slow holds across the map.
""")

# %% [markdown]
# The coloured region ends at the solid line, where $R_\text{mixed} = 1$, as it should. A cell that lies just across the
# line can be coloured too, if the population is suppressed to below our 1%.

# %% tags=["hide-input"]
coloured = np.isfinite(list(maps.values())).any(axis=0)
across = np.argwhere(coloured & (predicted(plane) != ERADICATED))
borderline = {"r1_m": fecundity[across[:, 1]], "b_m": death[across[:, 0]]}
later = sweep(fig5d, borderline, until=2000 * YEAR, rtol=1e-6).final
survivors = (later["M_s"] + later["M_m"]) / K_M
check(
    ((survivors > 1e-6) & (survivors < 0.01)).all(),
    f"""Of {coloured.sum():,} coloured cells, {len(across)} lie across the line. After 2,000 years each of those
    still has mussels, at less than 1% of capacity.""",
)

# %% [markdown]
# ## The transmission decides
#
# The paper fixes $\chi = 0.97$, and notes that the true value must come from experiments. How much hangs on it? Take a
# line that spreads. Adding 1 to each side of the formula for $q^*$ gives $1/(1 - q^*) = 1 + k - k/I$. So the condition
# for eradication, $R_\text{mixed} < 1$, says that $I R_0 < 1 + k - k/I$. Multiply by $I$, and it becomes a quadratic:
#
# $$
# R_0\, I^2 - (1 + k)\, I + k < 0 .
# $$

# %% tags=["hide-input"]
quadratic = R0 * I**2 - (1 + k) * I + k
check(
    sp.simplify((R_mixed - 1) * I / (1 - q_star) - quadratic) == 0,
    r"The quadratic is $R_\text{mixed} - 1$ times the positive factor $I / (1 - q^*)$.",
    folded=True,
)
least_chi = competition.evaluate((1 + sp.sqrt(1 - 1 / R0)) / 2)
window = np.sort(
    np.roots([competition.evaluate(c) for c in (R0, -1 - k, k)]).real
) / competition.evaluate(I / s.r1_m)

# %% [markdown]
# The left side is a parabola that opens upwards, so $I$ must lie *between* its two roots. A line can be too fecund, as
# well as not fecund enough, because its many reverting larvae keep the wild mothers supplied.
#
# And there may be no roots at all. They exist only if $(1 + k)^2 > 4 k R_0$. For a line with ordinary adults,
# $k = \chi/(1 - \chi)$ and $1 + k = 1/(1 - \chi)$, so this becomes
#
# $$
# 4 \chi\,(1 - \chi)\, R_0 < 1 .
# $$
#
# The better the wild mussel breeds, the nearer to perfect the transmission must be.

# %% tags=["hide-input"]
fecundities, transmissions = np.geomspace(0.05, 0.5, 120), np.linspace(0.9, 0.9995, 100)
outcome = predicted(grid(r1_m=fecundities, chi=transmissions))
figure, ax = panels(height=3.4)
handles = plot_regions(ax, fecundities, transmissions, outcome, colours)
for label, name in (("Figure 2", "fig2"), ("Figure 3(a)", "fig3a")):
    spot = [competition.scenario(name).values[x] for x in ("r1_m", "chi")]
    ax.plot(*spot, "o", mfc="w", mec="k", label=f"_{label}")
    side = -1 if name == "fig2" else 1
    ax.annotate(
        label,
        spot,
        (7 * side, -3),
        textcoords="offset points",
        size=9,
        ha="right" if side < 0 else "left",
    )
ax.set(
    xscale="log", xlabel=r"Fecundity $\bar r_1$ (1/day)", ylabel=r"Transmission $\chi$ (fraction)"
)
ax.set_xticks([0.05, 0.07, 0.1, 0.2, 0.3, 0.5], ["0.05", "0.07", "0.1", "0.2", "0.3", "0.5"])
ax.minorticks_off()
figure.legend(handles=handles, loc="outside upper center", ncols=3)
show(
    figure,
    "barbosa-transmission",
    caption="""**Three outcomes**, for a line whose only advantage is fecundity. None of these lines falls in
    a case of the rule that depends on the start.""",
    alt="Eradication occupies a bowl at the top of the map, above a transmission of about 0.96. Below it every line that spreads only suppresses.",
)

# %% tags=["hide-input"]
leaky = competition.scenario("fig5d").with_values(chi=0.95)
(left,) = [e.state for e in equilibria(leaky) if e.stable]
check(
    outcome.max() == ERADICATED
    and (outcome[transmissions < least_chi] != ERADICATED).all()
    and (outcome[transmissions > least_chi + 1e-3] == ERADICATED).any(axis=1).all(),
    rf"By the rule, fecundity alone can eradicate only if $\chi > {least_chi:.4f}$.",
)
check(
    predicted(leaky.values) == SUPPRESSED and left["M_s"] > 0.01 * K_M,
    r"With $\chi = 0.95$, even the line of Figure 5 only suppresses.",
)

# %% tags=["hide-input"]
say(rf"""
At the paper's $\chi$, fecundity alone eradicates for $\bar r_1$ between {window[0]:.4f} and {window[1]:.3f}. With
Figure 5's line and $\chi = 0.95$, the mussels settle at
{(left["M_s"] + left["M_m"]) / K_M:.0%} of capacity. The paper's conclusion holds, with a margin of less than two
percentage points in a number that had yet to be measured.
""")

# %% [markdown]
# ## Eradication is not immunity
#
# One caution remains. For the line of Figure 5 the empty reservoir attracts *mixed* populations, and only in that sense
# is it stable. The modified line dies out with its host. If a boat brings wild larvae after that, they find clean water
# and $R_0 > 1$.

# %% tags=["hide-input"]
(empty,) = [e for e in equilibria(fig5d) if e.stable]
again = simulate(fig5d, start=empty.state | {"L_s": 1e-3}, method="rk4", step=1, until=3 * YEAR)
(back,) = again.crossings(again["M_s"], K_M / 2) / YEAR
check(
    empty.state["M_s"] == 0 and back < 2,
    f"After eradication, 1 mg/l of wild larvae brings the mussels back to half of capacity in {back:.1f} years.",
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1. Judge a line by hand (pencil)
#
# A line has twice the wild fecundity, ordinary adults and larvae, and $\chi = 0.9$. Take $R_0 = 6.1$. Find $I$, $k$,
# $q^*$ and $R_\text{mixed}$. Does it spread? Does it eradicate?

# %% [markdown]
# #### Solution

# %% [markdown]
# The invasion number is $I = 0.9 \times 2 = 1.8$, so the line spreads. Next, $k = 0.9/0.1 = 9$, which makes
# $q^*/(1 - q^*) = 9\,(1 - 1/1.8) = 4$.

# %% tags=["hide-input"]
fecund = competition.with_values(r1_m=0.14, chi=0.9)
check(
    np.isclose(fecund.evaluate(q_star), 0.8) and predicted(fecund.values) == SUPPRESSED,
    rf"""So $q^* = 0.8$, and $R_\text{{mixed}} = 1.8 \times 6.1 \times 0.2 = {fecund.evaluate(R_mixed):.1f}$. That is
    above 1, so a line that differs only in fecundity has no trap.
    Four adults in five will carry the gene, and the mussels will stay.""",
)

# %% [markdown]
# ### Exercise 2. Too much of a good thing (code)
#
# Use `competition.with_values(r1_m=...)` and `simulate` to run lines with the fecundities 0.08, 0.15 and 0.5 for 100
# years. Before you do, predict each outcome from [the map of transmission](#barbosa-transmission).

# %% [markdown]
# #### Solution

# %%
remaining = []
for r1_m in (0.08, 0.15, 0.5):
    line = competition.with_values(r1_m=r1_m)
    end = simulate(line, until=100 * 365).final
    remaining.append(end["M_s"] + end["M_m"])

# %% tags=["hide-input"]
check(
    remaining[1] < 1e-9 and min(remaining[0], remaining[2]) > 0.01 * K_M,
    f"""Only the middle line eradicates. The first leaves {remaining[0]:.2f} kg/m² of adults, because its share stops
    too low. The last leaves {remaining[2]:.2f}, because even a few mothers give it enough larvae.""",
)

# %% [markdown]
# ### Exercise 3. A more fertile reservoir (interpretation)
#
# In a second reservoir both lines make twice as many larvae. Take the line of Figure 3(a), which has ordinary adults and
# $R_\text{mixed} = 0.85$ in the first. Which of $I$, $q^*$ and $R_\text{mixed}$ change? What would a trial that measures
# only the spread of the gene fail to reveal?

# %% [markdown]
# #### Solution

# %% [markdown]
# Fecundity enters $I$ only as a ratio, and it is not in $k$. So $I$ and $q^*$ are unchanged. But $R_0$ doubles, and so
# does $R_\text{mixed}$.

# %% tags=["hide-input"]
first = competition.scenario("fig3a")
fertile = first.with_values(r1=0.14, r1_m=0.2)
end = simulate(fertile, until=100 * YEAR).final
stays = end["M_s"] + end["M_m"]
check(
    np.isclose(end["M_m"] / stays, first.evaluate(q_star), atol=1e-3) and stays > 0.01 * K_M,
    rf"""Now $R_\text{{mixed}} = {fertile.evaluate(R_mixed):.2f}$. The gene reaches {end["M_m"] / stays:.0%} of the adults,
    and yet they stay at {stays / K_M:.0%} of capacity. A gene can spread just as planned and still fail to eradicate.""",
)
