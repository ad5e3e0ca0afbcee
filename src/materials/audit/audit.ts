import type { Law } from '../../../laws/law.js';
import { isSolid } from '../../../laws/solid.js';
import { withSteadyScopes } from '../../../transforms/frontend/scopes.js';
import { auditSection } from './section.js';
import { shapeFault } from './shape.js';
import { auditSolid } from './solid.js';
import { auditTransport } from './transport.js';
import type { Audit } from './verdict.js';
import { auditViscoelastic } from './viscoelastic.js';

function findingsOf(law: Law): Omit<Audit, 'ok'> {
  if (isSolid(law)) return auditSolid(law);
  if (law.kind === 'section') return auditSection(law);
  if (law.kind === 'viscoelastic') return auditViscoelastic(law);
  return auditTransport(law);
}

/** Checks a law's derivatives and physics, at its default parameters. */
export function audit(law: Law): Audit {
  const misshapen = shapeFault(law);
  if (misshapen) return { ok: false, checks: [misshapen], warnings: [] };
  const { checks, warnings } = withSteadyScopes(() => findingsOf(law));
  return { ok: checks.every(({ ok }) => ok), checks, warnings };
}
