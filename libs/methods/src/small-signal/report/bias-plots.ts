import { engineering } from 'pinchoff/core';
import {
  type BiasFit,
  deembedShell,
  drainLines,
  elementUnit,
  embedShell,
  frameOf,
  INTRINSIC_NAMES,
  type SmallSignalExtraction,
  smallSignalNetwork,
  withoutFrame,
} from 'pinchoff/fet';
import { spread } from 'pinchoff/numerics';
import { cutoffFrequencies, describeBias } from 'pinchoff/rf';
import { type Axis, type Plot, type Series, series } from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { atMost } from './frequency-plots.js';

const MOST_CURVES = 7;
const MOST_POINTS_ON_A_CURVE = 25;
const MOST_MAP_POINTS = 1000;
const POINTS_FOR_CUTOFFS = 24;

interface Curve {
  name: string;
  x: number[];
  fits: BiasFit[];
}

type Cutoffs = ReturnType<typeof cutoffFrequencies>;

/** The error, each element, fT and fmax against bias, over as many biases as a plot can show. */
export function biasEvidence(
  section: string,
  extraction: SmallSignalExtraction,
): { plots: Plot[]; tables: ResultTable[] } {
  const { axis, curves } = curvesOf(extraction.biases);
  const shown = new Set([
    extraction.biases[extraction.highestGain],
    ...curves.flatMap(({ fits }) => fits),
  ]);
  const cutoffs = new Map(
    [...shown]
      .filter(({ sweep }) => sweep.role === 'hot')
      .map((fit) => [fit, cutoffsOf(extraction, fit)]),
  );
  const plot = (y: Axis, lines: (curve: Curve) => Series[]): Plot => ({
    kind: 'xy',
    title: `${y.label} against bias`,
    x: axis,
    y,
    series: curves.flatMap(lines).filter(({ x }) => x.length > 0),
  });
  const along = (
    { name, x, fits }: Curve,
    value: (fit: BiasFit) => number,
    style?: Series['style'],
  ): Series => series(name, style ?? (x.length > 1 ? 'line' : 'points'), x, fits.map(value));
  const elements = INTRINSIC_NAMES.filter((name) => name in extraction.biases[0].intrinsic).map(
    (name) =>
      plot({ label: name, unit: elementUnit(name) }, (curve) => [
        along(curve, (fit) => (isInformative(fit, name) ? fit.estimates[name].value : NaN)),
      ]),
  );
  const gains = (['ft', 'fmax'] as const).map((key) =>
    plot({ label: key === 'ft' ? 'fT' : 'fmax', unit: 'Hz' }, (curve) => [
      along(curve, (fit) => cutoffs.get(fit)?.measured[key]?.frequency ?? NaN, 'points'),
      along(curve, (fit) => cutoffs.get(fit)?.modelled[key]?.frequency ?? NaN, 'line'),
    ]),
  );
  const errors = plot({ label: 'S error', unit: '%' }, (curve) => [
    along(curve, ({ error }) => 100 * error),
  ]);
  const plots =
    extraction.biases.length > 1
      ? [errors, ...errorMap(extraction.biases), ...elements, ...gains]
      : [];
  return {
    plots: plots.filter((one) => one.series.length > 0).map((one) => ({ ...one, section })),
    tables: [cutoffTable(section, cutoffs)],
  };
}

/** A delay or a charging resistance that is less than its error would only swamp the rest. */
function isInformative({ estimates }: BiasFit, name: string): boolean {
  const { value, stdError, unit } = estimates[name];
  return (unit !== 's' && unit !== 'ohm') || stdError <= Math.abs(value);
}

function curvesOf(biases: readonly BiasFit[]): { axis: Axis; curves: Curve[] } {
  const lines = drainLines(biases);
  const curve = (name: string, all: { x: number; fit: BiasFit }[]): Curve => {
    const points = spread(all, MOST_POINTS_ON_A_CURVE);
    return { name, x: points.map(({ x }) => x), fits: points.map(({ fit }) => fit) };
  };
  if (lines.length === 0) {
    const numbered = biases.map((fit, index) => ({ x: index + 1, fit }));
    return { axis: { label: 'Sweep', unit: '' }, curves: [curve('all', numbered)] };
  }
  if (lines.length > MOST_CURVES && lines.every(({ points }) => points.length === 1)) {
    const drains = lines.map(({ vds, points }) => ({ x: vds, fit: points[0].fit }));
    return { axis: { label: 'Vds', unit: 'V' }, curves: [curve('all', drains)] };
  }
  const curves = spread(lines, MOST_CURVES).map(({ vds, points }) =>
    curve(
      `Vds = ${engineering(vds, 'V', 3)}`,
      points.map(({ vgs, fit }) => ({ x: vgs, fit })),
    ),
  );
  return { axis: { label: 'Vgs', unit: 'V' }, curves };
}

function errorMap(biases: readonly BiasFit[]): Plot[] {
  const placed = biases.flatMap(
    ({
      sweep: {
        bias: { vgs, vds },
      },
      error,
    }) => (vgs === undefined || vds === undefined ? [] : [{ vgs, vds, error }]),
  );
  if (placed.length <= MOST_CURVES) return [];
  const points = spread(placed, MOST_MAP_POINTS);
  const [x, y, z] = [
    points.map((p) => p.vgs),
    points.map((p) => p.vds),
    points.map((p) => 100 * p.error),
  ];
  return [
    {
      kind: 'map',
      title: 'S error at every bias',
      x: { label: 'Vgs', unit: 'V' },
      y: { label: 'Vds', unit: 'V' },
      z: { label: 'S error', unit: '%' },
      series: [{ name: 'S error', style: 'points', x, y, z }],
    },
  ];
}

function cutoffsOf(
  { shell }: SmallSignalExtraction,
  fit: BiasFit,
): Record<'measured' | 'modelled', Cutoffs> {
  const sweep = atMost(fit.measured, POINTS_FOR_CUTOFFS);
  const { frequency } = sweep;
  return {
    measured: cutoffFrequencies(embedShell(deembedShell(sweep, frameOf(shell)), frequency, {})),
    modelled: cutoffFrequencies(
      smallSignalNetwork(withoutFrame({ ...shell, ...fit.intrinsic }), frequency),
    ),
  };
}

function cutoffTable(
  section: string,
  cutoffs: Map<BiasFit, ReturnType<typeof cutoffsOf>>,
): ResultTable {
  const labels = ['fT measured', 'fT modelled', 'fmax measured', 'fmax modelled'];
  return {
    title: 'fT and fmax without the pads; beyond the band, extrapolated at -20 dB a decade',
    section,
    columns: [{ label: 'Bias' }, ...labels.map((label) => ({ label, unit: 'Hz' }))],
    rows: Array.from(cutoffs, ([fit, { measured, modelled }]) => [
      describeBias(fit.sweep.bias),
      ...[measured.ft, modelled.ft, measured.fmax, modelled.fmax].map(
        (one) => one?.frequency ?? null,
      ),
    ]),
  };
}
