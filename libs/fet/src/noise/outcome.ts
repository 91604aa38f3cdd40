import type { Estimate } from 'pinchoff/core';
import { T0 } from 'pinchoff/rf';
import type { BiasedFet } from './biased-fet.js';
import type { Candidates } from './candidates.js';
import type { CoefficientName, NoiseEstimates, NoiseValues } from './coefficients.js';
import type { NoisyBias, SourceForm } from './extraction.js';
import { heldEstimates, type NoiseFit } from './fit.js';
import type { MeasuredBias } from './gather.js';
import type { NoiseModel } from './models.js';
import { realised } from './realise.js';
import { modelledNoise } from './residuals.js';
import type { SearchContext } from './search.js';
import { SHOT_CONDUCTANCE } from './sources.js';

export function formOf({ recipe: { model } }: NoiseFit): SourceForm {
  return model.name === 'pospieszalski' || model.name === 'one-temperature'
    ? 'pospieszalski'
    : 'prc';
}

function picked<Value>(
  values: Partial<Record<CoefficientName, Value>>,
  names: readonly CoefficientName[],
): Partial<Record<CoefficientName, Value>> {
  return Object.fromEntries(
    names.flatMap((name) => (name in values ? [[name, values[name]]] : [])),
  );
}

/** The excess noise that is there at all. */
export function excessNames({ IgL, kf, Sgr }: NoiseValues): CoefficientName[] {
  return [
    ...(IgL > 0 ? (['IgL'] as const) : []),
    ...(kf > 0 ? (['kf', 'af'] as const) : []),
    ...(Sgr > 0 ? (['Sgr', 'fgr'] as const) : []),
  ];
}

/** The card's sources at each measured bias, and what every model found there. */
export function noisyBiases(
  measured: readonly MeasuredBias[],
  { fits, kept, keptAtFifty }: Candidates,
  form: SourceForm,
  context: SearchContext,
): NoisyBias[] {
  const found = new Map(fits.map((fit) => [fit, findingsOf(fit)]));
  return measured.flatMap((bias) => {
    const fit = [kept, keptAtFifty].find((one) => one && found.get(one)?.has(bias.fet));
    const own = fit && found.get(fit)?.get(bias.fet);
    if (!own) return [];
    const { model } = fit.recipe;
    const asPrc = prcValues(model, own.values, bias, context);
    const direct = form === 'pospieszalski' || model.name === 'prc';
    const values = form === 'pospieszalski' ? own.values : asPrc;
    const sought = fit === kept && context.settings.leakage !== false;
    const estimates: NoiseEstimates = {
      ...heldEstimates(picked(asPrc, ['P', 'R', 'C']), `converted from ${model.title}`, false),
      ...heldEstimates({ Tg: own.values.Tg || bias.fet.ambient }, 'assumed, not fitted', false),
      ...heldEstimates({ IgL: 0 }, sought ? 'none is seen' : 'not known', sought),
      ...heldEstimates(picked(values, excessNames(values)), 'not fitted at this bias', false),
    };
    // Full data have the last word on a coefficient that the 50 ohm sweep gives too.
    for (const other of fits.toReversed()) {
      const theirs = found.get(other)?.get(bias.fet)?.estimates ?? {};
      Object.assign(estimates, picked(theirs, [...other.recipe.model.coefficients, 'KA', 'Cim']));
    }
    Object.assign(
      estimates,
      direct && own.estimates,
      heldEstimates({ ...context.held(bias), alpha: undefined }, 'given', true),
    );
    return [
      {
        fet: bias.fet,
        values,
        measured: bias,
        estimates: { ...estimates, ...leakResistor(bias.fet, values, estimates.IgL) },
      },
    ];
  });
}

/** The excess noise carries over, except that a model of the core has leakage built into its shape. */
function prcValues(
  model: NoiseModel,
  values: NoiseValues,
  bias: MeasuredBias,
  context: SearchContext,
): NoiseValues {
  if (model.name === 'prc') return values;
  const ofTheCore = model.name === 'constants' || model.name === 'fukui';
  const excess = picked(values, [
    'kf',
    'af',
    'Sgr',
    'fgr',
    ...(ofTheCore ? [] : (['IgL'] as const)),
  ]);
  return realised(
    bias,
    modelledNoise(model, values, bias.fet),
    { ...excess, ...context.held(bias) },
    context,
  );
}

function findingsOf(
  fit: NoiseFit,
): Map<BiasedFet, { values: NoiseValues; estimates: NoiseEstimates }> {
  const estimates = fit.status === 'failed' ? [] : fit.estimates();
  return new Map(
    fit.biases.map(({ fet }, k) => [
      fet,
      { values: fit.values[k], estimates: estimates.at(k) ?? {} },
    ]),
  );
}

/** Where the circuit has a gate conductance, the leakage is also that resistor at a temperature. */
function leakResistor(
  { elements: { Gfs }, estimates }: BiasedFet,
  { alpha }: NoiseValues,
  leakage?: Estimate,
): Record<string, Estimate> {
  if (!(Gfs > 0) || !leakage?.value) return {};
  const { stdError = 0, determined = true } = estimates.Gfs ?? {};
  const Tp = (T0 * SHOT_CONDUCTANCE * alpha * leakage.value) / Gfs;
  const share = Math.hypot(stdError / Gfs, leakage.stdError / leakage.value);
  return {
    Rp: { value: 1 / Gfs, stdError: stdError / Gfs ** 2, unit: 'ohm', determined },
    Tp: {
      value: Tp,
      stdError: share * Tp,
      unit: 'K',
      determined: determined && leakage.determined,
    },
  };
}
