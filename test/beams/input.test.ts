import { expect, test } from 'vitest';
import { circularSection, neoHooke } from '../../laws/index.js';
import { rectangleMesh } from '../../src/fem.js';
import { InputError } from '../../src/index.js';
import type { BeamStructure } from '../../src/physics.js';
import { arc, segment } from '../../src/splines.js';
import { cantilever, origin, twisted } from './structures.js';

const tip = [10, 0, 0];
const first = segment(origin, tip);
const pinned = ['x', 'y', 'z'] as const;

test.each<[Partial<BeamStructure>, RegExp]>([
  [{ degree: 2, method: 'primal' }, /primal method needs a whole degree from 3/],
  [{ degree: 1 }, /mixed method needs a whole degree from 2/],
  [{ members: twisted, degree: 2 }, /at least that of member 0, 3/],
  [{ members: [first, arc({ centre: [9, 0], to: 2 })] }, /continuity 1, but member 1 has 0/],
  [{ members: [first, { ...first, points: [tip, tip] }] }, /Member 1 has zero length/],
  [{ members: [first, segment([5, 0, 0], [5, 1, 0])] }, /member 1/],
  [{ members: rectangleMesh({ divisions: 1 }) }, /mesh of lines/],
  [{ members: [first, segment([0, 1, 0], [1, 1, 0], 'the brace')] }, /the brace touches no support/],
  [{ supports: [] }, /member 0 touches no support/],
  [{ supports: [{ at: () => true, fix: pinned }] }, /member 0 is free to turn about \(1, 0, 0\)/],
  [{ supports: [{ at: origin, fix: ['x', 'z', 'rx', 'ry', 'rz'] }] }, /free to slide along \(0, 1, 0\)/],
  [{ supports: [{ at: [1, 0, 0] }] }, /Support 0 is at no end.*member 0 at \(0, 0, 0\)/],
  [{ supports: [{ at: origin, rotation: [1, 0, 0] }], method: 'primal' }, /mixed method/],
  [{ supports: [{ at: origin }, { at: tip, fix: ['x'], displacement: [0, 1, 0] }] }, /does not fix/],
  [{ loads: [{ at: tip, force: [1, 0] }] }, /force of load 0 must be three/],
  [{ loads: [{ at: tip, torque: tip } as never] }, /torque/],
  [{ loads: [{ at: tip, moment: tip, couple: tip }] }, /"moment" or "couple", not both/],
  [{ loads: [{ along: 'all', force: () => tip } as never] }, /not a function.*"traction"/],
  [{ loads: [{ at: tip, traction: tip }] }, /traction cannot act at a joint/],
  [{ loads: [{ traction: () => [1, 0] }] }, /must return three numbers/],
  [{ supports: [{ at: origin, x: 0, fix: ['y'] }] }, /"x" or "fix", not both/],
  [{ supports: [{ at: origin }, { at: tip, rx: 1 }] }, /needs rx, ry and rz fixed/],
  [{ members: [first, segment([10.0001, 0, 0], [11, 0, 0])] }, /Close the gap or raise "tolerance"\.$/],
  [{ members: 'frame.msh' as never }, /readMesh/],
  [{ loads: [{ force: tip }] }, /either "at" or "along"/],
  [{ loads: [{ along: [1], force: tip }] }, /members 0 to 0/],
  [{ section: neoHooke }, /need a section law/],
  [{ axis2: [2, 0, 0] }, /across member 0/],
  [{ varying: { radius: {} } }, /radius/],
  [{ section: circularSection, varying: { radius: { degree: 1, value: ([x]) => 1 - x } } }, /member 0 must be above 0/],
  [{ periodicRotations: [[3, 0, 0]] }, /No two joints/],
])('bad input %#: $1', (changes, message) => {
  expect(() => cantilever({ elements: 2, ...changes })).toThrow(message);
  expect(() => cantilever({ elements: 2, ...changes })).toThrow(InputError);
});
