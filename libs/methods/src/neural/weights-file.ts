import { describeNetwork, type NeuralNetwork } from 'pinchoff/fet';
import type { NeuralOptions } from './options.js';

const FORMAT_VERSION = 1;

/** The networks as JSON, in the form that docs/neural.md describes. */
export function weightsFile(
  model: NeuralOptions['model'],
  device: string,
  networks: readonly NeuralNetwork[],
  further: object = {},
): { suffix: string; text: string } {
  const contents = {
    ...{ format: 'pinchoff-weights', version: FORMAT_VERSION, model, device, ...further },
    networks: networks.map(describeNetwork),
  };
  return { suffix: '.weights.json', text: `${JSON.stringify(contents, undefined, 1)}\n` };
}
