import { type ProgressListener, stage } from 'pinchoff/core';
import { extent } from 'pinchoff/numerics';
import {
  buildNetwork,
  type Cutoff,
  cutoffFrequencies,
  describeFrequencies,
  gatherNoise,
  type Network,
  pointsWhere,
} from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import type { ResultTable } from '../../result.js';
import { type Column, curves, frequencyColumn, fullTable, shortTable } from '../findings.js';
import { sPlots } from '../network-plots.js';
import { noiseCircles, stabilityCircles } from './circles.js';
import { correlationColumns, noiseParameterColumns } from './noise-columns.js';
import type { NetworkOptions } from './options.js';
import { equivalentColumns, gainColumns, parameterColumns } from './signal-columns.js';
import { transform } from './transform.js';

export interface Analysis {
  name: string;
  network: Network;
  ft?: Cutoff;
  fmax?: Cutoff;
  leastMu?: number;
  /** Where some passive source or load makes it unstable. */
  unstable?: string;
  /** Everything, by the suffix of the file that it goes into. */
  full: Partial<Record<'network' | 'noise' | 'correlation', ResultTable>>;
  /** Tables and plots for a reader; only some sweeps are shown. */
  detail(): MethodOutput;
  warnings: string[];
}

/** A table of a larger network's entries is too wide to read, and is only in its file. */
const MOST_SHOWN_PORTS = 4;
/** A lossless network's mu is 1, give or take rounding. */
const MU_ROUNDING = 1e-9;

export function analyse(
  name: string,
  parts: readonly Network[],
  options: NetworkOptions,
  progress: ProgressListener,
): Analysis {
  const result = transform(parts, options, stage(progress, 0, 0.5));
  const { frequency, z0, signal, noise: noisy } = result;
  const twoPort = z0.length === 2;
  const { noise, warnings = [] } =
    noisy && twoPort ? gatherNoise(noisy.frequency, z0[0], (point) => noisy.ports[point]) : {};
  const network = {
    ...buildNetwork(frequency, z0, (_, point) => signal[point].signal),
    ...(noise && { noise }),
  };
  const across = frequencyColumn(frequency);
  const parameters = parameterColumns(result, options, stage(progress, 0.5, 0.6));
  const equivalent = equivalentColumns(result, options);
  progress({ fraction: 0.6, message: 'gains' });
  const { limits = [], gains = [], stability = [] } = twoPort ? gainColumns(result, options) : {};
  progress({ fraction: 0.7, message: 'noise' });
  const noiseColumns = noise ? noiseParameterColumns(noise, z0, options) : [];
  const correlation = noisy && correlationColumns(noisy, z0, options);
  const table = (title: string, grid: Float64Array, columns: Column[]): ResultTable =>
    fullTable(title, name, [frequencyColumn(grid), ...columns]);
  const full = {
    network: table('Network', frequency, [
      ...parameters.columns,
      ...equivalent.columns,
      ...limits,
      ...gains,
      ...stability,
    ]),
    noise: noise && table('Noise parameters', noise.frequency, noiseColumns),
    correlation:
      correlation &&
      table(`Noise correlation, ${correlation.form} form`, noisy.frequency, correlation.columns),
  };

  const detail = (): MethodOutput => {
    const narrow = z0.length <= MOST_SHOWN_PORTS;
    const tables = [
      narrow && table(`${options.form}-parameters`, frequency, parameters.columns),
      options.equivalent &&
        table(
          `${options.equivalent === 'tee' ? 'T' : 'Pi'} equivalent`,
          frequency,
          equivalent.columns,
        ),
      twoPort && table('Gains and stability', frequency, [...limits, ...gains, ...stability]),
      full.noise,
      narrow && full.correlation,
    ];
    const plots = [
      ...sPlots(name, network),
      ...(options.form !== 'S' && narrow
        ? parameterPlots(name, options.form, across, parameters.columns)
        : []),
      ...curves(
        'Limits of gain',
        name,
        positive(across),
        { label: 'Gain', unit: 'dB' },
        limits,
        true,
      ),
      ...curves(
        'Gains between the source and the load',
        name,
        across,
        { label: 'Gain', unit: 'dB' },
        gains,
      ),
      ...curves('Stability', name, across, { label: 'Stability factor', unit: '' }, stability),
      ...(noise
        ? curves(
            'Noise figure',
            name,
            frequencyColumn(noise.frequency),
            { label: 'Noise figure', unit: 'dB' },
            noiseColumns.slice(0, 2),
          )
        : []),
    ];
    return mergeOutputs([
      { tables: tables.flatMap((one) => (one ? shortTable(one) : [])), plots },
      ...(twoPort
        ? [
            stabilityCircles(name, network, options.circlesAt),
            noiseCircles(name, network, options.circlesAt),
          ]
        : []),
    ]);
  };

  progress({ fraction: 0.9, message: 'fT and fmax' });
  const mu = Array.from(stability.at(1)?.values ?? [], (value) => value ?? NaN);
  const unstable = pointsWhere(mu, (value) => value < 1 - MU_ROUNDING);
  return {
    ...{ name, network, full, detail },
    ...(twoPort && cutoffFrequencies(network)),
    leastMu: extent(mu)[0],
    unstable: unstable.length > 0 ? describeFrequencies(frequency, unstable) : undefined,
    warnings: [
      ...result.warnings,
      ...warnings,
      ...parameters.warnings,
      ...equivalent.warnings,
      ...(correlation?.warnings ?? []),
    ],
  };
}

/** A logarithmic axis has no place for DC. */
function positive(column: Column): Column {
  return { ...column, values: Array.from(column.values, (value) => value || undefined) };
}

/** A plot for each unit among the entries. */
function parameterPlots(
  section: string,
  form: string,
  across: Column,
  columns: readonly Column[],
): NonNullable<MethodOutput['plots']> {
  return [...new Set(columns.map(({ unit = '' }) => unit))].flatMap((unit) =>
    curves(
      `${form}-parameters`,
      section,
      across,
      { label: form, unit },
      columns.filter((column) => (column.unit ?? '') === unit),
    ),
  );
}
