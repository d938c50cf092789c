import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { queuedrift, scratch } from '../../tools/cli/test/run.js';
import {
  chart,
  colouredPixels,
  downloaded,
  executablePath,
  legendOf,
  open,
  valuesAtEnd,
} from './browser.js';

const link = { type: 'fifo', capacity: 30, service: { rate: 1 } };
/** Its mean at the end is 21.376238, by the chain's forward equations. */
const WAVE = {
  horizon: { end: 100, step: 2 },
  sources: [
    {
      to: 'q',
      rate: {
        steps: [
          [0, 0.25],
          [10, 2],
        ],
        period: 20,
      },
    },
  ],
  stations: { q: link },
};

function report(command: string, model: object, flags: string[] = [], options = {}) {
  const cwd = scratch({ 'model.json': JSON.stringify(model) });
  const { status, stderr } = queuedrift(
    [command, 'model.json', ...flags, '--report', 'report.html'],
    { cwd },
  );
  expect(status, stderr).toBe(0);
  return open(pathToFileURL(path.join(cwd, 'report.html')).href, options);
}

test('asking for a report does not change the result', () => {
  const solve = (...flags) =>
    queuedrift(['solve', '-', '--format', 'json', ...flags], {
      cwd: scratch(),
      input: JSON.stringify(WAVE),
    }).stdout;
  expect(JSON.parse(solve('--report', 'report.html'))).toEqual(JSON.parse(solve()));
});

describe.skipIf(!executablePath)('a report', () => {
  test('leads with the answer, draws it, and links its cursors', async () => {
    const page = await report('solve', WAVE);
    expect(await page.locator('.answer').innerText()).toContain('peaks at 21.38 at time 100');
    expect(await valuesAtEnd(page, /^Count/)).toEqual({ Time: 100, Mean: 21.38 });
    expect(await legendOf(page, 'Load against capacity')).toMatchObject({ Time: 100, Capacity: 1 });
    for (const title of [/^Count/, 'Response time', 'Loss', 'Distribution'])
      expect(await colouredPixels(page, title)).toBeGreaterThan(300);
    const image = await downloaded(page, chart(page, 'Loss').getByText('PNG'));
    expect(image.subarray(1, 4).toString()).toBe('PNG');
  });

  test('keeps names as text, on the page and in its CSV', async () => {
    const [name, jobClass] = ['</script><img src=x onerror=alert(1)>', '=1+1'];
    const page = await report('solve', {
      ...WAVE,
      title: '<b>bold</b>',
      classes: [jobClass, '<i>x</i>'],
      sources: [jobClass, '<i>x</i>'].map((own) => ({ to: name, class: own, rate: 0.4 })),
      stations: { [name]: link, next: { ...link, service: { rate: 9 } } },
      routes: [{ from: name, to: 'next' }],
    });
    expect([await page.title(), await page.locator('h1').innerText()]).toEqual([
      '<b>bold</b>',
      '<b>bold</b>',
    ]);
    expect(await page.locator('.answer').innerText()).toContain(`The bottleneck is ${name}`);
    expect(await page.locator('main img, main b, .u-legend i').count()).toBe(0);
    expect(String(await downloaded(page, page.getByText('Download all data')))).toContain(
      `"'=1+1"`,
    );
  });

  test('fits a phone in dark mode, with clock times', async () => {
    const page = await report(
      'solve',
      { ...WAVE, timeUnit: 'min', origin: '2026-03-02T07:00:00' },
      [],
      { viewport: { width: 360, height: 700 }, colorScheme: 'dark' },
    );
    expect(await page.locator('.answer').innerText()).toContain('at 08:40');
    expect(
      await page.evaluate(() => [
        document.documentElement.scrollWidth,
        getComputedStyle(document.body).backgroundColor,
      ]),
    ).toEqual([360, 'rgb(18, 21, 27)']);
  });

  test('of 1,000 stations draws the one that is picked in the diagram', async () => {
    const ids = Array.from({ length: 1000 }, (_, i) => `s${i}`);
    const page = await report('solve', {
      sources: [{ to: 's0', rate: 0.5 }],
      stations: Object.fromEntries(
        ids.map((id, i) => [id, { type: 'fifo', service: { rate: i === 700 ? 0.625 : 1 } }]),
      ),
      routes: ids.slice(1).map((to, i) => ({ from: ids[i], to })),
    });
    expect(await page.locator('.answer').innerText()).toContain(
      'The bottleneck is s700, whose utilization is 80%',
    );
    await page.locator('.station').nth(12).click();
    expect(await page.locator('#subject').inputValue()).toBe('s12');
    expect(await page.locator('tr', { hasText: 'Mean count' }).innerText()).toBe('Mean count\t1');
  });

  test("draws a plugin's own figure", async () => {
    const red = {
      type: 'red',
      capacity: 20,
      minThreshold: 2,
      maxThreshold: 20,
      maxDropProbability: 0.5,
      service: { rate: 1 },
    };
    const page = await report('solve', { ...WAVE, stations: { q: red } }, [
      '--plugin',
      path.resolve('examples/plugin-red'),
    ]);
    expect(await colouredPixels(page, 'Rate of drops')).toBeGreaterThan(300);
  });

  test('of compare lays the simulation over the curves', async () => {
    const page = await report('compare', WAVE, [
      '--replications',
      '2000',
      '--methods',
      'diffusion,simulation',
    ]);
    const values = await valuesAtEnd(page, /^Count/);
    expect(Math.abs(values['Mean, simulation'] - 21.376)).toBeLessThan(0.6);
    expect(await chart(page, 'Errors').innerText()).toContain('meanCount');
  });

  test('of size and of sweep draws the figure against the parameter', async () => {
    const steady = { sources: [{ to: 'q', rate: 0.5 }], stations: { q: link } };
    const sized = await report('size', steady, [
      '--vary',
      'q.capacity',
      '--goal',
      'q.lossProbability<=1e-6',
    ]);
    expect(await sized.locator('.answer li').first().innerText()).toContain('19');
    const swept = await report('sweep', steady, ['--vary', 'q.capacity=1,2,3']);
    // M/M/1/3 at a load of 1/2 loses 1 in 15.
    expect(await valuesAtEnd(swept, 'Loss probability')).toEqual({
      'q.capacity': 3,
      'Loss probability': 6.667,
    });
  });
});
