import { clamp, complex, fitLine, median } from 'pinchoff/numerics';
import { fromDb, type NoisePoint, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { BiasedFet } from './biased-fet.js';
import type { CoefficientName, NoiseValues } from './coefficients.js';
import { added, type Correlation } from './correlation.js';
import { type NoiseReadings, rowsOf } from './readings.js';
import { excessSources, prcOf, prcSources, temperatureSources, temperaturesOf } from './sources.js';

export type NoiseModelName = 'pospieszalski' | 'prc' | 'fukui' | 'one-temperature' | 'constants';

export interface NoiseModel {
  name: NoiseModelName;
  title: string;
  /** What it fits at each bias, in its simplest form. */
  coefficients: readonly CoefficientName[];
  start(fet: BiasedFet, readings: NoiseReadings): Partial<NoiseValues>;
  /** The intrinsic noise, before any excess. */
  sources(values: NoiseValues, fet: BiasedFet, hertz: number): Correlation;
}

const TWO_PI = 2 * Math.PI;

/** The intrinsic noise of a model, with its excess noise. */
export function sourcesOf(
  model: NoiseModel,
  values: NoiseValues,
  fet: BiasedFet,
  hertz: number,
): Correlation {
  return added(
    model.sources(values, fet, hertz),
    excessSources(values, flickerCurrent(fet), hertz),
  );
}

/** Where the drain current is not known, kf stands for kf Id^af. */
export function flickerCurrent({ bias }: Pick<BiasedFet, 'bias'>): number {
  return Math.abs(bias.id ?? 1);
}

/** The median of a quantity over the upper half of the band, where leakage and flicker are least. */
function typical<Item>(
  items: readonly Item[],
  of: (item: Item) => number,
  otherwise: number,
): number {
  const values = items
    .slice(items.length >> 1)
    .map(of)
    .filter(Number.isFinite);
  return values.length > 0 ? median(values) : otherwise;
}

function deembedded(
  fet: BiasedFet,
  readings: NoiseReadings,
): { sources: Correlation; omega: number }[] {
  return rowsOf(readings).map(({ hertz, noise }) => ({
    sources: fet.embeddingAt(hertz).intrinsicOf(noise),
    omega: TWO_PI * hertz,
  }));
}

const POSPIESZALSKI: NoiseModel = {
  name: 'pospieszalski',
  title: 'Pospieszalski',
  coefficients: ['Tg', 'Td'],
  start(fet, readings) {
    const traces = deembedded(fet, readings).map(({ sources, omega }) =>
      temperaturesOf(sources, fet.elements, omega),
    );
    return {
      Tg: fet.ambient,
      Td: Math.max(
        fet.ambient,
        typical(traces, ({ Td }) => Td, 2000),
      ),
    };
  },
  sources: (values, { elements }, hertz) => temperatureSources(values, elements, TWO_PI * hertz),
};

const PRC: NoiseModel = {
  name: 'prc',
  title: 'Pucel (PRC)',
  coefficients: ['P', 'R', 'C'],
  start(fet, readings) {
    const traces = deembedded(fet, readings).map(({ sources, omega }) =>
      prcOf(sources, fet.elements, omega),
    );
    return {
      P: Math.max(
        0.01,
        typical(traces, ({ P }) => P, 1),
      ),
      R: Math.max(
        0.01,
        typical(traces, ({ R }) => R, 0.3),
      ),
      C: clamp(
        typical(traces, ({ C }) => C, 0.5),
        -0.9,
        0.9,
      ),
    };
  },
  sources: (values, { elements }, hertz) => prcSources(values, elements, TWO_PI * hertz),
};

const FUKUI: NoiseModel = {
  name: 'fukui',
  title: 'Fukui',
  coefficients: ['k1', 'k2', 'k3', 'k4'],
  start(fet, readings) {
    const ratios = deembedded(fet, readings).map(({ sources, omega }) => {
      const hertz = omega / TWO_PI;
      const core = fet.coreAt(hertz).noiseWith(sources);
      const unit = fukuiNoise({ k1: 1, k2: 1, k3: 1, k4: 1 }, fet.elements, hertz);
      const [z, unitZ] = [core.yOpt.inverse(), unit.yOpt.inverse()];
      return [
        (core.fmin - 1) / (unit.fmin - 1),
        core.rn / unit.rn,
        z.re / unitZ.re,
        z.im / unitZ.im,
      ];
    });
    const [k1, k2, k3, k4] = [15, 0.03, 5, 0.1].map((usual, k) =>
      Math.abs(typical(ratios, (ratio) => ratio[k], usual)),
    );
    return { k1, k2, k3, k4 };
  },
  sources: (values, fet, hertz) =>
    fet.coreAt(hertz).intrinsicOf(fukuiNoise(values, fet.elements, hertz)),
};

/** Of the core, in SI units. */
export function fukuiNoise(
  { k1, k2, k3, k4 }: Pick<NoiseValues, 'k1' | 'k2' | 'k3' | 'k4'>,
  { Cgs, gm, Rg, Rs }: Record<'Cgs' | 'gm' | 'Rg' | 'Rs', number>,
  hertz: number,
): NoisePoint {
  return {
    fmin: 1 + k1 * hertz * Cgs * Math.sqrt((Rg + Rs) / gm),
    rn: k2 / gm ** 2,
    yOpt: complex(k3 * (1 / (4 * gm) + Rg + Rs), k4 / (hertz * Cgs)).inverse(),
  };
}

const ONE_TEMPERATURE: NoiseModel = {
  ...POSPIESZALSKI,
  name: 'one-temperature',
  title: '50 ohm, one temperature',
  coefficients: ['Td'],
};

const CONSTANTS: NoiseModel = {
  name: 'constants',
  title: '50 ohm, constants',
  coefficients: ['KB', 'KC', 'KD', 'KE'],
  /** F is a line in w^2: its intercept gives Rn, and its slope |Yopt| / w. */
  start({ elements }, { f50 }) {
    const { intercept, slope } = fitLine(
      f50.map(({ hertz }) => (TWO_PI * hertz) ** 2),
      f50.map(({ nfDb }) => fromDb(nfDb)),
    );
    const KE = Math.max(0.01, intercept - 1) * STANDARD_IMPEDANCE;
    const size = Math.sqrt(slope / (KE * STANDARD_IMPEDANCE));
    const KC = Math.SQRT1_2 * (size > 0 ? size : elements.Cgs);
    return { KB: 2 * KE * KC, KC, KD: -KC, KE };
  },
  sources({ KA, KB, KC, KD, KE }, fet, hertz) {
    const omega = TWO_PI * hertz;
    const core = { fmin: KA + KB * omega, rn: KE, yOpt: complex(KC * omega, KD * omega) };
    return fet.coreAt(hertz).intrinsicOf(core);
  },
};

export const NOISE_MODELS: Record<NoiseModelName, NoiseModel> = {
  pospieszalski: POSPIESZALSKI,
  prc: PRC,
  fukui: FUKUI,
  'one-temperature': ONE_TEMPERATURE,
  constants: CONSTANTS,
};
