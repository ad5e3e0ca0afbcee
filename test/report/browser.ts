import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

export const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

const quiet = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** WebGL runs in software, so that no graphics card is needed. */
export const launch = () =>
  chromium.launch({ executablePath, args: [...quiet, '--use-angle=swiftshader', '--enable-unsafe-swiftshader'] });

export const drawn = (page) =>
  page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');

/** Opens a file. `problems` collects errors, dialogs and every request for anything else. */
export async function open(browser, path, { before = '', ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 700, height: 900 }, ...options });
  const url = pathToFileURL(path).href;
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('dialog', (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  if (before) await page.addInitScript(before);
  await page.goto(url);
  await drawn(page);
  return { page, problems };
}
