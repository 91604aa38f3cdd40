import fc from 'fast-check';
import { DEFAULT_LIMITS } from 'pinchoff/core';
import { readContents } from 'pinchoff/formats';
import { describe, expect, it } from 'vitest';
import { expectClose, messages, read, refusal } from './support.js';

const ROW = '1 11 -11 21 -21 12 -12 22 -22';
const BY_ROWS = [11, -11, 12, -12, 21, -21, 22, -22];
const VERSION_2 = ['[Version] 2.0', '# GHz S RI R 50', '[Number of Ports] 2'];

const sweepOf = async (name: string, ...lines: string[]) => (await read(name, ...lines)).sweeps[0];

describe('Touchstone 1', () => {
  it('reads a two-port by columns', async () => {
    const { frequency, z0, s } = await sweepOf('a.s2p', '#mhz r 75 ri', `  ${ROW} ! a remark`);
    expect([[...frequency], z0, [...s]]).toEqual([[1e6], [75, 75], BY_ROWS]);
  });

  it('reads larger networks by rows, whatever the file is called', async () => {
    const rows = ['1 11 0 12 0 13 0', '21 0 22 0 23 0', '31 0 32 0 33 0'];
    const { s } = await sweepOf('export.txt', '# Hz S RI', ...rows);
    expect(s.filter((_, k) => k % 2 === 0).join()).toBe('11,12,13,21,22,23,31,32,33');
  });

  it('reads decibels, minus infinity among them, and the defaults', async () => {
    expectClose((await sweepOf('a.s1p', '# DB', '1 -20 90', '2 -inf 0')).s, [0, 0.1, 0, 0]);
    const bare = await read('a.s1p', '4.1 0.5 180');
    expectClose(bare.sweeps[0].s, [-0.5, 0]);
    expect(bare.sweeps[0].frequency[0]).toBe(4.1e9);
    expect(messages(bare)).toContain('no option line');
  });

  // 100 ohm in series and then 25 ohm to ground, with R = 25: S11 = 7/11, S21 = 2/11, S22 = -1/11.
  it.each([
    ['Z', '5 0 1 0 1 0 1 0'],
    ['Y', '0.25 0 -0.25 0 -0.25 0 1.25 0'],
    ['H', '4 0 -1 0 1 0 1 0'],
    ['G', '0.2 0 0.2 0 -0.2 0 0.8 0'],
  ])('undoes the normalisation of %s', async (form, values) => {
    const { s } = await sweepOf('a.s2p', `# ${form} RI R 25`, `1 ${values}`);
    expectClose(
      s,
      [7, 0, 2, 0, 2, 0, -1, 0].map((value) => value / 11),
    );
  });

  it('takes a reference for each port', async () => {
    expect((await sweepOf('a.s2p', '# S RI R 50 75', ROW)).z0).toEqual([50, 75]);
  });

  it('begins noise data where frequency fails to rise, and flags what is unphysical', async () => {
    const contents = await read(
      'a.s2p',
      '# GHz RI R 25',
      ROW,
      '1 0.5 0.6 90 0.4',
      '3 -1 0.5 0 0.2',
    );
    const noise = contents.sweeps[0].noise!;
    expect([[...noise.frequency], [...noise.nfminDb], [...noise.rn]]).toEqual([
      [1e9, 3e9],
      [0.5, -1],
      [10, 5],
    ]);
    expectClose(noise.gammaOpt, [0, 0.6, 0.5, 0]);
    expect(contents.warnings).toMatchObject([{ line: 4, file: 'a.s2p' }]);
    expect(messages(contents)).toContain('NFmin is below 0 dB');
  });

  it('does not take a repeated or falling frequency for noise', async () => {
    const contents = await read('a.s2p', '# RI', ROW.replace('1', '2'), ROW, ROW);
    expect([...contents.sweeps[0].frequency]).toEqual([1e9, 1e9, 2e9]);
    expect(messages(contents)).toMatch(/sorted\nrepeated frequencies: 1 point, the first at 1 GHz/);
  });

  it('renormalises the port impedances that a field solver lists', async () => {
    const contents = await read(
      'a.s1p',
      '# RI',
      '1 0 0',
      '! Port Impedance100 0',
      '2 0 0',
      '! Port Impedance 0 50',
    );
    expectClose(contents.sweeps[0].s, [1 / 3, 0, 0, 1]);
    expect(messages(contents)).toContain('renormalised to 50 ohm');
  });

  it.each([
    'Vgs = -0.25 V   Vds = 2 V   Id = 12.5 mA',
    'ID: 12345, measured at Vgs=-0.25V, Vds=2V, Ids=12.5mA. Last updated 15/01/01',
    'Bias: VDS=2V, IDS=12.5mA, VGS=-250mV',
    'Vg [V]= -0,25; Vd [V]= 2; Id [mA]= 12,5',
  ])('finds the bias in "%s"', async (comment) => {
    expect((await sweepOf('a.s2p', `! ${comment}`, '# RI', ROW)).bias).toEqual({
      vgs: -0.25,
      vds: 2,
      id: 0.0125,
    });
  });

  it('reads every number as the nearest double', async () => {
    const digits = fc.stringMatching(/^-?\d{1,4}\.\d{0,30}(e-?[0-2]?\d)?$/);
    const double = fc
      .double({ min: -1e3, max: 1e3, noNaN: true })
      .map((value) => value.toExponential(16));
    const halfway = [
      '9007199254740993',
      '9007199254740992.9999999',
      '4503599627370496.5',
      '0.3000000000000000166533453693773481',
    ];
    const words = [
      ...halfway,
      ...fc.sample(fc.oneof(digits, double), { seed: 1, numRuns: 20_000 }),
    ];
    const { s } = await sweepOf(
      'a.s1p',
      '# Hz RI',
      words.map((word, k) => `${k} ${word} 0`).join('\n'),
    );
    expect(words.filter((word, k) => s[2 * k] !== Number(word))).toEqual([]);
  });
});

describe('Touchstone 2', () => {
  it('ignores line breaks, follows the data order, and leaves values physical', async () => {
    const sweep = await sweepOf(
      'a.ts',
      ...VERSION_2,
      '[Two-Port Data Order] 12_21',
      '[Begin Information]',
      'anything 1 2 3',
      '[End Information]',
      '[Reference] 50',
      '75',
      '[Network Data]',
      '1 11 -11 12',
      '-12 21 -21 22 -22',
      '[Noise Data]',
      '5 1 0.5 0 19',
      '[End]',
    );
    expect([sweep.z0, [...sweep.s], sweep.noise?.rn[0]]).toEqual([[50, 75], BY_ROWS, 19]);
    const load = await sweepOf(
      'a.ts',
      '[Version] 2.1',
      '# Z RI R 25',
      '[Number of Ports] 1',
      '1 75 0',
    );
    expectClose(load.s, [0.5, 0]);
  });

  it.each([
    ['Lower', '1 0 2 0 4 0 3 0 5 0 6 0'],
    ['Upper', '1 0 2 0 3 0 4 0 5 0 6 0'],
  ])('mirrors the %s triangle', async (half, values) => {
    const { s } = await sweepOf(
      'a.ts',
      '[Version] 2.0',
      '# RI',
      '[Number of Ports] 3',
      `[Matrix Format] ${half}`,
      `1 ${values}`,
    );
    expect(s.filter((_, k) => k % 2 === 0).join('')).toBe('123245356');
  });
});

describe('a bad Touchstone file', () => {
  it.each([
    [['# GHz S XY', ROW], 'line 1: the option line has "XY"'],
    [['# GHz MHz', ROW], 'line 1: "MHZ" contradicts'],
    [['# RI R -50', ROW], 'line 1: expected a positive reference'],
    [
      ['# RI', ROW, '2 1 2 3 4 5 6', '3 1 2 3 4 5 6 7 8'],
      'line 3: expected a frequency and 8 values, but found 7',
    ],
    [['# RI', ROW, '2 1 2 3 4'], 'line 3: expected a frequency and 8 values, but found 5'],
    [['# RI', '1 2 3'], 'line 2: expected a frequency and 8 values, but found 3'],
    [['# RI', ROW, '2 1 2 3 4 5 6 7 8x'], 'line 3: expected a number, but found "8x"'],
    [['# RI', ROW.replace('21', 'NaN')], 'line 2: expected a finite number'],
    [['# RI', ROW.replace('11 -11', '1,5 1.5')], 'line 2: decimal points and commas are mixed'],
    [['# Z RI', '1 -1 0 0 0 0 0 -1 0'], 'singular at 1 GHz'],
    [
      [...VERSION_2, '[Number of Frequencies] 2', ROW],
      'line 4: [Number of Frequencies] is 2, but the file holds 1',
    ],
    [[...VERSION_2, '[Mixed-Mode Order] D1,2 C1,2'], 'line 4: mixed-mode'],
    [['[Version] 2.0', '[Number of Ports] 65'], 'line 2: over the limit of 64 ports'],
  ])('is refused with its line: %j', async (lines, expected) => {
    expect(await refusal('a.s2p', ...lines)).toContain(expected);
  });

  it('is refused at the row that passes the limit of frequencies', async () => {
    const limits = { ...DEFAULT_LIMITS, frequencies: 2 };
    await expect(
      readContents('a.s1p', Buffer.from('# RI\n1 0 0\n2 0 0\n3 0 0\nrubbish'), limits),
    ).rejects.toThrow(
      'a.s1p, line 4: over the limit of 2 frequencies in a sweep (PINCHOFF_MAX_FREQUENCIES)',
    );
  });
});
