import type { Law } from '../../../laws/law.js';
import { isSolid } from '../../../laws/solid.js';
import { withSteadyScopes } from '../../../transforms/frontend/scopes.js';
import { auditSection } from './section.js';
import { auditSolid } from './solid.js';
import { auditTransport } from './transport.js';
import type { Audit } from './verdict.js';
import { auditViscoelastic } from './viscoelastic.js';

/** Checks a law's derivatives and physics, at its default parameters. */
export function audit(law: Law): Audit {
  const { checks, warnings } = withSteadyScopes(() =>
    isSolid(law)
      ? auditSolid(law)
      : law.kind === 'section'
        ? auditSection(law)
        : law.kind === 'viscoelastic'
          ? auditViscoelastic(law)
          : auditTransport(law),
  );
  return { ok: checks.every(({ ok }) => ok), checks, warnings };
}
