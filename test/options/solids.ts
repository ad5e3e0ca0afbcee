import { rectangleMesh } from 'pistou/fem';
import { linearElastic } from 'pistou/laws';
import { solid } from 'pistou/physics';

const body = { mesh: rectangleMesh({ divisions: 1 }), law: linearElastic };

export const calls = {
  'pistou/physics solid': (extra) => solid({ ...body, ...extra }),
  'pistou/physics solid supports': (extra) => solid({ ...body, supports: [{ on: 'left', ...extra }] }),
  'pistou/physics solid loads': (extra) => solid({ ...body, loads: [{ on: 'left', pressure: 1, ...extra }] }),
  'pistou/physics solid contact': (extra) => solid({ ...body, contact: [{ on: 'left', distance: () => 1, ...extra }] }),
};
