export { noteInput, readInput, writeAtomically } from './files.js';
export { writeGmsh } from './gmsh/write.js';
export { readMesh } from './read-mesh.js';
export { readTable } from './table/read.js';
export { column, completeRows, type Column, type Table, type TableOptions } from './table/table.js';
export { writeCsv } from './table/write.js';
export { seriesWriter, writeVtu, type SeriesWriter } from './vtu.js';
