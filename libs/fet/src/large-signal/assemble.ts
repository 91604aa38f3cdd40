import { LEAST_RESISTANCE, LONGEST_DELAY_PHASE } from 'pinchoff/circuit';
import { expression, type Expression, extent } from 'pinchoff/numerics';
import {
  byName,
  elementUnit,
  PARASITIC_NAMES,
  SHELL_NAMES,
  type ShellName,
} from '../small-signal/elements.js';
import type { FetData } from './data.js';
import type { Branches, FetEquations, Linear } from './equations.js';
import {
  between,
  declarer,
  type FetParameter,
  fixed,
  nonNegative,
  type ParameterSpec,
} from './parameters.js';
import { onResistance, type PreparedFet } from './prepare.js';

/** The lowest and highest frequency of the sweeps. */
export function bandOf({ sweeps }: FetData): [number, number] {
  return extent(sweeps.flatMap(({ network }) => extent(network.frequency)));
}

const ZERO = expression(0);
const OPTIONAL_NAMES = [
  ...(['idsRf', 'igs', 'igd', 'qgs', 'qgd', 'qds'] as const),
  ...(['Ri', 'tau', 'tauTrap', 'Rc', 'Crf', 'Rth', 'Cth'] as const),
  ...SHELL_NAMES,
];

/** Equations in which whatever is not given is absent. */
export function equationsOf(given: Pick<Branches, 'ids'> & Partial<FetEquations>): FetEquations {
  return { ...byName(OPTIONAL_NAMES, () => ZERO), ...given };
}

/** Declares the parasitics and, if there are S-parameters, Ri and tau. */
export function surroundings(prepared: PreparedFet, into: FetParameter[]): Partial<Linear> {
  const always: readonly string[] = prepared.smallSignal ? PARASITIC_NAMES : ['Rg', 'Rd', 'Rs'];
  const present = SHELL_NAMES.filter((name) => always.includes(name) || prepared.shell[name] > 0);
  const shell = byName(present, (name): Expression => {
    const part = /^R[gds]$/.test(name) ? 'resistance' : 'reactance';
    return declarer(into, part)({ [name]: shellSpec(prepared, name) })[name];
  });
  const features = prepared.chargeFeatures;
  if (!features) return shell;
  const omega = 2 * Math.PI * bandOf(prepared.data)[1];
  const transit = features.cgsOn / prepared.features.gmPeak;
  return {
    ...shell,
    ...declarer(
      into,
      'charge',
    )({
      Ri: {
        ...nonNegative(features.ri, 'ohm', features.ri + 0.2 / prepared.features.gmPeak),
        lower: LEAST_RESISTANCE,
      },
      tau: {
        ...between(features.tau, 's', 0, LONGEST_DELAY_PHASE / omega),
        scale: Math.min(transit / 5, 0.2 / omega),
      },
    }),
  };
}

const TYPICAL = { F: 5e-15, H: 5e-12, ohm: 0.3, S: 1e-3, s: 1e-12 };

function shellSpec(prepared: PreparedFet, name: ShellName): ParameterSpec {
  const [value, unit] = [prepared.shell[name], elementUnit(name)];
  const least = unit === 'ohm' ? LEAST_RESISTANCE : 0;
  if (prepared.smallSignal) {
    const scale = Math.abs(value) / 5 + TYPICAL[unit];
    const lower = Math.min(least, value);
    return { value, unit, lower, upper: value + 20 * scale, scale };
  }
  const conducts = prepared.gate.shown.form === 'schottky';
  if (unit !== 'ohm' || (name === 'Rg' && !conducts)) return fixed(value, unit);
  return between(
    value,
    unit,
    least,
    onResistance(prepared.data) * (name === 'Rg' ? 100 : 0.5) + least,
  );
}
