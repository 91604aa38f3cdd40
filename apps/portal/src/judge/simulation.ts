import {
  type Model,
  noiseParameters,
  type OperatingPoint,
  operatingPoint,
  type PortConditions,
  sParameters,
} from 'pinchoff/circuit';
import type { Schemas } from 'pinchoff/client';
import { InputError } from 'pinchoff/core';
import { linspace, spread } from 'pinchoff/numerics';
import type { Network } from 'pinchoff/rf';
import { curvesOf, type DataTable } from '../look/table-charts.js';
import { spanOf, type Station } from './stations.js';

type Values = Record<string, number>;

/** Values set by hand, as the method `tune` takes them. */
export type Tuning = { parameters: Values; variants: Record<string, Values | undefined> };

export const UNTUNED: Tuning = { parameters: {}, variants: {} };

const MOST_POINTS = { noise: 41, curve: 120 };

/** The value of every parameter at a station. */
export function valuesAt(
  { circuit }: Model,
  station: Station | undefined,
  tuning: Tuning = UNTUNED,
): Values {
  const variant = station?.variant;
  return {
    ...Object.fromEntries(circuit.parameters.map(({ name, value }) => [name, value])),
    ...tuning.parameters,
    ...variant?.values,
    ...(variant && tuning.variants[variant.name]),
  };
}

/** A parameter that a bias has of its own changes there alone. */
export function withValue(
  tuning: Tuning,
  station: Station | undefined,
  name: string,
  value: number | undefined,
): Tuning {
  const put = ({ [name]: _, ...others }: Values = {}): Values =>
    value === undefined ? others : { ...others, [name]: value };
  const variant = station?.variant;
  if (!variant || !(name in variant.values))
    return { ...tuning, parameters: put(tuning.parameters) };
  return {
    ...tuning,
    variants: { ...tuning.variants, [variant.name]: put(tuning.variants[variant.name]) },
  };
}

export function changeCount({ parameters, variants }: Tuning): number {
  return [parameters, ...Object.values(variants)].flatMap((values = {}) => Object.keys(values))
    .length;
}

/** A measurement's own temperature and size, where the model can follow them. */
export function conditionsFor(
  model: Model,
  parameters: Values,
  labels?: Schemas['Labels'],
): PortConditions {
  const { fingers, fingerWidth, temperature = model.temperature } = labels ?? {};
  const size = 'nf' in parameters &&
    'wf' in parameters &&
    fingers &&
    fingerWidth && { nf: fingers, wf: fingerWidth };
  return { temperature, parameters: { ...parameters, ...(size || {}) } };
}

interface Setting {
  measured?: Network;
  labels?: Schemas['Labels'];
  tuning?: Tuning;
}

/** On the frequencies and references of a measurement, or else over the valid band. */
export function responseAt(
  model: Model,
  station: Station | undefined,
  { measured, labels, tuning }: Setting,
): Attempt<Network> {
  if (!station) return {};
  const conditions = conditionsFor(model, valuesAt(model, station, tuning), labels);
  return attempt(() => respond(model, { ...conditions, bias: station.bias }, measured));
}

function respond(model: Model, conditions: PortConditions, measured?: Network): Network {
  const { circuit } = model;
  const frequency =
    measured?.frequency ?? linspace(...(spanOf(model, 'frequency') ?? [1e9, 20e9]), 101);
  const at = { ...conditions, z0: measured?.z0 };
  const network = sParameters(circuit, frequency, at);
  // Without sources of its own, only its resistors are noisy, and the figure would be far too good.
  if (!circuit.elements.some(({ kind }) => kind === 'noise')) return network;
  const grid =
    measured?.noise?.frequency ??
    Float64Array.from(spread([...frequency].filter(Boolean), MOST_POINTS.noise));
  return { ...network, noise: noiseParameters(circuit, grid, at) };
}

/** The model's currents along the curves that are drawn of a table. */
export function currentsLike(
  { circuit }: Model,
  conditions: PortConditions,
  table: DataTable,
): DataTable {
  const given: Partial<DataTable['columns']> = table.columns;
  const swept = ['vds', 'vgs', 'voltage'].filter((name) => new Set(given[name]).size > 1);
  const wanted = new Set(
    swept.flatMap((x) => curvesOf(table, x).flatMap(([, rows]) => spread(rows, MOST_POINTS.curve))),
  );
  let near: OperatingPoint | undefined;
  const solved = Array.from(given.id ?? given.ig ?? given.current ?? [], (_, row) => {
    // The model has no body pin.
    if (!wanted.has(row) || given.vbs?.[row]) return undefined;
    const voltages = given.voltage
      ? { [circuit.pins[0]]: given.voltage[row] }
      : {
          g: given.vgs?.[row] ?? table.bias.vgs ?? NaN,
          d: given.vds?.[row] ?? table.bias.vds ?? NaN,
        };
    if (!Object.values(voltages).every(Number.isFinite)) return undefined;
    near = attempt(() => operatingPoint(circuit, { ...conditions, voltages }, near)).value;
    return near?.currents;
  });
  const pins = Object.entries({ id: 'd', ig: 'g', current: circuit.pins[0] }).filter(
    ([name]) => given[name],
  );
  const modelled = pins.map(
    ([name, pin]) => [name, solved.map((currents) => currents?.[pin] ?? NaN)] as const,
  );
  return { ...table, columns: { ...table.columns, ...Object.fromEntries(modelled) } };
}

interface Attempt<Value> {
  value?: Value;
  error?: Error;
}

/** A hand-set value may leave a circuit with no solution, which is to be shown and not thrown. */
function attempt<Value>(work: () => Value): Attempt<Value> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof InputError) return { error };
    throw error;
  }
}
