import { DEFAULT_AMBIENT } from 'pinchoff/circuit';
import { count, InputError, type Warning } from 'pinchoff/core';
import { type LabelledSweep, type LabelledTable, rowsInCompliance } from 'pinchoff/formats';
import { extent, spread } from 'pinchoff/numerics';
import { type Network, renormalise, selectPoints, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { DeviceData } from '../small-signal/device.js';
import { DEVICE_SWEEP_ROLES } from '../small-signal/samples.js';
import type { MeasurementConditions } from './equations.js';

/** Voltages at the pins. */
export interface PinBias {
  vgs: number;
  vds: number;
  conditions: MeasurementConditions;
}

/** With the currents into the pins, as far as they were measured. */
export interface MeasuredBias extends PinBias {
  id?: number;
  ig?: number;
  file: string;
}

export interface DcPoint extends MeasuredBias {
  origin: 'iv' | 'gate-iv' | 'sweep';
}

export interface BiasedSweep extends MeasuredBias {
  /** Against 50 ohm, without any point at DC. */
  network: Network;
  measured: LabelledSweep;
  /** What a fit should use: without its glitches, or nothing if the whole sweep is faulty. */
  sound?: Network;
}

/** What a large-signal model is fitted to. A sweep's bias currents are among the points. */
export interface FetData {
  points: readonly DcPoint[];
  sweeps: readonly BiasedSweep[];
}

const ZERO_BODY_BIAS = 1e-3;

export function fetData(device: DeviceData, warnings: Warning[] = []): FetData {
  const { measurements, fingers = 1, fingerWidth = 0 } = device;
  const points: DcPoint[] = [];
  const sweeps: BiasedSweep[] = [];
  for (const { file, labels, tables, sweeps: measured } of measurements) {
    const { temperature = DEFAULT_AMBIENT } = labels;
    const source = { file, conditions: { temperature, fingers, fingerWidth } };
    const warn = (message: string): void => void warnings.push({ file, message });
    for (const table of tables) addTable(points, table, source, warn);
    for (const sweep of biasedSweeps(measured, source, warn)) {
      const { network, measured, sound, ...bias } = sweep;
      sweeps.push(sweep);
      if ((bias.id ?? bias.ig) !== undefined) points.push({ ...bias, origin: 'sweep' });
    }
  }
  return { points: withGateSigns(points, warnings), sweeps };
}

/** Some benches record only the size of Ig. Where both junctions are in reverse, its sign is sure. */
function withGateSigns(points: DcPoint[], warnings: Warning[]): DcPoint[] {
  const isReversed = ({ vgs, vds }: DcPoint): boolean => vgs < 0 && vgs < vds;
  const gated = points.filter(({ ig }) => ig !== undefined && ig !== 0);
  if (gated.filter(isReversed).length < 5 || gated.some(({ ig = 0 }) => ig < 0)) return points;
  warnings.push({
    file: gated[0].file,
    message:
      'Ig is positive even with the gate in reverse, so it was taken for a magnitude: its sign was restored there, and it was left out elsewhere',
  });
  return points.map((point) => {
    const known = point.ig !== undefined && isReversed(point);
    return { ...point, ig: known ? -(point.ig ?? 0) : undefined };
  });
}

type Source = Pick<MeasuredBias, 'file' | 'conditions'>;
type Warn = (message: string) => void;

function addTable(points: DcPoint[], table: LabelledTable, source: Source, warn: Warn): void {
  const { role: origin, bias } = table;
  if (origin !== 'iv' && origin !== 'gate-iv') return;
  const columns: Partial<Record<string, Float64Array>> = table.columns;
  const has = (name: 'vgs' | 'vds'): boolean => (columns[name] ?? bias[name]) !== undefined;
  const rows = (columns.id ?? columns.ig)?.length;
  const missing = [!has('vgs') && 'Vgs', !has('vds') && 'Vds', rows === undefined && 'current'];
  if (rows === undefined || missing.some(Boolean)) {
    warn(`an I-V table with no ${missing.filter(Boolean).join(' and no ')} was left out`);
    return;
  }
  let [unusable, bodyBiased] = [0, 0];
  // There the supply no longer gave the voltage that the file records.
  const clipped = new Set(
    [columns.id, columns.ig].flatMap((amps) => rowsInCompliance(columns, amps)),
  );
  if (clipped.size > 0)
    warn(`left out ${count(clipped.size, 'I-V point')} with a supply in compliance`);
  for (let row = 0; row < rows; row++) {
    if (clipped.has(row)) continue;
    const vgs = finite(columns.vgs?.[row] ?? bias.vgs);
    const vds = finite(columns.vds?.[row] ?? bias.vds);
    const [id, ig] = [finite(columns.id?.[row]), finite(columns.ig?.[row])];
    const temperature = finite(columns.temperature?.[row]) ?? source.conditions.temperature;
    const lost = (columns.id && id === undefined) || vgs === undefined || vds === undefined;
    if (lost || (id ?? ig) === undefined) unusable++;
    else if (Math.abs(columns.vbs?.[row] ?? 0) > ZERO_BODY_BIAS) bodyBiased++;
    else {
      const conditions = { ...source.conditions, temperature };
      points.push({ vgs, vds, id, ig, conditions, file: source.file, origin });
    }
  }
  if (unusable > 0)
    warn(`left out ${count(unusable, 'I-V point')} with a value that is missing or out of range`);
  if (bodyBiased > 0) {
    warn(`left out ${count(bodyBiased, 'I-V point')} with a body bias: a card has no body pin`);
  }
}

function biasedSweeps(all: readonly LabelledSweep[], source: Source, warn: Warn): BiasedSweep[] {
  const roles: readonly string[] = DEVICE_SWEEP_ROLES;
  const candidates = all.filter(({ role, z0 }) => roles.includes(role) && z0.length === 2);
  const sweeps = candidates.flatMap((measured) => {
    const { vgs, vds, id, ig } = measured.bias;
    if (vgs === undefined || vds === undefined) return [];
    const usable = [...measured.frequency.keys()].filter((k) => measured.frequency[k] > 0);
    const network = selectPoints(renormalise(measured, STANDARD_IMPEDANCE), usable);
    return [
      { ...source, vgs, vds, id: finite(id), ig: finite(ig), network, sound: network, measured },
    ];
  });
  const unbiased = candidates.filter(({ role, bias }) => {
    return role === 'hot' && (bias.vgs === undefined || bias.vds === undefined);
  });
  if (unbiased.length > 0) {
    warn(`${count(unbiased.length, 'sweep')} with no Vgs or no Vds served only for the parasitics`);
  }
  return sweeps;
}

/** Instruments write about 9.9e37 for a reading that is out of range. */
function finite(value: number | undefined): number | undefined {
  return value !== undefined && Math.abs(value) < 1e30 ? value : undefined;
}

/** The points on which the current error is defined: the I-V, or else the sweeps' biases. */
export function drainPoints({ points }: FetData): (DcPoint & { id: number })[] {
  const measured = points.filter((point): point is DcPoint & { id: number } => {
    return point.id !== undefined;
  });
  const iv = measured.filter(({ origin }) => origin === 'iv');
  return iv.length > 0 ? iv : measured.filter(({ origin }) => origin === 'sweep');
}

export function allBiases({ points, sweeps }: FetData): MeasuredBias[] {
  return [...points, ...sweeps];
}

/** The distinct values, ascending. Those within 0.2% of the span are one: a supply wanders. */
export function levels(values: readonly number[]): number[] {
  const [low, high] = extent(values);
  const found: number[] = [];
  for (const value of Float64Array.from(values).sort()) {
    if (!(value - found[found.length - 1] <= 2e-3 * (high - low))) found.push(value);
  }
  return found;
}

/** At most so many points, sound sweeps and frequencies, spread over all that there are. */
export function thinnedData(
  data: FetData,
  most: { points: number; sweeps: number; frequencies: number },
): FetData {
  const of = (origin: DcPoint['origin'], share: number): DcPoint[] =>
    scattered(
      data.points.filter((point) => point.origin === origin),
      share * most.points,
    );
  const sweeps = scattered(data.sweeps, most.sweeps).flatMap((sweep) =>
    sweep.sound ? [{ ...sweep, network: thinnedNetwork(sweep.sound, most.frequencies) }] : [],
  );
  return { points: [...of('iv', 1), ...of('gate-iv', 0.15), ...of('sweep', 0.25)], sweeps };
}

export function thinnedNetwork(network: Network, frequencies: number): Network {
  return selectPoints(network, spread([...network.frequency.keys()], frequencies));
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** An even stride could fall in step with a grid, and see a single drain voltage. */
function scattered<Item>(items: readonly Item[], most: number): Item[] {
  return items.filter((_, index) => ((index * GOLDEN) % 1) * items.length < most);
}

export function requireConduction(points: readonly { vds: number; id: number }[]): void {
  const [[lowVds, highVds], [, highId]] = [
    extent(points.map(({ vds }) => vds)),
    extent(points.map(({ id }) => id)),
  ];
  if (-lowVds > 10 * Math.abs(highVds)) {
    throw new InputError('every drain voltage is negative: only n-channel devices are modelled');
  }
  if (!(highVds > 0 && highId > 0) || !points.some(({ vds, id }) => vds > 0 && id >= highId / 10)) {
    throw new InputError(
      'no drain current flows at a positive Vds: check the sign of Id, which counts into the drain',
    );
  }
}
