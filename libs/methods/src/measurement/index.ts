import type { Method } from '../method.js';
import { calibrateMethod } from './calibrate/method.js';
import { deembedMethod } from './deembed.js';

export { canCalibrate } from './calibrate/method.js';
export { canDeembed } from './deembed.js';

export const MEASUREMENT_METHODS: readonly Method[] = [calibrateMethod, deembedMethod];
