// What users may rely on. A line of interface.txt may be added, with `--update`, but never removed.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, inject, test } from 'vitest';
import { optionKeys } from './option-keys.js';

const project = inject('project');
const installed = join(project, 'node_modules/pistou');
const entries = Object.entries(JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8')).exports).flatMap(
  ([path, { types }]) => (types ? [{ name: join('pistou', path), file: join(installed, types) }] : []),
);
const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: 'utf8' });
const pistou = (...args) => node('node_modules/.bin/pistou', ...args);

const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const exported = entries.flatMap(({ name, file }) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map((symbol) => ({
    name: `${name} ${symbol.name}`,
    symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  })),
);

const keyed = exported.map(({ name, symbol }) => ({ name, keys: optionKeys(checker, symbol) }));

test('the exports, their options, the commands, flags and examples are those of the listing', async () => {
  const exports = exported.map(
    ({ name, symbol }) => `import ${name}${symbol.flags & ts.SymbolFlags.Value ? '' : ' (type)'}`,
  );
  const commands = [
    ...pistou('--help')
      .split('Commands:')[1]
      .split('\n\n')[0]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ];
  const flags = commands.flatMap(([, command]) =>
    [...pistou(command, '--help').matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(
      ([, flag]) => `command ${command} ${flag}`,
    ),
  );
  const { examples, laws } = JSON.parse(pistou('list', '--json'));
  const settings = (kind, all) => all.map(({ name, parameters }) => [kind, name, ...Object.keys(parameters)].join(' '));
  const options = keyed.flatMap(({ name, keys }) => keys.map((key) => `option ${name} ${key}`));
  const lines = [...exports, ...options, ...flags, ...settings('example', examples), ...settings('law', laws)];
  await expect(`${lines.sort().join('\n')}\n`).toMatchFileSnapshot('interface.txt');
});

test('every function that takes options is tried with a misspelt key, in test/options', () => {
  const tables = import.meta.glob(['../options/*.ts', '!../options/*.test.ts'], { eager: true });
  const rows = Object.values(tables).flatMap(({ calls }) => Object.keys(calls));
  const tried = new Set(rows.map((row) => row.split(' ').slice(0, 2).join(' ')));
  // These two take no options, but a section law, and the fields at a point.
  const exempt = ['pistou/laws resultants', 'pistou/physics bendingResults'];
  const takingOptions = keyed.filter(({ name, keys }) => keys.length && !exempt.includes(name)).map(({ name }) => name);
  expect(takingOptions).toContain('pistou/fem solve');
  expect(takingOptions.filter((name) => !tried.has(name))).toEqual([]);
});

test('every export has a doc comment, and no declaration has `any`', () => {
  const bare = exported.filter(({ symbol }) => !symbol.getDocumentationComment(checker).length);
  expect(bare.map(({ name }) => name)).toEqual([]);
  const hasAny = (part) => part.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(part, hasAny);
  const own = program.getSourceFiles().filter(({ fileName }) => fileName.includes('/pistou/dist/'));
  expect(own.length).toBeGreaterThan(entries.length);
  expect(own.filter(hasAny).map(({ fileName }) => fileName)).toEqual([]);
});

test('importing loads no plotting, mathjs or TensorFlow code, and adds no handlers', () => {
  const hook = `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));`;
  writeFileSync(join(project, 'hook.js'), hook);
  writeFileSync(
    join(project, 'light.js'),
    `import { createRequire, register } from 'node:module';
    register('./hook.js', import.meta.url);
    const handlers = () => process.eventNames().map((name) => String(name) + process.listenerCount(name)).join();
    const before = handlers();
    for (const name of ${JSON.stringify(entries.map(({ name }) => name))}) await import(name);
    console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'), before === handlers());`,
  );
  const printed = node('light.js');
  expect(printed).toMatch(/node_modules\/acorn\//);
  expect(printed).not.toMatch(/node_modules\/(mathjs|three|@observablehq|@tensorflow|nlopt-js|koffi)\//);
  expect(printed.trim()).toMatch(/true$/);
});
