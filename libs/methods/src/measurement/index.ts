import type { Method } from '../method.js';
import { calibrateMethod } from './calibrate/method.js';
import { deembedMethod } from './deembed.js';
import { networkMethod } from './network/method.js';
import { noiseFigureMethod } from './noise-figure/method.js';
import { powerMethod } from './power/method.js';

export { canCalibrate } from './calibrate/method.js';
export { canDeembed } from './deembed.js';

export const MEASUREMENT_METHODS: readonly Method[] = [
  calibrateMethod,
  deembedMethod,
  networkMethod,
  noiseFigureMethod,
  powerMethod,
];
