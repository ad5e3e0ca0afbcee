import { Generated } from './values/conversion.js';

/** After so many checks, code is generated for them, unless it would be too long for V8 to optimise. */
const CHECKS_BEFORE_COMPILING = 100;
const MAX_COMPILED = 1000;

/** Properties of captured objects, with the values that compiled code has built in. */
export class Properties {
  private readonly list: { object: object; key: PropertyKey; value: unknown }[] = [];
  private checks = 0;
  private compiled?: () => boolean;

  add(object: object, key: PropertyKey, value: unknown): void {
    this.list.push({ object, key, value });
    this.compiled = undefined;
  }

  areUnchanged(): boolean {
    if (this.compiled) return this.compiled();
    this.checks++;
    if (this.checks > CHECKS_BEFORE_COMPILING && this.list.length <= MAX_COMPILED) this.compiled = this.compile();
    return this.list.every(({ object, key, value }) => Object.is(Reflect.get(object, key), value));
  }

  /** Each read then meets one object only, which makes it many times as quick. */
  private compile(): () => boolean {
    const code = new Generated();
    for (const { object, key, value } of this.list) {
      const read = `${code.constant(object)}[${code.constant(key)}]`;
      code.lines.push(`if (!Object.is(${read}, ${code.constant(value)})) return false;`);
    }
    code.lines.push('return true;');
    return code.compile('');
  }
}
