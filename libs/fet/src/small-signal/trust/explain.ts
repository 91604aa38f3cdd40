import { engineering, percent } from 'pinchoff/core';
import { maxBy, median, spread, sum } from 'pinchoff/numerics';
import { traceEnergies } from 'pinchoff/rf';
import type { Shell } from '../elements.js';
import type { BiasFit } from '../extraction.js';
import { isCutOff, usualFeedback } from '../fit/screen.js';
import { smallSignalNetwork } from '../networks.js';
import { MATRIX_LENGTH } from '../response/matrices.js';

const TRACES = ['S11', 'S12', 'S21', 'S22'];
const MOST_COMPARED = 50;

/** Where the error of one bias lies, and its likely cause. */
export function explainError(fit: BiasFit, all: readonly BiasFit[], shell: Shell): string {
  const { measured } = fit;
  const points = measured.frequency.length;
  if (fit.screenedError < fit.error / 2) {
    return `that comes from the bad points which the fit left out; without them it is ${percent(fit.screenedError)}`;
  }
  const sizes = traceEnergies(measured).map((energy) => Math.sqrt(energy / points));
  if (isCutOff(measured, usualFeedback(all.map((other) => other.measured)))) {
    return 'almost nothing passes between its ports, as when a probe is lifted';
  }
  if (sizes[1] > 2 * sizes[2]) return 'S12 is greater than S21, so the ports may be swapped';

  const misses = missesOf(fit, shell);
  const trace = maxBy([0, 1, 2, 3], (k) => misses[k] / (sizes[k] || 1));
  const most = `most of it is in ${TRACES[trace]}`;
  const others = spread(all, MOST_COMPARED);
  const usualMiss = median(others.map((other) => missesOf(other, shell)[trace]));
  const usualSize = median(
    others.map(({ measured: other }) =>
      Math.sqrt(traceEnergies(other)[trace] / other.frequency.length),
    ),
  );
  if (misses[trace] < 2 * usualMiss && sizes[trace] < usualSize / 3) {
    const [size, miss, usual] = [sizes[trace], misses[trace], usualMiss].map((v) =>
      v.toPrecision(2),
    );
    return `${most}, which is nearly zero here (${size} RMS); its absolute error is an ordinary ${miss}, against ${usual} at other biases`;
  }
  return `${most}, ${shapeOf(fit, shell, trace)}`;
}

/** The RMS difference in each Sij. */
function missesOf({ measured, intrinsic }: BiasFit, shell: Shell): Float64Array {
  const modelled = smallSignalNetwork({ ...shell, ...intrinsic }, measured.frequency);
  return traceEnergies(modelled, measured).map((energy) =>
    Math.sqrt(energy / measured.frequency.length),
  );
}

function shapeOf({ measured, intrinsic }: BiasFit, shell: Shell, trace: number): string {
  const { frequency, s } = measured;
  const r = smallSignalNetwork({ ...shell, ...intrinsic }, frequency).s.map(
    (part, at) => part - s[at],
  );
  const first = (point: number): number => MATRIX_LENGTH * point + 2 * trace;
  const squares = frequency.map((_, point) => r[first(point)] ** 2 + r[first(point) + 1] ** 2);
  const steps = frequency.subarray(1).map((_, point) => {
    const [here, next] = [first(point), first(point + 1)];
    return (r[next] - r[here]) ** 2 + (r[next + 1] - r[here + 1]) ** 2;
  });
  const total = sum(squares);
  if (sum(steps) > total) {
    return 'and changes from point to point: the measurement is noisy, or the device was oscillating';
  }
  const fifth = Math.ceil(frequency.length / 5);
  const [low, high] = [squares.subarray(0, fifth), squares.subarray(-fifth)].map(
    (part) => sum(part) / total,
  );
  const edge = (point: number): string => engineering(frequency.at(point) ?? 0, 'Hz', 2);
  if (low > 0.5) {
    return `${percent(low)} of that below ${edge(fifth)}, where traps, self-heating, impact ionisation or the bias tees act`;
  }
  if (high > 0.5) {
    return `${percent(high)} of that above ${edge(-fifth)}, where the calibration or the lumped circuit may fail`;
  }
  return 'and smooth over the band: the calibration is off, or the circuit lacks an element';
}
