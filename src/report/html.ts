/** Markup that `html` built, and that it therefore does not escape again. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(render).join('');
  if (part === false || part === undefined) return '';
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose holes are text unless they came from `html` too. Attributes must be quoted. */
export const html = (strings: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(strings.map((source, i) => source.replace(/\n\s*/g, '\n') + render(parts[i])).join(''));

/** Data for the page's scripts. Without `<`, no string in it can end the element or open a comment. */
export const embedded = (data: unknown): Markup =>
  new Markup(`<script type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`);

export const footnotes = (notes: string[]): Markup => html`${notes.map((note) => html`<p class="note">${note}</p>`)}`;
