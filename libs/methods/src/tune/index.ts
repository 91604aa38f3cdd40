import type { Method } from '../method.js';
import { tune } from './method.js';

export const TUNE_METHODS: readonly Method[] = [tune];
