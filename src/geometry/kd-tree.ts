// Nearest neighbours and range searches by a k-d tree. Each branch keeps the box around its points, which prunes well
// even where the data lie on a thin curve and the query is far from it.
const LEAF = 12;

interface Branch {
  from: number;
  to: number;
  low: number[];
  high: number[];
  halves?: [Branch, Branch];
}

/** Hoare's selection: afterwards no key before `middle` exceeds one after it. */
function partition(order: Int32Array, keys: Float64Array, from: number, to: number, middle: number): void {
  for (let left = from, right = to - 1; left < right;) {
    const pivot = keys[order[(left + right) >> 1]];
    let i = left;
    let j = right;
    while (i <= j) {
      while (keys[order[i]] < pivot) i++;
      while (keys[order[j]] > pivot) j--;
      if (i > j) break;
      const moved = order[i];
      order[i++] = order[j];
      order[j--] = moved;
    }
    if (middle <= j) right = j;
    else if (middle >= i) left = i;
    else return;
  }
}

/** `axes` holds the coordinates by axis, and a branch has the points `order[from]` to `order[to − 1]`. */
function buildTree(points: readonly number[][]): { axes: Float64Array[]; order: Int32Array; root: Branch } {
  const axes = points[0].map((_, axis) => Float64Array.from(points, (point) => point[axis]));
  const order = Int32Array.from(points.keys());

  function branch(from: number, to: number): Branch {
    const low = axes.map(() => Infinity);
    const high = axes.map(() => -Infinity);
    axes.forEach((keys, axis) => {
      for (let k = from; k < to; k++) {
        low[axis] = Math.min(low[axis], keys[order[k]]);
        high[axis] = Math.max(high[axis], keys[order[k]]);
      }
    });
    if (to - from <= LEAF) return { from, to, low, high };
    const widths = high.map((x, axis) => x - low[axis]);
    const middle = (from + to) >> 1;
    partition(order, axes[widths.indexOf(Math.max(...widths))], from, to, middle);
    return { from, to, low, high, halves: [branch(from, middle), branch(middle, to)] };
  }
  return { axes, order, root: branch(0, points.length) };
}

/** Returns a search for the indices of the points that lie in the box from `low` to `high`, ascending. */
export function rangeSearch(points: readonly number[][]): (low: number[], high: number[]) => number[] {
  const { axes, order, root } = buildTree(points);
  return (low, high) => {
    const found: number[] = [];
    const isInside = (index: number): boolean =>
      axes.every((keys, axis) => keys[index] >= low[axis] && keys[index] <= high[axis]);
    function visit(branch: Branch): void {
      if (axes.some((_, axis) => branch.high[axis] < low[axis] || branch.low[axis] > high[axis])) return;
      if (branch.halves) branch.halves.forEach(visit);
      else found.push(...order.subarray(branch.from, branch.to).filter(isInside));
    }
    visit(root);
    return found.sort((a, b) => a - b);
  };
}

/** Returns a search for the indices of the `count` points nearest to `x`, in no order. */
export function kdTree(points: readonly number[][]): (x: readonly number[], count: number) => number[] {
  const { axes, order, root } = buildTree(points);
  return (x, count) => {
    // A heap with the farthest of the nearest on top.
    const found = new Array<number>(count).fill(0);
    const distances = new Array<number>(count).fill(Infinity);
    function replaceFarthest(index: number, distance: number): void {
      let at = 0;
      for (let child = 1; child < count; child = 2 * at + 1) {
        if (child + 1 < count && distances[child + 1] > distances[child]) child++;
        if (distances[child] <= distance) break;
        found[at] = found[child];
        distances[at] = distances[child];
        at = child;
      }
      found[at] = index;
      distances[at] = distance;
    }
    function gap({ low, high }: Branch): number {
      let sum = 0;
      for (let axis = 0; axis < x.length; axis++) sum += Math.max(0, low[axis] - x[axis], x[axis] - high[axis]) ** 2;
      return sum;
    }
    function visit({ from, to, halves }: Branch): void {
      if (halves) {
        const first = gap(halves[0]);
        const second = gap(halves[1]);
        const near = first <= second ? 0 : 1;
        if (Math.min(first, second) < distances[0]) visit(halves[near]);
        if (Math.max(first, second) < distances[0]) visit(halves[1 - near]);
        return;
      }
      for (let k = from; k < to; k++) {
        let sum = 0;
        for (let axis = 0; axis < x.length; axis++) sum += (axes[axis][order[k]] - x[axis]) ** 2;
        if (sum < distances[0]) replaceFarthest(order[k], sum);
      }
    }
    visit(root);
    return found;
  };
}
