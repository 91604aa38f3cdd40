import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Batcher } from '../src/batcher.js';
import { advance, type JobProgress, withParts } from '../src/jobs/progress.js';
import { blockers, DEFAULT_GATES, judge } from '../src/libraries/gates.js';
import { pack, unpack } from '../src/storage/packing.js';
import { Scratch } from '../src/storage/scratch.js';
import { AddressGuard } from '../src/webhooks/address-guard.js';

describe('packing', () => {
  const repacked = (value: unknown) => unpack(Buffer.concat(pack(value)));

  test('gives back any plain data exactly', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          fc.double(),
          fc.string(),
          fc.boolean(),
          fc.constant(null),
          fc.float64Array(),
          fc.uint8Array(),
          fc.int32Array(),
        ),
        fc.array(tie('value')),
        fc.dictionary(fc.oneof(fc.constant('$'), fc.string()), tie('value'), {
          noNullPrototype: true,
        }),
      ),
    }));
    fc.assert(
      fc.property(value, (data) => {
        expect(repacked(data)).toEqual(data);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('reads the bytes of format 1', () => {
    const header = '{"value":{"f":{"$":["array","Float64Array",0,8]}}}';
    const bytes = Buffer.concat([
      Buffer.from('504e43480100000032000000', 'hex'),
      Buffer.from(`${header}\0\0`),
      Buffer.from('000000000000f83f', 'hex'),
    ]);
    expect(unpack(bytes)).toEqual({ f: Float64Array.of(1.5) });
    expect(() => unpack(bytes.subarray(0, -1))).toThrow('cut short');
  });

  test('refuses what it would not give back', () => {
    expect(() => pack({ values: new Map() })).toThrow('a Map is not plain data');
  });
});

describe('the address guard', () => {
  const check = (...addresses: string[]) =>
    new AddressGuard(['10.1.0.0/16'], () => Promise.resolve(addresses)).addressOf(
      new URL('https://hooks.example'),
    );

  test.each([
    '127.0.0.1',
    '0.0.0.0',
    '10.2.0.1',
    '172.31.0.1',
    '192.168.1.1',
    '169.254.1.1',
    '100.64.0.1',
    '::1',
    '::',
    'fd00::1',
    'fe80::1',
    '::ffff:127.0.0.1',
    '64:ff9b::a00:1',
    '2002:7f00:1::',
  ])('refuses a name that also gives %s', (address) =>
    expect(check('10.1.0.1', address)).rejects.toThrow('private or loopback'),
  );

  test.each(['10.1.2.3', '172.32.0.1', '2a00::1'])('lets %s through', (address) =>
    expect(check(address)).resolves.toBe(address),
  );
});

describe('gates', () => {
  const model = (failing: string) => ({
    ...{
      id: '',
      jobId: '',
      name: 'dut',
      device: 'dut',
      family: '',
      subcircuit: '',
      files: [],
      errors: { s: 0.01 },
    },
    checks: ['simulator', 'passivity'].map((name) => ({
      name,
      passed: name !== failing,
      detail: 'off',
    })),
  });
  const blocking = (failing: string, physics: boolean) =>
    blockers({
      gates: judge({ ...DEFAULT_GATES, physics }, [model(failing)], [], []),
      waivers: [],
    }).map(({ gate }) => gate);

  test('the physics gate can be switched off, and the simulator gate cannot', () => {
    expect([
      blocking('passivity', true),
      blocking('passivity', false),
      blocking('simulator', false),
    ]).toEqual([['physics'], [], ['simulator']]);
  });

  test('a limit on drift fails a model that has lost the figure', () => {
    const points = [{ bias: {}, before: { gm: 0.1, nfminDb: 0.5 }, after: { gm: 0.1 }, s: 0 }];
    const changes = [{ name: 'fet', change: 'changed' as const, drift: { gm: 0 }, points }];
    const failures = (maxDrift: object) =>
      judge({ ...DEFAULT_GATES, maxDrift }, [], [], changes).at(-1)?.failures;
    expect(failures({ gm: 0.01, fmax: 0.01 })).toEqual([]);
    expect(failures({ nfminDb: 0.1 })).toEqual([expect.stringMatching(/no longer gives nfminDb/)]);
  });

  test('a waiver covers only the failures that it was given for', () => {
    const waivers = [{ gate: 'drift' as const, failures: ['old'], reason: '', by: '', at: '' }];
    expect(blockers({ gates: [{ gate: 'drift', failures: ['old', 'new'] }], waivers })).toEqual([
      { gate: 'drift', failures: ['new'] },
    ]);
  });
});

describe('progress', () => {
  test('a long curve is thinned, and keeps its ends', () => {
    const progress: JobProgress = { fraction: 0, message: '', curves: [] };
    for (let x = 0; x <= 1000; x++)
      advance(progress, { fraction: 0, message: '', point: { curve: 'loss', x, y: 1 / (1 + x) } });
    const [{ x }] = progress.curves;
    expect([x[0], x.at(-1), x.length <= 200]).toEqual([0, 1000, true]);
  });

  test('a waiting job is as far as the parts of its latest round', () => {
    const node = (
      id: string,
      parentId: string | null,
      round: number,
      status: string,
      fraction: number,
      partsEndAt?: number,
    ) => ({
      ...{ id, parentId, round, status },
      progress: { fraction, partsEndAt, message: id, curves: [] },
    });
    const parts = [
      node('a', 'job', 0, 'succeeded', 1),
      node('b', 'job', 1, 'queued', 0),
      node('c', 'job', 1, 'waiting', 0, 1),
      node('d', 'c', 0, 'running', 0.5),
    ];
    expect(withParts(node('job', null, 0, 'waiting', 0.25, 0.75), parts)).toMatchObject({
      fraction: 0.375,
      message: 'd',
    });
  });
});

test('a batcher gathers what comes meanwhile, keeps keys apart, and outlives a failure', async () => {
  const batches: number[][] = [];
  const batcher = new Batcher<number, number>((items) => {
    batches.push(items);
    if (items.includes(1)) return Promise.reject(new Error('one'));
    return Promise.resolve(items.map((item) => -item));
  });
  const answers = await Promise.all(
    ['a', 'a', 'b', 'a'].map((key, k) => batcher.add(key, k + 1).catch(String)),
  );
  expect(answers).toEqual(['Error: one', -2, -3, -4]);
  expect(batches).toEqual([[1], [3], [2, 4]]);
});

test('only scratch folders that have long been idle are removed', () =>
  Scratch.during(async ({ folder }) => {
    const ages = { 'pinchoff-scratch-old': 1, 'pinchoff-scratch-new': 3, 'pinchoff-data': 1 };
    for (const [name, seconds] of Object.entries(ages)) {
      mkdirSync(join(folder, name, 'inner'), { recursive: true });
      utimesSync(join(folder, name), seconds, seconds);
    }
    await Scratch.removeIdle(new Date(2000), folder);
    expect(readdirSync(folder).sort()).toEqual(['pinchoff-data', 'pinchoff-scratch-new']);
  }));
