import type { Method } from '../method.js';
import { smallSignal } from './method.js';

export const SMALL_SIGNAL_METHODS: readonly Method[] = [smallSignal];
