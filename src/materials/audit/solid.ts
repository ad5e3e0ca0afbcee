// The audit of a solid law. Tolerances are relative to its own stiffness, so that units do not matter.
import type { Values } from '../../../laws/parameters.js';
import { isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { jacobian } from '../../../transforms/derivatives.js';
import { add, identity, matmul, type Matrix, skew, transpose } from '../../../transforms/math/tensor.js';
import type { CheckOptions } from '../../../transforms/verify/check.js';
import { packed } from '../kernel.js';
import { dissipationVerdict } from './dissipation.js';
import { stabilityWarnings } from './stability.js';
import { distance, isSwitch, ROTATION, sizeOf, type SolidTrial, trialsOf, virginTangent } from './states.js';
import { type Audit, derivativeVerdict, short, verdict, type Verdict } from './verdict.js';

const TOLERANCE = 1e-8;
/** Of the stiffness: what rounding F to double precision does to the stress, with a wide margin. */
const ROUNDING = 1e-12;

function finiteVerdict(law: SolidLaw, trials: SolidTrial[], tangentAt: (trial: SolidTrial) => Matrix[][]): Verdict {
  const faultAt = (trial: SolidTrial): string | undefined => {
    if (law.kind === 'hyperelastic' && !Number.isFinite(law.energy(trial.F, law.parameters)))
      return 'The energy is not a finite number.';
    const { P, state } = law.respond(trial.F, trial.before, law.parameters, 1);
    if (!Number.isFinite(sizeOf(P))) return 'The stress is not finite.';
    const after = packed(state);
    const before = packed(trial.before);
    if (after.length !== before.length || !after.every(Number.isFinite))
      return 'The update must return every internal variable, finite and in its initial shape.';
    return Number.isFinite(sizeOf(tangentAt(trial)))
      ? undefined
      : 'The tangent is not finite. Look for a root or a power of zero.';
  };
  return verdict('finite values', trials, faultAt, () => 'Stress and tangent are finite.');
}

function referenceVerdict(law: SolidLaw, rest: SolidTrial): Verdict {
  const faultAt = (): string | undefined => {
    const { P } = law.respond(identity(3), law.state, law.parameters, 1);
    if (sizeOf(P) <= ROUNDING * sizeOf(virginTangent(law))) return undefined;
    return `The law is prestressed: the undeformed state has the stress [${P.map((row) => row.map(short).join(' ')).join('; ')}], not zero.`;
  };
  return verdict('stress-free reference', [rest], faultAt, () => 'The undeformed state has no stress.');
}

function objectivityVerdict(law: SolidLaw, trials: SolidTrial[]): Verdict {
  const small = isSmallStrain(law);
  const floor = ROUNDING * sizeOf(virginTangent(law));
  const faultAt = ({ F, before }: SolidTrial): string | undefined => {
    // The rotation is a step of its own, which a law that integrates rates must pass too.
    const { state } = law.respond(F, before, law.parameters, 1);
    const { P, cauchy } = law.respond(F, state, law.parameters, 1);
    const turned = law.respond(
      small ? add(F, skew([0.004, -0.007, 0.005])) : matmul(ROTATION, F),
      state,
      law.parameters,
      1,
    ).P;
    const change = distance(turned, small ? P : matmul(ROTATION, P));
    if (!(change <= TOLERANCE * sizeOf(P) + floor))
      return `The law is frame-dependent, not objective: ${small ? 'an infinitesimal' : 'a rigid'} rotation changes a stress of size ${short(sizeOf(P))} by ${short(change)}. ${small ? 'Use smallStrain(F).' : "Use F through FᵀF or its invariants, or declare kinematics: 'small'."}`;
    return distance(cauchy, transpose(cauchy)) <= TOLERANCE * sizeOf(cauchy) + floor
      ? undefined
      : 'The Cauchy stress is not symmetric, so moments do not balance.';
  };
  return verdict(
    'objectivity',
    trials,
    faultAt,
    () => `The stress follows ${small ? 'infinitesimal' : 'rigid'} rotations.`,
  );
}

function symmetryVerdict(law: SolidLaw, trials: SolidTrial[], tangentAt: (trial: SolidTrial) => Matrix[][]): Verdict {
  let worst = 0;
  const faultAt = (trial: SolidTrial): string | undefined => {
    const A = tangentAt(trial)
      .flat()
      .map((block) => block.flat());
    const asymmetry = distance(A, transpose(A)) / (sizeOf(A) || 1);
    worst = Math.max(worst, asymmetry);
    if (!law.symmetric || asymmetry <= TOLERANCE) return undefined;
    return `The tangent is not symmetric: it differs from its transpose by ${short(asymmetry)} of its size.${law.kind === 'inelastic' ? ' Remove symmetric: true.' : ''}`;
  };
  const passed = (): string =>
    law.symmetric
      ? 'The tangent is symmetric.'
      : `Not claimed. The tangent is ${worst > TOLERANCE ? 'not symmetric' : 'symmetric at these states'}.`;
  return verdict('tangent symmetry', trials, faultAt, passed);
}

export function auditSolid(law: SolidLaw): Omit<Audit, 'ok'> {
  const { respond, parameters } = law;
  const firstPiola = (F: Matrix, state: Values, p: Values): Matrix => respond(F, state, p, 1).P;
  // Not the Hessian, which is symmetric by construction.
  const slopes = jacobian(firstPiola);
  const tangentAt = ({ F, before }: SolidTrial): Matrix[][] => slopes(F, before, parameters);
  const trials = trialsOf(law);

  const calls = (trial: SolidTrial): [unknown[], CheckOptions][] => {
    const args = law.kind === 'hyperelastic' ? [trial.F, parameters] : [trial.F, trial.before, parameters];
    const inParameters = trial === trials.at(-1) && packed(parameters).length > 0;
    return inParameters
      ? [
          [args, {}],
          [args, { wrt: args.length - 1, order: 1 }],
        ]
      : [[args, {}]];
  };
  const f = law.kind === 'hyperelastic' ? law.energy : firstPiola;
  const derivatives = derivativeVerdict(f, trials, calls, ({ F }) => isSwitch(law, F));
  const finite = finiteVerdict(law, trials, tangentAt);
  if (!finite.ok) return { checks: [finite, derivatives], warnings: [] };
  const checks = [
    finite,
    derivatives,
    referenceVerdict(law, trials[0]),
    objectivityVerdict(law, trials.toReversed()),
    symmetryVerdict(law, trials, tangentAt),
  ];
  if (law.kind === 'inelastic') checks.push(dissipationVerdict(law));
  return { checks, warnings: checks.every(({ ok }) => ok) ? stabilityWarnings(law) : [] };
}
