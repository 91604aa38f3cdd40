export { ambientParameters, heldAt, NOISE_AMBIENT, prcElements } from './elements.js';
export * from './prc-network.js';
export type { Prc } from './sources.js';
