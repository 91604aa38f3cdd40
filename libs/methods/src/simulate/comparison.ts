import type { MethodOutput } from '../method.js';
import type { BiasResult } from '../result.js';
import type { Subject } from './subject.js';

/** How a model stands against one kind of measurement. */
export interface Comparison extends MethodOutput {
  errors?: Record<string, number>;
  biases?: BiasResult[];
}

export function comparisonSection({ name }: Subject): string {
  return `${name}: against the measurements`;
}
