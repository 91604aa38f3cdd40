import { engineering } from 'pinchoff/core';
import { Complex, linspace, maxBy, spread } from 'pinchoff/numerics';
import {
  admittanceToGamma,
  type Circle,
  fromDb,
  type Network,
  noiseAt,
  noiseCircle,
  sAt,
  stabilityCircle,
  toDb,
} from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { complexSeries, type Plot } from '../../plot.js';
import { columnsOf, fullTable } from '../findings.js';

/** Above NFmin, in dB. */
const NOISE_STEPS = [0.25, 0.5, 1, 2];
const ARC_POINTS = 91;

function nearestPoints(frequency: Float64Array, wanted: readonly number[]): number[] {
  const points = [...frequency.keys()];
  if (wanted.length === 0)
    return spread(
      points.filter((point) => frequency[point] > 0),
      3,
    );
  return [
    ...new Set(
      wanted.map((hertz) => maxBy(points, (point) => -Math.abs(frequency[point] - hertz))),
    ),
  ];
}

/** The part of a circle that is on the Smith chart. */
function arcOf({ centre, radius }: Circle): Complex[] {
  const distance = centre.abs();
  if (!(Math.abs(distance - radius) < 1)) return [];
  const half =
    distance + radius <= 1
      ? Math.PI
      : Math.acos((distance ** 2 + radius ** 2 - 1) / (2 * distance * radius));
  const inward = centre.neg().arg();
  return Array.from(linspace(inward - half, inward + half, ARC_POINTS), (angle) =>
    centre.add(Complex.polar(radius, angle)),
  );
}

interface Drawn extends Circle {
  hertz: number;
  name: string;
  stable?: string;
}

function circleFindings(
  title: string,
  section: string,
  circles: readonly Drawn[],
  plots: Plot[],
): MethodOutput {
  const columns = columnsOf(circles, [
    ['Frequency', 'Hz', ({ hertz }) => hertz],
    ['Circle', '', ({ name }) => name],
    ['Re centre', '', ({ centre }) => centre.re],
    ['Im centre', '', ({ centre }) => centre.im],
    ['Radius', '', ({ radius }) => radius],
    ['Stable', '', ({ stable }) => stable],
  ]);
  return {
    tables: circles.length > 0 ? [fullTable(title, section, columns)] : [],
    plots: plots.filter(({ series }) => series.some(({ x }) => x.length > 0)),
  };
}

export function stabilityCircles(
  section: string,
  network: Network,
  wanted: readonly number[],
): MethodOutput {
  const circles = nearestPoints(network.frequency, wanted).flatMap((point) =>
    (['source', 'load'] as const).map((name) => {
      const { stableInside, ...circle } = stabilityCircle(sAt(network, point), name);
      return {
        ...circle,
        hertz: network.frequency[point],
        name,
        stable: stableInside ? 'inside' : 'outside',
      };
    }),
  );
  const series = circles.map((circle) =>
    complexSeries(
      engineering(circle.hertz, 'Hz'),
      circle.name === 'load' ? 'line' : 'dashed',
      arcOf(circle),
    ),
  );
  return circleFindings('Stability circles', section, circles, [
    { kind: 'smith', title: 'Stability circles (dashed: source)', section, series },
  ]);
}

export function noiseCircles(
  section: string,
  { noise, z0 }: Network,
  wanted: readonly number[],
): MethodOutput {
  if (!noise) return {};
  const sets = nearestPoints(noise.frequency, wanted).map((point) => {
    const [hertz, here] = [noise.frequency[point], noiseAt(noise, point, z0[0])];
    const named = (step: number): string => `${(toDb(here.fmin) + step).toFixed(2)} dB`;
    const circles = NOISE_STEPS.map((step) => ({
      ...noiseCircle(here, here.fmin * fromDb(step), z0[0]),
      hertz,
      name: named(step),
    }));
    const series = [
      complexSeries(named(0), 'points', [admittanceToGamma(here.yOpt, z0[0])]),
      ...circles.map((circle) => complexSeries(circle.name, 'line', arcOf(circle))),
    ];
    return {
      circles,
      plot: {
        kind: 'smith',
        title: `Noise circles at ${engineering(hertz, 'Hz')}`,
        section,
        series,
      } satisfies Plot,
    };
  });
  return circleFindings(
    'Noise circles',
    section,
    sets.flatMap(({ circles }) => circles),
    sets.map(({ plot }) => plot),
  );
}
