import { describe, expect, it } from 'vitest';
import { expectClose, measure, messages, plain, read, refusal } from './support.js';

const BY_ROWS = [11, -11, 12, -12, 21, -21, 22, -22];

const mdm = (inputs: string[], outputs: string[], ...body: string[]) =>
  [
    'BEGIN_HEADER',
    'ICCAP_INPUTS',
    ...inputs,
    'ICCAP_OUTPUTS',
    ...outputs,
    'END_HEADER',
    ...body,
  ].join('\n');
const matrix = (name: string) =>
  ['2,2', '1,1', '2,1', '1,2'].map((at) => `R:${name}(${at}) I:${name}(${at})`).join(' ');

describe('MDM', () => {
  const twoMatrices = mdm(
    [
      'freq F LIST 1 1 1e9',
      'vin V G GROUND SMU1 0.1 CON -0.5',
      'vout V D GROUND SMU2 0.1 LIST 2 1 3',
      'vs V S GROUND GND 0 CON 1',
    ],
    [
      'iout I D GROUND SMU2 M',
      'S_deemb S G D GROUND n/a B',
      'S S G D GROUND NWA M',
      'ICCAP_VALUES',
      'TEMP "300"',
      'LOT "A7"',
    ],
    'BEGIN_DB',
    'ICCAP_VAR vout 3',
    `#freq iout ${matrix('S_deemb')} ${matrix('S')}`,
    '1e+009 0.02 4 0 1 0 3 0 2 0 22 -22 11 -11 21 -21 12 -12',
    'END_DB',
  );

  it('maps columns by name, sources by node, and voltages against the source', async () => {
    const [{ sweeps, labels }] = await measure({ 'a.mdm': twoMatrices });
    expect([...sweeps[0].s]).toEqual(BY_ROWS);
    expect(sweeps[0].bias).toEqual({ vgs: -1.5, vds: 2, id: 0.02 });
    expect(labels).toMatchObject({ temperature: 300, lot: 'A7' });
  });

  it('says which matrix it read, and reads another when asked', async () => {
    expect(messages(await read('a.mdm', twoMatrices))).toContain('not "s_deemb"');
    const [{ sweeps }] = await measure(
      { 'a.mdm': twoMatrices },
      { corrections: [{ file: 'a.mdm', matrix: 'S_deemb' }] },
    );
    expect([...sweeps[0].s]).toEqual([1, 0, 2, 0, 3, 0, 4, 0]);
  });

  const curves = (gateNode: string, drainNode: string) =>
    mdm(
      [
        `vd V ${drainNode} GROUND SMU1 0.1 LIN 1 0 1 2 1`,
        `vg V ${gateNode} GROUND SMU2 0.1 LIN 2 0 2 3 1`,
      ],
      [`id I ${drainNode} GROUND SMU1 M`],
      ...[5, 6].flatMap((volts) => [
        'BEGIN_DB',
        `ICCAP_VAR vg ${volts}`,
        '#vd id',
        '0 0',
        `1 ${volts}e-3`,
        'END_DB',
      ]),
    );

  it('joins DC blocks into one table, and trusts the rows over the header', async () => {
    const contents = await read('a.mdm', curves('G', 'D'));
    expect(plain(contents.tables[0].columns)).toEqual({
      vgs: [5, 5, 6, 6],
      vds: [0, 1, 0, 1],
      id: [0, 0.005, 0, 0.006],
    });
    expect(messages(contents)).toContain('6 rows, but the file holds 4');
  });

  it("trusts nodes over names, unless the nodes are not a FET's", async () => {
    expect(plain((await read('a.mdm', curves('D', 'G'))).tables[0].columns)).toMatchObject({
      vds: [5, 5, 6, 6],
      ig: [0, 0.005, 0, 0.006],
    });
    const borrowed = await read('a.mdm', curves('B', 'S'));
    expect([...borrowed.tables[0].columns.vgs]).toEqual([5, 5, 6, 6]);
    expect(messages(borrowed)).toContain('the names were trusted');
  });

  it('refuses a short row and a cut file', async () => {
    expect(await refusal('a.mdm', curves('G', 'D').replace('1 6e-3', '1'))).toContain(
      'line 18: expected 2 numbers',
    );
    expect(await refusal('a.mdm', curves('G', 'D').slice(0, -6))).toContain(
      'ends inside the block that begins on line 14',
    );
  });
});

describe('MDIF', () => {
  it('reads the generic style: wrapped, prefixed, with units, text and simulated columns', async () => {
    const { sweeps, attributes } = await read(
      'a.mdf',
      'BEGIN notes',
      '% who(string)',
      '"A. N. Other"',
      'END',
      'VAR V1_SET(real) = -250 mV',
      'VAR corner(2) = "slow"',
      'BEGIN sweep',
      '# I2(real) = 0.02',
      '% freq(real) sim.S[1,1](complex) meas.S[1,1](complex)',
      '% PortZ[1](complex)',
      '2GHz 9 9 0.5',
      '-0.25 75 0',
      'END',
    );
    expect(sweeps).toEqual([
      {
        frequency: Float64Array.of(2e9),
        z0: [75],
        s: Float64Array.of(0.5, -0.25),
        bias: { vgs: -0.25, id: 0.02 },
        variables: { corner: 'slow' },
      },
    ]);
    expect(attributes.who).toBe('A. N. Other');
  });

  it('converts Z in ohms', async () => {
    const { sweeps } = await read(
      'a.mdf',
      'BEGIN x',
      '% freq(real) Z[1,1](complex)',
      '1e9 150 0',
      'END',
    );
    expectClose(sweeps[0].s, [0.5, 0]);
  });

  it.each([
    ['n11x n11y n12x n12y n21x n21y n22x n22y', '11 -11 12 -12 21 -21 22 -22'],
    ['N11X N11Y N21X N21Y N12X N12Y N22X N22Y', '11 -11 21 -21 12 -12 22 -22'],
    [
      'S[1,1](complex) S[1,2](complex) S[2,1](complex) S[2,2](complex)',
      '11 -11 12 -12 21 -21 22 -22',
    ],
  ])('reads ACDATA and NDATA, each by its own option line: %s', async (names, values) => {
    const [{ s, frequency, noise, bias }] = (
      await read(
        'a.mdf',
        'VAR Vd = 2',
        ...['BEGIN ACDATA', '# AC( GHz S RI R 50 )', `% F ${names}`, `3 ${values}`, 'END'],
        ...['BEGIN NDATA', '% F nfmin n11x n11y rn', '# MHz S MA R 25', '500 1.5 0 0 0.4', 'END'],
      )
    ).sweeps;
    expect([[...s], frequency[0], bias]).toEqual([BY_ROWS, 3e9, { vds: 2 }]);
    expectClose([noise!.frequency[0], noise!.rn[0], ...noise!.gammaOpt], [5e8, 10, -1 / 3, 0]);
  });

  it('gives each block the bias in the comments before it', async () => {
    const block = ['BEGIN x', '% freq(real) S[1,1](complex)', '1e9 0 0', 'END'];
    const { sweeps } = await read('a.mdf', '! Vgs = -1 V', ...block, '! Vgs = -2 V', ...block);
    expect(sweeps.map(({ bias }) => bias.vgs)).toEqual([-1, -2]);
  });

  it('refuses a short row at its own line', async () => {
    const lines = ['BEGIN x', '% freq(real) S[1,1](complex)', '1 0 0', '2 0', '3 0 0', 'END'];
    expect(await refusal('a.mdf', ...lines)).toContain(
      'line 4: expected a row of 3 numbers, but found 2',
    );
  });
});

describe('CITIfile', () => {
  const list = (...values: number[]) => ['VAR_LIST_BEGIN', ...values.map(String), 'VAR_LIST_END'];
  const array = (count: number) => [
    'BEGIN',
    ...Array.from({ length: count }, (_, k) => `${k},0`),
    'END',
  ];

  it('varies the last variable fastest, wherever frequency stands', async () => {
    const { sweeps } = await read(
      'a.cti',
      ...[
        'CITIFILE A.01.01',
        'VAR Vg MAG 2',
        'VAR freq MAG 3',
        'VAR Vd MAG 2',
        'DATA S[1,1] RI',
        'DATA rn MAG',
      ],
      ...[...list(-1, 0), 'SEG_LIST_BEGIN', 'SEG 1e9 3e9 3', 'SEG_LIST_END', ...list(2, 4)],
      ...[...array(12), ...array(0)],
    );
    expect(sweeps.map(({ bias, s }) => [bias.vgs, bias.vds, s[0], s[2], s[4]])).toEqual([
      [-1, 2, 0, 2, 4],
      [-1, 4, 1, 3, 5],
      [0, 2, 6, 8, 10],
      [0, 4, 7, 9, 11],
    ]);
    expect([...sweeps[3].frequency]).toEqual([1e9, 2e9, 3e9]);
  });

  it('reads several packages, and renormalises a complex PortZ by power waves', async () => {
    const start = ['CITIFILE A.01.00', 'VAR FREQ MAG 1'];
    const { sweeps } = await read(
      'a.cti',
      ...[...start, 'DATA S11 DBANGLE', ...list(1e9), 'BEGIN', '-20, 90', 'END'],
      ...[
        ...start,
        'DATA S RI',
        'DATA PortZ[1] RI',
        ...list(1e9),
        ...array(1),
        'BEGIN',
        '50,100',
        'END',
      ],
    );
    expectClose(sweeps[0].s, [0, 0.1]);
    // No reflection means the conjugate, 50 - 100j.
    expectClose(sweeps[1].s, [0.5, -0.5]);
  });

  it('refuses an array of the wrong length, or none', async () => {
    const start = ['CITIFILE A.01.00', 'VAR FREQ MAG 2', 'DATA S11 RI', ...list(1, 2)];
    expect(await refusal('a.cti', ...start, ...array(3))).toContain(
      'line 8: expected 2 values of "S11", but found 3',
    );
    expect(await refusal('a.cti', ...start)).toContain('line 3: the array of "S11" is missing');
  });
});
