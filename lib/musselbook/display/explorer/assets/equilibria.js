// The equilibria of a model of populations, and whether each is stable.
//
// For each set of populations that can be present without the others, Newton's method is run from
// many starts. It works in logarithms, so that it stays among positive values.

const NEWTON_STEPS = 60;
// The most that a logarithm may change in one step.
const STRIDE = 1.5;
// 2^45 steps of the linearised model tell a growth rate of 1e-11 a step from none.
const SQUARINGS = 45;
const NEUTRAL = 1e-11;

/** A function (p, count, hints) that gives [{ x, present, stable }], from `count` starts a set. */
function equilibriumFinder({ kind, states, scales }, code) {
  const n = states.length;
  const [f, step, J, slopes] = [n, n, n * n, n * n].map(zeros);
  const sets = Array.from({ length: 2 ** n }, (_, bits) => [...f.keys()].filter((i) => (bits >> i) & 1));

  /** The k-th start, spread evenly through the box of the scales or through its last four decades. */
  function start(members, k) {
    const x = zeros(n);
    for (const i of members) {
      const share = ((k + 1) * Math.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29][i])) % 1;
      x[i] = scales[i] * (k % 2 ? 10 ** (0.5 - 4 * share) : 1.2 * share);
    }
    return x;
  }

  function isClosed(members, p) {
    code.f(f, start(members, 0), p, 0);
    return f.every((rate, i) => (members.includes(i) ? Number.isFinite(rate) : rate === 0));
  }

  function newton(members, x, p) {
    const m = members.length;
    for (let count = 0; count < NEWTON_STEPS; count++) {
      code.f(f, x, p, 0);
      code.df(J, x, p, 0);
      for (let a = 0; a < m; a++) {
        const i = members[a];
        const ratio = f[i] / x[i];
        const [growth, weight] = kind === "map" ? [Math.log(ratio), 1 / ratio] : [ratio, 1];
        step[a] = -growth;
        for (let b = 0; b < m; b++) {
          const slope = (J[i * n + members[b]] * x[members[b]]) / x[i];
          slopes[a * m + b] = weight * (slope - (a === b ? ratio : 0));
        }
      }
      eliminate(slopes, step, m, 1);
      let size = 0;
      for (let a = 0; a < m; a++) size = Math.max(size, Math.abs(step[a]));
      if (size < 1e-9) return x;
      for (let a = 0; a < m; a++) {
        const i = members[a];
        x[i] *= Math.exp(step[a] * Math.min(1, STRIDE / size));
        if (!(x[i] > 1e-12 * scales[i] && x[i] < 1e9 * scales[i])) return null;
      }
    }
    return null;
  }

  return (p, count, hints = []) =>
    sets.flatMap((members, present) => {
      if (!isClosed(members, p)) return [];
      const starts = hints.filter((hint) => hint.present === present).map((hint) => hint.x.slice());
      for (let k = 0; k < (members.length ? count : 1); k++) starts.push(start(members, k));
      const found = [];
      for (const guess of starts) {
        const x = newton(members, guess, p);
        if (x && found.every((other) => apart(x, other) > 1e-6)) found.push(x);
      }
      const isStable = (x) => growthOf(code.df(J, x, p, 0), scales, kind).stable;
      return found.map((x) => ({ x, present, stable: isStable(x) }));
    });
}

/** The largest difference, in logarithms, between two states that have the same populations. */
function apart(x, y) {
  return x.reduce((most, value, i) => Math.max(most, value && Math.abs(Math.log(value / y[i]))), 0);
}

/**
 * How fast high powers of a step grow, which needs no eigenvalues: whether it is `stable`, and the
 * `rate` in unit time. Each state is measured in its usual size, so that units do not matter.
 */
function growthOf(jacobian, sizes, kind) {
  const n = sizes.length;
  const largest = (a) => a.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const J = Float64Array.from(jacobian, (v, i) => (v * sizes[i % n]) / sizes[Math.floor(i / n)]);
  // The trapezium rule's step takes the left half-plane to the unit disc.
  const h = 1 / (2 * n * (largest(J) || 1));
  let power = J;
  if (kind !== "map") {
    const [ahead, behind] = [h, -h].map((k) => J.map((v, i) => k * v + (i % (n + 1) === 0)));
    eliminate(behind, (power = ahead), n, n);
  }
  let [growth, square] = [0, zeros(n * n)];
  for (let k = 0; k < SQUARINGS; k++) {
    const size = largest(power);
    growth += Math.log(size) / 2 ** k;
    if (size === 0) break;
    for (let i = 0; i < n * n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += power[i - (i % n) + j] * power[j * n + (i % n)];
      square[i] = sum / size ** 2;
    }
    [power, square] = [square, power];
  }
  return { stable: growth < -NEUTRAL, rate: growth / (2 * h) };
}

/** Replace b, which has `width` columns, by the solution of a x = b. Rows are swapped as needed. */
function eliminate(a, b, n, width) {
  const swap = (v, i, j) => ([v[i], v[j]] = [v[j], v[i]]);
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
    for (let j = 0; j < n && pivot > k; j++) swap(a, k * n + j, pivot * n + j);
    for (let j = 0; j < width && pivot > k; j++) swap(b, k * width + j, pivot * width + j);
    for (let i = 0; i < n; i++) {
      if (i === k) continue;
      const factor = a[i * n + k] / a[k * n + k];
      for (let j = k; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
      for (let j = 0; j < width; j++) b[i * width + j] -= factor * b[k * width + j];
    }
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < width; j++) b[i * width + j] /= a[i * n + i];
}
