import type { SpiceCard, Vectors } from 'pinchoff/cards';
import type { Termination } from 'pinchoff/circuit';
import { Complex, complex, sum } from 'pinchoff/numerics';
import { fromDbm, impedanceToGamma, toDbm } from 'pinchoff/rf';

/** An amplifier between a 50 ohm generator and load, each behind a bias tee. */
export interface Amplifier {
  card: SpiceCard;
  bias: { vgs: number; vds: number };
  tones: readonly number[];
  /** The tees' chokes and blocking capacitors. Small ones settle soon. */
  henries: number;
  farads: number;
}

export interface Timing {
  /** The time in which the waveforms repeat. */
  period: number;
  /** Before the period that is analysed. */
  settling: number;
  step: number;
  options?: string;
}

/** What the transistor sees through a tee. */
export function teeTermination({ henries, farads }: Amplifier): Termination {
  return (hertz) => {
    const omega = 2 * Math.PI * hertz;
    const through = complex(50, -1 / (omega * farads)).inverse();
    return impedanceToGamma(through.add(complex(0, -1 / (omega * henries))).inverse());
  };
}

/**
 * A copy of the amplifier for each power. The tee has no loss, but reflects: each generator is set
 * so that the power is what the transistor has available, and the output is what the tee takes.
 */
export function transientNetlist(
  { card, bias, tones, henries, farads }: Amplifier,
  powersDbm: readonly number[],
  { period, settling, step, options = '' }: Timing,
): string {
  const copies = powersDbm.flatMap((dbm, k) => {
    const volts = Math.sqrt(8 * 50 * fromDbm(dbm));
    const link = (n: number): string => (n === 0 ? '0' : `tone${n}_${k}`);
    return [
      ...tones.map((hertz, n) => `V${n}_${k} ${link(n + 1)} ${link(n)} sin(0 ${volts} ${hertz})`),
      `Rs${k} ${link(tones.length)} in${k} 50`,
      `Cg${k} in${k} g${k} ${farads}`,
      `Lg${k} gate g${k} ${henries}`,
      `X${k} d${k} g${k} 0 ${card.name}`,
      `Ld${k} drain d${k} ${henries}`,
      `Cd${k} d${k} out${k} ${farads}`,
      `Rl${k} out${k} 0 50`,
      `.save v(out${k})`,
    ];
  });
  return [
    card.text,
    `Vgate gate 0 ${bias.vgs}`,
    `Vdrain drain 0 ${bias.vds}`,
    ...copies,
    ...(options ? [`.options ${options}`] : []),
    `.tran ${step} ${settling + period + 4 * step} 0 ${step}`,
    '.end',
    '',
  ].join('\n');
}

/** The level of each line in the output of one copy. */
export function transientDbm(
  vectors: Vectors,
  copy: number,
  lines: readonly number[],
  { period, settling, step }: Timing,
): number[] {
  const [times, volts] = ['time', `v(out${copy})`].map((name) => {
    const vector = vectors.get(name);
    if (!vector) throw new Error(`the transient has no ${name}`);
    return vector.map(({ re }) => re);
  });
  const count = Math.round(period / step);
  const instants = Array.from({ length: count }, (_, n) => settling + (n * period) / count);
  const samples = resampled(times, volts, instants);
  return lines.map((hertz) => {
    const phasor = samples.reduce(
      (total, v, n) =>
        total.add(Complex.polar((2 * v) / count, -2 * Math.PI * hertz * instants[n])),
      Complex.ZERO,
    );
    return toDbm(phasor.abs2() / (2 * 50));
  });
}

/** By the cubic through the four nearest points. */
function resampled(times: number[], values: number[], instants: number[]): number[] {
  let next = 2;
  return instants.map((time) => {
    while (times[next] < time) next++;
    const near = [next - 2, next - 1, next, next + 1];
    const weight = (k: number): number =>
      near.reduce((w, j) => (j === k ? w : (w * (time - times[j])) / (times[k] - times[j])), 1);
    return sum(near.map((k) => values[k] * weight(k)));
  });
}
