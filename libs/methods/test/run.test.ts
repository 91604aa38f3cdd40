import { expect, test } from 'vitest';
import { z } from 'zod';
import {
  defineMethod,
  FREQUENCY_AXIS,
  type MethodOutput,
  optionsFromText,
  optionsSchema,
  runMethod,
  series,
} from 'pinchoff/methods';

const giving = (output: MethodOutput) =>
  defineMethod({
    name: 'example',
    summary: 'Gives what it is told to.',
    roles: [],
    queue: 'extraction',
    options: z.strictObject({
      band: z.tuple([z.number(), z.number()]).optional(),
      fix: z.record(z.string(), z.number()).default({}),
      label: z.string().default('none'),
      polish: z.union([z.boolean(), z.literal('auto')]).default('auto'),
    }),
    run: () => output,
  });
const nothing = { measurements: [], models: [] };

test('options given as text take the types of the schema', () => {
  const settings = ['band=500M,2.5e10', 'fix.Rs=1.5', 'fix.Cpg=25f', 'label=007', 'polish=false'];
  expect(optionsFromText(optionsSchema(giving({})), settings)).toEqual({
    band: [5e8, 2.5e10],
    fix: { Rs: 1.5, Cpg: 25e-15 },
    label: '007',
    polish: false,
  });
  expect(() => optionsFromText({}, ['__proto__.x=1'])).toThrow('KEY=VALUE');
});

test('a wrong option is named, with the ones that exist', async () => {
  await expect(runMethod(giving({}), nothing, { lable: 'x' })).rejects.toThrow(
    'no option "lable" (it has: band, fix, label, polish)',
  );
});

test('a result records its options with their defaults', async () => {
  const { result } = await runMethod(giving({}), nothing, { label: 'mine' });
  expect(result.options).toEqual({ fix: {}, label: 'mine', polish: 'auto' });
});

test('NaN is never a result', async () => {
  const tables = [{ title: 'Gain', columns: [{ label: 'G' }], rows: [[NaN]] }];
  await expect(runMethod(giving({ tables }), nothing)).rejects.toThrow('holds NaN');
});

test("users' text stays text in the report", async () => {
  const nasty = '"><script>alert(1)</script>';
  const { files } = await runMethod(
    giving({
      warnings: [{ file: nasty, message: nasty }],
      tables: [{ title: nasty, section: nasty, columns: [{ label: nasty }], rows: [[nasty]] }],
      plots: [
        {
          kind: 'xy',
          title: nasty,
          x: FREQUENCY_AXIS,
          y: { label: nasty, unit: 'A', log: true },
          series: [series(nasty, 'line', [1, 2, 3], [0, 4, 4])],
        },
      ],
    }),
    nothing,
    { label: nasty },
  );
  const report = files.find(({ name }) => name === 'report.html')!.text;
  expect(report).toContain('alert(1)');
  expect(report).not.toMatch(/<script|NaN/);
});
