import { BIAS_NAMES, type Bias } from 'pinchoff/rf';
import { type Heading, recognise, UNITS } from '../columns/headings.js';
import { conversion } from '../columns/units.js';
import type { Sweep } from '../contents.js';
import { parseAmount } from '../text/numbers.js';

export type Variables = Sweep['variables'];

/** A variable's value in the unit of its meaning. A unit on the value outranks one in the name. */
export function valueOf(heading: Heading, given: number | string): number | undefined {
  const amount =
    typeof given === 'number' ? { value: given, unit: '' } : parseAmount(given.replace(',', '.'));
  if (!amount || !Number.isFinite(amount.value)) return undefined;
  return conversion(amount.unit || heading.unit, UNITS[heading.meaning])?.(amount.value);
}

/** Takes the bias out of a list of variables. Of two names for one quantity, the first stands. */
export function splitBias(given: Variables): Pick<Sweep, 'bias' | 'variables'> {
  const known = Object.entries(given)
    .flatMap(([name, written]) => {
      const heading = recognise(name);
      const value = heading && valueOf(heading, written);
      return heading && value !== undefined ? [{ ...heading, name, value }] : [];
    })
    .sort((a, b) => b.rank - a.rank);
  const source = known.find(({ meaning }) => meaning === 'vs')?.value ?? 0;
  const bias: Bias = {};
  const taken = new Set<string>();
  for (const name of BIAS_NAMES) {
    const found = known.find(({ meaning }) => meaning === name);
    if (!found) continue;
    bias[name] = UNITS[name] === 'V' && found.toGround ? found.value - source : found.value;
    taken.add(found.name);
  }
  const others = Object.entries(given).filter(([name]) => !taken.has(name));
  return { bias, variables: Object.fromEntries(others) };
}
