// Rare populations. analysis/_rare.py explains the three forms, and supplies the constants.
// Each state is x = z exp(s). The solver's coordinate u is s if the state is logged, and otherwise z.

function requireBelievable({ name, signed }, x, allowed, t) {
  if (!Number.isFinite(x)) throw new Failure(`${name} diverges by t = ${show(t)}`);
  if (!signed && x < -allowed) throw new Failure(`${name} goes negative by t = ${show(t)}`);
}

/** A population's negative round-off becomes zero. */
function reported({ signed }, x) {
  return signed || x > 0 ? x : 0;
}

/** What the coordinates mean. `review` chooses that anew, and rewrites them to match. */
function frameOf({ states, cancels }, code, { start, p, until }) {
  const n = states.length;
  const [z, s, x, size, ahead, unit, supplies] = [n, n, n, n, n, n, 2 * n].map(zeros);
  const [form, fixed] = [new Int8Array(n).fill(COMMON), zeros(n)];
  const [peak, ceiling] = [Float64Array.from(start, Math.abs), zeros(n).fill(Infinity)];
  const deepest = -WORST_RETURN / RELATIVE_ERROR;
  const negative = Math.max(NEGATIVE, 10 * RELATIVE_ERROR);
  const sign = (i) => (form[i] === LOGGED ? fixed[i] : 1);
  const mostNoise = Math.log((WORST_NOISE * RARE) / ABSOLUTE_ERROR);
  let [plain, noise] = [!cancels, 0];

  function split(u) {
    for (let i = 0; i < n; i++) {
      const logged = form[i] === LOGGED;
      z[i] = logged ? fixed[i] : u[i];
      s[i] = logged ? u[i] : fixed[i];
    }
  }

  /** Raise each unit to what its supply calls for, at a point and time. */
  function raiseUnits(at, t, blur = 0) {
    code.supplies(supplies, at, s, p, t);
    for (let i = 0; i < n; i++) {
      if (!(supplies[i] > NOTHING / 1e100)) continue;
      const scale = until / (1 + Math.min(until * Math.abs(supplies[n + i]) || 0, 1 / MOMENT));
      const instant = Math.max(INSTANT * scale, unit[i] === NOTHING ? blur : 0);
      unit[i] = Math.max(unit[i], supplies[i] + Math.log(instant));
    }
  }

  function chooseUnits(common, t) {
    const moment = MOMENT * until;
    for (let i = 0; i < n; i++) {
      z[i] = common[i] ? x[i] : Math.sign(z[i]);
      s[i] = common[i] ? 0 : form[i] === FED && z[i] ? Math.max(size[i], fixed[i]) : size[i];
    }
    code.rates(ahead, z, s, p, t);
    for (let i = 0; i < n; i++) {
      const move = moment * ahead[i];
      const visible = Math.sign(move) * Math.max(Math.abs(move), CREEP * Math.abs(z[i]));
      ahead[i] = z[i] + (common[i] ? visible : z[i] && Math.max(-0.5, Math.min(0.5, move)));
    }
    unit.fill(NOTHING);
    raiseUnits(z, t);
    // The time of a supply's onset is known only to the clock's last digits.
    raiseUnits(ahead, t + moment, (CREEP * t) / RELATIVE_ERROR);
    // An absent population that is about to be supplied will in turn supply others.
    const absent = (i) => !common[i] && ahead[i] === 0;
    const born = () => unit.findIndex((unit, i) => absent(i) && unit > NOTHING);
    for (let i = born(); i >= 0; i = born()) {
      [ahead[i], s[i]] = [1, unit[i]];
      raiseUnits(ahead, t + moment);
    }
  }

  const isCommon = (i, size) =>
    states[i].scalable
      ? size > Math.max(RARE * peak[i], FAINTEST) * (form[i] === COMMON ? 1 : MARGIN)
      : peak[i] > FAINTEST_SIGNED;

  /** A solver that is `strained` may have met a supply, so then even common states are doubted. */
  function review(u, t, strained) {
    let settled = !strained;
    for (let i = 0; settled && i < n; i++) {
      settled = form[i] === COMMON && isCommon(i, states[i].signed ? Math.abs(u[i]) : u[i]);
      if (settled) peak[i] = Math.max(peak[i], Math.abs(u[i]));
    }
    if (settled) return;
    split(u);
    for (let i = 0; i < n; i++) {
      if (form[i] === FED && !states[i].signed && z[i] < 0 && z[i] > -100 * RELATIVE_ERROR) z[i] *= -1;
      x[i] = z[i] * Math.exp(s[i]);
      size[i] = z[i] ? Math.log(Math.abs(z[i])) + s[i] : NOTHING;
      peak[i] = Math.max(peak[i], Math.abs(x[i]));
    }
    const common = states.map((_, i) => isCommon(i, Math.abs(x[i])));
    chooseUnits(common, t);
    for (let i = 0; i < n; i++) {
      const { scalable } = states[i];
      const wasFed = form[i] === FED;
      const loosens = scalable || unit[i] > Math.log((peak[i] * ABSOLUTE_ERROR) / RELATIVE_ERROR);
      if (!scalable && !common[i]) unit[i] = Math.max(unit[i], size[i]);
      const small = size[i] <= unit[i] + (wasFed ? Math.log(MARGIN) : 0);
      if (small && (!common[i] || loosens)) {
        [form[i], fixed[i], ceiling[i]] = [FED, unit[i], Infinity];
        u[i] = Math.sign(z[i]) * Math.exp(size[i] - unit[i]);
      } else {
        if (scalable && size[i] <= deepest) ceiling[i] = UNDERFLOW;
        if (scalable && wasFed && Math.abs(u[i]) < FEW_DIGITS) ceiling[i] = fixed[i];
        [form[i], fixed[i], u[i]] = common[i] ? [COMMON, 0, x[i]] : [LOGGED, z[i], size[i]];
      }
      const roundOff = form[i] === FED && u[i] > -100 * RELATIVE_ERROR;
      requireBelievable(states[i], x[i], roundOff ? Infinity : negative * peak[i], t);
      if (size[i] >= ceiling[i]) {
        throw new Failure(`${states[i].name} returns from a dip too deep to follow`);
      }
    }
    plain = !cancels && form.every((each) => each === COMMON);
  }

  /** Count how an error grows over a step, in the states that can cross zero and are rare. */
  function listen(u, jacobian, step) {
    const isQuiet = (i) => !states[i].scalable && form[i] === COMMON && Math.abs(u[i]) < RARE * peak[i];
    if (!states.some((_, i) => isQuiet(i))) return void (noise = 0);
    const all = [...states.keys()];
    const sizes = all.map((i) => (form[i] === COMMON ? peak[i] : 1));
    const rates = [all.filter(isQuiet), all].map((some) => {
      const entries = some.flatMap((i) => some.map((j) => jacobian[i * n + j]));
      return growthOf(entries, some.map((i) => sizes[i]), "ode").rate;
    });
    noise = Math.max(0, noise + step * Math.min(...rates));
    if (noise > mostNoise) {
      throw new Failure(`${states[all.find(isQuiet)].name} returns from a dip too deep to follow`);
    }
  }

  /** Whether a step takes a population too far down to be trusted, or meets a new supply. */
  function leaps(u, next, i) {
    if (form[i] === FED) return Math.abs(next[i]) > (fixed[i] === NOTHING ? 0 : LEAP);
    return states[i].scalable && form[i] === COMMON && next[i] / u[i] < LEAST_SHARE;
  }

  return {
    review,
    listen,
    leaps: (u, next) => states.some((_, i) => leaps(u, next, i)),
    states(u) {
      split(u);
      return states.map((state, i) => reported(state, s[i] ? z[i] * Math.exp(s[i]) : z[i]));
    },
    rates(out, u, t) {
      if (plain) return code.f(out, u, p, t);
      split(u);
      code.rates(out, z, s, p, t);
      for (let i = 0; i < n; i++) out[i] *= sign(i);
      return out;
    },
    /** The method keeps its order with any matrix, so an entry with no value is left out. */
    jacobian(out, u, t, rates) {
      if (plain) {
        code.df(out, u, p, t);
        for (let i = 0; i < n * n; i++) if (!Number.isFinite(out[i])) out[i] = 0;
        return;
      }
      split(u);
      code.jacobian(out, z, s, p, t);
      for (let i = 0; i < n; i++) {
        if (form[i] === LOGGED) out[i * n + i] -= rates[i];
        for (let j = 0; j < n; j++) {
          const entry = out[i * n + j] * sign(i) * sign(j);
          const present = fixed[i] !== NOTHING && fixed[j] !== NOTHING;
          out[i * n + j] = present && Number.isFinite(entry) ? entry : 0;
        }
      }
    },
    tolerance(i, size) {
      // In a logarithm an absolute error is a relative one. Only its round-off grows with it.
      if (form[i] === LOGGED) return RELATIVE_ERROR + 1e-12 * size;
      if (form[i] === FED) return RELATIVE_ERROR * (1 + size);
      const share = states[i].scalable ? 0.01 * RARE * RELATIVE_ERROR : ABSOLUTE_ERROR;
      return RELATIVE_ERROR * size + share * peak[i];
    },
  };
}
