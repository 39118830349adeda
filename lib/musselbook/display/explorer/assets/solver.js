// Time courses. As in Python, a run is complete, finite and non-negative, or it is a Failure.
//
// A step is crossed in more and more parts, and the results are extrapolated. The parts are linearly
// implicit Euler steps, which cope with stiff models (Hairer and Wanner, Solving Ordinary Differential
// Equations II, section IV.9). Where nothing is stiff, midpoint steps need a fraction of the work.

const MAX_ORDER = 9;
// A step is stiff if it is longer than this many of the model's shortest time scale.
const STIFF = 3.5;
const RELATIVE_ERROR = 1e-9;
// A share of the peak of a state that changes sign. A population's error is always relative.
const ABSOLUTE_ERROR = 1e-20;
// The final slope is one order less accurate than the step, so it is allowed more error.
const DEFECT_ALLOWANCE = 100;
// Steps land on the ends of this many equal intervals, whichever times are reported.
const INTERVALS = 500;
// A solver is strained if it would need this many steps for the whole run.
const STRAINED = 50_000;
// The work budget. It counts evaluations, not time, so that every device gives the same answer.
const MAX_EVALUATIONS = 300_000;

class Failure extends Error {}

/** Solve from `start` to `until`. The result has times `t` and, for each, a state in `rows`. */
function solve(spec, code, inputs) {
  const isMap = spec.kind === "map";
  const count = isMap ? Math.round(inputs.until) + 1 : spec.points;
  const t = Array.from({ length: count }, (_, i) => (isMap ? i : inputs.until * (i / (count - 1))));
  const rows = (isMap ? iterate : integrate)(spec, code, inputs, t);
  return { t, rows, continuous: !isMap };
}

/** The inputs with their `run`, or with the cause of its `failure`. */
function outcome(spec, code, inputs) {
  try {
    return { ...inputs, run: solve(spec, code, inputs) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { ...inputs, failure: error.message };
  }
}

function zeros(length) {
  return new Float64Array(length);
}

function iterate({ states, cancels }, { f, images }, { start, p }, times) {
  const n = states.length;
  const isRare = (x) => Math.abs(x) < FAINTEST;
  const rows = [Array.from(start)];
  const peaks = Array.from(start);
  let x = rows[0];
  let z = x.map((x) => (isRare(x) ? Math.sign(x) : x));
  let s = x.map((x) => (x && isRare(x) ? Math.log(Math.abs(x)) : 0));
  for (const t of times.slice(0, -1)) {
    const next = f([], x, p, t);
    if (cancels || x.some(isRare) || next.some(isRare)) {
      const both = images([], z, s, p, t);
      [z, s] = [both.slice(0, n), both.slice(n)];
      x = z.map((z, i) => z * Math.exp(s[i]));
    } else {
      [x, z, s] = [next, next, zeros(n)];
    }
    x.forEach((x, i) => {
      peaks[i] = Math.max(peaks[i], x);
      requireBelievable(states[i], x, NEGATIVE * peaks[i], t + 1);
    });
    rows.push(x.map((x, i) => reported(states[i], x)));
  }
  return rows;
}

function integrate(spec, code, inputs, times) {
  const { until } = inputs;
  const frame = frameOf(spec, code, inputs);
  const u = Float64Array.from(inputs.start);
  const { attempt, y, jacobian } = stepper(frame, u, spec);
  const rows = [Array.from(inputs.start)];
  /** The longest step that suits the periodic forcing there. */
  function season(u, t) {
    if (!code.frequency) return Infinity;
    const [frequency] = code.frequency([], frame.states(u), inputs.p, t);
    return Math.max(1 / (SEASON_STEPS * frequency) || 0, MOMENT * until);
  }
  let [t, h, work] = [0, Infinity, 0];
  frame.review(u, t);
  for (let interval = 1; interval <= INTERVALS; ) {
    const goal = until * (interval / INTERVALS);
    const longest = Math.min(h, season(u, t), spec.maxStep ?? Infinity);
    const count = Math.max(1, Math.ceil((goal - t) / longest));
    const step = (goal - t) / count;
    const later = count === 1 ? goal : t + step;
    if (work > MAX_EVALUATIONS) {
      throw new Failure(`the solver's work limit was reached at t = ${show(t)}`);
    }
    if (!(step > 1e-15 * t + 1e-100)) throw new Failure(`the solution diverges near t = ${show(t)}`);
    let { error, order, evaluations } = attempt(t, step);
    if (error <= 1 && step > 2 * season(y, later)) error = Infinity;
    work += evaluations;
    if (error <= 1) {
      frame.listen(u, jacobian, step);
      const next = times[rows.length] < later ? y.slice() : y;
      // A time within the step is reached by a shorter one, which the run does not build on.
      while (times[rows.length] < later) {
        attempt(t, times[rows.length] - t);
        rows.push(frame.states(y));
      }
      u.set(next);
      t = later;
      if (times[rows.length] === t) rows.push(frame.states(u));
      if (count === 1) interval++;
    }
    frame.review(u, t, step * STRAINED < until);
    // An error that is NaN fails every comparison, and so shortens the step.
    const factor = Math.min(2, Math.max(0.2, 0.85 * error ** (-1 / order) || 0));
    h = step * (error <= 1 && order < MAX_ORDER ? 1 + 0.1 * (MAX_ORDER - order) : factor);
  }
  return rows;
}

/** `attempt(t, step)` goes from the coordinates x to y, and gives its error over the tolerance. */
function stepper(frame, x, { timed, maySwitch }) {
  const n = x.length;
  const [jacobian, matrix] = [n * n, n * n].map(zeros);
  const [slope, drift, change, y, before, endSlope] = [n, n, n, n, n, n].map(zeros);
  const [table, slopes] = [0, 1].map(() => Array.from({ length: MAX_ORDER }, () => zeros(n)));

  /** Cross `step` in `count` Euler steps. */
  function euler(t, step, count) {
    const dt = step / count;
    for (let i = 0; i < n * n; i++) matrix[i] = -dt * jacobian[i];
    for (let i = 0; i < n; i++) matrix[i * n + i] += 1;
    factorise(matrix, n);
    for (let i = 0; i < n; i++) y[i] = x[i];
    for (let k = 0; k < count; k++) {
      const rate = k === 0 ? slope : frame.rates(change, y, t + k * dt);
      if (timed) for (let i = 0; i < n; i++) change[i] = rate[i] + dt * drift[i];
      substitute(matrix, n, timed ? change : rate, endSlope);
      for (let i = 0; i < n; i++) y[i] += dt * endSlope[i];
    }
  }

  /** Cross `step` in twice `count` midpoint steps, whose error has even powers only. */
  function midpoint(t, step, count) {
    const dt = step / (2 * count);
    for (let i = 0; i < n; i++) y[i] = (before[i] = x[i]) + dt * slope[i];
    for (let k = 1; k < 2 * count; k++) {
      frame.rates(change, y, t + k * dt);
      for (let i = 0; i < n; i++) {
        const next = before[i] + 2 * dt * change[i];
        before[i] = y[i];
        y[i] = next;
      }
    }
  }

  /** A guide to the Jacobian's largest eigenvalue. Entries are paired so that units cancel. */
  function fastestRate() {
    let most = 0;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += Math.sqrt(Math.abs(jacobian[i * n + j] * jacobian[j * n + i]));
      most = Math.max(most, sum);
    }
    return most;
  }

  /** Add `values` to a table, and improve them. `change` gets the last improvement. */
  function extrapolate(table, values, order, even) {
    for (let i = 0; i < n; i++) {
      let correction = 0;
      for (let k = 1; k < order; k++) {
        const weight = even ? (order - k) ** 2 / (k * (2 * order - k)) : (order - k) / k;
        correction = (values[i] - table[k - 1][i]) * weight;
        table[k - 1][i] = values[i];
        values[i] += correction;
      }
      table[order - 1][i] = values[i];
      change[i] = correction;
    }
  }

  function changeOverTolerance() {
    let error = 0;
    for (let i = 0; i < n; i++) {
      const size = Math.max(Math.abs(x[i]), Math.abs(y[i]));
      error = Math.max(error, Math.abs(change[i]) / frame.tolerance(i, size));
    }
    return error;
  }

  /** Euler steps never look at their own ends, so a switch there shows only in the final slope. */
  function defect(t, step, order) {
    frame.rates(change, y, t + step);
    for (let i = 0; i < n; i++) change[i] = ((change[i] - endSlope[i]) * step) / order;
    substitute(matrix, n, change, change);
    return changeOverTolerance() / DEFECT_ALLOWANCE;
  }

  function attempt(t, step) {
    frame.rates(slope, x, t);
    frame.jacobian(jacobian, x, t, slope);
    if (timed) {
      const dt = t + 1e-7 * step + 1e-13 * t - t;
      frame.rates(drift, x, t + dt);
      for (let i = 0; i < n; i++) drift[i] = (drift[i] - slope[i]) / dt;
    }
    const mild = !maySwitch && step * fastestRate() < STIFF;
    let order = 0;
    let error;
    do {
      (mild ? midpoint : euler)(t, step, ++order);
      if (maySwitch) extrapolate(slopes, endSlope, order, false);
      extrapolate(table, y, order, mild);
      error = order < 3 ? Infinity : changeOverTolerance();
    } while (order < MAX_ORDER && error > 1);
    if (frame.leaps(x, y)) error = Infinity;
    if (maySwitch && error <= 1) error = Math.max(error, defect(t, step, order));
    return { error, order, evaluations: mild ? order * order : (order * (order + 1)) / 2 };
  }

  return { attempt, y, jacobian };
}

// LU decomposition in place. Rows are never swapped: that would leak the round-off of a large
// population into a tiny one. A poor pivot shows in the error estimate, and the step is shortened.
function factorise(a, n) {
  for (let k = 0; k < n; k++) {
    const inverse = (a[k * n + k] = 1 / a[k * n + k]);
    for (let i = k + 1; i < n; i++) {
      const multiplier = (a[i * n + k] *= inverse);
      for (let j = k + 1; j < n; j++) a[i * n + j] -= multiplier * a[k * n + j];
    }
  }
}

function substitute(a, n, right, out) {
  for (let i = 0; i < n; i++) {
    let sum = right[i];
    for (let j = 0; j < i; j++) sum -= a[i * n + j] * out[j];
    out[i] = sum;
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = out[i];
    for (let j = i + 1; j < n; j++) sum -= a[i * n + j] * out[j];
    out[i] = sum * a[i * n + i];
  }
}
