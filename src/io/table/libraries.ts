import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Loaded on first use: most runs read no table, and most tables need none of these. */
export const libraries = {
  chardet: (): typeof import('chardet') => require('chardet'),
  csv: (): typeof import('csv-parse/sync') => require('csv-parse/sync'),
  iconv: (): typeof import('iconv-lite') => require('iconv-lite'),
  xml: (): typeof import('fast-xml-parser') => require('fast-xml-parser'),
  zip: (): typeof import('fflate') => require('fflate'),
};
