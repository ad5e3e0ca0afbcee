import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cellCount } from '../src/geometry/cells.js';
import { boxMesh } from '../src/geometry/generate.js';
import { makeGroup } from '../src/geometry/groups.js';
import { writeGmsh } from '../src/io/gmsh/write.js';
import { readMesh } from '../src/io/read-mesh.js';

/** The least time of three runs, in seconds. */
function seconds(work: () => unknown): number {
  const times = [0, 1, 2].map(() => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

/** Times the reading of binary MSH 4.1 meshes of tetrahedra, with a group of all cells and groups of their boundary. */
export default async function (): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'pistou-bench-'));
  try {
    const [small, large] = [
      [26, 26, 25],
      [56, 55, 55],
    ].map((divisions) => {
      const mesh = boxMesh({ divisions, cell: 'tet' });
      const cells = cellCount(mesh);
      mesh.groups.set('body', makeGroup(mesh, { cells: Int32Array.from({ length: cells }, (_, cell) => cell) }));
      const path = join(folder, `${cells}.msh`);
      writeGmsh(path, mesh, { binary: true });
      const time = seconds(() => readMesh(path));
      const bytesAlone = seconds(() => readFileSync(path));
      console.log(`read ${cells} tetrahedra: ${time.toFixed(2)} s (the bytes alone: ${bytesAlone.toFixed(3)} s)`);
      return { time, perCell: time / cells };
    });
    const growth = large.perCell / small.perCell;
    console.log(`time per cell, large mesh / small mesh: ${growth.toFixed(2)} (1 is linear)`);
    console.log(`a million cells in under 3 s: ${large.time < 3 ? 'yes' : 'NO'}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
