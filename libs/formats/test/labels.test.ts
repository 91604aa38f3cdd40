import { describe, expect, it } from 'vitest';
import { eventsOf, fet, measure, messages } from './support.js';

const HOT = fet();
const PINCHED = fet({ gm: 0, gds: 0, cgs: 8e-14 });
const OPEN = fet({ gm: 0, gds: 0, cgs: 2e-14 });
const SHORT = '# GHz S RI\n1 -0.99 0.03 0.002 0.004 0.002 0.004 -0.99 0.03';

/** A first few points at which the noise outweighs the capacitances. */
const from10MHz = (text: string, noise: number) =>
  text.replace(
    /R 50\n/,
    `$&${[0.01, 0.012, 0.014].map((f) => `${f} 0 ${noise} 0 0 0 0 0 ${-noise}\n`).join('')}`,
  );

const one = async (name: string, text: string) => (await measure({ [name]: text }))[0];

describe('a name', () => {
  it.each([
    ['Vgs_-10mV_Vds_0p5V', { vgs: -0.01, vds: 0.5 }],
    ['fet_vg_m2p92_vd_10', { vgs: -2.92, vds: 10 }],
    ['4x50_m2p92', { vgs: -2.92 }],
    ['Vg=-1.5,Vd=28', { vgs: -1.5, vds: 28 }],
    ['VGS-0.3VVDS2V', { vgs: -0.3, vds: 2 }],
    ['Vd3V3_Id20mA', { vds: 3.3, id: 0.02 }],
    ['Vds 5 V/Vgs neg0.25', { vgs: -0.25, vds: 5 }],
    ['Vg-1_5_Vd3', { vgs: -1.5, vds: 3 }],
    ['vd_2_5V_vg_m0_25', { vgs: -0.25, vds: 2.5 }],
    ['Vg0_Vd3_002', { vgs: 0, vds: 3 }],
    ['fet_-0.5Vgs_3Vds', { vgs: -0.5, vds: 3 }],
    ['m500mVg_28Vd_run2', { vgs: -0.5, vds: 28 }],
    ['die3Vg1Vd2', { vgs: 1, vds: 2 }],
    ['Vgs_\u22120.5V', { vgs: -0.5 }],
    ['Vg0Vd2', { vgs: 0, vds: 2 }],
    ['IdVg_2_grid3_id7', {}],
  ])('%s gives its bias', async (name, bias) => {
    expect((await one(`${name}.s2p`, HOT)).sweeps[0].bias).toEqual(bias);
  });

  it.each([
    ['GaN_4X12p5um_hot', { device: '4x12.5', fingers: 4, fingerWidth: 12.5e-6 }],
    [
      'lot_A12/wafer03/die_x3y-4/2x40/s_85C',
      { device: '2x40', lot: 'A12', wafer: '03', die: 'x3y-4', temperature: 358.15 },
    ],
    [
      'nmos_W0u18_L0u13~77K',
      { device: 'W0u18_L0u13', fingers: 1, fingerWidth: 0.18e-6, temperature: 77 },
    ],
    ['2x50_-40C', { device: '2x50', temperature: 233.15 }],
  ])('%s gives its labels', async (name, labels) => {
    expect((await one(`${name}.s2p`, HOT)).labels).toMatchObject(labels);
  });

  it.each(['slot2_diode_1k_1920x1080', 'lots/dies/wafers/sites', 'run_20261221_3C'])(
    '%s gives nothing',
    async (name) => {
      const { labels, sources } = await one(`${name}.s2p`, HOT);
      expect([labels, sources]).toEqual([
        { device: 'dut', role: 'hot' },
        { device: 'default', role: 'data' },
      ]);
    },
  );

  it.each([
    ['DummyOpen', 'open'],
    ['pad-short_2', 'short'],
    ['open/d1', 'open'],
    ['match_p1', 'load'],
    ['MPI_line_0200u', 'line'],
    ['forward switch term', 'switch-terms'],
    ['left_fixture', 'input-network'],
  ])('%s is a %s of no device', async (name, role) => {
    expect((await one(`${name}.s2p`, OPEN)).labels).toEqual({ role });
  });

  it('is overruled where the data show a biased transistor', async () => {
    const measurement = await one('line3_fet.s2p', HOT);
    expect(measurement.labels.role).toBe('hot');
    expect(messages(measurement)).toContain('its name suggests "line"');
  });

  it('settles a temperature that the header leaves in doubt', async () => {
    const text = fet({}, 'TEMP = 77');
    expect((await one('fet_77K.s2p', text)).labels.temperature).toBe(77);
    expect(messages(await one('fet.s2p', text))).toContain('read as degrees Celsius');
  });

  it('warns where a hyphen may not be a minus sign', async () => {
    expect(messages(await one('fet-Vgs-1V-Vds-5V.s2p', HOT))).toContain('hyphen before vds');
  });
});

describe('the data', () => {
  it.each([
    ['a.s2p', HOT, 'hot'],
    ['a.s2p', PINCHED, 'pinchoff'],
    ['a.s2p', OPEN, 'open'],
    ['a.s2p', from10MHz(PINCHED, -5e-4), 'pinchoff'],
    ['a.s2p', from10MHz(OPEN, 5e-4), 'open'],
    ['a.s2p', SHORT, 'short'],
    ['2x10_cold.s2p', OPEN, 'pinchoff'],
    ['cold.s2p', fet({ gm: 0, gds: 0.2, ggs: 0.1 }), 'forward'],
    ['a.s2p', fet({ gm: 0, gds: 0.2 }, 'Vgs = 0 V, Vds = 0 V'), 'hot'],
    ['a.csv', 'Vg,Vd,Id\n0,1,2\n0,2,3', 'iv'],
    ['a.csv', 'Vg,Vd,Ig,Id\n0,0,0,0\n1,0,2,-1', 'gate-iv'],
    ['a.csv', 'V,I\n0,0\n1,2', 'diode-iv'],
    ['a.csv', 'Vgs,C (pF)\n0,1\n1,2', 'cv'],
    ['load.csv', 'Pin,Pout\n0,10\n1,11', 'power-sweep'],
    ['a.csv', 'Pin,Pout,IM3\n0,10,-30\n1,11,-27', 'two-tone'],
    ['a.csv', 'GammaL mag,GammaL angle,Pout\n0,0,10\n0.5,90,11', 'load-pull'],
    ['a.csv', 'f/GHz,Gs re,Gs im,NF\n1,0,0,1\n1,0.5,0,2', 'tuner'],
    ['a.csv', 'f/GHz,Gs re,Gs im,NF\n1,0.05,0,1\n2,-0.05,0,2', 'f50'],
    ['a.csv', 'f/GHz,ENR (dB)\n1,15\n2,14', 'enr'],
    ['hot_cold.csv', 'f/GHz,Phot (dBm),Pcold (dBm)\n1,-60,-70', 'y-factor'],
    ['a.csv', 'f,Sid (A^2/Hz)\n10,1e-18\n100,1e-19', 'flicker'],
  ])('of %s give a role (%#)', async (name, text, role) => {
    expect((await one(name, text)).labels.role).toBe(role);
  });

  it('give each bias its own role, whatever the file as a whole is called', async () => {
    const block = (vgs: number, vds: number, ig: number, text: string) =>
      `VAR Vg=${vgs}\nVAR Vd=${vds}\nVAR Ig=${ig}\nBEGIN ACDATA\n% F n11x n11y n21x n21y n12x n12y n22x n22y\n${text}\nEND\n`;
    const [{ sweeps, labels }] = await measure({
      'all.mdf': block(-3, 0, 0, PINCHED) + block(1, 0, 0.005, SHORT) + block(-3, 2, 0, PINCHED),
      'manifest.csv': 'file,role,vgs\nall.mdf,hot,7',
    });
    expect(labels.role).toBe('hot');
    expect(sweeps.map(({ role, bias }) => [role, bias.vgs])).toEqual([
      ['pinchoff', -3],
      ['forward', 1],
      ['hot', -3],
    ]);
  });

  it.each([
    ['bias', [0, 1, 2, 3, 4, 5]],
    ['frequency', [0, 3, 1, 4, 2, 5]],
  ])('stay apart in a table ordered by %s, though their voltages wander', async (_, order) => {
    const rows = order.map((k) =>
      [(k < 3 ? -1 : 0) + k * 1e-4, 3, 1 + (k % 3), 0.9, 0, 0.01, 0, -2 - k, 0, 0.6, 0].join(),
    );
    const parts = ['11', '12', '21', '22'].flatMap((n) => [`S${n} re`, `S${n} im`]);
    const { sweeps } = await one('a.csv', [`Vgs,Vds,f (GHz),${parts.join()}`, ...rows].join('\n'));
    expect(sweeps.map(({ bias }) => Math.round(bias.vgs!))).toEqual([-1, 0]);
    expect([4, 12, 20].map((at) => sweeps[1].s[at])).toEqual([-5, -6, -7]);
  });

  it('take a bias from a comment with no equals signs, but not from a range', async () => {
    const biasBy = async (comment: string) => (await one('a.s2p', fet({}, comment))).sweeps[0].bias;
    expect(await biasBy('Bias: Vg -500 mV, Vd 3 V')).toEqual({ vgs: -0.5, vds: 3 });
    expect(await biasBy('swept Vg -3 V to 0 V')).toEqual({});
  });

  it('get their missing voltage from the name', async () => {
    const { tables } = await one('transfer_Vds_2V.csv', 'Vg,Id\n-1,0\n0,0.1');
    expect([tables[0].role, tables[0].bias, [...tables[0].columns.vds]]).toEqual([
      'iv',
      { vds: 2 },
      [2, 2],
    ]);
  });
});

describe('the manifest', () => {
  it('ranks below the user, and above the file and its name', async () => {
    const file = 'w1/2x40_Vgs-1V_Vds1V_Id1mA_Ig1mA.s2p';
    const [{ sweeps, sources, labels, extras }] = await measure(
      {
        [file]: fet({}, 'Vgs = -2, Vds = 2, Id = 2 mA', 'Temperature: 25 C'),
        'manifest.csv': `file,lot,wafer,vds\n${file.replace('/', '\\')},L1,9,7`,
        'w1/Manifest.CSV': `Run of Monday\n\nFile;Wafer;Vgs (mV);Vds;Probe\n${file.slice(3).toUpperCase()};01;-3000;3,5;GSG`,
      },
      { corrections: [{ file, vgs: '-4' }] },
    );
    expect(sweeps[0].bias).toEqual({ vgs: -4, vds: 3.5, id: 0.002, ig: 0.001 });
    expect(sources).toMatchObject({
      vgs: 'user',
      vds: 'manifest',
      id: 'file',
      ig: 'name',
      device: 'name',
    });
    expect(labels).toMatchObject({ lot: 'L1', wafer: '01', temperature: 298.15 });
    expect(extras).toEqual({ probe: 'GSG' });
  });

  it('refuses only the file whose row is bad, and names rows without a file', async () => {
    const events = await eventsOf({
      'a.s2p': HOT,
      'b.s2p': HOT,
      'manifest.csv': 'file,role\na.s2p,warm\nb.s2p,hot\nc.s2p,hot',
    });
    expect(events).toMatchObject([
      { kind: 'manifest', warnings: [{ line: 4, message: 'there is no file "c.s2p"' }] },
      {
        kind: 'refused',
        file: 'a.s2p',
        reason: { message: expect.stringMatching(/manifest.csv \(line 2\).*"warm"/) as string },
      },
      { kind: 'measurement', file: 'b.s2p' },
    ]);
  });

  it('is corrected only for files that are there, and with values that make sense', async () => {
    await expect(eventsOf({ 'a.s2p': HOT }, { corrections: [{ file: 'b.s2p' }] })).rejects.toThrow(
      'b.s2p: the upload has no such file',
    );
    await expect(
      eventsOf({ 'a.s2p': HOT }, { corrections: [{ file: 'a.s2p', fingers: '2.5' }] }),
    ).rejects.toThrow('expected a count under "fingers"');
  });
});
