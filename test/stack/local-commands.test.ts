import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PRODUCT_VERSION } from 'pinchoff/core';
import type { Inspection } from 'pinchoff/formats';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { printed } from '../support/platform.js';
import { pinchoff, removeFolder, ROOT, scratchFolder } from '../support/server.js';

const NOISY = `# GHz S MA R 50
2 0.95 -26 3.57 157 0.04 76 0.66 -14
22 0.60 -144 1.30 40 0.14 40 0.56 -85
4 0.7 0.64 69 0.38
18 2.7 0.46 -33 0.40
`;

let folder: string;
const cli = (...args: string[]) => pinchoff(folder, args);

beforeAll(async () => {
  folder = await scratchFolder();
  await writeFile(join(folder, 'fet_Vgs_-10mV_Vds_2V.s2p'), NOISY);
  await writeFile(join(folder, 'bad.s2p'), '# GHz S RI R 50\n1 0 0 x 0 0 0 0 0\n');
});
afterAll(() => removeFolder(folder));

test('the version is that of the package', async () => {
  const { version } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8')) as {
    version: string;
  };
  expect([(await cli('--version')).stdout.trim(), PRODUCT_VERSION]).toEqual([version, version]);
});

test('inspect gives SI units, and convert keeps the bias and the noise', async () => {
  const [original] = (
    await printed<Inspection>(cli('inspect', 'fet_Vgs_-10mV_Vds_2V.s2p', '--json'))
  ).sweeps;
  expect(original).toMatchObject({
    bias: { vgs: -0.01, vds: 2 },
    frequency: [2e9, 22e9],
    noise: { rn: [19, 20] },
  });
  expect(Math.hypot(...original.s[0][1][0])).toBeCloseTo(3.57, 12);

  expect((await cli('convert', 'fet_Vgs_-10mV_Vds_2V.s2p', '--out', 'copy.mdf')).code).toBe(0);
  const [copy] = (await printed<Inspection>(cli('inspect', 'copy.mdf', '--json'))).sweeps;
  expect(copy).toMatchObject({
    bias: original.bias,
    s: original.s,
    noise: { nfminDb: [0.7, 2.7] },
  });
});

test('convert never overwrites what it reads', async () => {
  const { code, stderr } = await cli(
    'convert',
    'fet_Vgs_-10mV_Vds_2V.s2p',
    '--to',
    'touchstone',
    '--out',
    '.',
  );
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
});

test.each([
  [['inspect', 'bad.s2p', '--json'], /bad\.s2p, line 2/],
  [['inspect', 'absent.s2p'], /absent\.s2p/],
  [
    ['run', 'small-signal', 'bad.s2p', '--out', 'none'],
    /bad\.s2p, line 2[^]*no file could be read/,
  ],
  [
    ['run', 'network', 'bad.s2p', 'fet_Vgs_-10mV_Vds_2V.s2p', '--strict', '--out', 'none'],
    /1 file could not be read/,
  ],
  [['run', 'magic', '.', '--out', 'none'], /no method "magic"; choose from/],
  [['run', 'small-signal', '.', '--set', 'bnad=1', '--out', 'none'], /no option "bnad"/],
  [['run', 'small-signal', '.'], /--out/],
  [['pull', 'demo/x@1', '--out', 'none'], /pinchoff login/],
  [['serve', '--port', 'eighty'], /PINCHOFF_PORT/],
])('%j is bad input', async (args, message) => {
  const { code, stdout, stderr } = await cli(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(await readdir(folder)).not.toContain('none');
});

test('a second run does not read the first one’s output as measurements', async () => {
  await cli('example', 'lot');
  const inputs = async () =>
    (
      await printed<{ inputs: object[] }>(
        cli('run', 'deembed', 'lot', '--out', 'lot/out', '--json'),
      )
    ).inputs;
  expect(await inputs()).toEqual(await inputs());
});
