import { writeTouchstone } from 'pinchoff/formats';
import { describe, expect, it } from 'vitest';
import { fet, measure, messages, read } from './support.js';

async function warningsAfter(name: string, text: string, damage: (s: Float64Array) => void) {
  const [sweep] = (await read(name, text)).sweeps;
  expect(messages((await measure({ [name]: text }))[0])).toBe('');
  damage(sweep.s);
  return messages((await measure({ [name]: writeTouchstone(sweep) }))[0]);
}

async function curveWarnings(change: (id: number, vgs: number, vds: number) => number) {
  const rows = [0, 0.5, 1].flatMap((vgs) =>
    Array.from({ length: 21 }, (_, k) => {
      // Self-heating makes the current fall, which is no fault.
      const id = 0.0913 * vgs * Math.tanh(k / 2) * (1 - 0.004 * k);
      return [vgs, k / 2, change(id, vgs, k / 2)].join();
    }),
  );
  return messages((await measure({ 'iv.csv': ['Vgs,Vds,Id', ...rows].join('\n') }))[0]);
}

describe('data that read well and are wrong', () => {
  it('ports swapped', async () => {
    const swap = (s: Float64Array) => {
      const given = s.slice();
      s.forEach((_, k) => (s[k] = given[k ^ 6]));
    };
    expect(await warningsAfter('a.s2p', fet(), swap)).toContain('the ports look swapped');
  });

  it('a dummy with gain', async () => {
    const open = fet({ gm: 0, gds: 0, cgs: 2e-14 });
    const inflate = (s: Float64Array) => s.set(s.map((value) => 1.05 * value));
    expect(await warningsAfter('open.s2p', open, inflate)).toMatch(/^not passive.*1\.05 times/);
  });

  it('a first point that is garbage, which is not also called an oscillation', async () => {
    expect(await warningsAfter('a.s2p', fet(), (s) => s.fill(2, 0, 8))).toMatch(
      /^the first frequency point looks like garbage \(at 1 GHz[^\n]*$/,
    );
  });

  it('an oscillation, in S or in the current', async () => {
    expect(await warningsAfter('a.s2p', fet(), (s) => (s[8 * 6 + 2] += 0.4))).toMatch(
      /oscillating.*at 7 GHz/,
    );
    expect(
      await warningsAfter('a.s2p', fet(), (s) => s.set(s.map((value) => 1.3 * value))),
    ).toMatch(/oscillating.*reflection/);
    expect(await curveWarnings((id, vgs, vds) => (vgs === 0.5 && vds > 6 ? 0.7 * id : id))).toMatch(
      /oscillating.*Vgs = 500 mV, Vds = 6.5 V/,
    );
  });

  it('a supply in compliance', async () => {
    expect(await curveWarnings((id) => id)).toBe('');
    expect(await curveWarnings((id) => Math.min(id, 0.075))).toContain(
      'compliance (Id stays at 75 mA',
    );
  });

  it('a current without its unit', async () => {
    const [found] = await measure({ 'a.s2p': fet(), 'manifest.csv': 'file,id\na.s2p,20' });
    expect(messages(found)).toContain('may be in mA');
  });

  it('a current offset', async () => {
    expect(await curveWarnings((id) => id + 5e-4)).toContain('offset (it is 500 uA at Vds = 0)');
  });

  it('the same data under two names', async () => {
    const curve = 'Vds,Id\n0,0\n1,0.013';
    const found = await measure({
      'a.s2p': fet(),
      'b.s2p': fet({}, 'another day'),
      'Vg0V.csv': curve,
      'Vg1V.csv': curve,
    });
    expect(found.map(messages)).toEqual([
      '',
      'the same data are there twice (the numbers are those of a.s2p)',
      '',
      'the same data are there twice (the numbers are those of Vg0V.csv)',
    ]);
  });

  it('but not flat readings that differ only in their levels', async () => {
    const flat = (hot: number) => `Freq (GHz),Hot (dBm),Cold (dBm)\n1,${hot},-98\n2,${hot},-98`;
    expect((await measure({ 'a.csv': flat(-90), 'b.csv': flat(-70) })).map(messages)).toEqual([
      '',
      '',
    ]);
  });
});
