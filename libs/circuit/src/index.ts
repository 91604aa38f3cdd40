export * from './circuit.js';
export * from './delay.js';
export * from './elements.js';
export * from './model.js';
export * from './model-file.js';
