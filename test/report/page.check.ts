import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { cellTypes, rectangleMesh } from '../../src/geometry/index.js';
import { writeReport } from '../../src/report/report.js';
import { sample } from '../geometry/samples.js';
import { missing } from '../requires.js';
import { drawn, executablePath, launch, open } from './browser.js';
import { bentBar, field, newtonSolves } from './samples.js';

const still = (name, mesh, functions) => {
  const fields = Object.fromEntries(Object.entries(functions).map(([key, f]) => [key, field(mesh, f)]));
  return { name, mesh, frames: [{ time: 1, fields }] };
};

/** For each picture: the number of opaque pixels, their bounding box, and the colour at a share of its width. */
const measure = (page, share = 0.5) =>
  page.$$eval(
    'canvas',
    (canvases, share) =>
      canvases.map((canvas) => {
        const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        let count = 0;
        let left = width;
        let right = 0;
        let top = height;
        let bottom = 0;
        for (let y = 0; y < height; y++)
          for (let x = 0; x < width; x++)
            if (data[4 * (y * width + x) + 3] === 255) {
              count++;
              left = Math.min(left, x);
              right = Math.max(right, x);
              top = Math.min(top, y);
              bottom = y;
            }
        const at = 4 * (Math.round((top + bottom) / 2) * width + Math.round(left + share * (right - left)));
        return { count, aspect: (right - left) / (bottom - top), colour: [...data.subarray(at, at + 3)] };
      }),
    share,
  );

/** To within the error of interpolating between ten samples of the colour map. */
const expectColour = (actual, expected) => actual.forEach((c, i) => expect(Math.abs(c - expected[i])).toBeLessThan(6));
/** Viridis at a quarter and at a half: #3b528b and #21918c. */
const viridis = { 0.25: [59, 82, 139], 0.5: [33, 145, 140] };

describe.skipIf(missing(executablePath !== undefined))('in a browser', () => {
  let folder, browser, opened;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'pistou-page-'));
    browser = await launch();
  });
  afterEach(async () => {
    await opened.page.close();
    expect(opened.problems).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function show(report, options = {}) {
    writeReport(join(folder, 'report.html'), { title: 'Test', ...report });
    opened = await open(browser, join(folder, 'report.html'), { viewport: { width: 380, height: 800 }, ...options });
    return opened.page;
  }

  test('every control changes the picture', async () => {
    const page = await show({ pictures: [bentBar()] });
    const pixels = async () => {
      await drawn(page);
      return createHash('sha1')
        .update(await page.$eval('canvas', (canvas) => canvas.toDataURL()))
        .digest('hex');
    };
    const box = await page.locator('canvas').boundingBox();
    const actions = {
      field: () => page.selectOption('[name=field]', 'stress'),
      component: () => page.selectOption('[name=quantity]', 'xx'),
      step: () => page.fill('[name=step]', '1'),
      range: () => page.check('[name=rescale]'),
      edges: () => page.uncheck('[name=edges]'),
      outline: () => page.uncheck('[name=outline]'),
      scale: () => page.fill('[name=scale]', '0.5'),
      view: () => page.selectOption('[name=view]', '3D, z up'),
      async orbit() {
        await page.mouse.move(box.x + 100, box.y + 100);
        await page.mouse.down();
        await page.mouse.move(box.x + 140, box.y + 120);
        await page.mouse.up();
      },
      zoom: () => page.mouse.wheel(0, -300),
    };
    const seen = { start: await pixels() };
    for (const [name, act] of Object.entries(actions)) {
      await act();
      await expect.poll(pixels, { message: name, timeout: 5000 }).not.toBeOneOf(Object.values(seen));
      seen[name] = await pixels();
    }
    await page.click('[name=fit]');
    expect(await pixels()).toBe(seen.view);
    expect(await page.textContent('output')).toBe('Step 2 of 4 · t = 0.5');
    await page.click('[name=play]');
    await page.waitForFunction(() => document.querySelector('output').textContent.startsWith('Step 1 '));
    await page.click('text=Pause');
    expect(await page.textContent('[name=play]')).toBe('Play');
  });

  test('every cell type is drawn', async () => {
    const pictures = cellTypes.map((type) => still(type, sample(type, 1).mesh, { x: ([x]) => x }));
    const page = await show({ pictures });
    const counts = (await measure(page)).map(({ count }) => count);
    expect(counts).toHaveLength(cellTypes.length);
    for (const count of counts) expect(count).toBeGreaterThan(3000);
  });

  test('a flat mesh is seen face on, in the colours of its values', async () => {
    const mesh = rectangleMesh({ divisions: 1, size: [2, 1], origin: 1e9 });
    const remeshed = rectangleMesh({ divisions: 3, size: [1, 2], cell: 'tri' });
    const page = await show({
      pictures: [
        still('Heat', mesh, { temperature: ([x]) => 300 + 1e-6 * (x - 1e9) }),
        still('Constant', mesh, { pressure: () => 7 }),
        still('Diverged', mesh, { displacement: () => [NaN, NaN] }),
        { name: 'No frames', mesh, frames: [] },
        {
          name: 'Remeshed',
          mesh,
          frames: [
            { time: 0, fields: {} },
            { time: 1, fields: {}, mesh: { ...remeshed, coordinates: remeshed.coordinates.map((x) => x + 1e9) } },
          ],
        },
        still('Stiff', mesh, { displacement: ([x]) => [1e-7 * (x - 1e9), 0] }),
      ],
    });
    const [heat, constant, diverged, bare, tall, stiff] = await measure(page, 0.25);
    expectColour(heat.colour, viridis[0.25]);
    expectColour(constant.colour, viridis[0.5]);
    expect(diverged.colour).toEqual(bare.colour);
    for (const { aspect } of [heat, diverged, bare]) expect(aspect).toBeCloseTo(2, 1);
    expect(tall.aspect).toBeCloseTo(0.5, 1);
    const card = (name) => page.locator('.picture', { hasText: name });
    expect(await card('Heat').locator('.caption').textContent()).toContain('min 300 · max 300.000002');
    expect(await card('Constant').locator('.caption').textContent()).toContain('constant, 7');
    expect(await card('Diverged').locator('.badge').textContent()).toContain('without a finite displacement');
    expect(await card('Stiff').locator('.badge').textContent()).toBe('Displacements × 1e6');
    expect(stiff.aspect).toBeCloseTo(2.2, 1);

    await card('Stiff').locator('[name=actual]').click();
    await card('Remeshed').locator('[name=step]').fill('0');
    await drawn(page);
    for (const { aspect } of (await measure(page)).slice(4)) expect(aspect).toBeCloseTo(2, 1);
  });

  test('charts have axes and legends, and fit a phone', async () => {
    const series = [{ name: 'Model', x: [0, 1, 2], y: Float64Array.of(0, 5, 7), style: 'both' }];
    const page = await show({
      values: { tip: Float64Array.of(1 / 3, 2), law: { mu: 0.3 } },
      curves: [
        { title: 'Load', x: { label: 'Travel' }, y: { label: 'Force' }, series },
        { title: 'Empty', x: { label: 'x' }, y: { label: 'y' }, series: [] },
        { title: 'Point', x: { label: 'x' }, y: { label: 'y', log: true }, series: [{ name: 'p', x: [0], y: [1] }] },
      ],
      convergence: [...newtonSolves(399), { label: 'Linear', residuals: [3, 0] }],
    });
    const [load, empty, , newton] = await page.locator('.chart').allInnerTexts();
    for (const word of ['Travel', 'Force', 'Model']) expect(load).toContain(word);
    expect(empty).toContain('no points');
    for (const word of ['Relative residual', '10⁻¹⁶', 'Step 1', 'Linear']) expect(newton).toContain(word);
    const circles = (k) => page.locator('.chart').nth(k).locator('circle').count();
    expect([await circles(0), await circles(2)]).toEqual([3, 1]);
    expect(await page.locator('dd').allInnerTexts()).toEqual(['[0.333333, 2]', '0.3']);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(380);
  });

  test('names stay text, and the policy forbids requests', async () => {
    const name = `"'></script></title><!--<script><b id="injected">&amp;$&`;
    const page = await show({
      title: name,
      summary: name,
      failure: name,
      warnings: [name],
      values: { [name]: name },
      parameters: { list: [{ [name]: name }] },
      tables: [{ title: name, columns: [name], rows: [[name]] }],
      convergence: [{ label: name, residuals: [1, NaN] }],
      curves: [{ title: name, x: { label: name }, y: { label: name }, series: [{ name, x: [0, 1], y: [0, 1] }] }],
      pictures: [still(name, sample('tri3').mesh, { [name]: ([x]) => x })],
    });
    expect(await page.locator('#injected').count()).toBe(0);
    expect(await page.title()).toBe(name);
    for (const place of ['h1', '.failure p', 'dt', 'td', '.legend', '[name=field]', '.caption b'])
      expect(await page.locator(place).first().textContent()).toBe(name);
    expect(opened.problems).toEqual([]);
    expect(await page.evaluate(`fetch('data:,x').then(() => 'allowed', () => 'refused')`)).toBe('refused');
    expect(opened.problems.splice(0).join()).toContain('Content Security Policy');
  });

  test('without WebGL there is a message, and the charts remain', async () => {
    const before = 'HTMLCanvasElement.prototype.getContext = () => null';
    const page = await show({ pictures: [bentBar()], convergence: newtonSolves(1) }, { before });
    expect(await page.innerText('.viewer')).toContain('needs WebGL');
    expect(await page.locator('.chart > svg').count()).toBe(1);
  });
});
