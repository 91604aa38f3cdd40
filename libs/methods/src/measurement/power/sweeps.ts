import { engineering, InputError } from 'pinchoff/core';
import { extent, groupBy, mean } from 'pinchoff/numerics';
import {
  type Compression,
  compressionOf,
  type Intercept,
  interceptOf,
  spotIntercept,
  type Taylor,
  taylorOf,
} from 'pinchoff/rf';
import type { Plot } from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { type Column, columnsOf, curves, fullTable } from '../findings.js';
import type { Surroundings } from '../surroundings.js';
import { inputMismatchDb, type PowerPoint } from './device-plane.js';

const PRODUCTS = {
  second: { order: 2, name: 'second harmonic' },
  third: { order: 3, name: 'third harmonic' },
  im3: { order: 3, name: 'IM3' },
} as const;
type Product = keyof typeof PRODUCTS;

export interface SweepResult {
  name: string;
  points: PowerPoint[];
  compression: Compression;
  operatingGainDb?: number;
  intercepts: Partial<Record<Product, Intercept>>;
  taylor: Taylor;
  warnings: string[];
}

/** The gain at the lowest drive may be this far, in dB, from that at none. */
const MOST_EXTRAPOLATION = 0.25;

/** A table may hold several sweeps: at other frequencies, terminations or biases. */
export function analyseSweeps(
  name: string,
  all: readonly PowerPoint[],
  around: Surroundings,
): SweepResult[] {
  const usable = all.filter(({ pin, pout }) => Number.isFinite(pin + pout));
  if (usable.length === 0)
    throw new InputError('a power sweep needs the input power, and the output power or the gain');
  const settings: ((point: PowerPoint) => string | undefined)[] = [
    ({ row }) => row.vgs?.toFixed(2).replace(/.+/, 'Vgs = $& V'),
    ({ row }) => row.vds?.toFixed(1).replace(/.+/, 'Vds = $& V'),
    ({ load }) => load && `load ${load.re.toFixed(2)}, ${load.im.toFixed(2)}`,
    ({ source }) => source && `source ${source.re.toFixed(2)}, ${source.im.toFixed(2)}`,
  ];
  let groups = [
    ...groupBy(usable, ({ frequency }) =>
      frequency ? `${name}, ${engineering(frequency, 'Hz', 6)}` : name,
    ),
  ];
  // A logged voltage sags with drive; it parts two sweeps only if the drives come round again.
  for (const setting of settings) {
    groups = groups.flatMap(([label, points]): [string, PowerPoint[]][] => {
      const parts = groupBy(points, setting);
      const rising = points.every(({ pin }, k) => k === 0 || pin > points[k - 1].pin);
      return rising || parts.size === 1
        ? [[label, points]]
        : Array.from(parts, ([part, some]) => [`${label}, ${part ?? 'the rest'}`, some]);
    });
  }
  return groups.map(([label, points]) => analyse(label, averaged(points), around));
}

/** In order of drive, with repeated levels as one. */
function averaged(points: readonly PowerPoint[]): PowerPoint[] {
  const levels = [...groupBy(points, ({ pin }) => pin).values()].sort(
    (a, b) => a[0].pin - b[0].pin,
  );
  const fields = ['pout', 'second', 'third', 'im3', 'drainEfficiency', 'pae'] as const;
  return levels.map((repeats) => ({
    ...repeats[0],
    ...Object.fromEntries(
      fields.map((field) => [field, mean(repeats.map((point) => point[field]))]),
    ),
  }));
}

function analyse(name: string, points: PowerPoint[], around: Surroundings): SweepResult {
  const pinDbm = points.map(({ pin }) => pin);
  const compression = compressionOf({ pinDbm, poutDbm: points.map(({ pout }) => pout) });
  const { gainDb, linear } = compression;
  const start = points[linear[0]];
  const warnings: string[] = [];
  if (
    points.length > 1 &&
    (linear.length < 2 || Math.abs(start.pout - start.pin - gainDb) > MOST_EXTRAPOLATION)
  ) {
    warnings.push(
      'the gain is already changing at the lowest drive, so the small-signal gain and all that follows from it are in doubt',
    );
  }
  const intercepts: SweepResult['intercepts'] = {};
  for (const product of Object.keys(PRODUCTS) as Product[]) {
    const { order, name: called } = PRODUCTS[product];
    const measured = points.filter((point) => Number.isFinite(point[product]));
    if (measured.length === 1) {
      const [{ pin, pout, [product]: level }] = measured;
      const outDbm = spotIntercept(pout, level, order);
      intercepts[product] = { outDbm, inDbm: outDbm - (pout - pin), fromDbm: pin, toDbm: pin };
      warnings.push(
        `the ${called} intercept is from one level, so its slope of ${order} is not checked`,
      );
    } else if (measured.length > 1) {
      intercepts[product] = interceptOf(
        pinDbm,
        points.map((point) => point[product]),
        order,
        gainDb,
      );
      if (!intercepts[product])
        warnings.push(
          `the ${called} nowhere rises with a slope of ${order}, so it has no intercept`,
        );
    }
  }
  const mismatch = inputMismatchDb(around, start);
  const operatingGainDb = mismatch === undefined ? undefined : gainDb + mismatch;
  // Two tones compress three times as fast as one, so their gain says nothing simple of g3.
  const single = points.every(({ im3 }) => Number.isNaN(im3));
  const taylor = taylorOf(
    single ? compression : { ...compression, gainSlope: intercepts.im3 && compression.gainSlope },
    intercepts,
  );
  return { name, points, compression, operatingGainDb, intercepts, taylor, warnings };
}

export function sweepTables(sweeps: readonly SweepResult[]): ResultTable[] {
  const peak =
    (field: 'pae' | 'drainEfficiency') =>
    ({ points }: SweepResult) =>
      100 * extent(points.map((point) => point[field]))[1];
  const name = ['Sweep', '', (sweep: SweepResult) => sweep.name] as const;
  const intercept = (
    label: string,
    product: Product,
  ): [string, string, (sweep: SweepResult) => number | undefined][] => [
    [`I${label}`, 'dBm', ({ intercepts }) => intercepts[product]?.inDbm],
    [`O${label}`, 'dBm', ({ intercepts }) => intercepts[product]?.outDbm],
  ];
  return [
    fullTable(
      'Compression and efficiency',
      'Power sweeps',
      columnsOf(sweeps, [
        name,
        ['Small-signal gain', 'dB', ({ compression }) => compression.gainDb],
        ['Operating gain', 'dB', ({ operatingGainDb }) => operatingGainDb],
        ['IP1dB', 'dBm', ({ compression }) => compression.p1dB?.inDbm],
        ['OP1dB', 'dBm', ({ compression }) => compression.p1dB?.outDbm],
        [
          'Saturated power',
          'dBm',
          ({ compression }) => (compression.saturated ? compression.mostOutDbm : undefined),
        ],
        ['Most output', 'dBm', ({ compression }) => compression.mostOutDbm],
        ['Peak drain efficiency', '%', peak('drainEfficiency')],
        ['Peak PAE', '%', peak('pae')],
      ]),
    ),
    fullTable(
      'Linearity',
      'Power sweeps',
      columnsOf(sweeps, [
        name,
        ...intercept('IP3', 'im3'),
        ...intercept('IP2 of the harmonic', 'second'),
        ...intercept('IP3 of the harmonic', 'third'),
        ['g1', '', ({ taylor }) => taylor.g1],
        ['|g2|', '1/V', ({ taylor }) => taylor.g2],
        ['g3', '1/V^2', ({ taylor }) => taylor.g3],
      ]),
    ),
  ];
}

/** The points at the device's ports: drive, gain, the output levels, then the efficiencies. */
export function pointColumns(points: readonly PowerPoint[]): Column[] {
  return columnsOf(points, [
    ['Pin', 'dBm', ({ pin }) => pin],
    ['Gain', 'dB', ({ pin, pout }) => pout - pin],
    ['Pout', 'dBm', ({ pout }) => pout],
    ['Pout2', 'dBm', ({ second }) => second],
    ['Pout3', 'dBm', ({ third }) => third],
    ['IM3', 'dBm', ({ im3 }) => im3],
    ['Drain efficiency', '%', ({ drainEfficiency }) => 100 * drainEfficiency],
    ['PAE', '%', ({ pae }) => 100 * pae],
  ]);
}

export function sweepPlots({
  name,
  points,
  compression: { gainDb },
  intercepts,
}: SweepResult): Plot[] {
  const [pin, gain, ...rest] = pointColumns(points);
  const asymptotes = [
    { label: 'Linear', values: points.map((point) => point.pin + gainDb) },
    ...Object.entries(PRODUCTS).flatMap(([product, { order, name: called }]) => {
      const found = intercepts[product as Product];
      return found
        ? [
            {
              label: `Slope ${order} (${called})`,
              values: points.map((point) => found.outDbm + order * (point.pin - found.inDbm)),
            },
          ]
        : [];
    }),
  ];
  const levels = curves('Output power', name, pin, { label: 'Output power', unit: 'dBm' }, [
    ...rest.slice(0, 4),
    ...asymptotes,
  ]);
  const dashed = new Set(asymptotes.map(({ label }) => label));
  return [
    ...levels.map((plot) => ({
      ...plot,
      series: plot.series.map((line) =>
        dashed.has(line.name) ? { ...line, style: 'dashed' as const } : line,
      ),
    })),
    ...curves('Gain', name, pin, { label: 'Gain', unit: 'dB' }, [gain]),
    ...curves('Efficiency', name, pin, { label: 'Efficiency', unit: '%' }, rest.slice(4)),
  ];
}
