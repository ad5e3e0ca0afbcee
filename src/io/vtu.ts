import { endianness } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { nodeCount } from '../geometry/cells.js';
import { aMesh, type Mesh } from '../geometry/mesh.js';
import type { Frame, NodalField } from '../geometry/picture.js';
import { writeAtomically } from './files.js';
import { vtkCells } from './vtk-cells.js';
import { escapeXml } from './xml.js';

const header = (type: string) =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" ` +
  `byte_order="${endianness() === 'LE' ? 'Little' : 'Big'}Endian" header_type="UInt64">\n<${type}>\n`;

function typeName(values: Float64Array | Int32Array | Uint8Array): string {
  if (values instanceof Float64Array) return 'Float64';
  return values instanceof Int32Array ? 'Int32' : 'UInt8';
}

/** Base64 of the byte count and the bytes. Unlike VTK's text form, it carries NaN and infinities. */
function dataArray(name: string, components: number, values: Float64Array | Int32Array | Uint8Array): string[] {
  const type = typeName(values);
  const count = BigUint64Array.of(BigInt(values.byteLength));
  const bytes = Buffer.concat(
    [count, values].map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength)),
  );
  const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
  const parts = [`<DataArray type="${type}" Name="${escapeXml(name)}"${width} format="binary">`];
  // In pieces, since the length of a string is limited. Three bytes make a whole group of base64.
  const piece = 3 << 20;
  for (let at = 0; at < bytes.length; at += piece) parts.push(bytes.toString('base64', at, at + piece));
  return [...parts, '</DataArray>\n'];
}

export const aNodalField = is.made<NodalField>(
  'a nodal field, { components, values }',
  (value) => typeof value.components === 'number' && typeof value.values === 'object',
);

/** Writes a mesh and nodal fields for ParaView. Plane vectors gain a zero z, so that they can warp the mesh. */
export function writeVtu(path: string, mesh: Mesh, fields: Record<string, NodalField> = {}): void {
  is.check(is.text, path, 'The path of writeVtu');
  is.check(aMesh, mesh, 'The second argument of writeVtu');
  is.check(is.dictionary(aNodalField), fields, 'The fields of writeVtu');
  const { connectivity, offsets, types, pointCount, atPoints } = vtkCells(mesh);
  const pointData = Object.entries(fields).flatMap(([name, field]) => {
    const { components, values } = field;
    if (values.length !== components * nodeCount(mesh))
      throw new InputError(
        `Field "${name}" has ${values.length} values, not ${components} for each of ${nodeCount(mesh)} nodes.`,
      );
    const width = components === 2 || name === 'displacement' ? Math.max(3, components) : components;
    return dataArray(name, width, atPoints(field, width));
  });
  const parts = [
    header('UnstructuredGrid'),
    `<Piece NumberOfPoints="${pointCount}" NumberOfCells="${types.length}">\n`,
    `<PointData${'displacement' in fields ? ' Vectors="displacement"' : ''}>\n`,
    ...pointData,
    '</PointData>\n<Points>\n',
    ...dataArray('Points', 3, atPoints({ components: mesh.dimension, values: mesh.coordinates }, 3)),
    '</Points>\n<Cells>\n',
    ...dataArray('connectivity', 1, connectivity),
    ...dataArray('offsets', 1, offsets),
    ...dataArray('types', 1, types),
    '</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n',
  ];
  writeAtomically(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
}

/** Lists the files of a time series, each relative to the folder of `path`. */
function writePvd(path: string, steps: { time: number; file: string }[]): void {
  const entries = steps.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`);
  writeAtomically(path, `${header('Collection')}${entries.join('')}</Collection>\n</VTKFile>\n`);
}

export interface SeriesWriter {
  /** The PVD file, which exists from the first step on. */
  path: string;
  /** Writes a step, on the frame's own mesh if it has one, and returns the path of its VTU file. */
  add(mesh: Mesh, frame: Frame): string;
}

/** Writes `name_0000.vtu`, … and keeps `name.pvd` up to date, so that an interrupted run keeps its steps. */
export function seriesWriter(folder: string, name: string): SeriesWriter {
  const stem = name.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_');
  const path = join(folder, `${stem}.pvd`);
  const frames: { time: number; file: string }[] = [];
  return {
    path,
    add(mesh, { time, fields, mesh: own }) {
      const file = `${stem}_${String(frames.length).padStart(4, '0')}.vtu`;
      writeVtu(join(folder, file), own ?? mesh, fields);
      frames.push({ time, file });
      // ParaView sorts steps by time. Where the load turns back, the step's number keeps them in order.
      const increasing = frames.every(({ time }, k) => k === 0 || time > frames[k - 1].time);
      writePvd(path, increasing ? frames : frames.map(({ file }, k) => ({ time: k, file })));
      return join(folder, file);
    },
  };
}
