export { type OperatingPoint, operatingPoint } from './analysis/dc.js';
export {
  type Conditions,
  ConvergenceError,
  describeConditions,
  pinVoltage,
} from './analysis/instance.js';
export * from './analysis/small-signal.js';
export * from './analysis/sweeps.js';
export * from './circuit.js';
export * from './delay.js';
export * from './elements.js';
export * from './model.js';
export * from './model-file.js';
export * from './validate.js';
export * from './variables.js';
