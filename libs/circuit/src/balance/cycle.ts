import { type Compiled, Lu } from 'pinchoff/numerics';
import { across } from '../analysis/equations.js';
import type { Linearisation } from '../analysis/newton.js';
import type { Embedding } from './embedding.js';
import { sides, type Spectrum } from './spectrum.js';

/**
 * The balance equations at one guess u of the controls' swings about their bias:
 * u - drive - T r(u) = 0, where r is what the flows do beyond their tangents, and T the embedding.
 */
export class Cycle implements Linearisation {
  readonly residual: Float64Array;
  /** The phasors of r, by flow. */
  readonly remainders: Float64Array[];
  /** The samples of dr/du, by slope. */
  readonly slopes: Float64Array[];
  private readonly swings: Float64Array[];

  constructor(
    readonly embedding: Embedding,
    /** The square root of the watts available in each tone. */
    readonly drive: number,
    readonly controls: Float64Array,
  ) {
    const { linearised, spectrum } = embedding;
    const { equations } = linearised.instance;
    const width = 2 * spectrum.products.length;
    this.swings = equations.controls.map((_, k) =>
      spectrum.toSamples(controls.subarray(k * width)),
    );

    const atBias = linearised.flowValues;
    const changes = this.sample(equations.flowValues, atBias.length);
    changes.forEach((samples, k) => {
      for (let n = 0; n < samples.length; n++) samples[n] -= atBias[k];
    });
    const flows = changes.slice(0, equations.flows.length);
    this.slopes = changes.slice(flows.length);
    equations.slopes.forEach(({ flow, control }, k) =>
      addScaled(flows[flow], -atBias[flows.length + k], this.swings[control]),
    );
    this.remainders = flows.map((samples) => spectrum.toPhasors(samples));

    this.residual = controls.slice();
    addScaled(this.residual, -drive, embedding.driven);
    this.remainders.forEach((phasors, flow) =>
      subtractProducts(this.residual, embedding.transfers[flow], phasors),
    );
  }

  /** The waveform of each output of a function of the circuit's inputs. */
  sample(compiled: Compiled, count: number): Float64Array[] {
    const { linearised, spectrum } = this.embedding;
    const { inputs, equations } = linearised.instance;
    const biases = equations.controls.map((control) => across(linearised.unknowns, control));
    const { samples } = spectrum;
    const [all, outputs] = [new Float64Array(count * samples), new Float64Array(count)];
    for (let n = 0; n < samples; n++) {
      for (let k = 0; k < biases.length; k++) inputs[k] = biases[k] + this.swings[k][n];
      compiled(inputs, outputs);
      for (let k = 0; k < count; k++) all[k * samples + n] = outputs[k];
    }
    return Array.from(outputs, (_, k) => all.subarray(k * samples, (k + 1) * samples));
  }

  factor(): Lu | undefined {
    const { linearised, spectrum, transfers } = this.embedding;
    const size = this.controls.length;
    const width = 2 * spectrum.products.length;
    const jacobian = new Float64Array(size * size);
    for (let k = 0; k < size; k++) jacobian[k * size + k] = 1;
    linearised.instance.equations.slopes.forEach(({ flow, control }, k) => {
      const mixing = conversionMatrix(spectrum, this.slopes[k]);
      subtractBlocks(jacobian.subarray(control * width), transfers[flow], mixing, width);
    });
    return Lu.of(jacobian);
  }
}

export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}

/** For each control, subtracts its transfers times the phasors, product by product. */
function subtractProducts(target: Float64Array, transfer: Float64Array, by: Float64Array): void {
  for (let at = 0; at < target.length; at += 2) {
    const k = at % by.length;
    target[at] -= transfer[at] * by[k] - transfer[at + 1] * by[k + 1];
    target[at + 1] -= transfer[at] * by[k + 1] + transfer[at + 1] * by[k];
  }
}

/**
 * What multiplying by a waveform g does to phasors, as a real matrix. With G the Fourier series of
 * g, phasor l adds G[k - l] U + G[k + l] U* to phasor k.
 */
function conversionMatrix(spectrum: Spectrum, waveform: Float64Array): Float64Array {
  const { products, samples } = spectrum;
  const { re, im } = spectrum.coefficients(waveform);
  const width = 2 * products.length;
  const matrix = new Float64Array(width * width);
  for (let k = 0; k < products.length; k++) {
    const share = sides(k) / 2;
    for (let l = 0; l < products.length; l++) {
      const below = (products[k].bin - products[l].bin) & (samples - 1);
      const above = (products[k].bin + products[l].bin) & (samples - 1);
      const at = 2 * (k * width + l);
      matrix[at] = share * (re[below] + re[above]);
      matrix[at + 1] = share * (im[above] - im[below]);
      matrix[at + width] = share * (im[below] + im[above]);
      matrix[at + width + 1] = share * (re[below] - re[above]);
    }
  }
  return matrix;
}

/** `subtractProducts` for each column of `mixing`, into the first columns of `jacobian`. */
function subtractBlocks(
  jacobian: Float64Array,
  transfer: Float64Array,
  mixing: Float64Array,
  width: number,
): void {
  const size = transfer.length;
  for (let row = 0; row < size; row += 2) {
    const re = transfer[row];
    const im = transfer[row + 1];
    if (re === 0 && im === 0) continue;
    const from = (row % width) * width;
    for (let column = 0; column < width; column++) {
      const a = mixing[from + column];
      const b = mixing[from + width + column];
      jacobian[row * size + column] -= re * a - im * b;
      jacobian[(row + 1) * size + column] -= re * b + im * a;
    }
  }
}
