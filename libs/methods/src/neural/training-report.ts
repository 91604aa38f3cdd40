import type { TrainingSummary } from 'pinchoff/fet';
import type { MethodOutput } from '../method.js';
import { type Plot, series } from '../plot.js';
import type { Search } from './search.js';

const section = 'Training';
const MOST_CURVES = 4;

/** The error after each step. */
export function lossPlot(title: string, { trained, heldOut }: TrainingSummary['curve']): Plot {
  const curves = [
    series('Trained on', 'line', [...trained.keys()], trained),
    series('Held out', 'dashed', [...heldOut.keys()], heldOut),
  ];
  return {
    ...{ kind: 'xy', section, title, series: curves.filter(({ x }) => x.length > 0) },
    x: { label: 'Step', unit: '' },
    y: { label: 'Typical error', unit: '', log: true },
  };
}

/** Every size and start that was tried, and how the chosen ones learned. */
export function searchReport(device: string, searches: readonly Search[]): MethodOutput {
  const rows = searches.flatMap(({ name, outcomes, chosen }) =>
    outcomes.map(({ networks: [{ hidden }], curve, error, status }, k) => [
      name,
      hidden.join(' + '),
      curve.trained.length - 1,
      100 * error,
      [k === chosen && 'chosen', status !== 'converged' && status].filter(Boolean).join('; '),
    ]),
  );
  const columns = [
    ...['Network', 'Neurons', 'Steps'].map((label) => ({ label })),
    { label: 'Typical held-out error', unit: '%' },
    { label: 'Note' },
  ];
  return {
    tables: [{ section, title: `${device}: the sizes that were tried`, columns, rows }],
    plots: searches
      .slice(0, MOST_CURVES)
      .map(({ name, outcomes, chosen }) =>
        lossPlot(`${device}: ${name} alone`, outcomes[chosen].curve),
      ),
  };
}
