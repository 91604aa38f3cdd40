import { engineering, InputError, type ProgressListener } from 'pinchoff/core';
import {
  DEFAULT_LARGE_SIGNAL_SETTINGS,
  drainPoints,
  type FetErrors,
  FetResponse,
  levels,
  type PinResponse,
  type PreparedFet,
  rankCatalogue,
  scoreFet,
} from 'pinchoff/fet';
import { extent, linspace, maxBy, spread } from 'pinchoff/numerics';
import { type Plot, series } from '../../plot.js';
import type { ResultTable } from '../../result.js';

/** A model on the held-out biases, and its transfer curve's first three derivatives. Plain data. */
export interface Judged {
  name: string;
  heldOut: FetErrors;
  derivatives: number[][];
}

const section = 'Against the best compact model';
const PLOTTED_POINTS = 120;
const DERIVATIVES = [
  { label: 'gm', unit: 'S' },
  { label: 'gm2, the derivative of gm', unit: 'S/V' },
  { label: 'gm3, its second derivative', unit: 'S/V^2' },
];

/** The measured transfer curve nearest to the middle of the drain voltages, and a fine grid along it. */
function transferCurve({ data }: PreparedFet): {
  vds: number;
  grid: Float64Array;
  vgs: number[];
  id: number[];
} {
  const measured = drainPoints(data);
  const biases = measured.length > 0 ? measured : data.sweeps.filter(({ vds }) => vds !== 0);
  const drains = levels(biases.map(({ vds }) => vds));
  const middle = drains[drains.length - 1] / 2;
  const level = drains.indexOf(maxBy(drains, (vds) => -Math.abs(vds - middle)));
  const curve = measured
    .filter(({ vds }) => vds >= drains[level] && !(vds >= drains[level + 1]))
    .sort((a, b) => a.vgs - b.vgs);
  return {
    vds: drains[level],
    grid: linspace(...extent(biases.map(({ vgs }) => vgs)), PLOTTED_POINTS),
    vgs: curve.map(({ vgs }) => vgs),
    id: curve.map(({ id }) => id),
  };
}

/** By central differences; not a number at the ends. */
function slopesOf(x: ArrayLike<number>, y: readonly number[]): number[] {
  return y.map((_, k) => (y[k + 1] - y[k - 1]) / (x[k + 1] - x[k - 1]));
}

/** At the pins, so that models with different parasitics can be compared. */
export function transferDerivatives(prepared: PreparedFet, response: PinResponse): number[][] {
  const { vds, grid } = transferCurve(prepared);
  const step = grid[1] - grid[0];
  const around = Array.from(grid, (centre) =>
    [-2, -1, 0, 1, 2].map(
      (k) =>
        response.currents({ vgs: centre + (k * step) / 2, vds, conditions: prepared.nominal }).id,
    ),
  );
  const h = step / 2;
  return [
    around.map(([, b, , d]) => (d - b) / (2 * h)),
    around.map(([, b, c, d]) => (b - 2 * c + d) / h ** 2),
    around.map(([a, b, , d, e]) => (e - 2 * d + 2 * b - a) / (2 * h ** 3)),
  ];
}

/** Nothing, if no compact model can be fitted. */
export function bestCompactRival(
  prepared: PreparedFet,
  progress: ProgressListener,
): Judged | undefined {
  try {
    const [{ fet, recipe }] = rankCatalogue(
      prepared,
      DEFAULT_LARGE_SIGNAL_SETTINGS,
      progress,
    ).currents;
    const response = new FetResponse(fet);
    return {
      name: recipe.current.name,
      heldOut: scoreFet(response, prepared.split.heldOut, prepared.floors),
      derivatives: transferDerivatives(prepared, response),
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function comparisonTable({ name }: PreparedFet, models: readonly Judged[]): ResultTable {
  const labels = ['Current error', 'Worst current miss', 'S error', 'Worst S error'];
  return {
    ...{ section, title: `${name}: errors on the held-out biases, before any training on them` },
    columns: [{ label: 'Model' }, ...labels.map((label) => ({ label, unit: '%' }))],
    rows: models.map(({ name, heldOut: { current, currentWorst, s, sWorst } }) => [
      name,
      ...[current, currentWorst, s, sWorst].map((error) =>
        error === undefined ? null : 100 * error,
      ),
    ]),
  };
}

/** Distortion follows these, and not the current itself. */
export function derivativePlots(prepared: PreparedFet, models: readonly Judged[]): Plot[] {
  const { vds, grid, vgs, id } = transferCurve(prepared);
  const kept = spread([...vgs.keys()], PLOTTED_POINTS / 2);
  const x = kept.map((k) => vgs[k]);
  let measured = kept.map((k) => id[k]);
  return DERIVATIVES.map((y, order) => {
    measured = slopesOf(x, measured);
    const curves = [
      series('Measured, by differences', 'points', x, measured),
      ...models.map(({ name, derivatives }, k) =>
        series(name, k ? 'dashed' : 'line', grid, derivatives[order]),
      ),
    ];
    return {
      ...{ kind: 'xy', section, x: { label: 'Vgs', unit: 'V' }, y },
      title: `${prepared.name}: ${y.label}, at Vds = ${engineering(vds, 'V', 3)}`,
      series: curves.filter((curve) => curve.x.length > 0),
    };
  });
}
