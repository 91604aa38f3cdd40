import { fromDb } from '../decibels.js';
import { BOLTZMANN, T0 } from '../noise.js';

// Gains and noise factors are ratios, powers are in watts, and temperatures in kelvin.

export function hotTemperature(enrDb: number): number {
  return T0 * (1 + fromDb(enrDb));
}

/** The noise temperature of whatever follows a source whose two states give powers in the ratio `y`. */
export function yFactorTemperature(y: number, hot: number, cold: number): number {
  return (hot - y * cold) / (y - 1);
}

export function factorOfTemperature(kelvin: number): number {
  return 1 + kelvin / T0;
}

/** From the generator power that doubles the output. */
export function twicePowerFactor(generator: number, bandwidth: number): number {
  return generator / (BOLTZMANN * T0 * bandwidth);
}

/** From the output noise with the input ended in a load, which is at T0 unless told. */
export function directFactor(
  output: number,
  bandwidth: number,
  gain: number,
  load: number = T0,
): number {
  return factorOfTemperature(output / (BOLTZMANN * bandwidth * gain) - load);
}

export interface NoiseStage {
  factor: number;
  /** Available. */
  gain: number;
}

export function lossyStage(gain: number, temperature: number = T0): NoiseStage {
  return { gain, factor: 1 + ((1 / gain - 1) * temperature) / T0 };
}

/** Friis's formula. */
export function cascadeStages(first: NoiseStage, second: NoiseStage): NoiseStage {
  return {
    factor: first.factor + (second.factor - 1) / first.gain,
    gain: first.gain * second.gain,
  };
}

export function withoutFirstStage(whole: NoiseStage, first: NoiseStage): NoiseStage {
  return { factor: 1 + (whole.factor - first.factor) * first.gain, gain: whole.gain / first.gain };
}

export function withoutSecondStage(whole: NoiseStage, second: NoiseStage): NoiseStage {
  const gain = whole.gain / second.gain;
  return { factor: whole.factor - (second.factor - 1) / gain, gain };
}

/** In dB: of the two noise figures that are measured, of the gain, and of the ENR. */
export type NoiseUncertainties = Record<'system' | 'receiver' | 'gain' | 'enr', number>;

/** What each uncertainty adds to that of the device's noise figure, and their sum in quadrature. */
export function uncertaintyBudget(
  device: NoiseStage,
  receiverFactor: number,
  given: NoiseUncertainties,
): NoiseUncertainties & { total: number } {
  const whole = cascadeStages(device, { factor: receiverFactor, gain: 1 }).factor / device.factor;
  const second = 1 / (device.factor * device.gain);
  const parts = {
    system: whole * given.system,
    receiver: receiverFactor * second * given.receiver,
    gain: Math.abs(receiverFactor - 1) * second * given.gain,
    enr: Math.abs(whole - receiverFactor * second) * given.enr,
  };
  return { ...parts, total: Math.hypot(...Object.values(parts)) };
}
