// A plastic bar that is bent, with steps that must be cut, and then unloaded; and a body that cools.
import { add, ddot, dot, identity } from 'pistou';
import {
  boxMesh,
  integrate,
  lagrange,
  probe,
  problem,
  reaction,
  sample,
  solve,
  study,
  transient,
  view,
} from 'pistou/fem';
import { vonMises } from 'pistou/laws';

const respond = (u, at) => vonMises.respond(add(identity(3), u.grad), at.state, at.parameters, 0);

export default study({
  description: 'Several solves, with point variables.',
  parameters: { n: 6, yieldStress: 250, pauseAt: 0 },
  run({ n, yieldStress, pauseAt }, host) {
    const space = lagrange(boxMesh({ divisions: [n, 2, 2], size: [3, 1, 1] }));
    const term = {
      state: vonMises.state,
      symmetric: true,
      weak: ({ u }, { u: v }, at) => ddot(respond(u, at).P, v.grad),
      update: ({ u }, at) => respond(u, at).state,
    };
    const bar = problem({
      fields: { u: { space, components: 3 } },
      parameters: { ...vonMises.parameters, yieldStress },
      terms: [term, { on: 'right', energy: ({ u }, { load }) => -40 * load * u.value[1] }],
      prescribed: [
        { field: 'u', on: 'left' },
        { field: 'u', on: 'back', components: [2] },
      ],
    });
    const stress = ({ u }, at) => ({ stress: respond(u, at).P[0][0] });
    const x = [];
    const y = [];
    host.curve({ title: 'Tip', x: { label: 'load' }, y: { label: 'tip' }, series: [{ name: 'tip', x, y }] });
    const tip = ({ u }) => u.value[1];
    function onStep(state) {
      x.push(state.load);
      y.push(probe(bar, state, [3, 0.5, 0.5], tip));
      host.show(() => view(bar, state, [{ term, values: stress }]));
      if (x.length !== pauseAt) return;
      console.error('paused');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100_000);
    }
    const bent = solve(bar, { steps: 2, maxIterations: 4, onStep });
    const { state, iterations } = solve(bar, { from: bent.state, load: 0, steps: 2, onStep });

    const body = transient({
      fields: { T: { space, order: 1, initial: ([s]) => s } },
      terms: [{ weak: ({ T }, { T: v }) => (T.rate.value + T.grad[1]) * v.value + dot(T.grad, v.grad) }],
      prescribed: [{ field: 'T', on: 'left' }],
    });
    return {
      loads: x,
      tips: y,
      iterations: bent.iterations + iterations,
      reaction: reaction(bar, bent.state, { field: 'u', on: 'left' }),
      stresses: sample(bar, state, stress, { term }).map((point) => point.stress),
      nodal: [...view(bar, state, [{ term, values: stress }]).frame.fields.stress.values],
      heat: integrate(body, solve(body, { steps: 2 }).state, ({ T }) => T.value),
    };
  },
});
