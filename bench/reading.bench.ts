import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Figure, medianPair, python } from './harness.js';
import type { ReadingCost } from './reading-process.js';

const POINTS = 100_000;

/** As a network analyser writes numbers, and as a program that keeps every digit does. */
const STYLES = {
  '7 digits': (value: number) => value.toExponential(6),
  '17 digits': (value: number) => value.toExponential(16),
};

const LOADTXT = `
import json, statistics, sys, time, numpy
def once():
    start = time.perf_counter()
    numpy.loadtxt(sys.argv[1], comments='!', skiprows=1)
    return time.perf_counter() - start
once()
print(json.dumps(statistics.median(once() for _ in range(5))))
`;

function writeTwoPort(path: string, points: number, spell: (value: number) => string): void {
  const file = openSync(path, 'w');
  writeSync(file, '# Hz S RI R 50\n');
  for (let first = 0; first < points; first += 1000) {
    const rows = Array.from({ length: 1000 }, (_, k) => {
      const phase = (3 * (first + k)) / points;
      const s = [0.9, 4, 0.05, 0.6].flatMap((size, entry) => [
        size * Math.cos(entry - phase),
        size * Math.sin(entry - phase),
      ]);
      return `${1e7 + 4e4 * (first + k)} ${s.map(spell).join(' ')}\n`;
    });
    writeSync(file, rows.join(''));
  }
  closeSync(file);
}

/** In a process of its own, whose peak memory owes nothing to writing the file. */
function costOf(path: string, runs: number): ReadingCost {
  const script = join(import.meta.dirname, 'reading-process.js');
  return JSON.parse(
    execFileSync(process.execPath, [script, path, String(runs)], { encoding: 'utf8' }),
  ) as ReadingCost;
}

function milliseconds(seconds: number): string {
  return `${Math.round(1000 * seconds)} ms`;
}

function memory(name: string, path: string, { megabytes }: ReadingCost): Figure {
  const size = statSync(path).size / 2 ** 20;
  return {
    name: `peak memory above idle, ${name}`,
    value: megabytes / size,
    unit: 'x the file',
    atMost: 4,
    detail: `${megabytes.toFixed(0)} MB for ${size.toFixed(1)} MB`,
  };
}

async function figuresFor(
  folder: string,
  style: string,
  spell: (value: number) => string,
): Promise<Figure[]> {
  const [small, large] = ['small.s2p', 'large.s2p'].map((name) => join(folder, name));
  writeTwoPort(small, POINTS, spell);
  writeTwoPort(large, 10 * POINTS, spell);
  const peer = python('-c', LOADTXT, small) as number;
  const [once, tenfold] = await medianPair(
    () => costOf(small, 5),
    () => costOf(large, 1),
  );
  return [
    {
      name: `reading a 100,000-point two-port, ${style}`,
      value: once.seconds / peer,
      unit: 'x numpy.loadtxt',
      atMost: 1.5,
      detail: `${milliseconds(once.seconds)} with hashing, labels and checks, against ${milliseconds(peer)}`,
    },
    {
      name: `ten times the points, ${style}`,
      value: tenfold.seconds / once.seconds,
      unit: 'x the time',
      atMost: 12,
      detail: milliseconds(tenfold.seconds),
    },
    memory(`100,000 points, ${style}`, small, once),
    memory(`1,000,000 points, ${style}`, large, tenfold),
  ];
}

export default async function reading(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'pinchoff-reading-'));
  try {
    const figures = [];
    for (const [style, spell] of Object.entries(STYLES))
      figures.push(...(await figuresFor(folder, style, spell)));
    return figures;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
