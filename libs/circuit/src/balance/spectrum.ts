import { InputError } from 'pinchoff/core';
import { dot, Fft } from 'pinchoff/numerics';

/** A frequency at which the circuit carries a signal: a sum of multiples of the tones. */
export interface Product {
  /** The multiple of each tone. */
  orders: readonly number[];
  frequency: number;
  /** Its place in the Fourier transform of a waveform. */
  bin: number;
}

/** By the number of tones. The work grows with the cube of the number of products. */
export const USUAL_ORDER: Readonly<Record<number, number>> = { 1: 10, 2: 7 };
export const HIGHEST_ORDER: Readonly<Record<number, number>> = { 1: 64, 2: 13 };

/** Samples in a period of the highest product. More than two, so that little is aliased. */
const OVERSAMPLING = 4;

/**
 * The mixing products up to some order, and the transforms between their phasors and samples.
 * Phasors are peak values: real and imaginary parts in turn, by rising frequency from DC.
 *
 * A memoryless function mixes phases and knows nothing of frequencies. So two tones are sampled as
 * if they were neighbouring harmonics of one, high enough that their products all fall apart.
 */
export class Spectrum {
  readonly products: readonly Product[];
  readonly samples: number;
  private readonly fft: Fft;

  constructor(
    readonly tones: readonly number[],
    readonly order: number = USUAL_ORDER[tones.length],
  ) {
    checkTones(tones, order);
    const toneBins = tones.length === 1 ? [1] : [2 * order + 1, 2 * order + 2];
    const highest = order * toneBins[tones.length - 1];
    this.samples = 2 ** Math.ceil(Math.log2(Math.max(32, OVERSAMPLING * highest)));
    this.fft = new Fft(this.samples);
    this.products = ordersUpTo(order, tones.length)
      .map((given) => {
        const orders = dot(given, tones) < 0 ? given.map((multiple) => 0 - multiple) : given;
        const bin = dot(orders, toneBins) & (this.samples - 1);
        return { orders, frequency: dot(orders, tones), bin };
      })
      .sort((a, b) => a.frequency - b.frequency);
  }

  /** The places of the products at a frequency: several, if the tones are in a simple ratio. */
  placesAt(hertz: number): number[] {
    const slack = 1e-12 * this.tones[0];
    return this.products.flatMap(({ frequency }, k) =>
      Math.abs(frequency - hertz) <= slack ? [k] : [],
    );
  }

  /** Sets of phasors of another spectrum, each cut or padded to the products of this one. */
  adopt(other: Spectrum, phasors: Float64Array): Float64Array {
    const places = new Map(other.products.map(({ orders }, k) => [orders.join(), k]));
    const sets = phasors.length / (2 * other.products.length);
    const adopted = new Float64Array(2 * sets * this.products.length);
    this.products.forEach(({ orders }, k) => {
      const place = places.get(orders.join());
      for (let set = 0; place !== undefined && set < sets; set++) {
        const from = 2 * (set * other.products.length + place);
        adopted.set(phasors.subarray(from, from + 2), 2 * (set * this.products.length + k));
      }
    });
    return adopted;
  }

  toSamples(phasors: Float64Array): Float64Array {
    const [re, im] = [new Float64Array(this.samples), new Float64Array(this.samples)];
    this.products.forEach(({ bin }, k) => {
      re[bin] = phasors[2 * k];
      im[bin] = phasors[2 * k + 1];
    });
    this.fft.transform(im, re);
    return re;
  }

  toPhasors(samples: Float64Array): Float64Array {
    const { re, im } = this.coefficients(samples);
    const phasors = new Float64Array(2 * this.products.length);
    this.products.forEach(({ bin }, k) => {
      phasors[2 * k] = sides(k) * re[bin];
      phasors[2 * k + 1] = sides(k) * im[bin];
    });
    return phasors;
  }

  /** The two-sided Fourier series, by bin. */
  coefficients(samples: Float64Array): { re: Float64Array; im: Float64Array } {
    const [re, im] = [new Float64Array(this.samples), new Float64Array(this.samples)];
    for (let n = 0; n < re.length; n++) re[n] = samples[n] / re.length;
    this.fft.transform(re, im);
    return { re, im };
  }
}

/** Every product but DC, which comes first, stands for its negative frequency too. */
export function sides(product: number): number {
  return product === 0 ? 1 : 2;
}

function checkTones(tones: readonly number[], order: number): void {
  if (!(tones.length in USUAL_ORDER)) throw new InputError('there must be one tone or two');
  if (!tones.every((hertz) => hertz > 0 && hertz < Infinity) || tones[0] === tones[1]) {
    throw new InputError('the tones must be above 0 Hz, and differ from each other');
  }
  const most = HIGHEST_ORDER[tones.length];
  if (!Number.isInteger(order) || order < 1 || order > most) {
    const which = tones.length === 1 ? 'one tone' : 'two tones';
    throw new InputError(`with ${which}, the order must be a whole number from 1 to ${most}`);
  }
}

/** One of each pair of opposite sign, from all zeros on. */
function ordersUpTo(order: number, tones: number): number[][] {
  const all: number[][] = [];
  for (let first = 0; first <= order; first++) {
    const reach = tones === 1 ? 0 : order - first;
    for (let second = first === 0 ? 0 : 0 - reach; second <= reach; second++) {
      all.push([first, second].slice(0, tones));
    }
  }
  return all;
}
