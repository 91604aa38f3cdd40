import { InputError } from 'pinchoff/core';
import { type Inspection, isQuantity, QUANTITIES } from 'pinchoff/formats';
import { type Axis, complexSeries, contourPlot, type Series, series } from 'pinchoff/methods';
import { Complex, extent, groupBy, spread } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { Chart } from '../plots/chart.js';
import { capitalised, quantity } from '../ui/words.js';

export type DataTable = Inspection['tables'][number];

/** A table as it is drawn. Its name goes before those of its curves. */
export interface TableTrace {
  name: string;
  style: Series['style'];
  table: DataTable;
}

const LABELS: Partial<Record<string, string>> = {
  vgs: 'Vgs',
  vds: 'Vds',
  vbs: 'Vbs',
  id: 'Id',
  ig: 'Ig',
  pinDbm: 'Available power',
  poutDbm: 'Output power',
  pout2Dbm: 'Second harmonic',
  pout3Dbm: 'Third harmonic',
  im3Dbm: 'IM3',
  gainDb: 'Gain',
  pae: 'PAE',
  drainEfficiency: 'Drain efficiency',
  nfDb: 'Noise figure',
};
const SWEPT = ['pinDbm', 'frequency', 'voltage', 'vgs', 'vds'];
/** What a bench sets, and so what tells one curve of a table from the next. */
const SET = ['vgs', 'vds', 'vbs', 'temperature', 'frequency', 'pinDbm'];
/** Stored as ratios, and drawn as percentages. */
const EFFICIENCIES = ['pae', 'drainEfficiency'];
const MOST_CURVES = 16;

function axisOf(name: string): Axis {
  const unit = EFFICIENCIES.includes(name) ? '%' : isQuantity(name) ? QUANTITIES[name] : '';
  return { label: LABELS[name] ?? capitalised(name), unit };
}

function columnOf({ columns }: DataTable, name: string): number[] | undefined {
  if (!Object.hasOwn(columns, name)) return undefined;
  // JSON has null for a cell that was empty.
  const values: (number | null)[] = columns[name];
  return values.map((value) => (value ?? NaN) * (EFFICIENCIES.includes(name) ? 100 : 1));
}

/** A name for each row's level in a column. Values within a five-hundredth of its span are one level. */
function levelsOf(table: DataTable, name: string): string[] {
  const values = columnOf(table, name) ?? [];
  const [low, high] = extent(values);
  const levels = new Map<number, number>();
  let level = -Infinity;
  for (const value of values.filter(Number.isFinite).sort((a, b) => a - b)) {
    if (value - level > (high - low) / 500) level = value;
    levels.set(value, level);
  }
  const { label, unit } = axisOf(name);
  return values.map((value) =>
    low < high ? `${label} = ${quantity(levels.get(value), unit, 3)}` : '',
  );
}

/** The rows of each curve against `x`, in its order, for a spread of the other settings. */
export function curvesOf(table: DataTable, x: string): [string, number[]][] {
  const across = columnOf(table, x) ?? [];
  const settings = SET.filter((name) => name !== x).map((name) => levelsOf(table, name));
  const groups = groupBy(across.keys(), (row) =>
    settings
      .map((names) => names[row])
      .filter(Boolean)
      .join(', '),
  );
  const curves = [...groups].filter(([, rows]) => rows.length > 1);
  // Read-back voltages that never repeat make no families.
  const drawn =
    curves.length > 0
      ? spread(curves, MOST_CURVES)
      : [['', [...across.keys()]] as [string, number[]]];
  return drawn.map(([name, rows]) => [name, rows.toSorted((a, b) => across[a] - across[b])]);
}

type Transform = (x: number[], y: number[]) => number[];

function family(
  title: string,
  traces: readonly TableTrace[],
  x: string,
  y: string,
  axis: Axis = axisOf(y),
  transform?: Transform,
): Chart[] {
  const curves = traces.flatMap(({ name, style, table }) => {
    const [across, up] = [columnOf(table, x), columnOf(table, y)];
    if (!across || !up || new Set(across).size < 2) return [];
    return curvesOf(table, x).map(([setting, rows]) => {
      const [xs, ys] = [across, up].map((values) => rows.map((row) => values[row]));
      const label = [name, setting].filter(Boolean).join(', ') || axis.label;
      return series(label, style, xs, transform?.(xs, ys) ?? ys);
    });
  });
  return curves.length > 0 ? [{ kind: 'xy', title, x: axisOf(x), y: axis, series: curves }] : [];
}

/** Central differences, and one-sided at the ends. */
const slopes: Transform = (x, y) =>
  x.map((_, k) => {
    const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, x.length - 1)];
    return (y[after] - y[before]) / (x[after] - x[before]);
  });

const magnitudes: Transform = (_, y) => y.map((value) => Math.abs(value) || NaN);

function ivCharts(traces: readonly TableTrace[]): Chart[] {
  return [
    ...family('Output characteristics', traces, 'vds', 'id'),
    ...family('Transfer characteristics', traces, 'vgs', 'id'),
    ...family('Transconductance', traces, 'vgs', 'id', { label: 'gm', unit: 'S' }, slopes),
    ...family(
      'Drain current, in decades',
      traces,
      'vgs',
      'id',
      { label: '|Id|', unit: 'A', log: true },
      magnitudes,
    ),
    ...family(
      'Gate current',
      traces,
      'vgs',
      'ig',
      { label: '|Ig|', unit: 'A', log: true },
      magnitudes,
    ),
  ];
}

/** Every other column against the one that was swept. */
function sweepCharts(traces: readonly TableTrace[]): Chart[] {
  const { table } = traces[0];
  const varying = Object.keys(table.columns).filter(
    (name) => new Set(table.columns[name]).size > 1,
  );
  const x = SWEPT.find((name) => varying.includes(name)) ?? varying.at(0);
  if (x === undefined) return [];
  const gain =
    varying.includes('gainDb') || x !== 'pinDbm'
      ? []
      : family('Gain', traces, x, 'poutDbm', axisOf('gainDb'), (pin, pout) =>
          pout.map((dbm, k) => dbm - pin[k]),
        );
  const others = varying.filter((name) => name !== x && !SET.includes(name));
  return [
    ...others.flatMap((y) =>
      ['current', 'currentNoise'].includes(y)
        ? family(axisOf(y).label, traces, x, y, { ...axisOf(y), log: true }, magnitudes)
        : family(axisOf(y).label, traces, x, y),
    ),
    ...gain,
  ];
}

const CONTOUR_STEPS: Partial<Record<string, number>> = {
  poutDbm: 0.5,
  gainDb: 0.5,
  pae: 5,
  drainEfficiency: 5,
};
const MOST_PULLS = 4;

/** Contours of each figure over the reflection that was pulled, at a few drives and frequencies. */
function pullCharts({ table }: TableTrace, plane: string): Chart[] {
  const [re = [], im = []] = ['Re', 'Im'].map((part) => columnOf(table, `${plane}Gamma${part}`));
  const settings = ['frequency', 'pinDbm'].map((name) => levelsOf(table, name));
  const groups = groupBy(re.keys(), (row) =>
    settings
      .map((names) => names[row])
      .filter(Boolean)
      .join(', '),
  );
  return spread([...groups].reverse(), MOST_PULLS).flatMap(([setting, rows]) => {
    const gammas = rows.map((row) => new Complex(re[row], im[row]));
    const states = complexSeries('Measured states', 'points', gammas);
    const contoured = Object.keys(table.columns).flatMap((name): Chart[] => {
      const values = columnOf(table, name) ?? [];
      const [step, { label, unit }] = [CONTOUR_STEPS[name], axisOf(name)];
      if (step === undefined) return [];
      const points = rows
        .map((row, k) => ({ gamma: gammas[k], value: values[row] }))
        .filter(({ value }) => Number.isFinite(value));
      try {
        const { plot } = contourPlot(
          [label, setting].filter(Boolean).join(', '),
          points,
          step,
          unit,
        );
        return [{ ...plot, series: [...plot.series, states] }];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
    return contoured.length > 0
      ? contoured
      : [
          {
            kind: 'smith',
            title: `States of the ${plane}, ${setting || describeBias(table.bias)}`,
            series: [states],
          },
        ];
  });
}

/** The first table decides what is drawn. */
export function tableCharts(traces: readonly TableTrace[]): Chart[] {
  const [{ table }] = traces;
  if (table.role === 'iv' || table.role === 'gate-iv') return ivCharts(traces);
  const pulled = ['load', 'source'].find(
    (plane) => new Set(columnOf(table, `${plane}GammaRe`)).size > 2,
  );
  if (!pulled) return sweepCharts(traces);
  const noise = family(
    'Noise figure at every state',
    traces.map((one) => ({ ...one, style: 'points' })),
    'frequency',
    'nfDb',
  );
  return [...noise, ...pullCharts(traces[0], pulled)];
}
