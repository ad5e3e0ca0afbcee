// The two solves with a smooth material: ordinary finite elements, and the approximate problem of Gebhardt et al.
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { Problem } from '../../assembly/problem.js';
import { contextFor, runIn } from '../../solvers/context.js';
import { solveIn } from '../../solvers/stepping.js';
import { metricOf, type Range } from './data.js';
import { type Equilibrium, equilibriumOf, type Formulation } from './equilibrium.js';
import { hasOnePointEach, lagrangianOf, type Pair } from './lagrangian.js';
import { formsOf, type Manifold, stiffnessAtRest } from './manifold.js';
import { checkArguments, type Stepping, steppingOptions, type WeightedOptions, weightedOptions } from './options.js';
import { energyTerms, fieldsOf, type Local, staticsOf, supportsOf, weakTerms, type Work } from './statics.js';
import { type Structure } from './structure.js';

function solved(structure: Structure, formulation: Formulation, options: Stepping, range?: Range): Equilibrium {
  return runIn(contextFor(options), (context) => {
    const solution = solveIn(context, formulation.problem, options);
    return equilibriumOf(context, structure, formulation, solution, range);
  });
}

/** Ordinary finite elements. Where the law does not give the stress, each point solves for it. */
export function solveWithLaw(structure: Structure, law: Manifold, options: Stepping = {}): Equilibrium {
  checkArguments('solveWithLaw', structure, steppingOptions, options);
  const { stress, range } = formsOf(law, structure.strains);
  const { strain, virtualStrain, external } = staticsOf(structure);
  const density: Work['density'] = (fields, m) =>
    fields.area.value[0] * dot(stress(strain(fields)), virtualStrain(fields, m));
  const formulation: Formulation = {
    problem: new Problem({
      fields: fieldsOf(structure),
      terms: weakTerms([{ on: structure.points, density }, ...external]),
      prescribed: supportsOf(structure),
    }),
    pair: (fields) => ({ strain: strain(fields), stress: stress(strain(fields)) }),
  };
  return solved(structure, formulation, options, range);
}

/** The compatible, balanced state nearest to a manifold. The Lagrangian is eq. 30, integrated over the structure. */
export function solveOnManifold(structure: Structure, manifold: Manifold, options: WeightedOptions = {}): Equilibrium {
  checkArguments('solveOnManifold', structure, weightedOptions, options);
  if (!hasOnePointEach(structure))
    throw new InputError('This needs one material point in each element. Use linear simplices, or solveWithLaw.');
  const { g, range } = formsOf(manifold, structure.strains);
  const { weight = stiffnessAtRest(g, structure.strains), ...steps } = options;
  const { fields, local, external, pair, density } = lagrangianOf(
    structure,
    metricOf(weight, structure.strains),
    false,
  );
  const dataOf = ({ eData, sData }: Local): Pair => ({ strain: eData.value, stress: sData.value });
  const lagrangian: Work['density'] = (own, m) =>
    density(own, m, dataOf(own)) + own.area.value[0] * dot(own.xi.value, g(own.eData.value, own.sData.value));
  const formulation: Formulation = {
    problem: new Problem({
      fields: { ...fields, eData: local, sData: local, xi: local },
      terms: energyTerms([{ on: structure.points, density: lagrangian }, ...external]),
      prescribed: supportsOf(structure, 'm'),
    }),
    pair: (own) => pair(own, dataOf(own)),
  };
  return solved(structure, formulation, steps, range);
}
