import type { Method } from '../method.js';

export const MEASUREMENT_METHODS: readonly Method[] = [];
