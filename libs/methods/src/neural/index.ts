import type { Method } from '../method.js';
import { neural } from './method.js';

export const NEURAL_METHODS: readonly Method[] = [neural];
