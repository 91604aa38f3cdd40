import type { Method } from '../method.js';

export const NOISE_METHODS: readonly Method[] = [];
