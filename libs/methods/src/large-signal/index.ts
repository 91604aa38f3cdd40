import type { Method } from '../method.js';
import { largeSignal } from './method.js';

export const LARGE_SIGNAL_METHODS: readonly Method[] = [largeSignal];
