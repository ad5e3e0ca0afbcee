// What the command says of a mistake in the user's own file.
import { study } from 'pistou/fem';
import { expect, test } from 'vitest';
import { audit } from '../src/materials/audit/audit.js';
import { hyperelastic, viscosity } from '../laws/index.js';
import { folderWith, pistou } from './cli.js';

test('a study names a misspelt key', () => {
  const run = () => ({});
  expect(() => study({ description: '', params: {}, run })).toThrow(/"params". Known: description, parameters/);
  expect(() => study({ parameters: { kind: 'a' }, choices: { knd: ['a'] }, run })).toThrow(/"knd"/);
});

test('a TypeError in a study has its file and line, and a law that is called gets advice', () => {
  const source = `import { neoHooke } from 'pistou/laws';
    export default {
      run: () => neoHooke({ mu: 1 }),
    };`;
  const { status, stderr } = pistou(['run', 'mine.ts'], folderWith({ 'mine.ts': source }));
  expect(stderr).toMatch(/^Error: mine.ts:3: TypeError: .*withParameters\(neoHooke, .*PISTOU_DEBUG/);
  expect(status).toBe(1);
});

test.each([
  [hyperelastic({ parameters: {}, energy: (F) => F }), /energy must be a number.*returns a 3×3 matrix/],
  [viscosity({ parameters: {}, viscosity() {} }), /viscosity must be a number.*returns nothing/],
])('the audit of a law that returns no number says so, and passes nothing', (law, message) => {
  const { ok, checks } = audit(law);
  expect(ok).toBe(false);
  expect(checks.map((check) => check.ok)).toEqual([false]);
  expect(checks[0].message).toMatch(message);
});
