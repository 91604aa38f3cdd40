import { readFile } from 'node:fs/promises';
import { type Api, reply } from 'pinchoff/client';
import { median, sum } from 'pinchoff/numerics';
import type { Page } from 'playwright-core';
import { launchBrowser, openPage, signIn } from '../test/support/browser.js';
import { type Server, startServer } from '../test/support/server.js';
import { shared } from '../test/support/shared.js';
import type { Figure, Suite } from './harness.js';

const FILES = 10_000;
const FRAME_MS = 1000 / 60;

// These run in the page, whose types this program does not have.

const SCRIPT_BYTES = `performance.getEntriesByType('resource')
  .filter(({ name }) => name.endsWith('.js')).map(({ encodedBodySize }) => encodedBodySize)`;

/** From a change of the list of biases to the end of the frame that shows other curves. */
const REDRAWS = `(async () => {
  const list = document.querySelectorAll('select')[1];
  const curve = () => document.querySelector('.figures path.line').getAttribute('d');
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const times = [];
  for (let step = 1; step <= 40; step++) {
    const [before, start] = [curve(), performance.now()];
    list.value = String((step * 37) % list.options.length);
    list.dispatchEvent(new Event('change', { bubbles: true }));
    do await painted(); while (curve() === before && performance.now() - start < 5000);
    times.push(performance.now() - start);
  }
  return { times, biases: list.options.length };
})()`;

/** The time between frames, at 100 pixels a frame, near the top, the middle and the end. */
const SCROLL = `(async () => {
  const list = document.querySelector('.table');
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  for (const share of [0, 0.5, 0.95]) {
    list.scrollTop = share * list.scrollHeight;
    await frame();
    for (let step = 0, last = await frame(); step < 80; step++) {
      list.scrollTop += 100;
      const now = await frame();
      times.push(now - last);
      last = now;
    }
  }
  const rows = [...list.querySelectorAll('tbody [aria-rowindex]')];
  return { times, drawn: rows.length, reached: Number(rows.at(-1).ariaRowIndex) };
})()`;

function ninetyFifth(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(0.95 * values.length) - 1];
}

async function upload(api: Api, files: { name: string; text: string }[]): Promise<string> {
  return (await reply(api.POST('/v1/datasets/inline', { body: { project: 'Bench', files } }))).id;
}

async function firstPage(page: Page, server: Server): Promise<Figure> {
  await page.goto('/');
  await signIn(page, server);
  await page.getByText('No datasets yet').waitFor();
  const sizes = await page.evaluate<number[]>(SCRIPT_BYTES);
  const detail = `as sent, through sign-in to the home page; scripts: ${sizes.length}`;
  return {
    name: 'script of the first page',
    value: sum(sizes) / 1000,
    unit: 'kB',
    atMost: 300,
    detail,
  };
}

async function redraw(page: Page, { api }: Server): Promise<Figure> {
  const text = await readFile(shared('reference/phemt-large-signal/multibias.mdm'), 'utf8');
  await page.goto(`/datasets/${await upload(api, [{ name: 'multibias.mdm', text }])}/plots`);
  await page.locator('.figures path.line').first().waitFor();
  const { times, biases } = await page.evaluate<{ times: number[]; biases: number }>(REDRAWS);
  return {
    name: `redraw on a change of bias, of ${biases}`,
    value: ninetyFifth(times),
    unit: 'ms',
    atMost: 100,
    detail: `95th percentile of ${times.length}; median ${median(times).toFixed(0)} ms`,
  };
}

async function scroll(page: Page, { api }: Server): Promise<Figure> {
  const files = Array.from({ length: FILES }, (_, k) => ({
    name: `wafer${k % 25}/die${k}_load.s1p`,
    text: `# GHz S RI R 50\n1 ${k / FILES / 10} 0.01\n2 0.02 0.03\n`,
  }));
  await page.goto(`/datasets/${await upload(api, files)}`);
  await page.getByRole('table', { name: 'Files' }).getByRole('link').first().waitFor();
  const { times, drawn, reached } = await page.evaluate<{
    times: number[];
    drawn: number;
    reached: number;
  }>(SCROLL);
  if (reached < 0.95 * FILES) throw new Error(`the list stopped at row ${reached}`);
  return {
    name: `frame time while ${FILES} files scroll`,
    value: ninetyFifth(times),
    unit: 'ms',
    // No more than one frame is missed at a time.
    atMost: 2.05 * FRAME_MS,
    detail: `95th percentile of ${times.length}; median ${median(times).toFixed(1)} ms; ${drawn} rows in the page`,
  };
}

const suite: Suite = async () => {
  const server = await startServer();
  try {
    const browser = await launchBrowser();
    try {
      const page = await openPage(browser, server.url);
      return [
        await firstPage(page, server),
        await redraw(page, server),
        await scroll(page, server),
      ];
    } finally {
      await browser.close();
    }
  } finally {
    await server.close();
  }
};

export default suite;
