export { readSplines } from './read.js';
export { writeSplines } from './write.js';
