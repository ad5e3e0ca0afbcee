import { get, i32, set, type Code } from '../../../transforms/emit/wasm/instructions.js';
import type { NewLocal } from '../../../transforms/emit/wasm/module.js';

/** Defines a function of `count` integers, and returns its index. */
export type Define = (name: string, count: number, build: (params: number[], local: NewLocal) => Code) => number;

export const int = i32.const;
export const bytes = (count: Code): Code => i32.shl(count, int(3));
export const toBytes = (...locals: number[]): Code => locals.map((local) => set(local, bytes(get(local))));
export const plus = (a: number, b: number): Code => i32.add(get(a), get(b));
export const product = (a: number, b: number): Code => i32.mul(get(a), get(b));
export const move = (local: number, step: Code): Code => set(local, i32.add(get(local), step));
export const many = (local: NewLocal, type: 'i32' | 'v128', count: number): number[] =>
  Array.from({ length: count }, () => local(type));
export const FOUR = [0, 1, 2, 3];
