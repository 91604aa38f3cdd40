import iconv from 'iconv-lite';
import { DEFAULT_LIMITS } from 'pinchoff/core';
import { readContents } from 'pinchoff/formats';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { columnsOf, expectClose, measure, messages, plain, read, refusal } from './support.js';

const CURVES = {
  vgs: [-1, -1, -0.5, -0.5],
  vds: [0.5, 2, 0.5, 2],
  id: [0.00125, 0.0025, 0.0105, 0.020125],
};
const CLEAN = 'Vgs (V),Vds (V),Id (µA)\n-1,0.5,1250\n-1,2,2500\n-0.5,0.5,10500\n-0.5,2,20125\n';

describe('one table, saved in other ways', () => {
  const separators = {
    commas: (text: string) => text,
    tabs: (text: string) => text.replaceAll(',', '\t'),
    spaces: (text: string) => text.replaceAll(',', '   '),
    quotes: (text: string) => text.replace(/[^,\n]+/g, '"$&"'),
    'semicolons and decimal commas': (text: string) =>
      text.replaceAll(',', ';').replaceAll('.', ','),
    'tabs and decimal commas': (text: string) => text.replaceAll(',', '\t').replaceAll('.', ','),
    'quoted decimal commas': (text: string) =>
      text.replace(/[^,\n]+/g, '"$&"').replaceAll('.', ','),
  };
  const dressings = [
    (text: string) => text,
    (text: string) => text.toUpperCase().replace('Μ', 'U'),
    (text: string) => text.toLowerCase().replaceAll('\n', '\r'),
    (text: string) =>
      `Output curves, wafer 3; 21.12.2026\n\nMeasured by: Zoë\n${text}`.replaceAll('\n', '\r\n'),
    (text: string) => text.replaceAll('\n', '\n\n \n'),
    (text: string) => `# a remark, with a comma\n${text}End of data\n`,
  ];

  it.each(Object.entries(separators))('reads the same with %s', async (_, separate) => {
    for (const dress of dressings) {
      const text = dress(separate(CLEAN));
      const encoded = [
        ...['utf8', 'utf-16le', 'utf-16be'].flatMap((name) =>
          [true, false].map((addBOM) => iconv.encode(text, name, { addBOM })),
        ),
        iconv.encode(text, 'windows-1252'),
      ];
      for (const bytes of encoded) {
        const { tables } = await readContents('iv.csv', bytes);
        expect(
          tables.map(({ columns }) => plain(columns)),
          text,
        ).toEqual([CURVES]);
      }
    }
  });

  it('reads the same from a workbook, past a sheet of notes', async () => {
    const rows = CLEAN.trim()
      .split('\n')
      .map((line, k) => line.split(',').map((cell) => (k ? Number(cell) : cell)));
    const bytes = await writeXlsx([
      { sheet: 'Notes', data: [['Nothing here']] },
      { sheet: 'Data', data: [['A title'], [], ...rows] },
    ]).toBuffer();
    const { format, tables } = await readContents('iv.xlsx', bytes);
    expect([format, tables.map(({ columns }) => plain(columns))]).toEqual(['xlsx', [CURVES]]);
    await expect(readContents('iv.xlsx', bytes.subarray(0, 900))).rejects.toThrow(
      'iv.xlsx: the zip is damaged',
    );
    await expect(
      readContents('iv.xlsx', bytes, { ...DEFAULT_LIMITS, fileBytes: bytes.length }),
    ).rejects.toThrow('PINCHOFF_MAX_FILE_BYTES');
  });
});

describe('layouts', () => {
  it.each([
    [
      'names by terminal',
      [
        'GateV,DrainV,DrainI',
        '-1,0.5,1.25e-3',
        '-1,2,2.5e-3',
        '-0.5,0.5,0.0105',
        '-0.5,2,0.020125',
      ],
    ],
    [
      'units in cells',
      ['V1,V2,id_meas', '-1,500m,1.25m', '-1,2 V,2.5 mA', '-500mV,0.5,10500u', '-0.5,2,0.020125'],
    ],
    [
      'a row of units',
      [
        'VG,VD (V),IDS',
        'mV,V,[mA]',
        '-1000,0.5,1.25',
        '-1000,2,2.5',
        '-500,0.5,10.5',
        '-500,2,20.125',
      ],
    ],
    [
      'a header behind a comment sign',
      ['# V_GS/V  vds_v  Id/mA', '-1 0.5 1.25', '-1 2 2.5', '-0.5 0.5 10.5', '-0.5 2 20.125'],
    ],
    [
      'a column for each gate voltage',
      ['Vds (V),Id (mA) @ Vgs=-1V,Id (mA) @ Vgs=-500mV', '0.5,1.25,10.5', '2,2.5,20.125'],
    ],
    [
      'the same, with Vds last',
      ['Id_Vg-1 (mA),Id_Vgm0p5 (mA),Vds', '1.25,10.5,0.5', '2.5,20.125,2'],
    ],
    [
      'the same, with the unit in the title',
      ['Drain current (mA)', 'Vds;Vgs = -1;Vgs = -0,5', '0,5;1,25;10,5', '2;2,5;20,125'],
    ],
    [
      'merged cells, and a summary',
      ['Vgs,Vds,Id (mA)', '-1,0.5,1.25', ',2,2.5', '-0.5,0.5,10.5', ',2,20.125', 'Max,2,20.125'],
    ],
    [
      'headings of several words',
      [
        'Gate voltage (V)  Drain voltage (V)  Drain current (mA)',
        '-1 0.5 1.25',
        '-1 2 2.5',
        '-0.5 0.5 10.5',
        '-0.5 2 20.125',
      ],
    ],
    [
      'a rule under the header',
      [
        'Vgs|Vds|Id (mA)',
        '---|---|---',
        '-1|0.5|1.25',
        '-1|2|2.5',
        '-0.5|0.5|10.5',
        '-0.5|2|20.125',
      ],
    ],
    ['a grid', ['Id in mA', 'Vds\\Vgs,-1,-0.5', '0.5,1.25,10.5', '2,2.5,20.125']],
    ['a grid without a corner', ['Vds (V),-1 V,-0.5 V', '0.5,1.25e-3,0.0105', '2,0.0025,0.020125']],
    [
      'groups under a second header',
      ['Vgs=-1V,,Vgs=-0.5V,', 'Vds,Id (mA),Vds,Id (mA)', '0.5,1.25,0.5,10.5', '2,2.5,2,20.125'],
    ],
    [
      'numbered groups',
      [
        'DrainI(1),DrainV(1),GateV(1),DrainI(2),DrainV(2),GateV(2)',
        '0.00125,0.5,-1,0.0105,0.5,-0.5',
        '0.0025,2,-1,0.020125,2,-0.5',
      ],
    ],
    [
      'a block for each gate voltage',
      [
        'Vgs = -1 V',
        'Vds,Id (mA)',
        '0.5,1.25',
        '2,2.5',
        '',
        'Vgs = -0.5 V',
        'Vds,Id (mA)',
        '0.5,10.5',
        '2,20.125',
      ],
    ],
    [
      'blocks under one header',
      ['Vds,Id (mA)', 'Vgs,-1', '0.5,1.25', '2,2.5', 'Vgs,-500,mV', '0.5,10.5', '2,20.125'],
    ],
    [
      'EasyEXPERT',
      [
        'SetupTitle, Id-Vd',
        'TestParameter, Channel.VName, Vd, Vg',
        'TestParameter, Channel.Func, VAR1, VAR2',
        'TestParameter, Measurement.Secondary.Start, -1',
        'TestParameter, Measurement.Secondary.Step, 0.5',
        'Dimension1, 2, 2',
        'Dimension2, 2, 2',
        'DataName, Vd, Id',
        ...CURVES.id.map((amps, row) => `DataValue, ${CURVES.vds[row]}, ${amps}`),
      ],
    ],
    [
      'EasyEXPERT, in two tests with constant biases',
      [
        ...[
          'SetupTitle, a',
          'TestParameter, Channel.VName, Vd, Vg',
          'TestParameter, Channel.Func, VAR1, CONST',
        ],
        ...[
          'TestParameter, Measurement.Bias.Source, 0, -1',
          'DataName, Vd, Id',
          'DataValue, 0.5, 0.00125',
          'DataValue, 2, 0.0025',
        ],
        ...[
          'SetupTitle, b',
          'TestParameter, Name, Vg, IntegTime',
          'TestParameter, Value, -500mV, SHORT',
        ],
        ...['DataName, Vd, Id', 'DataValue, 0.5, 0.0105', 'DataValue, 2, 0.020125'],
      ],
    ],
  ])('%s', async (_, lines) => {
    const { tables } = await read('iv.csv', ...lines);
    expect(tables.map(({ columns }) => plain(columns))).toEqual([CURVES]);
  });

  it('reads PNA CSV as a network', async () => {
    const { format, sweeps } = await read(
      'trace.csv',
      '!CSV A.01.01',
      'BEGIN CH1_DATA',
      'Freq(Hz),S11(DB),S11(DEG),S21(REAL),S21(IMAG),S12(MAG),S12(DEG),S22(DB),S22(DEG)',
      '1000000000,-20,90,3,4,0.5,180,0,0',
      'END',
    );
    expect(format).toBe('pna-csv');
    expectClose(sweeps[0].s, [0, 0.1, -0.5, 0, 3, 4, 1, 0]);
  });

  it.each([
    [['-1,1,0.010,0.1,0', '-1,2,0.012,0.2,0', '0,1,0.020,0.3,0', '0,2,0.022,0.4,0']],
    [['-1,1,0.010,0.1,0', '0,1,0.020,0.3,0', '-1,2,0.012,0.2,0', '0,2,0.022,0.4,0']],
  ])('splits a long table into sweeps, whichever is the outer one', async (rows) => {
    const { sweeps } = await read('s.csv', 'Vgs,f (GHz),Id,ReS11,ImS11', ...rows);
    expectClose(
      sweeps.flatMap(({ bias, s }) => [bias.vgs!, bias.id!, s[0], s[2]]),
      [-1, 0.011, 0.1, 0.2, 0, 0.021, 0.3, 0.4],
    );
  });

  it('converts powers, efficiencies and impedances', async () => {
    const columns = await columnsOf(
      'Pin (mW),Pout_dBm,Pout2 (dBc),PAE (%),R load (ohm),X load (ohm),|Γs|,Γs phase (deg),Temp (°C)',
      '10,25,-30,45,150,0,0.5,90,25',
    );
    const expected = {
      pinDbm: 10,
      poutDbm: 25,
      pout2Dbm: -5,
      pae: 0.45,
      loadGammaRe: 0.5,
      loadGammaIm: 0,
      sourceGammaRe: 0,
      sourceGammaIm: 0.5,
      temperature: 298.15,
    };
    expect(Object.keys(columns)).toEqual(Object.keys(expected));
    expectClose(Object.values(columns).flat(), Object.values(expected));
  });
});

describe('a doubtful table', () => {
  it.each([
    [['Vds;Id', '1;1,250', '2;2,500'], 'line 2: "1,250" is ambiguous: its comma'],
    [['Vds;Id', '0,5;1.250'], 'line 2: "1.250" is ambiguous: its point'],
    [['Vds,Id', '0,5,1,25'], 'line 2: expected 2 cells, as in the header, but found 4'],
    [['Vds,Id,Ids', '1,2,3'], 'line 1: the columns "Id" and "Ids" are ambiguous'],
    [['Vds,Id (mA)', '1,5u'], 'line 2: the unit of "5u" is unknown or ambiguous'],
    [['Vds,Id (mA)', 'V,A', '1,5'], 'line 1: "Id (mA)" is ambiguous'],
    [
      ['Freq,NF', '900,1', '2400,2'],
      'line 1: the column "Freq" is ambiguous: it could be in Hz or MHz',
    ],
    [['Vds,Id', '1,2', '2,oops'], 'line 3: expected a number under "Id", but found "oops"'],
    [['Vds,Id', '1,2', 'oops,3', '3,4'], 'line 3: expected a number under "Vds", but found "oops"'],
    [['1,2', '3,4'], 'line 1: expected a header'],
    [['a,'.repeat(10_001)], 'line 1: over the limit of 10,000 columns'],
  ])('is refused by name: %j', async (lines, expected) => {
    expect(await refusal('t.csv', ...lines)).toContain(expected);
  });

  it('takes a mapping from the user', async () => {
    const corrections = [{ file: 't.csv', columns: 'SMU A=Vds (V); Id=offset; Ids=Id (mA)' }];
    const [{ tables }] = await measure({ 't.csv': 'SMU A,Id,Ids\n1,2,3' }, { corrections });
    expect(plain(tables[0].columns)).toEqual({ vds: [1], id: [0.003], offset: [2] });
  });

  it('needs a size for a current in mA/mm', async () => {
    const text = 'Vgs,Vds,Id (mA/mm)\n0,1,500';
    const [sized, unsized] = await measure({ '4x50.csv': text, 'fet.csv': text });
    expectClose(sized.tables[0].columns.id, [0.1]);
    expect(unsized.tables[0].columns).not.toHaveProperty('id');
    expect(messages(unsized)).toContain('needs the gate width');
  });

  it('says which rows and columns it left out', async () => {
    const contents = await read('t.csv', 'Vds,Id,gm,Ig (dB)', '1,2,,1', '2,9.91e37,1,1', '3,4,1,1');
    expect(plain(contents.tables[0].columns)).toEqual({
      vds: [1, 3],
      id: [2, 4],
      'Ig (dB)': [1, 1],
    });
    expect(messages(contents)).toMatch(
      /not used as ig.*\n.*left out 1 row.*\n.*left out the column "gm"/,
    );
    expect(contents.warnings[1].line).toBe(3);
  });

  it('is refused before it fills the memory', async () => {
    const bytes = Buffer.from(`Vds,Id\n${'1,2\n'.repeat(5000)}`);
    await expect(
      readContents('t.csv', bytes, { ...DEFAULT_LIMITS, jobMegabytes: 1 }),
    ).rejects.toThrow('PINCHOFF_MAX_JOB_MEGABYTES');
  });
});

it('never drops a stage of a chain for an empty cell', async () => {
  expect(await refusal('chain.csv', 'Gain,NF', '15,1', '-3,', '20,4')).toMatch(
    /line 3: .*a chain needs every stage/,
  );
  expect((await measure({ 'chain.csv': 'Gain,NF\n15,1\n-3,3\n20,4' })).map(messages)).toEqual(['']);
});
