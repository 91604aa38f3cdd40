import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { InputError } from 'pinchoff/core';
import {
  CONVERSION_FORMATS,
  convert,
  type LabelledSweep,
  type Measurement,
  QUANTITIES,
  readContents,
  writeCsv,
} from 'pinchoff/formats';
import { renormalise } from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import { eventsOf, expectClose, measure } from './support.js';

const SEED = 20261221;
const number = (min: number, max: number) =>
  fc.double({ min, max, noNaN: true }).map((value) => value + 0);
const numbers = (length: number, min: number, max: number) =>
  fc
    .array(number(min, max), { minLength: length, maxLength: length })
    .map((values) => Float64Array.from(values));
const grid = fc
  .uniqueArray(fc.integer({ min: 1, max: 1e5 }), { minLength: 1, maxLength: 4 })
  .map((steps) => Float64Array.from(steps, (step) => step * 1.5e6).sort());
const noise = grid.chain((frequency) =>
  fc.record(
    {
      frequency: fc.constant(frequency),
      nfminDb: numbers(frequency.length, 0.1, 9),
      gammaOpt: numbers(2 * frequency.length, -0.7, 0.7),
      rn: numbers(frequency.length, 1, 99),
    },
    { noNullPrototype: true },
  ),
);
const name = fc.stringMatching(/^[A-Zé=@][a-z0-9 ,;=:!#()µ-]{0,10}[xyz]$/);

function sweep(ports: number, z0: number[]): fc.Arbitrary<LabelledSweep> {
  return grid.chain((frequency) =>
    fc.record({
      role: fc.constant('other' as const),
      frequency: fc.constant(frequency),
      z0: fc.constant(z0),
      s: numbers(2 * ports ** 2 * frequency.length, -9, 9),
      noise: ports === 2 ? fc.option(noise, { nil: undefined }) : fc.constant(undefined),
      bias: fc.record(
        { vgs: number(-9, 9), vds: number(-9, 9), id: number(-1, 1) },
        { requiredKeys: [], noNullPrototype: true },
      ),
      variables: fc.record(
        { Pulse: number(0, 1), corner: fc.constantFrom('slow', 'fast one') },
        { noNullPrototype: true },
      ),
    }),
  );
}

const sweeps = fc
  .constantFrom(1, 2, 2, 2, 3, 5, 10)
  .chain((ports) =>
    fc
      .oneof(
        fc.constant(Array.from({ length: ports }, () => 75)),
        fc.constant(Array.from({ length: ports }, (_, port) => 25 + 10 * port)),
      )
      .chain((z0) => fc.array(sweep(ports, z0), { minLength: 1, maxLength: 3 })),
  );
const table = fc
  .shuffledSubarray(
    [...Object.keys(QUANTITIES).filter((key) => !key.includes('Gamma')), 'gm_meas'],
    { minLength: 2, maxLength: 6 },
  )
  .map((names) => [...names, 'loadGammaRe', 'loadGammaIm'])
  .chain((names) =>
    fc.record(Object.fromEntries(names.map((key) => [key, numbers(3, 0.001, 900)])), {
      noNullPrototype: true,
    }),
  )
  .map((columns) => ({ columns, role: 'other' as const, bias: {} }));
const labels = fc.record(
  {
    device: name,
    role: fc.constant('other' as const),
    fingers: fc.integer({ min: 1, max: 99 }),
    fingerWidth: fc.constantFrom(12.5e-6, 0.18e-6, 1e-4),
    temperature: number(4, 500),
    lot: name,
    wafer: fc.constantFrom('007', 'B'),
    die: name,
  },
  { noNullPrototype: true },
);

function measurement(parts: Partial<Measurement> & Pick<Measurement, 'labels'>): Measurement {
  const empty = { sources: {}, attributes: {}, warnings: [], sweeps: [], tables: [] };
  return {
    file: 'in/a.b.dat',
    sha256: '',
    format: 'test',
    extras: { length_um: '200' },
    ...empty,
    ...parts,
  };
}

const networks = fc.record({ labels, sweeps }).map(measurement);
const tables = fc.record({ labels, tables: fc.tuple(table) }).map(measurement);

async function roundTrip(given: Measurement, format: (typeof CONVERSION_FORMATS)[number]) {
  const copies = await measure(
    Object.fromEntries(convert(given, format).map((file) => [file.name, file.text])),
  );
  for (const copy of copies)
    expect([copy.labels, copy.extras]).toEqual([given.labels, given.extras]);
  return copies;
}

describe('a round trip', () => {
  it.each(CONVERSION_FORMATS)('through %s keeps S, noise, bias and labels', async (format) => {
    const property = fc.asyncProperty(networks, async (given) => {
      const copies = (await roundTrip(given, format)).flatMap((copy) => copy.sweeps);
      expect(copies.length).toBe(given.sweeps.length);
      given.sweeps.forEach((original, k) => {
        // MDIF has one reference for all ports.
        const moved =
          format === 'mdif' && new Set(original.z0).size > 1 ? renormalise(original, 50) : {};
        const { noise: before, ...signal } = { ...original, ...moved };
        const { noise: after, ...copy } = copies[k];
        expect(copy).toEqual(signal);
        for (const key of ['frequency', 'nfminDb', 'gammaOpt', 'rn'] as const) {
          expectClose(after?.[key] ?? [], before?.[key] ?? []);
        }
      });
    });
    await fc.assert(property, { seed: SEED, numRuns: 60, endOnFailure: true });
  });

  it.each(['mdif', 'csv'] as const)('through %s keeps a table', async (format) => {
    const property = fc.asyncProperty(tables, async (given) => {
      const [copy] = await roundTrip(given, format);
      expect(copy.tables.map(({ columns }) => columns)).toEqual([given.tables[0].columns]);
    });
    await fc.assert(property, { seed: SEED, numRuns: 100, endOnFailure: true });
  });

  it('refuses to put a table in Touchstone', () => {
    expect(() => convert(fc.sample(tables, { seed: SEED, numRuns: 1 })[0], 'touchstone')).toThrow(
      'no network data',
    );
  });
});

describe("a user's text", () => {
  it('is no formula in a spreadsheet, while numbers stay numbers', () => {
    const text = writeCsv([['=1+1', '+1', '-x', ' @a', 'a;=b', 'a\n=b', -1.5]]);
    expect(parse(text)).toEqual([["'=1+1", "'+1", "'-x", "' @a", "a;'=b", 'a =b', '-1.5']]);
  });

  it.each(CONVERSION_FORMATS)('cannot add data to %s', async (format) => {
    const [given] = fc.sample(networks, { seed: SEED, numRuns: 1 });
    const device = 'x"\nVAR vgs = 99\r1 2 3\u2028=cmd';
    const files = convert({ ...given, labels: { ...given.labels, device } }, format);
    const [copy] = await measure({ [files[0].name]: files[0].text });
    expect(copy.sweeps[0].bias).toEqual(given.sweeps[0].bias);
    expect(copy.labels.device).toBe("x' VAR vgs = 99 1 2 3 =cmd");
  });
});

describe('damaged input', () => {
  const written = fc
    .sample(networks, { seed: SEED, numRuns: 12 })
    .filter((given) => given.sweeps[0].z0.length < 4);
  const samples = [
    ...written.flatMap((given) => CONVERSION_FORMATS.map((format) => convert(given, format)[0])),
    { name: 'a.csv', text: 'Title\nVds\\Vgs;-1;0\n0,5;1m;2m\n1;3m;4m\n' },
    {
      name: 'a.csv',
      text: 'SetupTitle, a\nTestParameter, Name, VgStart, VgStep\nTestParameter, Value, 0, 1\nDimension1, 1\nDimension2, 2\nDataName, Vd, Id\nDataValue, 1, 2\nDataValue, 1, 3\n',
    },
    {
      name: 'a.cti',
      text: 'CITIFILE A.01.00\nVAR Vg MAG 1\nVAR freq MAG 2\nDATA S11 RI\nDATA PortZ[1] RI\nVAR_LIST_BEGIN\n1\nVAR_LIST_END\nSEG_LIST_BEGIN\nSEG 1 2 2\nSEG_LIST_END\nBEGIN\n1,2\n3,4\nEND\nBEGIN\n50,1\n50,2\nEND\n',
    },
    {
      name: 'a.mdm',
      text: 'BEGIN_HEADER\nICCAP_INPUTS\nvg V G GROUND SMU 1 CON 1\nvd V D GROUND SMU 1 LIN 1 0 1 2 1\nICCAP_OUTPUTS\nid I D GROUND SMU M\nEND_HEADER\nBEGIN_DB\nICCAP_VAR vg 1\n#vd id\n0 0\n1 2\nEND_DB\n',
    },
    {
      name: 'a.mdf',
      text: 'VAR Vg(real) = 1\nBEGIN a\n# Id(real) = 2\n% freq(real) Z[1,1](complex)\n% PortZ[1](complex)\n1 2 3\n50 0\n2 3 4\n50 0\nEND\n',
    },
  ];
  const insertions = [
    '',
    '',
    '\n',
    ' ',
    ',',
    ';',
    '"',
    '-',
    '.',
    '0',
    'e999',
    'NaN',
    '-inf',
    '#',
    '!',
    '[',
    '%',
    'END\n',
    '=',
    '\0',
    '__proto__',
    'constructor',
  ];
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.constantFrom(0, 0, 1, 1, 3, 25, 1e6),
    text: fc.constantFrom(...insertions),
  });
  const damaged = fc
    .tuple(fc.constantFrom(...samples), fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => ({
      name: sample.name,
      text: edits.reduce((text, { at, cut, text: added }) => {
        const start = at % (text.length + 1);
        return text.slice(0, start) + added + text.slice(start + cut);
      }, sample.text),
    }))
    .filter(({ text }) => /\w/.test(text));

  it('gives finite numbers or an error with its file and line, and nothing else', async () => {
    const property = fc.asyncProperty(damaged, async ({ name: file, text }) => {
      const [event] = await eventsOf({ [file]: text });
      if (event.kind === 'measurement') {
        JSON.stringify(event.measurement, (_, value: unknown) => {
          if (typeof value === 'number' && !Number.isFinite(value))
            throw new Error(`read ${value}`);
          return value;
        });
      } else if (event.kind === 'refused') {
        expect(event.reason.file).toBe(file);
        expect(event.reason.line, event.reason.message).toBeGreaterThan(0);
        expect(event.reason.line).toBeLessThanOrEqual(text.split('\n').length);
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: 2500, endOnFailure: true });
  });

  it('that is mere noise gives an input error', async () => {
    const file = fc.constantFrom('a.s2p', 'a.mdm', 'a.xlsx', 'a.mdf');
    const property = fc.asyncProperty(
      file,
      fc.uint8Array({ maxLength: 200 }),
      async (fileName, bytes) => {
        await expect(readContents(fileName, bytes)).rejects.toBeInstanceOf(InputError);
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 200 });
  });
});
