// A solid law as an Abaqus user material: the generated part, which knows nothing of Fortran's arguments.
import type { Numbers, Values } from '../../laws/parameters.js';
import { isSmallStrain, type SolidLaw, storedEnergy } from '../../laws/solid.js';
import { tangent } from '../../transforms/derive/tangent.js';
import { toC } from '../../transforms/emit/readable/c.js';
import type { Routine, Variable } from '../../transforms/emit/readable/routine.js';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { numberTree, type Tree } from '../../transforms/frontend/values/trees.js';
import { constant } from '../../transforms/intrinsics.js';
import { Builder } from '../../transforms/ir/builder.js';
import { finish } from '../../transforms/ir/finish.js';
import type { Node } from '../../transforms/ir/node.js';
import { prune } from '../../transforms/ir/prune.js';
import { inline } from '../../transforms/ir/replay.js';
import { add, det, identity, matmul, type Matrix, transpose } from '../../transforms/math/tensor.js';
import { settled } from '../../transforms/ties/settled.js';
import { labelsOf, packed, unpacked } from './kernel.js';
import { umatEntry, umatHeading } from './umat-entry.js';

/** Abaqus's order: 11, 22, 33, 12, 13, 23. Shear strains are engineering strains. */
const voigt = (A: Matrix): number[] => [A[0][0], A[1][1], A[2][2], A[0][1], A[0][2], A[1][2]];
const strainTensor = (e: number[]): Matrix => [
  [e[0], e[3] / 2, e[4] / 2],
  [e[3] / 2, e[1], e[5] / 2],
  [e[4] / 2, e[5] / 2, e[2]],
];
const byColumns = (a: number[]): Matrix => [0, 1, 2].map((i) => [a[i], a[i + 3], a[i + 6]]);

const isTriple = (value: Numbers): value is Numbers[] => Array.isArray(value) && value.length === 3;
const isTensor = (value: Numbers): value is Matrix =>
  isTriple(value) && value.every((row) => isTriple(row) && row.every((x) => typeof x === 'number'));

function rotated(value: Numbers, R: Matrix): Numbers {
  if (isTensor(value)) return matmul(matmul(R, value), transpose(R));
  return typeof value === 'number' ? value : value.map((item) => rotated(item, R));
}

/** Where the inputs of `pointFunction` start. The state comes last but for the parameters. */
const AT = { rate: 0, strain: 6, dfgrd1: 12, drot: 21, dtime: 30, statev: 31 };

/** The stress to differentiate, the Cauchy stress, J, the energy and the new state, as functions of a rate δD. */
function pointFunction(law: SolidLaw): (x: number[]) => number[] {
  const small = isSmallStrain(law);
  const virgin = packed(law.state);
  return (x) => {
    const D = strainTensor(x.slice(AT.rate, AT.strain));
    const given = small ? add(identity(3), strainTensor(x.slice(AT.strain))) : byColumns(x.slice(AT.dfgrd1));
    const F = add(given, small ? D : matmul(D, given));
    const J = small ? 1 : det(F);
    if (!(J > 0)) throw new Error('The element is inverted.');
    const p = unpacked(law.parameters, x, AT.statev + virgin.length);
    const stored = unpacked(
      law.state,
      virgin.map((start, k) => start + x[AT.statev + k]),
    );
    // Abaqus has already turned the strain by DROT, so the tensors that go with it must follow.
    const R = byColumns(x.slice(AT.drot));
    const before: Values = Object.fromEntries(
      Object.entries(stored).map(([name, value]) => [name, small ? rotated(value, R) : value]),
    );
    const { cauchy, state } = law.respond(F, before, p, x[AT.dtime]);
    const rest = [
      ...voigt(cauchy),
      J,
      storedEnergy(law, F, state, p) ?? 0,
      ...packed(state).map((value, k) => value - virgin[k]),
    ];
    return [...voigt(cauchy).map((stress) => J * stress), ...constant(rest)];
  };
}

const listTree = (items: Tree[]): Tree => ({ kind: 'list', type: 'Array', items });
const vector = (name: string, nodes: Node[]): Variable => ({ name, tree: listTree(nodes.map(numberTree)) });

/** The tangent is (1/J) ∂τ/∂D along F → (I + δD) F, where the Jaumann rate of the Kirchhoff stress τ is its plain rate. */
function routineFor(law: SolidLaw): Routine {
  const states = packed(law.state).length;
  const count = packed(law.parameters).length;
  const traced = traceNumbers(pointFunction(law), AT.statev + states + count, 1, true).fn;
  const { params } = traced;
  const b = new Builder();
  const withTangent = b.fn(params, () => {
    const units = [0, 1, 2, 3, 4, 5].map((j) => params.map((_, k) => (j === k ? b.constant(1) : undefined)));
    const { values, derivatives } = tangent(b, traced, params, units);
    const columns = derivatives.flatMap((column) => units.map((_, i) => b.make('div', column[i] ?? 0, values[12])));
    return [...values.slice(6, 12), ...columns, ...values.slice(13)];
  });
  const values = withTangent.results.map((_, k) => k);
  const derivatives = [values.splice(6, 36)];
  const whole = settled(prune(withTangent), params.slice(0, AT.strain), { values, derivatives });
  const atRest = params.map((param, k) => (k < AT.strain ? b.constant(0) : param));
  const fn = finish(b.fn(params.slice(AT.strain), () => inline(b, whole, atRest)));
  const { results } = fn;
  return {
    name: 'respond',
    comment: [`The law ${law.name} with its tangent, by columns.`],
    fn,
    inputs: [
      vector('strain', params.slice(AT.strain, AT.dfgrd1)),
      vector('dfgrd1', params.slice(AT.dfgrd1, AT.drot)),
      vector('drot', params.slice(AT.drot, AT.dtime)),
      { name: 'dtime', tree: numberTree(params[AT.dtime]) },
      vector('statev', params.slice(AT.statev, AT.statev + states)),
      vector('props', params.slice(AT.statev + states)),
    ],
    outputs: [vector('results', results)],
  };
}

export function umatOf(law: SolidLaw): { code: string; props: string[]; statev: string[] } {
  const code = [umatHeading(law), toC(routineFor(law), 'static '), umatEntry(law)].join('\n');
  return { code, props: labelsOf(law.parameters), statev: labelsOf(law.state) };
}
