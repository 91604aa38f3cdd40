import { InputError, type Warning } from 'pinchoff/core';
import { maxBy, spread } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import { FEWEST_DIES, listed } from '../population.js';

/** A die, and the biases at which it is known. */
interface Offer {
  name: string;
  biases: readonly { bias: Bias; gain: number }[];
}

const SAME_VOLTAGE = 0.005;
const SAME_SHARE = 0.01;
const MOST_PROPOSERS = 15;

export function isSameVoltage(a: number | undefined, b: number | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  return Math.abs(a - b) <= Math.max(SAME_VOLTAGE, SAME_SHARE * Math.abs(b));
}

export function isSameBias(a: Bias, b: Bias): boolean {
  return isSameVoltage(a.vds, b.vds) && isSameVoltage(a.vgs, b.vgs);
}

/** A wafer prober often sets each die's gate for one drain current. */
function isSameCurrent(a: Bias, b: Bias): boolean {
  if (a.id === undefined || b.id === undefined) return false;
  return isSameVoltage(a.vds, b.vds) && Math.abs(a.id - b.id) <= 2 * SAME_SHARE * Math.abs(b.id);
}

/** The bias that the most dies share, of the highest gain; and its place in each die, or -1. */
export function commonBias(
  device: string,
  offers: readonly Offer[],
  wanted?: readonly [number, number],
): { bias: Bias; places: number[]; notes: string[]; warnings: Warning[] } {
  const proposals = spread(offers, MOST_PROPOSERS)
    .flatMap(({ biases }) => biases)
    .filter(({ bias }) => !wanted || isSameBias(bias, { vgs: wanted[0], vds: wanted[1] }))
    .sort((a, b) => b.gain - a.gain)
    .filter(({ bias }, k, all) => all.findIndex((one) => isSameBias(one.bias, bias)) === k);
  const choices = [isSameBias, isSameCurrent].flatMap((matches) =>
    proposals.map(({ bias }) => {
      const places = offers.map(({ biases }) => nearest(biases, bias, matches));
      return { bias, places, matches, dies: places.filter((place) => place >= 0).length };
    }),
  );
  const best = choices.length > 0 ? maxBy(choices, ({ dies }) => dies) : undefined;
  if (!best || best.dies < FEWEST_DIES) {
    const found = new Set(
      offers.flatMap(({ biases }) => biases.map(({ bias }) => `(${describeBias(bias)})`)),
    );
    const where = wanted ? describeBias({ vgs: wanted[0], vds: wanted[1] }) : 'one bias';
    throw new InputError(
      `statistics needs at least ${FEWEST_DIES} dies of ${device} with S-parameters at ${where}; ${found.size > 0 ? `they are at ${listed([...found])}` : 'none has any'}`,
    );
  }
  const { bias, places } = best;
  const atCurrent = best.matches === isSameCurrent;
  const shared = ['vds', atCurrent ? 'id' : 'vgs'];
  const lacking = offers.filter((_, k) => places[k] < 0).map(({ name }) => name);
  const messages = [
    lacking.length > 0 &&
      `left out, for want of a sweep at ${describeBias(bias)}: ${listed(lacking)}`,
    bias.vgs === undefined &&
      !atCurrent &&
      'no file gives its gate bias, so all dies were taken to share one',
  ];
  return {
    bias: Object.fromEntries(Object.entries(bias).filter(([name]) => shared.includes(name))),
    places,
    notes: atCurrent ? ['The dies differ in Vgs, and are compared at one drain current.'] : [],
    warnings: messages.flatMap((message) => (message ? [{ message }] : [])),
  };
}

/** Of the matches, that of the nearest Vgs; and of those, that of the highest gain. */
function nearest(biases: Offer['biases'], to: Bias, matches: typeof isSameBias): number {
  const gap = ({ vgs = 0 }: Bias): number => Math.abs(vgs - (to.vgs ?? 0));
  const [first] = biases
    .filter(({ bias }) => matches(bias, to))
    .sort((a, b) => gap(a.bias) - gap(b.bias) || b.gain - a.gain);
  return biases.indexOf(first);
}
