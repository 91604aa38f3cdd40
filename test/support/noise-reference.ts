import { readFileSync } from 'node:fs';
import { type Measurement, readContents, type Role, type Sweep } from 'pinchoff/formats';
import type { Run } from 'pinchoff/methods';
import { extent } from 'pinchoff/numerics';
import { measurementsAt } from './measurements.js';
import { shared } from './shared.js';

export interface NoiseAnswer {
  Tg: number;
  Td: number;
  IgL: number;
  frequency: number[];
  NFmin_dB: number[];
}

/** By file. */
export function noiseAnswers(): Record<string, NoiseAnswer> {
  const text = readFileSync(shared('reference/phemt-noise.answers.json'), 'utf8');
  return JSON.parse(text) as Record<string, NoiseAnswer>;
}

export function noiseReference(): Promise<Measurement[]> {
  return measurementsAt(shared('reference/phemt-noise'));
}

/** The S-parameters, and noise data of one kind alone. */
export function withOnly(
  measurements: readonly Measurement[],
  kind: 'parameters' | 'tuner' | 'f50',
): Measurement[] {
  const isKept = (role: Role): boolean => role === kind || (role !== 'tuner' && role !== 'f50');
  return measurements
    .filter(({ labels }) => isKept(labels.role))
    .map((one) =>
      kind === 'parameters'
        ? one
        : { ...one, sweeps: one.sweeps.map(({ noise, ...sweep }) => sweep) },
    );
}

/** The first model's MDIF file, read back. */
export async function exportedSweeps({ files }: Run): Promise<Sweep[]> {
  const { name = '', text = '' } = files.find((file) => file.name.endsWith('.mdf')) ?? {};
  return (await readContents(name, new TextEncoder().encode(text))).sweeps;
}

/** The worst miss of NFmin in dB, from a frequency up, over the sweeps that have noise. */
export async function worstNfmin(run: Run, from: number = 0): Promise<number> {
  const files = run.result.devices[0].biases.map(({ file }) => file);
  const answers = noiseAnswers();
  const misses = (await exportedSweeps(run)).flatMap(({ noise }, k) =>
    Array.from(noise?.frequency ?? []).flatMap((hertz, point) => {
      const { frequency, NFmin_dB } = answers[files[k] ?? ''];
      const truth = NFmin_dB[frequency.findIndex((known) => Math.abs(known - hertz) < 1)];
      return hertz >= from ? [Math.abs((noise?.nfminDb[point] ?? NaN) - truth)] : [];
    }),
  );
  return misses.length > 0 && misses.every(Number.isFinite) ? extent(misses)[1] : Infinity;
}
