import { AMBIENT_NAME } from 'pinchoff/circuit';
import { type Expression, variable } from 'pinchoff/numerics';
import type { ShellName } from '../small-signal/elements.js';
import type { FetParameter } from './parameters.js';

/** The intrinsic voltages, and the channel's rise above the ambient temperature in kelvin. */
export const STATE_NAMES = ['$vgs', '$vds', '$rise'] as const;
export const [VGS, VDS, RISE] = STATE_NAMES.map(variable);

/** The instance parameters of a card that scales. */
export const GEOMETRY_NAMES = ['nf', 'wf'] as const;
export const [FINGERS, FINGER_WIDTH] = GEOMETRY_NAMES.map(variable);

/** What differs between measurements, apart from the bias. */
export interface MeasurementConditions {
  /** In kelvin. */
  temperature: number;
  fingers: number;
  /** In metres. */
  fingerWidth: number;
}

export function widthOf({ fingers, fingerWidth }: MeasurementConditions): number {
  return fingers * fingerWidth;
}

export const CONDITION_NAMES = [AMBIENT_NAME, ...GEOMETRY_NAMES];

/** Functions of VGS, VDS, parameters and conditions; the drain currents also of RISE. */
export interface Branches {
  ids: Expression;
  /** A second drain current, of which only the changes faster than `tauTrap` flow. */
  idsRf: Expression;
  igs: Expression;
  igd: Expression;
  qgs: Expression;
  qgd: Expression;
  qds: Expression;
}

/** Functions of parameters and conditions alone. Zero leaves an element out. */
export interface Linear extends Record<ShellName, Expression> {
  /** In series with `qgs`. The drain currents are controlled from behind it, `tau` later. */
  Ri: Expression;
  tau: Expression;
  tauTrap: Expression;
  /** In series, across the output. */
  Rc: Expression;
  Crf: Expression;
  Rth: Expression;
  Cth: Expression;
}

export type FetEquations = Branches & Linear;

/** A large-signal transistor. Its fit, its score and its circuit all derive from this. */
export interface Fet {
  equations: FetEquations;
  parameters: readonly FetParameter[];
}

/** The same transistor with other values for some of its parameters, kept within their bounds. */
export function withValues(fet: Fet, values: Readonly<Partial<Record<string, number>>>): Fet {
  const parameters = fet.parameters.map((parameter) => {
    const { name, lower, upper } = parameter;
    return {
      ...parameter,
      value: Math.min(Math.max(values[name] ?? parameter.value, lower), upper),
    };
  });
  return { ...fet, parameters };
}
