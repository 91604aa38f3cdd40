import { buildNetwork, type Network, reconfigure, sAt } from 'pinchoff/rf';
import { type ElementValues, withoutFrame, frameOf } from './elements.js';
import { embedShell, smallSignalNetwork } from './networks.js';

/** The terminal at the input, at the output and at ground. */
export const TERMINALS_IN = {
  'common-source': ['gate', 'drain', 'source'],
  'common-gate': ['source', 'drain', 'gate'],
  'common-drain': ['gate', 'source', 'drain'],
} as const;

export type TwoPortConfiguration = keyof typeof TERMINALS_IN;

/**
 * S with another terminal grounded. The pads, and all outside them, stay at the ports: they belong
 * to the frame that holds the transistor, and do not turn with it.
 */
export function configuredNetwork(
  elements: ElementValues,
  frequency: Float64Array,
  configuration: TwoPortConfiguration,
): Network {
  if (configuration === 'common-source') return smallSignalNetwork(elements, frequency);
  const bare = smallSignalNetwork(withoutFrame(elements), frequency);
  const turned = buildNetwork(
    frequency,
    bare.z0,
    (_, point) =>
      reconfigure({ form: 'S', signal: sAt(bare, point) }, 'common-source', configuration).signal,
  );
  return embedShell(turned.s, frequency, frameOf(elements));
}
