export * from './between-biases.js';
export * from './circuit.js';
export * from './configurations.js';
export * from './device.js';
export * from './direct/direct-values.js';
export { closedFormIntrinsic } from './direct/intrinsic.js';
export {
  BASIC_INTRINSIC_NAMES,
  ELEMENT_NAMES,
  type ElementName,
  elementUnit,
  type ElementValues,
  frameOf,
  type Intrinsic,
  INTRINSIC_NAMES,
  PARASITIC_NAMES,
  type Shell,
  SHELL_NAMES,
  type ShellName,
  transferLag,
  withoutFrame,
} from './elements.js';
export * from './extract.js';
export * from './extraction.js';
export { deembedShell, embedShell, smallSignalNetwork } from './networks.js';
export { DEVICE_SWEEP_ROLES, DUMMY_ROLES, isSmallSignalSweep } from './samples.js';
export * from './scaling/circuit.js';
export { type GateSize, ruleValue, totalWidth, type WidthRule } from './scaling/rules.js';
export * from './scaling/scalable.js';
export * from './settings.js';
