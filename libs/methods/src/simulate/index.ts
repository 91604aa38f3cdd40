import type { Method } from '../method.js';
import { simulate } from './method.js';

export const SIMULATE_METHODS: readonly Method[] = [simulate];
