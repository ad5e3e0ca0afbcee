/** The multi-indices whose entries sum to `total`, lexicographically descending. */
function withSum(dimension: number, total: number): number[][] {
  if (dimension === 0) return total === 0 ? [[]] : [];
  const indices: number[][] = [];
  for (let first = total; first >= 0; first--)
    for (const rest of withSum(dimension - 1, total - first)) indices.push([first, ...rest]);
  return indices;
}

/**
 * The partial derivatives up to `order`, each as its count per direction: by total order, then
 * lexicographically descending. In two dimensions: 00, 10, 01, 20, 11, 02, …
 */
export function multiIndices(dimension: number, order: number): number[][] {
  return Array.from({ length: order + 1 }, (_, total) => withSum(dimension, total)).flat();
}
