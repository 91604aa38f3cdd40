export * from './bias.js';
export * from './conversions.js';
export * from './network.js';
export * from './s-error.js';
