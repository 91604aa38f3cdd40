export {
  type Conditions,
  ConvergenceError,
  describeConditions,
  pinVoltage,
} from './analysis/instance.js';
export { type OperatingPoint, operatingPoint } from './analysis/operating-point.js';
export * from './analysis/small-signal.js';
export * from './analysis/sweeps.js';
export type { Termination } from './balance/embedding.js';
export * from './balance/harmonic-balance.js';
export { HIGHEST_ORDER, USUAL_ORDER } from './balance/spectrum.js';
export { NO_POWER_DBM, type SteadyState } from './balance/steady-state.js';
export * from './circuit.js';
export * from './delay.js';
export * from './elements.js';
export * from './model.js';
export * from './model-file.js';
export { validateCircuit } from './validate.js';
export * from './variables.js';
