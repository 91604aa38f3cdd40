import { readFileSync } from 'node:fs';
import type { Simulator } from 'pinchoff/cards';
import { HarmonicBalance, type Model, type SteadyState } from 'pinchoff/circuit';
import { extent, mean, sum } from 'pinchoff/numerics';
import { fromDbm, sError, toDbm } from 'pinchoff/rf';
import { spiceBench } from './known-fets.js';
import { shared } from './shared.js';

interface Unseen {
  bias: [number, number][];
  Id: number[];
  frequency: number[];
  S_re: number[][][][];
  S_im: number[][][][];
  harmonics: {
    vgs: number;
    vds: number;
    frequency: number;
    Pin_dBm: number[];
    Pout_dBm: number[][];
  };
}

export const PHEMT = 'reference/phemt-large-signal';

function unseenAnswers(): Unseen {
  return (JSON.parse(readFileSync(shared(`${PHEMT}.answers.json`), 'utf8')) as { unseen: Unseen })
    .unseen;
}

/** A card's current and S errors in a simulator, at the biases that are not in the data. */
export async function unseenErrors(
  card: string,
  simulator: Simulator,
): Promise<{ current: number; s: number }> {
  const { bias, Id, frequency, S_re, S_im } = unseenAnswers();
  const grid = bias.map(([vgs, vds]) => ({ vgs, vds }));
  const sweeps = await spiceBench(card, simulator).sweeps(grid, Float64Array.from(frequency));
  const misses = sweeps.map((sweep, k) => (sweep.bias.id - Id[k]) ** 2);
  const errors = sweeps.map((sweep, k) => {
    const imaginary = S_im[k].flat(2);
    return sError(sweep, {
      ...sweep,
      s: Float64Array.from(S_re[k].flat(2).flatMap((re, at) => [re, imaginary[at]])),
    });
  });
  return { current: Math.sqrt(sum(misses) / sum(Id.map((id) => id * id))), s: mean(errors) };
}

/** The greatest miss of the fundamental over the unseen power sweep, by harmonic balance, in dB. */
export function unseenFundamentalMiss({ circuit }: Model): number {
  const { vgs, vds, frequency, Pin_dBm, Pout_dBm } = unseenAnswers().harmonics;
  const balance = new HarmonicBalance(circuit, { bias: { vgs, vds }, tones: [frequency] });
  let state: SteadyState | undefined;
  const misses = Pin_dBm.map((dbm, k) => {
    state = balance.solve(dbm, state);
    return Math.abs(state.outputDbm(frequency) - Pout_dBm[k][0]);
  });
  return extent(misses)[1];
}

const STEPS = 60;
const PERIODS = 2;

/**
 * The same at some of its powers, from transients of the card. A real bias tee would take hundreds
 * of periods to settle, so the load goes to a supply that is raised until the drain's mean is right.
 */
export async function transientFundamentalMiss(
  card: string,
  simulator: Simulator,
  powers: readonly number[],
): Promise<number> {
  const { vgs, vds, frequency, Pin_dBm, Pout_dBm } = unseenAnswers().harmonics;
  const name = /^\.subckt (\S+)/im.exec(card)?.[1] ?? '';
  const step = 1 / (STEPS * frequency);
  const drain = async (dbm: number, supply: number): Promise<number[]> => {
    const volts = Math.sqrt(8 * 50 * fromDbm(dbm));
    const bench = [
      ...[
        `Vin in 0 dc ${vgs} sin(${vgs} ${volts} ${frequency})`,
        'Rin in g 50',
        `X1 d g 0 ${name}`,
      ],
      ...['Rout d vd 50', `Vd vd 0 ${supply}`, '.save v(d)'],
      ...[`.tran ${step} ${PERIODS / frequency} 0 ${step}`, '.end', ''],
    ];
    const vectors = await simulator([card, ...bench].join('\n'));
    const [time, out] = ['time', 'v(d)'].map((key) => (vectors.get(key) ?? []).map(({ re }) => re));
    return lastPeriod(time, out, frequency);
  };
  const misses = [];
  let supply = 1.5 * vds;
  for (const dbm of powers) {
    let [samples, slope] = [await drain(dbm, supply), 0.7];
    for (let tries = 0; Math.abs(mean(samples) - vds) > 2e-3; tries++) {
      if (tries === 8) throw new Error(`the drain's mean does not settle at ${dbm} dBm`);
      const [before, change] = [mean(samples), (vds - mean(samples)) / slope];
      samples = await drain(dbm, (supply += change));
      slope = (mean(samples) - before) / change;
    }
    misses.push(Math.abs(fundamentalDbm(samples) - Pout_dBm[Pin_dBm.indexOf(dbm)][0]));
  }
  return extent(misses)[1];
}

function lastPeriod(time: number[], volts: number[], hertz: number): number[] {
  return Array.from({ length: STEPS }, (_, k) => {
    const at = (PERIODS - 1 + k / STEPS) / hertz;
    const after = time.findIndex((t) => t > at);
    const share = (at - time[after - 1]) / (time[after] - time[after - 1]);
    return volts[after - 1] + share * (volts[after] - volts[after - 1]);
  });
}

function fundamentalDbm(samples: number[]): number {
  const [re, im] = [Math.cos, Math.sin].map(
    (wave) => 2 * mean(samples.map((v, k) => v * wave((2 * Math.PI * k) / STEPS))),
  );
  return toDbm((re * re + im * im) / (2 * 50));
}
