import { InputError, type ProgressListener, type Warning } from 'pinchoff/core';
import { type Complex, extent, maxBy, mean, spread, sum } from 'pinchoff/numerics';
import { type Network, sTrace } from 'pinchoff/rf';
import { type BiasedSweep, fetData, levels } from '../../large-signal/data.js';
import { holdOutBiases } from '../../large-signal/hold-out.js';
import type { DeviceData } from '../../small-signal/device.js';
import { tooFewBiases } from '../hold-out.js';
import type { Form } from '../network/forms.js';
import { blueprintOf, scalingOf } from '../network/network.js';
import type { Lesson } from '../training/lesson.js';
import { split } from '../training/observations.js';
import { amplitudesOf, type Basis, basisOver, traceOf } from './basis.js';
import { S_INPUT_UNITS, type SInputName, type SInputs } from './model.js';

export interface SCase extends BiasedSweep {
  inputs: SInputs;
  heldOut: boolean;
}

export interface SCourse {
  cases: SCase[];
  basis: Basis;
  /** In the order of the model's networks. */
  lessons: Lesson[];
  warnings: Warning[];
}

const RESPONSE_COUNTS = [4, 6, 8, 10, 12, 16, 20];
/** More responses must lower the error to this share, and are not needed below the next figure. */
const WORTH_MORE = 0.85;
const CLOSE_ENOUGH = 2e-3;
/** Of the highest frequency. A device that rolls off early needs a low one. */
const CORNERS = [0.8, 0.55, 0.4, 0.28, 0.2, 0.14, 0.1, 0.05];
const SIZES = [3, 8, 12, 18];
const WIDE_SPAN = 10;
const MANY_BIASES = 40;
/** Of the range of drain voltages. */
const LEAST_KNEE = 0.01;
const POWER_VARIABLE = /^(p_?in|power|p_?av[s]?)(_?dbm)?$/i;
const ENTRIES = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
] as const;

export function sParameterCourse(device: DeviceData, progress: ProgressListener): SCourse {
  const warnings: Warning[] = [];
  const sweeps = fetData(device, warnings).sweeps.filter(
    ({ network }) => network.frequency.length > 0,
  );
  if (sweeps.length === 0) {
    throw new InputError(`${device.name} needs two-port S-parameters at known Vgs and Vds`);
  }
  const heldOut = new Set(holdOutBiases({ points: [], sweeps }).heldOut.sweeps);
  if (heldOut.size === 0) throw tooFewBiases(device.name, 'measure S-parameters at five or more');
  const cases = sweeps.map((sweep) => ({
    ...sweep,
    inputs: inputsOf(sweep),
    heldOut: heldOut.has(sweep),
  }));
  const inputs = varyingInputs(device.name, cases);
  const basis = chooseBasis(
    cases.map(({ network }) => network),
    progress,
  );

  const form = formFor(inputs);
  const lessonOf = (name: string, target: number[], weight: number[]): Lesson => {
    const terms = [{ network: name, at: Object.values(inputs) }];
    const observations = { terms, target, weight, floor: CLOSE_ENOUGH / 4 };
    return {
      ...{ name, guards: [], sizes: SIZES },
      blueprints: [blueprintOf(name, form, inputs, scalingOf(target))],
      ...split([{ observations, heldOut: cases.map((each) => each.heldOut) }]),
    };
  };
  const entries = ENTRIES.map(([row, column]) => {
    const name = `S${row + 1}${column + 1}`;
    const traces = cases.map(({ network }) => sTrace(network, row, column));
    const sizes = traces.map((trace) => sizeOf(trace) || 1);
    const scaled = learnsSize(sizes);
    const scales = sizes.map((size) => (scaled ? size : 1));
    const weight = sizes.map((size, k) => scales[k] / size);
    const shapes = cases.map(({ network }, k) => {
      progress({ fraction: 0.5, message: 'resolving the sweeps' });
      return amplitudesOf(basis, network.frequency, traces[k]).map((each) => each / scales[k]);
    });
    return {
      shape: basis.mixtures.map((_, k) =>
        lessonOf(
          `${name}_${k}`,
          shapes.map((all) => all[k]),
          weight,
        ),
      ),
      size: scaled ? [lessonOf(`${name}_size`, sizes.map(Math.log), weight)] : [],
    };
  });
  const lessons = [
    ...entries.flatMap(({ shape }) => shape),
    ...entries.flatMap(({ size }) => size),
  ];
  return { cases, basis, lessons, warnings };
}

/**
 * Whether a trace's size is learnt apart from its shape. Where the size spans decades, the small
 * traces otherwise drag the large ones down. But the shape then turns sharply as the transistor
 * comes on, which takes many biases to follow.
 */
function learnsSize(sizes: readonly number[]): boolean {
  const [least, most] = extent(sizes);
  return most > WIDE_SPAN * least && sizes.length >= MANY_BIASES;
}

/** The knee of the drain voltage is taken as the least that was measured, zero apart. */
function formFor(inputs: Record<string, number[]>): Form {
  const input = Object.keys(inputs).indexOf('vds');
  if (input < 0) return { kind: 'plain' };
  const [low, high] = extent(inputs.vds);
  const sizes = inputs.vds.map(Math.abs).filter((volts) => volts > LEAST_KNEE * (high - low));
  return { kind: 'kneed', input, knee: extent(sizes)[0] };
}

function inputsOf({ vgs, vds, measured }: BiasedSweep): SInputs {
  const power = Object.entries(measured.variables).find(([name]) => POWER_VARIABLE.test(name))?.[1];
  return { vgs, vds, ...(typeof power === 'number' && { pin: power }) };
}

function varyingInputs(device: string, cases: readonly SCase[]): Record<string, number[]> {
  const entries = (Object.keys(S_INPUT_UNITS) as SInputName[]).flatMap((name) => {
    const values = cases.flatMap(({ inputs }) => inputs[name] ?? []);
    if (levels(values).length < 2) return [];
    if (values.length === cases.length) return [[name, values] as const];
    throw new InputError(`only some of the sweeps of ${device} give their input power`);
  });
  if (entries.length > 0) return Object.fromEntries(entries);
  throw tooFewBiases(device, 'all of its sweeps are at the same one');
}

function sizeOf(trace: readonly Complex[]): number {
  return Math.sqrt(mean(trace.map((value) => value.abs2())));
}

/** The fewest responses that follow the sweeps nearly as well as many do, at their best corner. */
function chooseBasis(networks: readonly Network[], progress: ProgressListener): Basis {
  const widest = maxBy(networks, ({ frequency }) => frequency[frequency.length - 1]).frequency;
  const [fewestPoints] = extent(networks.map(({ frequency }) => frequency.length));
  const counts = RESPONSE_COUNTS.filter((count) => count <= fewestPoints);
  const tryOut = (count: number, corner: number): { basis: Basis; error: number } => {
    progress({ fraction: 0, message: 'choosing the frequency responses' });
    const basis = basisOver(widest, count, corner * widest[widest.length - 1]);
    const misses = spread(networks, 24).flatMap((network) =>
      ENTRIES.map(([row, column]) => {
        const trace = sTrace(network, row, column);
        const fitted = traceOf(
          basis,
          amplitudesOf(basis, network.frequency, trace),
          network.frequency,
        );
        return sizeOf(fitted.map((value, k) => value.sub(trace[k]))) / (sizeOf(trace) || 1);
      }),
    );
    return { basis, error: sum(misses) / misses.length };
  };
  const tried = (counts.length > 0 ? counts : [2]).map((count) =>
    maxBy(
      CORNERS.map((corner) => tryOut(count, corner)),
      ({ error }) => -error,
    ),
  );
  const [least] = extent(tried.map(({ error }) => error));
  const enough = Math.max(CLOSE_ENOUGH, least / WORTH_MORE);
  return (tried.find(({ error }) => error <= enough) ?? tried[0]).basis;
}
