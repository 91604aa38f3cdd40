import type { MethodOutput } from '../method.js';
import type { BiasResult } from '../result.js';

/** How a model stands against one kind of measurement. */
export interface Comparison extends MethodOutput {
  errors?: Record<string, number>;
  biases?: BiasResult[];
}
