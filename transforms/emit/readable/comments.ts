import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { locate, usersSite } from '../../frontend/location.js';
import { type Origin, stackOf } from '../../ir/node.js';

/** Finds the line of the user's source that a node came from. */
export class SourceLines {
  private readonly files = new Map<string, string[]>();
  private readonly sites = new Map<object, Map<number, { where: string; text: string } | undefined>>();

  at(origin: Origin | undefined): { where: string; text: string } | undefined {
    const site = usersSite(stackOf(origin));
    if (!site) return undefined;
    const known =
      this.sites.get(site.source.node) ?? this.sites.set(site.source.node, new Map()).get(site.source.node)!;
    if (!known.has(site.offset)) {
      const { file = '', line = 0 } = locate(site) ?? {};
      if (!this.files.has(file)) this.files.set(file, existsSync(file) ? readFileSync(file, 'utf8').split('\n') : []);
      // In C, a comment that ends in a backslash or its trigraph takes in the next line.
      const text = (this.files.get(file)![line - 1] ?? '').replace(/\s+/g, ' ').trim().slice(0, 140);
      known.set(
        site.offset,
        file ? { where: `${basename(file)}:${line}`, text: text.replace(/[\\?/ ]+$/, '') } : undefined,
      );
    }
    return known.get(site.offset);
  }
}
