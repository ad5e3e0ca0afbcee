import { createHash } from 'node:crypto';
import * as is from '../../transforms/schema.js';
import { writeAtomically } from '../io/files.js';
import { script } from './bundle.js';
import { convergenceCards, curveCard } from './charts.js';
import type { Report } from './content.js';
import { html, Markup } from './html.js';
import { pictureCard } from './pictures.js';
import { scenesOf } from './scene.js';
import { aReport } from './schemas.js';
import { style } from './style.js';
import { recordCard, tableCard } from './tables.js';

/** Allows no request at all, and no script but the given ones. */
function securityPolicy(scripts: string[]): string {
  const hashes = scripts.map((source) => `'sha256-${createHash('sha256').update(source).digest('base64')}'`);
  const rules = ["default-src 'none'", "base-uri 'none'", "form-action 'none'", "style-src 'unsafe-inline'"];
  return [...rules, 'img-src data:', `script-src ${hashes.join(' ') || "'none'"}`].join('; ');
}

const banner = (kind: string, heading: string, lines: string[]) =>
  lines.length > 0 &&
  html`<section class="banner ${kind}">
    <h2>${heading}</h2>
    ${lines.map((line) => html`<p>${line}</p>`)}
  </section>`;

const grid = (cards: Markup[]) => cards.length > 0 && html`<div class="grid">${cards}</div>`;

function page(report: Report): Markup {
  const { title, summary, failure, warnings = [], tables = [], convergence = [], curves = [], pictures = [] } = report;
  const scenes = scenesOf(pictures);
  const curveCards = curves.map(curveCard);
  const newtonCards = convergenceCards(convergence);
  const scripts = [
    ...(curves.length + convergence.length > 0 ? [script('charts')] : []),
    ...(scenes.some(Boolean) ? [script('viewer')] : []),
  ];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${securityPolicy(scripts)}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${new Markup(`<style>${style}</style>`)}
      </head>
      <body>
        <header>
          <p class="brand">Pistou report</p>
          <h1>${title}</h1>
          ${summary && html`<p class="summary">${summary}</p>`}
        </header>
        <main>
          ${banner('failure', 'The run stopped', failure === undefined ? [] : [failure])}
          ${banner('warning', warnings.length > 1 ? 'Warnings' : 'Warning', warnings)}
          ${scripts.length > 0 && html`<noscript>The plots and pictures of this report need JavaScript.</noscript>`}
          ${grid([...recordCard('Values', report.values), ...recordCard('Parameters', report.parameters)])}
          ${pictures.map((picture, k) => pictureCard(picture, scenes[k]))} ${grid(curveCards)} ${tables.map(tableCard)}
          ${grid(newtonCards)}
        </main>
        ${scripts.map((source) => new Markup(`<script>${source}</script>`))}
      </body>
    </html>`;
}

/** `writeReport` without its checks, for a command that must not lose the results of a whole run to a stray key. */
export function writePage(path: string, report: Report): void {
  writeAtomically(path, page(report).source);
}

/** Writes one HTML file that opens offline. It carries Observable Plot and three.js only if it uses them. */
export function writeReport(path: string, report: Report): void {
  is.check(is.text, path, 'The path of writeReport');
  is.check(aReport, report, 'The report');
  writePage(path, report);
}
