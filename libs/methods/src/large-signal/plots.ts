import { engineering } from 'pinchoff/core';
import {
  type BiasedSweep,
  type DcPoint,
  drainPoints,
  type PinResponse,
  levels,
  type PreparedFet,
  thinnedNetwork,
} from 'pinchoff/fet';
import { extent, maxBy, spread } from 'pinchoff/numerics';
import { describeBias, type Network, sTrace } from 'pinchoff/rf';
import { type Axis, complexSeries, type Plot, series, type Series } from '../plot.js';

const AXES = {
  vgs: { label: 'Vgs', unit: 'V' },
  vds: { label: 'Vds', unit: 'V' },
} satisfies Record<string, Axis>;
const DRAIN_CURRENT: Axis = { label: 'Id', unit: 'A' };
const MOST_POINTS_ON_A_CURVE = 60;
const PLOTTED_FREQUENCIES = 60;

type Voltage = keyof typeof AXES;

/** At most `most` of the curves along which one voltage is swept and the other is held. */
function curvesOf(points: readonly DcPoint[], swept: Voltage, most: number): DcPoint[][] {
  const held = swept === 'vgs' ? 'vds' : 'vgs';
  const steps = levels(points.map((point) => point[held]));
  const curves = steps.map((): DcPoint[] => []);
  for (const point of points)
    curves[steps.findLastIndex((step) => step <= point[held])].push(point);
  const [, longest] = extent(curves.map(({ length }) => length));
  return spread(
    curves.filter(({ length }) => length > longest / 4),
    most,
  ).map((curve) =>
    spread(
      curve.sort((a, b) => a[swept] - b[swept]),
      MOST_POINTS_ON_A_CURVE,
    ),
  );
}

/** Measured points and modelled lines of DC currents. */
export function dcPlots({ name, data, nominal }: PreparedFet, model: PinResponse): Plot[] {
  const isNominal = ({ conditions }: DcPoint): boolean =>
    Math.abs(conditions.temperature - nominal.temperature) < 1;
  const drains = drainPoints(data).filter(isNominal);
  const gates = data.points.filter((point) => point.ig !== undefined && isNominal(point));
  const plot = (
    title: string,
    swept: Voltage,
    curves: DcPoint[][],
    y: Axis,
    current: 'id' | 'ig',
    shape: (x: number[], y: number[]) => number[] = (_, values) => values,
  ): Plot => ({
    ...{ kind: 'xy', section: 'DC', title: `${name}: ${title}`, x: AXES[swept], y },
    series: curves.flatMap((curve): Series[] => {
      const held = swept === 'vgs' ? 'vds' : 'vgs';
      const label = `${AXES[held].label} = ${engineering(curve[0][held], 'V', 3)}`;
      const x = curve.map((point) => point[swept]);
      return [
        series(
          label,
          'points',
          x,
          shape(
            x,
            curve.map((point) => point[current] ?? NaN),
          ),
        ),
        series(
          label,
          'line',
          x,
          shape(
            x,
            curve.map((point) => model.currents(point)[current]),
          ),
        ),
      ];
    }),
  });
  const transfer = curvesOf(
    drains.filter(({ vds }) => vds !== 0),
    'vgs',
    4,
  );
  return [
    plot('output curves', 'vds', curvesOf(drains, 'vds', 8), DRAIN_CURRENT, 'id'),
    plot('transfer curves', 'vgs', transfer, DRAIN_CURRENT, 'id'),
    plot('below threshold', 'vgs', transfer, { ...DRAIN_CURRENT, log: true }, 'id', sizes),
    plot('DC transconductance', 'vgs', transfer, { label: 'gm', unit: 'S' }, 'id', slopes),
    plot(
      'gate current',
      'vgs',
      curvesOf(gates, 'vgs', 3),
      { label: '|Ig|', unit: 'A', log: true },
      'ig',
      sizes,
    ),
  ].filter(({ series: all }) => all.length > 0);
}

function sizes(_: number[], y: number[]): number[] {
  return y.map((value) => Math.abs(value) || NaN);
}

function slopes(x: number[], y: number[]): number[] {
  return y.map((_, k) => {
    const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, y.length - 1)];
    return (y[after] - y[before]) / (x[after] - x[before]);
  });
}

/** The S-parameters where the gain is highest and where the model is worst, and the error at each bias. */
export function sPlots(
  { name, data: { sweeps } }: PreparedFet,
  model: PinResponse,
  errors: readonly number[],
): Plot[] {
  if (sweeps.length === 0) return [];
  const section = 'S-parameters';
  const highest = maxBy(sweeps, ({ network }) => Math.hypot(network.s[4], network.s[5]));
  const worst = sweeps[errors.indexOf(extent(errors)[1])];
  const charts = (sweep: BiasedSweep, why: string): Plot[] => {
    const measured = thinnedNetwork(sweep.network, PLOTTED_FREQUENCIES);
    const modelled = model.network(sweep, measured.frequency);
    const pair = (row: number, column: number): Series[] => {
      const of = (network: Network, style: Series['style']): Series =>
        complexSeries(`S${row + 1}${column + 1}`, style, sTrace(network, row, column));
      return [of(measured, 'points'), of(modelled, 'line')];
    };
    const title = `${name} at ${describeBias(sweep)} (${why})`;
    return [
      {
        kind: 'smith',
        section,
        title: `${title}: S11 and S22`,
        series: [...pair(0, 0), ...pair(1, 1)],
      },
      { kind: 'polar', section, title: `${title}: S21`, series: pair(1, 0) },
      { kind: 'polar', section, title: `${title}: S12`, series: pair(0, 1) },
    ];
  };
  const [x, y] = [sweeps.map(({ vds }) => vds), sweeps.map(({ vgs }) => vgs)];
  return [
    ...charts(highest, 'highest gain'),
    ...(worst === highest ? [] : charts(worst, 'worst fit')),
    {
      ...{ kind: 'map', section, title: `${name}: S error at each bias`, x: AXES.vds, y: AXES.vgs },
      z: { label: 'S error', unit: '%' },
      series: [{ name: 'S error', style: 'points', x, y, z: errors.map((error) => 100 * error) }],
    },
  ];
}
