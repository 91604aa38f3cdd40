import { choleskyFactor, Complex, solveLower, solveUpper, sum } from 'pinchoff/numerics';

/**
 * Frequency responses that are sums of powers of the all-pass (1 - j f / corner) / (1 + j f / corner).
 * With real coefficients every such sum is stable and causal, and is a small circuit.
 */
export interface Basis {
  corner: number;
  /** Row k holds the powers' coefficients in response k. Over the band these are orthonormal. */
  mixtures: number[][];
}

/** Keeps a response from growing large outside the band, where nothing else holds it. */
const RIDGE = 1e-6;

function powersAt(corner: number, count: number, hertz: number): Complex[] {
  const turn = -2 * Math.atan(hertz / corner);
  return Array.from({ length: count }, (_, k) => Complex.polar(1, k * turn));
}

/** Of the powers, as a mean over the frequencies: the Cholesky factor of their Gram matrix. */
function gramFactor(corner: number, count: number, frequency: Float64Array): Float64Array {
  const overlaps = new Float64Array(count);
  for (const hertz of frequency) {
    powersAt(corner, count, hertz).forEach(({ re }, k) => (overlaps[k] += re / frequency.length));
  }
  const gram = Float64Array.from({ length: count ** 2 }, (_, at) => {
    const apart = Math.abs(Math.floor(at / count) - (at % count));
    return overlaps[apart] + (apart === 0 ? RIDGE : 0);
  });
  choleskyFactor(gram, count);
  return gram;
}

export function basisOver(frequency: Float64Array, count: number, corner: number): Basis {
  const factor = gramFactor(corner, count, frequency);
  const mixtures = Array.from({ length: count }, (_, k) => {
    const mixture = new Float64Array(count).with(k, 1);
    solveUpper(factor, count, mixture);
    return Array.from(mixture);
  });
  return { corner, mixtures };
}

/** How much of each response is in a trace, by least squares on the trace's own frequencies. */
export function amplitudesOf(
  { corner, mixtures }: Basis,
  frequency: Float64Array,
  trace: readonly Complex[],
): number[] {
  const count = mixtures.length;
  const coefficients = new Float64Array(count);
  frequency.forEach((hertz, point) =>
    powersAt(corner, count, hertz).forEach((power, k) => {
      coefficients[k] += trace[point].mul(power.conj()).re / frequency.length;
    }),
  );
  const factor = gramFactor(corner, count, frequency);
  solveLower(factor, count, coefficients);
  solveUpper(factor, count, coefficients);
  // The mixtures are triangular: only the last response holds the highest power.
  const amplitudes = new Array<number>(count).fill(0);
  for (let k = count - 1; k >= 0; k--) {
    const given = sum(amplitudes.map((amplitude, other) => amplitude * mixtures[other][k]));
    amplitudes[k] = (coefficients[k] - given) / mixtures[k][k];
  }
  return amplitudes;
}

export function traceOf(
  { corner, mixtures }: Basis,
  amplitudes: readonly number[],
  frequency: Float64Array,
): Complex[] {
  const coefficients = mixtures.map((_, k) =>
    sum(amplitudes.map((amplitude, response) => amplitude * mixtures[response][k])),
  );
  return Array.from(frequency, (hertz) =>
    powersAt(corner, mixtures.length, hertz).reduce(
      (total, power, k) => total.add(power.mul(coefficients[k])),
      Complex.ZERO,
    ),
  );
}
