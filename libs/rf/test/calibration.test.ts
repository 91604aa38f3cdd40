import { describe, expect, test } from 'vitest';
import { complex, ComplexMatrix, linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { Analyser, delayed, join, worstMiss } from './calibration-bench.js';
import { randomComplex } from './support.js';

const LOSSY_KIT: rf.Kit = {
  open: { delay: 29e-12, loss: 2.2e9, c0: 49e-15, c1: -310e-27, c2: 23e-36, c3: -0.16e-45 },
  short: { delay: 31e-12, loss: 2.4e9, z0: 49.5, l0: 2e-12, l1: -108e-24 },
  load: { r: 52, l: 20e-12 },
  thru: { delay: 80e-12, loss: 9e9, z0: 47 },
};

const standard = (vna: Analyser, name: keyof rf.Kit) =>
  vna.known(rf.modelStandard(vna.perfect ? {} : LOSSY_KIT, name, vna.frequency, 50));
const sol = (vna: Analyser) =>
  (['open', 'short', 'load'] as const).map((name) => standard(vna, name));
const trl = (vna: Analyser, lengths: number[], more: Partial<rf.TrlStandards> = {}) =>
  rf.calibrateTrl({
    lines: lengths.map((length) => vna.measure(vna.line(length))),
    reflect: vna.measure(vna.reflect(more.reflectSign ?? -1)),
    reflectSign: -1,
    switches: vna.switches,
    lengths,
    ...more,
  });

/** A kit that only data could define: nothing in it is symmetric or the same at both ports. */
function dataKit(vna: Analyser) {
  const random = new Random(5);
  const port = () =>
    [1, -1, 0, complex(0, 1)].map((near) =>
      vna.known(vna.network(() => ComplexMatrix.of([[randomComplex(random, 0, 0.2).add(near)]]))),
    );
  const thru = vna.network((hertz) => {
    const pass = delayed(0.7, 1e-10, hertz);
    return rf.matrix2(complex(0.1, 0.2), pass, pass, complex(-0.15, 0));
  });
  return { ports: [port(), port()] as const, thru: vna.known(thru) };
}

const TECHNIQUES: Record<string, (vna: Analyser) => rf.Calibration> = {
  'SOLT, modelled kit': (vna) =>
    rf.calibrateSolt({ ports: [sol(vna), sol(vna)], thru: standard(vna, 'thru') }),
  'SOLT, data kit': (vna) => rf.calibrateSolt(dataKit(vna)),
  TRL: (vna) => trl(vna, [0, 3.1e-3]),
  'TRL, open reflect and no lengths': (vna) =>
    trl(vna, [0, 3.1e-3], { reflectSign: 1, lengths: undefined }),
  'multiline TRL': (vna) => trl(vna, [0, 0.7e-3, 15e-3, 3.75e-3, -0.4e-3]),
  LRM: (vna) =>
    rf.calibrateLrm({
      line: vna.perfect ? standard(vna, 'thru') : dataKit(vna).thru,
      match: [
        standard(vna, 'load'),
        vna.perfect ? standard(vna, 'load') : dataKit(vna).ports[1][2],
      ],
      reflect: vna.measure(vna.reflect(-1)),
      reflectSign: -1,
      switches: vna.switches,
    }),
};

describe.each([
  ['ideal', new Analyser(true)],
  ['dense, lossy', new Analyser(false, 2)],
  ['other dense, lossy', new Analyser(false, 3)],
])('on %s standards', (_, vna) => {
  const raw = vna.measure(vna.device);

  test.each(Object.keys(TECHNIQUES))('%s gives back a random asymmetric device', (name) => {
    expect(worstMiss(rf.correct(TECHNIQUES[name](vna).terms, raw), vna.device)).toBeLessThan(1e-8);
  });

  test.each([0, 1])('SOL at port index %i gives back a random reflection', (port) => {
    const actual = rf.buildNetwork(vna.frequency, [50], (_, k) =>
      ComplexMatrix.of([[rf.sAt(vna.device, k).at(0, 0)]]),
    );
    const { terms } = rf.calibrateSolt({ ports: port === 0 ? [sol(vna), []] : [[], sol(vna)] });
    expect(worstMiss(rf.correct(terms, vna.measure(actual), port), actual)).toBeLessThan(1e-9);
  });

  test('probes found from one-port data give back the device, with the sign of its S21', () => {
    const probes = [0.31e-9, 0.77e-9].map((seconds) => (hertz: number) => {
      const pass = vna.perfect ? 1 : delayed(0.9 - hertz / 1e11, seconds, hertz);
      const [outer, inner] = vna.perfect
        ? [0, 0]
        : [delayed(0.1, seconds / 3, hertz, 1), delayed(0.2, seconds, hertz)];
      return rf.matrix2(outer, pass, pass, inner);
    });
    const [input, output] = probes.map((probe) => {
      const seen = sol(vna).map(({ actual }) => ({
        actual,
        raw: rf.buildNetwork(vna.frequency, [50], (hertz, k) =>
          ComplexMatrix.of([[rf.inputReflection(probe(hertz), rf.sAt(actual, k).at(0, 0))]]),
        ),
      }));
      const { network, warnings } = rf.probeNetwork(
        rf.calibrateSolt({ ports: [seen, []] }).terms,
        0,
      );
      expect(warnings).toEqual([]);
      return network;
    });
    const measured = rf.buildNetwork(vna.frequency, [50, 50], (hertz, k) =>
      join(join(probes[0](hertz), rf.sAt(vna.device, k)), rf.flipPorts(probes[1](hertz))),
    );
    const flipped = rf.buildNetwork(vna.frequency, [50, 50], (_, k) =>
      rf.flipPorts(rf.sAt(output, k)),
    );
    expect(
      worstMiss(rf.deembed(measured, { input, output: flipped }).network, vna.device),
    ).toBeLessThan(1e-8);
  });
});

const vna = new Analyser(false, 4, 79);

test('TRL finds the propagation constant, and a line whose stated length is wrong', () => {
  const lengths = [0, 0.7e-3, 30e-3, 3.75e-3];
  const { gamma, misfits } = trl(vna, lengths);
  vna.frequency.forEach((hertz, k) =>
    expect(gamma![k]!.sub(vna.gamma(hertz)).abs()).toBeLessThan(1e-6),
  );
  expect(misfits).toEqual([]);
  expect(trl(vna, lengths, { lengths: [0, 0.7e-3, 30e-3, 3e-3] }).misfits).toContain(3);
});

test('TRL moves its plane, and renormalises from the impedance of its lines', () => {
  const line = (length: number) =>
    vna.network((hertz) => rf.lineS(complex(42), vna.gamma(hertz).mul(length), 50));
  const lead = line(1e-3);
  const embedded = (inner: rf.Network) =>
    vna.measure(
      rf.buildNetwork(vna.frequency, [50, 50], (_, k) =>
        join(join(rf.sAt(lead, k), rf.sAt(inner, k)), rf.sAt(lead, k)),
      ),
    );
  const { terms } = trl(vna, [0, 2e-3], {
    lines: [vna.measure(line(0)), vna.measure(line(2e-3))],
    reflect: embedded(vna.network(() => rf.matrix2(-1, 0, 0, -1))),
    reflectOffset: 1e-3,
    shift: 1e-3,
    lineImpedance: 42,
  });
  expect(worstMiss(rf.correct(terms, embedded(vna.device)), vna.device)).toBeLessThan(1e-8);
});

test('noise near a half wave does not turn the roots beyond it', () => {
  const dense = new Analyser(false, 6, 1500);
  const random = new Random(7);
  const noisy = (network: rf.Network) => ({
    ...network,
    s: network.s.map((value) => value + 3e-5 * random.normal()),
  });
  const lossless = dense.network((hertz) =>
    rf.matrix2(0, delayed(1, 5e-11, hertz), delayed(1, 5e-11, hertz), 0),
  );
  const { terms, margin } = trl(dense, [0], {
    lengths: undefined,
    lines: [dense.line(0), lossless].map((line) => noisy(dense.measure(line))),
  });
  const good = rf.pointsWhere(margin, (degrees) => degrees! > 20);
  const corrected = rf.correct(terms, rf.selectPoints(dense.measure(dense.device), good));
  expect(good.length).toBeGreaterThan(1000);
  expect(worstMiss(corrected, rf.selectPoints(dense.device, good))).toBeLessThan(0.3);
});

test('SOLT removes leakage that the loads show', () => {
  const leaky = (network: rf.Network) =>
    rf.buildNetwork(vna.frequency, [50, 50], (_, k) =>
      rf.sAt(network, k).add(rf.matrix2(0, complex(0, 0.01), 0.02, 0)),
    );
  const { raw, actual } = standard(vna, 'thru');
  const isolation = leaky(standard(vna, 'load').raw);
  const { terms } = rf.calibrateSolt({
    ports: [sol(vna), sol(vna)],
    thru: { raw: leaky(raw), actual },
    isolation,
  });
  expect(worstMiss(rf.correct(terms, leaky(vna.measure(vna.device))), vna.device)).toBeLessThan(
    1e-9,
  );
});

test('a modelled open has the phase of its delay and its capacitance', () => {
  const open = rf.modelStandard(
    { open: { delay: 30e-12, c0: 50e-15, c1: 1e-24 } },
    'open',
    Float64Array.of(0, 1e9),
    50,
  );
  const omega = 2e9 * Math.PI;
  expect(rf.sAt(open, 0).at(0, 0).re).toBe(1);
  expect(rf.sAt(open, 1).at(0, 0).arg()).toBeCloseTo(
    -2 * omega * 30e-12 - 2 * Math.atan(omega * 51e-15 * 50),
    12,
  );
});

test('ill-conditioned and singular frequencies are named', () => {
  const ideal = new Analyser(true);
  const { terms, warnings } = trl(ideal, [0, 7.5e-3]);
  expect(warnings[0]).toContain('singular at 20 GHz, 40 GHz');
  expect(warnings[1]).toContain(
    '0 or 180 from the thru, at 1 GHz to 2 GHz, 18 GHz to 19 GHz, 21 GHz to 22 GHz',
  );
  expect(terms.frequency).toHaveLength(38);
  expect(() => trl(vna, [0, 0], { lengths: undefined })).toThrow('singular at 1 GHz to 40 GHz');
  const [open, short, load] = sol(vna);
  expect(() =>
    rf.calibrateSolt({ ports: [[open, { ...short, raw: open.raw }, load], []] }),
  ).toThrow('singular at 1 GHz to 40 GHz');
});

test('TRL holds its roots on coarse sweeps, repeated frequencies and ports that are not passive', () => {
  const random = new Random(9);
  const wild = () =>
    ComplexMatrix.build(2, () => complex(random.uniform(-1, 1), random.uniform(-1, 1)));
  const tame = () => rf.matrix2(0.2, 0.7, 0.7, randomComplex(random, 0, 0.3));
  for (const [frequency, box] of [
    [linspace(5e9, 38e9, 8), tame],
    [Float64Array.of(1e10, 1e10, 1.1e10, 1.2e10, 1.2e10, 1.2e10, 1.2e10, 1.3e10), tame],
    [linspace(5e9, 38e9, 300), wild],
  ] as const) {
    const boxes = Array.from(frequency, () => [box(), box()]);
    const measure = (at: (hertz: number) => ComplexMatrix) =>
      rf.buildNetwork(frequency, [50, 50], (hertz, k) =>
        join(join(boxes[k][0], at(hertz)), boxes[k][1]),
      );
    const line = (seconds: number) =>
      measure((f) => rf.matrix2(0, delayed(1, seconds, f), delayed(1, seconds, f), 0));
    // On the coarse sweep it turns by 40 degrees a point.
    const reflect = measure((f) =>
      ComplexMatrix.identity(2).scale(delayed(-1, frequency[0] > 5e9 ? 0 : 24e-12, f)),
    );
    const { terms } = rf.calibrateTrl({
      lines: [line(0), line(11.5e-12)],
      lengths: [0, 1e-3],
      reflect,
      reflectSign: -1,
    });
    const device = () => rf.sAt(vna.device, 0);
    const corrected = rf.correct(terms, measure(device));
    expect(worstMiss(corrected, rf.buildNetwork(frequency, [50, 50], device))).toBeLessThan(1e-8);
  }
});
