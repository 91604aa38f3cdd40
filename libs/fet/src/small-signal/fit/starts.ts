import { clamp, extent, maxBy } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { piCapacitances } from '../direct/pads.js';
import { seriesFromCutOff } from '../direct/series.js';
import { gainOf, type Survey } from '../direct/survey.js';
import {
  byName,
  type ElementValues,
  INDUCTANCE_NAMES,
  PAD_NAMES,
  PARASITIC_NAMES,
  RESISTANCE_NAMES,
} from '../elements.js';
import { isDummy, type Sample } from '../samples.js';
import type { SmallSignalSettings } from '../settings.js';
import { type FitContext, typicalSize } from './joint.js';
import type { Part } from './structure.js';

/** Of the least capacitance measured, the shares that are tried as pad. */
const PAD_SHARES = [0.3, 0.03, 0.7];

/** The classic methods' own answer: each element from the most trusted method that gives it. */
export function classicShell(
  { pads, series }: Survey,
  settings: SmallSignalSettings,
): ElementValues {
  const short = settings.series === 'auto' && series.find(({ method }) => method === 'short');
  return {
    ...[...pads.slice(0, 1), ...series].reduce((all, { values }) => ({ ...values, ...all }), {}),
    ...(short && byName(INDUCTANCE_NAMES, (name) => short.values[name])),
  };
}

/** Shells that assume little: some of the capacitance as pad, and the inductance that then shows. */
export function blindShells(
  samples: readonly Sample[],
  known: ElementValues = {},
): ElementValues[] {
  const own = samples.filter((sample) => !isDummy(sample));
  const capacitive = own.filter(({ role }) => role !== 'forward');
  const each = capacitive.map(piCapacitances);
  const quietest = maxBy(own, (sample) => -gainOf(sample));
  const gate = extent(each.map(({ Cpg }) => Cpg).filter((value) => value > 0))[0];
  return PAD_SHARES.map((share) => {
    const pad = Number.isFinite(gate) ? share * gate : 0;
    const pads = { Cpg: pad, Cpd: pad / 2, Cpgd: 0, ...known };
    const { values } = seriesFromCutOff(quietest, pads);
    return {
      ...pads,
      ...byName(INDUCTANCE_NAMES, (name) => Math.max(0, values[name] || 0)),
      ...byName(RESISTANCE_NAMES, (name) => clamp(0.3 * (values[name] || 0), 0, 3)),
    };
  });
}

/** For data from which the pads and feeds have been taken already. */
export const BARE_SHELL: ElementValues = byName(PARASITIC_NAMES, () => 0);

/** Where to start a part's elements, since at zero most have no effect of their own. */
export function startsForPart(
  part: Part,
  shell: ElementValues,
  { lowOmega, topOmega }: FitContext,
): ElementValues[] {
  const { Lg = 0, Ld = 0, Ls = 0, Cpg = 0, Cpd = 0 } = shell;
  const scaled = (names: typeof PAD_NAMES | typeof INDUCTANCE_NAMES, by: number): ElementValues =>
    byName(names, (name) => by * (shell[name] ?? 0));
  const wires = (share: number): ElementValues => ({
    ...shell,
    ...scaled(INDUCTANCE_NAMES, 1 - share),
    Lwg: (shell.Lwg ?? 0) + share * Lg,
    Lwd: (shell.Lwd ?? 0) + share * Ld,
    Lws: (shell.Lws ?? 0) + share * Ls,
  });
  const delayOf = (inductance: number): number => (0.7 * inductance) / STANDARD_IMPEDANCE;
  switch (part) {
    case 'dispersion':
      return [0.3, 0.7].map((mix) => ({
        tauLow: (0.2 * topOmega) ** -mix * lowOmega ** (mix - 1),
      }));
    case 'substrate': {
      const Csub = typicalSize('F', topOmega);
      return [3, 30].map((corner) => ({ ...shell, Csub, Rsub: corner / (topOmega * Csub) }));
    }
    case 'bondWires': {
      const pad = typicalSize('F', topOmega);
      return [wires(0.2), { ...wires(0.9), Cpg: Cpg + pad, Cpd: Cpd + pad }];
    }
    case 'portLines':
      return [
        {},
        {
          ...scaled(INDUCTANCE_NAMES, 0.3),
          Cpg: 0.3 * Cpg,
          Cpd: 0.3 * Cpd,
          tauG: delayOf(Lg),
          tauD: delayOf(Ld),
        },
      ];
    case 'package':
      return [0.3, 0.8].map((share) => ({ ...wires(share), Ckg: Cpg, Ckd: Cpd }));
    default:
      return [{}];
  }
}
