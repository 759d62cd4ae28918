import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cli, runners } from '../support/project';
import { calling, guardedProject, requesting, runWithReport, SERVER, STORE } from './report-support';

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter)
    .flatMap((folder) =>
      ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
    )
    .find((file) => fs.existsSync(file));

const MARKUP = '</script><img src=x onerror="document.title=1">&amp;';

function contrast(colors: string[]): number {
  const [light, dark] = colors
    .map((color) => {
      const [r, g, b] = color
        .match(/[\d.]+/g)
        .map((part) => Number(part) / 255)
        .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    })
    .sort((a, b) => b - a);
  return light / dark;
}

// A contributor may have no browser. CI must have one.
describe.runIf(executablePath || process.env.CI)('the HTML report', () => {
  const project = guardedProject(runners[0], {
    'src/store.js': STORE.replace("'utf8');", `'utf8'); // ${MARKUP}`),
    'a.test.js': `${calling('version', 'exists')}
      test(${JSON.stringify(MARKUP)}, async () => {
        await new Promise((resolve) => setTimeout(resolve, 30));
        store.load();
      });`,
  });
  const server = guardedProject(runners[0], {
    ...SERVER,
    'a.test.js': `${requesting('/health', '/terms', '/terms', '/terms', '/terms', '/orders/1', '/orders/2')}
      test('reads a fixture', () => { require('node:fs').readdirSync(__dirname); });`,
  });
  const render = (from) => from.exec([cli, 'report', 'run.json', '--format', 'html', '--out', 'report.html']);
  let browser;

  beforeAll(async () => {
    const [{ report }, served] = await Promise.all(
      [project, server].map((one) => runWithReport(one, runners[0])),
    );
    // As if another machine had run the tests: the source must come from this checkout.
    report.runs[0].root = project.at('elsewhere');
    project.write({ 'run.json': report });
    server.write({
      'run.json': JSON.stringify(served.report).replaceAll('/health', JSON.stringify(MARKUP).slice(1, -1)),
    });
    await Promise.all([project, server].map(render));
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  async function open(options = {}, from = project) {
    const page = await browser.newPage(options);
    const url = pathToFileURL(from.at('report.html')).href;
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (request) => request.url() !== url && faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }
  const apis = (page) => page.locator('.site:visible summary b').allTextContents();
  const focused = (page) => page.locator(':focus').textContent();

  test('opens on a table of routes, each of which opens to its sites without a script', async () => {
    const page = await open({ javaScriptEnabled: false }, server);
    expect(await page.locator('main h2').first().textContent()).toBe('Routes');
    const rows = await page
      .locator('.route')
      .evaluateAll((all) =>
        all.map((row) => [...row.querySelectorAll('.name, td')].map((cell) => cell.textContent)),
      );
    const time = expect.stringMatching(/^[\d.]+ ms$/);
    expect(rows).toEqual([
      ['GET /orders/:id', '2', '100%', time, time],
      ['GET /terms', '4', '25%', time, time],
      [`GET ${MARKUP}`, '1', '0%', '–', '–'],
    ]);
    expect(await page.locator('img').count()).toBe(0);

    const terms = page.locator('.route', { hasText: '/terms' });
    expect(await terms.locator('li').isVisible()).toBe(false);
    await terms.locator('summary').click();
    expect(await terms.locator('li').innerText()).toMatch(
      /fs\.readFileSync[^]*first request only \(1 of 4\)[^]*start-up/,
    );
  });

  test('leads from a route to the source, and keeps test code behind one row', async () => {
    const page = await open({}, server);
    await page.locator('.route a').first().click();
    expect(await page.locator('mark:visible').textContent()).toContain('execFileSync(');
    expect(await apis(page)).toEqual(['child_process.execFileSync', 'fs.readFileSync']);
    await page.getByRole('searchbox').fill('readdir');
    expect(await apis(page)).toEqual(['fs.readdirSync']);
    await page.getByRole('searchbox').fill('/terms');
    expect(await page.getByRole('status').textContent()).toMatch(/^1 of 3 routes, 1 of 3 sites/);
  });

  test("ranks the sites, with source and stack, and keeps users' text as text", async () => {
    const page = await open({ javaScriptEnabled: false });
    expect(await apis(page)).toEqual(['child_process.execFileSync', 'fs.readFileSync', 'fs.existsSync']);
    expect(await page.locator('#site-2 mark').textContent()).toBe(
      `5  return fs.readFileSync(__filename, 'utf8'); // ${MARKUP}`,
    );
    expect(await page.locator('#site-2 .stack').textContent()).toMatch(
      /load src\/store\.js:5:.*a\.test\.js:7:/,
    );
    expect(await page.locator('#site-2 .tests').textContent()).toBe(`a.test.js > ${MARKUP}`);
    expect(await page.locator('img').count()).toBe(0);
  });

  test('filters and opens a site by keyboard', async () => {
    const page = await open();
    for (let stop = 0; stop < 4; stop++) await page.keyboard.press('Tab');
    await page.keyboard.type('STORE exists');
    expect(await apis(page)).toEqual(['fs.existsSync']);
    expect(await page.getByRole('status').textContent()).toBe('1 of 3 sites, 1 of 3 tests');
    expect(await page.locator('#site-3 mark').isVisible()).toBe(false);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await page.locator('#site-3 mark').isVisible()).toBe(true);
  });

  test('draws time by call path, and zooms by keyboard', async () => {
    const page = await open();
    const box = (name: string) => page.locator('#flame button', { hasText: name });
    const width = async (name: string) => (await box(name).boundingBox()).width;
    const { sites, summary } = JSON.parse(project.read('run.json'));
    const full = await width('All blocked time');
    expect((await width('execFileSync')) / full).toBeCloseTo(sites[0].durationMs / summary.blockedMs, 2);

    await box('All blocked time').focus();
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowDown', 'Enter'])
      await page.keyboard.press(key);
    const zoomed = await focused(page);
    expect(sites.map((site) => site.api)).toContain(zoomed);
    expect(await width(zoomed)).toBe(full);
    expect(await page.locator('#flame .api:not([hidden])').count()).toBe(1);
    await page.keyboard.press('Escape');
    expect(await page.locator('#flame .api:not([hidden])').count()).toBe(3);
  });

  test('shows when a test held the loop, and links to the site', async () => {
    const page = await open();
    const row = page.locator('.test', { hasText: MARKUP });
    const { durationMs, timeline } = JSON.parse(project.read('run.json')).runs[0].files[0].tests.at(-1);
    await row.locator('summary').click();
    const [track, bar] = [await row.locator('svg').boundingBox(), await row.locator('path').boundingBox()];
    expect(timeline[0][0]).toBeGreaterThan(20);
    expect((bar.x - track.x) / track.width).toBeCloseTo(timeline[0][0] / durationMs, 1);
    await row.getByRole('link').click();
    expect(await page.locator('#site-2 mark').isVisible()).toBe(true);
  });

  test.each(['light', 'dark'])('is readable in %s, and on a narrow screen', async (colorScheme) => {
    const page = await open({ colorScheme, viewport: { width: 380, height: 700 } }, server);
    const pairs = await page.locator('body, body *').evaluateAll((elements) => {
      const background = (element) => {
        const color = getComputedStyle(element).backgroundColor;
        return color === 'rgba(0, 0, 0, 0)' ? background(element.parentElement) : color;
      };
      return elements.map((element) => [getComputedStyle(element).color, background(element)]);
    });
    expect(contrast([pairs[0][1], 'rgb(0, 0, 0)']) > 10).toBe(colorScheme === 'light');
    expect(pairs.filter((pair) => contrast(pair) < 4.5)).toEqual([]);
    expect(await page.locator('html').evaluate((root) => root.scrollWidth)).toBe(380);
  });
});
