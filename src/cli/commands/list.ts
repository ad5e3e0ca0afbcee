import { command, type Outcome } from '../command.js';
import { formatRows, formatValue } from '../text.js';

async function list(only?: string): Promise<Outcome> {
  const [{ exampleFiles, loadStudy }, { builtInLaws }] = await Promise.all([
    import('../examples.js'),
    import('../law.js'),
  ]);
  const names = only ? [only] : [...exampleFiles().keys()];
  const studies = await Promise.all(names.map(loadStudy));
  const examples = studies.map(({ description, parameters, choices }, k) => ({
    name: names[k],
    description,
    parameters,
    choices,
  }));
  if (only) {
    const [{ description, parameters, choices }] = examples;
    const rows = Object.entries(parameters).map(([name, value]) => [
      `  ${name}`,
      formatValue(value),
      choices?.[name]?.join(' | ') ?? '',
    ]);
    return { json: { examples }, text: `${description}\n\nParameters and their defaults:\n${formatRows(rows)}` };
  }
  const laws = Object.values(builtInLaws).map(({ name, kind, parameters }) => ({ name, kind, parameters }));
  const sections = [
    `Examples, for "pistou run"; "pistou list <example>" gives its parameters:`,
    formatRows(examples.map(({ name, description }) => [`  ${name}`, description])),
    '\nLaws:',
    formatRows(laws.map(({ name, kind, parameters }) => [`  ${name}`, kind, Object.keys(parameters).join(', ')])),
  ];
  return { json: { examples, laws }, text: sections.join('\n') };
}

export default command(
  { name: 'list', description: 'List the examples and the laws.', examples: ['list', 'list solid'] },
  list,
).argument('[example]', 'show the parameters of one example');
