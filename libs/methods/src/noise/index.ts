import type { Method } from '../method.js';
import { noise } from './method.js';

export { hasNoiseData } from 'pinchoff/fet';

export const NOISE_METHODS: readonly Method[] = [noise];
