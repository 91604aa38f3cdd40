import type { Method } from '../method.js';

export const LARGE_SIGNAL_METHODS: readonly Method[] = [];
