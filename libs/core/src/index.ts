export * from './errors.js';
export * from './estimate.js';
export * from './limits.js';
export * from './progress.js';
export * from './text.js';
export * from './units.js';
export * from './version.js';
