// Functions of an array of numbers that share, change and resize rows and records. Each works at any length from 6 up.
const sum = (values) => values.reduce((total, v, i) => total + v * (1 + i / 7), 0);
const all = (rows) => sum(rows.map(sum));
const table = Array.from({ length: 40 }, (_, i) => [i, i / 3]);

export const aliases = {
  oneRowEverywhere(x) {
    const A = new Array(x.length).fill(new Array(6).fill(1));
    for (let i = 0; i < x.length; i++) A[i][i % 6] *= 1 + x[i];
    return all(A);
  },
  rowChangedAfterItIsStored(x) {
    const A = [];
    for (const v of x) {
      const row = [];
      for (let j = 0; j < 6; j++) row.push(v * j);
      A.push(row);
      row[2] *= v;
      A[A.length - 1][3] += row[2] * v;
      row[4] = row[3] ** 2;
    }
    return all(A);
  },
  rowGrownAfterItIsStored(x) {
    const A = [];
    for (let i = 0; i < x.length; i++) {
      const row = [x[i]];
      A.push(row);
      for (let j = 0; j < i; j++) row.push(row[j] * x[j]);
      A[0].push(row.at(-1) ** 2);
    }
    return all(A);
  },
  buckets(x) {
    const buckets = Array.from({ length: 20 }, () => []);
    for (const v of x) buckets[Math.floor(5 * (v + 1))].push(v * v);
    const last = buckets.find((bucket) => bucket.length > 0).pop();
    return all(buckets) * last;
  },
  rowReplacedWhileHeld(x) {
    const A = x.map((v) => x.map((w) => v * w));
    let total = 0;
    for (let i = 1; i < x.length; i++) {
      const old = A[i];
      A[i] = old.map((v, j) => Math.sin(v + A[i - 1][j]));
      old[0] *= 2;
      total += old[0] * A[i][0];
    }
    return total;
  },
  recordStoredTwice(x) {
    const first = [];
    const second = [];
    for (const v of x) {
      const record = { v, pair: [v, 1] };
      first.push(record);
      if (v > 0) second.push(record);
      record.v *= 2;
    }
    for (const record of second) record.pair[1] = record.v ** 2;
    return sum(first.map(({ v, pair }) => v * pair[1] + Number(second.includes(first[0]))));
  },
  recordFromBeforeTheLoop(x) {
    const shared = { v: 1 };
    const list = x.map(() => shared);
    list.forEach((record, i) => {
      record.v = Math.sin(record.v + x[i]);
    });
    return shared.v;
  },
  bestRecord(x) {
    const records = x.map((v) => ({ v, inner: { w: v * v } }));
    let best = records[0];
    for (const record of records) if (record.v > best.v) best = record;
    best.inner.w *= x[1];
    return sum(records.map(({ inner }) => inner.w)) * records.indexOf(best);
  },
  fieldReadBeforeItChanges(x) {
    const records = x.map((v) => ({ v }));
    let total = 0;
    for (const record of records) {
      const copy = { ...record };
      const { v } = record;
      record.v = 5;
      total += copy.v * v * record.v;
    }
    return total;
  },
  fieldsAddedAndDeleted(x) {
    const records = x.map((v) => ({ v, spare: 1 }));
    for (const record of records) {
      record.square = record.v ** 2;
      delete record.spare;
    }
    return sum(records.map((record) => record.square * Object.keys(record).length + (record.spare ?? 0)));
  },
  linkedRecords(x) {
    const nodes = [];
    for (let i = 0; i < x.length; i++) nodes.push({ v: x[i], before: i ? nodes[i - 1] : null });
    return sum(nodes.map(({ v, before }) => v * (before?.v ?? 1)));
  },
  gapsAndNulls(x) {
    const sparse = new Array(x.length).fill(null);
    let total = 0;
    for (let i = 0; i < x.length; i++) {
      total += sparse[Math.max(0, i - 1)] === undefined ? x[i] : (sparse[Math.max(0, i - 1)] ?? 2) ** 2;
      if (i % 3) sparse[i] = i % 2 ? x[i] : undefined;
    }
    return total + sum(x.map((_, i) => x[i + 2]).map((v) => v ?? 0));
  },
  partlyFilled(x) {
    const some = new Array(x.length);
    for (let i = 0; i < x.length; i++) if (x[i] > 0) some[i] = x[i];
    const early = new Array(x.length);
    let total = 0;
    for (let i = 0; i < x.length; i++) {
      early[i] = x[i];
      total += (early[i + 1] ?? 3) * (some[i] ?? 2) * x[i];
    }
    return total;
  },
  counters(x) {
    let even = 0;
    let down = x.length;
    let doubling = 1;
    let sometimes = 0;
    let total = 0;
    let i;
    for (i = 1; i < x.length; i += 2) {
      if (i > 2) even += 2;
      if (x[i] > 0) sometimes += i;
      doubling = (2 * doubling) % 5;
      total += x[even] * x[--down] * x[doubling] * x[sometimes % x.length];
    }
    return total * i + even * down * x[0];
  },
  hugeCounter(x) {
    let count = 1;
    let total = 0;
    for (let i = 0; i < 40; i++) {
      count += count + i;
      total += x[i % x.length] * Math.log(count);
    }
    return total;
  },
  changingStride(x) {
    let stride = 1;
    let total = 0;
    for (let i = 0; i < 8 * x.length; i += stride) {
      total += x[i % x.length] ** 2;
      if (i > 6) stride = 3;
    }
    return total;
  },
  scratchOverwritten(x) {
    const scratch = new Float64Array(x.length).fill(0.5);
    for (let sweep = 0; sweep < 6; sweep++)
      for (let i = 0; i < x.length; i++) {
        let dot = 0;
        for (let j = 0; j < x.length; j++) dot += (scratch[j] * x[(i + j) % x.length]) / x.length;
        if (dot > 0) scratch[i] = Math.cos(dot);
        else scratch[(i + 1) % x.length] += dot * scratch[i];
      }
    return sum(scratch);
  },
  viewsOfOneArray(x) {
    const flat = Float64Array.from([...x, ...x, ...x]);
    const parts = x.map((_, i) => flat.subarray(2 * i, 2 * i + 5));
    for (const part of parts) part[4] = part[0] * part[4] + part[2];
    return sum(flat);
  },
  capturedRowsAmongOwn(x) {
    const rows = x.map((v, i) => (i % 2 ? table[i % 40] : [v, v * v]));
    return all(rows) ** 2;
  },
  knownListChangedLater(x) {
    const weights = [1, 2, 3, 4, 5, 6];
    let total = 0;
    for (let i = 0; i < 5 * x.length; i++) {
      total += weights[i % 6] * x[i % x.length];
      weights[2] = Math.sin(total);
    }
    return total;
  },
  twoMatricesByTurns(x) {
    let u = x.map((v) => x.map((w) => v * w));
    let next = x.map(() => x.map(() => 0));
    for (let step = 0; step < 7; step++) {
      for (let i = 0; i < x.length; i++)
        for (let j = 0; j < x.length; j++) next[i][j] = Math.sin(u[j][i] + (u[i - 1]?.[j] ?? 0));
      [u, next] = [next, u];
    }
    return all(u) + next[1][2];
  },
  shrinking(x) {
    const rows = x.map((v) => x.map((w) => v + w));
    let total = 0;
    while (rows.length > 1) {
      const row = rows.shift();
      row.length = rows.length;
      total += sum(row) * rows[0].pop();
    }
    return total;
  },
};
