import { InputError } from 'pinchoff/core';
import { maxBy } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import { amplifies, type BiasedFet } from './biased-fet.js';
import type { NoiseRecord } from './records.js';

/** Two benches agree on a bias to within these. */
const VOLTS = { vgs: 0.005, vds: 0.05 };
const CURRENT_SHARE = 0.05;

/** How far apart two biases are, where 1 is the most that is one bias; undefined if none can say. */
function distance(a: Bias, b: Bias): number | undefined {
  const apart = (name: keyof Bias, tolerance: number): number | undefined =>
    a[name] === undefined || b[name] === undefined
      ? undefined
      : Math.abs(a[name] - b[name]) / tolerance;
  const gate = apart('vgs', VOLTS.vgs) ?? apart('id', CURRENT_SHARE * Math.abs(a.id ?? 0) + 1e-9);
  const drain = apart('vds', VOLTS.vds);
  if (gate === undefined) return drain !== undefined && drain > 1 ? drain : undefined;
  return Math.max(gate, drain ?? 0);
}

export function isSameBias(a: Bias, b: Bias): boolean {
  return (distance(a, b) ?? Infinity) <= 1;
}

/** A function that finds the device at the bias of some noise data, or says why there is none. */
export function matcher(fets: readonly BiasedFet[]): (record: NoiseRecord) => BiasedFet {
  const bySweep = new Map(fets.map((fet) => [fet.sweep, fet]));
  return (record) => {
    const own = record.kind === 'parameters' ? bySweep.get(record.sweep) : undefined;
    if (own) return own;
    const apart = (fet: BiasedFet): number | undefined => distance(record.bias, fet.bias);
    const near = fets.filter((fet) => isSameBias(record.bias, fet.bias));
    const possible =
      near.length > 0 ? near : fets.filter((f) => amplifies(f) && apart(f) === undefined);
    const namesakes = possible.filter(({ file }) => file && isNamedAfter(record.file, file));
    if (namesakes.length === 1) return namesakes[0];
    if (near.length > 0) return maxBy(near, (fet) => -(apart(fet) ?? 0));
    if (possible.length === 1) return possible[0];
    throw new InputError(
      possible.length > 0
        ? 'these noise data could belong to several biases; give their Vgs and Vds, or Id, in a manifest'
        : `there are no S-parameters at the bias of these noise data (${describeBias(record.bias)})`,
      { file: record.file },
    );
  };
}

/** 'a_tuner.csv' is named after 'a.s2p'. */
function isNamedAfter(file: string, other: string): boolean {
  const stem = other.replace(/\.[^./]*$/, '');
  return file.startsWith(stem) && /^([_\- ]|\.[^.\d][^.]*$)/.test(file.slice(stem.length));
}
