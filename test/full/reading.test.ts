import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  CONVERSION_FORMATS,
  convert,
  ingest,
  type IngestEvent,
  type Measurement,
  sourcesAt,
  type Sweep,
} from 'pinchoff/formats';
import type { BiasName } from 'pinchoff/rf';
import { describe, expect, it, onTestFinished } from 'vitest';
import { measurementsAt, measurementsOf } from '../support/measurements.js';
import { shared } from '../support/shared.js';

interface Expected {
  sweeps: {
    frequency: number[];
    s: number[];
    z0: number[];
    noise?: number[];
    settings?: Record<string, number>;
  }[];
  tables: Record<string, number[]>[];
}

/** What the samples' own names mean, as their authors describe them. */
const MEANINGS: Record<string, string> = {
  vg: 'vgs',
  v1_set: 'vgs',
  vd: 'vds',
  v2_set: 'vds',
  i1: 'ig',
  i2: 'id',
  id_meas: 'id',
  va_meas: 'voltage',
  ia_meas: 'current',
  vp: 'voltage',
  ip: 'current',
  vb: 'vbs',
  vbc: 'voltage',
  cbc: 'capacitance',
  cg_sd: 'capacitance',
  'freq(hz)': 'frequency',
};
const BIPOLAR = { vb: 'vgs', vc: 'vds', ib: 'ig', ic: 'id', ve: 'vs', vs: 'vbs' };

function oracle(paths: string[]): Expected[] {
  const script = join(import.meta.dirname, 'reading-oracle.py');
  const python = process.env.PINCHOFF_PYTHON ?? '/usr/bin/python3';
  const output = execFileSync(python, ['-B', script, ...paths], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return JSON.parse(output.trim().split('\n').at(-1)!) as Expected[];
}

function expectClose(
  what: string,
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  within = 1e-9,
) {
  expect(actual.length, what).toBe(expected.length);
  const misses = Array.from(
    actual,
    (value, k) => Math.abs(value - expected[k]) / Math.max(1, Math.abs(expected[k])),
  );
  expect(
    misses.reduce((a, b) => Math.max(a, b), 0),
    what,
  ).toBeLessThan(within);
}

function numbersOf({ frequency, z0, s, noise }: Sweep) {
  const flat = noise ? [...noise.frequency, ...noise.nfminDb, ...noise.gammaOpt, ...noise.rn] : [];
  return { frequency, z0, s, noise: flat };
}

function expectSweeps(file: string, sweeps: Sweep[], expected: Expected['sweeps']) {
  expect(sweeps.length, file).toBe(expected.length);
  sweeps.map(numbersOf).forEach((numbers, k) => {
    for (const key of ['frequency', 'z0', 's', 'noise'] as const) {
      expectClose(`${file}: ${key}`, numbers[key], expected[k][key] ?? []);
    }
  });
}

const events: IngestEvent[] = [];
for await (const event of ingest(await sourcesAt([shared('measured')]))) events.push(event);
const measurements = events.flatMap((event) =>
  event.kind === 'measurement' ? [event.measurement] : [],
);

describe('the real measurements', () => {
  it('are all read, but for licences, notes and four files with a named fault', () => {
    const reasons = (kind: string) =>
      events.flatMap((event) => (event.kind === kind && 'reason' in event ? [event.reason] : []));
    expect(
      reasons('skipped').filter(({ file }) => !/licen[sc]e|copying|readme/i.test(file!)),
    ).toEqual([]);
    expect(reasons('refused').map(({ file, message }) => `${file!}: ${message}`)).toEqual([
      'formats/skrf/comments.s3p: the file has no network data',
      'formats/skrf/ts/ex_1.ts: the file has no network data',
      expect.stringContaining('formats/skrf/ts/ex_16.ts: mixed-mode data'),
      'formats/skrf/ts/ex_3.ts: [Number of Noise Frequencies] is 2, but the file holds 0',
    ]);
  });

  it('have the values that another reader finds', () => {
    const expected = oracle(measurements.map(({ file }) => shared('measured', file)));
    measurements.forEach(({ file, sweeps, tables }, index) => {
      const meanings = new Map(
        Object.entries({ ...MEANINGS, ...(file.startsWith('ihp-hbt') ? BIPOLAR : {}) }),
      );
      const meaningOf = (name: string) =>
        meanings.get(name) ?? name.replace('(real)', ' re').replace('(imag)', ' im');
      expectSweeps(file, sweeps, expected[index].sweeps);
      sweeps.forEach(({ bias, variables }, k) => {
        const own = new Map(
          Object.entries(variables).map(([name, value]) => [name.toLowerCase(), value]),
        );
        for (const [name, value] of Object.entries(expected[index].sweeps[k].settings ?? {})) {
          const found =
            bias[meaningOf(name) as BiasName] ??
            own.get(name) ??
            own.get(name === 've' ? 'vs' : 'vsub');
          expect(found, `${file}: ${name}`).toBe(value);
        }
      });
      expect(tables.length, file).toBe(expected[index].tables.length);
      tables.forEach(({ columns }, k) => {
        const found = Object.entries(columns).map(([name, values]) => [
          name.toLowerCase(),
          [...values],
        ]);
        const wanted = Object.entries(expected[index].tables[k]).map(([name, values]) => [
          meaningOf(name),
          values,
        ]);
        expect(Object.fromEntries(found), file).toEqual(Object.fromEntries(wanted));
      });
    });
  });

  it.each(CONVERSION_FORMATS)('come back the same from %s', async (format) => {
    for (const given of measurements.filter(
      ({ sweeps }) => sweeps.length > 0 || format !== 'touchstone',
    )) {
      const copies = await measurementsOf(
        convert(given, format).map(({ name, text }) => ({ name, bytes: Buffer.from(text) })),
      );
      const sweeps = copies.flatMap((copy) => copy.sweeps);
      const states = (list: Measurement['sweeps']) =>
        list.map(({ bias, role }) => ({ bias, role }));
      expect({ ...copies[0].labels, role: '' }, given.file).toEqual({ ...given.labels, role: '' });
      expect(states(sweeps), given.file).toEqual(states(given.sweeps));
      const values = (list: Measurement['tables']) =>
        list.map(({ columns }) => Object.values(columns).map(String).sort());
      expect(values(copies.flatMap((copy) => copy.tables)), given.file).toEqual(
        values(given.tables),
      );
      // MDIF has one reference for all ports.
      if (format === 'mdif' && given.sweeps.some(({ z0 }) => new Set(z0).size > 1)) continue;
      const wanted = given.sweeps
        .map(numbersOf)
        .map(({ frequency, s, ...rest }) => ({ ...rest, frequency: [...frequency], s: [...s] }));
      expectSweeps(given.file, sweeps, wanted);
    }
  });

  it('are written as Touchstone that another reader reads', () => {
    const folder = mkdtempSync(join(tmpdir(), 'pinchoff-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const chosen = measurements.filter(({ file }) =>
      /noises\.s2p|ex_17|\.s10p|helic|Agilent/.test(file),
    );
    const paths = chosen.map((given) => {
      const [{ name, text }] = convert(given, 'touchstone');
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    expect(paths.length).toBe(5);
    oracle(paths).forEach(({ sweeps }, k) =>
      expectSweeps(chosen[k].file, chosen[k].sweeps, sweeps),
    );
  });

  it.each([
    ['gan-multibias', { hot: 75, pinchoff: 2, forward: 2 }],
    ['hemt-multibias', { hot: 78 }],
    ['gan-open-short', { hot: 2, open: 1, short: 1 }],
    ['ihp-hbt', { hot: 37, open: 1, short: 1, iv: 1 }],
    ['ihp-nmos', { iv: 14, cv: 1 }],
    ['sky130-nmos', { iv: 10, cv: 3, 'diode-iv': 1 }],
    ['cal-solt', { open: 3, short: 3, load: 3, thru: 2, other: 4 }],
    ['cal-trl', { thru: 1, line: 1, reflect: 1, 'switch-terms': 2, other: 2 }],
    ['cal-multiline-trl', { line: 6, short: 1, 'switch-terms': 1, other: 1 }],
  ])('of %s have their roles', (folder, expected) => {
    const parts = measurements
      .filter(({ file }) => file.startsWith(`${folder}/`))
      .flatMap(({ sweeps, tables }) => [...sweeps, ...tables]);
    const counts = parts.map(({ role }) => [
      role,
      parts.filter((part) => part.role === role).length,
    ]);
    expect(Object.fromEntries(counts)).toEqual(expected);
  });
});

describe('the simulated sets', () => {
  it.each(['phemt-linear', 'phemt-110ghz', 'phemt-noise', 'phemt-large-signal'])(
    'get the same roles from names and data as from the manifest: %s',
    async (folder) => {
      const listed = await measurementsAt(shared('reference', folder));
      const sources = await sourcesAt([shared('reference', folder)]);
      const inferred = await measurementsOf(sources.filter(({ name }) => name !== 'manifest.csv'));
      expect(listed.map(({ sources: from }) => from.role)).toEqual(listed.map(() => 'manifest'));
      inferred.forEach(({ file, labels }, k) => {
        const isNamed = /^\dx\d/.test(file) || listed[k].labels.device === undefined;
        expect(labels, file).toEqual(
          isNamed ? listed[k].labels : { role: listed[k].labels.role, device: 'dut' },
        );
      });
    },
  );
});
