import { engineering, type Warning } from 'pinchoff/core';
import { extent } from 'pinchoff/numerics';
import { describeBias, toDb } from 'pinchoff/rf';
import type { Candidates } from './candidates.js';
import { modelledBy } from './comparison.js';
import type { NoisyBias, SourceForm } from './extraction.js';
import type { NoiseFit } from './fit.js';
import { complainer } from './gather.js';
import { NOISE_MODELS } from './models.js';
import { gridOf, rowsOf } from './readings.js';
import { modelledNoise } from './residuals.js';

/** Scatter about a physical limit puts half the points past it; this share is more than that. */
const BEYOND_SCATTER = 0.75;

/** What was chosen, and what a user must know before trusting it. */
export function caveatsOf(
  { kept, keptAtFifty, fiftyOhm, leakageKnown }: Candidates,
  biases: readonly NoisyBias[],
  form: SourceForm,
): { notes: string[]; warnings: Warning[] } {
  const chosen = [kept, keptAtFifty].filter((fit) => fit !== undefined);
  const gap = fiftyOhm?.disagreement;
  const messages = [
    keptAtFifty &&
      !leakageKnown &&
      'a 50 ohm sweep cannot show gate leakage, which lifts NFmin at low frequency; give the gate current (ig_ma in the manifest, or fix.IgL)',
    keptAtFifty &&
      `NFmin and Gamma_opt are inferred from one source impedance${gap === undefined ? '' : `, and the two methods differ by up to ${engineering(gap, 'dB', 2)} in NFmin`}; tuner data would measure them`,
    kept?.recipe.shared.includes('kf') &&
      'flicker noise is inferred from the noise parameters; a measured spectrum would be surer far below their band',
    ...chosen.flatMap(({ onBounds, recipe: { model } }) =>
      onBounds
        .filter((name) => model.coefficients.includes(name))
        .map(
          (name) =>
            `${name} is held at its physical limit, which the noise data would take it past`,
        ),
    ),
  ];
  return {
    notes: chosen.flatMap((fit) => describeChoice(fit, biases, form)),
    warnings: [
      ...messages.flatMap((message) => (message ? [{ message }] : [])),
      ...biases.flatMap(tooQuiet),
    ],
  };
}

function describeChoice(fit: NoiseFit, biases: readonly NoisyBias[], form: SourceForm): string[] {
  const { model, shared, own } = fit.recipe;
  const fitted = [
    ...(own.length > 0 ? [`${own.join(', ')} at each bias`] : []),
    ...(shared.length > 0 ? [`${shared.join(', ')} for all`] : []),
  ];
  const notes = [
    `The model kept is "${model.title}", with ${fitted.join(' and ') || 'nothing left to fit'}.`,
  ];
  if (form !== 'prc' || model.name === 'prc') return notes;
  const held = new Map(
    biases.map(({ fet, values }) => [fet, modelledNoise(NOISE_MODELS.prc, values, fet)]),
  );
  const gaps = modelledBy(fit).flatMap(({ bias, noiseAt }) =>
    Array.from(gridOf(bias.readings), (hertz) =>
      Math.abs(toDb((held.get(bias.fet) ?? noiseAt)(hertz).fmin / noiseAt(hertz).fmin)),
    ),
  );
  const gap = engineering(Math.max(0, extent(gaps)[1]), 'dB', 2);
  return [...notes, `The cards hold the nearest PRC sources, whose NFmin is within ${gap} of it.`];
}

/** Intrinsic noise that is mostly impossible means that the resistors were given too much. */
function tooQuiet({ fet, measured }: NoisyBias): Warning[] {
  const warnings: Warning[] = [];
  const rows = measured ? rowsOf(measured.readings) : [];
  const impossible = rows.filter(({ hertz, noise }) => {
    const [gate, re, im, drain] = fet.embeddingAt(hertz).intrinsicOf(noise);
    return drain < 0 || re * re + im * im > gate * drain;
  });
  const complain = complainer(rows, (message) =>
    warnings.push({ file: measured?.file, message: `${message} (${describeBias(fet.bias)})` }),
  );
  complain(
    `check the ambient (${engineering(fet.ambient, 'K')}), Rg and Rs: once their thermal noise is removed, what is left is unphysical`,
    impossible.length > BEYOND_SCATTER * rows.length ? impossible : [],
  );
  return warnings;
}
