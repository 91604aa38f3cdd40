import type { Method } from '../method.js';
import { statistics } from './method.js';

export const STATISTICS_METHODS: readonly Method[] = [statistics];
