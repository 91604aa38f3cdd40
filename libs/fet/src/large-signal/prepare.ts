import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import { ignoreProgress, InputError, type ProgressListener, type Warning } from 'pinchoff/core';
import { extent, maxBy } from 'pinchoff/numerics';
import type { DeviceData } from '../small-signal/device.js';
import { byName, SHELL_NAMES, type Shell } from '../small-signal/elements.js';
import { extractSmallSignal } from '../small-signal/extract.js';
import type { SmallSignalExtraction } from '../small-signal/extraction.js';
import type { SmallSignalSettings } from '../small-signal/settings.js';
import {
  allBiases,
  drainPoints,
  type FetData,
  fetData,
  levels,
  requireConduction,
} from './data.js';
import type { MeasurementConditions } from './equations.js';
import {
  type ChargeFeatures,
  chargeFeatures,
  type CurrentFeatures,
  currentFeatures,
  type Sampled,
} from './features.js';
import { type CurrentFloors, currentFloors } from './fit/dc-term.js';
import { readGate } from './gate-features.js';
import { type HeatingSigns, heatingSigns } from './heating-signs.js';
import { holdOutBiases, type Split } from './hold-out.js';
import { type IntrinsicBias, intrinsicVoltages } from './intrinsic.js';

/** One device's data, and all that can be read from them before any model is chosen. */
export interface PreparedFet {
  name: string;
  data: FetData;
  split: Split;
  /** Absent if there are no S-parameters. */
  smallSignal?: SmallSignalExtraction;
  /** The extracted parasitics; without S-parameters, a guess at the resistances. */
  shell: Shell;
  /** One for each of the data's sweeps. */
  intrinsic: IntrinsicBias[];
  /** The drain current in intrinsic voltages; the integral of gm, if none was measured. */
  drainCurrent: Sampled[];
  features: CurrentFeatures;
  chargeFeatures?: ChargeFeatures;
  gate: ReturnType<typeof readGate>;
  floors: CurrentFloors;
  /** What the parameters' values refer to. */
  nominal: MeasurementConditions;
  heating: HeatingSigns;
  warnings: Warning[];
}

const FEWEST_GATE_VOLTAGES = 3;
const FEWEST_DRAIN_VOLTAGES = 2;
/** Temperatures closer than this many kelvin are the same. */
const SAME_TEMPERATURE = 5;

export function prepareFet(
  device: DeviceData,
  settings: Partial<SmallSignalSettings> = {},
  progress: ProgressListener = ignoreProgress,
): PreparedFet {
  const warnings: Warning[] = [];
  const data = fetData(device, warnings);
  requireBiases(device.name, data, warnings);
  const smallSignal =
    data.sweeps.length > 0 ? extractSmallSignal(device, settings, progress) : undefined;
  const shell = smallSignal?.shell ?? guessedShell(data, settings.fix);
  const fits = new Map(smallSignal?.biases.map((fit) => [fit.sweep, fit]));
  const extracted = data.sweeps.flatMap((sweep) => {
    const fit = fits.get(sweep.measured);
    return fit ? [{ sweep: { ...sweep, sound: fit.leftOut ? undefined : fit.measured }, fit }] : [];
  });
  const sweeps = extracted.map(({ sweep }) => sweep);
  const intrinsic = extracted.map(({ sweep, fit }) => ({
    ...fit.intrinsic,
    ...intrinsicVoltages(sweep, shell),
  }));
  const usable = { points: data.points, sweeps };
  const nominal = nominalConditions(usable);
  const atNominal = {
    ...usable,
    points: data.points.filter(({ conditions }) => isSameTemperature(conditions, nominal)),
  };
  const measured = drainPoints(atNominal).map((p) => ({
    ...intrinsicVoltages(p, shell),
    id: p.id,
  }));
  const drainCurrent = measured.length > 0 ? measured : integratedGm(sweeps, intrinsic);
  requireConduction(drainCurrent);
  const gateSamples = atNominal.points.flatMap((point) =>
    point.ig === undefined ? [] : [{ ...intrinsicVoltages(point, shell), ig: point.ig }],
  );
  return {
    ...{ name: device.name, data: usable, split: holdOutBiases(usable), smallSignal, shell },
    ...{ intrinsic, drainCurrent, nominal, floors: currentFloors(usable) },
    features: currentFeatures(drainCurrent),
    chargeFeatures: intrinsic.length > 0 ? chargeFeatures(intrinsic) : undefined,
    gate: readGate(gateSamples, nominal.temperature),
    heating: heatingSigns(drainPoints(atNominal), sweeps, intrinsic, shell),
    warnings: [...warnings, ...(smallSignal?.warnings ?? [])],
  };
}

export function isSameTemperature(a: MeasurementConditions, b: MeasurementConditions): boolean {
  return Math.abs(a.temperature - b.temperature) < SAME_TEMPERATURE;
}

export function hasSeveralTemperatures({ data, nominal }: PreparedFet): boolean {
  return allBiases(data).some(({ conditions }) => !isSameTemperature(conditions, nominal));
}

function requireBiases(name: string, data: FetData, warnings: readonly Warning[]): void {
  const biases = [...drainPoints(data), ...data.sweeps];
  const causes = warnings.map(({ file, message }) => `; in ${file}, ${message}`).join('');
  if (biases.length === 0) {
    throw new InputError(
      `${name} needs I-V data (Vgs, Vds and Id), or S-parameters at known Vgs and Vds${causes}`,
    );
  }
  const driven = biases.filter(({ vds }) => vds !== 0);
  const gates = levels(driven.map(({ vgs }) => vgs)).length;
  const drains = levels(driven.map(({ vds }) => vds)).length;
  const missing = [
    gates < FEWEST_GATE_VOLTAGES && `${FEWEST_GATE_VOLTAGES} gate voltages, and has ${gates}`,
    drains < FEWEST_DRAIN_VOLTAGES &&
      `${FEWEST_DRAIN_VOLTAGES} drain voltages other than zero, and has ${drains}`,
  ].filter(Boolean);
  if (missing.length > 0) {
    throw new InputError(
      `a large-signal model of ${name} needs I-V data or S-parameters at ${missing.join('; and at ')}${causes}`,
    );
  }
}

/** The share of the on-resistance at which Rs and Rd each start, where only DC can tell them. */
const ACCESS_SHARE = 0.15;

export function onResistance(data: FetData): number {
  const points = drainPoints(data);
  const [, top] = extent(points.map(({ id }) => id));
  const open = points.filter(({ vds, id }) => vds > 0 && id > top / 20);
  return open.length > 0 ? extent(open.map(({ vds, id }) => vds / id))[0] : 1;
}

function guessedShell(data: FetData, fix: Partial<Shell> = {}): Shell {
  const access = Math.max(ACCESS_SHARE * onResistance(data), LEAST_RESISTANCE);
  const guess: Partial<Shell> = { Rg: LEAST_RESISTANCE, Rd: access, Rs: access, ...fix };
  return byName(SHELL_NAMES, (name) => guess[name] ?? 0);
}

function nominalConditions(data: FetData): MeasurementConditions {
  const drains = drainPoints(data);
  const all = (drains.length > 0 ? drains : data.sweeps).map(({ conditions }) => conditions);
  return maxBy(all, ({ temperature }) => -Math.abs(temperature - 300));
}

/** Along each drain voltage, from the lowest gate voltage up. */
function integratedGm(sweeps: FetData['sweeps'], intrinsic: readonly IntrinsicBias[]): Sampled[] {
  const drains = levels(sweeps.map(({ vds }) => vds));
  return drains.flatMap((level, k) => {
    const curve = intrinsic
      .filter((_, at) => sweeps[at].vds >= level && !(sweeps[at].vds >= drains[k + 1]))
      .sort((a, b) => a.vgs - b.vgs);
    let id = 0;
    return curve.map(({ vgs, vds, gm }, at) => {
      const before = curve[Math.max(at - 1, 0)];
      id += ((gm + before.gm) / 2) * (vgs - before.vgs);
      return { vgs, vds, id };
    });
  });
}
