import type { Warning } from 'pinchoff/core';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { clamp, extent, fitLine, mean } from 'pinchoff/numerics';
import { fitSpectrum } from 'pinchoff/rf';
import { rowsByBias } from './records.js';

/** The drain's flicker noise at one current: `density` / f A^2/Hz. */
export interface FlickerLevel {
  id: number;
  density: number;
}

/** The currents must span this ratio for af to be told from kf. */
const LEAST_SPAN = 1.3;
const MOST_EXPONENT = 4;
const LEAST_POINTS = 3;

/** kf Id^af through some levels. af is 1 where they cannot show it. */
export function flickerLaw(
  levels: readonly FlickerLevel[],
  givenExponent?: number,
): { kf: number; af: number } | undefined {
  const usable = levels.filter(({ id, density }) => id > 0 && density > 0);
  if (usable.length === 0) return undefined;
  const [x, y] = [
    usable.map(({ id }) => Math.log(id)),
    usable.map(({ density }) => Math.log(density)),
  ];
  const [low, high] = extent(x);
  const slope = high - low > Math.log(LEAST_SPAN) ? fitLine(x, y).slope : 1;
  const af = givenExponent ?? clamp(slope, 0, MOST_EXPONENT);
  return { kf: Math.exp(mean(y) - af * mean(x)), af };
}

/** The levels in measured spectra of the drain current. */
export function flickerLevels(measurements: readonly Measurement[]): {
  levels: FlickerLevel[];
  warnings: Warning[];
} {
  const outcomes = measurements.flatMap(({ file, tables }) =>
    tables
      .filter(({ role }) => role === 'flicker')
      .flatMap(levelsIn)
      .map((level) => ({ file, level })),
  );
  const useless = new Set(outcomes.filter(({ level }) => !level).map(({ file }) => file));
  const message = 'a spectrum with no drain current, or that shows no flicker noise, is left out';
  return {
    levels: outcomes.flatMap(({ level }) => level ?? []),
    warnings: Array.from(useless, (file) => ({ file, message })),
  };
}

function levelsIn(table: LabelledTable): (FlickerLevel | undefined)[] {
  const columns: Partial<Record<string, Float64Array>> = table.columns;
  const { frequency, currentNoise } = columns;
  if (!frequency || !currentNoise) return [undefined];
  return rowsByBias(table).map(({ bias, rows }) => {
    const kept = rows.filter((row) => frequency[row] > 0 && currentNoise[row] > 0);
    if (!bias.id || kept.length < LEAST_POINTS) return undefined;
    const { flicker, shows } = fitSpectrum(
      kept.map((row) => frequency[row]),
      kept.map((row) => currentNoise[row]),
    );
    return shows === 'white' ? undefined : { id: Math.abs(bias.id), density: flicker };
  });
}
