import { COMMON_SOURCE, type Model, noiseParameters, sParameters } from 'pinchoff/circuit';
import {
  type Check,
  engineering,
  ignoreProgress,
  InputError,
  percent,
  type ProgressListener,
} from 'pinchoff/core';
import { type ComplexMatrix, linspace, maxBy } from 'pinchoff/numerics';
import { describeBias, isPhysicalNoise, noiseAt, sAt, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { checkChargeLoop } from './charge-loop.js';
import { checkContinuity } from './continuity.js';
import { Device, LOW_RF_HERTZ } from './device.js';
import { gradeSymmetry } from './gummel.js';

export interface ModelCheckOptions {
  /** The most negative output conductance that the measurements themselves show, in siemens. */
  leastGds?: number;
  progress?: ProgressListener;
}

type Verdict = Omit<Check, 'name'>;

/** Of the largest current. */
const LARGEST_OFFSET = 1e-6;
/** Of the largest transconductance. */
const LARGEST_NEGATIVE_GDS = 2e-3;
/** In power. A charge model whose transcapacitances differ a little is that much active. */
const LARGEST_COLD_GAIN = 1.01;
/** In nepers a second. A simulator steps over anything faster, and damps it. */
const FASTEST_RUNAWAY = 1e15;
/** In siemens. */
const LEAST_TRANSMISSION = 1e-9;

/** Whether a nonlinear FET model is physical, over the `vgs`, `vds` and `frequency` it is valid for. */
export function checkModel(
  model: Model,
  { leastGds = 0, progress = ignoreProgress }: ModelCheckOptions = {},
): Check[] {
  const checks = Object.entries<(device: Device) => Verdict>({
    'zero current': checkZeroCurrent,
    continuity: checkContinuity,
    'output conductance': (device) => checkOutputConductance(device, Math.min(0, leastGds)),
    'charge conservation': checkChargeLoop,
    passivity: checkPassivity,
    'transient stability': checkTransientStability,
    extrapolation: checkExtrapolation,
    'physical noise': checkNoise,
    'Gummel symmetry': gradeSymmetry,
  });
  return checks.map(([name, check], done) => {
    progress({ fraction: done / checks.length, message: `checking the model: ${name}` });
    const device = new Device(model);
    try {
      return { name, ...check(device) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { name, passed: false, detail: error.message };
    }
  });
}

/** The gate's leakage may leave by the drain; anything beyond that would be a battery. */
function checkZeroCurrent(device: Device): Verdict {
  const largest = Math.max(...device.grid(3, 3).map((b) => Math.abs(device.at(b).currents.d)));
  const offsets = Array.from(linspace(...device.gates, 15), (vgs) => {
    const { d, g } = device.at({ vgs, vds: 0 }).currents;
    return { vgs, amperes: Math.max(0, Math.abs(d) - Math.abs(g)) };
  });
  const { vgs, amperes } = maxBy(offsets, (offset) => offset.amperes);
  const limit = LARGEST_OFFSET * largest;
  const passed = amperes <= limit;
  const detail = passed
    ? 'no current flows in the channel at Vds = 0'
    : `${engineering(amperes, 'A')} flows in the channel at ${describeBias({ vgs, vds: 0 })}`;
  return { passed, detail, value: amperes, limit };
}

/** At DC and RF, and with no self-heating, which is meant to bend the curves down. */
function checkOutputConductance(device: Device, allowed: number): Verdict {
  const thermal = device.model.circuit.parameters.filter(({ unit }) => unit === 'K/W');
  const parameters = Object.fromEntries(thermal.map(({ name }) => [name, 0]));
  const points = device.grid(13, 13).flatMap((bias) => {
    const point = device.under({ bias, parameters });
    return [0, LOW_RF_HERTZ].map((hertz) => {
      const y = point.admittance(hertz, COMMON_SOURCE);
      return { bias, gm: y.at(1, 0).re, gds: y.at(1, 1).re };
    });
  });
  const limit = allowed - LARGEST_NEGATIVE_GDS * Math.max(...points.map(({ gm }) => Math.abs(gm)));
  const { bias, gds } = maxBy(points, (point) => -point.gds);
  const detail = `the least gds is ${engineering(gds, 'S')}, at ${describeBias(bias)}`;
  return { passed: gds >= limit, detail, value: gds, limit };
}

function checkPassivity(device: Device): Verdict {
  const { circuit, temperature } = device.model;
  const frequency = linspace(...device.band, 9);
  const gains = Array.from(linspace(...device.gates, 13)).flatMap((vgs) => {
    const bias = { vgs, vds: 0 };
    const network = sParameters(circuit, frequency, { bias, temperature });
    return Array.from(frequency, (hertz, k) => ({ bias, hertz, gain: mostGain(sAt(network, k)) }));
  });
  const { bias, hertz, gain } = maxBy(gains, (each) => each.gain);
  const place = `${describeBias(bias)} and ${engineering(hertz, 'Hz')}`;
  return {
    passed: gain <= LARGEST_COLD_GAIN,
    detail: `with no drain bias, at most ${percent(gain)} of the power comes back, at ${place}`,
    value: gain,
    limit: LARGEST_COLD_GAIN,
  };
}

/** The larger eigenvalue of S^H S. */
function mostGain(s: ComplexMatrix): number {
  const [a, b, , d] = s.conjugateTranspose().mul(s).entries;
  return (a.re + d.re) / 2 + Math.hypot((a.re - d.re) / 2, b.abs());
}

/**
 * A negative capacitance can fit S-parameters well and pass every other check, and harmonic balance
 * converges on it; but a transient runs away there, faster than any frequency that was measured.
 */
function checkTransientStability(device: Device): Verdict {
  const slowest = Math.log10(2 * Math.PI * device.band[1]);
  const rates = Array.from(
    linspace(slowest, Math.log10(FASTEST_RUNAWAY), 7),
    (power) => 10 ** power,
  );
  const biases = device.grid(13, 13);
  const unstable = biases.filter((bias) => device.at(bias).runawayRate(rates, COMMON_SOURCE));
  const passed = unstable.length === 0;
  const detail = passed
    ? 'between 50 ohm ports, no disturbance runs away'
    : `a transient would run away, as a negative capacitance makes it, at ${unstable.length} of ${biases.length} biases, such as ${describeBias(unstable[unstable.length >> 1])}`;
  return { passed, detail };
}

function checkExtrapolation(device: Device): Verdict {
  const gates = [
    2 * Math.min(0, device.gates[0]),
    device.gate(0.5),
    2 * Math.max(0, device.gates[1]),
  ];
  const drains = [-2, -1, 0, 1, 2].map((times) => times * device.reach);
  const broken = gates
    .flatMap((vgs) => drains.map((vds) => ({ vgs, vds })))
    .find((bias) => {
      const point = device.at(bias);
      const { entries } = point.admittance(device.band[1], COMMON_SOURCE);
      return !point.charges().every(Number.isFinite) || !entries.every((y) => y.isFinite());
    });
  const detail = broken
    ? `a charge or a derivative is not finite at ${describeBias(broken)}`
    : 'everything is finite at twice the valid voltages, with the drain of either sign';
  return { passed: !broken, detail };
}

function checkNoise(device: Device): Verdict {
  const { circuit, temperature } = device.model;
  const sources = circuit.elements.filter(({ kind }) => kind === 'noise' || kind === 'resistor');
  const frequency = linspace(device.band[0] || device.band[1] / 100, device.band[1], 3);
  for (const bias of device.grid(4, 4)) {
    const point = device.at(bias);
    const negative = sources.find(({ value }) => !(point.valueOf(value) >= -1e-40));
    const physical = frequency.every((hertz) => {
      // With no transmission there is no noise figure.
      if (point.admittance(hertz, COMMON_SOURCE).at(1, 0).abs() < LEAST_TRANSMISSION) return true;
      const noise = noiseParameters(circuit, Float64Array.of(hertz), { bias, temperature });
      const parameters = noiseAt(noise, 0, STANDARD_IMPEDANCE);
      return isPhysicalNoise(parameters, 1e-6 * parameters.fmin);
    });
    if (!negative && physical) continue;
    const fault = negative ? `${negative.name} is negative` : 'the noise is not physical';
    return { passed: false, detail: `${fault} at ${describeBias(bias)}` };
  }
  return { passed: true, detail: 'no source of noise is negative, and 0 <= Fmin - 1 <= 4 Rn Gopt' };
}
