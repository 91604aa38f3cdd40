import { engineering } from 'pinchoff/core';

export const BIAS_UNITS = { vgs: 'V', vds: 'V', ig: 'A', id: 'A' } as const;
export type BiasName = keyof typeof BIAS_UNITS;
export const BIAS_NAMES = Object.keys(BIAS_UNITS) as BiasName[];

/** Voltages at the pins and currents into them, as far as they are known. */
export type Bias = Partial<Record<BiasName, number>>;

/** 'Vgs = -300 mV, Vds = 2 V'; the currents stand in where no voltage is known. */
export function describeBias(bias: Bias): string {
  const known = BIAS_NAMES.flatMap((name) => {
    const value = bias[name];
    if (value === undefined) return [];
    return [`${name[0].toUpperCase()}${name.slice(1)} = ${engineering(value, BIAS_UNITS[name])}`];
  });
  return known.slice(0, 2).join(', ') || 'unknown bias';
}
