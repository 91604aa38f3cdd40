export { type BiasLaw, describeLaw, lawAt } from './bias-law.js';
export { type BiasedFet, biasedFet } from './biased-fet.js';
export {
  COEFFICIENTS as NOISE_COEFFICIENTS,
  type CoefficientName as NoiseCoefficient,
} from './coefficients.js';
export { type NoiseErrors, noiseErrors } from './comparison.js';
export { benchNetwork, type NoiseBench } from './correction.js';
export { ambientParameters, heldAt, NOISE_AMBIENT, prcElements } from './elements.js';
export { extractNoise } from './extract.js';
export type * from './extraction.js';
export { withBiasDependentNoise } from './large-signal/circuit.js';
export { channelOf, NoiseHost } from './large-signal/host.js';
export * from './linear-circuit.js';
export { isSameBias } from './matching.js';
export { NOISE_MODELS } from './models.js';
export * from './prc-network.js';
export * from './prediction.js';
export { rowsOf as noiseRowsOf } from './readings.js';
export { hasNoiseData, NOISE_INPUTS, noiseRecordsOf } from './records.js';
export type { NoiseAt } from './residuals.js';
export * from './settings.js';
export type { Prc } from './sources.js';
