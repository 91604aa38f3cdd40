import { writeSpice } from 'pinchoff/cards';
import { HarmonicBalance, type SteadyState } from 'pinchoff/circuit';
import { extent, linspace } from 'pinchoff/numerics';
import { exampleFet } from '../libs/circuit/test/example-fet.js';
import { systemNgspice } from '../test/support/system-ngspice.js';
import {
  type Amplifier,
  teeTermination,
  type Timing,
  transientDbm,
  transientNetlist,
} from '../test/support/transient.js';
import { type Figure, medianSeconds, type Suite } from './harness.js';

const FUNDAMENTAL_DB = 0.05;
const PRODUCT_DB = 0.3;
const TONE = 2e9;
const HARMONICS = [TONE, 2 * TONE, 3 * TONE];
/** To beyond 3 dB of compression. */
const POWERS = Array.from(linspace(-20, 4, 25));

const model = exampleFet();
const amplifier: Amplifier = {
  card: {
    text: writeSpice(model, { name: 'fet', origin: [] }),
    name: 'fet',
    pins: model.circuit.pins,
  },
  bias: { vgs: -0.4, vds: 3 },
  tones: [TONE],
  // Tees this small settle within a few periods, which favours the transient.
  henries: 5e-9,
  farads: 2e-12,
};

/** From a new circuit object, so that the time includes compiling it. */
function balanced(
  bench: Amplifier,
  powers: readonly number[],
  lines: readonly number[],
): number[][] {
  const tee = teeTermination(bench);
  const setup = { bias: bench.bias, tones: bench.tones, source: tee, load: tee };
  const balance = new HarmonicBalance({ ...model.circuit }, setup);
  let near: SteadyState | undefined;
  return powers.map((dbm) => {
    const state = (near = balance.solve(dbm, near));
    return lines.map((hertz) => state.outputDbm(hertz));
  });
}

async function transient(
  bench: Amplifier,
  powers: readonly number[],
  lines: readonly number[],
  timing: Timing,
): Promise<number[][]> {
  const vectors = await systemNgspice(transientNetlist(bench, powers, timing));
  return powers.map((_, copy) => transientDbm(vectors, copy, lines, timing));
}

/** The worst difference in the fundamental, and in the other lines. */
function misses(a: number[][], b: number[][]): [number, number] {
  const gaps = a.map((levels, point) => levels.map((dbm, k) => Math.abs(dbm - b[point][k])));
  return [extent(gaps.map(([first]) => first))[1], extent(gaps.flatMap((row) => row.slice(1)))[1]];
}

/** The fewest time steps that are as accurate, judged at the two ends of the sweep. */
async function cheapestTiming(exact: number[][]): Promise<Timing> {
  const ends = [0, POWERS.length - 1];
  const ladder = [16, 24, 32, 48, 64, 96, 128]
    .flatMap((steps) => [2, 3, 4, 5, 6, 8].map((periods) => ({ steps, periods })))
    .sort((a, b) => a.steps * (a.periods + 1) - b.steps * (b.periods + 1));
  for (const { steps, periods } of ladder) {
    const timing = { period: 1 / TONE, settling: periods / TONE, step: 1 / TONE / steps };
    const levels = await transient(
      amplifier,
      ends.map((k) => POWERS[k]),
      HARMONICS,
      timing,
    );
    const [fundamental, harmonics] = misses(
      levels,
      ends.map((k) => exact[k]),
    );
    if (fundamental <= FUNDAMENTAL_DB && harmonics <= PRODUCT_DB) return timing;
  }
  throw new Error('no transient came close enough');
}

async function speed(): Promise<Figure> {
  const timing = await cheapestTiming(balanced(amplifier, POWERS, HARMONICS));
  const ours = await medianSeconds(() => balanced(amplifier, POWERS, HARMONICS), 9);
  const together = await medianSeconds(() => transient(amplifier, POWERS, HARMONICS, timing), 1);
  const apart = await medianSeconds(async () => {
    for (const dbm of POWERS) await transient(amplifier, [dbm], HARMONICS, timing);
  }, 1);
  const theirs = Math.min(together, apart);
  const steps = `${Math.round(timing.settling * TONE) + 1} periods of ${Math.round(timing.period / timing.step)} steps`;
  return {
    name: '25-point power sweep, against the cheapest ngspice transients as accurate',
    value: theirs / ours,
    unit: 'times as fast',
    atLeast: 10,
    detail: `${ours.toPrecision(2)} s against ${theirs.toPrecision(2)} s, with ${steps}`,
  };
}

async function accuracy(): Promise<Figure[]> {
  const cases = [
    {
      what: 'harmonics',
      tones: [TONE],
      lines: HARMONICS,
      period: 1 / TONE,
      powers: [-20, -8, -2, 4],
    },
    {
      what: 'IM3',
      tones: [TONE, 2.25e9],
      lines: [TONE, 1.75e9, 2.5e9],
      period: 4e-9,
      powers: [-16, -6, 0],
    },
  ];
  const figures: Figure[] = [];
  for (const { what, tones, lines, period, powers } of cases) {
    const bench = { ...amplifier, tones };
    const ours = balanced(bench, powers, lines);
    const theirs = await transient(bench, powers, lines, { period, settling: 4e-9, step: 2e-12 });
    const [fundamental, products] = misses(ours, theirs);
    const gains = ours.map(([dbm], k) => dbm - powers[k]);
    const detail = `to ${(gains[0] - gains[gains.length - 1]).toFixed(1)} dB of compression`;
    const name = `harmonic balance against a transient, ${tones.length === 1 ? 'one tone' : 'two tones'}`;
    figures.push(
      {
        name: `${name}: fundamental`,
        value: fundamental,
        unit: 'dB',
        atMost: FUNDAMENTAL_DB,
        detail,
      },
      { name: `${name}: ${what}`, value: products, unit: 'dB', atMost: PRODUCT_DB, detail },
    );
  }
  return figures;
}

const suite: Suite = async () => [await speed(), ...(await accuracy())];
export default suite;
