// Section forces, as the derivatives of the energy by the strains.
import { grad } from '../../../transforms/derivatives.js';
import { matmul, transpose } from '../../../transforms/math/tensor.js';
import { density, type Section, type Strains } from './energy.js';
import type { Jet } from './jets.js';

/** Per length, as 3 × 3 tensors tangent to the undeformed surface. */
export type Resultants = { membraneForce: number[][]; bendingMoment: number[][] };

export function resultants(strains: Strains, X: Jet, U: Jet, section: Section): Resultants {
  const { membrane, bending } = grad((e: ReturnType<Strains>) => density(() => e, X, U, section))(strains(X, U));
  const inSpace = (S: number[][]): number[][] => matmul(transpose([X[1], X[2]]), matmul(S, [X[1], X[2]]));
  return { membraneForce: inSpace(membrane), bendingMoment: inSpace(bending) };
}
