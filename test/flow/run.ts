import { builtInLaw } from '../../laws/catalogue.js';

/** Runs an example in this process, and draws its pictures. */
export function run(study, settings = {}, listeners = {}) {
  const ignore = () => {};
  const law = async (name) => builtInLaw(name);
  const host = { extra: {}, law, show: (make) => make(), curve: ignore, table: ignore, warn: ignore };
  return study.run({ ...study.parameters, ...settings }, { ...host, ...listeners });
}
