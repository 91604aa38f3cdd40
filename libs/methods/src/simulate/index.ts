import type { Method } from '../method.js';

export const SIMULATE_METHODS: readonly Method[] = [];
