/** Numbers as base64 Float32: component c is `offset[c] + scale[c] · stored`. */
export interface Packed {
  data: string;
  offset: number[];
  scale: number[];
}

const encode = ({ buffer }: Float32Array | Int32Array) => Buffer.from(buffer).toString('base64');

function decode(data: string): ArrayBuffer {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/**
 * The values at `nodes`. Each component is stored relative to its own range: Float32 alone would flatten a small part
 * far from the origin, or a temperature of 300 ± 10⁻⁶. Infinities become NaN.
 */
export function pack(values: Float64Array, components: number, nodes: Int32Array): Packed {
  const stored = new Float32Array(nodes.length * components);
  const offset: number[] = [];
  const scale: number[] = [];
  for (let c = 0; c < components; c++) {
    let low = Infinity;
    let high = -Infinity;
    for (const node of nodes) {
      const value = values[node * components + c];
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    offset[c] = low <= high ? low / 2 + high / 2 : 0;
    scale[c] = low < high ? high / 2 - low / 2 : 1;
    for (let i = 0; i < nodes.length; i++) {
      const value = values[nodes[i] * components + c];
      stored[i * components + c] = Number.isFinite(value) ? (value - offset[c]) / scale[c] : NaN;
    }
  }
  return { data: encode(stored), offset, scale };
}

export function unpack({ data, offset, scale }: Packed): Float64Array {
  const values = new Float64Array(new Float32Array(decode(data)));
  for (let i = 0; i < values.length; i++) values[i] = offset[i % offset.length] + scale[i % scale.length] * values[i];
  return values;
}

export const packIndices = (indices: Int32Array): string => encode(indices.slice());

export const unpackIndices = (data: string): Int32Array => new Int32Array(decode(data));
