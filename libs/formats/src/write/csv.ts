import { stringify } from 'csv-stringify/sync';
import { oneLine } from 'pinchoff/core';
import { BIAS_NAMES, BIAS_UNITS } from 'pinchoff/rf';
import type { Sweep, Table } from '../contents.js';
import { isQuantity, QUANTITIES } from '../quantities.js';

export type Cell = string | number | undefined;

/** CSV in which text stays text: a spreadsheet takes no cell for a formula. */
export function writeCsv(rows: readonly (readonly Cell[])[]): string {
  const safe = (cell: Cell): Cell =>
    typeof cell === 'string' ? oneLine(cell).replace(/(^|;)(?=\s*[-=+@＝＋－＠])/g, "$1'") : cell;
  return stringify(rows.map((row) => row.map(safe)));
}

/** A heading that is read back as the same column. */
function headingFor(name: string): string {
  if (!isQuantity(name)) return name;
  const gamma = /^(source|load)Gamma(Re|Im)$/.exec(name);
  if (gamma) return `${gamma[1]} gamma ${gamma[2].toLowerCase()}`;
  return `${name.replace(/Dbm?$/, '')} (${QUANTITIES[name] || 'ratio'})`;
}

export function tableRows({ columns }: Table): Cell[][] {
  const all = Object.values(columns);
  const rows = Array.from(all[0], (_, row) => all.map((values) => values[row]));
  return [Object.keys(columns).map(headingFor), ...rows];
}

/** One long table. Noise parameters have rows of their own, since they have their own grid. */
export function sweepRows(sweeps: readonly Sweep[]): Cell[][] {
  const [{ z0 }] = sweeps;
  const biases = BIAS_NAMES.filter((name) => sweeps.some(({ bias }) => name in bias));
  const variables = [...new Set(sweeps.flatMap((sweep) => Object.keys(sweep.variables)))];
  const entries = z0.flatMap((_, i) =>
    z0.map((__, k) => `S${i + 1}${z0.length > 9 ? '_' : ''}${k + 1}`),
  );
  const header = [
    'Sweep',
    ...biases.map((name) => `${name} (${BIAS_UNITS[name]})`),
    ...variables,
    ...z0.map((_, port) => `PortZ${port + 1} (ohm)`),
    'Frequency (Hz)',
    ...entries.flatMap((entry) => [`${entry} re`, `${entry} im`]),
    ...(sweeps.some(({ noise }) => noise)
      ? ['NFmin (dB)', 'GammaOpt re', 'GammaOpt im', 'Rn (ohm)']
      : []),
  ];
  const width = 2 * entries.length;
  const rows = sweeps.flatMap(({ frequency, s, noise, ...sweep }, index) => {
    const own = new Map(Object.entries(sweep.variables));
    const start = [
      index + 1,
      ...biases.map((name) => sweep.bias[name]),
      ...variables.map((name) => own.get(name)),
      ...sweep.z0,
    ];
    const signal = Array.from(frequency, (hertz, k): Cell[] => [
      ...start,
      hertz,
      ...s.subarray(k * width, (k + 1) * width),
    ]);
    if (!noise) return signal;
    const gap = Array.from({ length: width }, () => undefined);
    const noisy = Array.from(noise.frequency, (hertz, k): Cell[] => [
      ...start,
      hertz,
      ...gap,
      noise.nfminDb[k],
      ...noise.gammaOpt.subarray(2 * k, 2 * k + 2),
      noise.rn[k],
    ]);
    return [...signal, ...noisy];
  });
  return [header, ...rows.map((row) => Array.from(header, (_, k) => row.at(k)))];
}
