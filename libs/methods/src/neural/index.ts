import type { Method } from '../method.js';

export const NEURAL_METHODS: readonly Method[] = [];
