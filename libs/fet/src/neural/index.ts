export {
  type Blueprint,
  blueprintOf,
  type NeuralNetwork,
  scalingOf,
  valuesOf,
} from './network/network.js';
export { describeNetwork } from './network/description.js';
export * from './training/lesson.js';
export type { Observations } from './training/observations.js';
export type { Schedule, TrainingHost, TrainingState, TrainingSummary } from './training/train.js';
export * from './large-signal/course.js';
export { findNetwork, type NeuralFet, neuralFetCircuit } from './large-signal/device.js';
export type { DriveSweep } from './large-signal/harmonic-objective.js';
export * from './large-signal/joint.js';
export * from './diode/course.js';
export type { DiodeSweep } from './diode/data.js';
export { DIODE_PINS, neuralDiodeCircuit } from './diode/model.js';
export { filteredNoise, fitFilters, withFilteredNoise } from './noise/card.js';
export { type MeasuredNoise, noiseLesson } from './noise/lesson.js';
export { neuralNoise, neuralPrc, type NoiseBias } from './noise/model.js';
export * from './s-parameters/course.js';
export * from './s-parameters/model.js';
