import { cardName } from 'pinchoff/cards';
import { engineering, fileStem, oneLine, PRODUCT_VERSION } from 'pinchoff/core';
import { type Fet, nativeStatz, type PreparedFet } from 'pinchoff/fet';
import { validityOf } from './cards.js';

export const NATIVE_SUFFIX = '.native.lib';

/** A `.model` card for SPICE's own MESFET, and a subcircuit round it. */
export function nativeCard(fet: Fet, prepared: PreparedFet): string {
  const name = `${cardName(fileStem(prepared.name))}_native`;
  const values = Object.entries(nativeStatz(fet, prepared));
  const lost = [
    fet.parameters.some(({ name }) => name === 'Rth') &&
      'self-heating, so its current is that of a cold channel',
    'Rg, pads, inductances, delay or dispersion',
    'the fitted diodes and charges, which it matches at one bias only',
  ].filter(Boolean);
  const header = [
    `Device ${prepared.name}: the Statz model as SPICE's own MESFET`,
    'Pins: d g s',
    ...validityOf(prepared.data)
      .filter(({ unit }) => unit === 'V')
      .map(
        ({ quantity, low, high }) =>
          `Valid for ${quantity} from ${engineering(low, 'V')} to ${engineering(high, 'V')}`,
      ),
    `Made by Pinchoff ${PRODUCT_VERSION}, method large-signal, from the same fit as the full subcircuit`,
    ...lost.map((what) => `Unlike that, it does not have ${what}`),
  ];
  return [
    ...header.map((line) => `* ${oneLine(line)}`),
    '',
    `.model ${name}_mes nmf level=1`,
    ...values.map(([key, value]) => `+ ${key}=${value.toExponential()}`),
    '',
    `.subckt ${name} d g s`,
    `Z1 d g s ${name}_mes`,
    `.ends ${name}`,
    '',
  ].join('\n');
}
