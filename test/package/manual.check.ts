// Every code block of the manual, against the installed package: type-checked strictly, then run.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { missing } from '../requires.js';
import { hasMpi } from '../scale/mpi.js';
import { root } from './install.js';
import { writeSamples } from './samples.js';

const project = inject('project');
const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const folderOf = (page) => join(project, 'manual', page.replace(/\W/g, '-'));

/** A block is saved under the name after its language, or in a comment on its first line. */
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w*) ?(\S*)\n(.*?)^```/gms)].map(([, language, name, code], k) => ({
    language,
    code,
    file: name || (/^\/\/ ([\w-]+\.ts)/.exec(code)?.[1] ?? `block-${k}.${language}`),
  }));

const env = {
  ...process.env,
  PATH: join(project, 'node_modules/.bin') + delimiter + process.env.PATH,
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  OMPI_MCA_mpi_yield_when_idle: '1',
};
const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e9 }).catch((error) => {
    throw new Error(error.message + error.stdout);
  });

/** What a page promises of its output. */
const promised = {
  'docs/tutorial-law.md': [/mu +0\.(39|40)/, /b +0\.0(49|50)/, /kappa/],
  'docs/tutorial-equation.md': [/agrees with finite differences/, /order +(2\.9|3\.0)/, /order +(1\.9|2\.0)/],
  'docs/tutorial-shape.md': [/order +(1\.9|2\.0)/],
  'docs/verification.md': [/^false .*finite differences give 3/m],
};

beforeAll(async () => {
  const [gent] = blocksOf('README.md').filter(({ file }) => file === 'gent.ts');
  for (const page of pages) {
    const folder = folderOf(page);
    mkdirSync(folder, { recursive: true });
    if (page.includes('tutorial')) symlinkSync(join(project, 'node_modules'), join(folder, 'node_modules'));
    else writeSamples(folder);
    for (const { file, code } of [gent, ...blocksOf(page)]) writeFileSync(join(folder, file), code);
  }
  const compilerOptions = {
    strict: true,
    target: 'ES2023',
    module: 'NodeNext',
    types: ['node'],
    rootDir: 'manual',
    outDir: 'built',
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['manual'] }));
  await run(project, join(root, 'node_modules/.bin/tsc'));
});

describe.concurrent('the blocks of', () => {
  for (const page of pages) {
    // `.ci/run` itself runs the commands that start with `npm ci`.
    const blocks = blocksOf(page).filter(
      ({ language, code }) => /^(ts|sh)$/.test(language) && !code.startsWith('npm ci'),
    );
    if (!blocks.length) continue;
    const needsMpi = blocks.some(({ code }) => code.includes('mpirun'));
    test.skipIf(needsMpi && missing(hasMpi))(page, async () => {
      const folder = folderOf(page);
      const built = (file) => join(folder.replace('manual', 'built'), file.replace(/ts$/, 'js'));
      let printed = '';
      for (const { language, file } of blocks) {
        const command = language === 'ts' ? [process.execPath, built(file)] : ['bash', '-e', file];
        printed += (await run(folder, ...command)).stdout;
      }
      expect(printed).not.toMatch(/\bNaN\b|\bundefined\b/);
      for (const pattern of promised[page] ?? []) expect(printed).toMatch(pattern);
    });
  }
});

test('every link leads to a file and a heading, and the README lists every page', () => {
  const anchors = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, file, anchor] of textOf(page).matchAll(/\]\(([\w./-]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(join(root, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchors(target), `${page}: ${link}`).toContain(anchor);
    }
    if (page !== 'README.md') expect(textOf('README.md')).toContain(`(${page})`);
  }
});
