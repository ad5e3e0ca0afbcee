// All that is asked of V8's inspector. The session is in-process and synchronous; no port is opened.
import { type Debugger, type Runtime, Session } from 'node:inspector';

let session: Session | undefined;
/** The inspector passes objects by id alone, so they travel through this one, whose id is known. */
const holder: { value?: unknown } = {};
let holderId: string;

function post<T>(method: string, params: object = {}): T {
  if (!session) connect();
  let reply: unknown;
  session!.post(method, params, (error, result) => {
    reply = error ?? result;
  });
  if (reply instanceof Error) throw reply;
  return reply as T;
}

function connect(): void {
  session = new Session();
  session.connect();
  // Test runners give modules their own global object; `process` is common to all.
  const key = Symbol.for('pistou.holder');
  Reflect.set(process, key, holder);
  const expression = `process[Symbol.for('pistou.holder')]`;
  holderId = post<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression }).result.objectId!;
  Reflect.deleteProperty(process, key);
}

function withInternal<T>(fn: object, name: string, use: (property: Runtime.RemoteObject | undefined) => T): T {
  if (!session) connect();
  const objectGroup = 'pistou';
  holder.value = fn;
  try {
    const { objectId } = post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
      objectId: holderId,
      functionDeclaration: 'function () { return this.value; }',
      objectGroup,
    }).result;
    const { internalProperties } = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    return use(internalProperties?.find((property) => property.name === name)?.value);
  } finally {
    holder.value = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup });
  }
}

function fetch(remote: Runtime.RemoteObject): unknown {
  post('Runtime.callFunctionOn', {
    objectId: holderId,
    functionDeclaration: 'function (value) { this.value = value; }',
    arguments: [{ objectId: remote.objectId }],
  });
  return holder.value;
}

export interface InspectedScope {
  description: string;
  object: object;
}

/** A snapshot of the variables that `fn` can see, innermost scope first and the global object last. */
export const scopeChain = (fn: object): InspectedScope[] =>
  withInternal(fn, '[[Scopes]]', (scopes) => (scopes ? Array.from(fetch(scopes) as ArrayLike<InspectedScope>) : []));

export interface Script {
  url: string;
  text: string;
  sourceMapUrl?: string;
}

const scripts = new Map<string, Script>();
let listed: Map<string, Debugger.ScriptParsedEventDataType> | undefined;

/** Keeps the debugger on while `use` runs. Turning it on is slow, and it slows all code down. */
export function debugging<T>(use: () => T): T {
  if (listed) return use();
  if (!session) connect();
  const listen = ({ params }: { params: Debugger.ScriptParsedEventDataType }): unknown =>
    listed!.set(params.scriptId, params);
  listed = new Map();
  session!.on('Debugger.scriptParsed', listen);
  post('Debugger.enable');
  try {
    return use();
  } finally {
    post('Debugger.disable');
    session!.off('Debugger.scriptParsed', listen);
    listed = undefined;
  }
}

function scriptOf(scriptId: string): Script {
  if (!scripts.has(scriptId))
    debugging(() => {
      const { scriptSource } = post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', { scriptId });
      const { url = '', sourceMapURL } = listed!.get(scriptId) ?? {};
      scripts.set(scriptId, { url, text: scriptSource, sourceMapUrl: sourceMapURL || undefined });
    });
  return scripts.get(scriptId)!;
}

export const loadedScripts = (accepts: (url: string) => boolean): Script[] =>
  debugging(() => [...listed!.values()].filter(({ url }) => accepts(url)).map(({ scriptId }) => scriptOf(scriptId)));

/** The script that defines `fn`, and the zero-based position of its parameter list there. Slow at first use. */
export function definitionOf(fn: object): { script: Script; line: number; column: number } | undefined {
  const at = withInternal(fn, '[[FunctionLocation]]', (place) => place?.value as Debugger.Location | undefined);
  if (!at) return undefined;
  return { script: scriptOf(at.scriptId), line: at.lineNumber, column: at.columnNumber ?? 0 };
}
