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

/** Runs an expression in `holder`. Test runners give modules their own global object, but `process` is common to all. */
function evaluate(expression: (holder: string) => string, options: object = {}): Runtime.RemoteObject {
  const key = Symbol.for('pistou.holder');
  Reflect.set(process, key, holder);
  try {
    const params = { expression: expression(`process[Symbol.for('pistou.holder')]`), ...options };
    return post<Runtime.EvaluateReturnType>('Runtime.evaluate', params).result;
  } finally {
    Reflect.deleteProperty(process, key);
  }
}

function connect(): void {
  session = new Session();
  session.connect();
  holderId = evaluate((name) => name).objectId!;
}

const objectGroup = 'pistou';

/** Gives `use` the inspector's id of an object. */
function withId<T>(object: object, use: (objectId: string) => T): T {
  if (!session) connect();
  holder.value = object;
  try {
    const { result } = post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
      objectId: holderId,
      functionDeclaration: 'function () { return this.value; }',
      objectGroup,
    });
    return use(result.objectId!);
  } finally {
    holder.value = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup });
  }
}

function fetch({ objectId, value, unserializableValue }: Runtime.RemoteObject): unknown {
  post('Runtime.callFunctionOn', {
    objectId: holderId,
    functionDeclaration: 'function (value) { this.value = value; }',
    arguments: [{ objectId, value, unserializableValue }],
  });
  return holder.value;
}

const positions = new WeakMap<object, Debugger.Location | undefined>();

/** Internal properties of a function, such as `[[Scopes]]`. Its position comes with every reply, and is kept. */
export function internalValues(fn: object, names: string[]): unknown[] {
  return withId(fn, (objectId) => {
    const reply = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', { objectId, ownProperties: true });
    const remote = (wanted: string): Runtime.RemoteObject | undefined =>
      reply.internalProperties?.find(({ name }) => name === wanted)?.value;
    positions.set(fn, remote('[[FunctionLocation]]')?.value);
    return names.map(remote).map((property) => property && fetch(property));
  });
}

/** The script's id, and the zero-based position of a function's parameter list there. */
export function positionOf(fn: object): Debugger.Location | undefined {
  if (!positions.has(fn)) internalValues(fn, []);
  return positions.get(fn);
}

export interface InspectedScope {
  description: string;
  object: object;
}

/** A snapshot of the variables that `fn` can see, innermost scope first and the global object last. */
export const scopeChain = (fn: object): InspectedScope[] =>
  Array.from((internalValues(fn, ['[[Scopes]]'])[0] ?? []) as ArrayLike<InspectedScope>);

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

/**
 * The value of an expression at the start of a call of `fn`. The call stops at a breakpoint before its first statement
 * and is then terminated, so the body never runs. Undefined if the debugger could not stop there.
 */
export function evaluateOnEntry(fn: object, args: unknown[], expression: string): { value: unknown } | undefined {
  let found: { value: unknown } | undefined;
  const onPause = ({ params }: { params: Debugger.PausedEventDataType }): void => {
    try {
      const { callFrameId } = params.callFrames[0];
      const request = { callFrameId, expression, objectGroup };
      const reply = post<Debugger.EvaluateOnCallFrameReturnType>('Debugger.evaluateOnCallFrame', request);
      if (!reply.exceptionDetails) found = { value: fetch(reply.result) };
    } finally {
      post('Debugger.resume', { terminateOnResume: true });
    }
  };
  const call = (objectId: string): void => {
    const breakpoint = post<object>('Debugger.setBreakpointOnFunctionCall', { objectId });
    session!.once('Debugger.paused', onPause);
    holder.value = () => Reflect.apply(fn as () => unknown, undefined, args);
    try {
      // With a time limit, V8 confines a termination to this evaluation.
      evaluate((name) => `${name}.value()`, { timeout: 60_000, silent: true, objectGroup });
    } catch (error) {
      if (!/terminated/.test(String(error))) throw error;
    } finally {
      session!.off('Debugger.paused', onPause);
      post('Debugger.removeBreakpoint', breakpoint);
    }
  };
  debugging(() => withId(fn, call));
  return found;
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

/** The script that defines `fn`, and the offset of its parameter list there. Slow at first use. */
export function definitionOf(fn: object): { script: Script; offset: number } | undefined {
  const at = positionOf(fn);
  if (!at) return undefined;
  const script = scriptOf(at.scriptId);
  const linesBefore = script.text.split('\n', at.lineNumber);
  return { script, offset: linesBefore.reduce((sum, line) => sum + line.length + 1, at.columnNumber ?? 0) };
}
