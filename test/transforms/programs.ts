// Functions of an array of numbers that between them use the supported language. Each works at any length from 4 up,
// so that it is tried both unrolled and as a loop.
const weights = Array.from({ length: 400 }, (_, i) => 1 + Math.sin(i) / 2);
const samples = Array.from({ length: 400 }, (_, i) => ({ at: i / 400, pair: [Math.cos(i), i % 3] }));
const table = new Map([['gain', 1.5]]);
const model = {
  k: 2,
  get twice() {
    return 2 * this.k;
  },
  force(u) {
    return this.twice * u ** 3;
  },
};
class Spring {
  rest = 0.25;
  constructor(k) {
    this.k = k;
  }
  energy(u) {
    return this.k * (u - this.rest) ** 2;
  }
}
const power = (x, n) => (n === 0 ? 1 : x * power(x, n - 1));
const compose = (f, g) => (x) => f(g(x));

export const programs = {
  rosenbrock(x) {
    let sum = 0;
    for (let i = 0; i < x.length - 1; i++) sum += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2;
    return sum;
  },
  product: (x) => x.reduce((p, v) => p * (1 + v / x.length), 1),
  mapFilter: (x) =>
    x
      .map((v, i) => v * weights[i])
      .filter((v) => v > 0.1)
      .reduce((s, v, i) => s + Math.sqrt(v) / (1 + i), 0),
  recurrence(x) {
    let a = 0.3;
    let b = x[0];
    for (const v of x) [a, b] = [b, Math.sin(a * v) + b / 2];
    return a * b;
  },
  breakAndContinue(x) {
    let sum = 0;
    for (let i = 0; i < x.length; i++) {
      if (x[i] < 0) continue;
      sum += Math.log(x[i]) ** 2;
      if (sum > 30) break;
    }
    return sum;
  },
  earlyReturn(x) {
    let sum = 0;
    for (let i = 0; i < x.length; i++) {
      sum += x[i] ** 2;
      if (sum > x.length / 5) return sum * x[i];
    }
    return -sum;
  },
  labelled(x) {
    let sum = 0;
    rows: for (let i = 0; i < x.length; i += 3)
      for (let j = i; j >= 0; j--) {
        if (x[j] > 0.9) continue rows;
        if (sum > 5) break rows;
        sum += (x[i] * x[j]) ** 2;
      }
    return sum;
  },
  newton(x) {
    const a = 2 + x.reduce((s, v) => s + v * v, 0);
    let y = 1;
    while (Math.abs(y * y - a) > 1e-13 * a) y = (y + a / y) / 2;
    return y;
  },
  doWhile(x) {
    let term = 1;
    let sum = 0;
    let k = 0;
    do {
      sum += term;
      term *= x[1] / ++k;
    } while (Math.abs(term) > 1e-20);
    return sum * x[0];
  },
  switches(x) {
    let sum = 0;
    for (const v of x)
      switch (Math.floor(2 * v)) {
        case 0:
          sum += v * v;
          break;
        case 1:
        case -1:
          sum += v ** 3;
        // falls through
        default:
          sum += Math.exp(v);
      }
    return sum;
  },
  inPlace(x) {
    for (let i = 1; i < x.length; i++) x[i] = Math.tanh(x[i] + x[i - 1] * x[i]);
    return x.at(-1) + x[2];
  },
  aliases(x) {
    const buffer = new Float64Array(x.length);
    const holder = { other: buffer };
    x.forEach((v, i) => {
      buffer[i] = v * v;
    });
    holder.other[1] *= x[0];
    return buffer.reduce((s, v) => s + v);
  },
  swappedBuffers(x) {
    let u = Float64Array.from(x);
    let v = new Float64Array(x.length);
    for (let step = 0; step < 70; step++) {
      for (let i = 1; i < x.length - 1; i++) v[i] = u[i] + 0.2 * Math.sin(u[i - 1] - 2 * u[i] + u[i + 1]);
      [u, v] = [v, u];
    }
    return u[1] ** 2 + v[2];
  },
  freshState(x) {
    let u = x;
    let previous = x;
    for (let step = 0; step < 70; step++) {
      const next = u.map((v, i) => 0.9 * v + 0.1 * Math.cos(previous[(i + 1) % x.length]));
      previous = u;
      u = next;
    }
    return u[0] * previous[3];
  },
  recordState(x) {
    let state = { q: [x[0], x[1]], p: x[2], name: 'start' };
    for (let step = 0; step < 100; step++)
      state = { ...state, q: state.q.map((q) => q + 0.01 * state.p), p: state.p - 0.01 * Math.sin(state.q[0] * x[3]) };
    return state.q[1] * state.p * state.name.length;
  },
  best(x) {
    let best;
    for (let i = 0; i < x.length; i++) if (best === undefined || x[i] > best.value) best = { value: x[i], index: i };
    return best.value ** 2 * x[(best.index + 1) % x.length];
  },
  lookup(x) {
    const s = (Math.abs(x[0]) * (x.length - 2)) % (x.length - 1);
    const i = Math.floor(s);
    return x[i] * (1 - (s - i)) + x[i + 1] * (s - i) * weights[i];
  },
  histogram(x) {
    const bins = new Array(20).fill(0);
    for (const v of x) bins[Math.floor(9 * (v + 1))] += v * v;
    return bins.reduce((s, v, i) => s + i * v * v, 0);
  },
  pushes(x) {
    const kept = [];
    for (let i = 0; i < x.length; i++) if (x[i] > -0.5) kept.push(x[i] * x[0], Math.sin(x[i]));
    const last = kept.pop();
    return last * kept.length + kept[1] ** 2 + Math.max(...kept);
  },
  indexedGrowth(x) {
    const out = [];
    for (let i = x.length - 1; i >= 0; i--) out[i] = x[i] * (out[i + 1] ?? 1) + 0.5;
    return out[0];
  },
  edges(x) {
    let sum = 0;
    for (let i = 0; i < x.length; i++) sum += (x[i - 1] ?? 0) * (x[i + 1] || 2);
    return sum;
  },
  rows(x) {
    const points = Array.from({ length: x.length >> 1 }, (_, i) => [x[2 * i], x[2 * i + 1]]);
    return points.slice(1).reduce((s, [a, b], i) => s + Math.hypot(a - points[i][0], b - points[i][1], 0.1), 0);
  },
  capturedRecords: (x) => x.reduce((s, v, i) => s + (v - samples[i].at) ** 2 * samples[i].pair[0], 0),
  sorted: (x) =>
    x
      .slice(0, 30)
      .sort((a, b) => a - b)
      .reduce((s, v, i) => s + i * v * v, 0),
  pivoting(x) {
    const A = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Math.sin(x[i] * (j + 1) + x[3] * i * j)));
    let product = 1;
    for (let k = 0; k < 3; k++) {
      let p = k;
      for (let i = k + 1; i < 3; i++) if (Math.abs(A[i][k]) > Math.abs(A[p][k])) p = i;
      if (p !== k) [A[k], A[p], product] = [A[p], A[k], -product];
      for (let i = k + 1; i < 3; i++) {
        const factor = A[i][k] / A[k][k];
        for (let j = k; j < 3; j++) A[i][j] -= factor * A[k][j];
      }
      product *= A[k][k];
    }
    return product;
  },
  views(x) {
    const all = new Float64Array(x.length + 2);
    all.set(x, 1);
    const tail = all.subarray(2);
    tail[0] *= tail[1];
    return all.reduce((s, v) => s + v * v, 0);
  },
  patterns(x) {
    const [first, , third = 7, ...rest] = x;
    const { a, b = a * 2, ...others } = { a: first, c: third, d: rest[0] };
    const sum = (scale = 2, ...terms) => scale * terms.reduce((s, v) => s + v, 0);
    return sum(undefined, a, b, ...Object.values(others)) ** 2 * [...rest, first].length;
  },
  objects: (x) => model.force(x[0]) * table.get('gain') + new Spring(x[1]).energy(x[2]) + (model.missing?.(x) ?? x[3]),
  closures(x) {
    let calls = 0;
    const scaled = [];
    for (let i = 0; i < 3; i++) scaled.push((v) => v * x[i] * ++calls);
    const pick = x[0] > 0 ? Math.sin : compose(Math.cos, scaled[2]);
    return pick(scaled[0](x[3])) + scaled[1](power(x[2], 5));
  },
  logic: (x) => ((x[0] > 0 && x[1]) || x[2] ** 2) * Number(x[3] > -2) + Math.min(x[0], x[1], x[2]) * (x[3] % 0.3),
  dynamicBound(x) {
    const n = Math.ceil(5 + 3 * Math.abs(x[0]));
    const terms = new Array(n);
    for (let k = 0; k < n; k++) terms[k] = x[1] ** k / (k + 1);
    return terms.reduce((s, v) => s + v);
  },
  rarerMethods(x) {
    const record = { a: x[0], b: x[1], c: x[2] };
    delete record.b;
    const list = x.toSpliced(1, 1, x[0] * x[3]).copyWithin(0, 2, 4);
    const cube = power.bind(null, list[1]);
    return Object.values(record)[1] * cube(3) + list[0] * list.lastIndexOf(list[2]);
  },
  guarded(x) {
    for (const v of x) if (!Number.isFinite(v)) throw new Error(`Bad value ${v.toFixed(2)}`);
    return x[0] * x[1];
  },
};
