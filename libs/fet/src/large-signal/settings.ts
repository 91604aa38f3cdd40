import { CHARGE_MODELS } from './charges/catalogue.js';
import type { ChargeModel } from './charges/model.js';
import { CURRENT_MODELS } from './currents/catalogue.js';
import type { CurrentModel } from './currents/model.js';
import type { Dispersion } from './dispersion.js';
import type { Fet } from './equations.js';
import type { Weights } from './fit/dc-term.js';
import { DEFAULT_WEIGHTS } from './fit/fit.js';
import type { GateModel } from './gate.js';
import { fixed } from './parameters.js';
import type { PreparedFet } from './prepare.js';

/** With `auto`, a part is there if the data show it. */
export interface LargeSignalSettings {
  /** The candidates. */
  currents: readonly CurrentModel[];
  charges: readonly ChargeModel[];
  gate: GateModel['form'] | 'auto';
  breakdown: boolean | 'auto';
  dispersion: Dispersion | 'auto';
  selfHeating: boolean | 'auto';
  temperatureCoefficients: boolean | 'auto';
  weights: Weights;
  /** Parameters to hold at a value, and to keep within bounds. */
  fix: Readonly<Partial<Record<string, number>>>;
  bounds: Readonly<Partial<Record<string, readonly [number, number]>>>;
}

export const DEFAULT_LARGE_SIGNAL_SETTINGS: LargeSignalSettings = {
  currents: CURRENT_MODELS,
  charges: CHARGE_MODELS,
  gate: 'auto',
  breakdown: 'auto',
  dispersion: 'auto',
  selfHeating: 'auto',
  temperatureCoefficients: 'auto',
  weights: DEFAULT_WEIGHTS,
  fix: {},
  bounds: {},
};

/** The transistor with the user's fixed values and bounds in place of its own. */
export function constrained(fet: Fet, { fix, bounds }: LargeSignalSettings): Fet {
  const parameters = fet.parameters.map((parameter) => {
    const { name, value, unit, scale } = parameter;
    const [held, range] = [fix[name], bounds[name]];
    if (held !== undefined) return { ...parameter, ...fixed(held, unit) };
    if (!range) return parameter;
    const [lower, upper] = range;
    return {
      ...{ ...parameter, lower, upper, value: Math.min(Math.max(value, lower), upper) },
      scale: scale === undefined && lower > 0 ? undefined : Math.min(scale ?? value, upper - lower),
    };
  });
  return { ...fet, parameters };
}

export function orShown<Choice>(setting: Choice | 'auto', shown: Choice): Choice {
  return setting === 'auto' ? shown : setting;
}

export function gateModelOf(
  { gate: { shown } }: PreparedFet,
  settings: LargeSignalSettings,
): GateModel {
  const form = orShown(settings.gate, shown.form);
  return { form, breakdown: form !== 'none' && orShown(settings.breakdown, shown.breakdown) };
}
